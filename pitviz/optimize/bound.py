"""The dynamic-programming bound (Giannini 1990, §4.5-4.9): a pit sure to hold the optimal one.

The Johnson-Sharp programme finds the best of a family of shapes that includes every true pit. Its
ore is closed under the pattern and set aside, and the programme runs again on the rest. When it
finds nothing of value, no true pit could either, so the optimal pit is within what was set aside.
"""

from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from pitviz.model.arrays import IntArray
from pitviz.model.progress import Progress
from pitviz.optimize.kernel import kernel
from pitviz.optimize.precedence import SlopePrecedence
from pitviz.optimize.scaling import ScaledValues

_STAGE = "Finding the bound"
_PASSES = 2  # sections along x, then along y inside that bound; more gain little
_IMPOSSIBLE = -(2**62)


class _Steps(NamedTuple):
    """How many levels shallower than a column the next one, and the one before, may be."""

    ahead: int
    behind: int


class _Section(NamedTuple):
    totals: IntArray  # [column, depth]: value of the column's cells down to that depth
    inner: IntArray  # depths already set aside
    outer: IntArray  # depths that the optimal pit cannot pass


def find_bound(
    precedence: SlopePrecedence, values: ScaledValues, progress: Progress, factor: float = 1.0
) -> IntArray:
    """The bound's depth in each column, in cells from the top of the grid."""
    totals = _totals(precedence, values, factor, progress)
    bound = precedence.ore_cones(values.ore(factor), progress)
    for done in range(_PASSES):

        def report(stage: str, share: float | None, done: int = done) -> None:
            progress(_STAGE, done / _PASSES)

        *_, bound = _rounds(precedence, totals, bound, done % 2 == 1, report)
    return bound


def johnson_sharp_pit(
    precedence: SlopePrecedence, values: ScaledValues, progress: Progress
) -> IntArray:
    """The programme's first pit (§4.1), closed under the pattern. It is feasible, not optimal.

    It is the better of those from sections along x and along y, or none if both lose money.
    """
    totals = _totals(precedence, values, 1.0, progress)
    cones = precedence.ore_cones(values.ore(1.0), progress)
    pits = (
        islice(_rounds(precedence, totals, cones, turned, progress), 2) for turned in (False, True)
    )
    return max(chain(*pits), key=lambda pit: np.take_along_axis(totals, pit[:, :, None], 2).sum())


def _totals(
    precedence: SlopePrecedence, values: ScaledValues, factor: float, progress: Progress
) -> IntArray:
    nz, ny, nx = precedence.shape
    totals = np.zeros((ny, nx, nz + 1), dtype=np.int64)
    for depth in range(1, nz + 1):
        progress(_STAGE, 0.0)
        level = values.at(factor, slice((nz - depth) * ny * nx, (nz - depth + 1) * ny * nx))
        totals[:, :, depth] = totals[:, :, depth - 1] + level.reshape(ny, nx)
    return totals


def _rounds(
    precedence: SlopePrecedence, totals: IntArray, outer: IntArray, turned: bool, progress: Progress
) -> Iterator[IntArray]:
    """What is set aside: nothing at first, and at last a bound inside the bound ``outer``.

    The sections are along x, or along y if ``turned``.
    """

    def turn(by_column: IntArray) -> IntArray:
        return by_column.swapaxes(0, 1) if turned else by_column

    # From the arcs, not the dips: tolerances let a wall pass its dip, and edges break chains.
    east = _Steps(precedence.levels_to(1, 0), precedence.levels_to(-1, 0))
    north = _Steps(precedence.levels_to(0, 1), precedence.levels_to(0, -1))
    along, across = (north, east) if turned else (east, north)
    totals, outer = turn(totals), turn(outer)
    sections, columns, depths = totals.shape
    outer = np.ascontiguousarray(outer)
    inner = np.zeros_like(outer)
    best = np.empty((sections, depths), dtype=np.int64)  # by section and its deepest level
    table = np.empty((columns, depths, 2), dtype=np.int64)
    stale = np.ones(sections, dtype=np.bool_)

    def section(index: int) -> _Section:
        return _Section(np.ascontiguousarray(totals[index]), inner[index], outer[index])

    while True:
        yield np.ascontiguousarray(turn(inner))
        for index in np.flatnonzero(stale).tolist():
            progress(_STAGE, None)
            _value_levels(section(index), along, table, best[index])
        deepest = np.empty(sections, dtype=np.int32)
        if _choose_levels(best, across, np.empty_like(best), deepest) <= 0:
            return
        found = inner.copy()
        for index in np.flatnonzero(best[np.arange(sections), deepest] > 0).tolist():
            progress(_STAGE, None)
            _trace_ore(section(index), int(deepest[index]), along, table, found[index])
        grown = np.ascontiguousarray(turn(precedence.close(turn(found), turn(inner), progress)))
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
