"""All that one picture holds. Frames are drafted off the GUI thread, which only shows them."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial

import numpy as np
import pyvista as pv
from matplotlib.colors import to_rgb
from scipy.ndimage import minimum_filter

from pitviz.model.arrays import BoolArray, FloatArray, IntArray
from pitviz.model.block_model import BlockModel
from pitviz.model.progress import Progress, silent
from pitviz.study.result import Result
from pitviz.views import light, meshes, style
from pitviz.views.faces import (
    NORMALS,
    UP,
    Faces,
    at_corners,
    block_faces,
    relief_faces,
    smooth_ground,
)
from pitviz.views.layers import Layers
from pitviz.views.paint import Legend, Paint, paint_column, paint_shells, ramp

_STAGE = "Drawing"
_GROUND, _PIT, _SECTION = range(3)  # what has laid a face bare


@dataclass(frozen=True, eq=False)
class Frame:
    model: BlockModel
    result: Result | None
    layers: Layers
    heights: IntArray  # (ny, nx): the cells of each column that still stand
    meshes: dict[str, pv.PolyData] = field(default_factory=dict)
    legends: tuple[Legend, ...] = ()
    first_row: int = 0  # of the grid, from the south, that is not cut away

    @property
    def box(self) -> FloatArray:
        """The lowest and highest corner of the rock, in metres from the grid's corner."""
        grid, top = self.model.grid, max(int(self.model.ground.max()), 1)
        corners = [(0, self.first_row, 0), (*grid.shape[:2], top)]
        return np.asarray(np.multiply(corners, grid.block_size))


