"""The best pit when each ore block pays only if one given square is mined with it.

Each square is a node of its own, which earns the value of its ore and needs all of its cells. With
one slope, the closure is solved on both sides of a guessed pit, as in ``two_sided_solve.py``. The
guess changes the time, never the answer.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from pitviz.optimize.constrained.square import Square
from pitviz.optimize.nested_pits import Flows
from pitviz.optimize.slopes.precedence import Arcs, SlopePrecedence
from pitviz.optimize.solvers.pseudoflow import Pseudoflow
from pitviz.optimize.solvers.pseudoflow_forest import ANY_ORDER, can_be_summed
from pitviz.optimize.warm_start.two_sided_solve import lattice_of
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.progress import Progress

# Each side is taken in this many layers, from the wall on. The last takes all the rest.
_LAYERS = 16
_WORTH_A_THREAD = 5000  # nodes


class Nodes(NamedTuple):
    """Cells, or squares. A square has the place of its corner."""

    places: IntArray
    values: IntArray
    # This is how many benches lie under the node in the guessed pit. It is below 0 outside.
    heights: IntArray


class SquareSolver:
    """Solves closures of squares in turn. The squares have the first copy of the places."""

    def __init__(self, precedence: SlopePrecedence, square: Square) -> None:
        self._precedence, self._size = precedence, precedence.arcs.size
        north, east = np.indices(square).reshape(2, -1)
        self._to_cells = (self._size + north * precedence.row + east).astype(np.int32)
        self._from_ore: Pseudoflow | None = None
        self._from_waste: Pseudoflow | None = None
        self._flows: dict[Pseudoflow, Flows] = {}  # Each side starts from its last forest.
        # Places are uint32, and a solve from the waste steps through four copies of them.
        if lattice_of(precedence) is not None and self._size < 2**30:
            self._from_ore = self._with_squares()
            # A solve from the waste needs one pattern, so all nodes are given both kinds of step.
            # From a cell, a square's steps end in a third copy of the places, which is empty. From
            # a square, a cell's steps lead to squares whose cells are all needed anyway.
            steps, none = np.append(self._to_cells, precedence.arcs.steps), np.zeros(0, np.uint32)
            first = np.array([0, len(steps)], dtype=np.uint32)
            self._from_waste = Pseudoflow(Arcs(first, steps, none, 3 * self._size))

    def solve(self, cells: Nodes, squares: Nodes, progress: Progress) -> BoolArray:
        """Return whether each cell is in the smallest closure of the greatest value.

        The guessed pit must be closed, and a square is inside it only if all of its cells are. Any
        cell of that pit that is not given must need no cell that is.
        """
        cells = cells._replace(places=cells.places + np.uint32(self._size))
        nodes = Nodes._make(map(np.concatenate, zip(cells, squares, strict=True)))
        from_ore, from_waste = self._from_ore or self._with_squares(), self._from_waste
        if from_waste is None or not can_be_summed(nodes.values):
            mined = from_ore.solve(nodes.places, nodes.values, "", progress).mined
            return mined[: len(cells.places)]
        mined, is_inside = np.empty(len(nodes.places), dtype=np.bool_), nodes.heights >= 0

        def settle(solver: Pseudoflow, side: IntArray) -> None:
            heights = nodes.heights[side]
            layers = (_LAYERS - 1 - np.maximum(heights, -1 - heights)).clip(0).astype(np.uint8)
            side, sizes = side[np.argsort(layers, kind="stable")], np.bincount(layers)
            order = ANY_ORDER._replace(waves=sizes.cumsum() - sizes)
            places, values = nodes.places[side], nodes.values[side]
            mined[side], flows = solver.solve(
                places, values, "", progress, self._flows.get(solver), order, solver is from_waste
            )
            self._flows[solver] = flows.between(places)

        inside, outside = np.flatnonzero(is_inside), np.flatnonzero(~is_inside)
        if len(inside) < _WORTH_A_THREAD:
            settle(from_waste, inside)
            settle(from_ore, outside)
        else:
            with ThreadPoolExecutor(1, "pitviz-side") as thread:
                other = thread.submit(settle, from_waste, inside)
                settle(from_ore, outside)
                other.result()
        band = np.flatnonzero(mined != is_inside)
        # If only one side differs from the guess, its solve is already the answer.
        if mined[band].any() and not mined[band].all():
            mined[band] = from_ore.solve(nodes.places[band], nodes.values[band], "", progress).mined
        return mined[: len(cells.places)]

    def _with_squares(self) -> Pseudoflow:
        """Return a solver for the arcs as they now are. The squares share one more group."""
        first, steps, group_at, size = self._precedence.arcs
        groups = np.zeros(2 * size, dtype=np.uint32)
        groups[:size], groups[size : size + len(group_at)] = len(first) - 1, group_at
        steps = np.append(steps, self._to_cells)
        return Pseudoflow(Arcs(np.append(first, np.uint32(len(steps))), steps, groups, 2 * size))
