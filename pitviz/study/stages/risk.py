"""The stage for uncertainty: each outcome's own pit, and the CVaR pit that weighs them all."""

from collections import deque
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

import numpy as np

from pitviz.model.caveats import Caveat, GoTo, caution
from pitviz.optimize.nested_pits import pit_numbers
from pitviz.optimize.slopes.build_precedence import build_walls, rules_of
from pitviz.optimize.warm_start.two_sided_solve import lattice_of
from pitviz.planning.risk.cvar_pit import CvarSearch, ScoredPit
from pitviz.planning.risk.executors import SolverInputs
from pitviz.planning.risk.frontier import WEIGHTS, Frontier
from pitviz.planning.risk.investment import best_investment
from pitviz.planning.risk.markets import draws, markets_of
from pitviz.planning.risk.measures import Aim
from pitviz.planning.risk.odds import odds_reached, solve_outcomes
from pitviz.planning.risk.outcome_benches import OutcomeBenches
from pitviz.planning.risk.outcome_store import OutcomeStore
from pitviz.planning.risk.outcomes import Outcomes
from pitviz.planning.risk.proof import RiskProver
from pitviz.study.result import Compromise, Result
from pitviz.study.risk_result import ODDS, Candidate, RiskResult
from pitviz.study.stages.risk_figures import (
    aim_of,
    final_pit,
    pushbacks_of,
    with_investment,
    with_plan_notes,
)
from pitviz.study.stages.risk_realisations import realisations_of
from pitviz.study.stages.warnings import pit_warnings, sides_cut
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.progress import Progress
from pitviz.valuation.measured_pits import Shells
from pitviz.valuation.pit_totals import measure_pit
from pitviz.valuation.rock_fractions import under_ground

_OF_THE_OPTIMUM = "Of the optimal pit without risk, and not of this design: "


def assessments(
    result: Result, frontier: bool, scheduler: str | None, progress: Progress
) -> Iterator[RiskResult]:
    """Yield the risk's result as it grows.

    The first has the odds and the CVaR pit. Later ones add the investment and the frontier.
    """
    assessor = _Assessor(result, progress)
    with closing(assessor.store), closing(assessor.cash):
        found = assessor.solve(scheduler)
        yield found
        if (aim := aim_of(result.study.risk)) and (pit := assessor.investment(aim)):
            found = replace(found, investment=pit, searched=(aim.least_mean, pit))
            found = with_plan_notes(result, found)
            yield found
        for weight in WEIGHTS if frontier else ():
            found = replace(found, frontier=(*found.frontier, assessor.cvar_pit(weight)))
            yield found
        if frontier:
            yield replace(found, by_aversion=assessor.by_aversion())


def assessed(result: Result, progress: Progress, frontier: bool, scheduler: str | None) -> Result:
    """Return the result with its risk, and with the CVaR pit in place of its own pit."""
    found = deque(assessments(result, frontier, scheduler, progress), maxlen=1)[0]
    warnings = tuple(dict.fromkeys((*result.warnings, *found.notes)))
    result = replace(result, risk_result=found, warnings=warnings)
    if np.array_equal(mined := found.cvar_pit.cells(len(result.mined)), result.mined):
        return result
    own = _warnings_of(result, mined)
    general = set(warnings).difference(result.own_warnings)
    others = set(result.own_warnings).difference(own)
    marked = (
        text.reworded(_OF_THE_OPTIMUM + text) if text in others else text for text in warnings
    )
    warnings = tuple(dict.fromkeys((*marked, *own)))
    chosen = replace(
        result,
        mined=mined,
        pit=found.cvar_pit.figures,
        compromise=Compromise(result.optimum, result.optimum.value, False),
        slope_check=None,
        warnings=warnings,
        own_warnings=tuple(text for text in warnings if text not in general),
        planned=result if result.compromise or result.cash_flow else None,
    )
    check = chosen.slope_check_of(None, progress) if result.study.audit else None
    return replace(chosen, slope_check=check)


def _warnings_of(result: Result, mined: BoolArray) -> tuple[Caveat, ...]:
    model, study, values = result.model, result.study, result.values
    cut = sides_cut(study, model, result.zone_map, values, mined)
    return tuple(pit_warnings(study, model, values, mined, False, cut))


