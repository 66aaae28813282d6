"""The stage that gives a result its pit-by-pit cases and its pushbacks."""

from dataclasses import replace
from functools import partial

from pitviz.model.block_model import BlockModel
from pitviz.model.settings.plan import CAPACITIES, Plan
from pitviz.optimize.slopes.build_precedence import Walls
from pitviz.optimize.slopes.precedence import GraphPrecedence
from pitviz.planning.mill_rate import assumed_mill_rate
from pitviz.planning.pushbacks.choose import choose_pushbacks, shells_within
from pitviz.planning.pushbacks.pit_by_pit import Benches, bench_totals
from pitviz.study.plan_result import PushbackPlan
from pitviz.study.result import Result
from pitviz.support.arrays import IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_PERIODS
from pitviz.valuation.measured_pits import Shells


def with_capacity(plan: Plan, result: Result) -> tuple[Plan, str]:
    """Return the plan with a capacity, and a note if one had to be assumed, or else ""."""
    if any(getattr(plan, name) for name in CAPACITIES):
        return plan, ""
    rate = assumed_mill_rate(result.optimum.ore, plan.min_feed)
    unit = "blocks" if result.pit.tonnes is None else "t"
    note = f"No capacity is given, so the mill is taken to treat {rate:,.0f} {unit} a period."
    return replace(plan, processing_capacity=(rate,)), note


def plan_pushbacks(result: Result, walls: Walls, progress: Progress) -> PushbackPlan:
    """Return the pit-by-pit cases and the pushbacks of a result, which must have shells."""
    assert result.shells is not None
    plan, note = with_capacity(result.plan, result)
    model, values, count = result.model, result.values, len(result.shells.figures)
    if (named := max((0, *plan.pushbacks, plan.final_shell or 0))) > count:
        raise InputError(
            f"The plan names shell {named}, and there are {count}. Choose its pushbacks again."
        )
    totals = bench_totals(values, model.grid, result.shells.numbers, count, plan.reprices)
    benches = Benches(totals, plan)
    if not note and benches.npv([count])[1] > MAX_PERIODS:
        unit = "blocks" if result.pit.tonnes is None else "tonnes, such as 15 Mt"
        note = (
            f"Mining would last over {MAX_PERIODS} periods. "
            f"Check the capacities: they are in {unit}."
        )
    if plan.pushbacks and plan.pushback_count:
        note = f"{note} The pushback count was used in place of the listed shells.".lstrip()
    if not plan.has_pushbacks:
        return PushbackPlan(benches.cases(), (), None, None, note)
    last = plan.final_shell or result.own_shell or count + 1
    shells = shells_within(result.shells.numbers, result.cells_in(plan.final_shell), last)
    with_width = partial(_with_width, model, walls, plan.min_mining_width, progress)
    chosen = choose_pushbacks(values, model.grid, shells, last, plan, with_width)
    ends = tuple(end for end in chosen.ends if end <= count)
    pushbacks = Shells.measured(model, values, chosen.numbers, range(1, chosen.total + 1))
    mined = Benches(bench_totals(values, model.grid, chosen.numbers, chosen.total, True), plan)
    cases = benches.cases(lambda final: benches.npv([*(end for end in ends if end < final), final]))
    return PushbackPlan(cases, ends, pushbacks, mined.cash_flow(range(1, chosen.total + 1)), note)


def _with_width(
    model: BlockModel, walls: Walls, width: float, progress: Progress, numbers: IntArray
) -> IntArray:
    from pitviz.planning.pushbacks.mining_width import join_slivers  # scipy is slow to load

    if isinstance(walls.precedence, GraphPrecedence):
        raise InputError(
            f"A mining width needs slopes on a grid, and {model.name} has its own precedence."
        )
    return join_slivers(walls.precedence, model.grid, model.ground, numbers, width, progress)
