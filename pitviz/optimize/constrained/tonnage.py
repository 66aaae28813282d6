"""A pit of a given tonnage (Giannini 1990, §4.11).

Charging a multiplier on each tonne gives pits that are the best of their own size. The search
narrows a ring between two of them until no other lies between. If the target is inside that ring,
no multiplier reaches it, and part of the ring is chosen by rule.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Grid
from pitviz.optimize.integer_values import ScaledValues
from pitviz.optimize.pit import SolvedPit
from pitviz.optimize.slopes.explicit_arcs import write_out
from pitviz.optimize.slopes.precedence import Precedence, Region
from pitviz.optimize.solver_choice import SolverChoice
from pitviz.optimize.solvers.closure import Solver
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress

_TASK = "Meeting the tonnage"
_TILTS = (0.3, 1.0, 3.0)  # how unevenly the multiplier is charged across a ring
_SPOTS = 4  # how many of a gap's richest blocks are tried as a place to start


class Tonnage(NamedTuple):
    """The tonnage that a pit should hold, and what each cell counts towards it."""

    target: float
    weights: FloatArray  # by cell
    unit: str = "t"  # for messages: "t" or "blocks"
    counted: str = "rock"  # for messages: "rock" or "ore"

    def held_by(self, mined: BoolArray) -> float:
        return float(self.weights[mined].sum())

    def is_missed_by(self, mined: BoolArray) -> bool:
        """Return whether this pit is further from the target than the heaviest block weighs."""
        return bool(abs(self.target - self.held_by(mined)) > self.weights.max())


class SizedPit(NamedTuple):
    """A pit of a given tonnage, between two pits that are the best of their own size.

    Each is a mask by cell. All three are the same if a multiplier reaches the target.
    """

    mined: BoolArray
    smaller: BoolArray
    larger: BoolArray

    def upper_bound(self, tonnage: Tonnage, smaller_value: float, larger_value: float) -> float:
        """Return the most that a pit of this tonnage can be worth, given those two pits' values."""
        sizes = tonnage.held_by(self.smaller), tonnage.held_by(self.larger)
        return float(np.interp(tonnage.target, sizes, (smaller_value, larger_value)))


def pit_of_tonnage(
    precedence: Precedence,
    grid: Grid,
    values: ScaledValues,
    optimum: SolvedPit,
    tonnage: Tonnage,
    progress: Progress,
    choice: SolverChoice | None = None,
) -> SizedPit:
    """Shrink or grow the optimal pit until it is within one block of the tonnage."""
    target, weights, unit, counted = tonnage
    inner, ring, left = optimum.region.cells[:0], optimum.region, target
    held = tonnage.held_by(optimum.mined)
    if is_larger := target > held:
        is_minable = values.at(1.0) > values.forbidding
        region = precedence.region((weights > 0) & is_minable | values.ore(1.0), progress)
        inner, ring = optimum.region.cells, region.where(~optimum.mined[region.cells])
        left = target - held
        if target > (most := held + weights[ring.cells].sum()) * (1 + 1e-9):
            raise InputError(
                f"No pit holds {target:,.0f} {unit} of {counted}: only {most:,.0f} {unit} "
                "can be mined within the model and its limits. Lower the tonnage."
            )
    solver = (choice or SolverChoice()).on(precedence, ring.places, progress)
    cutter = Cutter(precedence, solver, grid, progress)
    parts = cutter.cut(ring, values.at(1.0, ring.cells), weights[ring.cells], left, is_larger)
    held_by = np.zeros(grid.size, dtype=np.uint16)  # how many of the three pits hold each cell
    held_by[inner], held_by[ring.cells] = 3, np.sum(parts, axis=0)
    precedence.add_needed_air(held_by, progress)
    return SizedPit(mined=held_by >= 2, smaller=held_by >= 3, larger=held_by >= 1)


class Cut(NamedTuple):
    """Three parts of a ring, as masks by its cells. Each holds all that it needs of the ring."""

    chosen: BoolArray
    smaller: BoolArray  # This and the next are the best pits of their size around the target.
    larger: BoolArray


