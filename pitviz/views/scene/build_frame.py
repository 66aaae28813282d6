"""Building a frame from a result and a choice of layers, off the GUI thread."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.pit_series import SERIES
from pitviz.model.sections import Bench, Line
from pitviz.optimize.slopes.build_precedence import cone_of
from pitviz.study.analyses.section_optimum import section_optimum
from pitviz.study.result import Result
from pitviz.study.risk_result import ODDS
from pitviz.support.arrays import IntArray
from pitviz.support.progress import Progress, silent
from pitviz.valuation.pit_totals import Figures
from pitviz.views.scene import cuts
from pitviz.views.scene.block_colours import Legend, Paint, paint_column, paint_probability
from pitviz.views.scene.design.on_show import design_on_show, why_hidden
from pitviz.views.scene.frame import CrestLabel, Frame
from pitviz.views.scene.layers import PROBABILITY, ZONE, Layers, legend_names
from pitviz.views.scene.line_styles import line_legend, outer_legend
from pitviz.views.scene.meshes import contours_and_grid, markers, sheets, vtk_meshes
from pitviz.views.scene.meshes.envelope import Envelope
from pitviz.views.scene.meshes.ground_and_pit import Digging, Finish, Relief
from pitviz.views.scene.meshes.nested_surfaces import NestedPit, clear_of, nest
from pitviz.views.scene.meshes.outer_bound import outer_meshes
from pitviz.views.scene.ticked_pits import nested_pits, numbers_of
from pitviz.views.scene.wall_colours import paint_differences, paint_walls, paint_zones
from pitviz.views.style import palette
from pitviz.views.text import number_format, outer_summary, pit_names
from pitviz.views.text.design_summary import design_name

if TYPE_CHECKING:
    from pitviz.views.scene.design.drawing import DesignDrawing

Made = TypeVar("Made")

DRAWING = "Drawing"


class FrameBuilder:
    """Builds the frames of one model, on one thread at a time."""

    def __init__(self, model: BlockModel, is_still: bool = False) -> None:
        """Frames for a still picture are finer, and slower to build."""
        self.model = model
        self._relief = Relief(model, is_still)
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
        caption, design = _caption(model, result, layers, rival), design_on_show(result, layers)
        frame = Frame(model, result, layers, model.ground, caption=caption, design=design)
        if not model.located:
            return frame
        progress(DRAWING, None)
        colours = nested_pits(result, layers) if result else {}
        floors = [result.floor_of(shell) for shell in colours] if result else []
        wedge = None
        if result and colours and layers.nesting == "wedge" and layers.section is None:
            find = partial(cuts.wedge_point, result)
            wedge = self._cached("wedge", result.shells, result.final_shell, find)
        kept = cuts.kept_columns(model, layers, self._richest_row, wedge)
        # Nested pits are always smooth, and so the walls behind them must be.
        is_smooth = layers.smooth or bool(colours) or design is not None
        if design is None:
            floor = self._floor(result, layers, floors)
            digging = self._relief.dig(floor, kept, self._top(layers), is_smooth)
        else:
            digging = self._designs.dig(design, kept, self._top(layers))
        y, x = np.nonzero(kept)
        frame = replace(
            frame,
            heights=digging.heights,
            wedge=wedge,
            paint=self._block_paint(result, layers, rival),
            kept=(int(x.min()), int(y.min()), int(x.max()) + 1, int(y.max()) + 1)
            if len(x)
            else None,
        )
        step = sheets.bench_step(digging.bowl) if is_smooth else None
        envelope = self._envelope(result, layers)
        frame = self._with_rock(frame, digging, is_smooth, envelope, bool(colours), progress)
        progress(DRAWING, None)
        if colours:
            frame = self._with_nest(frame, digging, colours, floors, step)
        elif layers.benches and design is None:
            frame.meshes.update(contours_and_grid.pit_lines(self._relief, digging, step))
        if envelope is not None:
            frame = self._with_envelope(frame, digging, envelope, is_smooth)
        if layers.outer and result and result.outer_bound:
            frame = self._with_outer_bound(frame, digging, envelope)
        if frame.headroom:  # The labels run upwards, and here the outermost is the lowest.
            frame = replace(frame, labels=frame.labels[::-1])
        if layers.ground:
            frame.meshes["contours"] = contours_and_grid.ground_contours(self._relief, digging)
        if layers.ground and layers.grid:
            lines = contours_and_grid.coordinate_grid(self._relief, digging, frame.box)
            frame.meshes["grid"] = lines
        return self._with_key(self._with_marks(frame, progress), digging.floor, step)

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
        return cuts.richest_row(self.model)

    @cached_property
    def _designs(self) -> "DesignDrawing":
        from pitviz.views.scene.design.drawing import DesignDrawing

        return DesignDrawing(self._relief)

    def _top(self, layers: Layers) -> int:
        """Return the number of levels that a section along a bench leaves, or more than all."""
        section = layers.section
        return section.level + 1 if isinstance(section, Bench) else self.model.grid.shape[2] + 1

    def _floor(self, result: Result | None, layers: Layers, nested: list[IntArray]) -> IntArray:
        """Return what the pit on show leaves, or what all the nested pits do if there are any."""
        if nested:
            return np.asarray(np.min(nested, axis=0))
        return result.floor_of(layers.shell) if result and layers.pit else self.model.ground

    def _envelope(self, result: Result | None, layers: Layers) -> Envelope | None:
        if not (layers.bound and result and result.bound):
            return None
        depths, top = result.bound.depths, self._top(layers)
        make = partial(Envelope, self._relief.lattice, depths, top)
        return self._cached("bound", depths, top, make)

    def _block_paint(
        self, result: Result | None, layers: Layers, rival: Result | None
    ) -> Paint | None:
        if (layers.ore_left or layers.extra_waste) and design_on_show(result, layers):
            return None  # Those layers bring their own colours.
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
        self,
        frame: Frame,
        digging: Digging,
        is_smooth: bool,
        envelope: Envelope | None,
        is_nested: bool,
        progress: Progress,
    ) -> Frame:
        model, layers, blocks = self.model, frame.layers, frame.paint
        walls, loose = self._wall_paint(frame, digging, progress), None
        progress(DRAWING, None)
        if blocks:
            loose = np.zeros(model.grid.array_shape, dtype=np.bool_)
            if not layers.ground:
                loose = self._levels < digging.heights
                if is_smooth:  # The corners of the last blocks would stand out of the walls.
                    loose &= self._levels < self._relief.covered(digging)
            if layers.mined_blocks:
                is_dug = (self._levels >= digging.floor) & (self._levels < digging.top)
                loose |= is_dug & digging.kept
            if loose.any():
                loose &= blocks.tones.reshape(loose.shape) > 0
                frame.meshes["blocks"] = self._relief.blocks(loose, blocks)
        progress(DRAWING, None)
        rough, glass = None, envelope.inside if envelope else None
        finish = Finish(
            layers.ground, is_smooth, blocks, walls, loose, glass, is_nested, frame.is_oblique
        )
        if frame.design is not None:
            return self._designs.add_to(replace(frame, loose=loose), digging, finish)
        if layers.ground or (frame.result and layers.pit and not is_nested):
            frame.meshes["rock"], frame.meshes["lid"], rough, _ = self._relief.rock(digging, finish)
        legends = tuple(paint.legend for paint in (walls, blocks) if paint)
        return replace(frame, rough=rough, legends=legends, loose=loose)

    def _wall_paint(self, frame: Frame, digging: Digging, progress: Progress) -> Paint | None:
        """Return the colours of the slope check, and add its violations to the frame's meshes."""
        model, result, layers, kept = self.model, frame.result, frame.layers, digging.kept
        if layers.walls == "rock" or not (layers.pit and result and result.zone_map):
            return None
        of = result.mined if layers.shell is None else result.shells
        check = self._cached(
            "audit", of, layers.shell, lambda: result.slope_check_of(layers.shell, progress)
        )
        assert check is not None
        feet = check.audit.violations.feet
        centres = markers.centres(model.grid, feet[kept.ravel()[feet % kept.size]])
        frame.meshes["violations"] = markers.dots(model.grid, centres)
        return paint_walls(model, result.zone_map, check.audit, layers.walls)

    def _with_nest(
        self,
        frame: Frame,
        digging: Digging,
        colours: dict[int | None, str],
        floors: list[IntArray],
        step: int | None,
    ) -> Frame:
        result, layers, lattice = frame.result, frame.layers, self._relief.lattice
        assert result is not None and layers.nesting is not None
        pits = [
            NestedPit(lattice.bowl(floor).under(digging.top), colour)
            for floor, colour in zip(floors, colours.values(), strict=True)
        ]
        step = step if layers.benches else None
        made = nest(lattice, pits, digging.kept, layers.nesting, step)
        frame.meshes.update(made.meshes)
        labels = tuple(
            CrestLabel(pit_names.crest_label(result, shell), colour, crest)
            for (shell, colour), crest in zip(colours.items(), made.crests, strict=True)
            if len(crest)
        )
        names = {}
        for shell, colour in colours.items():
            name = pit_names.short_name(result, shell)
            names[name if result.figures_of(shell).blocks else f"Empty: {name.lower()}"] = colour
        hiding = floors if layers.nesting == "wedge" else []
        return replace(
            frame,
            labels=labels,
            legends=(
                Legend.of_names(f"{SERIES[result.series].title}, with crests", names),
                *frame.legends,
            ),
            headroom=made.lift * self.model.grid.block_size[2],
            inner_floors=tuple(np.where(digging.kept, floor, 0) for floor in hiding),
        )

    def _with_envelope(
        self, frame: Frame, digging: Digging, envelope: Envelope, is_smooth: bool
    ) -> Frame:
        lattice, bowl = self._relief.lattice, digging.bowl
        steps = None if is_smooth else digging.floor
        parts = envelope.meshes(bowl.surface, digging.kept, steps, frame.layers.ground)
        frame.meshes.update(parts)
        if not len(outline := np.asarray(parts["bound outline"].points, dtype=np.float64)):
            return frame
        label = CrestLabel("Bound", palette.BOUND, clear_of(lattice, outline, bowl), outline)
        return replace(frame, labels=(*frame.labels, label))

    def _with_outer_bound(self, frame: Frame, digging: Digging, envelope: Envelope | None) -> Frame:
        result, lattice = frame.result, self._relief.lattice
        assert result is not None and result.outer_bound is not None
        outer = result.outer_bound
        make = partial(lattice.bowl, outer.floor)
        bowl = self._cached("outer", outer, None, make).under(digging.top)
        inner = envelope.bowl if envelope else None
        frame.meshes.update(outer_meshes(lattice, bowl, digging, inner, frame.layers.ground))
        legend = outer_legend(result, outer.is_passed_by(digging.floor))
        frame = replace(frame, legends=(*frame.legends, legend))
        if not len(crest := np.asarray(frame.meshes["outer crest"].points, dtype=np.float64)):
            return frame
        pins = clear_of(lattice, crest, inner or digging.bowl)
        label = CrestLabel(outer_summary.NAME, palette.OUTER, pins, crest)
        return replace(frame, labels=(*frame.labels, label))

    def _add_crests(self, frame: Frame, odds: Result) -> None:
        lattice, top = self._relief.lattice, self._top(frame.layers)
        drawn = lattice.squares(frame.heights > 0)
        for shell, chance in enumerate(ODDS, 1):
            crest = sheets.crest(lattice, lattice.bowl(odds.floor_of(shell)).under(top), drawn)
            frame.meshes[f"P{chance}"] = vtk_meshes.segments(lattice.grid, crest)
        frame.meshes.pop("crest", None)  # It would be mistaken for one of these.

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
        if result is not None and (layers.ground or layers.pit or layers.nesting or frame.design):
            limits, top = result.study.limits, self._top(layers)
            frame.meshes.update(self._relief.outlines(limits, frame.heights > 0, top))
        if result is not None:
            shows_odds = layers.column == PROBABILITY or result.series == "odds"
            if result.risk_result and shows_odds and "shells" not in frame.meshes:
                self._add_crests(frame, result.with_series("odds"))
            if layers.section_pit and isinstance(layers.section, Line) and result.zone_map:
                frame = replace(
                    frame, section_pit=section_optimum(result, layers.section, progress)
                )
        frame.meshes["ends"] = markers.dots(model.grid, layers.ruler)
        if len(layers.ruler) == 2:
            frame.meshes["ruler"] = vtk_meshes.segments(model.grid, np.array([layers.ruler]))
        return frame

    def _with_key(self, frame: Frame, floor: IntArray, step: int | None) -> Frame:
        """Add the legend of the lines. ``step`` is the number of benches between two contours."""
        grid, levels = self.model.grid, self._relief.contour_levels
        lengths = {"benches": step * grid.block_size[2]} if step else {}
        if len(levels):
            lengths["contours"] = levels[1] - levels[0]
        spacings = {
            name: f"{number_format.trimmed(at)} {grid.unit}" for name, at in lengths.items()
        }
        bound = frame.result.bound if frame.result else None
        is_passed = (
            bound is not None
            and (floor < np.minimum(grid.shape[2] - bound.depths, self.model.ground)).any()
        )
        key = line_legend(frame.meshes, spacings, bool(is_passed))
        return replace(frame, legends=(*frame.legends, key)) if key else frame


