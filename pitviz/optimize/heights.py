"""Cones over a height for each column, which is far less work than cones over cells."""

import numpy as np

from pitviz.model.arrays import BoolArray, IntArray
from pitviz.model.progress import Progress
from pitviz.optimize.kernel import kernel

_SLICE = 20_000_000  # arcs between two reports


def depths_of(cells: BoolArray) -> IntArray:
    """From the top of the grid down to the lowest of these cells in each column."""
    return np.where(cells.any(axis=0), len(cells) - cells.argmax(axis=0), 0)


def close_depths(
    depths: IntArray,
    offsets: IntArray,
    stage: str,
    progress: Progress,
    known: IntArray | None = None,
) -> IntArray:
    """The smallest pit that holds these depths (cells from the top) and obeys the pattern.

    A ``known`` pit within them spares the work on the columns that stay as they are.
    """
    closed = np.array(depths, dtype=np.int32, order="C")
    known = np.zeros_like(closed) if known is None else np.ascontiguousarray(known, np.int32)
    waiting = (closed * (closed > known)).max(axis=1)
    offsets = np.ascontiguousarray(offsets, np.int64)
    progress(stage, None)
    while not _widen(closed, known, waiting, int(waiting.max()), offsets, _SLICE):
        progress(stage, None)
    return closed


def heights_needing(
    heights: IntArray, offsets: IntArray, stage: str, progress: Progress
) -> IntArray:
    """Cells of each column, from the bottom, that are under these heights or need one that is."""
    return close_depths(heights, offsets * np.array([1, -1, -1]), stage, progress)


@kernel
def _widen(
    depths: IntArray,
    known: IntArray,
    waiting: IntArray,
    deepest: int,
    offsets: IntArray,
    budget: int,
) -> bool:
    """Deepest columns first. ``waiting`` is each row's next depth to see to. True when done."""
    ny, nx = depths.shape
    for depth in range(deepest, 1, -1):
        for y in range(ny):
            if waiting[y] != depth:
                continue
            if budget < 0:
                return False
            waiting[y] = 0
            for x in range(nx):
                if depths[y, x] <= known[y, x] or depths[y, x] > depth:
                    continue
                if depths[y, x] < depth:
                    waiting[y] = max(waiting[y], depths[y, x])
                    continue
                budget -= len(offsets)
                for arc in range(len(offsets)):
                    needed = depth - offsets[arc, 0]
                    if needed <= 0:
                        break
                    east, north = x + offsets[arc, 1], y + offsets[arc, 2]
                    if 0 <= east < nx and 0 <= north < ny and depths[north, east] < needed:
                        depths[north, east] = needed
                        waiting[north] = max(waiting[north], needed)
    return True