class Drafter:
    """Drafts the frames of one model, on one thread at a time."""

    def __init__(self, model: BlockModel) -> None:
        self.model = model
        self._paint = lru_cache(1)(partial(paint_column, model))

    def draft(self, result: Result | None, layers: Layers, progress: Progress = silent) -> Frame:
        model = self.model
        if not model.located:
            return Frame(model, result, layers, model.ground)
        progress(_STAGE, None)
        held = None if result is None else result.cells_in(layers.shell).reshape(self._shape)
        dug = held if layers.pit else None
        kept = ~self._cut if layers.cutaway else np.ones_like(self._cut)
        floor = result.floor_of(layers.shell) if result and layers.pit else model.ground
        heights = np.where(kept, floor, 0)

        blocks = None
        if layers.blocks:
            values = None if result is None else result.values
            blocks = self._paint(values, layers.column, layers.cutoff, layers.ore_only)
        has_shells = layers.shells and result is not None and result.shells is not None
        shells = paint_shells(result.shells) if has_shells and result and result.shells else None
        parts, paints = {}, [paint for paint in (blocks, shells) if paint]
        progress(_STAGE, None)
        if layers.ground or dug is not None:
            parts["rock"] = self._rock(heights, kept, layers.ground, shells, blocks)
        elif shells and held is not None:
            parts["rock"] = self._blocks(held & (self._levels < heights), shells)
        if layers.ground:
            intact = (heights == model.ground) & (heights > 0)
            parts["contours"] = meshes.contour_lines(model.grid, self._smooth, intact)

        progress(_STAGE, None)
        if blocks:
            loose = np.zeros(self._shape, dtype=np.bool_)
            if not layers.ground:
                loose = self._levels < heights
                if shells and dug is None and held is not None:
                    loose &= ~held
            if layers.mined_blocks and dug is not None:
                loose |= dug & kept
            if loose.any():
                painted = blocks.tones.reshape(self._shape) > 0
                parts["blocks"] = self._blocks(loose & painted, blocks)
            elif shells:
                paints.remove(blocks)

        progress(_STAGE, None)
        if layers.bound and result is not None and result.bound is not None:
            parts |= self._bound(result.bound.depths, kept)
        legends = tuple(paint.legend for paint in paints)
        return Frame(model, result, layers, heights, parts, legends, int(kept[:, 0].argmax()))

    @property
    def _shape(self) -> tuple[int, int, int]:
        return self.model.grid.array_shape

    @property
    def _levels(self) -> IntArray:
        return np.arange(self._shape[0])[:, None, None]

    @cached_property
    def _smooth(self) -> FloatArray:
        if (topography := self.model.topography) is None:
            return smooth_ground(self.model.ground)
        return at_corners(topography.heights.mean(axis=2).clip(0))

    @cached_property
    def _lit_ground(self) -> FloatArray:
        smooth, tops = self._smooth, self.model.ground[self.model.ground > 0]
        low, high = (tops.min(), tops.max()) if len(tops) else (0, 0)
        shares = 0.5 + (smooth - (low + high) / 2) / max(high - low, 4)
        return ramp(style.GROUND, shares) * self._hillshade[:, :, None]

    @cached_property
    def _hillshade(self) -> FloatArray:
        return light.hillshade(self._smooth, self.model.grid.block_size)

    @cached_property
    def _cut(self) -> BoolArray:
        """The columns south of the richest blocks. They stay the same through every re-solve."""
        _, ny, nx = self._shape
        richest = self.model.value_column or next(iter(self.model.attributes(numeric=True)), "")
        worth = np.fmax(np.asarray(self.model.columns.get(richest, 0), dtype=np.float64), 0) ** 2
        middle = np.average(self.model.cells // nx % ny, weights=worth) if worth.any() else ny // 2
        return np.broadcast_to(np.arange(ny)[:, None] < round(middle), (ny, nx))

    def _rock(
        self,
        heights: IntArray,
        kept: BoolArray,
        with_ground: bool,
        shells: Paint | None,
        blocks: Paint | None,
    ) -> pv.PolyData:
        """The surface of what stands, or only that of the pit."""
        grid, ground = self.model.grid, self.model.ground
        faces = relief_faces(
            heights, ground * kept, self._smooth, self.model.topography is not None
        )
        bared_by = np.where(
            kept & (ground > 0), np.where(heights < ground, _PIT, _GROUND), _SECTION
        )
        _, y, x = np.unravel_index(faces.cells, self._shape)
        east, north, _ = NORMALS[faces.facing].T + 1
        kinds = np.pad(bared_by, 1, constant_values=_SECTION)[y + north, x + east]
        if not with_ground:
            wanted = kinds == _PIT
            if blocks:  # their own faces are drawn in these places
                wanted &= blocks.tones[faces.cells] == 0
            faces, kinds = faces.where(wanted), kinds[wanted]
        colours = self._colours(faces, kinds, np.where(kept, heights, ground), shells or blocks)
        return meshes.quads(grid, faces.corners, colours)

    def _colours(
        self, faces: Faces, kinds: IntArray, heights: IntArray, paint: Paint | None
    ) -> FloatArray:
        """RGB at each corner of each face."""
        x, y = faces.corners[:, :, 0].astype(np.intp), faces.corners[:, :, 1].astype(np.intp)
        level = faces.cells // heights.size
        top = max(int(self.model.ground.max()), 1)
        deepest = int(level[kinds == _PIT].min(initial=top - 1))
        rock = np.where(
            (kinds == _PIT)[:, None],
            ramp(style.PIT_WALL, (level - deepest) / (top - deepest)),
            ramp(style.SECTION, level / top),
        )
        is_bare = np.ones(len(level), dtype=np.bool_)
        if paint:
            is_bare = (paint.tones[faces.cells] == 0) | (faces.corners[:, :, 2].max(axis=1) == 0)
            rock[~is_bare] = paint.colours(faces.cells[~is_bare])

        is_ground = kinds == _GROUND
        lit = light.FACE_BRIGHTNESS[faces.facing][:, None]
        lit = np.where((is_ground & (faces.facing == UP))[:, None], self._hillshade[y, x], lit)
        colours = rock[:, None, :] * lit[:, :, None]
        grassed = is_ground & is_bare
        colours[grassed] = self._lit_ground[y[grassed], x[grassed]]
        colours[grassed & (faces.facing != UP)] *= 0.75

        sky = light.open_sky(heights.astype(np.float64), self.model.grid.block_size)[y, x]
        sky[kinds == _SECTION] = 1.0
        sky[~is_bare] = 0.55 + 0.55 * sky[~is_bare]  # true enough to read off the legend
        return np.asarray(colours * sky[:, :, None])

    def _blocks(self, solid: BoolArray, paint: Paint) -> pv.PolyData:
        faces = block_faces(solid)
        colours = paint.colours(faces.cells) * light.FACE_BRIGHTNESS[faces.facing][:, None]
        return meshes.quads(self.model.grid, faces.corners, colours)

    def _bound(self, depths: IntArray, kept: BoolArray) -> dict[str, pv.PolyData]:
        grid, ground = self.model.grid, self.model.ground
        floor = np.minimum(self._shape[0] - depths, ground)
        inside = floor < ground
        # Each corner takes its lowest column, so the envelope never cuts into a pit within it.
        lowest = minimum_filter(np.pad(floor, ((0, 1), (0, 1)), mode="edge"), 2, mode="nearest")
        envelope = np.minimum(lowest, self._smooth) - 0.05
        y, x = np.nonzero(inside & kept)
        y, x = y[:, None] + (0, 0, 1, 1), x[:, None] + (0, 1, 1, 0)
        colours = light.hillshade(envelope, grid.block_size)[y, x, None] * to_rgb(style.BOUND)
        parts = {
            "bound": meshes.quads(grid, np.stack([x, y, envelope[y, x]], axis=-1), colours),
            "crest": meshes.crest_line(grid, inside, self._smooth, kept),
        }
        if row := int(kept[:, 0].argmax()):
            parts["trace"] = meshes.section_line(grid, row, envelope[row], inside[row])
        return parts
