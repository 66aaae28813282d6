"""Pseudoflow on both sides of a guessed pit. The guess changes the time, never the answer.

Pseudoflow is quick when what it seeks is plentiful. So inside the guess the waste seeks ore, and
outside it the ore seeks waste. What pays inside is surely in the pit. What fails outside, though
all the guess is free, is surely not. That leaves a thin band along the wall for a third solve.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from pitviz.optimize.shells.nested_pits import Flows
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

SMALLEST = 10_000  # blocks; fewer are solved sooner than they are guessed
_SIDE = 3  # of a coarse block, in blocks
_RAISED = 2  # levels: closing the coarse pit's stairs widens it by about as much


def lattice_of(precedence: Precedence) -> Lattice | None:
    """None where arcs cannot be followed backwards, as under zones or in a graph."""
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
    """One side's own solve, in the indices of the whole."""

    doubtful: IntArray  # where it differs from the guess
    doubtful_flows: Flows
    sure_flows: Flows


class TwoSidedSolver:
    def __init__(self, arcs: Arcs, lattice: Lattice, smallest: int | None = None) -> None:
        self._lattice, self._smallest = lattice, smallest or SMALLEST
        ordered = in_orders(arcs, lattice.offsets)
        self._inner, self._outer = Pseudoflow(ordered), Pseudoflow(ordered)

    def placed(self, flows: Flows) -> Flows:
        """From flows between cells, to flows between places."""
        placed = Flows(np.empty_like(flows.cells), np.empty_like(flows.partners), flows.amounts)
        _place(flows.cells, self._lattice, placed.cells)
        _place(flows.partners, self._lattice, placed.partners)
        return placed

    def has_pattern_of(self, precedence: Precedence) -> bool:
        other = lattice_of(precedence)
        return other is not None and np.array_equal(other.offsets, self._lattice.offsets)

    def nearest(self, mined: BoolArray, task: str, progress: Progress) -> IntArray:
        """Depths midway between the closed pits just outside and just inside these cells."""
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
        """A ``guess`` is the depths of a closed pit. Without one, coarser blocks give it."""
        if len(places) < self._smallest or not can_be_summed(values):
            return self._outer.solve(places, values, task, progress, earlier)

        def aside(task: str, share: float | None) -> None:
            progress(task, None)

        if guess is None:
            guess = self.guess(places, values, task, aside)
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
            smaller = thread.submit(settle, not larger, aside)
            one, other = settle(larger, progress), smaller.result()
        in_band = Flows.joined([one.doubtful_flows, other.doubtful_flows])
        if len(one.doubtful) and len(other.doubtful):
            band = np.sort(np.append(one.doubtful, other.doubtful))
            mined[band], flows = self._inner.solve(
                places[band], values[band], task, aside, in_band.between(places), from_waste=True
            )
            in_band = flows.between(band)
        return Closure(mined, Flows.joined([one.sure_flows, other.sure_flows, in_band]))

    def guess(self, places: IntArray, values: IntArray, task: str, progress: Progress) -> IntArray:
        """The depths of a closed pit, from that of coarser blocks under the same pattern."""
        (nz, ny, nx), row, plane, offsets = self._lattice
        sums = np.zeros([-(-count // _SIDE) for count in (nz, ny, nx)], dtype=np.int64)
        is_used = np.zeros(sums.shape, dtype=np.bool_)
        _coarsen(places, values, row, plane, sums, is_used)
        z, y, x = np.nonzero(is_used)
        coarse = (z * plane + y * row + x).astype(np.uint32)
        # Places can be so scattered that hardly any share a coarse block.
        solver: Solver = self if 2 * len(coarse) < len(places) else self._outer
        is_used[z, y, x] = solver.solve(coarse, sums[is_used], task, progress).mined
        floors = _SIDE * is_used.argmax(axis=0) + _RAISED
        depths = (is_used.any(axis=0) * (nz - floors)).clip(0).repeat(_SIDE, 0).repeat(_SIDE, 1)
        return close_depths(depths[:ny, :nx], offsets, task, progress)


@kernel
def _coarsen(
    places: IntArray, values: IntArray, row: int, plane: int, sums: IntArray, is_used: BoolArray
) -> None:
    start, coarse = -row, (np.uint32(0), np.uint32(0))  # of the row in hand
    for index in range(len(places)):
        if not 0 <= places[index] - start < row:
            z, y = places[index] // plane, places[index] % plane // row
            start = z * plane + y * row
            coarse = np.uint32(z // _SIDE), np.uint32(y // _SIDE)
        x = np.uint32(places[index] - start) // np.uint32(_SIDE)
        sums[coarse[0], coarse[1], x] += values[index]
        is_used[coarse[0], coarse[1], x] = True


@kernel
def _place(cells: IntArray, lattice: Lattice, places: IntArray) -> None:
    """Dividing is slow. The half keeps each product further from a whole number than its error."""
    (_, ny, nx), row, plane, _ = lattice
    lines_a_cell, levels_a_cell = 1 / nx, 1 / (nx * ny)
    for at in range(len(cells)):
        middle = np.int32(cells[at]) + 0.5
        line, z = np.int32(middle * lines_a_cell), np.int32(middle * levels_a_cell)
        places[at] = cells[at] + line * (row - nx) + z * (plane - ny * row)
