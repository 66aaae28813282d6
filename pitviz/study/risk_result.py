"""What a study under uncertainty gives."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pitviz.model.settings.risk import Risk
from pitviz.planning.risk.measures import Spread, spread_of
from pitviz.support.arrays import Bits, BoolArray, FloatArray, IntArray
from pitviz.valuation.measured_pits import Shells
from pitviz.valuation.pit_totals import Figures

ODDS = (90, 50, 10)  # Each probability shell is mined in at least this percentage of the outcomes.


class Candidate(NamedTuple):
    """A pit that was chosen for its blend of mean and CVaR over the outcomes."""

    weight: float  # the weight of CVaR in the blend
    bits: Bits  # one packed bit for each cell
    figures: Figures  # measured in the model itself, and not in any one outcome
    outcomes: FloatArray  # the pit's value in each outcome
    score: float  # its blend of mean and CVaR
    upper_bound: float  # No pit can score more than this.

    def cells(self, count: int) -> BoolArray:
        return np.unpackbits(self.bits, count=count).view(np.bool_)

    @property
    def gap_percent(self) -> float:
        return max(100 * (self.upper_bound - self.score) / (abs(self.upper_bound) or 1), 0.0)


@dataclass(frozen=True, eq=False)
class RiskResult:
    """The pits of a risk analysis, and their values in each outcome.

    An outcome is one realisation at one price. Outcomes are in order of realisation, then of price.
    """

    settings: Risk
    optima: FloatArray  # the value of each outcome's own optimal pit
    times_mined: IntArray  # for each cell, how many of those pits hold it
    odds: Shells  # the probability shells
    # Each series has its values indexed by [pit, outcome]. Row 0 is the pit, and row n is shell n.
    outcomes: Mapping[str, FloatArray]
    cvar_pit: Candidate
    notes: tuple[str, ...]
    investment: Candidate | None = None  # None without a capital, or if no pit qualifies
    frontier: tuple[Candidate, ...] = ()
    by_aversion: tuple[Shells, FloatArray] | None = None  # the pits, and their values as above
    shown: Candidate | None = None  # the pit that is shown in place of the CVaR pit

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
        return spread_of(outcomes, self.settings.confidence)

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
