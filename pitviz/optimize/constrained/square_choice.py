"""The choice of a square for each ore block, from a guess at what each square would cost."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pitviz.optimize.constrained.square import Square
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.jit import kernel

_COVER = 2  # A square is well inside the pit if this many benches are mined under all of it.


class Guess(NamedTuple):
    """A way to guess what a square costs, since the true cost of its walls is slow to find."""

    walls: float  # A column that is n blocks short is charged n² blocks of waste, times this.
    counts_ore: bool  # whether ore that is still to be dug makes a square cheaper


class Site(NamedTuple):
    """The pit that the squares are to suit. Depths are int32, in cells from the grid's top."""

    square: Square
    dug: IntArray  # by column: the depth of the pit, or of the air
    room: IntArray  # by corner: how deep the square may go
    held: IntArray  # by corner: how deep the square lies both in its room and in the pit
    reach: IntArray  # by column: the greatest of ``held`` among the squares over it
    totals: FloatArray  # by depth and column: the value of the column down to there
    waste_cost: float  # of a usual block


class Ore(NamedTuple):
    """Ore blocks, in the order of the grid's cells."""

    depths: IntArray  # int32
    columns: IntArray  # uint32, counted row by row
    values: IntArray  # int64


class Choice(NamedTuple):
    """The squares that were chosen, each of them once."""

    first_ore: IntArray  # the index of the first ore block that chose it
    south: IntArray  # the y of its corner
    west: IntArray  # the x of its corner
    earnings: IntArray  # the value of all the ore that chose it


class _Bench(NamedTuple):
    """The working arrays of one bench, by corner."""

    noise: FloatArray
    costs: FloatArray  # NaN until the cost is first needed
    strips: FloatArray  # the same, for one column of a square; it has an entry for every x
    numbers: IntArray  # the square's index in the choice; -1 until it is chosen


def choose_squares(
    site: Site, ore: Ore, guess: Guess, random: np.random.PCG64, report: Callable[[], None]
) -> Choice:
    """Return the cheapest square for each ore block that has room for one.

    The squares that the pit holds already are the cheapest, and more so the further inside it they
    are, so that the pit can be found again. A little noise lets near ties fall either way.
    """
    choice, count = Choice._make(np.empty((4, len(ore.values)), dtype=np.int64)), 0
    rows, across = shape = site.room.shape
    draw, nx = np.random.Generator(random).random, site.dug.shape[1]
    bench = _Bench(np.empty(shape), np.empty(shape), np.empty((rows, nx)), np.empty(shape, int))
    ends = np.flatnonzero(np.diff(ore.depths, prepend=0, append=0)).tolist()
    for stop, start in pairwise(reversed(ends)):
        report()
        south = max(int(ore.columns[start]) // nx - site.square.rows + 1, 0)
        north = min(int(ore.columns[stop - 1]) // nx + 1, rows)
        # Each corner of the bench has its own draw. Those far from the ore are skipped.
        random.advance(south * across)
        draw(out=bench.noise[south:north])
        random.advance((rows - north) * across)
        bench.costs[south:north] = bench.strips[south:north] = np.nan
        count = _choose(site, ore, guess, bench, start, stop, choice, count)
    return Choice._make(part[:count] for part in choice)


@kernel
def _choose(
    site: Site,
    ore: Ore,
    guess: Guess,
    bench: _Bench,
    start: int,
    stop: int,
    choice: Choice,
    count: int,
) -> int:
    """Add the squares for these ore blocks of one bench to the choice, and return its new count."""
    for at in range(start, stop):
        y, x = divmod(np.int64(ore.columns[at]), site.dug.shape[1])
        south, west = _cheapest(site, guess, bench, ore.depths[at], y, x)
        if south < 0:
            continue
        if bench.numbers[south, west] < 0:
            bench.numbers[south, west] = count
            choice.first_ore[count], choice.earnings[count] = at, 0
            choice.south[count], choice.west[count] = south, west
            count += 1
        choice.earnings[bench.numbers[south, west]] += ore.values[at]
    return count


@kernel
def _cheapest(
    site: Site, guess: Guess, bench: _Bench, depth: int, row: int, column: int
) -> tuple[np.int64, np.int64]:
    """Return the corner of the cheapest square over this block, or (-1, -1) if none has room."""
    south, north = max(row - site.square.rows + 1, 0), min(row + 1, site.room.shape[0])
    west, east = max(column - site.square.columns + 1, 0), min(column + 1, site.room.shape[1])
    is_held = site.reach[row, column] >= depth
    limits = site.held if is_held else site.room
    best, least = (np.int64(-1), np.int64(-1)), np.inf
    # Unsigned indices spare numba its test for negative ones.
    for y in range(np.uint32(south), np.uint32(north)):
        for x in range(np.uint32(west), np.uint32(east)):
            if limits[y, x] < depth:
                continue
            if np.isnan(bench.costs[y, x]):
                noise, bench.numbers[y, x] = bench.noise[y, x], -1
                if is_held:
                    bench.costs[y, x] = -_cover(site, depth, y, x) - 2 * noise
                else:
                    cost = _cost_of_adding(site, guess, bench.strips, depth, y, x)
                    bench.costs[y, x] = cost + noise
            if bench.costs[y, x] < least:
                best, least = (np.int64(y), np.int64(x)), bench.costs[y, x]
    return best


@kernel
def _cost_of_adding(
    site: Site, guess: Guess, strips: FloatArray, depth: int, south: int, west: int
) -> float:
    """Return the guess at the cost of adding this square to the pit, in blocks of waste."""
    cost = 0.0
    for x in range(west, np.uint32(west + site.square.columns)):
        if np.isnan(strips[south, x]):
            strips[south, x] = _cost_of_strip(site, guess, depth, south, x)
        cost += strips[south, x]
    return cost


@kernel
def _cost_of_strip(site: Site, guess: Guess, depth: int, south: int, x: int) -> float:
    cost = 0.0
    for y in range(south, np.uint32(south + site.square.rows)):
        dug = site.dug[y, x]
        if dug < depth:
            loss = site.totals[np.uint32(dug), y, x] - site.totals[np.uint32(depth), y, x]
            if not guess.counts_ore:
                loss = max(loss, 0.0)
            cost += loss / site.waste_cost + guess.walls * (depth - dug) * (depth - dug)
    return cost


@kernel
def _cover(site: Site, depth: int, south: int, west: int) -> int:
    """Return how far inside the pit this square lies, as the count of open cells just under it."""
    if site.held[south, west] >= depth + _COVER:
        return site.square.rows * site.square.columns * _COVER
    count = 0
    for y in range(south, np.uint32(south + site.square.rows)):
        for x in range(west, np.uint32(west + site.square.columns)):
            count += min(site.dug[y, x] - depth, _COVER)
    return count
