"""What a study under uncertainty gives."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pitviz.model.settings.risk import Risk
from pitviz.planning.risk.measures import Spread, spread_of
from pitviz.support.arrays import Bits, BoolArray, FloatArray, IntArray
from pitviz.valuation.pit_totals import Figures
from pitviz.valuation.shells import Shells

ODDS = (90, 50, 10)  # per cent of the scenarios, at least, that mine each probability shell


class Candidate(NamedTuple):
    weight: float  # of CVaR
    bits: Bits  # by cell
    figures: Figures  # in the model as it is
    outcomes: FloatArray  # by scenario
    score: float  # its blend of mean and CVaR
    upper_bound: float  # on any pit's score

    def cells(self, count: int) -> BoolArray:
        return np.unpackbits(self.bits, count=count).view(np.bool_)

    @property
    def gap_percent(self) -> float:
        return max(100 * (self.upper_bound - self.score) / (abs(self.upper_bound) or 1), 0.0)


@dataclass(frozen=True, eq=False)
class RiskResult:
    """Scenarios run through the prices within each realisation."""

    settings: Risk
    optima: FloatArray  # each scenario's own
    times_mined: IntArray  # by cell
    odds: Shells
    outcomes: Mapping[str, FloatArray]  # by stage: [the pit and then each shell, scenario]
    cvar_pit: Candidate
    notes: tuple[str, ...]
    investment: Candidate | None = None  # None too if no pit qualifies
    frontier: tuple[Candidate, ...] = ()
    by_aversion: tuple[Shells, FloatArray] | None = None  # with their outcomes
    shown: Candidate | None = None  # in place of the design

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
        """None for a pushback or a period."""
        if series == "risk_pit":
            return (self.shown or self.cvar_pit).outcomes
        table = (
            self.by_aversion[1]
            if series == "aversion" and self.by_aversion
            else self.outcomes.get(series)
        )
        return None if table is None else np.asarray(table[shell or 0])
