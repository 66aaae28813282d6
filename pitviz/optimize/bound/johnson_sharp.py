"""The Johnson-Sharp programme (Giannini 1990, §4.1), which builds a pit from vertical sections.

An outline gives a depth to each column of one section, and obeys the slope along that section. Its
floor is the depth of its deepest column. Across the sections, only the floors of neighbours are
held to the slope. The programme has three steps:

1. Find the value of each section's best outline for each floor.
2. Choose the floors that give the greatest total.
3. Trace the chosen outlines, to find the ore in them.

Only the cells below those that are already set aside count towards a value.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pitviz.support.arrays import IntArray
from pitviz.support.jit import kernel

# This is the value of an outline that cannot exist. All the values add up to under 2⁶¹, so adding
# them to it neither overflows nor lifts it above _POSSIBLE.
_IMPOSSIBLE = -3 * 2**61
_POSSIBLE = -(2**62)  # Every outline that can exist is worth more than this.
_SLICE = 50_000_000  # the most entries of a table that are read between two reports


class Steps(NamedTuple):
    """How many levels shallower than a column the next one, and the one before, may be."""

    ahead: int
    behind: int


class _Sections(NamedTuple):
    """The programme's arrays. A position counts the columns along one section.

    ``table`` is working space for one section at a time. It holds the value of the best outline
    from the left end (side 0) or the right end (side 1) up to a position, where it has this depth.
    """

    totals: IntArray  # [column of the grid, depth]: the value of its cells down to that depth
    columns: IntArray  # [section, position]: the column of the grid
    inner: IntArray  # [section, position]: the depth that is already set aside
    outer: IntArray  # [section, position]: the depth that the optimal pit cannot pass
    steps: Steps  # along a section
    best: IntArray  # [section, floor]: the value of the best outline
    loose: IntArray  # by section: the first floor that its outline may meet and then go below
    table: IntArray  # [side, position, depth]


class Programme:
    """The programme for sections along x, or along y if ``turned``.

    Unless it ``is_strict``, it lets some outlines go below their floors. That saves most of the
    sweeps, and a bound can afford the extra shapes.
    """

    def __init__(
        self,
        totals: IntArray,
        outer: IntArray,
        east: Steps,
        north: Steps,
        turned: bool,
        is_strict: bool,
    ) -> None:
        self._turned, self._is_strict = turned, is_strict
        along, self._across = (north, east) if turned else (east, north)
        columns, depths = self._turn(np.arange(outer.size).reshape(outer.shape)), totals.shape[2]
        count, width = columns.shape
        self._sections = _Sections(
            totals.reshape(-1, depths),
            columns,
            np.full(columns.shape, -1, dtype=np.int32),
            self._turn(outer),
            along,
            np.empty((count, depths), dtype=np.int64),
            np.empty(count, dtype=np.int64),
            np.empty((2, width, depths), dtype=np.int64),
        )
        self._batch = max(1, _SLICE // (width * depths**2))

    def deepen(self, inner: IntArray, report: Callable[[], None]) -> IntArray | None:
        """Return these depths, deepened to the ore of the best shape beyond them.

        Return None if no shape pays.
        """
        sections, found = self._sections, self._turn(inner)
        # Only the sections that have changed since the last call are valued again.
        stale = np.flatnonzero((found != sections.inner).any(axis=1))
        sections.inner[:] = found
        for start in range(0, len(stale), self._batch):
            report()
            _value_floors(sections, stale[start : start + self._batch], self._is_strict)
        floors = np.empty(len(found), dtype=np.int64)
        if _choose_floors(sections.best, self._across, np.empty_like(sections.best), floors) <= 0:
            return None
        report()
        _trace_ore(sections, floors, found)
        return self._turn(found)

    def _turn(self, by_column: IntArray) -> IntArray:
        return np.array(by_column.T if self._turned else by_column, dtype=np.int32, order="C")


def column_totals(
    shape: tuple[int, int, int], cells: IntArray, values: IntArray, depths: IntArray
) -> IntArray:
    """Return the value of each column down to each depth, indexed by [y, x, depth].

    A column is summed only as far as its entry in ``depths``. Cells that are not given are worth
    nothing.
    """
    totals = np.zeros((*shape[1:], int(depths.max()) + 1), dtype=np.int64)
    _add_up(
        cells, values, shape[0], depths.ravel().astype(np.int32), totals.reshape(depths.size, -1)
    )
    return totals


@kernel
def _add_up(cells: IntArray, values: IntArray, nz: int, depths: IntArray, totals: IntArray) -> None:
    for at in range(len(cells)):
        level, column = divmod(cells[at], np.uint32(len(totals)))
        totals[column, nz - level] = values[at]
    for column in range(len(totals)):
        for depth in range(depths[column]):
            totals[column, depth + 1] += totals[column, depth]


@kernel
def _deepest(depths: IntArray) -> int:
    deepest = 0
    for position in range(len(depths)):
        deepest = max(deepest, depths[position])
    return deepest


@kernel
def _free_span(sections: _Sections, index: int) -> tuple[int, int]:
    """Return the first and last position that can be deepened, widened by one on each side."""
    inner, outer = sections.inner[index], sections.outer[index]
    first, last = 0, len(inner) - 1
    while first < last and inner[first] == outer[first] and inner[first + 1] == outer[first + 1]:
        first += 1
    while first < last and inner[last] == outer[last] and inner[last - 1] == outer[last - 1]:
        last -= 1
    return first, last


@kernel
def _sweep(sections: _Sections, index: int, side: int, start: int, stop: int, cap: int) -> None:
    """Fill one side's table from the position after ``start`` up to and including ``stop``.

    Each entry is the column's own value to that depth, plus the best entry of the previous column
    that the slope allows. No column goes deeper than ``cap``.
    """
    inner, outer, table = sections.inner[index], sections.outer[index], sections.table[side]
    (ahead, behind), totals, columns = sections.steps, sections.totals, sections.columns[index]
    way, up, down = (-1, ahead, behind) if side else (1, behind, ahead)
    low, high = inner[start], min(outer[start], cap)
    for position in range(start + way, stop + way, way):
        here, before = np.uint32(position), np.uint32(position - way)
        top, bottom, column = inner[here], min(outer[here], cap), np.uint32(columns[here])
        above = totals[column, np.uint32(top)]
        if up == down == 1 and low - 1 <= top and bottom <= high + 1:
            # With the usual steps of one level, a window of three entries slides down the previous
            # column, and needs no loop of its own.
            upper = table[before, np.uint32(min(max(top - 1, low), high))]
            middle = table[before, np.uint32(min(max(top, low), high))]
            for depth in range(top, bottom + 1):
                lower = table[before, np.uint32(min(depth + 1, high))]
                own = totals[column, np.uint32(depth)] - above
                table[here, np.uint32(depth)] = max(upper, middle, lower) + own
                upper, middle = middle, lower
        else:
            for depth in range(top, bottom + 1):
                so_far = _IMPOSSIBLE
                for other in range(max(low, depth - up), min(high, depth + down) + 1):
                    so_far = max(so_far, table[before, np.uint32(other)])
                table[here, np.uint32(depth)] = so_far + totals[column, np.uint32(depth)] - above
        low, high = top, bottom


@kernel
def _sweep_flanks(sections: _Sections, index: int, first: int, last: int) -> tuple[int, int]:
    """Sweep in from both ends, over the columns that are too shallow for any floor to affect.

    Return the first and last position of the span that is left between them.
    """
    inner, outer = sections.inner[index], sections.outer[index]
    left, right, shallowest = first, last, _deepest(inner)
    while left < right and outer[left] <= shallowest:
        left += 1
    while left < right and outer[right] <= shallowest:
        right -= 1
    for side, end, stop in ((0, first, left), (1, last, right)):
        totals = sections.totals[sections.columns[index, end]]
        for depth in range(inner[end], outer[end] + 1):
            sections.table[side, end, depth] = totals[depth] - totals[inner[end]]
        _sweep(sections, index, side, end, stop, len(totals))
    return left, right


@kernel
def _through(sections: _Sections, index: int, position: int, depth: int) -> int:
    """Return the value of the best outline that has this depth here, by joining both tables."""
    left, right = sections.table[0, position, depth], sections.table[1, position, depth]
    if min(left, right) <= _POSSIBLE:
        return _IMPOSSIBLE
    column, top = sections.columns[index, position], sections.inner[index, position]
    return int(left + right - sections.totals[column, depth] + sections.totals[column, top])


@kernel
def _best_outline(
    sections: _Sections, index: int, left: int, right: int, cap: int
) -> tuple[int, int]:
    """Return the value of the best outline no deeper than the cap, and its depth at ``right``."""
    _sweep(sections, index, 0, left, right, cap)
    best, where = _IMPOSSIBLE, 0
    for depth in range(sections.inner[index, right], min(sections.outer[index, right], cap) + 1):
        value = _through(sections, index, right, depth)
        if value > best:
            best, where = value, depth
    return best, where


@kernel
def _meeting(sections: _Sections, index: int, left: int, right: int, floor: int) -> tuple[int, int]:
    """Return the value of the best outline that meets the floor, and a position where it does."""
    best, where = _IMPOSSIBLE, -1
    for position in range(left, right + 1):
        if sections.inner[index, position] <= floor <= sections.outer[index, position]:
            value = _through(sections, index, position, floor)
            if value > best:
                best, where = value, position
    return best, where


@kernel
def _value_floors(sections: _Sections, stale: IntArray, is_strict: bool) -> None:
    """Fill in ``best`` and ``loose`` for each of the stale sections."""
    for index in stale:
        best, (first, last) = sections.best[index], _free_span(sections, index)
        shallowest, deepest = _deepest(sections.inner[index]), _deepest(sections.outer[index])
        left, right = _sweep_flanks(sections, index, first, last)
        best[:] = _IMPOSSIBLE
        # First value each floor by the best outline that meets it, even if that goes deeper.
        most = _best_outline(sections, index, left, right, deepest)[0]
        _sweep(sections, index, 1, right, left, deepest)
        best[shallowest], loose = most, shallowest
        for floor in range(shallowest + 1, deepest + 1):
            best[floor] = _meeting(sections, index, left, right, floor)[0]
            if best[floor] == most and most > 0:
                loose = floor
        # For the floors above that of the section's best outline, deeper columns must be ruled out.
        sections.loose[index], higher = deepest + 1 if is_strict else loose, _IMPOSSIBLE
        for floor in range(shallowest, sections.loose[index]):
            best[floor] = capped = _best_outline(sections, index, left, right, floor)[0]
            # If this floor gained over the one above, the outline already meets it.
            if capped == higher:
                _sweep(sections, index, 1, right, left, floor)
                best[floor] = _meeting(sections, index, left, right, floor)[0]
            higher = capped


@kernel
def _choose_floors(best: IntArray, steps: Steps, table: IntArray, floors: IntArray) -> int:
    """Write the best floor of each section to ``floors``, and return the total value.

    ``table[section, floor]`` is the best total of the sections so far, if this one has that floor.
    """
    sections, depths = best.shape
    for index in range(sections):
        for depth in range(depths):
            so_far = 0
            if index > 0 and best[index, depth] > _POSSIBLE:
                before = _best_between(table[index - 1], depth - steps.behind, depth + steps.ahead)
                so_far = table[index - 1, before]
            is_possible = min(so_far, best[index, depth]) > _POSSIBLE
            table[index, depth] = so_far + best[index, depth] if is_possible else _IMPOSSIBLE
    # Trace the choices back from the last section.
    low, high = 0, depths
    for index in range(sections - 1, -1, -1):
        floors[index] = _best_between(table[index], low, high)
        low, high = floors[index] - steps.behind, floors[index] + steps.ahead
    return int(table[-1, floors[-1]])


@kernel
def _best_between(values: IntArray, low: int, high: int) -> int:
    """Return the shallowest depth from ``low`` to ``high`` that has the greatest value."""
    best = max(low, 0)
    for depth in range(best + 1, min(high + 1, len(values))):
        if values[depth] > values[best]:
            best = depth
    return best


@kernel
def _trace_ore(sections: _Sections, floors: IntArray, found: IntArray) -> None:
    """Deepen ``found`` to the lowest ore of each column in the outlines that pay."""
    ahead, behind = sections.steps
    for index in range(len(floors)):
        floor, inner, outer = floors[index], sections.inner[index], sections.outer[index]
        if sections.best[index, floor] <= 0:
            continue
        first, last = _free_span(sections, index)
        left, right = _sweep_flanks(sections, index, first, last)
        cap = floor if floor < sections.loose[index] else _deepest(outer)
        start, through = right, _best_outline(sections, index, left, right, cap)[1]
        if floor > _deepest(inner):
            _sweep(sections, index, 1, right, left, cap)
            start, through = _meeting(sections, index, left, right, floor)[1], floor
        # Follow the outline outwards both ways from a column whose depth is known.
        for side, way, up, down in ((0, -1, behind, ahead), (1, 1, ahead, behind)):
            least, most = through, through
            for position in range(start, (last if side else first) + way, way):
                depth = _best_between(
                    sections.table[side, position],
                    max(least, inner[position]),
                    min(most, outer[position], cap),
                )
                least, most = depth - up, depth + down
                totals = sections.totals[sections.columns[index, position]]
                # Leave out the waste at the bottom of the column.
                while depth > found[index, position] and totals[depth] <= totals[depth - 1]:
                    depth -= 1
                found[index, position] = depth