class Cutter:
    """Cuts a valuable part of a given weight from a ring, which is the cells between two pits."""

    def __init__(
        self, precedence: Precedence, solver: Solver, grid: Grid, progress: Progress
    ) -> None:
        self._precedence, self._solver = precedence, solver
        self._shape, self._progress = grid.array_shape, progress

    def cut(
        self, ring: Region, values: IntArray, weights: FloatArray, target: float, reach: bool
    ) -> Cut:
        """Choose a part of the ring whose weight is within one block of the target.

        It weighs at least the target if ``reach`` is set, and otherwise at most the target.
        """
        self._ring, self._values, self._weights = ring, values, weights
        self._slack = 1e-9 * float(weights.sum())
        taken, gap = self._narrow_gap(np.arange(len(values)), weights, target)
        left = target - weights[taken].sum()
        best = gap[:0]
        if left > self._slack:
            parts = (self._part_of(gap, left, tilts, reach) for tilts in self._tilts(gap))
            best = max(parts, key=lambda part: values[part].sum(dtype=float))
        masks = np.zeros((3, len(values)), dtype=np.bool_)
        masks[:, taken], masks[0, best], masks[2, gap] = True, True, left > self._slack
        return Cut(*masks)

    def _narrow_gap(
        self, gap: IntArray, charged: FloatArray, target: float
    ) -> tuple[IntArray, IntArray]:
        """Return the cells that are taken from the gap, and the gap left around the target.

        Cells are indices into the ring. The multiplier is charged on ``charged``.
        """
        taken = [gap[:0]]
        while target > self._slack and (total := charged[gap].sum()) > 0:
            if self._weights[gap].sum() <= target + self._slack:
                return np.concatenate([*taken, gap]), gap[:0]
            values = self._values[gap]
            charge = np.rint(charged[gap] * (values.sum(dtype=float) / total)).clip(-(2**60), 2**60)
            self._progress(_TASK, None)
            places, net = self._ring.places[gap], values - charge.astype(np.int64)
            mined = self._solver.solve(places, net, _TASK, lambda *_: self._report()).mined
            if mined.all() or not mined.any():
                break
            if (weight := self._weights[gap[mined]].sum()) > target + self._slack:
                gap = gap[mined]
            else:
                taken.append(gap[mined])
                gap, target = gap[~mined], target - weight
        return np.concatenate(taken), gap

    def _tilts(self, gap: IntArray) -> Iterator[list[FloatArray]]:
        """Yield lists of factors on the charge. Each favours the top, a side or a rich spot."""
        places = np.array(np.unravel_index(self._ring.cells, self._shape), dtype=np.float64)
        z, y, x = places
        richest = gap[np.argsort(self._values[gap])[-_SPOTS:]]
        spots = (np.hypot(x - x[spot], y - y[spot]) for spot in richest)
        ways = [
            (way - way[gap].mean()) / np.ptp(way[gap])
            for way in (-z, x, -x, y, -y, *spots)
            if np.ptp(way[gap])
        ]
        yield []
        for first in range(len(ways)):
            turn = ways[first:] + ways[:first]
            yield [np.exp(tilt * way.clip(-2, 2)) for way in turn[:3] for tilt in _TILTS]

    def _part_of(
        self, gap: IntArray, target: float, tilts: list[FloatArray], reach: bool
    ) -> IntArray:
        """Return a part of the gap that has this weight: by each tilt in turn, then by benches."""
        taken = gap[:0]
        for tilt in tilts:
            more, gap = self._narrow_gap(gap, self._weights * tilt, target)
            taken, target = np.append(taken, more), target - self._weights[more].sum()
        if target <= self._slack:
            return taken
        places = self._ring.places[gap]
        arcs = self._precedence.arcs_among(places, self._progress)
        graph = write_out(arcs, places, 8, self._report)
        values, weights = self._values[gap], self._weights[gap]
        order = np.lexsort((-values, graph.levels(self._report)))  # bench by bench, richest first
        totals = weights[order].cumsum()
        count = np.searchsorted(totals, target + self._slack, side="right")
        if reach:
            count = np.searchsorted(totals, target - self._slack) + 1
        wanted = np.zeros(len(gap), dtype=np.bool_)
        wanted[order[:count]] = True
        return np.append(taken, gap[graph.closure_of(wanted & ((weights > 0) | (values > 0)))])

    def _report(self) -> None:
        self._progress(_TASK, None)
