"""Maps that tell in one look what any square of cells on one level holds.

The audit bounds a whole bundle of lines with them: by the flattest zone that the bundle meets on
each level, and by the highest block at which it could end.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pitviz.optimize.verify.dip_limits import DipLimits
from pitviz.optimize.verify.sight_lines import Report
from pitviz.support.arrays import FloatArray, IntArray

WEDGES = 32  # the parts into which a quarter of the compass is cut
_SLACK = 1 + 1e-12  # This keeps a bound above the true figure, however the two are rounded.


class SquareMaps(NamedTuple):
    """One map for each of several sizes of square. An entry covers at least its square.

    A square whose first cell is (y, x) and whose last is ``span`` cells further each way has the
    entry ``start + (y >> shift) * width + (x >> shift)``.
    """

    entries: IntArray  # [level, entry]
    layouts: IntArray  # by span: start, shift and width


class ZoneSquares(NamedTuple):
    """The longest run that the zones in any square allow, for one unit of height."""

    codes: SquareMaps
    # [power, quarter, wedge, code], over 2 ** power wedges from that one. The quarters are NE, NW,
    # SE and SW. A direction is in the wedge WEDGES * |east| / (|north| + |east|), counted in cells.
    runs: FloatArray
    longest: float  # the longest run of all
    reach: float  # the most cells that such a run crosses in one level


class _Coding(NamedTuple):
    """A way to put the zones of a square in one byte."""

    codes: IntArray  # by zone
    runs: FloatArray  # [quarter, wedge, code]: the longest run of the zones that it stands for
    join: np.ufunc  # gives the code that stands for the zones of two codes


def square_maps(cells: IntArray, join: np.ufunc, detail: int, report: Report) -> SquareMaps:
    """Join the cells of every square.

    A map has an entry for each block of cells, which covers a few blocks each way from there. Past
    ``detail`` blocks, which is even, the blocks double in width, so large squares take little room.
    """
    nz, ny, nx = cells.shape
    plan, shift, blocks = [(0, 1)], 0, 1
    while (blocks - 1) << shift < max(ny, nx) - 1:
        shift, blocks = (shift + 1, blocks // 2 + 1) if blocks == detail else (shift, blocks + 1)
        plan.append((shift, blocks))
    shifts, counts = np.array(plan).T
    heights, widths = ((ny - 1) >> shifts) + 1, ((nx - 1) >> shifts) + 1
    ends = np.cumsum(heights * widths)
    starts, entries = ends - heights * widths, np.empty((nz, ends[-1]), cells.dtype)
    last = cells
    for (shift, blocks), start, end in zip(plan, starts, ends, strict=True):
        report()
        if blocks > 1:
            is_coarser = shift > 0 and blocks == detail // 2 + 1
            last = _widened(last[:, ::2, ::2].copy() if is_coarser else last, join)
        entries[:, start:end] = last.reshape(nz, -1)
    used = np.searchsorted((counts - 1) << shifts, np.arange(max(ny, nx)))
    return SquareMaps(entries, np.stack([starts, shifts, widths], axis=1)[used])


def _widened(entries: IntArray, join: np.ufunc) -> IntArray:
    """Return each entry joined with those after it to the north, to the east, and both."""
    tall, wide = np.empty(entries.shape, entries.dtype), np.empty(entries.shape, entries.dtype)
    join(entries[:, :-1], entries[:, 1:], out=tall[:, :-1])
    tall[:, -1] = entries[:, -1]
    join(tall.ravel()[:-1], tall.ravel()[1:], out=wide.ravel()[:-1])
    wide[:, :, -1] = tall[:, :, -1]
    return wide


def zone_squares(limits: DipLimits, report: Report) -> ZoneSquares:
    """Map the zones, in whichever of two ways overrates their runs the less.

    Bits suit a few zones, or roses that cross. Ranks suit many zones that have one order of dips.
    """
    by_zone = _wedge_runs(limits)
    codes, by_code, join = min(
        _as_bits(by_zone), _as_ranks(by_zone), key=lambda way: way.runs[..., way.codes].sum()
    )
    runs = np.empty((WEDGES.bit_length(), *by_code.shape))
    runs[0] = by_code
    for power, (half, whole) in enumerate(pairwise(runs)):
        whole[:] = half
        np.maximum(half[:, : -1 << power], half[:, 1 << power :], out=whole[:, : -1 << power])
    dx, dy, dz = limits.block_size
    longest = float(by_zone.max())
    cells = np.empty_like(limits.zones)
    for level, zones in zip(cells, limits.zones, strict=True):
        codes.take(zones, out=level, mode="clip")
    maps = square_maps(cells, join, 4, report)
    return ZoneSquares(maps, runs, longest, longest * dz / min(dx, dy))


def _as_bits(by_zone: FloatArray) -> _Coding:
    """Give a bit to each of the eight zones that differ most. Others share the nearest's bit."""
    roses = by_zone.reshape(4 * WEDGES, -1)
    gaps = [np.abs(roses - roses[:, :1]).sum(axis=0)]
    while len(gaps) < 8 and (least := np.min(gaps, axis=0)).any():
        gaps.append(np.abs(roses - roses[:, least.argmax(), None]).sum(axis=0))
    bits, runs = np.argmin(gaps, axis=0), np.zeros((4, WEDGES, 1))
    for bit in range(len(gaps)):
        longest = by_zone[..., bits == bit].max(axis=2, keepdims=True)
        runs = np.dstack([runs, np.maximum(runs, longest)])
    return _Coding((1 << bits).astype(np.uint8), runs, np.bitwise_or)


def _as_ranks(by_zone: FloatArray) -> _Coding:
    """Rank the zones from steep to flat. A rank stands for all those up to it."""
    order = np.argsort(by_zone.mean(axis=(0, 1)), kind="stable")
    runs = np.maximum.accumulate(by_zone[..., order], axis=2)
    return _Coding(np.argsort(order).astype(np.uint8), runs, np.maximum)


def _wedge_runs(limits: DipLimits) -> FloatArray:
    """Return the longest run by quarter, wedge and zone. It is at an edge or at a knot."""
    dx, dy, _ = limits.block_size
    shares = np.linspace(0, 1, WEDGES + 1)
    turns = np.degrees(np.arctan2(shares * dx, (1 - shares) * dy))
    edges = np.concatenate([turns, 180 - turns[-2::-1], 180 + turns[1:], 360 - turns[-2::-1]])
    azimuths = np.sort(np.concatenate([edges, limits.azimuths]))
    dips = np.array([np.interp(azimuths, limits.azimuths, own[:-1]) for own in limits.dips]).T
    at = np.searchsorted(azimuths, edges)
    flattest = np.minimum(np.minimum.reduceat(dips, at)[:-1], dips[at[1:]])
    north_east, south_east, south_west, north_west = np.split(_SLACK / np.tan(flattest), 4)
    return np.array([north_east, north_west[::-1], south_east[::-1], south_west])
