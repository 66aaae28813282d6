"""The best pit when each ore block pays only if one given square is mined with it.

Each square is a node of its own, which earns the value of its ore and needs all of its cells. The
closure is solved on both sides of a guessed pit, as in ``two_sided_solve.py``. The guess changes
the time, never the answer.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeAlias

import numpy as np

from pitviz.optimize.constrained.square import Square
from pitviz.optimize.nested_pits import Flows
from pitviz.optimize.slopes.precedence import Arcs, GridPrecedence, SlopePrecedence
from pitviz.optimize.solvers.pseudoflow import Pseudoflow
from pitviz.optimize.solvers.pseudoflow_forest import ANY_ORDER, can_be_summed
from pitviz.optimize.warm_start.two_sided_solve import lattice_of
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.progress import Progress

_FARTHEST = 127  # Nodes are taken in layers along the guessed wall, up to this many benches away.
_WORTH_A_THREAD = 5000  # nodes

# These are the flows of the last solve on each side, by whether it is the inside.
Forests: TypeAlias = dict[bool, Flows]


class Nodes(NamedTuple):
    """Cells, or squares. A square has the place of its corner."""

    places: IntArray
    values: IntArray
    # This is how many benches lie under the node in the guessed pit. It is below 0 outside.
    heights: IntArray


class SquareSolver:
    """Solves closures of squares in turn. The squares have the first copy of the places."""

    def __init__(self, precedence: SlopePrecedence, square: Square) -> None:
        self._precedence, self._size = precedence, precedence.size
        north, east = np.indices(square).reshape(2, -1)
        self._to_cells = (self._size + north * precedence.row + east).astype(np.int32)
        self._from_waste: Pseudoflow | None = None
        # Places are uint32, and a solve from the waste steps through four copies of them.
        if isinstance(precedence, GridPrecedence) and lattice_of(precedence) and self._size < 2**30:
            # That solve needs one pattern, so all nodes are given both kinds of step. From a cell,
            # a square's steps end in a third copy of the places, which is empty. From a square, a
            # cell's steps lead to squares whose cells are all needed anyway.
            steps, none = np.append(self._to_cells, precedence.arcs.steps), np.zeros(0, np.uint32)
            first = np.array([0, len(steps)], dtype=np.uint32)
            self._from_waste = Pseudoflow(Arcs(first, steps, none, 3 * self._size))
        self._from_ore: dict[bool, Pseudoflow] = {}

    def notice_arcs(self, places: IntArray, progress: Progress) -> None:
        """Take up the arcs of the cells at these places."""
        arcs = self._precedence.arcs_among(places, progress)
        if len(arcs.group_at) or not self._from_ore:
            self._from_ore = {}  # The old arcs are freed first.
            self._from_ore = self._solvers_from_ore(arcs)

    def solve(
        self, cells: Nodes, squares: Nodes, forests: Forests, progress: Progress
    ) -> BoolArray:
        """Return whether each cell is in the smallest closure of the greatest value.

        The guessed pit must be closed, and a square is inside it only if all of its cells are. Any
        cell of that pit that is not given must need no cell that is. The solve starts from the
        ``forests``, if any, and leaves its own there.
        """
        cells = cells._replace(places=cells.places + np.uint32(self._size))
        nodes = Nodes._make(map(np.concatenate, zip(cells, squares, strict=True)))
        mined, guessed = np.empty(len(nodes.places), dtype=np.bool_), nodes.heights >= 0

        def settle(is_inside: bool) -> None:
            side, solver = np.flatnonzero(guessed == is_inside), self._from_ore[is_inside]
            if is_inside and self._from_waste and can_be_summed(nodes.values[side]):
                solver = self._from_waste
            # The last layer is taken first. That is the highest for ore, and the lowest for waste.
            heights = nodes.heights[side] * (-1 if solver is self._from_waste else 1)
            layers = (heights.clip(-_FARTHEST, _FARTHEST) + _FARTHEST).astype(np.uint8)
            side, sizes = side[np.argsort(layers, kind="stable")], np.bincount(layers)
            order = ANY_ORDER._replace(waves=sizes.cumsum() - sizes)
            places, values = nodes.places[side], nodes.values[side]
            mined[side], flows = solver.solve(
                places,
                values,
                "",
                progress,
                forests.get(is_inside),
                order,
                solver is self._from_waste,
            )
            forests[is_inside] = flows.between(places)

        if np.count_nonzero(guessed) < _WORTH_A_THREAD:
            settle(True)
            settle(False)
        else:
            with ThreadPoolExecutor(1, "pitviz-side") as thread:
                inside = thread.submit(settle, True)
                settle(False)
                inside.result()
        band = np.flatnonzero(mined != guessed)
        # If only one side differs from the guess, its solve is already the answer.
        if mined[band].any() and not mined[band].all():
            found = self._from_ore[False].solve(
                nodes.places[band], nodes.values[band], "", progress
            )
            mined[band] = found.mined
        return mined[: len(cells.places)]

    def _solvers_from_ore(self, of_cells: Arcs) -> dict[bool, Pseudoflow]:
        """Return a solver for each side. The squares share one more group of arcs."""
        first, steps, group_at, size = of_cells
        groups = np.zeros(2 * size, dtype=np.uint32)
        groups[:size], groups[size : size + len(group_at)] = len(first) - 1, group_at
        steps = np.append(steps, self._to_cells)
        arcs = Arcs(np.append(first, np.uint32(len(steps))), steps, groups, 2 * size)
        return {is_inside: Pseudoflow(arcs) for is_inside in (False, True)}
