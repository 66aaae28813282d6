"""The arcs between squares and cells, which are numbered in two copies of the grid's places.

A square has the place of its corner. As the graph stands, the squares have the first copy, and each
needs its cells. In the mirrored graph the grid is turned through its centre, so that every arc is
reversed and yet has the same step. There the cells have the first copy.
"""

from functools import partial

import numpy as np

from pitviz.optimize.constrained.square import Square
from pitviz.optimize.slopes.precedence import Arcs, SlopePrecedence
from pitviz.optimize.solvers.pseudoflow import Pseudoflow
from pitviz.optimize.solvers.pseudoflow_forest import NONE_LACKING
from pitviz.optimize.zones.wall_arcs import Spans, StackArcs, every_arc
from pitviz.optimize.zones.zoned_precedence import ZonedPrecedence
from pitviz.support.arrays import IntArray, batches
from pitviz.support.jit import kernel
from pitviz.support.progress import Progress
from pitviz.support.size_limits import require_memory

_MOST_STEPS = 2**29  # A mirrored graph may list this many steps from cells to squares.


class SquareGraph:
    """With slope zones, only the arcs among the cells of each solve are listed."""

    def __init__(self, precedence: SlopePrecedence, square: Square, progress: Progress) -> None:
        self._precedence, self._progress, self._size = precedence, progress, precedence.size
        north, east = np.indices(square).reshape(2, -1)
        # These steps lead from a place in the first copy to a square of places in the second.
        self._across = (self._size + north * precedence.row + east).astype(np.int32)
        self._top = np.uint32(precedence.shape[0] * precedence.plane - 1)
        self._shared: dict[tuple[bool, bool], Pseudoflow] = {}

    def places(self, cells: IntArray, squares: IntArray, is_mirrored: bool) -> IntArray:
        """Return the places that these cells, and then these squares, have in the graph."""
        size = np.uint32(self._size)
        if is_mirrored:
            return np.append(self._top - cells, self._top + size - squares)
        return np.append(size + cells, squares)

    def can_mirror(self, count: int) -> bool:
        """Return whether there is room for the mirrored arcs of this many cells."""
        is_zoned = isinstance(self._precedence, ZonedPrecedence)
        return not is_zoned or count * len(self._across) < _MOST_STEPS

    def solver(self, cells: IntArray, is_inside: bool, is_mirrored: bool) -> Pseudoflow:
        """Return a solver for these cells and any squares. Only one side's thread may use it."""
        if isinstance(self._precedence, ZonedPrecedence):
            listed = self._zoned_arcs(self._precedence, cells, is_mirrored)
            places = self._top - cells if is_mirrored else cells
            return self._with_squares(listed, places, is_mirrored)
        # With one slope, the same arcs serve any cells.
        if (key := (is_inside, is_mirrored)) not in self._shared:
            listed = StackArcs(self._precedence.arcs_among(cells, self._progress), NONE_LACKING)
            self._shared[key] = self._with_squares(listed, slice(None), is_mirrored)
        return self._shared[key]

    def _zoned_arcs(self, zoned: ZonedPrecedence, cells: IntArray, is_mirrored: bool) -> StackArcs:
        grid, lines, spans = zoned.grid, zoned.grid.upward, Spans.of(zoned.grid, cells)
        if is_mirrored:
            lines, spans = grid.downward, spans.turned(grid.height)
        return every_arc(grid, lines, spans, partial(self._progress, "", None))

    def _with_squares(
        self, listed: StackArcs, places: IntArray | slice, is_mirrored: bool
    ) -> Pseudoflow:
        """Return a solver on the arcs of these places' cells, after a group 0 for all the squares.

        In the mirrored graph that group is empty, and its steps start each of the others instead.
        """
        (arcs, lacking), across = listed, self._across
        groups = np.zeros((2, self._size), dtype=np.uint32)
        own = arcs.group_at[places] + 1 if len(arcs.group_at) else 1
        groups[0 if is_mirrored else 1, places] = own
        added = len(across) * (np.arange(len(arcs.first)) if is_mirrored else 1)
        first = np.append(0, arcs.first + added).astype(np.uint32)
        if first[-1] > 10_000_000:
            require_memory(6 * int(first[-1]), "Widening the floors")

        def joined(by_arc: IntArray, leading: IntArray) -> IntArray:
            whole = np.empty(first[-1], dtype=by_arc.dtype)
            whole[: first[1]] = leading[: first[1]]
            leading = leading if is_mirrored else leading[:0]
            for batch in batches(len(arcs.first) - 1):
                self._progress("", None)
                starts = arcs.first[batch.start : batch.stop + 1]
                _copy_groups(starts, by_arc, leading, whole[first[batch.start + 1] :])
            return whole

        if len(lacking):
            lacking = joined(lacking, np.zeros(len(across), dtype=np.uint16))
        return Pseudoflow(
            Arcs(first, joined(arcs.steps, across), groups.ravel(), groups.size), lacking
        )


@kernel
def _copy_groups(starts: IntArray, by_arc: IntArray, leading: IntArray, whole: IntArray) -> None:
    """Write the groups between these starts into ``whole``, each after the ``leading`` entries."""
    used = np.uint64(0)
    for group in range(len(starts) - 1):
        for part in (leading, by_arc[starts[group] : starts[group + 1]]):
            for entry in part:
                whole[used] = entry
                used += np.uint64(1)
