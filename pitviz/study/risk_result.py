"""What a study under uncertainty gives."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pitviz.model.caveats import Caveat, as_caveats
from pitviz.model.settings.risk import Risk
from pitviz.planning.risk.measures import Spread, spread_of
from pitviz.planning.risk.outcome_benches import OutcomeBenches
from pitviz.support.arrays import Bits, BoolArray, FloatArray, IntArray
from pitviz.valuation.measured_pits import Shells
from pitviz.valuation.pit_totals import Figures

ODDS = (90, 50, 10)  # Each probability shell is mined in at least this percentage of the outcomes.


class Candidate(NamedTuple):
    """A pit that was chosen for its blend of mean and CVaR over the outcomes."""

    weight: float  # the weight of CVaR in the blend
    bits: Bits  # one packed bit for each cell
    figures: Figures  # measured in the model itself, and not in any one outcome
    outcomes: FloatArray  # the pit's undiscounted value in each outcome
    score: float  # its blend of mean and CVaR; for a CVaR pit this includes any bench discount
    upper_bound: float  # No pit can score more than this.

    def cells(self, count: int) -> BoolArray:
        return np.unpackbits(self.bits, count=count).view(np.bool_)

    @property
    def gap_percent(self) -> float:
        """How far the score is below its upper bound. It is negative if that bound is wrong."""
        if math.isclose(self.score, self.upper_bound, abs_tol=1e-9):  # They differ by rounding.
            return 0.0
        return 100 * (self.upper_bound - self.score) / (abs(self.upper_bound) or 1)


class FinalPit(NamedTuple):
    """The study's final pit in every outcome."""

    shell: int | None  # None if it is the study's pit itself
    name: str  # such as "shell 12" or "constrained pit"
    figures: Figures
    outcomes: FloatArray  # its undiscounted value in each outcome
    pushbacks: int  # how many it is mined in
    npvs: FloatArray | None  # its NPV in each outcome; None if the run cannot give them
    note: str  # why there are no NPVs, or what they assume


@dataclass(frozen=True, eq=False)
class RiskResult:
    """The pits of a risk analysis, and their values in each outcome.

    An outcome is one realisation in one market. They are in order of realisation, then of market.
    Their values are undiscounted cash, before the capital and the fixed costs.
    """

    settings: Risk
    optima: FloatArray  # the value of each outcome's own optimal pit
    times_mined: IntArray  # for each cell, how many of those pits hold it
    odds: Shells  # the probability shells
    # Each series has its values indexed by [pit, outcome]. Row 0 is the pit, and row n is shell n.
    outcomes: Mapping[str, FloatArray]
    cvar_pit: Candidate
    richest: Candidate  # the pit of the highest mean
    benches: OutcomeBenches
    has_bench_discount: bool
    run_notes: tuple[Caveat, ...]
    # The next five, and the settings, follow the study without another run.
    final: FinalPit
    plan_capital: float = 0.0
    plan_notes: tuple[Caveat, ...] = ()
    currency: str = "$"
    investment: Candidate | None = None  # None without a capital, or if no pit qualifies
    searched: tuple[float, Candidate] | None = None  # the mean that was asked for, and its pit
    frontier: tuple[Candidate, ...] = ()
    by_aversion: tuple[Shells, FloatArray] | None = None  # the pits, and their values as above
    shown: Candidate | None = None  # the pit that is shown in place of the CVaR pit

    @property
    def notes(self) -> tuple[Caveat, ...]:
        return *as_caveats(self.run_notes), *self.plan_notes

    @property
    def capital(self) -> float:
        """The capital in every chance of a loss and NPV: the risk's own, or else the plan's."""
        return self.plan_capital if self.settings.capital is None else self.settings.capital

    @property
    def npv_spread(self) -> Spread | None:
        """The measures of the final pit's NPV, whose chance of a loss is that of a negative NPV."""
        npvs = self.final.npvs
        return None if npvs is None else spread_of(npvs, self.settings.confidence)

    @property
    def discounted_return(self) -> float | None:
        """The final pit's mean NPV as a share of the capital, or None if either is lacking."""
        spread = self.npv_spread
        return spread.mean / self.capital if spread and self.capital else None

    @property
    def meets_return(self) -> bool | None:
        """Whether that share is at least the required return."""
        share = self.discounted_return
        return None if share is None else share >= self.settings.required_return - 1e-12

    @property
    def aversion_pits(self) -> Shells | None:
        return None if self.by_aversion is None else self.by_aversion[0]

    @property
    def shown_as_series(self) -> Shells:
        """The pit that is picked on the frontier, or else the CVaR pit, as a series of one."""
        pit = self.shown or self.cvar_pit
        figures = replace(pit.figures, factor=pit.weight)
        return Shells(pit.cells(len(self.times_mined)).view(np.uint8), (figures,))

    def spread(self, outcomes: FloatArray) -> Spread:
        """Return the measures of undiscounted values. A loss is a value below the capital."""
        return spread_of(outcomes, self.settings.confidence, self.capital)

    def outcomes_of(self, series: str, shell: int | None) -> FloatArray | None:
        """Return a pit's value in each outcome, or None for a pushback or a period."""
        if series == "risk_pit":
            return (self.shown or self.cvar_pit).outcomes
        table = (
            self.by_aversion[1]
            if series == "aversion" and self.by_aversion
            else self.outcomes.get(series)
        )
        return None if table is None else np.asarray(table[shell or 0])
