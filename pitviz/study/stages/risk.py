"""A study under uncertainty: each scenario's own pit, and the pit that weighs them best."""

from collections import deque
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

import numpy as np

from pitviz.optimize.slopes.build_precedence import build_walls, rules_of
from pitviz.optimize.warm_start.two_sided_solve import lattice_of
from pitviz.planning.risk.cvar_pit import Aim, CvarSearch, ScoredPit
from pitviz.planning.risk.executors import SolverInputs, optima
from pitviz.planning.risk.outcome_store import OutcomeStore
from pitviz.planning.risk.proof import RiskProver
from pitviz.study.result import Compromise, Result
from pitviz.study.risk_result import ODDS, Candidate, RiskResult
from pitviz.study.stages.risk_realisations import realisations_of
from pitviz.study.stages.warnings import pit_warnings, sides_cut
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_OUTCOMES
from pitviz.valuation.pit_totals import measure_pit
from pitviz.valuation.rock_fractions import under_ground
from pitviz.valuation.shells import Shells

_TASK = "Solving the scenarios"
_OF_THE_OPTIMUM = "Of the optimal pit without risk, and not of this design: "
_WEIGHTS = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0)  # of the frontier


def assessments(
    result: Result, frontier: bool, scheduler: str | None, progress: Progress
) -> Iterator[RiskResult]:
    """The first has the odds and the design; later ones add the investment and the frontier."""
    assessor = _Assessor(result, progress)
    with closing(assessor.store):
        found = assessor.solve(scheduler)
        yield found
        if result.study.risk.capital is not None:
            found = replace(found, investment=assessor.investment())
            yield found
        for weight in _WEIGHTS if frontier else ():
            found = replace(found, frontier=(*found.frontier, assessor.cvar_pit(weight)))
            yield found
        if frontier:
            yield replace(found, by_aversion=assessor.nested())


def assessed(result: Result, progress: Progress, frontier: bool, scheduler: str | None) -> Result:
    """With the design for its pit."""
    found = deque(assessments(result, frontier, scheduler, progress), maxlen=1)[0]
    mined, warnings = found.cvar_pit.cells(len(result.mined)), (*result.warnings, *found.notes)
    if not np.array_equal(mined, result.mined):
        own = _warnings_of(result, mined, False)
        others = set(_warnings_of(result, result.mined, not result.mined.any())).difference(own)
        warnings = (*(_OF_THE_OPTIMUM * (text in others) + text for text in warnings), *own)
        compromise = Compromise(result.free, result.free.value, False)
        chosen = replace(
            result, mined=mined, pit=found.cvar_pit.figures, compromise=compromise, slope_check=None
        )
        result = replace(
            chosen, slope_check=chosen.slopes_of(None, progress) if result.study.audit else None
        )
    return replace(result, risk_result=found, warnings=tuple(dict.fromkeys(warnings)))


def _warnings_of(result: Result, mined: BoolArray, is_empty: bool) -> tuple[str, ...]:
    model, study, values = result.model, result.study, result.values
    cut = sides_cut(study, model, result.zone_map, values, mined)
    return tuple(pit_warnings(study, model, values, mined, is_empty, cut))


