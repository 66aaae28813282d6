"""Giannini's modified dual simplex (1990, §3.3), in revised form (§3.5).

The dual has a variable y for each block and a variable π, which is its flow, for each arc. Only the
inverse of the basis and the right-hand side are kept. The inverse is dense, so this method is for
small models.
"""

import numpy as np

from pitviz.optimize.slopes.explicit_arcs import Digraph
from pitviz.optimize.solvers.closure import Closure
from pitviz.optimize.solvers.network import ArcSolver, Network, Report, carry
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_SIMPLEX_BLOCKS


class Tableau:
    """The basis, with one row for each basic variable. At first these are all the y."""

    def __init__(self, values: IntArray, tails: IntArray, heads: IntArray) -> None:
        self._tails, self._heads = tails, heads
        # The entries of the inverse stay 0 or ±1, by Lemma 3.1.
        self.inverse = np.eye(len(values), dtype=np.int8)  # indexed by [row, block]
        self.values = values.astype(np.int64)  # by row: the value of its variable
        self.is_arc = np.zeros(len(values), dtype=np.bool_)  # by row: True for π, False for y
        self.variables = np.arange(len(values))  # by row: its arc or its block

    @property
    def mined(self) -> BoolArray:
        """The primal solution by block, which is the sum of the rows whose y is positive."""
        return np.asarray(self.inverse[~self.is_arc & (self.values > 0)].any(axis=0))

    def entering(self) -> IntArray:
        """Return the arcs from a mined block to an unmined one. With none, it is optimal."""
        mined = self.mined
        return np.flatnonzero(mined[self._tails] & ~mined[self._heads])

    def pivot(self, arc: int) -> None:
        """Put the arc's π in place of a positive y, then replace each negative π with a y."""
        column = self.inverse[:, self._tails[arc]] - self.inverse[:, self._heads[arc]]
        self._exchange(int(np.flatnonzero(~self.is_arc & (column == 1))[0]), column, arc)
        while len(negative := np.flatnonzero(self.is_arc & (self.values < 0))):
            # Theorem 3.4 chooses the smallest branch, and the y of that branch's own root.
            row = int(negative[np.count_nonzero(self.inverse[negative], axis=1).argmin()])
            block = int(self._heads[self.variables[row]])
            self._exchange(row, self.inverse[:, block].copy(), block)

    def _exchange(self, row: int, column: IntArray, variable: int) -> None:
        """Make the variable, which has this column, the basic variable of this row."""
        self.inverse[row] *= column[row]
        self.values[row] *= column[row]
        column[row] = 0
        others = np.flatnonzero(column)
        self.inverse[others] -= column[others, None] * self.inverse[row]
        self.values[others] -= column[others] * self.values[row]
        self.is_arc[row], self.variables[row] = not self.is_arc[row], variable


class DualSimplex(ArcSolver):
    def solve(self, places: IntArray, values: IntArray, task: str, progress: Progress) -> Closure:
        if len(places) > MAX_SIMPLEX_BLOCKS:
            raise InputError(
                f"The dual simplex takes up to {MAX_SIMPLEX_BLOCKS:,} blocks, and {len(places):,} "
                "may be in this pit. Choose another solver, or use larger blocks."
            )
        return super().solve(places, values, task, progress)

    def _flow(self, graph: Digraph, network: Network, edges: IntArray, report: Report) -> None:
        tableau, last = Tableau(network.excess, graph.tails, graph.heads), -1
        while len(arcs := tableau.entering()):
            report()
            # The arcs take turns: the first one after the last pivot's enters next.
            last = int(arcs[np.searchsorted(arcs, last, side="right") % len(arcs)])
            tableau.pivot(last)
        carry(network, edges[tableau.variables[tableau.is_arc]], tableau.values[tableau.is_arc])
