"""The optimal pit at revenue factor 1."""

from dataclasses import dataclass

import numpy as np

from pitviz.optimize.integer_values import ScaledValues
from pitviz.optimize.methods import GuessingSolver, solver_for
from pitviz.optimize.nested_pits import Flows, Nest
from pitviz.optimize.slopes.precedence import Precedence, Region
from pitviz.optimize.warm_start.similarity import ProblemSummary
from pitviz.support.arrays import BoolArray
from pitviz.support.progress import Progress

_TASK = "Optimizing the pit"


@dataclass(frozen=True, eq=False)
class SolvedPit:
    """An optimal pit, with what is needed to prove it and to start another solve from it."""

    mined: BoolArray  # by cell, air included
    region: Region  # the mined cells that the solver saw
    flows: Flows  # between cells; they prove the pit optimal
    precedence: Precedence
    reuse_test: ProblemSummary

    def as_nest(self) -> Nest:
        return Nest((1.0,), self.mined.view(np.uint8), self.flows, self.flows)


def solve_pit(
    precedence: Precedence,
    values: ScaledValues,
    progress: Progress,
    solver: str = "pseudoflow",
    earlier: SolvedPit | None = None,
) -> SolvedPit:
    """Return the smallest of the optimal pits (Giannini 1990, Theorem 4.2).

    An ``earlier`` pit that pseudoflow found on this grid changes only the time that it takes.
    """
    ore = values.ore(1.0)
    region = precedence.region(ore, progress)
    method = solver_for(precedence, solver, region.places, progress)
    scaled = values.at(1.0, region.cells)
    if earlier and isinstance(method, GuessingSolver):
        flows, guess = method.start_from(earlier.precedence, earlier.flows), None
        repriced = ProblemSummary.of(len(scaled), values.at(1.0, earlier.region.cells))
        if repriced.is_near(earlier.reuse_test):
            guess = method.nearest(earlier.mined, _TASK, progress)
        closure = method.solve(region.places, scaled, _TASK, progress, flows, guess)
    else:
        closure = method.solve(region.places, scaled, _TASK, progress)
    inside = region.where(closure.mined)
    reuse_test = ProblemSummary.of(len(scaled), scaled[closure.mined])
    pits = np.zeros(len(ore), dtype=np.uint8)
    pits[inside.cells] = 1
    precedence.add_needed_air(pits, progress)
    return SolvedPit(
        pits.view(np.bool_), inside, closure.flows.between(region.cells), precedence, reuse_test
    )
