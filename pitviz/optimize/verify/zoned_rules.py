"""The rule of the slope zones as the certificate sees it, sharing no code with the solvers.

It takes only the rule's tables, and walks each line itself. So a pit is checked against every arc
that the rule names, and not just those that a solver listed.
"""

from concurrent.futures import ThreadPoolExecutor
from os import cpu_count
from typing import Any, NamedTuple

import numpy as np

from pitviz.support.arrays import BoolArray, FloatArray, IntArray, batches
from pitviz.support.jit import kernel
from pitviz.support.progress import Progress

_TASK = "Checking the proof"
_SLICE = 1_000_000  # pairs of columns between two reports


class Tables(NamedTuple):
    """The columns that a cell may need, as in ``Columns``."""

    east: IntArray
    north: IntArray
    tried_by: BoolArray  # [zone, column]
    shares: FloatArray  # [column, level of the arc, zone]
    lowest: IntArray
    sure: IntArray


class _Rule(NamedTuple):
    """The tables on a grid with a margin, whose arrays are indexed by [column, level]."""

    tables: Tables
    zones: IntArray
    across: IntArray  # by column of the tables: the step to it
    trail_at: IntArray  # [column of the tables, level of the arc]: where its trail starts
    trails: IntArray  # the steps to the columns that a line passes through, level by level


class ZonedRules:
    def __init__(
        self,
        tables: Tables,
        numbers: IntArray,
        outside: IntArray,
        within: IntArray,
        forbidden: IntArray,
    ) -> None:
        """Rock is barred under the heights ``within``, and beyond the sides under ``outside``.

        ``numbers`` has each cell's zone. The cells under the heights ``forbidden`` are said to need
        barred rock. That is checked, and is disregarded unless it is true of them all.
        """
        self._shape = nz, _, nx = numbers.shape
        self._margin = margin = int(np.abs([*tables.east, *tables.north, 1]).max())
        self._row = row = nx + 2 * margin
        self._rule = _Rule(
            Tables._make(map(np.ascontiguousarray, tables)),
            self._by_column(numbers).reshape(-1, nz),
            tables.north * row + tables.east,
            *_trails(tables, row),
        )
        # This has the side of each (east, north) as an index into the tables; -1 for none.
        self._ways = np.full((2 * margin + 1,) * 2, -1)
        self._ways[tables.north + margin, tables.east + margin] = np.arange(len(tables.east))
        self._inside = np.s_[margin:-margin, margin:-margin]
        self._barred = np.pad(outside, margin, mode="edge").astype(np.int64)
        self._columns = np.arange(self._barred.size).reshape(-1, row)[self._inside].ravel()
        self._barred[self._inside] = np.maximum(within, forbidden)
        if not _need_barred(
            self._rule, self._columns[(forbidden > within).ravel()], self._barred.ravel()
        ):
            self._barred[self._inside] = within

    def allow(self, pits: IntArray, progress: Progress) -> bool:
        held, most = pits.reshape(self._shape), int(pits.max())
        if (held[:-1] > held[1:]).any():
            return False
        nz = len(held)
        floors = nz - np.count_nonzero(held, axis=0).ravel()
        if (floors < self._barred[self._inside].ravel()).any():
            return False
        # Beyond the sides, air is in every pit and barred rock is in none.
        by_column = (np.arange(nz) >= self._barred[..., None]) * np.uint16(most)
        by_column[self._inside] = held.transpose(1, 2, 0)
        by_column = by_column.reshape(-1, nz)
        cores = self._barred.copy()
        cores[self._inside] = np.count_nonzero(held < most, axis=0)
        columns, floors = self._columns[floors < nz], floors[floors < nz]

        def is_closed(part: slice) -> bool:
            progress(_TASK, None)
            return _is_closed(self._rule, by_column, cores.ravel(), columns[part], floors[part])

        size = _SLICE // (len(self._rule.across) + 1) // min(most + 1, 16) + 1
        with ThreadPoolExecutor(cpu_count(), "pitviz-proof") as threads:
            return all(threads.map(is_closed, batches(len(columns), size)))

    def have_arcs(self, tails: IntArray, heads: IntArray) -> bool:
        return _have_arcs(self._rule, self._ways, self._shape[1], self._shape[2], tails, heads)

    def forbidden(self, cells: IntArray) -> BoolArray:
        level, column = np.divmod(cells, len(self._columns))
        return np.asarray(level < self._barred.ravel()[self._columns[column]])

    def _by_column(self, by_cell: IntArray) -> IntArray:
        around = (self._margin,) * 2
        return np.ascontiguousarray(
            np.pad(by_cell.transpose(1, 2, 0), (around, around, (0, 0)), "edge")
        )


