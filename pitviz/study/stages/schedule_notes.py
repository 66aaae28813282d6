"""Where a schedule falls short of what its plan would lead one to expect."""

from collections.abc import Iterator

import numpy as np

from pitviz.model.caveats import Caveat, GoTo, caution
from pitviz.model.settings.plan import Plan, by_period
from pitviz.planning.schedule.problem import Problem
from pitviz.study.result import Result
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.size_limits import MAX_PERIODS
from pitviz.valuation.pit_totals import amounts_of


def is_chosen(result: Result) -> bool:
    """Return whether the final pit is the user's choice, so that all of it is to be mined."""
    is_own = result.model.schedule_terms is not None
    return not is_own and bool(result.pits_of("pushbacks") or result.compromise)


def schedule_notes(
    result: Result, plan: Plan, problem: Problem, rock: IntArray, during: IntArray, count: int
) -> Iterator[Caveat]:
    """``during`` gives each cell of ``rock`` its period from 0, or ``count`` if it is left."""
    yield from _left_behind(result, plan, problem, rock[during == count])
    last = int(during[during < count].max(initial=0))
    if (is_idle := np.bincount(during, minlength=last)[:last] == 0).any():
        yield caution(
            "Some periods are idle",
            f"Nothing is mined in {_named(is_idle)}. Any fixed cost is paid all the same.",
        )
    feed = np.bincount(during, amounts_of(result.values, rock)[1], last)[:last]
    if (is_short := feed < by_period(plan.min_feed, last, 0) * (1 - 1e-9)).any():
        yield caution(
            "The mill is short of feed",
            f"The mill gets less than the least feed in {_named(is_short)}, as that applies "
            "only until the ore could have run out. To hold it in every period, give their "
            "number.",
            GoTo("plan.periods"),
        )


def _named(is_meant: BoolArray) -> str:
    numbers = (np.flatnonzero(is_meant) + 1).tolist()
    if len(numbers) > 2 and numbers[-1] - numbers[0] < len(numbers):
        return f"periods {numbers[0]} to {numbers[-1]}"
    return f"{'periods' if len(numbers) > 1 else 'period'} {', '.join(map(str, numbers))}"


def _left_behind(result: Result, plan: Plan, problem: Problem, left: IntArray) -> Iterator[Caveat]:
    """Say how much of the final pit stays in the ground, and why. ``left`` are those cells."""
    if not len(left):
        return
    cause = "No order was found in which it pays, once its cash is discounted."
    is_small = problem.uses.max(axis=1) > problem.upper.max(axis=1)
    if is_small.any():
        name = problem.names[int(is_small.argmax())]
        cause = f"A single block is more than a period's limit on {name}. Raise that capacity."
    elif plan.periods and (is_chosen(result) or _is_short(problem)):
        cause = f"It does not fit in {plan.periods} periods. Give more, or raise the capacities."
    elif is_chosen(result):
        cause = f"It does not fit in {MAX_PERIODS} periods, the limit. Raise the capacities."
    amount, pit = float(amounts_of(result.values, left)[0].sum()), result.final_pit
    unit = "blocks" if pit.tonnes is None else "t"
    yield caution(
        "Some rock is unscheduled",
        f"The schedule leaves {amount:,.0f} of the final pit's {pit.size:,.0f} {unit} in the "
        f"ground. {cause}",
    )


def _is_short(problem: Problem) -> bool:
    return bool((problem.uses.sum(axis=1) > problem.upper.sum(axis=1)).any())
