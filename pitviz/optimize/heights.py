"""Cones over a height for each column, which is far less work than cones over cells."""

import numpy as np

from pitviz.model.arrays import BoolArray, IntArray
from pitviz.model.progress import Progress
from pitviz.optimize.kernel import kernel

_SLICE = 20_000_000  # arcs between two reports


def depths_of(cells: BoolArray) -> IntArray:
    """From the top of the grid down to the lowest of these cells in each column."""
    return np.where(cells.any(axis=0), len(cells) - cells.argmax(axis=0), 0)


def close_depths(depths: IntArray, offsets: IntArray, stage: str, progress: Progress) -> IntArray:
    """The smallest pit that holds these depths (cells from the top) and obeys the pattern."""
    closed = np.array(depths, dtype=np.int32, order="C")
    deepest = int(closed.max())
    batch = max(1, _SLICE // max(1, len(offsets)))
    for depth in range(deepest, 1, -1):
        columns = np.flatnonzero(closed == depth)
        for start in range(0, len(columns), batch):
            progress(stage, None)
            _widen(closed, columns[start : start + batch], depth, offsets)
    return closed


def heights_needing(
    heights: IntArray, offsets: IntArray, stage: str, progress: Progress
) -> IntArray:
    """Cells of each column, from the bottom, that are under these heights or need one that is."""
    return close_depths(heights, offsets * np.array([1, -1, -1]), stage, progress)


@kernel
def _widen(depths: IntArray, columns: IntArray, depth: int, offsets: IntArray) -> None:
    ny, nx = depths.shape
    for column in columns:
        y, x = divmod(column, nx)
        for arc in range(len(offsets)):
            needed = depth - offsets[arc, 0]
            if needed <= 0:
                break
            east, north = x + offsets[arc, 1], y + offsets[arc, 2]
            if 0 <= east < nx and 0 <= north < ny and depths[north, east] < needed:
                depths[north, east] = needed
