"""Listing the arcs that follow a wall, which are the few that decide where it stands.

Arrays are by column of a ``ZonedGrid``, and hold int32 heights from its lowest level. Given the
downward lines, the arcs run from the cells that are needed to those that need them.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pitviz.optimize.slopes.precedence import Arcs
from pitviz.optimize.zones.lanes import LANES
from pitviz.optimize.zones.lines import Lines, ZonedGrid
from pitviz.optimize.zones.reach import lanes_under, reaching
from pitviz.support.arrays import IntArray
from pitviz.support.errors import InputError
from pitviz.support.jit import kernel
from pitviz.support.size_limits import require_memory

ANY = 1 << 20  # more levels than any grid has
_SLICE = 1_000_000  # columns tried between two reports
_ALL_ROUND = 20  # The arcs to this many of the nearest columns are listed whichever way they run.
_USUAL = 96  # arcs of a cell, for a first guess at the room that they take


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


class _Listing(NamedTuple):
    arcs: Arcs
    cursor: IntArray  # the next column, and the next group
    # The rest is working space: the ways that the current column may have arcs, and then the steps
    # of the current stack's arcs, each with the mask of the lanes that have it.
    ways: IntArray
    steps: IntArray
    masks: IntArray


def every_arc(grid: ZonedGrid, spans: Spans, report: Callable[[], object]) -> Arcs:
    """Return all the arcs among these cells. There are few only if the spans are short."""
    return arcs_along(grid, grid.upward, spans, Wall(spans.high, ANY, ANY), report)


def arcs_along(
    grid: ZonedGrid, lines: Lines, spans: Spans, wall: Wall, report: Callable[[], object]
) -> Arcs:
    """Return the arcs among these cells that follow the wall. Group 0 is the steepest dip's."""
    spans = Spans(spans.low, spans.high * (spans.low < spans.high))  # No arc ends in an empty one.
    lowest, ways = np.maximum(spans.low, wall.heights - wall.depth), len(lines.across)
    cells = int((spans.high - lowest).clip(0).sum())
    shared = np.append(grid.steps_of(grid.columns.steepest_offsets()), grid.plane)
    first, steps = np.zeros(cells + 2, np.uint32), np.empty(_USUAL * cells + ways + 1, np.int32)
    first[1], steps[: len(shared)] = len(shared), shared
    arcs, cursor = Arcs(first, steps, np.zeros(grid.size, np.uint32), grid.size), np.array([0, 1])
    spare = np.empty(ways + 1, np.int32), *np.empty((2, LANES * ways + 1), np.int32)
    while not _list(lines, spans, wall, _Listing(arcs, cursor, *spare)):
        report()
        used = int(first[cursor[1]])
        if (wanted := used + lines.height * (ways + 2)) > len(arcs.steps):
            if wanted >= 2**31:
                raise InputError("The slope zones meet in too many places. Use larger blocks.")
            require_memory(8 * wanted, "Joining the slope zones")
            steps = np.empty(2 * wanted, dtype=np.int32)
            steps[:used] = arcs.steps[:used]
            arcs = arcs._replace(steps=steps)
    return arcs._replace(steps=arcs.steps[: first[-1]])


@kernel
def _span(places: IntArray, spans: Spans) -> None:
    plane = np.uint32(len(spans.low))
    for place in places:
        level, column = np.int32(place // plane), place % plane
        spans.low[column] = min(spans.low[column], level)
        spans.high[column] = max(spans.high[column], level + 1)


@kernel
def _list(lines: Lines, spans: Spans, wall: Wall, listing: _Listing) -> bool:
    """List a slice of the columns, or as many as there is room for. Return whether all are done."""
    budget, cursor, plane = _SLICE, listing.cursor, len(spans.low)
    for column in range(cursor[0], plane):
        low, high = max(spans.low[column], wall.heights[column] - wall.depth), spans.high[column]
        if low >= high:
            continue
        room = len(listing.arcs.steps) - np.int64(listing.arcs.first[cursor[1]])
        if budget <= 0 or room < (high - low) * (len(lines.across) + 2):
            cursor[0] = column
            return False
        # Long arcs go first, since they save the solver the most work.
        count, spare = 0, wall.stray - wall.heights[column]
        for way in range(len(lines.across) - 1, -1, -1):
            other = np.uint32(column + lines.across[np.uint32(way)])
            level = lines.lowest[np.uint32(way)]
            follows = (way < _ALL_ROUND) | (level <= wall.heights[other] + spare)
            listing.ways[np.uint32(count)] = way
            count += follows & (low + level < spans.high[other])
        for bottom in range(low, high, LANES):
            stack = column, bottom, min(high - bottom, LANES)
            _write_groups(listing, stack, plane, _find(lines, spans, wall, listing, stack, count))
            budget -= len(lines.across)
    return True


@kernel
def _find(
    lines: Lines,
    spans: Spans,
    wall: Wall,
    listing: _Listing,
    stack: tuple[int, int, int],
    ways: int,
) -> int:
    """Write the steps and masks of one stack's arcs, and return how many there are.

    The stack is given by its column, its lowest level and its number of cells.
    """
    column, bottom, cells = stack
    cell, found = lines.start + column * lines.height + bottom, 0
    for at in range(ways):
        way = np.uint32(listing.ways[at])
        other, highest = np.uint32(column + lines.across[way]), lines.highest[way]
        climb, waiting = wall.heights[other] - wall.heights[column], lanes_under(cells)
        if way >= _ALL_ROUND:
            highest = min(highest, climb + wall.stray)
        # A higher line stands in for one that would end under the other column's span.
        lowest = max(climb - wall.stray, spans.low[other] - (bottom + cells - 1))
        for level in range(max(lines.lowest[way], min(lowest, highest)), highest + 1):
            waiting &= lanes_under(spans.high[other] - bottom - level)
            if not waiting:
                break
            lanes = reaching(lines, cell, way, level, waiting)
            listing.steps[np.uint32(found)] = level * len(spans.low) + lines.across[way]
            listing.masks[np.uint32(found)] = lanes
            found, waiting = found + (lanes != 0), waiting ^ lanes
    return found


@kernel
def _write_groups(listing: _Listing, stack: tuple[int, int, int], plane: int, found: int) -> None:
    """Give each cell of a stack its group, which ends with the arc straight up."""
    (column, bottom, cells), arcs, group = stack, listing.arcs, listing.cursor[1]
    used = np.uint64(arcs.first[group])
    for lane in range(cells):
        for at in range(found):
            arcs.steps[used] = listing.steps[at]
            used += np.uint64(listing.masks[at] >> lane & 1)
        arcs.steps[used] = plane
        used += np.uint64(1)
        arcs.group_at[np.uint32((bottom + lane) * plane + column)] = group + lane
        arcs.first[group + lane + 1] = used
    listing.cursor[1] += cells
