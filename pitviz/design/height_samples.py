"""The heights of a design and of the ground, at evenly spaced points in each column."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pitviz.design.geometry import Geometry
from pitviz.model.block_model import BlockModel
from pitviz.support.arrays import BoolArray, FloatArray, IntArray

_POINTS = 300_000  # A small pit has more points in a column, up to about this many in all.
_LEAST_ACROSS, _MOST_ACROSS = 4, 32  # points along a side of a column
_SEAM = 1e-7  # A point this near a triangle is in it, so that none falls between two.


@dataclass(frozen=True, eq=False)
class HeightSamples:
    """Heights are in cells, indexed by [sampled column, point's y, point's x]."""

    levels: int  # of the grid
    places: IntArray  # by column of the grid: its place among those that are sampled, or -1
    surface: FloatArray  # infinite where there is no triangle
    ground: FloatArray

    @cached_property
    def lowest(self) -> FloatArray:
        """The lowest point of the surface in each sampled column."""
        return np.asarray(self.surface.min(axis=(1, 2)))

    @cached_property
    def clear(self) -> tuple[FloatArray, FloatArray]:
        """The highest point of the surface in each sampled column, and the lowest of the ground."""
        return self.surface.max(axis=(1, 2)), self.ground.min(axis=(1, 2))

    @property
    def depth(self) -> float:
        """The greatest thickness that is cut."""
        return float((self.ground - self.surface).max(initial=0.0))

    def reaches(self) -> BoolArray:
        """Return whether any part of each cell of the grid is over a triangle."""
        lowest = np.append(self.lowest, np.inf)[self.places]
        return (np.arange(1, self.levels + 1)[:, None] > lowest).ravel()


def sample_heights(model: BlockModel, geometry: Geometry, shell_cells: BoolArray) -> HeightSamples:
    """Sample the rectangle of columns that holds both the design and the shell."""
    (nx, ny, nz), surface = model.grid.shape, geometry.surface
    points = geometry.to_cells(surface.points)
    shell = np.argwhere(shell_cells.reshape(nz, ny, nx).any(axis=0))[:, ::-1] + 0.5
    spread = np.vstack([points[:, :2], shell]).clip(0, (nx - 0.5, ny - 0.5))
    first = spread.min(axis=0, initial=max(nx, ny)).clip(0, (nx - 1, ny - 1)).astype(np.intp)
    last = np.maximum(spread.max(axis=0, initial=0).astype(np.intp), first)
    window = slice(first[1], last[1] + 1), slice(first[0], last[0] + 1)
    if model.topography is None:
        ground = model.ground[window][:, :, None, None].astype(np.float64)
    else:
        ground = model.topography.in_rows(*window)
    rows, columns = ground.shape[:2]
    wanted = min(math.sqrt(_POINTS / (rows * columns)), _MOST_ACROSS)
    for axis in (2, 3):  # Each of the ground's own points stands for a whole number of ours.
        own = ground.shape[axis]
        ground = ground.repeat(max(int(wanted / own), math.ceil(_LEAST_ACROSS / own)), axis)
    down, across = ground.shape[2:]

    points[:, :2] = (points[:, :2] - first) * (across, down) - 0.5
    heights = _scanned(points[surface.triangles], (rows * down, columns * across))
    heights = heights.reshape(rows, down, columns, across).swapaxes(1, 2)
    places = np.full((ny, nx), -1)
    places[window] = np.arange(rows * columns).reshape(rows, columns)
    return HeightSamples(
        nz, places.ravel(), heights.reshape(-1, down, across), ground.reshape(-1, down, across)
    )


def runs(starts: IntArray, counts: IntArray) -> tuple[IntArray, IntArray]:
    """Count on from each start. Return the run that each number is in, and the numbers."""
    owners = np.arange(len(counts)).repeat(counts)
    return owners, np.arange(len(owners)) + (starts - counts.cumsum() + counts)[owners]


def _scanned(corners: FloatArray, shape: tuple[int, int]) -> FloatArray:
    """Return the height of these (n, 3, 3) triangles at each whole x and y, a row at a time."""
    order = corners[:, :, 1].argsort(axis=1)
    low, middle, high = np.take_along_axis(corners, order[:, :, None], axis=1).transpose(1, 2, 0)
    triangles, y = _whole_numbers(low[1], high[1], shape[0])
    low, middle, high = low[:, triangles], middle[:, triangles], high[:, triangles]
    is_lower = (y < middle[1]) | (high[1] - middle[1] < _SEAM)
    long = _crossing(low, high, y)
    short = _crossing(np.where(is_lower, low, high), middle, y)
    left, right = np.where(long[0] < short[0], (long, short), (short, long))
    slopes = (right[1] - left[1]) / np.maximum(right[0] - left[0], _SEAM)
    spans, x = _whole_numbers(left[0], right[0], shape[1])
    along = (x - left[0][spans]).clip(0, (right[0] - left[0])[spans])
    heights = np.full(shape, np.inf)
    heights[y[spans], x] = left[1][spans] + slopes[spans] * along
    return heights


def _whole_numbers(lows: FloatArray, highs: FloatArray, count: int) -> tuple[IntArray, IntArray]:
    """Return as runs the whole numbers in each range that are from 0 and under ``count``."""
    starts = np.ceil(lows - _SEAM).clip(0, count).astype(np.intp)
    ends = np.floor(highs + 1 + _SEAM).clip(0, count).astype(np.intp)
    return runs(starts, ends - starts)


def _crossing(start: FloatArray, end: FloatArray, y: IntArray) -> FloatArray:
    """Return the x and the z at which each edge has this y."""
    rise = end[1] - start[1]
    along = ((y - start[1]) / np.where(rise == 0, 1.0, rise)).clip(0, 1)
    return np.asarray(start[::2] + along * (end[::2] - start[::2]))
