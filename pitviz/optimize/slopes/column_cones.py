"""Cones worked out on one depth for each column, which is far less work than on every cell."""

import numpy as np

from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.jit import kernel
from pitviz.support.progress import Progress

_SLICE = 50_000_000  # arcs between two reports


def depths_of(cells: BoolArray) -> IntArray:
    """Return each column's depth from the top of the grid to the lowest of these cells."""
    down = np.arange(len(cells), 0, -1, dtype=np.min_scalar_type(len(cells)))
    return np.asarray((cells * down[:, None, None]).max(axis=0), dtype=np.int64)


def close_depths(
    depths: IntArray,
    offsets: IntArray,
    task: str,
    progress: Progress,
    known: IntArray | None = None,
) -> IntArray:
    """Return the smallest pit that holds these depths (cells from the top) and obeys the pattern.

    If a closed pit within them is ``known``, the rows that stay as they are cost no work.
    """
    closed = np.array(depths, dtype=np.int32, order="C")
    offsets = np.ascontiguousarray(offsets, np.int64)
    # The offsets take turns. A row that changes must be swept by each of them once more, so ``due``
    # holds the turn until which each row is swept.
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
    """Return the heights of the cells that are under these heights, or need a cell that is."""
    return close_depths(heights, offsets * np.array([1, -1, -1]), task, progress)


@kernel
def _widen(
    depths: IntArray, offsets: IntArray, due: IntArray, latest: int, start: int, stop: int
) -> bool:
    """Take the turns from ``start`` up to ``stop``, and return whether the depths are closed.

    Each turn deepens the columns that one offset leads to. A row is swept only before its turn in
    ``due``, and ``latest`` is the greatest of those.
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
    """Return whether any column of ``above`` is over ``level`` cells shallower than ``below``."""
    most = np.int32(0)
    for x in range(len(below)):
        most = max(most, np.int32(below[x] - above[x]))
    return bool(most > level)


@kernel
def _deepen(below: IntArray, above: IntArray, level: np.int32, is_westward: bool) -> None:
    """Deepen each column of ``above`` to within ``level`` cells of its column in ``below``.

    The two may be parts of one row, so the loop runs the way that the offset points.
    """
    if is_westward:
        for x in range(len(below) - 1, -1, -1):
            above[x] = max(above[x], np.int32(below[x] - level))
    else:
        for x in range(len(below)):
            above[x] = max(above[x], np.int32(below[x] - level))
