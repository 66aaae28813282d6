"""Every arc of each cell under slope zones, for the methods that need them all at once.

Cells with the same zones above them share a group of arcs. Group z + 1 is the plain pattern of zone
z. The later groups are for cells where zones meet, and for those near a side of the grid, where the
pattern's chains may break. A cell's group is worked out when it is first asked for.
"""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from pitviz.model.grid import Triple
from pitviz.optimize.slopes.pattern import SearchPattern
from pitviz.optimize.slopes.precedence import Arcs
from pitviz.optimize.zones.columns import Columns
from pitviz.optimize.zones.lines import Lines, ZonedGrid
from pitviz.optimize.zones.reach import reaches
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.jit import kernel
from pitviz.support.progress import Progress
from pitviz.support.size_limits import require_memory

_TASK = "Joining the slope zones"
_SLICE = 300_000  # columns tried between two reports
_UNKNOWN = 0  # the group of a cell that has not been asked for; it has no arcs
_SPLITS = 6  # how many ways of making an arc from two shorter ones are tried
_NONE = 1 << 14  # the level of an arc that is not there


class WrittenArcs:
    def __init__(self, grid: ZonedGrid, patterns: Sequence[SearchPattern], size: Triple) -> None:
        self._grid, self._splits, self._lock = grid, _splits(grid.columns, size), threading.Lock()
        self._groups = np.zeros(grid.size, dtype=np.uint32)
        own = [grid.steps_of(p.offsets[p.offsets[:, 0] <= grid.columns.levels]) for p in patterns]
        self._first = np.cumsum([0, 0, *map(len, own)]).astype(np.uint32)
        self._steps = np.concatenate(own).astype(np.int32)  # Its end may later be spare room.

    def among(self, places: IntArray, progress: Progress) -> Arcs:
        """Return the arcs of these places, and of all that have been asked for before."""
        with self._lock:
            wanted = np.zeros(self._grid.size, dtype=np.bool_)
            wanted[places[self._groups[places] == _UNKNOWN]] = True
            by_level = wanted.reshape(-1, self._grid.plane)
            counts = by_level.sum(axis=1)
            for level in np.flatnonzero(counts).tolist():
                report = partial(progress, _TASK, float(counts[:level].sum() / counts.sum()))
                self._assign_groups(level, self._grid.inside(by_level[level]), report)
            return Arcs(self._first, self._steps[: self._first[-1]], self._groups, self._grid.size)

    def _assign_groups(self, level: int, wanted: BoolArray, report: Callable[[], object]) -> None:
        """Give these cells of a level their groups. A cancelled call changes none."""
        grid = self._grid
        groups = grid.inside(self._groups[level * grid.plane :][: grid.plane])
        is_mixed, alike = self._surroundings(level)
        mixed = wanted & is_mixed
        distinct, which = np.unique(alike[mixed], return_inverse=True)
        first_new = len(self._first) - 1
        self._add_groups(level, distinct, report)
        groups[mixed] = first_new + which
        groups[wanted & ~mixed] = grid.numbers[level][wanted & ~mixed] + np.uint32(1)

    def _surroundings(self, level: int) -> tuple[BoolArray, IntArray]:
        """Return whether each column's arcs may not be the pattern's, and a column with the same.

        Where the zones nearby do not change eastward or northward, a cell has the arcs of the one
        before it.
        """
        # This is slow to load, and most runs have no zones.
        from scipy.ndimage import maximum_filter

        grid, margin = self._grid, self._grid.margin
        above = grid.numbers[level : level + grid.columns.levels + 1]

        def changes_near(axis: int) -> BoolArray:
            differs = (np.diff(above, axis=axis, prepend=above.take([0], axis)) != 0).any(axis=0)
            return np.asarray(maximum_filter(differs, 2 * margin + 1))

        upward, northward, eastward = map(changes_near, range(3))
        rows, columns = np.indices(upward.shape)
        x = np.maximum.accumulate(columns * eastward, axis=1)
        y = np.maximum.accumulate(rows * northward, axis=0)[rows, x]
        is_near_side = np.ones_like(upward)
        is_near_side[margin:-margin, margin:-margin] = False
        return upward | northward | eastward | is_near_side, (y + margin) * grid.row + x + margin

    def _add_groups(self, level: int, columns: IntArray, report: Callable[[], object]) -> None:
        """Work out the arcs of each of these cells, and add them as a new group."""
        lines, plane = self._grid.upward, self._grid.plane

        def list_arcs(batch: IntArray) -> tuple[IntArray, IntArray]:
            report()
            cells = lines.start + batch.astype(np.int64) * lines.height + level
            counts, needs = np.empty(len(batch), np.int64), np.empty(len(lines.across), np.int64)
            steps = np.empty(len(batch) * (len(needs) + 1), dtype=np.int32)
            _list_arcs(lines, self._splits, plane, cells, needs, counts, steps)
            return counts, steps[: counts.sum()].copy()

        batches = np.array_split(columns, len(columns) * len(lines.across) // _SLICE + 1)
        with ThreadPoolExecutor(os.cpu_count(), "pitviz-zones") as threads:
            counts, steps = map(np.concatenate, zip(*threads.map(list_arcs, batches), strict=True))
        start = int(self._first[-1])
        if (end := start + len(steps)) > len(self._steps):
            if end >= 2**32:
                raise InputError("The slope zones meet in too many places. Use larger blocks.")
            require_memory(8 * end, _TASK)
            self._steps = np.concatenate([self._steps[:start], np.empty(end, dtype=np.int32)])
        self._steps[start:end] = steps
        self._first = np.append(self._first, start + counts.cumsum()).astype(np.uint32)


def _splits(columns: Columns, size: Triple) -> IntArray:
    """Return the straightest ways to reach each column by way of a nearer one.

    The middle column lies between the two ends, so it is inside the grid.
    """
    offsets = np.column_stack([columns.east, columns.north])
    reach = int(np.abs(offsets).max(initial=0))
    number = np.full((2 * reach + 1,) * 2, -1)
    number[tuple((offsets + reach).T)] = np.arange(len(offsets))
    length = np.hypot(*(offsets * size[:2]).T)
    splits = np.full((len(offsets), _SPLITS, 2), -1, dtype=np.int64)
    for at, whole in enumerate(offsets):
        first = np.flatnonzero((offsets[:at] * (whole - offsets[:at]) >= 0).all(axis=1))
        second = number[tuple((whole - offsets[first] + reach).T)]
        first, second = first[second >= 0], second[second >= 0]
        best = np.argsort(length[first] + length[second], kind="stable")[:_SPLITS]
        splits[at, : len(best)] = np.column_stack([first[best], second[best]])
    return splits


@kernel
def _list_arcs(
    lines: Lines,
    splits: IntArray,
    plane: int,
    cells: IntArray,
    needs: IntArray,
    counts: IntArray,
    steps: IntArray,
) -> None:
    """Write each cell's arcs: one straight up, and one to the lowest needed cell of each column.

    An arc that two shorter ones imply is left out. ``needs`` is working space, which holds the
    level at which the current cell needs each column.
    """
    count = 0
    for index, cell in enumerate(cells):
        start, room = count, lines.height - 1 - (cell - lines.start) % lines.height
        steps[count] = plane
        count += 1
        for way in range(len(needs)):
            needs[way] = _NONE
            if not lines.tried_by[way, lines.zones[cell]]:
                continue
            level, highest = lines.lowest[way], min(lines.highest[way], room)
            while level <= highest and not reaches(lines, cell, np.uint32(way), level):
                level += 1
            if level <= highest:
                needs[way] = level
                if not _is_implied(lines, splits, cell, way, needs):
                    steps[count] = level * plane + lines.across[way]
                    count += 1
        counts[index] = count - start


@kernel
def _is_implied(lines: Lines, splits: IntArray, cell: int, way: int, needs: IntArray) -> bool:
    """Return whether a cell that this one needs is sure to need the head of its arc this way."""
    for split in range(splits.shape[1]):
        first, second = splits[way, split, 0], splits[way, split, 1]
        if first < 0:
            break
        rest = needs[way] - needs[first]
        if rest >= lines.lowest[second]:
            middle = cell + needs[first] + lines.across[first] * lines.height
            if reaches(lines, middle, np.uint32(second), min(rest, lines.highest[second])):
                return True
    return False
