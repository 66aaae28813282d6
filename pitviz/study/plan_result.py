"""What planning a pit gives: its pushbacks and its schedule."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from pitviz.model.caveats import Caveat, as_caveats
from pitviz.model.settings.plan import Plan
from pitviz.planning.cash_flow import CashFlow
from pitviz.planning.pushbacks.pit_by_pit import Cases
from pitviz.support.arrays import IntArray
from pitviz.valuation.measured_pits import Shells
from pitviz.valuation.pit_totals import Figures


@dataclass(frozen=True, eq=False)
class PushbackPlan:
    """The pit-by-pit cases, and the pushbacks that were chosen from the shells."""

    cases: Cases
    ends: tuple[int, ...]  # the shells at which the pushbacks end
    pushbacks: Shells | None  # the pushbacks after slivers are joined, or None if none are chosen
    cash_flow: CashFlow | None  # that of the pushbacks, each mined bench by bench
    note: str  # what was assumed
    warnings: tuple[Caveat, ...] = ()  # They name the pushbacks that came out empty, or nearly.
    # This is the shell that ends each of ``pushbacks``. None is a final pit that is no shell.
    last_shells: tuple[int | None, ...] = ()

    @property
    def npv(self) -> float:
        return 0.0 if self.cash_flow is None else self.cash_flow.npv


class ScheduleRun(NamedTuple):
    """All that the slow search finds. Neither the capital nor the fixed cost can change it."""

    numbers: IntArray  # by cell: the period in which it is mined, from 1; 0 if it is left
    periods: int  # how many periods there were to choose from
    upper_bound: float  # before the capital and the fixed costs
    is_converged: bool  # whether the upper bound has reached the optimum of the LP relaxation
    limits: Mapping[str, tuple[float, ...]]  # the upper limits, by resource and period
    used: Mapping[str, tuple[float, ...]]  # the amounts used, by resource and period
    notes: tuple[Caveat, ...]


class Period(NamedTuple):
    figures: Figures  # what is mined in this period alone; its value is cash, before fixed costs
    discount: float
    used: Mapping[str, float]  # the amount used of each limited resource


@dataclass(frozen=True, eq=False)
class Schedule:
    """The run of a search, with its figures under the study's capital and fixed cost."""

    run: ScheduleRun
    pits: Shells  # the pit at the end of each period, up to the last in which anything is mined
    periods: tuple[Period, ...]
    cash_flow: CashFlow  # of the active periods
    left: float  # the tonnes of the final pit that stay in the ground, or its blocks
    solver_notes: tuple[Caveat, ...]

    @property
    def active(self) -> tuple[Period, ...]:
        """The periods up to the last in which anything is mined."""
        return self.periods[: len(self.pits.figures)]

    @property
    def plan(self) -> Plan:
        """The settings as they were used."""
        return self.cash_flow.plan

    @property
    def notes(self) -> tuple[Caveat, ...]:
        return as_caveats(self.run.notes) + self.solver_notes

    @property
    def gap_percent(self) -> float:
        """How far the present value is below its upper bound. It is negative if that is wrong."""
        bound = self.run.upper_bound
        return 100 * (bound - self.cash_flow.present_value) / (abs(bound) or 1)
