"""The lit surfaces of one model: its ground, a pit in it, loose blocks and the bound."""

from functools import cached_property

import numpy as np
import pyvista as pv
from matplotlib.colors import to_rgb
from scipy.ndimage import minimum_filter

from pitviz.model.arrays import BoolArray, FloatArray, IntArray
from pitviz.model.block_model import BlockModel
from pitviz.model.constraints import Constraints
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
from pitviz.views.paint import Paint, ramp

_GROUND, _PIT, _SECTION = range(3)  # what has laid a face bare


class Relief:
    def __init__(self, model: BlockModel) -> None:
        self.model = model

    @property
    def _shape(self) -> tuple[int, int, int]:
        return self.model.grid.array_shape

    @cached_property
    def smooth(self) -> FloatArray:
        if (topography := self.model.topography) is None:
            return smooth_ground(self.model.ground)
        return at_corners(topography.heights.mean(axis=2).clip(0))

    @cached_property
    def _lit_ground(self) -> FloatArray:
        smooth, tops = self.smooth, self.model.ground[self.model.ground > 0]
        low, high = (tops.min(), tops.max()) if len(tops) else (0, 0)
        shares = 0.5 + (smooth - (low + high) / 2) / max(high - low, 4)
        return ramp(style.GROUND, shares) * self._hillshade[:, :, None]

    @cached_property
    def _hillshade(self) -> FloatArray:
        return light.hillshade(self.smooth, self.model.grid.block_size)

    @cached_property
    def contours(self) -> list[FloatArray]:
        return meshes.ground_contours(self.model.grid, self.smooth)

    def eased(self, floor: IntArray) -> FloatArray:
        """At the corners of the columns: the ground, with this pit in it and no steps."""
        dug = at_corners((floor < self.model.ground).astype(np.float64)) > 0.3
        sunk = np.minimum(at_corners(floor.astype(np.float64)), self.smooth)
        return np.where(dug, sunk, self.smooth)

    def rock(
        self,
        heights: IntArray,
        floor: IntArray,
        kept: BoolArray,
        with_ground: bool,
        paint: Paint | None,
        walls: Paint | None,
        loose: BoolArray | None,
        is_smooth: bool,
    ) -> pv.PolyData:
        """The surface of what stands, or only that of the pit. ``floor`` is before any cut."""
        grid, ground = self.model.grid, self.model.ground
        surface, shade = self.smooth, None
        if is_smooth:
            surface = self.eased(floor)
            shade = light.hillshade(surface / 1.6, grid.block_size)
        smoothed = np.where(is_smooth & (floor > 0), floor, ground) * kept
        faces = relief_faces(
            heights, smoothed, surface, is_smooth or self.model.topography is not None
        )
        bared_by = np.where(
            kept & (ground > 0) & (heights == floor),
            np.where(heights < ground, _PIT, _GROUND),
            _SECTION,
        )
        _, y, x = np.unravel_index(faces.cells, self._shape)
        east, north, _ = NORMALS[faces.facing].T + 1
        kinds = np.pad(bared_by, 1, constant_values=_SECTION)[y + north, x + east]
        if not with_ground:
            wanted = kinds == _PIT
            if loose is not None:  # their own faces are drawn in these places
                wanted &= ~loose.ravel()[faces.cells]
            faces, kinds = faces.where(wanted), kinds[wanted]
        colours = self._colours(faces, kinds, np.where(kept, heights, ground), paint, walls, shade)
        return meshes.quads(grid, faces.corners, colours)

    def _colours(
        self,
        faces: Faces,
        kinds: IntArray,
        heights: IntArray,
        paint: Paint | None,
        walls: Paint | None,
        shade: FloatArray | None,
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

        if walls:
            is_wall = (kinds == _PIT) & (walls.tones[faces.cells] > 0)
            rock[is_wall] = walls.colours(faces.cells[is_wall])
            is_bare &= ~is_wall
        is_ground = kinds == _GROUND
        lit = light.FACE_BRIGHTNESS[faces.facing][:, None]
        if shade is not None:
            lit = np.where(((kinds == _PIT) & (faces.facing == UP))[:, None], shade[y, x], lit)
        if walls:  # shade would be misread as a dip
            lit = np.where(is_wall[:, None], 0.55 + 0.45 * lit, lit)
        lit = np.where((is_ground & (faces.facing == UP))[:, None], self._hillshade[y, x], lit)
        colours = rock[:, None, :] * lit[:, :, None]
        grassed = is_ground & is_bare
        colours[grassed] = self._lit_ground[y[grassed], x[grassed]]
        colours[grassed & (faces.facing != UP)] *= 0.75

        sky = light.open_sky(heights.astype(np.float64), self.model.grid.block_size)[y, x]
        sky[kinds == _SECTION] = 1.0
        sky[~is_bare] = 0.55 + 0.55 * sky[~is_bare]  # true enough to read off the legend
        return np.asarray(colours * sky[:, :, None])

    def blocks(self, solid: BoolArray, paint: Paint) -> pv.PolyData:
        faces = block_faces(solid)
        colours = paint.colours(faces.cells) * light.FACE_BRIGHTNESS[faces.facing][:, None]
        return meshes.quads(self.model.grid, faces.corners, colours)

    def outlines(self, limits: Constraints, drawn: BoolArray) -> dict[str, pv.PolyData]:
        kinds = {"lease": limits.lease, "exclusions": limits.exclusions}
        return {
            kind: meshes.outline(self.model.grid, polygons, self.smooth, drawn)
            for kind, polygons in kinds.items()
            if polygons
        }

    def bound(self, depths: IntArray, kept: BoolArray, row: int) -> dict[str, pv.PolyData]:
        grid, ground = self.model.grid, self.model.ground
        floor = np.minimum(self._shape[0] - depths, ground)
        inside = floor < ground
        # Each corner takes its lowest column, so the envelope never cuts into a pit within it.
        lowest = minimum_filter(np.pad(floor, ((0, 1), (0, 1)), mode="edge"), 2, mode="nearest")
        envelope = np.minimum(lowest, self.smooth) - 0.05
        y, x = np.nonzero(inside & kept)
        y, x = y[:, None] + (0, 0, 1, 1), x[:, None] + (0, 1, 1, 0)
        colours = light.hillshade(envelope, grid.block_size)[y, x, None] * to_rgb(style.BOUND)
        parts = {
            "bound": meshes.quads(grid, np.stack([x, y, envelope[y, x]], axis=-1), colours),
            "crest": meshes.crest_line(grid, inside, self.smooth, kept),
        }
        if row:
            parts["trace"] = meshes.section_line(grid, row, envelope[row], inside[row])
        return parts
