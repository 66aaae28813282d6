"""Pseudoflow on both sides of a guessed pit. The guess changes the time, never the answer.

Pseudoflow is quick when what it seeks is plentiful. So inside the guess the waste seeks ore, and
outside it the ore seeks waste. What pays inside is surely in the pit. What fails outside, though
all the guess is free, is surely not. That leaves a thin band along the wall for a third solve.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from pitviz.model.arrays import BoolArray, IntArray
from pitviz.model.progress import Progress
from pitviz.optimize.heights import close_depths
from pitviz.optimize.kernel import kernel
from pitviz.optimize.nest import Flows
from pitviz.optimize.precedence import Arcs, GridPrecedence, Lattice, Precedence
from pitviz.optimize.sides import Side, part
from pitviz.optimize.solvers import new_solver
from pitviz.optimize.solvers.closure import Closure, Solver
from pitviz.optimize.solvers.forest import can_be_summed
from pitviz.optimize.solvers.pseudoflow import Pseudoflow

SMALLEST = 10_000  # blocks; fewer are solved sooner than they are guessed
_SIDE = 3  # of a coarse block, in blocks
_RAISED = 2  # levels: closing the coarse pit's stairs widens it by about as much


def lattice_of(precedence: Precedence) -> Lattice | None:
    """None where arcs cannot be followed backwards, as under zones or in a graph."""
    if isinstance(precedence, GridPrecedence) and len(precedence.offsets):
        return precedence.lattice
    return None


def pseudoflow_on(arcs: Arcs, lattice: Lattice | None) -> Solver:
    return Pseudoflow(arcs) if lattice is None else Guided(arcs, lattice)


def solver_for(precedence: Precedence, name: str) -> Solver:
    if name == "pseudoflow":
        return pseudoflow_on(precedence.arcs, lattice_of(precedence))
    return new_solver(name, precedence.arcs)


class Guided:
    def __init__(self, arcs: Arcs, lattice: Lattice, smallest: int | None = None) -> None:
        self._arcs, self._lattice, self._smallest = arcs, lattice, smallest or SMALLEST
        # Waste is far from the ore that pays for it, so it tries its longest arcs first.
        self._inner = Pseudoflow(arcs._replace(steps=arcs.steps[::-1].copy()))
        self._outer = Pseudoflow(arcs)

    def placed(self, flows: Flows) -> Flows:
        """From flows between cells, to flows between places."""
        placed = Flows(np.empty_like(flows.cells), np.empty_like(flows.partners), flows.amounts)
        _place(flows.cells, self._lattice, placed.cells)
        _place(flows.partners, self._lattice, placed.partners)
        return placed

    def has_pattern_of(self, precedence: Precedence) -> bool:
        other = lattice_of(precedence)
        return other is not None and np.array_equal(other.offsets, self._lattice.offsets)

    def solve(
        self,
        places: IntArray,
        values: IntArray,
        stage: str,
        progress: Progress,
        earlier: Flows | None = None,
        guess: BoolArray | None = None,
    ) -> Closure:
        """A ``guess`` must be closed. Without one, it is made from coarser blocks."""
        if len(places) < self._smallest or not can_be_summed(values):
            return self._outer.solve(places, values, stage, progress, earlier)

        def aside(stage: str, share: float | None) -> None:
            progress(stage, None)

        if guess is None:
            (nz, _, _), row, plane, _ = self._lattice
            guess = np.empty(len(places), dtype=np.bool_)
            _mark_above(places, row, plane, nz - self.guess(places, values, stage, aside), guess)
        inside, outside = part(places, values, guess, self._lattice.plane)

        def settle(side: Side, report: Progress) -> tuple[IntArray, Flows]:
            """The indices on which the side's own pit and the guess differ, and the flows."""
            is_inside = side is inside
            mined, flows = (self._inner if is_inside else self._outer).solve(
                side.places, side.values, stage, report, earlier, side.layers, from_waste=is_inside
            )
            return side.indices[mined != is_inside], flows.between(side.indices)

        with ThreadPoolExecutor(1, "pitviz-outside") as thread:
            beyond = thread.submit(settle, outside, aside)
            doubtful, parts = zip(settle(inside, progress), beyond.result(), strict=True)
        mined, flows = guess.copy(), Flows.joined(parts)
        mined[doubtful[0]], mined[doubtful[1]] = False, True
        if all(map(len, doubtful)):
            band, in_band = np.sort(np.concatenate(doubtful)), (mined != guess)[flows.cells]
            so_far = flows.where(in_band).between(places)
            last = self._inner.solve(
                places[band], values[band], stage, aside, so_far, from_waste=True
            )
            mined[band] = last.mined
            flows = Flows.joined([flows.where(~in_band), last.flows.between(band)])
        return Closure(mined, flows)

    def guess(self, places: IntArray, values: IntArray, stage: str, progress: Progress) -> IntArray:
        """The depths of a closed pit, from that of coarser blocks under the same pattern."""
        (nz, ny, nx), row, plane, offsets = self._lattice
        sums = np.zeros([-(-count // _SIDE) for count in (nz, ny, nx)], dtype=np.int64)
        is_used = np.zeros(sums.shape, dtype=np.bool_)
        _coarsen(places, values, row, plane, sums, is_used)
        z, y, x = np.nonzero(is_used)
        coarse = (z * plane + y * row + x).astype(np.uint32)
        # Places can be so scattered that hardly any share a coarse block.
        solver: Solver = self if 2 * len(coarse) < len(places) else self._outer
        is_used[z, y, x] = solver.solve(coarse, sums[is_used], stage, progress).mined
        floors = _SIDE * is_used.argmax(axis=0) + _RAISED
        depths = (is_used.any(axis=0) * (nz - floors)).clip(0).repeat(_SIDE, 0).repeat(_SIDE, 1)
        return close_depths(depths[:ny, :nx], offsets, stage, progress)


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
def _mark_above(places: IntArray, row: int, plane: int, floor: IntArray, marks: BoolArray) -> None:
    start, z, y = -row, 0, 0
    for index in range(len(places)):
        if not 0 <= places[index] - start < row:
            z, y = places[index] // plane, places[index] % plane // row
            start = z * plane + y * row
        marks[index] = z >= floor[y, places[index] - start]


@kernel
def _place(cells: IntArray, lattice: Lattice, places: IntArray) -> None:
    (_, ny, nx), row, plane, _ = lattice
    for at in range(len(cells)):
        line = np.uint32(cells[at] // np.uint32(nx))
        z = np.uint32(line // np.uint32(ny))
        places[at] = z * plane + (line - z * ny) * row + cells[at] - line * nx
