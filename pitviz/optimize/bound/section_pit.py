"""The exact optimum of one section, with a different dip on each side (Giannini 1990, §4.2).

It is his dynamic programme. Each column is a stage, and the best value of a wall that ends at some
depth is the column's value down to that depth, plus the best that the dips let it come from.

His state is a block, with the one step that reached it best. That serves only walls of 1 in 1 and
1 in 2, and even there it can lose the optimum, since a poorer way into a block may be the only one
that is free to climb next. Here the state is the wall's exact depth, in fractions of a level, and a
block is mined if the wall passes under all of it. So any dips will do, and no way is lost.
"""

import math
from typing import NamedTuple

import numpy as np

from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.progress import Progress

# Depths are whole numbers, with this many to a level. Every number up to 16 divides it, so walls
# such as 1 in 3 come back exactly to the foot of a level, which keeps the states few.
_LEVEL = 720_720_000


class _Stage(NamedTuple):
    """The best value of the columns so far, which is a step function of the wall's last depth."""

    starts: IntArray  # the depth at which each step begins, rising from 0
    values: IntArray  # by step

    def step_at(self, depths: IntArray | int) -> IntArray:
        """Return the step that holds each depth. One above the top counts as the top."""
        return np.asarray(np.searchsorted(self.starts[1:], depths, side="right"))


def section_pit(
    values: IntArray,
    centres: FloatArray,
    bench: float,
    dips: tuple[float, float],
    progress: Progress,
) -> BoolArray:
    """Return the smallest optimal pit. It and ``values`` are indexed by [level, column].

    ``centres`` are the distances of the columns along the section, and ``bench`` is the height of a
    level. The dips are those of the left wall and the right wall.
    """
    nz, count = values.shape
    falls, climbs = (_greatest_steps(centres, bench, dip) for dip in dips)
    totals = np.pad(values[::-1].cumsum(axis=0), ((1, 0), (0, 0)))  # by [levels mined, column]
    deepest = _cones_of_ore(values, falls, climbs)
    stages = [_Stage(np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.int64))]
    for at in range(count):
        progress("Optimizing the section", at / count)
        stages.append(_next_stage(stages[-1], totals[:, at], falls[at], climbs[at], deepest[at]))
    # Tracing back by the shallowest of the best depths gives the smallest of the optimal pits.
    depths, least, most = np.zeros(count, dtype=np.int64), 0, nz * _LEVEL
    for at in reversed(range(count)):
        stage = stages[at + 1]
        first, last = stage.step_at(least), stage.step_at(most)
        depths[at] = max(least, stage.starts[first + stage.values[first : last + 1].argmax()])
        least, most = depths[at] - falls[at], depths[at] + climbs[at]
    return np.asarray(np.arange(nz)[:, None] >= nz - depths // _LEVEL)


def _greatest_steps(centres: FloatArray, bench: float, dip: float) -> IntArray:
    """Return how far a wall of this dip may move up or down on its way into each column."""
    levels = np.diff(centres, prepend=centres[0]) * math.tan(math.radians(dip)) / bench
    # Rounding is downwards, to the flatter side, unless the shortfall is only floating-point noise.
    return np.asarray(np.floor(levels * _LEVEL + 1e-3).clip(1, 2**48), dtype=np.int64)


def _cones_of_ore(values: IntArray, falls: IntArray, climbs: IntArray) -> IntArray:
    """Return the depth in each column of the wall that takes all the ore. No pit need pass it."""
    depths = ((values > 0) * np.arange(len(values), 0, -1)[:, None]).max(axis=0) * _LEVEL
    fallen, climbed = falls.cumsum(), climbs.cumsum()
    from_right = np.maximum.accumulate((depths - fallen)[::-1])[::-1] + fallen
    from_left = np.maximum.accumulate(depths + climbed) - climbed
    return np.asarray(np.maximum(from_left, from_right))


def _next_stage(last: _Stage, totals: IntArray, fall: int, climb: int, deepest: int) -> _Stage:
    """Add a column, whose ``totals`` are its values by the number of levels that are mined."""
    # The best within reach changes only where a better step comes into reach or goes out of it.
    is_better = np.diff(last.values) > 0
    changes = last.starts[1:] + np.where(is_better, -climb, fall)
    starts = np.append(changes[(changes > 0) & (changes <= deepest)], range(0, deepest + 1, _LEVEL))
    starts.sort(kind="stable")
    best = _greatest_between(last.values, last.step_at(starts - fall), last.step_at(starts + climb))
    best += totals[starts // _LEVEL]
    is_new = np.append(True, best[1:] != best[:-1])
    return _Stage(starts[is_new], best[is_new])


def _greatest_between(values: IntArray, firsts: IntArray, lasts: IntArray) -> IntArray:
    """Return the greatest of each run of values, which is at one of its ends or at a peak."""
    greatest = np.maximum(values[firsts], values[lasts])
    peaks = np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] > values[2:])) + 1
    # Both ends only ever move on, so the runs that hold a peak follow one another.
    begins, ends = np.searchsorted(lasts, peaks), np.searchsorted(firsts, peaks, side="right")
    for peak, begin, end in zip(
        values[peaks].tolist(), begins.tolist(), ends.tolist(), strict=True
    ):
        np.maximum(greatest[begin:end], peak, out=greatest[begin:end])
    return np.asarray(greatest)
