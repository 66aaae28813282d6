"""The quick part of the risk: what its slow run depends on, and that run under new settings."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pitviz.model.caveats import Caveat, GoTo, caution, remark
from pitviz.model.settings.risk import Risk
from pitviz.model.units import with_currency
from pitviz.planning.risk.measures import Aim, investment_aim
from pitviz.planning.risk.outcome_benches import OutcomeBenches
from pitviz.study.result import Result
from pitviz.study.risk_result import Candidate, FinalPit, RiskResult
from pitviz.study.stages.outer_bound import passing_warnings
from pitviz.study.stages.pushbacks import with_capacity
from pitviz.study.stages.solver_notes import unused_solver
from pitviz.support.arrays import FloatArray, IntArray

_RUN_AGAIN = "since the risk was run. Run it again for the NPV of each outcome."


def risk_inputs(result: Result) -> object:
    """Return all the settings that the slow run depends on, apart from the model's source.

    The plan is not among them. The contents of any realisation files are for the caller to watch.
    """
    study = result.study
    shells = study.factors, study.shells_by, study.every_shell, study.split_gaps
    risk = replace(study.risk, capital=None, required_return=0.0)
    return study.problem, study.limits, study.solver, shells, risk


def risk_under(result: Result, kept: RiskResult) -> RiskResult:
    """Return a run that had the same inputs, as it reads under the result's present settings."""
    final = final_pit(result, kept.outcomes["shells"], kept.benches)
    found = with_investment(replace(kept, settings=result.study.risk, final=final))
    pits = filter(None, (found.cvar_pit, *found.frontier, found.investment))
    shown = next((pit for pit in pits if kept.shown and _is_same(pit, kept.shown)), None)
    return with_plan_notes(result, replace(found, shown=shown))


def aim_of(risk: Risk) -> Aim | None:
    """Return the aim of the investment, or None if the risk has no capital of its own."""
    if risk.capital is None:
        return None
    return investment_aim(risk.capital, risk.required_return, risk.confidence)


def pushbacks_of(result: Result) -> tuple[IntArray, int]:
    """Return each cell's pushback, and their number. Without any, the final pit is one."""
    if (planned := result.pushback_plan) is not None and planned.pushbacks is not None:
        return planned.pushbacks.numbers, len(planned.pushbacks.figures)
    return result.cells_in(result.final_shell).view(np.uint8), 1


def final_pit(result: Result, of_shells: FloatArray, benches: OutcomeBenches) -> FinalPit:
    """``of_shells`` has the values of the pit and then of each shell, in each outcome."""
    shell, (numbers, count) = result.final_shell, pushbacks_of(result)
    (plan, note), npvs = with_capacity(result.plan, result), None
    products = tuple(metal.product for metal in result.values.metals)
    if plan.has_pushbacks and result.awaits_plan:
        note = "The pushbacks have not been found, so the outcomes have no NPV."
    elif plan.reprices and products and not benches.is_itemised:
        note = f"Factors by period have been added {_RUN_AGAIN}"
    elif (npvs := benches.npvs(numbers, count, plan, products)) is None:
        note = f"The pushbacks have changed shape {_RUN_AGAIN}"
    elif (capital := result.study.risk.capital) is not None:
        npvs += plan.capital - capital
    name = "optimal pit"
    if shell is not None:
        name = f"shell {shell}"
    elif result.compromise is not None:
        name = "approximate pit" if result.compromise.is_approximate else "constrained pit"
    return FinalPit(shell, name, result.figures_of(shell), of_shells[shell or 0], count, npvs, note)


def with_investment(found: RiskResult) -> RiskResult:
    """Give the run the safest of its pits that repays the capital, if it has one.

    Whether any pit qualifies is known for certain, because the pit of the highest mean is kept.
    """
    aim = aim_of(found.settings)
    if aim is None or aim.score(found.richest.outcomes) == -np.inf:
        return replace(found, investment=None)
    pits = [found.richest, found.cvar_pit, *found.frontier]
    bounds = [found.richest.upper_bound]  # A CVaR is never above its mean.
    if not found.has_bench_discount:  # With one, the bounds of the CVaR pits are not of cash.
        bounds += [pit.upper_bound for pit in pits]
    if found.searched is not None:
        least_mean, pit = found.searched
        if least_mean == aim.least_mean:
            return replace(found, investment=pit)
        pits.append(pit)
        if least_mean < aim.least_mean:
            bounds.append(pit.upper_bound)
    best = max(pits, key=lambda pit: aim.score(pit.outcomes))
    best = best._replace(weight=1.0, score=aim.score(best.outcomes), upper_bound=min(bounds))
    return replace(found, investment=best)


def with_plan_notes(result: Result, found: RiskResult) -> RiskResult:
    """Give the run the plan's capital and currency, and what there is to say of the plan's part."""
    found = replace(found, plan_capital=result.plan.capital, currency=result.currency)
    passing = passing_warnings(result, found.cvar_pit.cells(len(result.mined)), "The CVaR pit")
    notes = *_plan_notes(result, found), *passing, *unused_solver(result.study, "the risk")
    return replace(found, plan_notes=notes)


def _plan_notes(result: Result, found: RiskResult) -> Iterator[Caveat]:
    plan, risk = result.plan, found.settings
    if found.capital != plan.capital:
        own, plans = (with_currency(f"{of.capital:,.12g}", found.currency) for of in (found, plan))
        yield remark(
            "Risk has its own capital",
            f"The risk has its own capital of {own}, and the plan's is "
            f"{plans}. Its chances of loss and its NPVs are after its own.",
            GoTo("risk.capital"),
        )
    if risk.required_return and not found.capital:
        yield caution(
            "Required return not used",
            "There is no capital, so the required return was not used.",
            GoTo("risk.capital"),
        )
    if (plan.reprices and result.values.metals) or (plan.period_fixed_factors and plan.fixed_cost):
        yield remark(
            "Period factors in the risk",
            "The plan's factors by period are in the NPV of each outcome, on top of that "
            "outcome's own factors. They are not in the undiscounted values, and they shape no "
            "pit.",
        )
    aim, pit = aim_of(risk), found.investment
    is_searched = aim and found.searched and found.searched[0] == aim.least_mean
    if pit is not None and not is_searched and pit.gap_percent > 0.01:
        yield caution(
            "The investment is not final",
            "The investment is the safest of the pits found so far. Run the risk again to "
            "search for one with this capital and return.",
        )


def _is_same(pit: Candidate, other: Candidate) -> bool:
    is_same_aim = (pit.weight, pit.upper_bound) == (other.weight, other.upper_bound)
    return is_same_aim and np.array_equal(pit.bits, other.bits)
