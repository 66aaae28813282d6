"""The figures and the cash flow of a schedule. They are quick to work out again."""

from dataclasses import replace

import numpy as np

from pitviz.model.settings.plan import Plan
from pitviz.planning.cash_flow import CashFlow
from pitviz.study.plan_result import Period, Schedule, ScheduleRun
from pitviz.study.result import Result
from pitviz.study.stages.pushbacks import with_capacity
from pitviz.study.stages.solver_notes import unused_solver
from pitviz.valuation.ledger import VALUE, Ledger
from pitviz.valuation.measured_pits import Shells
from pitviz.valuation.pit_totals import amounts_of, measure_groups


def schedule_plan(result: Result) -> Plan:
    """Return the plan as the schedule uses it."""
    if (terms := result.model.schedule_terms) is None:
        return with_capacity(result.plan, result)[0]
    return replace(result.plan, discount_rate=terms[0], cash_at="start")


def measure_schedule(result: Result, run: ScheduleRun) -> Schedule:
    """Return the schedule that a run gives, with the capital and the fixed cost of this result."""
    values, plan, active = result.values, schedule_plan(result), max(int(run.numbers.max()), 1)
    rock = np.flatnonzero((run.numbers > 0) & values.rock)
    during = run.numbers[rock].astype(np.intp) - 1
    mined = Ledger.of(values, rock, itemised=True).grouped(during, active)
    life = active - 1 + _last_share(result, run, plan, active) if len(rock) else 0.0
    cash_flow = CashFlow(mined, life, plan)
    cash = np.pad(cash_flow.ledger.rows[VALUE], (0, run.periods - active)).tolist()
    discounts = plan.discounts(run.periods).tolist()
    periods = tuple(
        Period(
            replace(figures, value=cash[at], undiscounted=None),
            discounts[at],
            {name: used[at] for name, used in run.used.items()},
        )
        for at, figures in enumerate(measure_groups(values, rock, during, run.periods))
    )
    pits = Shells.measured(result.model, values, run.numbers, range(1, active + 1))
    unmined = np.flatnonzero(result.cells_in(result.final_shell) & (run.numbers == 0))
    left = float(amounts_of(values, unmined)[0].sum())
    return Schedule(
        run, pits, periods, cash_flow, left, unused_solver(result.study, "the schedule")
    )


def _last_share(result: Result, run: ScheduleRun, plan: Plan, last: int) -> float:
    """Return the share of the last period that is worked, which is that of its tightest limit."""
    shares = [
        max(run.used[name][last - 1], 0) / most
        for name, limits in run.limits.items()
        if 0 < (most := limits[last - 1]) < np.inf
    ]
    if plan.max_benches:
        cells = np.flatnonzero((run.numbers == last) & result.values.rock)
        owners, chosen = np.zeros(len(cells), dtype=np.int64), result.pushback_plan
        if plan.follow_pushbacks and chosen and chosen.pushbacks:
            owners[:] = chosen.pushbacks.numbers[cells]
        benches = np.unique([owners, cells // result.model.ground.size], axis=1)
        shares.append(int(np.bincount(benches[0]).max()) / plan.max_benches)
    return min(max(shares, default=1.0), 1.0)
