"""The stages that find the optimal pit, each kept until its inputs change."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel, Selectivity
from pitviz.model.settings.study import Study
from pitviz.optimize.bound.bound import find_bound
from pitviz.optimize.bound.bounded_precedence import BoundedPrecedence
from pitviz.optimize.integer_values import ScaledValues
from pitviz.optimize.nested_pits import Flows, Nest
from pitviz.optimize.pit import SolvedPit, solve_pit
from pitviz.optimize.precompile import (
    load_bound,
    load_economics,
    load_guesses,
    load_method,
    load_solver,
    load_width,
    load_zones,
)
from pitviz.optimize.shells.parametrisations import Family
from pitviz.optimize.slopes.build_precedence import Walls, build_walls, rules_of
from pitviz.optimize.slopes.precedence import GraphPrecedence, Precedence
from pitviz.optimize.verify import certificate
from pitviz.optimize.warm_start.two_sided_solve import SMALLEST
from pitviz.support.progress import Progress
from pitviz.support.stage_cache import StageCache
from pitviz.valuation.block_values import BlockValues
from pitviz.valuation.column_values import value_cells
from pitviz.valuation.pricing import price_cells


class Solved(NamedTuple):
    """The optimal pit under the slopes, the floor and the polygons, with its inputs."""

    values: BlockValues
    scaled: ScaledValues
    walls: Walls
    searched: Precedence  # the walls' precedence, or the part of it that lies inside a bound
    pit: SolvedPit


def values_of(
    model: BlockModel, study: Study, progress: Progress, kept: StageCache | None = None
) -> BlockValues:
    if study.economics is None:
        return value_cells(model, study.missing, study.fill)
    return price_cells(model, study.economics, study.missing, progress, kept, study.fill)


class Stages(StageCache):
    """The last output of every stage for one model, and the stages that lead to the pit."""

    def __init__(self, model: BlockModel) -> None:
        super().__init__()
        self.model, self._pricing = model, StageCache()
        self._earlier: SolvedPit | None = None  # the last pit, which the next solve starts from

    def load(self, study: Study, progress: Progress) -> None:
        """Load the compiled code that the study needs, so that no stage's time includes that."""
        load_solver(progress)
        if self.model.graph is None and (self.model.grid.size >= SMALLEST or self._earlier):
            load_guesses(progress)
        if study.economics is not None:
            load_economics(progress)
        if study.slopes.is_zoned:
            load_zones(progress)
        if study.limits.min_bottom_width is not None:
            load_width(progress)
        if study.exact_solver != "pseudoflow":
            load_method(study.exact_solver, progress)
        if study.solver != "pseudoflow":
            load_bound(progress)

    def values(self, study: Study, progress: Progress) -> tuple[BlockValues, ScaledValues]:
        def price() -> tuple[BlockValues, ScaledValues]:
            progress("Valuing the blocks", None)
            values = values_of(self.model, study, progress, self._pricing)
            progress("Valuing the blocks", None)
            return values, ScaledValues(values)

        return self.keep("values", study.valuation, price)

    def walls(self, study: Study, progress: Progress) -> Walls:
        closed, limits = study.edges == "closed", study.limits.ground
        return self.keep(
            "walls",
            (study.slopes, closed, limits),
            lambda: build_walls(self.model, study.slopes, closed, progress, limits),
        )

    def solved(self, study: Study, progress: Progress) -> Solved:
        (values, scaled), walls = self.values(study, progress), self.walls(study, progress)
        searched: Precedence = (whole := walls.precedence)
        if study.exact_solver != "pseudoflow" and not isinstance(whole, GraphPrecedence):
            factor = max((1.0, *study.factors)) if study.shells_by == "revenue" else 1.0
            last = self._kept.get("search", (None, None))[1]
            if last is not None and last.factor < factor:
                del self._kept["search"]
            searched = self.keep(
                "search",
                study.problem,
                lambda: BoundedPrecedence(
                    whole, find_bound(whole, scaled, progress, factor), factor
                ),
            )
        solver = study.exact_solver
        pit = self.keep(
            "pit",
            (study.problem, solver, searched),
            lambda: solve_pit(searched, scaled, progress, solver, self._earlier),
        )
        # A warm start needs flows that form a forest, which only pseudoflow guarantees.
        self._earlier = pit if solver == "pseudoflow" else None
        return Solved(values, scaled, walls, searched, pit)

    def other_optimum(self, study: Study, solved: Solved, progress: Progress) -> float:
        """Return what the optimal pit would be worth under the other selectivity."""
        other: Selectivity = "parent" if self.model.selectivity == "sub-block" else "sub-block"
        model = self.keep("other model", other, lambda: replace(self.model, selectivity=other))
        values, mined = values_of(model, study, progress, self._pricing), solved.pit.mined
        if not np.allclose(values.base, solved.values.base, 1e-9, 0):
            load_guesses(progress)
            scaled = ScaledValues(values)
            mined = solve_pit(
                solved.walls.precedence, scaled, progress, earlier=self._earlier
            ).mined
        return float(values.base[mined].sum())

    def prove(
        self, study: Study, solved: Solved, family: Family, nest: Nest, progress: Progress
    ) -> bool:
        """Return whether the certificate proves the optimal pit and every shell of the nest."""
        rules = rules_of(self.model, solved.walls, study.edges == "closed", progress)
        if isinstance(solved.searched, BoundedPrecedence):
            outside = solved.searched.flows_outside(solved.scaled, progress)
            nest = replace(nest, failing=Flows.joined([nest.failing, outside]))
        # The proof is of the nest, so the pit that is reported must be the nest's own.
        at_base = nest.pits >= len(nest.factors) - nest.factors.index(family.base)
        return np.array_equal(at_base, solved.pit.mined) and certificate.proves(
            nest, family.at, rules, progress
        )
