"""The dynamic-programming bound (Giannini 1990, §4.5-4.9): a pit sure to hold the optimal one.

The Johnson-Sharp programme finds the best of a family of shapes that includes every true pit. Its
ore is closed under the pattern and set aside, and the programme runs again on the rest. When it
finds nothing of value, no true pit could either, so the optimal pit is within what was set aside.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pitviz.model.arrays import IntArray
from pitviz.model.progress import Progress
from pitviz.optimize.kernel import kernel
from pitviz.optimize.precedence import SlopePrecedence
from pitviz.optimize.scaling import ScaledValues

_STAGE = "Finding the bound"
_PASSES = 4  # sections along x, then y, in turn; each pass works inside the last one's bound
_IMPOSSIBLE = -(2**62)


class _Steps(NamedTuple):
    """How many levels shallower than a column the next one, and the one before, may be."""

    ahead: int
    behind: int


class _Section(NamedTuple):
    totals: IntArray  # [column, depth]: value of the column's cells down to that depth
    inner: IntArray  # depths already set aside
    outer: IntArray  # depths that the optimal pit cannot pass


def find_bound(precedence: SlopePrecedence, values: ScaledValues, progress: Progress) -> IntArray:
    """The bound's depth in each column, in cells from the top of the grid."""
    nz, ny, nx = precedence.shape
    totals = np.zeros((ny, nx, nz + 1), dtype=np.int64)
    for depth in range(1, nz + 1):
        progress(_STAGE, 0.0)
        level = values.at(1.0, slice((nz - depth) * ny * nx, (nz - depth + 1) * ny * nx))
        totals[:, :, depth] = totals[:, :, depth - 1] + level.reshape(ny, nx)

    bound = precedence.ore_cones(values.ore(1.0), progress)
    # From the arcs, not the dips: tolerances let a wall pass its dip, and edges break chains.
    east = _Steps(precedence.levels_to(1, 0), precedence.levels_to(-1, 0))
    north = _Steps(precedence.levels_to(0, 1), precedence.levels_to(0, -1))

    def close_turned(depths: IntArray, closed: IntArray, progress: Progress) -> IntArray:
        return precedence.close(depths.T, closed.T, progress).T

    for done in range(_PASSES):

        def report(stage: str, share: float | None, done: int = done) -> None:
            progress(_STAGE, done / _PASSES)

        if done % 2 == 0:
            bound = _bound_within(totals, bound, east, north, precedence.close, report)
        else:
            turned = totals.transpose(1, 0, 2), bound.T, north, east, close_turned
            bound = _bound_within(*turned, report).T
    return bound


def _bound_within(
    totals: IntArray,
    outer: IntArray,
    along: _Steps,
    across: _Steps,
    close: Callable[[IntArray, IntArray, Progress], IntArray],
    progress: Progress,
) -> IntArray:
    """A bound inside the bound ``outer``, from sections along the arrays' second axis."""
    sections, columns, depths = totals.shape
    outer = np.ascontiguousarray(outer)
    inner = np.zeros_like(outer)
    best = np.empty((sections, depths), dtype=np.int64)  # by section and its deepest level
    table = np.empty((columns, depths, 2), dtype=np.int64)
    stale = np.ones(sections, dtype=np.bool_)

    def section(index: int) -> _Section:
        return _Section(np.ascontiguousarray(totals[index]), inner[index], outer[index])

    while True:
        for index in np.flatnonzero(stale).tolist():
            progress(_STAGE, None)
            _value_levels(section(index), along, table, best[index])
        deepest = np.empty(sections, dtype=np.int32)
        if _choose_levels(best, across, np.empty_like(best), deepest) <= 0:
            return inner
        found = inner.copy()
        for index in np.flatnonzero(best[np.arange(sections), deepest] > 0).tolist():
            progress(_STAGE, None)
            _trace_ore(section(index), int(deepest[index]), along, table, found[index])
        grown = np.ascontiguousarray(close(found, inner, progress))
        stale = (grown != inner).any(axis=1)
        inner = grown


@kernel
def _value_levels(section: _Section, steps: _Steps, table: IntArray, best: IntArray) -> None:
    """The best new value of the section, for each depth that its deepest column may have."""
    shallowest, deepest = 0, 0
    for column in range(len(section.inner)):
        shallowest = max(shallowest, section.inner[column])
        deepest = max(deepest, section.outer[column])
    for floor in range(len(best)):
        best[floor] = _IMPOSSIBLE
        if shallowest <= floor <= deepest:
            _sweep(section, floor, steps, table)
            for depth in range(section.inner[-1], min(section.outer[-1], floor) + 1):
                best[floor] = max(best[floor], table[-1, depth, 1])


@kernel
def _sweep(section: _Section, floor: int, steps: _Steps, table: IntArray) -> None:
    """Fill table[column, depth]: the best outline so far, and the best that has met the floor."""
    low, high = 0, 0
    for column in range(len(section.inner)):
        top, bottom = section.inner[column], min(section.outer[column], floor)
        for depth in range(top, bottom + 1):
            free, met = 0, _IMPOSSIBLE
            if column > 0:
                free = _IMPOSSIBLE
                for before in range(
                    max(low, depth - steps.behind), min(high, depth + steps.ahead) + 1
                ):
                    free = max(free, table[column - 1, before, 0])
                    met = max(met, table[column - 1, before, 1])
            gain = section.totals[column, depth] - section.totals[column, top]
            table[column, depth, 0] = _plus(free, gain)
            table[column, depth, 1] = _plus(free if depth == floor else met, gain)
        low, high = top, bottom


@kernel
def _plus(value: int, gain: int) -> int:
    return _IMPOSSIBLE if value == _IMPOSSIBLE or gain == _IMPOSSIBLE else value + gain


@kernel
def _choose_levels(best: IntArray, steps: _Steps, table: IntArray, deepest: IntArray) -> int:
    """Pick each section's deepest level, across the sections. Returns the total value."""
    sections, depths = best.shape
    for index in range(sections):
        for depth in range(depths):
            so_far = 0
            if index > 0:
                before = _best_between(table[index - 1], depth - steps.behind, depth + steps.ahead)
                so_far = table[index - 1, before]
            table[index, depth] = _plus(so_far, best[index, depth])
    low, high = 0, depths
    for index in range(sections - 1, -1, -1):
        deepest[index] = _best_between(table[index], low, high)
        low, high = deepest[index] - steps.behind, deepest[index] + steps.ahead
    return int(table[-1, deepest[-1]])


@kernel
def _best_between(values: IntArray, low: int, high: int) -> int:
    """The shallowest depth of the greatest value."""
    best = max(low, 0)
    for depth in range(best + 1, min(high + 1, len(values))):
        if values[depth] > values[best]:
            best = depth
    return best


@kernel
def _trace_ore(
    section: _Section, floor: int, steps: _Steps, table: IntArray, found: IntArray
) -> None:
    """Deepen ``found`` to the lowest ore of each column in the section's best outline."""
    _sweep(section, floor, steps, table)
    low, high, must_meet = 0, floor, 1
    for column in range(len(found) - 1, -1, -1):
        low, high = max(low, section.inner[column]), min(high, section.outer[column], floor)
        depth = _best_between(table[column, :, must_meet], low, high)
        low, high = depth - steps.behind, depth + steps.ahead
        if depth == floor:
            must_meet = 0
        totals = section.totals[column]
        while depth > found[column] and totals[depth] <= totals[depth - 1]:
            depth -= 1
        found[column] = depth
