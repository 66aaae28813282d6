"""Precedence inside a bound, for the solvers whose time and memory grow with every block.

A bound at the highest revenue factor holds the pit of every lower one (Giannini 1990, §4.10).
"""

import numpy as np

from pitviz.optimize.integer_values import ScaledValues
from pitviz.optimize.methods import solver_for
from pitviz.optimize.nested_pits import Flows
from pitviz.optimize.slopes.precedence import Arcs, Region, SlopePrecedence
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.progress import Progress


class BoundedPrecedence:
    """The whole precedence, with its regions cut to the bound that was found at this factor."""

    def __init__(self, whole: SlopePrecedence, depths: IntArray, factor: float) -> None:
        self._whole, self.depths, self.factor = whole, depths, factor

    def arcs_among(self, places: IntArray, progress: Progress) -> Arcs:
        return self._whole.arcs_among(places, progress)

    def region(self, ore: BoolArray, progress: Progress) -> Region:
        region = self._whole.region(ore, progress)
        return region.where(self._holds(region.cells))

    def add_needed_air(self, pits: IntArray, progress: Progress) -> None:
        self._whole.add_needed_air(pits, progress)

    def flows_outside(self, values: ScaledValues, progress: Progress) -> Flows:
        """Return flows that show that no ore outside pays, so no proof need trust the bound."""
        region = self._whole.region(values.ore(self.factor), progress)
        cells, places = region.where(~self._holds(region.cells))
        scaled = values.at(self.factor, cells)
        solver = solver_for(self._whole, "pseudoflow", places, progress)
        closure = solver.solve(places, scaled, "Checking the proof", progress)
        return closure.flows.between(cells)

    def _holds(self, cells: IntArray) -> BoolArray:
        level, column = np.divmod(cells, self.depths.size)
        return np.asarray(level >= self._whole.shape[0] - self.depths.ravel()[column])
