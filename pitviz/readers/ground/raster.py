"""Elevations on a regular grid, as a DEM holds them."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.size_limits import require_memory

MAX_RASTER_CELLS = 250_000_000
_MAX_DOUBLE_CELLS = 4_000_000  # A larger raster is held in float32, which is good to 1 mm at 8 km.
_BYTES_PER_CELL = 16  # for the decoded cells, their copy as floats, and masks

Heights: TypeAlias = NDArray[np.floating[Any]]


class Raster(NamedTuple):
    heights: Heights  # (rows, columns)
    first: FloatArray  # east and north of the centre of the first cell
    steps: FloatArray  # (2, 2): east and north to the next column, and to the next row
    no_data: float | None = None  # the height that the file declares to mean none

    def corners(self) -> FloatArray:
        rows, columns = self.heights.shape
        cells = np.array([(0, 0), (columns, 0), (columns, rows), (0, rows)]) - 0.5
        return np.asarray(self.first + cells @ self.steps)


def require_raster(name: str, rows: int, columns: int) -> type[np.floating[Any]]:
    """Refuse a raster that is too large, or else return the type to hold its heights in."""
    if rows * columns > MAX_RASTER_CELLS:
        raise InputError(
            f"{name} has {columns:,} × {rows:,} cells, and the limit is {MAX_RASTER_CELLS:,}. "
            "Clip it to the mine, or resample it to larger cells."
        )
    require_memory(rows * columns * _BYTES_PER_CELL, name)
    return np.float64 if rows * columns <= _MAX_DOUBLE_CELLS else np.float32


def as_raster(points: FloatArray) -> Raster | None:
    """Return the points as a raster if there is one at each node of an even, unturned grid."""
    (east, column), (north, row) = (np.unique(axis, return_inverse=True) for axis in points.T[:2])
    if len(east) * len(north) != len(points) or min(len(east), len(north)) < 2:
        return None
    steps = [np.diff(axis) for axis in (east, north)]
    if any(np.ptp(step) > 0.01 * step.min() for step in steps):
        return None
    heights = np.full((len(north), len(east)), np.inf)
    heights[row, column] = points[:, 2]
    if np.isinf(heights).any():
        return None
    return Raster(heights, np.array([east[0], north[0]]), np.diag([s.mean() for s in steps]))


class Sampler:
    """Interpolates a raster whose empty cells are NaN, and bridges the holes that they make."""

    def __init__(self, raster: Raster) -> None:
        self._raster, self._to_cells = raster, np.linalg.inv(raster.steps)
        is_empty = np.isnan(raster.heights)
        self._rims = (_rims(is_empty), _rims(is_empty.T)) if is_empty.any() else None

    def at(self, places: FloatArray) -> FloatArray:
        """Return the height at each east and north, or NaN where the raster does not reach."""
        cells = (places - self._raster.first) @ self._to_cells
        last = np.array(self._raster.heights.shape[::-1]) - 1
        is_inside = ((cells >= -0.5) & (cells <= last + 0.5)).all(axis=1)
        cells = cells[is_inside].clip(0, last)
        low = cells.astype(np.int64)
        total, weights = np.zeros(len(cells)), np.zeros(len(cells))
        for step in ((0, 0), (0, 1), (1, 0), (1, 1)):
            column, row = np.minimum(low + step, last).T
            height = self._cell_heights(row, column)
            weight = np.where(step, cells - low, 1 - (cells - low)).prod(axis=1)
            total += weight * np.nan_to_num(height)
            weights += weight * np.isfinite(height)
        is_covered = np.isfinite(self._cell_heights(*np.rint(cells).astype(np.int64).T[::-1]))
        found = np.full(len(places), np.nan)
        found[is_inside] = total / np.where(is_covered, weights, np.nan)
        return found

    def _cell_heights(self, row: IntArray, column: IntArray) -> FloatArray:
        heights = self._raster.heights
        found = heights[row, column].astype(np.float64)
        if self._rims is not None:
            empty = np.flatnonzero(np.isnan(found))
            across, a = _bridge(heights, self._rims[0], row[empty], column[empty])
            down, b = _bridge(heights.T, self._rims[1], column[empty], row[empty])
            found[empty] = (a * across + b * down) / np.where(a + b > 0, a + b, np.nan)
        return found


def _rims(is_empty: BoolArray) -> IntArray:
    """Return in order the cells that are filled but have an empty one next to them in their row."""
    is_rim = np.zeros(is_empty.shape, bool)
    is_rim[:, 1:] = is_empty[:, :-1]
    is_rim[:, :-1] |= is_empty[:, 1:]
    is_rim[is_empty] = False
    # The two extra cells lie in no row, and give every search an answer.
    return np.concatenate([[-1], np.flatnonzero(is_rim), [is_rim.size]])


def _bridge(
    heights: Heights, rims: IntArray, row: IntArray, column: IntArray
) -> tuple[FloatArray, FloatArray]:
    """Return the height on a straight line across each empty cell's gap in its row, and a weight.

    A short gap weighs more, and one that is open at an end weighs nothing.
    """
    width = heights.shape[1]
    after = np.searchsorted(rims, row * width + column)
    left, right = rims[after - 1] - row * width, rims[after] - row * width
    is_closed = (left >= 0) & (right < width)
    low, high = (heights[row, end.clip(0, width - 1)].astype(np.float64) for end in (left, right))
    line = low + (high - low) * (column - left) / (right - left)
    return np.where(is_closed, line, 0), is_closed / (right - left) ** 2
