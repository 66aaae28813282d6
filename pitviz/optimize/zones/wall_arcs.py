"""Listing the arcs that follow a wall, which are the few that decide where it stands.

Arrays are by column of a ``ZonedGrid``, and hold int32 heights from its lowest level. Given the
downward lines, the arcs run from the cells that are needed to those that need them.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pitviz.optimize.slopes.precedence import Arcs
from pitviz.optimize.solvers.pseudoflow_forest import MEMBER_BIT
from pitviz.optimize.zones.lanes import LANES
from pitviz.optimize.zones.lines import Lines, ZonedGrid
from pitviz.optimize.zones.reach import lanes_under, reaching
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.jit import kernel
from pitviz.support.size_limits import require_memory

ANY = 1 << 20  # more levels than any grid has
_SLICE = 1_000_000  # columns tried between two reports
_ALL_ROUND = 20  # The arcs to this many of the nearest columns are listed whichever way they run.
_USUAL = 300  # arcs of a stack, for a first guess at the room that they take


class Spans(NamedTuple):
    """The cells of each column from ``low`` up to, but not including, ``high``."""

    low: IntArray
    high: IntArray

    @classmethod
    def of(cls, grid: ZonedGrid, places: IntArray) -> "Spans":
        """Return the spans of these places. An empty column's is at the top of the grid."""
        spans = cls(np.full(grid.plane, grid.height, np.int32), np.zeros(grid.plane, np.int32))
        _span(places, spans)
        return cls(spans.low, np.maximum(*spans))

    def turned(self, height: int) -> "Spans":
        return Spans(height - self.high[::-1], height - self.low[::-1])


class Wall(NamedTuple):
    """A surface, and how closely an arc must follow it to be listed."""

    heights: IntArray
    depth: int  # Cells that are further under it get only the arcs of the steepest dip.
    stray: int  # the most levels by which an arc may climb more, or less, than the surface does
    in_full: BoolArray  # the columns whose arcs are all listed, wherever they run

    def turned(self, height: int) -> "Wall":
        return self._replace(heights=height - self.heights[::-1], in_full=self.in_full[::-1].copy())


class StackArcs(NamedTuple):
    """Arcs in which the cells of a stack share a group, as ``Pseudoflow`` takes them."""

    arcs: Arcs
    lacking: IntArray  # uint16, by arc: the lanes that do not have it


def every_arc(
    grid: ZonedGrid, lines: Lines, spans: Spans, report: Callable[[], object]
) -> StackArcs:
    """Return all the arcs among these cells. There are few only if the spans are short."""
    everywhere = np.ones(grid.plane, dtype=np.bool_)
    return arcs_along(grid, lines, spans, Wall(spans.high, 0, 0, everywhere), report)


