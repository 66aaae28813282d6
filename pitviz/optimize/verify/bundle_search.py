"""The search for the steepest lines among slope zones, where any target may matter.

The lines from a foot are searched in bundles. A bundle is a square of directions, and it is cut in
four for as long as the flattest zones that it meets could make one of its lines the steepest.
"""

import math
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pitviz.optimize.verify.dip_limits import DipLimits
from pitviz.optimize.verify.sight_lines import (
    NO_LINE,
    TOO_STEEP,
    Report,
    SightLines,
    in_slices,
    sought,
)
from pitviz.optimize.verify.square_maps import (
    WEDGES,
    SquareMaps,
    ZoneSquares,
    square_maps,
    zone_squares,
)
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.jit import kernel

_BITS = 30  # A direction is the cells that a line crosses in one level, times 2 ** _BITS.
_ROUND_UP = (1 << _BITS) - 1
_PLACES = 128  # Each cut stacks three more bundles, and no grid allows 32 cuts.
_NARROW = 3  # A bundle's lines are tried one by one where it is at most this many cells wide.
_SIDES = 12, 4, 2, 1  # the squares of feet that are searched together; each divides the one before

_Cell = tuple[int, int, int]  # z, y and x
_Line = tuple[int, int, int, int, int, int]  # its foot's z, y and x; then up, north and east
_Bundle = tuple[int, int, int]  # its least direction north, its least east, and its width
# Along one axis, at one height: the first cell that a bundle covers, how many more it covers, and
# its offset nearest to the foot, as an index of ``DipLimits.rise``.
_Strip = tuple[int, int, int]


class _Ground(NamedTuple):
    limits: DipLimits
    zones: ZoneSquares
    targets: BoolArray  # (nz, ny, nx)
    tops: SquareMaps  # the level of the highest target in each square of columns
    highest: int  # the level of the highest target of all


class _Stack(NamedTuple):
    """One thread's bundles. Each that waits has a place, which is a row of the first three."""

    bundles: IntArray  # a bundle, and the length of its list of heights
    heights: IntArray  # a list of the heights at which its lines might beat the best so far
    rises: FloatArray  # by entry of that list: the rise of the bundle's shortest line
    sums: FloatArray  # by height, for the bundle in hand: the most that a line's runs add up to
    open_heights: IntArray  # a list of the heights that the bundle in hand leaves to its quarters