class _Assessor:
    def __init__(self, result: Result, progress: Progress) -> None:
        self._result, self._progress, self._risk = result, progress, result.study.risk
        model, study = result.model, result.study
        self._realisations, self._prices = (
            realisations_of(result, progress),
            study.risk.price_factors(),
        )
        if (count := self._realisations.number * len(self._prices)) > MAX_OUTCOMES:
            raise InputError(
                f"That makes {count:,} scenarios, and the limit is {MAX_OUTCOMES:,}. Use fewer "
                "prices or realisations."
            )
        # One region serves all: the cones of whatever is ore in any scenario, and the pits on show.
        shells = result.cells_in(len(result.factors) or None)
        ore, ground = (result.mined | shells) & result.values.rock, model.ground
        for done, (values, own) in enumerate(self._realisations.each()):
            progress("Looking through the realisations", done / self._realisations.number)
            ore |= values.ore(max(self._prices))
            ground = np.maximum(ground, own)
        highest, closed = replace(model, ground=ground), study.edges == "closed"
        walls = build_walls(highest, study.slopes, closed, progress, study.limits.ground)
        precedence = walls.precedence
        self._region = precedence.region(ore, progress)
        self._ground = SolverInputs(precedence.arcs, self._region.places, lattice_of(precedence))
        rules = rules_of(highest, walls, closed, progress)
        self._prover = RiskProver(precedence, self._region.cells, rules, ore, under_ground(highest))
        self.store = OutcomeStore(len(self._region.cells), count, self._report)
        self._choices: dict[float, ScoredPit] = {}

    def solve(self, scheduler: str | None) -> RiskResult:
        result, cells, count = self._result, self._region.cells.astype(np.intp), self.store.count
        numbers = (
            np.zeros(len(cells), np.intp)
            if result.shells is None
            else result.shells.numbers[cells].astype(np.intp)
        )
        in_pit, outcomes = np.flatnonzero(result.mined[cells]), []
        best, times_mined, done = np.zeros(count), np.zeros(len(cells), dtype=np.uint16), 0

        def scenarios() -> Iterator[FloatArray]:
            for realisation, _ in self._realisations.each():
                for price in self._prices:
                    values = realisation.at(price, cells)
                    self.store.add(values)
                    rings = np.bincount(numbers, values, len(result.factors) + 1)[1:]
                    outcomes.append([values[in_pit].sum(), *np.cumsum(rings)])
                    yield values

        def report(*_: object) -> None:
            self._progress(_TASK, done / count)

        for number, values, pit in optima(self._ground, scenarios(), scheduler, report):
            self._prover.prove(values, pit, report)
            best[number], done = values[pit.mined].sum(), done + 1
            times_mined += pit.mined
        self._search = CvarSearch(self._ground, self.store, self._prover.prove, self._progress)
        held_by = np.sum(
            [100 * times_mined.astype(np.int64) >= odds * count for odds in ODDS], axis=0
        )
        by_cell = np.zeros(len(result.mined), dtype=np.uint16)
        by_cell[cells] = times_mined
        odds, of_odds = self._shells(held_by, ODDS)
        notes = [self._realisations.note]
        if result.study.limits != result.study.limits.ground:
            notes.append(
                "The scenarios' pits keep to the floor and the polygons, but not to a tonnage or "
                "a width."
            )
        return RiskResult(
            settings=self._risk,
            optima=best,
            times_mined=by_cell,
            odds=odds,
            outcomes={"shells": np.transpose(outcomes), "odds": of_odds},
            cvar_pit=self.cvar_pit(self._risk.weight),
            notes=tuple(filter(None, notes)),
        )

    def cvar_pit(self, weight: float) -> Candidate:
        aim = Aim(weight, self._risk.confidence)
        if weight not in self._choices:
            self._choices[weight] = self._search.best(aim)
        return self._candidate(aim, self._choices[weight])

    def investment(self) -> Candidate | None:
        needed = (self._risk.capital or 0) * (1 + self._risk.required_return)
        aim = Aim(1.0, self._risk.confidence, needed)
        if aim.score(self._search.of_mean.outcomes) == -np.inf:
            return None
        return self._candidate(
            aim,
            self._search.best(
                aim._replace(least_mean=min(needed, self._search.of_mean.outcomes.mean()))
            ),
        )

    def nested(self) -> tuple[Shells, FloatArray]:
        """Each is the best for its weight that lies inside the one of the weight before."""
        pits = [self._choices[0.0]]
        for weight in _WEIGHTS[1:]:
            free = self._choices[weight]
            is_inside = not (free.bits & ~pits[-1].bits).any()
            pits.append(
                free
                if is_inside
                else self._search.best(Aim(weight, self._risk.confidence), pits[-1])
            )
        return self._shells(
            np.sum([pit.cells(self.store.cells) for pit in pits], axis=0), _WEIGHTS[::-1]
        )

    def _shells(self, held_by: IntArray, names: tuple[float, ...]) -> tuple[Shells, FloatArray]:
        """And their outcomes, by [the largest and then each, scenario]."""
        result, pits, count = (
            self._result,
            self._prover.checked(held_by, self._report),
            len(names),
        )
        numbers = np.where(pits > 0, count + 1 - pits, 0).astype(np.uint16)
        outcomes = (
            self.store.by_group(numbers[self._region.cells].astype(np.intp), count + 1)[:, 1:]
            .cumsum(axis=1)
            .T
        )
        return Shells.measured(result.model, result.values, numbers, names), outcomes[
            [-1, *range(count)]
        ]

    def _candidate(self, aim: Aim, choice: ScoredPit) -> Candidate:
        mined = self._prover.checked(choice.cells(self.store.cells), self._report) > 0
        figures = measure_pit(self._result.model, self._result.values, mined)
        return Candidate(
            aim.weight,
            np.packbits(mined),
            figures,
            choice.outcomes,
            aim.score(choice.outcomes),
            choice.upper_bound,
        )

    def _report(self, *_: object) -> None:
        self._progress("Weighing the risk", None)