def arcs_along(
    grid: ZonedGrid, lines: Lines, spans: Spans, wall: Wall, report: Callable[[], object]
) -> StackArcs:
    """Return the arcs among these cells that follow the wall. Group 0 is the steepest dip's."""
    spans = Spans(spans.low, spans.high * (spans.low < spans.high))  # No arc ends in an empty one.
    # A column that comes nowhere near the wall, as beyond the crest, is left out altogether.
    is_near = spans.high > wall.heights - wall.depth // 3
    starts = np.where(is_near, np.maximum(spans.low, wall.heights - wall.depth), spans.high)
    starts[wall.in_full] = spans.low[wall.in_full]
    cells = spans.high - starts
    stacks, ways = int(-(-cells.clip(0) // LANES).sum()), np.empty(len(lines.across) + 1, np.int32)
    shared = np.append(grid.steps_of(grid.columns.steepest_offsets()), grid.plane).astype(np.int32)
    first, cursor = np.zeros(stacks + 2, np.uint32), np.array([0, 1])
    first[1] = len(shared)
    arcs = Arcs(first, shared, np.zeros(grid.size, np.uint32), grid.size)
    found = StackArcs(arcs, np.zeros(len(shared), np.uint16))
    while True:
        used = int(first[cursor[1]])
        if (least := used + grid.height * len(ways)) > len(found.lacking):
            found = _with_room(found, used, 2 * least + _USUAL * stacks)
        if _list(lines, spans, starts, wall, found, cursor, ways):
            return found._replace(arcs=found.arcs._replace(steps=found.arcs.steps[: first[-1]]))
        report()


def _with_room(found: StackArcs, used: int, room: int) -> StackArcs:
    if room >= 2**32:
        raise InputError("The slope zones meet in too many places. Use larger blocks.")
    if room > 10_000_000:
        require_memory(6 * room, "Joining the slope zones")
    steps, lacking = np.empty(room, dtype=np.int32), np.empty(room, dtype=np.uint16)
    steps[:used], lacking[:used] = found.arcs.steps[:used], found.lacking[:used]
    return StackArcs(found.arcs._replace(steps=steps), lacking)


@kernel
def _span(places: IntArray, spans: Spans) -> None:
    plane = np.uint32(len(spans.low))
    for place in places:
        level, column = np.int32(place // plane), place % plane
        spans.low[column] = min(spans.low[column], level)
        spans.high[column] = max(spans.high[column], level + 1)


@kernel
def _list(
    lines: Lines,
    spans: Spans,
    starts: IntArray,
    wall: Wall,
    found: StackArcs,
    cursor: IntArray,
    ways: IntArray,
) -> bool:
    """List a slice of the columns, or as many as there is room for. Return whether all are done.

    Each column is listed from its height in ``starts``. ``cursor`` holds the next column and the
    next group, and ``ways`` is working space.
    """
    budget, plane, first = _SLICE, len(spans.low), found.arcs.first
    for column in range(cursor[0], plane):
        low, high = starts[column], spans.high[column]
        if low >= high:
            continue
        room = len(found.lacking) - np.int64(first[cursor[1]])
        if budget <= 0 or room < lines.height * len(ways):
            cursor[0] = column
            return False
        # Long arcs go first, since they save the solver the most work.
        stray = ANY if wall.in_full[column] else wall.stray
        count, spare = 0, stray - wall.heights[column]
        for way in range(len(lines.across) - 1, -1, -1):
            other = np.uint32(column + lines.across[np.uint32(way)])
            level = lines.lowest[np.uint32(way)]
            follows = (way < _ALL_ROUND) | (level <= wall.heights[other] + spare)
            ways[np.uint32(count)] = way
            count += follows & (low + level < spans.high[other])
        for bottom in range(low, high, LANES):
            group, cells = cursor[1], min(high - bottom, LANES)
            stack = column, bottom, cells, stray
            first[group + 1] = _list_stack(
                lines, spans, wall, found, stack, ways[:count], first[group]
            )
            for lane in range(cells):
                found.arcs.group_at[(bottom + lane) * plane + column] = group + (lane << MEMBER_BIT)
            cursor[1], budget = group + 1, budget - len(lines.across)
    return True


@kernel
def _list_stack(
    lines: Lines,
    spans: Spans,
    wall: Wall,
    found: StackArcs,
    stack: tuple[int, int, int, int],
    ways: IntArray,
    used: np.uint32,
) -> np.uint32:
    """Write one stack's arcs after those that are used, and return how many are used then.

    The stack is given by its column, its lowest level, its cells and how far its arcs may stray.
    """
    column, bottom, cells, stray = stack
    cell, plane = lines.start + column * lines.height + bottom, len(spans.low)
    for at in range(len(ways)):
        way = np.uint32(ways[at])
        other, highest = np.uint32(column + lines.across[way]), lines.highest[way]
        climb, waiting = wall.heights[other] - wall.heights[column], lanes_under(cells)
        if way >= _ALL_ROUND:
            highest = min(highest, climb + stray)
        # A higher line stands in for one that would end under the other column's span.
        lowest = max(climb - stray, spans.low[other] - (bottom + cells - 1))
        for level in range(max(lines.lowest[way], min(lowest, highest)), highest + 1):
            waiting &= lanes_under(spans.high[other] - bottom - level)
            if not waiting:
                break
            lanes = reaching(lines, cell, way, level, waiting)
            found.arcs.steps[used], found.lacking[used] = level * plane + lines.across[way], ~lanes
            used, waiting = np.uint32(used + (lanes != 0)), waiting ^ lanes
    found.arcs.steps[used], found.lacking[used] = plane, 0  # the arc straight up
    return np.uint32(used + 1)
