"""The lit surfaces of one model: its ground, a pit in it, loose blocks and the bound."""

import math
from functools import cached_property

import numpy as np
import pyvista as pv
import scipy
from matplotlib.colors import to_rgb

from pitviz.model.block_model import BlockModel
from pitviz.model.settings.limits import Limits
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.block_colours import Paint, ramp
from pitviz.views.scene.meshes import baked_light, vtk_meshes
from pitviz.views.scene.meshes.block_faces import (
    at_corners,
    block_faces,
    relief_faces,
    smooth_ground,
)
from pitviz.views.scene.meshes.rock_colours import GROUND, PIT, SECTION, Daylight, rock_colours
from pitviz.views.style import palette

# Above this many faces a coarse copy is made. Software graphics draw about ten frames a second at
# this size.
ROUGH_FROM = 150_000


class Relief:
    """Makes the meshes of one model's surfaces, and keeps what they share."""

    def __init__(self, model: BlockModel) -> None:
        self.model = model

    @property
    def _shape(self) -> tuple[int, int, int]:
        return self.model.grid.array_shape

    @cached_property
    def smooth(self) -> FloatArray:
        """The height of the smoothed ground at the corners of the columns, in cells."""
        if (topography := self.model.topography) is None:
            return smooth_ground(self.model.ground)
        return at_corners(topography.heights.mean(axis=2).clip(0))

    @cached_property
    def _lit_ground(self) -> FloatArray:
        smooth, tops = self.smooth, self.model.ground[self.model.ground > 0]
        low, high = (tops.min(), tops.max()) if len(tops) else (0, 0)
        shares = 0.5 + (smooth - (low + high) / 2) / max(high - low, 4)
        return ramp(palette.GROUND, shares) * self._hillshade[:, :, None]

    @cached_property
    def _hillshade(self) -> FloatArray:
        return baked_light.hillshade(self.smooth, self.model.grid.block_size)

    @cached_property
    def contours(self) -> list[FloatArray]:
        return vtk_meshes.ground_contours(self.model.grid, self.smooth)

    def eased(self, floor: IntArray) -> FloatArray:
        """Return smooth heights of the ground with this pit in it, at the columns' corners."""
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
    ) -> tuple[pv.PolyData, pv.PolyData | None]:
        """Return the surface of the standing rock, or of the pit alone without ``with_ground``.

        ``floor`` gives the heights before any section or cutaway. The second mesh is a coarse copy
        of a large surface, to draw while the camera moves, and is None for a small one.
        """
        grid, ground = self.model.grid, self.model.ground
        surface, shade = self.smooth, np.zeros((0, 0))
        if is_smooth:
            surface = self.eased(floor)
            shade = baked_light.hillshade(surface / 1.6, grid.block_size)
        smoothed = np.where(is_smooth & (floor > 0), floor, ground) * kept
        is_true = is_smooth or self.model.topography is not None
        bared_by = np.where(
            kept & (ground > 0) & (heights == floor),
            np.where(heights < ground, PIT, GROUND),
            SECTION,
        ).astype(np.uint8)
        sky = baked_light.open_sky(np.where(kept, heights, ground), grid.block_size)
        daylight = Daylight(self._lit_ground, self._hillshade, shade, sky)

        def mesh(every: int) -> pv.PolyData:
            columns = np.s_[::every, ::every]
            corners = np.ix_(*(np.append(np.arange(0, n, every), n) for n in ground.shape))
            faces = relief_faces(heights[columns], smoothed[columns], surface[corners], is_true)
            kinds = faces.across(bared_by[columns], SECTION)
            if every > 1:
                faces = faces.stretched(every, self._shape)
            if not with_ground:
                wanted = kinds == PIT
                if loose is not None:  # Loose blocks draw their own faces in these places.
                    wanted &= ~loose.ravel()[faces.cells]
                faces, kinds = faces.where(wanted), kinds[wanted]
            colours = rock_colours(faces, kinds, ground, daylight, paint, walls)
            return vtk_meshes.quads(grid, faces.corners, colours)

        fine = mesh(1)
        every = math.ceil(math.sqrt(fine.n_cells / ROUGH_FROM))
        return fine, mesh(every) if every > 1 else None

    def blocks(self, solid: BoolArray, paint: Paint) -> pv.PolyData:
        faces = block_faces(solid)
        colours = paint.colours(faces.cells) * baked_light.FACE_BRIGHTNESS[faces.facing][:, None]
        return vtk_meshes.quads(self.model.grid, faces.corners, colours)

    def outlines(self, limits: Limits, drawn: BoolArray) -> dict[str, pv.PolyData]:
        kinds = {"lease": limits.lease, "exclusions": limits.exclusions}
        return {
            kind: vtk_meshes.outline(self.model.grid, polygons, self.smooth, drawn)
            for kind, polygons in kinds.items()
            if polygons
        }

    def bound(self, depths: IntArray, kept: BoolArray, row: int) -> dict[str, pv.PolyData]:
        grid, ground = self.model.grid, self.model.ground
        floor = np.minimum(self._shape[0] - depths, ground)
        inside = floor < ground
        # Each corner takes its lowest column, so the envelope never cuts into a pit within it.
        lowest = scipy.ndimage.minimum_filter(
            np.pad(floor, ((0, 1), (0, 1)), mode="edge"), 2, mode="nearest"
        )
        envelope = np.minimum(lowest, self.smooth) - 0.05
        y, x = np.nonzero(inside & kept)
        y, x = y[:, None] + (0, 0, 1, 1), x[:, None] + (0, 1, 1, 0)
        colours = baked_light.hillshade(envelope, grid.block_size)[y, x, None] * to_rgb(
            palette.BOUND
        )
        parts = {
            "bound": vtk_meshes.quads(grid, np.stack([x, y, envelope[y, x]], axis=-1), colours),
            "crest": vtk_meshes.crest_line(grid, inside, self.smooth, kept),
        }
        if row:
            parts["trace"] = vtk_meshes.section_line(grid, row, envelope[row], inside[row])
        return parts
