"""The dynamic-programming bound (Giannini 1990, §4.5-4.9): a pit sure to hold the optimal one.

The Johnson-Sharp programme finds the best of a family of shapes that includes every true pit. The
ore of that shape is closed under the pattern and set aside, and the programme runs again on the
rest. When it finds nothing of value, no true pit could either, so the optimal pit is within what
was set aside. That holds whatever is set aside first, so starting from a guess at the pit is safe,
and saves most of the work.
"""

from collections.abc import Iterator
from functools import partial
from itertools import chain, islice

import numpy as np

from pitviz.optimize.bound.johnson_sharp import Programme, Steps, column_totals
from pitviz.optimize.integer_values import ScaledValues
from pitviz.optimize.methods import GuessingSolver, solver_for
from pitviz.optimize.slopes.precedence import SlopePrecedence
from pitviz.optimize.warm_start.two_sided_solve import SMALLEST
from pitviz.optimize.zones.zoned_precedence import ZonedPrecedence
from pitviz.support.arrays import IntArray
from pitviz.support.progress import Progress

_TASK = "Finding the bound"
# The first pass has its sections along x, and the second along y. More passes gain little, and
# with slope zones so does the second.
_PASSES = 2


def find_bound(
    precedence: SlopePrecedence, values: ScaledValues, progress: Progress, factor: float = 1.0
) -> IntArray:
    """Return the bound's depth in each column, in cells from the top of the grid."""
    bound = precedence.ore_cones(values.ore(factor), progress)
    region = precedence.within(bound, progress)
    scaled = values.at(factor, region.cells)
    totals = column_totals(precedence.shape, region.cells, scaled, bound)
    start = np.zeros_like(bound)
    solver = solver_for(precedence, "pseudoflow", region.places, progress)
    if isinstance(solver, GuessingSolver) and len(scaled) >= SMALLEST:
        start = np.minimum(solver.guess(region.places, scaled, _TASK, progress), bound)
    passes = 1 if isinstance(precedence, ZonedPrecedence) else _PASSES
    for done in range(passes):

        def report(task: str, share: float | None, done: int = done) -> None:
            progress(_TASK, done / passes)

        *_, bound = _rounds(precedence, totals, start, bound, done % 2 == 1, False, report)
    return bound


def johnson_sharp_pit(
    precedence: SlopePrecedence, values: ScaledValues, progress: Progress
) -> IntArray:
    """Return the depths of the programme's first pit (§4.1), closed under the pattern.

    It is feasible, but need not be optimal. It is the better of the pits from sections along x and
    along y, or is empty if both lose money.
    """
    cones = precedence.ore_cones(values.ore(1.0), progress)
    cells = precedence.within(cones, progress).cells
    totals = column_totals(precedence.shape, cells, values.at(1.0, cells), cones)
    pits = (
        islice(_rounds(precedence, totals, 0 * cones, cones, turned, True, progress), 2)
        for turned in (False, True)
    )
    return max(chain(*pits), key=lambda pit: np.take_along_axis(totals, pit[:, :, None], 2).sum())


def _rounds(
    precedence: SlopePrecedence,
    totals: IntArray,
    inner: IntArray,
    outer: IntArray,
    turned: bool,
    is_strict: bool,
    progress: Progress,
) -> Iterator[IntArray]:
    """Yield the depths that are set aside: ``inner`` first, and then more after each round.

    The last are a bound that lies inside the bound ``outer``. The sections run along x, or along y
    if ``turned``.
    """
    # The steps come from the arcs and not from the dips, because a wall can be steeper than its
    # dip: the tolerances allow it, and the grid's edges break chains of arcs.
    east = Steps(precedence.levels_to(1, 0), precedence.levels_to(-1, 0))
    north = Steps(precedence.levels_to(0, 1), precedence.levels_to(0, -1))
    programme = Programme(totals, outer, east, north, turned, is_strict)
    report = partial(progress, _TASK, None)
    yield inner
    while (found := programme.deepen(inner, report)) is not None:
        rough = precedence.close_roughly(found, inner, progress)
        # Closing is slow with zones, so it waits until rough closing finds no more.
        while not is_strict and (found := programme.deepen(rough, report)) is not None:
            rough = precedence.close_roughly(found, rough, progress)
        inner = precedence.close(rough, inner, progress)
        yield inner
