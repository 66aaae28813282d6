"""Building a frame from a result and a choice of layers, off the GUI thread."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from typing import Any, TypeVar

import numpy as np
import pyvista as pv

from pitviz.model.block_model import BlockModel
from pitviz.model.sections import Bench, Line
from pitviz.optimize.slopes.build_precedence import cone_of
from pitviz.study.analyses.section_optimum import section_optimum
from pitviz.study.result import Result
from pitviz.study.risk_result import ODDS
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.progress import Progress, silent
from pitviz.views.scene.block_colours import (
    Legend,
    Paint,
    paint_column,
    paint_probability,
    paint_shells,
)
from pitviz.views.scene.frame import Frame
from pitviz.views.scene.layers import PROBABILITY, ZONE, Layers, legend_names
from pitviz.views.scene.meshes import contours_and_grid, markers, vtk_meshes
from pitviz.views.scene.meshes.ground_and_pit import Relief
from pitviz.views.scene.wall_colours import paint_differences, paint_walls, paint_zones
from pitviz.views.style import palette
from pitviz.views.text import number_format, pit_names

Made = TypeVar("Made")

DRAWING = "Drawing"


class FrameBuilder:
    """Builds the frames of one model, on one thread at a time."""

    def __init__(self, model: BlockModel) -> None:
        self.model = model
        self._relief = Relief(model)
        self._paint = lru_cache(2)(partial(paint_column, model))
        self._cache: dict[str, tuple[object, object, Any]] = {}

    def build(
        self,
        result: Result | None,
        layers: Layers,
        progress: Progress = silent,
        rival: Result | None = None,
    ) -> Frame:
        """Build a frame. ``rival`` is the result of a scenario that this one is compared with."""
        model = self.model
        frame = Frame(
            model, result, layers, model.ground, caption=_caption(model, result, layers, rival)
        )
        if not model.located:
            return frame
        progress(DRAWING, None)
        kept = self._kept_columns(layers)
        floor = result.floor_of(layers.shell) if result and layers.pit else model.ground
        top = layers.section.level + 1 if isinstance(layers.section, Bench) else model.grid.shape[2]
        y, x = np.nonzero(kept)
        frame = replace(
            frame,
            heights=np.where(kept, np.minimum(floor, top), 0),
            paint=self._block_paint(result, layers, rival),
            kept=(int(x.min()), int(y.min()), int(x.max()) + 1, int(y.max()) + 1)
            if len(x)
            else None,
        )
        frame = self._with_rock(frame, kept, floor, top, progress)
        frame = contours_and_grid.with_lines(frame, self._relief, floor)
        if layers.exploded and layers.pit and result is not None and result.shells is not None:
            frame = contours_and_grid.exploded(frame, kept, paint_shells(result))
        progress(DRAWING, None)
        if (
            layers.bound
            and result is not None
            and result.bound is not None
            and top >= model.ground.max()
        ):
            row = int(kept[:, 0].argmax()) if (kept == kept[:, :1]).all() and kept[-1, 0] else 0
            make = partial(self._relief.bound, result.bound.depths, kept, row)
            frame.meshes.update(self._cached("bound", result.bound.depths, kept.tobytes(), make))
        return self._with_marks(frame, progress)

    def _cached(self, name: str, of: object, setting: object, make: Callable[[], Made]) -> Made:
        """Reuse the last thing made under this name, if ``of`` and ``setting`` are unchanged."""
        if (
            name not in self._cache
            or self._cache[name][0] is not of
            or self._cache[name][1] != setting
        ):
            self._cache[name] = (of, setting, make())
        made: Made = self._cache[name][2]
        return made

    @property
    def _levels(self) -> IntArray:
        return np.arange(self.model.grid.shape[2])[:, None, None]

    @cached_property
    def _richest_row(self) -> int:
        """The row of the cutaway. It depends on the model alone, so a new solve never moves it."""
        model, (nx, ny, _) = self.model, self.model.grid.shape
        richest = model.value_column or next(iter(model.attributes(numeric=True)), "")
        worth = np.fmax(np.asarray(model.columns.get(richest, 0), dtype=np.float64), 0) ** 2
        return round(np.average(model.cells // nx % ny, weights=worth)) if worth.any() else ny // 2

    def _kept_columns(self, layers: Layers) -> BoolArray:
        """Return the columns that the section or the cutaway leaves standing."""
        if isinstance(layers.section, Line):
            return layers.section.kept(self.model.grid)
        kept = np.ones(self.model.ground.shape, dtype=np.bool_)
        if layers.cutaway and layers.section is None:
            kept[: self._richest_row] = False
        return kept

    def _block_paint(
        self, result: Result | None, layers: Layers, rival: Result | None
    ) -> Paint | None:
        if result and rival and layers.differences:
            ours = result.cells_in(layers.shell)
            theirs = rival.cells_in(rival.counterpart(result, layers.shell))
            rock = result.values.rock | rival.values.rock
            return paint_differences(ours, theirs, rock, (result.study.name, rival.study.name))
        if not layers.blocks:
            return None
        if layers.column == PROBABILITY:
            return paint_probability(result.risk_result) if result and result.risk_result else None
        if layers.column == ZONE:
            return paint_zones(self.model, result.zone_map) if result and result.zone_map else None
        values = None if result is None else result.values
        return self._paint(
            legend_names(self.model, result), values, layers.column, layers.cutoff, layers.ore_only
        )

    def _with_rock(
        self, frame: Frame, kept: BoolArray, floor: IntArray, top: int, progress: Progress
    ) -> Frame:
        model, relief, result, layers = self.model, self._relief, frame.result, frame.layers
        heights, blocks, shape = frame.heights, frame.paint, model.grid.array_shape
        held = None if result is None else result.cells_in(layers.shell).reshape(shape)
        dug = held if layers.pit else None
        shells = paint_shells(result) if layers.shells and result and result.shells else None
        parts: dict[str, pv.PolyData] = {}
        walls = rough = None
        if layers.walls != "rock" and layers.pit and result and result.zone_map:
            of = result.mined if layers.shell is None else result.shells
            check = self._cached(
                "audit", of, layers.shell, lambda: result.slope_check_of(layers.shell, progress)
            )
            assert check is not None
            walls = paint_walls(model, result.zone_map, check.audit, layers.walls)
            feet = check.audit.violations.feet
            parts["violations"] = markers.dots(
                model.grid, markers.centres(model.grid, feet[kept.ravel()[feet % kept.size]])
            )
        paints = [paint for paint in (walls, blocks, shells) if paint]
        progress(DRAWING, None)
        loose = None
        if blocks:
            loose = np.zeros(shape, dtype=np.bool_)
            if not layers.ground:
                loose = self._levels < heights
                if shells and dug is None and held is not None:
                    loose &= ~held
            if layers.mined_blocks and dug is not None:
                loose |= dug & kept & (self._levels < top)
            if loose.any():
                loose &= blocks.tones.reshape(shape) > 0
                parts["blocks"] = relief.blocks(loose, blocks)
            elif shells:
                paints.remove(blocks)
        progress(DRAWING, None)
        if layers.ground or dug is not None:
            parts["rock"], rough = relief.rock(
                heights, floor, kept, layers.ground, shells or blocks, walls, loose, layers.smooth
            )
        elif shells and held is not None:
            parts["rock"] = relief.blocks(held & (self._levels < heights), shells)
        if layers.ground:
            intact = (heights == model.ground) & (heights > 0)
            parts["contours"] = vtk_meshes.draped(
                model.grid, relief.contours, relief.smooth, intact
            )
        legends = tuple(paint.legend for paint in paints)
        return replace(
            frame, meshes=parts, rough=rough, legends=legends, loose=loose, paint=shells or blocks
        )

    def _with_crests(self, frame: Frame, odds: Result) -> Frame:
        model, colours = (
            self.model,
            dict(zip((f"P{odds}" for odds in ODDS), palette.CRESTS, strict=True)),
        )
        for shell, name in enumerate(colours, 1):
            inside = odds.floor_of(shell) < model.ground
            frame.meshes[name] = vtk_meshes.crest_line(
                model.grid, inside, self._relief.smooth, frame.heights > 0
            )
        # The bound's crest would be mistaken for one of these.
        frame.meshes.pop("crest", None)
        return replace(frame, legends=(*frame.legends[:2], Legend.of_names("Crest", colours)))

    def _with_marks(self, frame: Frame, progress: Progress) -> Frame:
        model, result, layers = self.model, frame.result, frame.layers
        if (cell := layers.block) is not None:
            if result is not None:
                slopes = result.study.slopes
                cone = self._cached(
                    "cone", model, (slopes, cell), lambda: cone_of(model, slopes, cell, progress)
                )
                frame = replace(frame, cone=cone)
            frame.meshes["cone"] = markers.cone_outline(model, cell, frame.cone)
        if result is not None:
            frame.meshes.update(self._relief.outlines(result.study.limits, frame.heights > 0))
            if result.risk_result and (layers.column == PROBABILITY or result.series == "odds"):
                frame = self._with_crests(frame, result.with_series("odds"))
            if layers.section_pit and isinstance(layers.section, Line) and result.zone_map:
                frame = replace(
                    frame, section_pit=section_optimum(result, layers.section, progress)
                )
        frame.meshes["ends"] = markers.dots(model.grid, layers.ruler)
        if len(layers.ruler) == 2:
            frame.meshes["ruler"] = vtk_meshes.segments(model.grid, np.array([layers.ruler]))
        return frame


def _caption(
    model: BlockModel, result: Result | None, layers: Layers, rival: Result | None
) -> tuple[str, ...]:
    title, notes = "Block model", [" ".join(model.name.split())[:70]]
    if result is not None:
        figures = result.figures_of(layers.shell)
        title = pit_names.pit_name(result, layers.shell)
        if rival is not None:
            title, notes = " ".join(result.study.name.split())[:30], [title]
        notes.append(number_format.headline(figures, result.currency))
    notes += exaggeration_note(layers)
    if not model.located:
        notes.append("This model has no coordinates to draw.")
    return title, *notes


def exaggeration_note(layers: Layers) -> list[str]:
    if layers.exaggeration == 1:
        return []
    return [f"Heights are exaggerated {layers.exaggeration:g} times"]
