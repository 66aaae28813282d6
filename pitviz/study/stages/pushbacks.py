"""The stage that gives a result its pit-by-pit cases and its pushbacks."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from pitviz.model.block_model import BlockModel
from pitviz.model.caveats import Caveat, Edit, GoTo, caution, grave
from pitviz.model.settings.plan import CAPACITIES, Plan
from pitviz.optimize.slopes.build_precedence import Walls
from pitviz.optimize.slopes.precedence import GraphPrecedence
from pitviz.planning.mill_rate import assumed_mill_rate
from pitviz.planning.pushbacks.choose import Pushbacks, choose_pushbacks, numbered, shells_within
from pitviz.planning.pushbacks.pit_by_pit import Benches, bench_totals
from pitviz.study.plan_result import PushbackPlan
from pitviz.study.result import Result
from pitviz.support.arrays import IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_PERIODS
from pitviz.valuation.ledger import Ledger
from pitviz.valuation.measured_pits import Shells

Joins: TypeAlias = dict[object, Ledger]
"""The totals by bench of pushbacks whose slivers have been joined."""

_NEARLY_EMPTY = 0.25  # A pushback that keeps under this share of its rock gets a warning.


def with_capacity(plan: Plan, result: Result) -> tuple[Plan, str]:
    """Return the plan with a capacity, and a note if one had to be assumed, or else ""."""
    if any(getattr(plan, name) for name in CAPACITIES):
        return plan, ""
    rate = assumed_mill_rate(result.optimum.ore, plan.min_feed)
    unit = "blocks" if result.pit.tonnes is None else "t"
    note = f"No capacity is given, so the mill is taken to treat {rate:,.0f} {unit} a period."
    return replace(plan, processing_capacity=(rate,)), note


def factor_warnings(result: Result) -> Iterator[Caveat]:
    """Say which of the factors by period have nothing to act on. An unknown product is an error."""
    plan, economics = result.plan, result.study.economics
    if economics is None:
        if plan.reprices:
            yield caution(
                "Period factors not used",
                "A column of values has no prices or costs of its own, so their factors by "
                "period were not used. Price the blocks from their grades.",
                GoTo("economics"),
            )
        return
    columns = [product.column for product in economics.products]
    for name, _ in plan.period_price_factors:
        if name and name.casefold() not in map(str.casefold, columns):
            raise InputError(
                f'The price factors by period name "{name}", which is not a product. '
                f"Name one of {', '.join(columns)}."
            )


def plan_pushbacks(
    result: Result, walls: Walls, progress: Progress, joins: Joins | None = None
) -> PushbackPlan:
    """Return the pit-by-pit cases and the pushbacks of a result, which must have shells.

    ``joins`` keeps slow work between calls that have the same shells.
    """
    assert result.shells is not None
    plan, note = with_capacity(result.plan, result)
    model, values, count = result.model, result.values, len(result.shells.figures)
    if (named := max((0, *plan.pushbacks, plan.final_shell or 0))) > count:
        what = "final shell" if named == plan.final_shell else "pushbacks"
        raise InputError(
            f"The plan names shell {named}, and there are {count}. Choose its {what} again."
        )
    numbers = result.shells.numbers
    benches = Benches(bench_totals(values, model.grid, numbers, count, plan.reprices), plan)
    unit = "blocks" if values.tonnes is None else "t"
    if not note and benches.npv([count])[1] > MAX_PERIODS:
        note = f"Mining would last over {MAX_PERIODS} periods. Check the capacities: they are in "
        note += "blocks." if values.tonnes is None else "tonnes, such as 15 Mt."
    if plan.pushbacks and plan.pushback_count:
        note = f"{note} The pushback count was used in place of the listed shells.".lstrip()
    if not plan.has_pushbacks:
        return PushbackPlan(benches.cases(), (), None, None, note)
    last = plan.final_shell or result.own_shell or count + 1
    shells = shells_within(numbers, result.cells_in(plan.final_shell), last)
    with_width = partial(_with_width, model, walls, plan.min_mining_width, progress)
    chosen = choose_pushbacks(values, model.grid, shells, last, plan, with_width)
    ends, kept = tuple(end for end in chosen.ends if end <= count), {} if joins is None else joins

    def specified(final: int) -> tuple[float, float]:
        own = (*(end for end in ends if end < final), final)
        if not plan.min_mining_width or len(own) == 1:
            return benches.npv(own)
        if (key := (own, plan.min_mining_width, plan.reprices)) not in kept:
            joined = with_width(numbered(numbers, own))
            kept[key] = bench_totals(values, model.grid, joined, len(own), plan.reprices)
        return Benches(kept[key], plan).npv(range(1, len(own) + 1))

    mined = Benches(bench_totals(values, model.grid, chosen.numbers, chosen.total, True), plan)
    return PushbackPlan(
        benches.cases(specified),
        ends,
        Shells.measured(model, values, chosen.numbers, range(1, chosen.total + 1)),
        mined.cash_flow(range(1, chosen.total + 1)),
        note,
        (*_unheld_limits(result), *_lost_pushbacks(plan, chosen, count, unit)),
        tuple(end if end <= count else None for end in chosen.kept_ends),
    )


def _unheld_limits(result: Result) -> Iterator[Caveat]:
    limits = result.study.limits
    named = {"tonnage": limits.tonnage, "bottom width": limits.min_bottom_width}
    if result.final_shell is not None and (names := [name for name in named if named[name]]):
        yield grave(
            "Final pit ignores a limit",
            f"The final pit is shell {result.final_shell}, and a shell does not keep to the "
            f"{' or the '.join(names)}. To plan the pit that does, clear the final shell.",
            Edit("Clear the final shell", "plan.final_shell", None),
        )


def _lost_pushbacks(plan: Plan, chosen: Pushbacks, shells: int, unit: str) -> Iterator[Caveat]:
    """Name each pushback that was asked for, and is gone or nearly so."""
    beyond = [str(end) for end in plan.pushbacks if end > chosen.ends[-1]]
    if beyond and not plan.pushback_count:
        yield caution(
            "Pushback past the final pit",
            f"No pushback can end beyond the final pit, so none ends at {' or '.join(beyond)}.",
            GoTo("plan.pushbacks"),
        )
    if len(chosen.ends) == 1:
        return
    for end, before, after in zip(chosen.ends, chosen.shell_sizes, chosen.sizes, strict=True):
        which = f"pushback that ends at {f'shell {end}' if end <= shells else 'the final pit'}"
        joining = "Joining the slivers that are narrower than the mining width"
        if not before and not after:
            yield caution(
                "A pushback is empty",
                f"The {which} adds no rock to the one before it, and was left out.",
                GoTo("plan.pushbacks"),
            )
        elif not after:
            yield caution(
                "A pushback was emptied",
                f"{joining} emptied the {which}, so it was left out.",
                GoTo("plan.min_mining_width"),
            )
        elif after < _NEARLY_EMPTY * before:
            yield caution(
                "A pushback is very small",
                f"{joining} nearly emptied the {which}: it keeps {after:,.0f} of its "
                f"{before:,.0f} {unit}.",
                GoTo("plan.min_mining_width"),
            )


def _with_width(
    model: BlockModel, walls: Walls, width: float, progress: Progress, numbers: IntArray
) -> IntArray:
    from pitviz.planning.pushbacks.mining_width import join_slivers  # scipy is slow to load

    if isinstance(walls.precedence, GraphPrecedence):
        raise InputError(
            f"A mining width needs slopes on a grid, and {model.name} has its own precedence."
        )
    return join_slivers(walls.precedence, model.grid, model.ground, numbers, width, progress)
