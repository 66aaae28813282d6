"""Pseudoflow on both sides of a guessed pit. The guess changes the time, never the answer.

Pseudoflow is quick when what it seeks is plentiful. So inside the guess the waste seeks ore, and
outside it the ore seeks waste. What pays inside is surely in the pit. What fails to pay outside,
even with the whole guess mined for free, is surely not. That leaves a thin band along the wall for
a third solve.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from pitviz.optimize.nested_pits import Flows
from pitviz.optimize.slopes.column_cones import close_depths, depths_of, heights_needing
from pitviz.optimize.slopes.precedence import Arcs, GridPrecedence, Lattice, Precedence
from pitviz.optimize.solvers import new_solver
from pitviz.optimize.solvers.closure import Closure, Solver
from pitviz.optimize.solvers.pseudoflow import Pseudoflow
from pitviz.optimize.solvers.pseudoflow_forest import can_be_summed
from pitviz.optimize.warm_start.arc_order import in_orders
from pitviz.optimize.warm_start.split_by_guess import Sides
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.jit import kernel
from pitviz.support.progress import Progress

# A region of fewer cells than this is solved sooner than it is guessed.
SMALLEST = 10_000
_COARSE = 3  # cells along each side of a coarse block
# The coarse pit's floor is raised by this many levels, because closing its stairs under the pattern
# widens it by about as much.
_RAISED = 2


def lattice_of(precedence: Precedence) -> Lattice | None:
    """Return the lattice, or None where arcs cannot be followed backwards (zones and graphs)."""
    if isinstance(precedence, GridPrecedence) and len(precedence.offsets):
        return precedence.lattice
    return None


def pseudoflow_on(arcs: Arcs, lattice: Lattice | None) -> Solver:
    return Pseudoflow(arcs) if lattice is None else TwoSidedSolver(arcs, lattice)


def solver_for(precedence: Precedence, name: str) -> Solver:
    if name == "pseudoflow":
        return pseudoflow_on(precedence.arcs, lattice_of(precedence))
    return new_solver(name, precedence.arcs)


class _Settled(NamedTuple):
    """The result of one side's solve, in the indices of the whole region."""

    doubtful: IntArray  # the cells where it differs from the guess
    doubtful_flows: Flows  # the flows among those cells
    sure_flows: Flows  # the flows among the others


class TwoSidedSolver:
    def __init__(self, arcs: Arcs, lattice: Lattice, smallest: int | None = None) -> None:
        self._lattice, self._smallest = lattice, smallest or SMALLEST
        ordered = in_orders(arcs, lattice.offsets)
        self._inner, self._outer = Pseudoflow(ordered), Pseudoflow(ordered)

    def placed(self, flows: Flows) -> Flows:
        """Convert flows between cells to flows between places."""
        placed = Flows(np.empty_like(flows.cells), np.empty_like(flows.partners), flows.amounts)
        _place(flows.cells, self._lattice, placed.cells)
        _place(flows.partners, self._lattice, placed.partners)
        return placed

    def has_pattern_of(self, precedence: Precedence) -> bool:
        other = lattice_of(precedence)
        return other is not None and np.array_equal(other.offsets, self._lattice.offsets)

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
        sides, mined = Sides(places, values, guess, self._lattice), np.zeros(len(places), np.bool_)

        def settle(is_inside: bool, report: Progress) -> _Settled:
            side = sides.gather(is_inside)
            pit, flows = (self._inner if is_inside else self._outer).solve(
                side.places, side.values, task, report, earlier, side.order, from_waste=is_inside
            )
            mined[side.indices[pit]] = True
            is_doubtful = pit != is_inside
            is_in_band = is_doubtful.take(flows.cells)
            return _Settled(
                side.indices[is_doubtful],
                flows.where(is_in_band).between(side.indices),
                flows.where(~is_in_band).between(side.indices),
            )

        larger = bool(sides.sizes.argmax())
        with ThreadPoolExecutor(1, "pitviz-side") as thread:
            smaller = thread.submit(settle, not larger, without_share)
            one, other = settle(larger, progress), smaller.result()
        in_band = Flows.joined([one.doubtful_flows, other.doubtful_flows])
        # If only one side differs from the guess, its solve is already the answer.
        if len(one.doubtful) and len(other.doubtful):
            band = np.sort(np.append(one.doubtful, other.doubtful))
            mined[band], flows = self._inner.solve(
                places[band],
                values[band],
                task,
                without_share,
                in_band.between(places),
                from_waste=True,
            )
            in_band = flows.between(band)
        return Closure(mined, Flows.joined([one.sure_flows, other.sure_flows, in_band]))

    def guess(self, places: IntArray, values: IntArray, task: str, progress: Progress) -> IntArray:
        """Return the depths of a closed pit, guessed from coarser blocks under the same pattern."""
        (nz, ny, nx), row, plane, offsets = self._lattice
        sums = np.zeros([-(-count // _COARSE) for count in (nz, ny, nx)], dtype=np.int64)
        is_used = np.zeros(sums.shape, dtype=np.bool_)
        _coarsen(places, values, row, plane, sums, is_used)
        z, y, x = np.nonzero(is_used)
        coarse = (z * plane + y * row + x).astype(np.uint32)
        # The coarse problem is guessed in its turn, unless the places are so scattered that it is
        # hardly any smaller.
        solver: Solver = self if 2 * len(coarse) < len(places) else self._outer
        is_used[z, y, x] = solver.solve(coarse, sums[is_used], task, progress).mined
        floors = _COARSE * is_used.argmax(axis=0) + _RAISED
        depths = (is_used.any(axis=0) * (nz - floors)).clip(0).repeat(_COARSE, 0).repeat(_COARSE, 1)
        return close_depths(depths[:ny, :nx], offsets, task, progress)


@kernel
def _coarsen(
    places: IntArray, values: IntArray, row: int, plane: int, sums: IntArray, is_used: BoolArray
) -> None:
    """Add each value to its coarse block in ``sums``, and mark that block as used."""
    # These are the first place of the current row, and that row's coarse z and y.
    start, coarse = -row, (np.uint32(0), np.uint32(0))
    for index in range(len(places)):
        if not 0 <= places[index] - start < row:
            z, y = places[index] // plane, places[index] % plane // row
            start = z * plane + y * row
            coarse = np.uint32(z // _COARSE), np.uint32(y // _COARSE)
        x = np.uint32(places[index] - start) // np.uint32(_COARSE)
        sums[coarse[0], coarse[1], x] += values[index]
        is_used[coarse[0], coarse[1], x] = True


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