def _trails(tables: Tables, row: int) -> tuple[IntArray, IntArray]:
    """Return where each line's trail starts, and the trails. A sure line needs none."""
    levels = np.arange(tables.shares.shape[1])
    way, top = np.nonzero((tables.lowest[:, None] <= levels) & (levels < tables.sure[:, None]))
    starts = np.zeros(tables.shares.shape[:2], dtype=np.int64)
    starts[way, top] = np.arange(len(way)) * len(levels)
    north, east = (
        np.rint(to[way, None] * levels / top[:, None]) for to in (tables.north, tables.east)
    )
    return starts, (north * row + east).astype(np.int32).ravel()


@kernel
def _needs(rule: _Rule, column: int, z: int, way: int, up: int) -> bool:
    """Return whether the cell at level z needs the cell this far up in the column this way."""
    tables, zones = rule.tables, rule.zones
    own = zones[np.uint32(column), np.uint32(z)]
    if (
        not tables.tried_by[own, np.uint32(way)]
        or not tables.lowest[way] <= up < tables.shares.shape[1]
    ):
        return False
    if up >= tables.sure[way]:
        return True
    shares, trail = tables.shares[way, up], rule.trails[rule.trail_at[way, up] :]
    total = (shares[own] + shares[zones[column + rule.across[way], z + up]]) / 2
    for level in range(1, up):
        total += shares[zones[np.uint32(column + trail[np.uint32(level)]), np.uint32(z + level)]]
    return bool(total >= 1)


@kernel
def _is_closed(
    rule: _Rule, held: IntArray, cores: IntArray, columns: IntArray, floors: IntArray
) -> bool:
    """Return whether no cell of these columns needs one that fewer pits hold.

    Every pit holds the cells of a column from its height in ``cores`` upward.
    """
    tables = rule.tables
    for index, column in enumerate(columns):
        for way in range(len(rule.across)):
            other, lowest = np.uint32(column + rule.across[way]), tables.lowest[way]
            for z in range(floors[index], cores[other] - lowest):
                if not tables.tried_by[rule.zones[np.uint32(column), np.uint32(z)], way]:
                    continue
                own = held[np.uint32(column), np.uint32(z)]
                for up in range(lowest, min(cores[other] - z, tables.shares.shape[1])):
                    if held[other, np.uint32(z + up)] >= own:
                        break
                    if _needs(rule, column, z, way, up):
                        return False
    return True


@kernel
def _need_barred(rule: _Rule, columns: IntArray, heights: IntArray) -> bool:
    """Return whether the top cell under the height of each column needs one under another's."""
    for column in columns:
        z, is_found = heights[column] - 1, False
        for way in range(len(rule.across)):
            most = min(heights[column + rule.across[way]] - z, rule.tables.shares.shape[1])
            for up in range(rule.tables.lowest[way], most):
                is_found = is_found or _needs(rule, column, z, way, up)
        if not is_found:
            return False
    return True


@kernel
def _position(cell: np.uint32, plane: np.uint32, row: np.uint32) -> tuple[Any, Any, Any]:
    return np.int64(cell // plane), np.int64(cell % plane // row), np.int64(cell % row)


@kernel
def _have_arcs(
    rule: _Rule, ways: IntArray, ny: int, nx: int, tails: IntArray, heads: IntArray
) -> bool:
    margin, plane, row = len(ways) // 2, np.uint32(ny * nx), np.uint32(nx)
    for index in range(len(tails)):
        tail, head = np.uint32(tails[index]), np.uint32(heads[index])
        z, y, x = _position(tail, plane, row)
        up, north, east = _position(head, plane, row)
        up, north, east = up - z, north - y, east - x
        if up == 1 and north == 0 and east == 0:
            continue
        if max(abs(north), abs(east)) > margin or ways[north + margin, east + margin] < 0:
            return False
        column = (y + margin) * (nx + 2 * margin) + x + margin
        if not _needs(rule, column, z, ways[north + margin, east + margin], up):
            return False
    return True
