"""Cones over a height for each column, which is far less work than cones over cells."""

import numpy as np

from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.jit import kernel
from pitviz.support.progress import Progress

_SLICE = 50_000_000  # arcs between two reports


def depths_of(cells: BoolArray) -> IntArray:
    """From the top of the grid down to the lowest of these cells in each column."""
    down = np.arange(len(cells), 0, -1, dtype=np.min_scalar_type(len(cells)))
    return np.asarray((cells * down[:, None, None]).max(axis=0), dtype=np.int64)


def close_depths(
    depths: IntArray,
    offsets: IntArray,
    task: str,
    progress: Progress,
    known: IntArray | None = None,
) -> IntArray:
    """The smallest pit that holds these depths (cells from the top) and obeys the pattern.

    A ``known`` pit within them spares the work on the rows that stay as they are.
    """
    closed = np.array(depths, dtype=np.int32, order="C")
    offsets = np.ascontiguousarray(offsets, np.int64)
    # The offsets take turns. A row that changes must meet each of them once more.
    due = np.where((closed > (0 if known is None else known)).any(axis=1), len(offsets), 0)
    turn, turns = 0, max(1, _SLICE // closed.size)
    progress(task, None)
    while not _widen(closed, offsets, due, int(due.max()), turn, turn + turns):
        turn += turns
        progress(task, None)
    return closed


def heights_needing(
    heights: IntArray, offsets: IntArray, task: str, progress: Progress
) -> IntArray:
    """Cells of each column, from the bottom, that are under these heights or need one that is."""
    return close_depths(heights, offsets * np.array([1, -1, -1]), task, progress)


@kernel
def _widen(
    depths: IntArray, offsets: IntArray, due: IntArray, latest: int, start: int, stop: int
) -> bool:
    """Sweep along each offset in turn. Each row is ``due`` until a turn, at most ``latest``.

    True when done.
    """
    ny, nx = depths.shape
    for turn in range(start, stop):
        if turn >= latest:
            return True
        arc = turn % len(offsets)
        level, east, north = np.int32(offsets[arc, 0]), offsets[arc, 1], offsets[arc, 2]
        left, right = max(0, -east), min(nx, nx - east)
        for row in range(ny - abs(north) if left < right else 0):
            y = row if north >= 0 else ny - 1 - row
            if turn < due[y]:
                below, above = depths[y, left:right], depths[y + north, left + east : right + east]
                if _is_short(below, above, level):
                    _deepen(below, above, level, north == 0 and east < 0)
                    due[y + north] = latest = turn + len(offsets)
    return False


@kernel
def _is_short(below: IntArray, above: IntArray, level: np.int32) -> bool:
    most = np.int32(0)
    for x in range(len(below)):
        most = max(most, np.int32(below[x] - above[x]))
    return bool(most > level)


@kernel
def _deepen(below: IntArray, above: IntArray, level: np.int32, is_westward: bool) -> None:
    """The two may be parts of one row, so it runs the way that the offset points."""
    if is_westward:
        for x in range(len(below) - 1, -1, -1):
            above[x] = max(above[x], np.int32(below[x] - level))
    else:
        for x in range(len(below)):
            above[x] = max(above[x], np.int32(below[x] - level))
