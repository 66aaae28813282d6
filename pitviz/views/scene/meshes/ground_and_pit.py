"""The lit surfaces of one model: its ground, a pit in it, and loose blocks."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyvista as pv

from pitviz.model.block_model import BlockModel
from pitviz.model.settings.limits import Limits
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.block_colours import Paint, ramp
from pitviz.views.scene.meshes import baked_light, sheets, vtk_meshes
from pitviz.views.scene.meshes.block_faces import UP, Faces, block_faces, relief_faces
from pitviz.views.scene.meshes.envelope import as_lid
from pitviz.views.scene.meshes.lattice import Bowl, Lattice
from pitviz.views.scene.meshes.rock_colours import GROUND, PIT, SECTION, Daylight, rock_colours
from pitviz.views.scene.meshes.smooth_colours import smooth_colours
from pitviz.views.scene.meshes.vtk_meshes import Patch
from pitviz.views.style import palette

# Above this many faces a coarse copy is made. Software graphics draw about ten frames a second at
# this size.
ROUGH_FROM = 150_000
_OVER = 0.02  # cells by which the walls lie over the ground, where the two overlap


class Digging(NamedTuple):
    """What has been taken from the rock, by a pit and by a cut."""

    floor: IntArray  # the cells of each column that the pit leaves
    bowl: Bowl  # the same pit as a smooth surface
    kept: BoolArray  # the columns that a section, a cutaway or a wedge leaves
    heights: IntArray  # the cells of each column that still stand after both
    top: int  # the levels that a section along a bench leaves; without one, more than there are
    open_columns: BoolArray  # those with rock whose top is not a cut face of blocks


class Finish(NamedTuple):
    """How the rock is drawn."""

    with_ground: bool
    is_smooth: bool
    paint: Paint | None = None
    walls: Paint | None = None  # These colours cover ``paint`` on the pit's walls.
    loose: BoolArray | None = None  # the blocks that are drawn apart from the rock
    glass: BoolArray | None = None  # the points of the lattice where the ground is translucent
    is_lined: bool = False  # Another surface lies on the pit's walls, so they need not be drawn.
    is_oblique: bool = False  # The cut runs across the grid, and so is a staircase of faces.
    hole: BoolArray | None = None  # the columns that are left out, since a design draws them


class Rock(NamedTuple):
    solid: pv.PolyData
    lid: pv.PolyData  # the translucent part of the ground
    rough: pv.PolyData | None  # a coarse copy of a large surface, for a moving camera
    on_ground: FloatArray | None  # RGB at each point of the lattice, if the ground is smooth


class Relief:
    """Makes the meshes of one model's surfaces, and keeps what they share."""

    def __init__(self, model: BlockModel, is_still: bool = False) -> None:
        self.model, self.lattice = model, Lattice(model, is_still)

    @property
    def smooth(self) -> FloatArray:
        """The height of the smoothed ground at the corners of the columns, in cells."""
        return self.lattice.corner_ground

    @cached_property
    def contour_levels(self) -> FloatArray:
        return vtk_meshes.contour_levels(self.model.grid, self.smooth)

    def eased(self, floor: IntArray) -> FloatArray:
        """Return smooth heights of the ground with this pit in it, at the columns' corners."""
        return self.lattice.at_corners(self.lattice.bowl(floor).surface)

    def dig(self, floor: IntArray, kept: BoolArray, top: int, is_smooth: bool) -> Digging:
        heights = np.where(kept, np.minimum(floor, top), 0)
        # A smooth surface takes in any cut along a bench, so that the two meet cleanly.
        is_open = kept & (self.model.ground > 0) & (is_smooth | (floor < top))
        return Digging(floor, self.lattice.bowl(floor).under(top), kept, heights, top, is_open)

    def rock(self, digging: Digging, finish: Finish) -> Rock:
        """Return the surface of the standing rock, or of the pit alone without the ground."""
        lattice, grid = self.lattice, self.model.grid
        daylight = self.daylight(digging, finish)
        glass = finish.glass if finish.with_ground else None
        solid, lid = self._block_faces(digging, finish, daylight, 1, glass)
        parts = self._sheets(digging, finish, daylight) if finish.is_smooth else []
        patches = [solid]
        for sheet, squares in parts:
            if glass is not None and sheet.depth is None:
                is_lid = sheets.any_corner(glass) & squares
                lid = sheet._replace(colours=as_lid(sheet.colours, glass)).patch(lattice, is_lid)
                squares = squares & ~is_lid
            patches.append(sheet.patch(lattice, squares))
        solid, rough = Patch.joined(patches), None
        if (every := math.ceil(math.sqrt((len(solid.faces) + len(lid.faces)) / ROUGH_FROM))) > 1:
            patches = [self._block_faces(digging, finish, daylight, every, None)[0]]
            patches += [sheet.patch(lattice, at, every * lattice.fine) for sheet, at in parts]
            rough = Patch.joined(patches).mesh(grid)
        on_ground = parts[0][0].colours if parts and finish.with_ground else None
        return Rock(solid.mesh(grid), lid.mesh(grid), rough, on_ground)

    def daylight(self, digging: Digging, finish: Finish) -> Daylight:
        tops = np.where(digging.kept, digging.heights, self.model.ground)
        faces = baked_light.FACE_BRIGHTNESS.copy()
        if finish.is_smooth and finish.is_oblique:  # Under an even light it looks flat.
            faces[:UP] = faces[:UP].mean()
        sky = baked_light.open_sky(tops, self.model.grid.block_size)
        return Daylight(self._lit_ground, self._hillshade, sky, faces)

    def covered(self, digging: Digging) -> FloatArray:
        """Return the level in each column under which the blocks lie wholly behind smooth walls."""
        walls = self.lattice.at_corners(digging.bowl.walls)
        lowest = np.min([walls[1:, 1:], walls[1:, :-1], walls[:-1, 1:], walls[:-1, :-1]], axis=0)
        is_dug = sheets.any_corner(self.lattice.at_corners(digging.bowl.depth) > 0)
        return np.where(is_dug, lowest - 0.95, np.inf)

    def blocks(self, solid: BoolArray, paint: Paint) -> pv.PolyData:
        faces = block_faces(solid)
        colours = paint.colours(faces.cells) * baked_light.FACE_BRIGHTNESS[faces.facing][:, None]
        return vtk_meshes.quads(self.model.grid, faces.corners, colours)

    def outlines(
        self, limits: Limits, drawn: BoolArray, top: float = np.inf
    ) -> dict[str, pv.PolyData]:
        """Drape the lease and the exclusions on the ground, or on a cut at the level ``top``."""
        ground = np.minimum(self.smooth, top)
        kinds = {"lease": limits.lease, "exclusions": limits.exclusions}
        return {
            kind: vtk_meshes.outline(self.model.grid, polygons, ground, drawn)
            for kind, polygons in kinds.items()
            if polygons
        }

    @cached_property
    def _lit_ground(self) -> FloatArray:
        smooth, tops = self.smooth, self.model.ground[self.model.ground > 0]
        low, high = (tops.min(), tops.max()) if len(tops) else (0, 0)
        shares = 0.5 + (smooth - (low + high) / 2) / max(high - low, 4)
        return ramp(palette.GROUND, shares) * self._hillshade[:, :, None]

    @cached_property
    def _hillshade(self) -> FloatArray:
        return baked_light.hillshade(self.smooth, self.model.grid.block_size)

    def _sheets(
        self, digging: Digging, finish: Finish, daylight: Daylight
    ) -> list[tuple[sheets.Sheet, BoolArray]]:
        """Return the smooth ground and the smooth walls, each with the squares that it covers.

        The walls end exactly at the crest, and the ground runs on under them, so no gap shows.
        """
        lattice, bowl = self.lattice, digging.bowl
        columns = digging.open_columns
        drawn = columns if finish.hole is None else columns & ~finish.hole
        squares, heights = lattice.squares(drawn), bowl.surface
        if lattice.fine > 1:  # The edges must be as straight as those of the cut faces.
            y, x, _ = lattice.edges(columns)
            heights[y, x] = lattice.refined(lattice.at_corners(heights))[y, x]
        floor = np.minimum(digging.floor, digging.top)
        if (is_cut := self.smooth > digging.top).any():
            bare = ramp(palette.SECTION, np.array(digging.top / self.model.ground.max()))
            lit = np.where(is_cut[..., None], bare * daylight.faces[UP], daylight.ground)
            hillshade = np.where(is_cut, daylight.faces[UP], daylight.hillshade)
            daylight = daylight._replace(ground=lit, hillshade=hillshade)
        on_ground, on_walls = smooth_colours(
            lattice, bowl, floor, daylight, finish.paint, finish.walls
        )
        parts = []
        if finish.with_ground:
            ground = sheets.Sheet(heights - _OVER * (bowl.depth > 0), on_ground)
            parts.append((ground, squares & sheets.any_corner(bowl.depth <= 0)))
        if not finish.is_lined:
            walls = np.where(bowl.depth > 0, heights, bowl.walls)
            parts.append((sheets.Sheet(walls, on_walls, bowl.depth), squares))
        return parts

    def _block_faces(
        self,
        digging: Digging,
        finish: Finish,
        daylight: Daylight,
        every: int,
        glass: BoolArray | None,
    ) -> tuple[Patch, Patch]:
        """Return the faces that are drawn block by block, as the solid and the translucent ones.

        With smooth walls, only the cuts and the model's sides are left to draw in this way.
        """
        ground, floor, heights = self.model.ground, digging.floor, digging.heights
        is_open, is_smooth = digging.open_columns, finish.is_smooth
        if is_smooth and not finish.with_ground:
            return Patch.joined([]), Patch.joined([])
        bared_by = np.where(is_open, np.where(floor < ground, PIT, GROUND), SECTION)
        columns = np.s_[::every, ::every]
        corners = np.ix_(*(np.append(np.arange(0, n, every), n) for n in ground.shape))
        surface = self.lattice.at_corners(digging.bowl.surface) if is_smooth else self.smooth
        has_top = digging.kept & (ground > 0) & (not is_smooth)
        tones = None
        if is_smooth:
            shape = self.model.grid.array_shape
            tones = finish.paint.tones if finish.paint else np.zeros(shape, dtype=np.uint8)
            tones = tones.reshape(shape)[:, ::every, ::every].ravel()
        faces = relief_faces(
            heights[columns],
            has_top[columns],
            (is_open & (is_smooth | (floor == ground)))[columns],
            surface[corners],
            is_smooth or self.model.topography is not None,
            tones,
        )
        kinds = faces.across(bared_by.astype(np.uint8)[columns], SECTION)
        if every > 1:
            faces = faces.stretched(every, self.model.grid.array_shape)
        if finish.hole is not None:
            wanted = ~finish.hole.ravel()[faces.cells % ground.size]
            faces, kinds = faces.where(wanted), kinds[wanted]
        if not finish.with_ground:
            wanted = kinds == PIT
            if finish.loose is not None:  # Loose blocks draw their own faces in these places.
                wanted &= ~finish.loose.ravel()[faces.cells]
            faces, kinds = faces.where(wanted), kinds[wanted]
        colours = rock_colours(faces, kinds, ground, daylight, finish.paint, finish.walls)
        if glass is None or is_smooth:
            return Patch.of_quads(faces.corners, colours), Patch.joined([])
        return self._split_off_lid(faces, kinds, colours, glass)

    def _split_off_lid(
        self, faces: Faces, kinds: IntArray, colours: IntArray, glass: BoolArray
    ) -> tuple[Patch, Patch]:
        tops = np.flatnonzero((kinds == GROUND) & (faces.facing == UP))
        x, y = np.moveaxis(faces.corners[tops, :, :2].astype(np.intp) * self.lattice.fine, -1, 0)
        is_glass = glass[y, x]
        is_lid = np.zeros(len(kinds), dtype=np.bool_)
        is_lid[tops] = is_glass.any(axis=1)
        lid = as_lid(colours[is_lid] / 255, is_glass[is_lid[tops]])
        return (
            Patch.of_quads(faces.corners[~is_lid], colours[~is_lid]),
            Patch.of_quads(faces.corners[is_lid], lid),
        )
