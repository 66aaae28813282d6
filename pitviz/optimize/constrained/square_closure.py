"""The best pit when each ore block pays only if one given square is mined with it.

Each square is a node of its own, which earns the value of its ore and needs all of its cells. The
closure is solved on both sides of a guessed pit, as in ``both_sides.py``. The guess changes the
time, never the answer.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeAlias

import numpy as np

from pitviz.optimize.constrained.square_graph import SquareGraph
from pitviz.optimize.nested_pits import Flows
from pitviz.optimize.solvers.pseudoflow import Pseudoflow
from pitviz.optimize.solvers.pseudoflow_forest import ANY_ORDER, can_be_summed
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.progress import Progress

_FARTHEST = 127  # Nodes are taken in layers along the guessed wall, up to this many benches away.
_WORTH_A_THREAD = 5000  # nodes

# These are the flows of the last solve on each side, by whether it is inside and is mirrored.
Forests: TypeAlias = dict[tuple[bool, bool], Flows]


class Nodes(NamedTuple):
    """Cells, or squares. A square has the place of its corner."""

    places: IntArray
    values: IntArray
    # This is how many benches lie under the node in the guessed pit. It is below 0 outside.
    heights: IntArray

    def where(self, indices: IntArray) -> "Nodes":
        return Nodes._make(part[indices] for part in self)


class SquareSolver:
    """Solves the closure of the same cells for one choice of squares after another.

    The guessed pit must be closed, and a square is inside it only if all of its cells are.
    """

    def __init__(
        self, graph: SquareGraph, cells: Nodes, forests: Forests, progress: Progress
    ) -> None:
        """Each solve starts from the ``forests``, if there are any, and leaves its own there."""
        self._graph, self._forests, self._progress = graph, forests, progress
        self._cells = cells
        self._sides = {side: np.flatnonzero((cells.heights >= 0) == side) for side in (False, True)}
        self._solvers: dict[tuple[bool, bool], Pseudoflow] = {}

    def solve(self, squares: Nodes) -> BoolArray:
        """Return whether each cell is in the smallest closure of the greatest value."""
        cells, count = self._cells, len(self._cells.places)
        mined = np.empty(count + len(squares.places), dtype=np.bool_)
        if len(self._sides[True]) < _WORTH_A_THREAD:
            self._settle(squares, True, mined)
            self._settle(squares, False, mined)
        else:
            with ThreadPoolExecutor(1, "pitviz-side") as thread:
                inside = thread.submit(self._settle, squares, True, mined)
                self._settle(squares, False, mined)
                inside.result()
        # What the inside mined is sure, and so is what the outside left. The rest is a thin band.
        band = np.flatnonzero(mined != (np.append(cells.heights, squares.heights) >= 0))
        if not mined[band].all():
            cells = cells.where(band[band < count])
            squares = squares.where(band[band >= count] - count)
            places = self._graph.places(cells.places, squares.places, False)
            solver = self._graph.solver(cells.places, False, False)
            values = np.append(cells.values, squares.values)
            mined[band] = solver.solve(places, values, "", self._progress).mined
        return mined[:count]

    def _settle(self, squares: Nodes, is_inside: bool, mined: BoolArray) -> None:
        """Solve one side by itself, and write its part of ``mined``."""
        own, chosen = self._sides[is_inside], np.flatnonzero((squares.heights >= 0) == is_inside)
        cells, squares = self._cells.where(own), squares.where(chosen)
        values = np.append(cells.values, squares.values)
        heights = np.append(cells.heights, squares.heights)
        is_mirrored = is_inside and self._graph.can_mirror(len(own)) and can_be_summed(values)
        if is_mirrored:
            # The waste seeks ore, and the closure is what stays unpaid. Each node is charged one
            # unit more, so that whatever only breaks even is left for the band to decide.
            values, heights = 1 - values, -heights
        if (key := (is_inside, is_mirrored)) not in self._solvers:
            self._solvers[key] = self._graph.solver(cells.places, *key)
        # The last layer is taken first. That is the highest for ore, and the lowest for waste.
        layers = (heights.clip(-_FARTHEST, _FARTHEST) + _FARTHEST).astype(np.uint8)
        by_layer, sizes = np.argsort(layers, kind="stable"), np.bincount(layers)
        places = self._graph.places(cells.places, squares.places, is_mirrored)[by_layer]
        order = ANY_ORDER._replace(waves=sizes.cumsum() - sizes)
        found, flows = self._solvers[key].solve(
            places, values[by_layer], "", self._progress, self._forests.get(key), order
        )
        mined[np.append(own, len(self._cells.places) + chosen)[by_layer]] = found != is_mirrored
        self._forests[key] = flows.between(places)
