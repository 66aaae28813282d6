"""Pseudoflow on both sides of a guessed pit, under a single pattern."""

import numpy as np

from pitviz.optimize.nested_pits import Flows
from pitviz.optimize.slopes.column_cones import close_depths, depths_of, heights_needing
from pitviz.optimize.slopes.precedence import Arcs, GridPrecedence, Lattice, Precedence
from pitviz.optimize.solvers.closure import Closure, Solver
from pitviz.optimize.solvers.pseudoflow import Pseudoflow
from pitviz.optimize.solvers.pseudoflow_forest import can_be_summed
from pitviz.optimize.warm_start.arc_order import in_orders
from pitviz.optimize.warm_start.both_sides import solve_both_sides
from pitviz.optimize.warm_start.coarse_blocks import CoarseBlocks
from pitviz.optimize.warm_start.split_by_guess import Side, Sides
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.jit import kernel
from pitviz.support.progress import Progress

# A region of fewer cells than this is solved sooner than it is guessed.
SMALLEST = 10_000


def lattice_of(precedence: Precedence) -> Lattice | None:
    """Return the lattice, or None where the cells share no single pattern (zones and graphs)."""
    if isinstance(precedence, GridPrecedence) and len(precedence.offsets):
        return precedence.lattice
    return None


def pseudoflow_on(arcs: Arcs, lattice: Lattice | None) -> Solver:
    return Pseudoflow(arcs) if lattice is None else TwoSidedSolver(arcs, lattice)


class TwoSidedSolver:
    def __init__(self, arcs: Arcs, lattice: Lattice, smallest: int | None = None) -> None:
        self._lattice, self._smallest = lattice, smallest or SMALLEST
        ordered = in_orders(arcs, lattice.offsets)
        self._inner, self._outer = Pseudoflow(ordered), Pseudoflow(ordered)

    def start_from(self, precedence: Precedence, flows: Flows) -> Flows | None:
        """Return an earlier solve's flows as flows between places, if they lie on these arcs."""
        other = lattice_of(precedence)
        # Patterns a degree apart share only their shortest arcs, too few to be worth starting from.
        if other is None or not np.array_equal(other.offsets, self._lattice.offsets):
            return None
        return placed(flows, self._lattice)

    def nearest(self, mined: BoolArray, task: str, progress: Progress) -> IntArray:
        """Return a guess from these cells, which need not be closed under this pattern.

        It is the depths midway between the closed pits just outside and just inside the cells.
        """
        shape, _, _, offsets = self._lattice
        depths = depths_of(mined.reshape(shape))
        outer = close_depths(depths, offsets, task, progress)
        if np.array_equal(outer, depths):
            return outer
        inner = shape[0] - heights_needing(shape[0] - depths, offsets, task, progress)
        return (outer + inner) // 2

    def solve(
        self,
        places: IntArray,
        values: IntArray,
        task: str,
        progress: Progress,
        earlier: Flows | None = None,
        guess: IntArray | None = None,
    ) -> Closure:
        """Return the smallest closure of the greatest value.

        ``guess`` is the depths of a closed pit. Without one, a solve of coarser blocks gives it.
        ``earlier`` is as in ``Pseudoflow.solve``.
        """
        if len(places) < self._smallest or not can_be_summed(values):
            return self._outer.solve(places, values, task, progress, earlier)

        def without_share(task: str, share: float | None) -> None:
            progress(task, None)

        if guess is None:
            guess = self.guess(places, values, task, without_share)
        sides = Sides(places, values, guess, self._lattice)

        def solve_side(side: Side, is_inside: bool) -> Closure:
            report = progress if is_inside == sides.is_inside_larger else without_share
            return (self._inner if is_inside else self._outer).solve(
                side.places, side.values, task, report, earlier, side.order, from_waste=is_inside
            )

        def solve_band(band: IntArray, flows: Flows) -> Closure:
            flows = flows.between(places)
            return self._inner.solve(
                places[band], values[band], task, without_share, flows, from_waste=True
            )

        return solve_both_sides(sides, solve_side, solve_band)

    def guess(self, places: IntArray, values: IntArray, task: str, progress: Progress) -> IntArray:
        """Return the depths of a closed pit, guessed from coarser blocks under the same pattern."""
        shape, row, plane, offsets = self._lattice
        blocks = CoarseBlocks(places, values, shape, row, plane)
        # The coarse problem is guessed in its turn, unless the places are so scattered that it is
        # hardly any smaller.
        solver: Solver = self if 2 * len(blocks.values) < len(places) else self._outer
        mined = solver.solve(blocks.places(row, plane), blocks.values, task, progress).mined
        return close_depths(blocks.depths(mined), offsets, task, progress)


def placed(flows: Flows, lattice: Lattice) -> Flows:
    """Convert flows between cells to flows between places."""
    moved = Flows(np.empty_like(flows.cells), np.empty_like(flows.partners), flows.amounts)
    _place(flows.cells, lattice, moved.cells)
    _place(flows.partners, lattice, moved.partners)
    return moved


@kernel
def _place(cells: IntArray, lattice: Lattice, places: IntArray) -> None:
    """Write the place of each cell.

    Dividing is slow, so this multiplies by reciprocals. Adding a half keeps each product further
    from a whole number than its rounding error.
    """
    (_, ny, nx), row, plane, _ = lattice
    lines_a_cell, levels_a_cell = 1 / nx, 1 / (nx * ny)
    for at in range(len(cells)):
        middle = np.int32(cells[at]) + 0.5
        line, z = np.int32(middle * lines_a_cell), np.int32(middle * levels_a_cell)
        places[at] = cells[at] + line * (row - nx) + z * (plane - ny * row)
