"""Smooth heights of the ground and of pits, on a lattice that may be finer than the blocks."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from pitviz.model.block_model import BlockModel
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.meshes.block_faces import at_corners, smooth_ground

# A coarse model is refined to about this many points across. A still picture can afford more than
# a view that follows the slider.
_ACROSS, _ACROSS_STILL = 155, 250
_FINEST = 4  # the most parts that a block is divided into
_BLUR = 0.85  # blocks
_LEEWAY = 0.75  # The blur moves a column by at most this many steps, so that cliffs remain.
_REACH = 3  # columns past the crest over which the walls are continued
_CLEAR = 0.5  # the fewest cells by which the walls are over the ground, that far out


class Bowl(NamedTuple):
    """The smooth surface of one pit. Both arrays are on the lattice, and in cells."""

    walls: FloatArray  # Past the crest, the walls go on rising into the air.
    depth: FloatArray  # below the ground; it is zero at the crest and negative outside

    @property
    def surface(self) -> FloatArray:
        """The height of the ground with this pit in it."""
        return self.walls + np.minimum(self.depth, 0)

    def under(self, top: int) -> "Bowl":
        """Return the pit as it is once all the rock above a level has been cut away."""
        return Bowl(self.walls, np.minimum(self.depth, top - self.walls))


class Edges(NamedTuple):
    """The lattice's edges around some columns."""

    y: IntArray  # (edges, 2): the row of each end
    x: IntArray
    outward: FloatArray  # (edges, 2): the direction away from the columns


class Lattice:
    """Points at the corners of the columns, and ``fine`` - 1 more along each side between them."""

    def __init__(self, model: BlockModel, is_still: bool = False) -> None:
        self.model, self.grid = model, model.grid
        across = _ACROSS_STILL if is_still else _ACROSS
        self.fine = int(np.clip(round(across / np.sqrt(model.ground.size)), 1, _FINEST))

    @cached_property
    def corner_ground(self) -> FloatArray:
        """The height of the smoothed ground at the corners of the columns, in cells."""
        if (topography := self.model.topography) is None:
            return smooth_ground(self.model.ground)
        return at_corners(topography.by_column().clip(0))

    @cached_property
    def ground(self) -> FloatArray:
        return self.refined(self.corner_ground)

    def bowl(self, floor: IntArray) -> Bowl:
        """Return a surface through the middle of a pit's steps.

        Each step of the work keeps the order of two pits, so nested pits give nested surfaces.
        """
        corners, is_dug = self.corner_ground, floor < self.model.ground
        ground = (corners[1:, 1:] + corners[1:, :-1] + corners[:-1, 1:] + corners[:-1, :-1]) / 4
        dx, dy, dz = self.grid.block_size
        step = (dx + dy) / 2 / dz  # the cells that a wall at 45° rises in one column
        away = np.full(floor.shape, float(_REACH))
        if is_dug.any():
            away = np.minimum(scipy.ndimage.distance_transform_edt(~is_dug), _REACH)
        heights = np.where(is_dug, np.minimum(floor, ground - 0.3), ground + step * (away - 0.9))
        heights = heights[self._nearest_rock].clip(0)
        leeway = _LEEWAY * max(step, 1)
        blurred = scipy.ndimage.gaussian_filter(heights, _BLUR, mode="nearest")
        walls = self.spread(np.clip(blurred, heights - leeway, heights + leeway))
        # Beside a cliff the blur can sink the walls into ground that is far from any digging.
        least = np.minimum((self.spread(away) - (_REACH - 1)) * self.grid.shape[2], _CLEAR)
        walls = np.maximum(walls, self.ground + least)
        return Bowl(walls, self.ground - walls)

    def spread(self, by_column: FloatArray) -> FloatArray:
        """Interpolate smoothly between values at the middles of the columns."""
        north, east = self._splines
        return np.asarray((east @ (north @ by_column).T).T, order="C")

    def refined(self, by_corner: FloatArray) -> FloatArray:
        """Interpolate linearly between values at the corners. Any third axis is kept."""
        for axis in (0, 1) if self.fine > 1 else ():
            last = by_corner.shape[axis] - 1
            before, part = np.divmod(np.arange(last * self.fine + 1), self.fine)
            share = (part / self.fine).reshape(-1, *(1,) * (by_corner.ndim - 1 - axis))
            ends = by_corner.take(before, axis), by_corner.take(np.minimum(before + 1, last), axis)
            by_corner = ends[0] * (1 - share) + ends[1] * share
        return by_corner

    def at_corners(self, on_lattice: FloatArray) -> FloatArray:
        return on_lattice[:: self.fine, :: self.fine]

    def squares(self, columns: BoolArray) -> BoolArray:
        """Return the lattice's squares that lie in these columns."""
        return columns.repeat(self.fine, 0).repeat(self.fine, 1)

    def edges(self, columns: BoolArray) -> Edges:
        inside = np.pad(self.squares(columns), 1).astype(np.int8)
        parts = []
        for north, east in ((1, 0), (0, 1)):
            drop = -np.diff(inside, axis=east)[east : -east or None, north : -north or None]
            y, x = np.divmod(np.flatnonzero(drop), drop.shape[1])
            ends = y[:, None] + (0, east), x[:, None] + (0, north)
            parts.append((*ends, drop[y, x, None] * np.array([east, north], dtype=np.float64)))
        return Edges(*(np.concatenate(field) for field in zip(*parts, strict=True)))

    @cached_property
    def _nearest_rock(self) -> tuple[IntArray, ...]:
        """The index of each column, or of its nearest neighbour if it has no rock."""
        is_empty = self.model.ground == 0
        if is_empty.all():
            return tuple(np.indices(is_empty.shape))
        return tuple(scipy.ndimage.distance_transform_edt(is_empty, return_indices=True)[1])

    @cached_property
    def _splines(self) -> list["scipy.sparse.csr_array"]:
        """The weights of a cubic B-spline along each axis. None is negative."""
        made = []
        for count in self.model.ground.shape:
            places = np.arange(count * self.fine + 1) / self.fine - 0.5
            columns = np.floor(places).astype(np.intp)[:, None] + np.arange(-1, 3)
            apart = abs(columns - places[:, None])
            weights = ((2 - apart) ** 3 - 4 * np.maximum(1 - apart, 0) ** 3) / 6
            rows = np.arange(len(places)).repeat(4)
            entries = weights.ravel(), (rows, columns.clip(0, count - 1).ravel())
            made.append(scipy.sparse.csr_array(entries, shape=(len(places), count)))
        return made
