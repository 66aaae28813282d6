"""The optimal pit at revenue factor 1."""

from dataclasses import dataclass

import numpy as np

from pitviz.model.arrays import BoolArray
from pitviz.model.progress import Progress
from pitviz.optimize.nest import Flows, Nest
from pitviz.optimize.precedence import Precedence, Region
from pitviz.optimize.scaling import ScaledValues
from pitviz.optimize.solvers import new_solver


@dataclass(frozen=True, eq=False)
class Pit:
    mined: BoolArray  # by cell, air included
    region: Region  # the mined cells that the solver saw
    flows: Flows

    def as_nest(self) -> Nest:
        return Nest((1.0,), self.mined.view(np.uint8), self.flows, self.flows)


def solve_pit(
    precedence: Precedence, values: ScaledValues, progress: Progress, solver: str = "pseudoflow"
) -> Pit:
    """The smallest of the optimal pits (Giannini 1990, Theorem 4.2)."""
    ore = values.ore(1.0)
    region = precedence.region(ore, progress)
    closure = new_solver(solver, precedence.arcs).solve(
        region.places, values.at(1.0, region.cells), "Optimizing the pit", progress
    )
    inside = region.where(closure.mined)
    pits = np.zeros(len(ore), dtype=np.uint8)
    pits[inside.cells] = 1
    precedence.open_air(pits, progress)
    return Pit(pits.view(np.bool_), inside, closure.flows.between(region.cells))
