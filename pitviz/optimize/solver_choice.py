"""The solver that a study chose, for the searches that solve many rings of one precedence."""

from pitviz.optimize.slopes.precedence import Arcs, Precedence
from pitviz.optimize.solvers import new_solver
from pitviz.optimize.solvers.closure import Closure, Solver
from pitviz.support.arrays import IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress


class SolverChoice:
    """A search may need a larger ring than the pit did, and the solver may refuse it.

    Pseudoflow, which gives the same blocks, then takes that ring, and ``was_replaced`` is set.
    """

    def __init__(self, name: str = "pseudoflow") -> None:
        self.name, self.was_replaced = name, False

    def on(self, precedence: Precedence, places: IntArray, progress: Progress) -> Solver:
        """Return the solver for rings among these places."""
        # The same cells are solved many times, so with zones it pays to list all their arcs once.
        arcs = precedence.arcs_among(places, progress)
        chosen = new_solver(self.name, arcs)
        return chosen if self.name == "pseudoflow" else _WithFallback(self, chosen, arcs)


class _WithFallback:
    def __init__(self, choice: SolverChoice, chosen: Solver, arcs: Arcs) -> None:
        self._choice, self._chosen, self._arcs = choice, chosen, arcs

    def solve(self, places: IntArray, values: IntArray, task: str, progress: Progress) -> Closure:
        try:
            return self._chosen.solve(places, values, task, progress)
        except InputError:
            self._choice.was_replaced = True
            return new_solver("pseudoflow", self._arcs).solve(places, values, task, progress)
