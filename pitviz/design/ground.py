"""The ground of a model and the floor of a shell, as smooth heights in the local frame."""

import math
from functools import cached_property
from typing import Any

import contourpy
import numpy as np
import shapely
from scipy.ndimage import binary_dilation, distance_transform_edt, gaussian_filter, label

from pitviz.design.offsets import joined
from pitviz.model.areas import Area
from pitviz.model.block_model import BlockModel
from pitviz.support.arrays import BoolArray, FloatArray, IntArray

STEEPEST_GROUND = 30.0  # degrees. A ramp cannot come out on steeper ground.

_BLUR = 0.9  # columns
_FAR = 1e5  # The heights at the model's sides go on for this many columns.


class Heights:
    """A height over the middle of each column, which is linear between them."""

    def __init__(self, by_column: FloatArray, spacing: tuple[float, float]) -> None:
        self.by_column, self.spacing = by_column, spacing
        self._padded = np.pad(by_column, ((0, 1), (0, 1)), mode="edge")

    def at(self, places: FloatArray) -> FloatArray:
        ny, nx = self.by_column.shape
        cells = (places[:, :2] / self.spacing - 0.5).clip(0, (nx - 1, ny - 1))
        whole = cells.astype(np.intp)
        (x, y), (east, north), known = whole.T, (cells - whole).T, self._padded
        near = known[y, x] + east * (known[y, x + 1] - known[y, x])
        far = known[y + 1, x] + east * (known[y + 1, x + 1] - known[y + 1, x])
        return np.asarray(near + north * (far - near))

    def least_in(self, bounds: tuple[float, float, float, float]) -> float:
        """Return a height that is no greater than any in a box of west, south, east and north."""
        cells = np.reshape(bounds, (2, 2)) / self.spacing + [[-1], [2]]
        (west, south), (east, north) = cells.clip(0).astype(np.intp)
        return float(self.by_column[south:north, west:east].min(initial=np.inf))

    def between(self, low: float, high: float) -> Area:
        """Return the area in which the heights are above ``low``, and no higher than ``high``."""
        filled: Any = self._contours.filled(low, high)
        rings = (np.split(points, starts[1:-1]) for points, starts in zip(*filled, strict=True))
        areas = [shapely.Polygon(first, others) for first, *others in rings]
        return joined(area if area.is_valid else area.buffer(0) for area in areas)

    @cached_property
    def _contours(self) -> contourpy.ContourGenerator:
        y, x = (
            np.concatenate([[-_FAR], np.arange(count) + 0.5, [count + _FAR]]) * size
            for count, size in zip(self.by_column.shape, self.spacing[::-1], strict=True)
        )
        heights = np.pad(self.by_column, 1, mode="edge")
        return contourpy.contour_generator(x, y, heights, fill_type="OuterOffset")


def ground_of(model: BlockModel) -> Heights:
    """Return the ground. Over columns that have no rock, it is that of the nearest which has."""
    cells = model.ground.astype(np.float64)
    if model.topography is not None:
        cells = np.clip(model.topography.by_column(), 0, cells)
    elif (room := model.filled if model.room is None else model.room) is not None:
        # The highest block of a column may be partly air, as it is after reblocking.
        level, column = np.divmod(model.cells, cells.size)
        is_top = level == model.ground.ravel()[column] - 1
        cells.ravel()[column[is_top]] -= 1 - room[is_top]
    if (is_empty := model.ground == 0).any():
        cells = cells[tuple(distance_transform_edt(is_empty, return_indices=True)[1])]
    dx, dy, dz = model.grid.block_size
    return Heights(cells * dz, (dx, dy))


def drivable(model: BlockModel, ground: Heights) -> BoolArray:
    """Return the columns that a truck could leave from, over ground that is not too steep.

    The walls and the floor of an old pit are not among them.
    """
    dx, dy, dz = model.grid.block_size
    # Without a topography the ground steps by whole blocks, which is not its real slope.
    blur = 0.5 if model.topography is not None else max(1, 1.3 * dz / min(dx, dy))
    north, east = np.gradient(gaussian_filter(ground.by_column, blur, mode="nearest"), dy, dx)
    is_steep = binary_dilation(np.hypot(east, north) > math.tan(math.radians(STEEPEST_GROUND)))
    patches, _ = label(~is_steep)
    sizes = np.bincount(patches.ravel(), ~is_steep.ravel())
    at_sides = [*patches[[0, -1]].ravel(), *patches[:, [0, -1]].ravel(), sizes.argmax()]
    return np.asarray(np.isin(patches, at_sides) & ~is_steep)


def shell_of(model: BlockModel, floor: IntArray, ground: Heights, rise: float) -> Heights:
    """Return a surface through the middle of a shell's steps.

    Past the crest it goes on up into the air, by ``rise`` in each unit of length.
    """
    dx, dy, dz = model.grid.block_size
    is_undug = floor >= model.ground
    away, nearest = distance_transform_edt(is_undug, (dy, dx), return_indices=True)
    beyond = np.maximum(floor[tuple(nearest)] * dz, ground.by_column - dz) + rise * away
    heights = np.where(is_undug, np.maximum(beyond, ground.by_column), floor * dz)
    # Blurring would raise a narrow floor, so a column rises by no more than half a step.
    leeway = max(dz, rise * max(dx, dy)) / 2
    blurred = gaussian_filter(heights, _BLUR, mode="nearest")
    return Heights(np.minimum(blurred, heights + leeway), (dx, dy))