class BundleSearch:
    """A ``Search`` for slope zones."""

    def __init__(
        self, limits: DipLimits, targets: BoolArray, tops: IntArray, report: Report
    ) -> None:
        zones, maps = zone_squares(limits, report), square_maps(tops[None], np.maximum, 8, report)
        self._ground = _Ground(limits, zones, np.ascontiguousarray(targets), maps, int(tops.max()))
        self._report = report

    def steepest(self, feet: IntArray, least: float) -> SightLines:
        return self._sought(feet, 1, least).found()

    def too_steep_over(self, dug: BoolArray, floors: IntArray, failing: IntArray) -> SightLines:
        """Clear the blocks in ever smaller squares, and search from those that are left.

        A block can fail though its floor does not, because their lines cross different zones.
        """
        _, ny, nx = dug.shape
        rest = np.pad(dug, ((0, 0), (0, -ny % _SIDES[0]), (0, -nx % _SIDES[0])))
        rest[np.unravel_index(floors, dug.shape)] = False
        squares = [rest]
        for part, side in pairwise(reversed(_SIDES)):
            squares.append(_any_in_squares(squares[-1], side // part))
        cells: IntArray = np.argwhere(squares.pop())  # z, y and x, counted in squares
        for side, part in pairwise(_SIDES):
            heads = self._sought(cells @ (ny * nx, side * nx, side), side, TOO_STEEP).heads
            cells = _parts(cells[heads != NO_LINE], side // part, squares.pop())
        return self.steepest(cells @ (ny * nx, nx, 1), TOO_STEEP)

    def _sought(self, feet: IntArray, side: int, least: float) -> SightLines:
        nz = len(self._ground.targets)

        def search(feet: IntArray, heads: IntArray, steepest: FloatArray) -> None:
            lists = np.empty((_PLACES, nz), np.int64), np.empty((_PLACES, nz))
            in_hand = np.empty(nz), np.empty(nz, np.int64)
            stack = _Stack(np.empty((_PLACES, 4), np.int64), *lists, *in_hand)
            _search(self._ground, stack, side, least, feet, heads, steepest)

        return sought(feet, search, self._report)


def zoned_steepness(
    limits: DipLimits, feet: IntArray, heads: IntArray, report: Report
) -> FloatArray:
    steepness = np.empty(len(feet))
    in_slices(len(feet), lambda at: _measure(limits, feet[at], heads[at], steepness[at]), report)
    return steepness


def _any_in_squares(cells: BoolArray, side: int) -> BoolArray:
    rows = reduce(np.logical_or, (cells[:, start::side] for start in range(side)))
    return reduce(np.logical_or, (rows[:, :, start::side] for start in range(side)))


def _parts(squares: IntArray, side: int, is_used: BoolArray) -> IntArray:
    """Cut each of these squares into ``side`` parts each way, and return those that are used."""
    parts = (squares[:, None] * (1, side, side) + list(np.ndindex(1, side, side))).reshape(-1, 3)
    return np.asarray(parts[is_used[tuple(parts.T)]])


@kernel
def _search(
    ground: _Ground,
    stack: _Stack,
    side: int,
    least: float,
    feet: IntArray,
    heads: IntArray,
    steepest: FloatArray,
) -> None:
    """Fill in the steepest line from each foot.

    If ``side`` is above 1, a foot is the first corner of a square of feet. The square has no head
    if none of them can have a line, and otherwise has itself as its head. Its bundles are cut no
    finer than half its side, since smaller squares then do better.
    """
    _, ny, nx = ground.targets.shape
    head, narrow = NO_LINE, _NARROW if side == 1 else max(side // 2, 2)
    for index, cell in enumerate(feet):
        foot, best = _cell(cell, ny, nx), least
        # The last foot is close by, so its head is a good first guess.
        if side == 1 and head // (ny * nx) > foot[0]:
            best = max(least, _steepness(ground.limits, _line(cell, head, ny, nx)))
        head = head if best > least else NO_LINE
        (bundle, count), waiting = _whole_bundle(ground, stack, foot[0], best), 0
        while count or waiting:
            if count:
                _cut(ground, stack, waiting, foot, side, bundle, count, best)
                waiting += 4
            waiting -= 1
            entry, heights = stack.bundles[waiting], stack.heights[waiting]
            bundle, listed, count = (entry[0], entry[1], entry[2]), entry[3], 0
            if not listed:
                continue
            _add_runs(ground.zones, foot, side, bundle, heights[listed - 1], stack.sums)
            rises, narrow_to = stack.rises[waiting], (narrow << _BITS) // bundle[2]
            for at in range(listed):
                height = heights[np.uint64(at)]
                is_open = stack.sums[np.uint64(height)] * rises[np.uint64(at)] > best
                if height > narrow_to:
                    stack.open_heights[np.uint64(count)] = height
                    count += is_open
                elif is_open and side == 1:
                    best, head = _try_lines(ground, foot, bundle, height, stack.sums, best, head)
                elif is_open:
                    head, waiting = cell, 0
                    break
        heads[index], steepest[index] = head, best


@kernel
def _whole_bundle(ground: _Ground, stack: _Stack, z: int, best: float) -> tuple[_Bundle, int]:
    """Return a bundle that holds every line above ``best``, and the count of its open heights."""
    _, ny, nx = ground.targets.shape
    count = max(ground.highest - z, 0)
    for height in range(1, count + 1):
        stack.open_heights[height - 1], stack.sums[height] = height, height * ground.zones.longest
    reach = 1
    while reach < max(ny, nx) and reach * best <= ground.zones.reach:
        reach *= 2
    return (-reach << _BITS, -reach << _BITS, 2 * reach << _BITS), count


@kernel
def _cut(
    ground: _Ground,
    stack: _Stack,
    place: int,
    foot: _Cell,
    side: int,
    bundle: _Bundle,
    count: int,
    best: float,
) -> None:
    """Stack a bundle's quarters from this place on, with the steepest on top."""
    _, ny, nx = ground.targets.shape
    (z, y, x), (north, east, width) = foot, bundle
    half = width // 2
    norths = (north + half, north) if north >= 0 else (north, north + half)
    easts = (east + half, east) if east >= 0 else (east, east + half)
    for quarter in range(4):
        entry = stack.bundles[place + quarter]
        entry[0], entry[1], entry[2], entry[3] = norths[quarter >> 1], easts[quarter & 1], half, 0
    for height in stack.open_heights[:count]:
        far_rows = _strip(_ends(norths[0], half, height), y, side, ny)
        near_rows = _strip(_ends(norths[1], half, height), y, side, ny)
        far_columns = _strip(_ends(easts[0], half, height), x, side, nx)
        near_columns = _strip(_ends(easts[1], half, height), x, side, nx)
        level = z, height, stack.sums[np.uint64(height)]
        _list_height(ground, stack, place, far_rows, far_columns, level, best)
        _list_height(ground, stack, place + 1, far_rows, near_columns, level, best)
        _list_height(ground, stack, place + 2, near_rows, far_columns, level, best)
        _list_height(ground, stack, place + 3, near_rows, near_columns, level, best)


@kernel
def _list_height(
    ground: _Ground,
    stack: _Stack,
    place: int,
    rows: _Strip,
    columns: _Strip,
    level: tuple[int, int, float],
    best: float,
) -> None:
    """List a height for the bundle at this place, if it has a target there that is near enough."""
    z, height, total = level
    rise = ground.limits.rise[np.uint64(rows[2]), np.uint64(columns[2])]
    if total * rise > best and min(rows[1], columns[1]) >= 0:
        top = _look_up(ground.tops, 0, rows[0], columns[0], max(rows[1], columns[1]))
        row = np.uint64(place)
        listed = stack.bundles[row, 3]
        stack.heights[row, np.uint64(listed)], stack.rises[row, np.uint64(listed)] = height, rise
        stack.bundles[row, 3] = listed + (top >= z + height)


@kernel
def _ends(least: int, width: int, height: int) -> tuple[int, int]:
    """Return the first and the last whole offset that these directions reach at this height."""
    first = least * height + _ROUND_UP
    return first >> _BITS, ((first + width * height) >> _BITS) - 1


@kernel
def _strip(ends: tuple[int, int], start: int, side: int, size: int) -> _Strip:
    first, last = ends
    low, nearest = max(start + first, 0), min(max(first, -last), size - 1)
    return low, min(start + last + side, size) - 1 - low, nearest + size - 1


@kernel
def _look_up(maps: SquareMaps, level: int, y: int, x: int, span: int) -> int:
    at = np.uint64(span)
    start, shift, width = maps.layouts[at, 0], maps.layouts[at, 1], maps.layouts[at, 2]
    entry: int = maps.entries[
        np.uint64(level), np.uint64(start + (y >> shift) * width + (x >> shift))
    ]
    return entry


@kernel
def _add_runs(
    zones: ZoneSquares, foot: _Cell, side: int, bundle: _Bundle, top: int, sums: FloatArray
) -> None:
    """Fill in the most that the runs of a bundle's lines can add up to, by height.

    On each level, every line passes through or beside a cell of the square that is looked up, and
    its run there is no longer than that cell's.
    """
    (z, y, x), (north, east, width) = foot, bundle
    across, along = max(north, -north - width), max(east, -east - width)
    first = int(WEDGES * along / (across + along + width))
    last = min(int(WEDGES * (along + width) / (across + along + width)), WEDGES - 1)
    power = 0
    while first + (1 << power) <= last:
        power += 1
    runs = zones.runs[power, 2 * (north < 0) + (east < 0), first]
    widest = len(zones.codes.layouts) - 1
    total = runs[_look_up(zones.codes, z, y, x, min(side - 1, widest))] / 2
    row, column = (y << _BITS) + _ROUND_UP, (x << _BITS) + _ROUND_UP
    span = ((side - 1) << _BITS) - 1
    for height in range(1, top + 1):
        row, column, span = row + north, column + east, span + width
        square = max(row >> _BITS, 0), max(column >> _BITS, 0), min(span >> _BITS, widest)
        run = runs[_look_up(zones.codes, z + height, *square)]
        sums[np.uint64(height)] = total + run / 2
        total += run


@kernel
def _try_lines(
    ground: _Ground,
    foot: _Cell,
    bundle: _Bundle,
    height: int,
    sums: FloatArray,
    best: float,
    head: int,
) -> tuple[float, int]:
    """Return the best steepness and its head, after trying a bundle's lines of this height."""
    (_, ny, nx), (z, y, x), limits = ground.targets.shape, foot, ground.limits
    row, more_rows, _ = _strip(_ends(bundle[0], bundle[2], height), y, 1, ny)
    column, more_columns, _ = _strip(_ends(bundle[1], bundle[2], height), x, 1, nx)
    for to_y in range(row, row + more_rows + 1):
        for to_x in range(column, column + more_columns + 1):
            line = z, y, x, height, to_y - y, to_x - x
            if (
                sums[height] * limits.rise[to_y - y + ny - 1, to_x - x + nx - 1] > best
                and ground.targets[z + height, to_y, to_x]
                and _may_pass(limits, line, sums, best)
            ):
                steepness = _steepness(limits, line)
                if steepness > best:
                    best, head = steepness, ((z + height) * ny + to_y) * nx + to_x
    return best, head


@kernel
def _measure(limits: DipLimits, feet: IntArray, heads: IntArray, steepness: FloatArray) -> None:
    _, ny, nx = limits.zones.shape
    for index, foot in enumerate(feet):
        steepness[index] = _steepness(limits, _line(foot, heads[index], ny, nx))


@kernel
def _cell(number: int, ny: int, nx: int) -> _Cell:
    return number // (ny * nx), number // nx % ny, number % nx


@kernel
def _line(foot: int, head: int, ny: int, nx: int) -> _Line:
    (z, y, x), (to_z, to_y, to_x) = _cell(foot, ny, nx), _cell(head, ny, nx)
    return z, y, x, to_z - z, to_y - y, to_x - x


@kernel
def _zones_beside(limits: DipLimits, line: _Line, up: int) -> tuple[int, int, int, int]:
    """Return the zones of the cells that a line passes through or between, this many levels up."""
    z, y, x, height, north, east = line
    across, along, zones = north * up / height, east * up / height, limits.zones[np.uint64(z + up)]
    row, next_row = np.uint64(y + math.floor(across)), np.uint64(y + math.ceil(across))
    west, east_of = np.uint64(x + math.floor(along)), np.uint64(x + math.ceil(along))
    return zones[row, west], zones[row, east_of], zones[next_row, west], zones[next_row, east_of]


@kernel
def _may_pass(limits: DipLimits, line: _Line, sums: FloatArray, best: float) -> bool:
    """Return whether the line may be steeper than ``best``, by runs that are never too short.

    It is walked from its head down, and its bundle's ``sums`` stand in for the part that is left.
    """
    _, _, _, height, north, east = line
    at = north + len(limits.rise) // 2, east + limits.rise.shape[1] // 2
    runs, needed, total = limits.runs[int(limits.knot[at])], best / limits.rise[at], 0.0
    for up in range(height, 0, -1):
        a, b, c, d = _zones_beside(limits, line, up)
        half = min(min(runs[a], runs[b]), min(runs[c], runs[d])) / 2
        total += half if up < height else 0.0
        if total + sums[np.uint64(up)] <= needed:
            return False
        total += half
    return bool(total + runs[limits.zones[line[0], line[1], line[2]]] / 2 > needed)


@kernel
def _steepness(limits: DipLimits, line: _Line) -> float:
    _, _, _, height, north, east = line
    at = north + len(limits.rise) // 2, east + limits.rise.shape[1] // 2
    knot = int(limits.knot[at])
    share, befores, afters = limits.knot[at] - knot, limits.dips[:, knot], limits.dips[:, knot + 1]
    total, run, last = 0.0, 0.0, -1.0
    for up in range(height + 1):
        dip = 0.0
        for zone in _zones_beside(limits, line, up):
            dip = max(dip, befores[zone] + (afters[zone] - befores[zone]) * share)
        if dip != last:
            run, last = 1 / math.tan(dip), dip
        total += run if 0 < up < height else run / 2
    return float(total * limits.rise[at])