class _Assessor:
    """Runs the methods of the risk on one region of a result's model, and measures their pits."""

    def __init__(self, result: Result, progress: Progress) -> None:
        self._result, self._progress, self._risk = result, progress, result.study.risk
        model, study = result.model, result.study
        realisations = realisations_of(result, progress)
        self._outcomes = Outcomes(realisations, markets_of(study.risk))
        self._assumed = realisations.notes
        # One region serves all: the cones of whatever is ore in any outcome, and the pits on show.
        shown = (result.mined | result.cells_in(len(result.factors) or None)) & result.values.rock
        ore, ground = self._outcomes.extent(shown, model.ground, progress)
        highest, closed = replace(model, ground=ground), study.edges == "closed"
        walls = build_walls(highest, study.slopes, closed, progress, study.limits.ground)
        precedence = walls.precedence
        cells, places = precedence.region(ore, progress)
        self._cells = cells.astype(np.intp)
        self._inputs = SolverInputs(
            precedence.arcs_among(places, progress), places, lattice_of(precedence)
        )
        rules = rules_of(highest, walls, closed, progress)
        self._prover = RiskProver(precedence, cells, rules, ore, under_ground(highest))
        # A bench discount shapes the pits and is no cash, so then the cash has a store of its own.
        stores = 1 if result.values.discounts is None else 2
        size = len(cells), self._outcomes.count
        self.store = OutcomeStore(*size, self._report, stores)
        self.cash = self.store if stores == 1 else OutcomeStore(*size, self._report)

    def solve(self, scheduler: str | None) -> RiskResult:
        """Solve the outcomes and find the CVaR pit. Call this before the other methods."""
        store, prove, progress = self.store, self._prover.prove, self._progress
        result, benches = self._result, self._empty_benches()
        values = self._outcomes.values(self._cells, benches)
        solved = solve_outcomes(self._inputs, values, store, self.cash, prove, scheduler, progress)
        self._search = CvarSearch(self._inputs, store, prove, progress)
        self._frontier = Frontier(self._search, self._risk.confidence)
        if self.cash is not store:  # Only cash can repay a capital.
            self._search = CvarSearch(self._inputs, self.cash, prove, progress)
        times_mined = np.zeros(len(self._result.mined), dtype=np.uint16)
        times_mined[self._cells] = solved.times_mined
        odds, of_odds = self._series(odds_reached(solved.times_mined, store.count, ODDS), ODDS)
        of_shells = self._values_of_shells()
        found = RiskResult(
            settings=self._risk,
            optima=solved.optima,
            times_mined=times_mined,
            odds=odds,
            outcomes={"shells": of_shells, "odds": of_odds},
            cvar_pit=self.cvar_pit(self._risk.weight),
            richest=self._candidate(self._frontier.aim(0.0), self._search.of_mean),
            benches=benches,
            has_bench_discount=self.cash is not store,
            run_notes=tuple(self._notes()),
            final=final_pit(result, of_shells, benches),
        )
        return with_plan_notes(result, with_investment(found))

    def _notes(self) -> Iterator[Caveat]:
        risk, limits = self._risk, self._result.study.limits
        yield from self._assumed
        if limits != limits.ground:
            yield caution(
                "The risk ignores a limit",
                "The outcomes' own pits and the CVaR pit keep to the floor and the polygons, "
                "but not to a tonnage or a width.",
            )
        for spread in {risk.price_spread, risk.price_factor_spread, risk.cost_spread} - {0}:
            if (reached := float(draws(spread, risk.price_count).std())) < 0.9 * spread:
                yield caution(
                    "The risk has too few draws",
                    f"With so few draws, a spread of {100 * spread:g} % comes out as "
                    f"{100 * reached:.0f} %. Ask for more draws.",
                    GoTo("risk.price_count"),
                )

    def _empty_benches(self) -> OutcomeBenches:
        """Return room for each outcome's totals in the pit, the shells and the pushbacks."""
        result = self._result
        shells = result.mined.astype(np.int64)  # The pit may cut through the shells.
        if result.shells is not None:
            shells += 2 * result.shells.numbers.astype(np.int64)
        cells = self._cells[shells[self._cells] > 0]
        pushbacks, products = pushbacks_of(result)[0], len(result.values.metals)
        return OutcomeBenches.empty(
            result.model.grid,
            cells,
            shells[cells],
            pushbacks[cells],
            self._outcomes.count,
            products if result.plan.reprices else 0,
        )

    def cvar_pit(self, weight: float) -> Candidate:
        return self._candidate(self._frontier.aim(weight), self._frontier.pit(weight))

    def investment(self, aim: Aim) -> Candidate | None:
        pit = best_investment(self._search, aim)
        return None if pit is None else self._candidate(aim, pit)

    def by_aversion(self) -> tuple[Shells, FloatArray]:
        """Return the frontier as nested pits, the most cautious first, and their values."""
        pits = self._frontier.nested(WEIGHTS)
        held_by = np.sum([pit.cells(self.store.cells) for pit in pits], axis=0)
        return self._series(held_by, WEIGHTS[::-1])

    def _values_of_shells(self) -> FloatArray:
        """Return the values of the result's own pits, as [the pit and then each shell, outcome]."""
        result, cells = self._result, self._cells
        rows = [self.cash.pit_values(np.flatnonzero(result.mined[cells]))]
        if result.shells is not None:
            rows.extend(self.cash.by_shell(result.shells.numbers[cells], len(result.factors)))
        return np.array(rows)

    def _series(self, held_by: IntArray, labels: tuple[float, ...]) -> tuple[Shells, FloatArray]:
        """Check and measure nested pits, given how many of them hold each cell of the region.

        Return them with their values, as [the largest pit and then each pit, outcome].
        """
        count = len(labels)
        numbers = pit_numbers(self._prover.checked(held_by, self._report), count)
        values = self.cash.by_shell(numbers[self._cells], count)
        shells = Shells.measured(self._result.model, self._result.values, numbers, labels)
        return shells, values[[-1, *range(count)]]

    def _candidate(self, aim: Aim, pit: ScoredPit) -> Candidate:
        mined = self._prover.checked(pit.cells(self.store.cells), self._report) > 0
        figures = measure_pit(self._result.model, self._result.values, mined)
        cash, score = pit.outcomes, aim.score(pit.outcomes)
        if self.cash is not self.store:
            cash = self.cash.pit_values(np.flatnonzero(pit.cells(self.cash.cells)))
        return Candidate(aim.weight, np.packbits(mined), figures, cash, score, pit.upper_bound)

    def _report(self, *_: object) -> None:
        self._progress("Weighing the risk", None)
