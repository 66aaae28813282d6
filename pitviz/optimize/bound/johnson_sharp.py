"""The Johnson-Sharp programme (Giannini 1990, §4.1): an outline in each section, by its floor.

A section's floor is the depth of its deepest column, and only the floors of neighbouring sections
are held to the slope.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pitviz.support.arrays import IntArray
from pitviz.support.jit import kernel

_IMPOSSIBLE = -3 * 2**61  # all values add up to under 2⁶¹, so no outline overflows or mends it
_POSSIBLE = -(2**62)
_SLICE = 50_000_000  # entries of a table, at worst, between two reports


class Steps(NamedTuple):
    """How many levels shallower than a column the next one, and the one before, may be."""

    ahead: int
    behind: int


class _Sections(NamedTuple):
    totals: IntArray  # [column of the plan, depth]: value of its cells down to that depth
    columns: IntArray  # [section, place in it]: the column of the plan
    inner: IntArray  # [section, place]: depths already set aside
    outer: IntArray  # [section, place]: depths that the optimal pit cannot pass
    steps: Steps
    best: IntArray  # [section, floor]: the best new value
    loose: IntArray  # by section: from this floor down, an outline may meet it and go deeper
    table: IntArray  # [2, place, depth]


class Programme:
    """Unless it ``is_strict``, it allows a few more shapes, which a bound can afford."""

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
        """These depths, down to the ore of the best shape beyond them. None if no shape pays."""
        sections, found = self._sections, self._turn(inner)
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
    """[y, x, depth], to these depths. Cells that are not given are worth nothing."""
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
    for place in range(len(depths)):
        deepest = max(deepest, depths[place])
    return deepest


@kernel
def _free_span(sections: _Sections, index: int) -> tuple[int, int]:
    """The first and last place that can be deepened, with one more on each side."""
    inner, outer = sections.inner[index], sections.outer[index]
    first, last = 0, len(inner) - 1
    while first < last and inner[first] == outer[first] and inner[first + 1] == outer[first + 1]:
        first += 1
    while first < last and inner[last] == outer[last] and inner[last - 1] == outer[last - 1]:
        last -= 1
    return first, last


@kernel
def _sweep(sections: _Sections, index: int, side: int, start: int, stop: int, cap: int) -> None:
    """Carry table[side, place, depth], the best outline from that side, on from ``start``."""
    inner, outer, table = sections.inner[index], sections.outer[index], sections.table[side]
    (ahead, behind), totals, columns = sections.steps, sections.totals, sections.columns[index]
    way, up, down = (-1, ahead, behind) if side else (1, behind, ahead)
    low, high = inner[start], min(outer[start], cap)
    for place in range(start + way, stop + way, way):
        here, before = np.uint32(place), np.uint32(place - way)
        top, bottom, column = inner[here], min(outer[here], cap), np.uint32(columns[here])
        above = totals[column, np.uint32(top)]
        if up == down == 1 and low - 1 <= top and bottom <= high + 1:
            # The usual steps: a window of three, which slides without a loop of its own.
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
    """Sweep in from both ends, as far as no floor matters. Returns the span left between."""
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
def _through(sections: _Sections, index: int, place: int, depth: int) -> int:
    """From both tables: the best outline that has this depth here."""
    left, right = sections.table[0, place, depth], sections.table[1, place, depth]
    if min(left, right) <= _POSSIBLE:
        return _IMPOSSIBLE
    column, top = sections.columns[index, place], sections.inner[index, place]
    return int(left + right - sections.totals[column, depth] + sections.totals[column, top])


@kernel
def _best_outline(
    sections: _Sections, index: int, left: int, right: int, cap: int
) -> tuple[int, int]:
    """Its value, and its depth at ``right``, when no column may pass the cap."""
    _sweep(sections, index, 0, left, right, cap)
    best, where = _IMPOSSIBLE, 0
    for depth in range(sections.inner[index, right], min(sections.outer[index, right], cap) + 1):
        value = _through(sections, index, right, depth)
        if value > best:
            best, where = value, depth
    return best, where


@kernel
def _meeting(sections: _Sections, index: int, left: int, right: int, floor: int) -> tuple[int, int]:
    """The best outline that meets the floor, and a place where it does."""
    best, where = _IMPOSSIBLE, -1
    for place in range(left, right + 1):
        if sections.inner[index, place] <= floor <= sections.outer[index, place]:
            value = _through(sections, index, place, floor)
            if value > best:
                best, where = value, place
    return best, where


@kernel
def _value_floors(sections: _Sections, stale: IntArray, is_strict: bool) -> None:
    for index in stale:
        best, (first, last) = sections.best[index], _free_span(sections, index)
        shallowest, deepest = _deepest(sections.inner[index]), _deepest(sections.outer[index])
        left, right = _sweep_flanks(sections, index, first, last)
        best[:] = _IMPOSSIBLE
        most = _best_outline(sections, index, left, right, deepest)[0]
        _sweep(sections, index, 1, right, left, deepest)
        best[shallowest], loose = most, shallowest
        for floor in range(shallowest + 1, deepest + 1):
            best[floor] = _meeting(sections, index, left, right, floor)[0]
            if best[floor] == most and most > 0:
                loose = floor
        # Above the floor of the section's best outline, deeper columns must be ruled out.
        sections.loose[index], higher = deepest + 1 if is_strict else loose, _IMPOSSIBLE
        for floor in range(shallowest, sections.loose[index]):
            best[floor] = capped = _best_outline(sections, index, left, right, floor)[0]
            if capped == higher:  # otherwise it gained by meeting this floor
                _sweep(sections, index, 1, right, left, floor)
                best[floor] = _meeting(sections, index, left, right, floor)[0]
            higher = capped


@kernel
def _choose_floors(best: IntArray, steps: Steps, table: IntArray, floors: IntArray) -> int:
    """Pick each section's floor, across the sections. Returns the total value."""
    sections, depths = best.shape
    for index in range(sections):
        for depth in range(depths):
            so_far = 0
            if index > 0 and best[index, depth] > _POSSIBLE:
                before = _best_between(table[index - 1], depth - steps.behind, depth + steps.ahead)
                so_far = table[index - 1, before]
            is_possible = min(so_far, best[index, depth]) > _POSSIBLE
            table[index, depth] = so_far + best[index, depth] if is_possible else _IMPOSSIBLE
    low, high = 0, depths
    for index in range(sections - 1, -1, -1):
        floors[index] = _best_between(table[index], low, high)
        low, high = floors[index] - steps.behind, floors[index] + steps.ahead
    return int(table[-1, floors[-1]])


@kernel
def _best_between(values: IntArray, low: int, high: int) -> int:
    """The shallowest depth of the greatest value."""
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
        for side, way, up, down in ((0, -1, behind, ahead), (1, 1, ahead, behind)):
            least, most = through, through
            for place in range(start, (last if side else first) + way, way):
                depth = _best_between(
                    sections.table[side, place],
                    max(least, inner[place]),
                    min(most, outer[place], cap),
                )
                least, most = depth - up, depth + down
                totals = sections.totals[sections.columns[index, place]]
                while depth > found[index, place] and totals[depth] <= totals[depth - 1]:
                    depth -= 1
                found[index, place] = depth
