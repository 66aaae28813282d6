"""The steepest line from a block up to any of a set of blocks, against the design dips.

A line runs from its foot up to its head. Its steepness is the horizontal run that the dips ask for
over its height, divided by the run that it has. Above 1 it is too steep. Zones count level by
level, and where the line passes between blocks of different zones, the steepest of them counts.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Triple
from pitviz.model.zone_map import ZoneMap
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.jit import kernel

NO_LINE = -1
# A tile is this many columns a side. One that is too low to matter is passed over whole.
_TILE = 6
_SLICE = 400  # blocks between two reports
_OVERHEAD = 1e30  # the steepness of a vertical line


_Line = tuple[int, int, int, int, int, int]  # its foot's z, y and x; then up, north and east


class DipLimits(NamedTuple):
    """Tables of the steepest dips that are allowed.

    A knot is one of the azimuths at which every zone's dip is tabled. The arrays that are by offset
    are indexed by [north + ny - 1, east + nx - 1], from the foot of a line to its head.
    """

    dips: FloatArray  # [zone, knot], in radians
    runs: FloatArray  # [knot, zone]: the longest run for one unit of height, up to the next knot
    knot: FloatArray  # by offset: the knot before the line's azimuth, plus the share to the next
    rise: FloatArray  # by offset: the tangent of a line that is one level high
    most: FloatArray  # by offset: the steepness for each level of height, in the flattest zone
    most_near: FloatArray  # by offset: the greatest ``most`` in the tile that starts there
    zones: IntArray  # (nz, ny, nx); a single cell if there is one zone
    climbs: FloatArray  # by level: its height, to which levels without the flattest zone add less

    def turned(self) -> "DipLimits":
        """Return the limits of the model turned through its centre, so that up is down."""
        return self._replace(zones=np.flip(self.zones).copy(), climbs=-self.climbs[::-1])


class Targets(NamedTuple):
    """The cells at which a line may end."""

    cells: BoolArray  # (nz, ny, nx)
    tops: IntArray  # (ny, nx): the highest level of each column; -1 for none
    tile_tops: IntArray  # the highest level in each tile


def limits_of(zone_map: ZoneMap, block_size: Triple, steeper: float) -> DipLimits:
    """Table the dips of the zones, made steeper by this many degrees."""
    from scipy.ndimage import maximum_filter

    nz, ny, nx = zone_map.numbers.shape
    dx, dy, dz = block_size
    given = (azimuth % 360 for rose in zone_map.roses for azimuth, _ in rose.pairs)
    knots = np.unique([*range(0, 361, 5), *given])
    dips = np.radians([rose.dip_at(knots) + steeper for rose in zone_map.roses])
    north, east = np.ogrid[1 - ny : ny, 1 - nx : nx]
    azimuths = np.degrees(np.arctan2(east * dx, north * dy)) % 360
    distance = np.hypot(east * dx, north * dy)
    rise = np.divide(dz, distance, out=np.full(distance.shape, _OVERHEAD), where=distance > 0)
    most = rise / np.tan(np.interp(azimuths, knots, dips.min(axis=0)))
    dips = np.pad(dips, ((0, 0), (0, 1)), mode="edge")
    runs = 1 / np.tan(np.minimum(dips[:, :-1], dips[:, 1:]))
    zones, shares = np.zeros((1, 1, 1), np.uint8), np.ones(nz)
    if not zone_map.is_uniform:
        zones, flattest = np.array(zone_map.numbers), dips.min(axis=0)
        by_zone = (runs * np.tan(np.maximum(flattest[:-1], flattest[1:]))).max(axis=1)
        shares = np.array([by_zone[level].max() for level in zones]).clip(max=1)
    return DipLimits(
        dips,
        runs.T.copy(),
        np.interp(azimuths, knots, np.arange(len(knots))),
        rise,
        most,
        maximum_filter(most, _TILE, mode="nearest", origin=-(_TILE // 2)),
        zones,
        shares.cumsum() - shares / 2,
    )


def targets_of(cells: BoolArray) -> Targets:
    nz, ny, nx = cells.shape
    tops = np.where(cells.any(axis=0), nz - 1 - cells[::-1].argmax(axis=0), -1)
    tiled = np.pad(tops, ((0, -ny % _TILE), (0, -nx % _TILE)), constant_values=-1)
    tile_tops = tiled.reshape(len(tiled) // _TILE, _TILE, -1, _TILE).max(axis=(1, 3))
    return Targets(np.ascontiguousarray(cells), tops, tile_tops)


def steepest_lines(
    limits: DipLimits, targets: Targets, feet: IntArray, least: float, report: Callable[[], object]
) -> tuple[IntArray, BoolArray]:
    """Return the head of each foot's steepest line above ``least``, or ``NO_LINE``.

    Also return whether any line from the foot could be that steep, if it lay wholly in the flattest
    zone.
    """
    heads, could = np.empty(len(feet), dtype=np.int64), np.empty(len(feet), dtype=np.bool_)
    for start in range(0, len(feet), _SLICE):
        report()
        part = slice(start, start + _SLICE)
        _search(limits, targets, np.ascontiguousarray(feet[part]), least, heads[part], could[part])
    return heads, could


def steepness_of(
    limits: DipLimits, shape: tuple[int, ...], feet: IntArray, heads: IntArray
) -> FloatArray:
    steepness = np.empty(len(feet))
    _measure(limits, shape[1], shape[2], feet.astype(np.int64), heads.astype(np.int64), steepness)
    return steepness


@kernel
def _search(
    limits: DipLimits,
    targets: Targets,
    feet: IntArray,
    least: float,
    heads: IntArray,
    could: BoolArray,
) -> None:
    """Fill in ``heads`` and ``could`` for ``steepest_lines``.

    Each column is searched from its top down. A tile, or the rest of a column, is skipped once even
    the flattest zone could not make a line to it steeper than the best so far.
    """
    ny, nx = targets.tops.shape
    guess = NO_LINE
    for index, foot in enumerate(feet):
        z, y, x = foot // (ny * nx), foot // nx % ny, foot % nx
        best, head = least, NO_LINE
        could[index] = False
        # The last foot is close by, so its head is a good first guess.
        if guess // (ny * nx) > z:
            north, east = guess // nx % ny - y, guess % nx - x
            steepness = _steepness(limits, (z, y, x, guess // (ny * nx) - z, north, east))
            if steepness > best:
                best, head = steepness, guess
                could[index] = True
        for row in range(0, ny, _TILE):
            for column in range(0, nx, _TILE):
                top = max(targets.tile_tops[row // _TILE, column // _TILE], z)
                height = limits.climbs[top] - limits.climbs[z]
                if height * limits.most_near[row - y + ny - 1, column - x + nx - 1] <= best:
                    continue
                for to_y in range(row, min(row + _TILE, ny)):
                    for to_x in range(column, min(column + _TILE, nx)):
                        most = limits.most[to_y - y + ny - 1, to_x - x + nx - 1]
                        to_z = targets.tops[to_y, to_x]
                        while to_z > z and (limits.climbs[to_z] - limits.climbs[z]) * most > best:
                            could[index] = True
                            line = z, y, x, to_z - z, to_y - y, to_x - x
                            if targets.cells[to_z, to_y, to_x] and _may_pass(limits, line, best):
                                steepness = _steepness(limits, line)
                                if steepness > best:
                                    best, head = steepness, (to_z * ny + to_y) * nx + to_x
                            to_z -= 1
        heads[index] = guess = head


@kernel
def _measure(
    limits: DipLimits, ny: int, nx: int, feet: IntArray, heads: IntArray, steepness: FloatArray
) -> None:
    for index, foot in enumerate(feet):
        z, y, x = foot // (ny * nx), foot // nx % ny, foot % nx
        head = heads[index]
        steepness[index] = _steepness(
            limits, (z, y, x, head // (ny * nx) - z, head // nx % ny - y, head % nx - x)
        )


@kernel
def _may_pass(limits: DipLimits, line: _Line, best: float) -> bool:
    """Return whether the line may be steeper than ``best``.

    This is a quick look at the cells nearest to the line, and it never underrates the steepness.
    """
    if limits.zones.size == 1:
        return True
    z, y, x, height, north, east = line
    at = north + len(limits.most) // 2, east + limits.most.shape[1] // 2
    runs = limits.runs[int(limits.knot[at])]
    total = (runs[limits.zones[z, y, x]] + runs[limits.zones[z + height, y + north, x + east]]) / 2
    row, column, across, along = y + 0.5, x + 0.5, north / height, east / height
    for level in range(z + 1, z + height):
        row, column = row + across, column + along
        total += runs[limits.zones[np.uint32(level), np.uint32(row), np.uint32(column)]]
    return bool(total * limits.rise[at] > best)


@kernel
def _steepness(limits: DipLimits, line: _Line) -> float:
    z, y, x, height, north, east = line
    at = north + len(limits.most) // 2, east + limits.most.shape[1] // 2
    if limits.zones.size == 1:
        return float(height * limits.most[at])
    knot = int(limits.knot[at])
    share = limits.knot[at] - knot
    total, run, last = 0.0, 0.0, -1.0
    for level in range(height + 1):
        across, along = north * level / height, east * level / height
        dip = 0.0
        for row in (y + math.floor(across), y + math.ceil(across)):
            for column in (x + math.floor(along), x + math.ceil(along)):
                dips = limits.dips[limits.zones[z + level, row, column]]
                dip = max(dip, dips[knot] + (dips[knot + 1] - dips[knot]) * share)
        if dip != last:
            run, last = 1 / math.tan(dip), dip
        total += run if 0 < level < height else run / 2
    return float(total * limits.rise[at])