def _caption(
    model: BlockModel, result: Result | None, layers: Layers, rival: Result | None
) -> tuple[str, ...]:
    title, notes = "Block model", [" ".join(model.name.split())[:70]]
    if result is not None:
        title, figures = subject_on_show(result, layers)
        if rival is not None:
            title, notes = " ".join(result.study.name.split())[:30], [title]
        notes.append(number_format.headline(figures, result.currency))
    notes += view_notes(result, layers)
    if not model.located:
        notes.append("This model has no coordinates to draw.")
    return title, *notes


def subject_on_show(result: Result, layers: Layers) -> tuple[str, Figures]:
    """Return the name and the figures of the pit that is dug, or of the design in its place."""
    if (design := design_on_show(result, layers)) is not None:
        return design_name(result), design.reconciliation.design
    return pit_names.pit_name(result, layers.shell), result.figures_of(layers.shell)


def view_notes(result: Result | None, layers: Layers) -> list[str]:
    """Say where the view is not to scale, or does not show all that was asked of it."""
    notes = []
    if result is not None and layers.nesting and not result.awaits_shells:
        ticked = layers.ticked or ()
        if result.shells is None:
            notes.append("There are no shells to draw. Give their factors in the Pits tab.")
        elif (found := len(numbers_of(result, ticked))) < len(ticked):
            notes.append(f"These settings give {found} of the {len(ticked)} ticked pits.")
    if result is not None and (why := why_hidden(result, layers)):
        notes.append(why)
    if layers.exaggeration != 1:
        notes.append(f"Heights are exaggerated {layers.exaggeration:g} times")
    return notes
