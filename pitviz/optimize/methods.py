"""The solver that suits a precedence."""

from typing import TypeAlias

from pitviz.optimize.slopes.precedence import Precedence
from pitviz.optimize.solvers import new_solver
from pitviz.optimize.solvers.closure import Solver
from pitviz.optimize.warm_start.two_sided_solve import TwoSidedSolver, lattice_of, pseudoflow_on
from pitviz.optimize.zones.zoned_precedence import ZonedPrecedence
from pitviz.optimize.zones.zoned_solve import ZonedSolver
from pitviz.support.arrays import IntArray
from pitviz.support.progress import Progress

GuessingSolver: TypeAlias = TwoSidedSolver | ZonedSolver


def solver_for(precedence: Precedence, name: str, places: IntArray, progress: Progress) -> Solver:
    """Return the solver of this name, for regions among these places."""
    if name != "pseudoflow":
        return new_solver(name, precedence.arcs_among(places, progress))
    if isinstance(precedence, ZonedPrecedence):
        return ZonedSolver(precedence)
    return pseudoflow_on(precedence.arcs_among(places, progress), lattice_of(precedence))
