"""Pseudoflow under slope zones, with only the arcs that matter.

Where zones meet, each cell has hundreds of arcs of its own, which are too many to list. But flows
on any true arcs bound the value of every pit, so a pit that reaches that bound and is closed under
the whole rule is optimal.

Each round lists the arcs that follow the wall of a guessed pit, solves on both sides of that wall,
and closes the answer. If closing takes in nothing that loses money, the pit is optimal. Otherwise
it is the next round's guess, and the flows are kept. If the rounds run out, every arc is listed.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from pitviz.optimize.nested_pits import Flows
from pitviz.optimize.slopes.column_cones import close_depths, depths_of
from pitviz.optimize.slopes.precedence import Precedence
from pitviz.optimize.solvers.closure import Closure
from pitviz.optimize.solvers.pseudoflow import Pseudoflow
from pitviz.optimize.solvers.pseudoflow_forest import ANY_ORDER, Order, can_be_summed
from pitviz.optimize.warm_start.both_sides import solve_both_sides
from pitviz.optimize.warm_start.coarse_blocks import CoarseBlocks
from pitviz.optimize.warm_start.split_by_guess import Side, Sides
from pitviz.optimize.warm_start.two_sided_solve import placed
from pitviz.optimize.zones.floors import close_floors
from pitviz.optimize.zones.lines import ZonedGrid
from pitviz.optimize.zones.trees import Trees
from pitviz.optimize.zones.wall_arcs import ANY, Spans, StackArcs, Wall, arcs_along, every_arc
from pitviz.optimize.zones.zoned_precedence import ZonedPrecedence
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.progress import Progress

# A region has all of its arcs listed at once if it has fewer cells than this, or is no thicker.
SMALLEST = 3000
THINNEST = 5  # levels
# A round lists arcs to a depth from the wall, and lets them stray so far from it. Both are levels.
_DEPTH, _STRAY = 16, 3
ROUNDS = (*[(_DEPTH, _STRAY)] * 3, (32, 3), (48, 4), (64, 6), (ANY, 8))
_IN_BAND = 6  # the further levels that the arcs of a round's band may stray


class ZonedSolver:
    def __init__(self, precedence: ZonedPrecedence, always_guesses: bool = False) -> None:
        self._precedence, self._grid = precedence, precedence.grid
        self._always_guesses = always_guesses

    def start_from(self, precedence: Precedence, flows: Flows) -> Flows | None:
        """Return an earlier solve's flows as flows between places, if they lie on these arcs."""
        if precedence is not self._precedence:
            return None
        cells, partners, amounts = placed(flows, self._grid.lattice)
        return Flows(cells + self._grid.corner, partners + self._grid.corner, amounts)

    def nearest(self, mined: BoolArray, task: str, progress: Progress) -> IntArray:
        """Return a guess from these cells."""
        return depths_of(mined.reshape(self._precedence.shape))

    def guess(self, places: IntArray, values: IntArray, task: str, progress: Progress) -> IntArray:
        """Return the depths of a closed pit, guessed from coarser blocks."""
        search = _Search(self._grid, places, values, partial(progress, task, None))
        return self._precedence.close(search.guess(), None, progress)

    def solve(
        self,
        places: IntArray,
        values: IntArray,
        task: str,
        progress: Progress,
        earlier: Flows | None = None,
        guess: IntArray | None = None,
    ) -> Closure:
        """Return the smallest closure of the greatest value. The places must be rising.

        They must also be those between two closed pits. ``guess`` is the depths of any pit, and
        ``earlier`` is as in ``Pseudoflow.solve``.
        """
        search = _Search(self._grid, places, values, partial(progress, task, None))
        if search.is_small and not self._always_guesses:
            return search.with_every_arc(earlier)
        if can_be_summed(values):
            floors = search.closed_guess(search.guess() if guess is None else guess)
            for depth, stray in ROUNDS:
                flows = search.round(floors, earlier, depth, stray).flows
                floors, mined = search.closed_answer(flows, floors)
                if mined is not None:
                    return Closure(mined, flows)
                earlier = flows.between(places)
        arcs = self._precedence.arcs_among(places, progress)
        return Pseudoflow(arcs).solve(places, values, task, progress, earlier)


class _Search:
    """One region's problem. Its pits are floors, which lie within the region's spans."""

    def __init__(
        self, grid: ZonedGrid, places: IntArray, values: IntArray, report: Callable[[], object]
    ) -> None:
        self._grid, self._places, self._values, self._report = grid, places, values, report
        self._spans = low, high = Spans.of(grid, places)
        self._in_full = np.zeros(grid.plane, dtype=np.bool_)
        self.is_small = len(places) < max(SMALLEST, THINNEST * int((low < high).sum()))

    def with_every_arc(self, earlier: Flows | None) -> Closure:
        arcs = every_arc(self._grid, self._grid.upward, self._spans, self._report)
        return self._solve(arcs, self._places, self._values, earlier)

    def guess(self) -> IntArray:
        """Return the depths of a pit from coarser blocks, which have one round at most."""
        grid, coarse = self._grid, self._grid.coarse
        shape, row, plane, _ = grid.lattice
        blocks = CoarseBlocks(self._places - grid.corner, self._values, shape, row, plane)
        places = blocks.places(coarse.row, coarse.plane) + coarse.corner
        search = _Search(coarse, places, blocks.values, self._report)
        if search.is_small:
            return blocks.depths(search.with_every_arc(None).mined)
        floors = search.closed_guess(search.guess())
        return blocks.depths(search.round(floors, None, _DEPTH, _STRAY).mined)

    def closed_guess(self, depths: IntArray) -> IntArray:
        grid, (low, high) = self._grid, self._spans
        floors = grid.padded(grid.height - self._under_steepest(depths)).clip(low, high)
        close_floors(grid.upward, floors, low, high, self._report)
        return floors

    def round(self, floors: IntArray, earlier: Flows | None, depth: int, stray: int) -> Closure:
        """Solve with the arcs that follow these floors. The answer need not be closed."""
        grid, (low, high), places, values = self._grid, self._spans, self._places, self._values
        nz, top = grid.height, np.uint32(grid.height * grid.plane - 1)
        wall = Wall(self._carried_on(floors), depth, stray, self._in_full)

        def solve_side(side: Side, is_inside: bool) -> Closure:
            order = side.order._replace(groups=ANY_ORDER.groups)
            if not is_inside:
                arcs = arcs_along(grid, grid.upward, Spans(low, floors), wall, self._report)
                return self._solve(arcs, side.places, side.values, earlier, order)
            # Turned through its centre, with its values negated, the waste seeks the ore.
            spans = Spans(floors, high).turned(nz)
            arcs = arcs_along(grid, grid.downward, spans, wall.turned(nz), self._report)
            start = earlier and Flows(top - earlier.cells, top - earlier.partners, -earlier.amounts)
            unpaid, flows = self._solve(arcs, top - side.places, -side.values, start, order)
            return Closure(~unpaid, flows._replace(amounts=-flows.amounts))

        def solve_band(band: IntArray, flows: Flows) -> Closure:
            wider = wall._replace(depth=ANY, stray=stray + _IN_BAND)
            arcs = arcs_along(grid, grid.upward, Spans.of(grid, places[band]), wider, self._report)
            return self._solve(arcs, places[band], values[band], flows.between(places))

        padded = grid.lattice._replace(shape=(nz, grid.plane // grid.row, grid.row))
        sides = Sides(places, values, (nz - floors).reshape(-1, grid.row), padded)
        return solve_both_sides(sides, solve_side, solve_band)

    def closed_answer(self, flows: Flows, guess: IntArray) -> tuple[IntArray, BoolArray | None]:
        """Close the trees that pay. Return the floors, and which cells they hold if it is optimal.

        A tree that is worth nothing is taken whole if any of it is needed, and otherwise left, so
        the pit is the smallest of the optimal ones.
        """
        trees, (low, high) = Trees(self._places, self._values, flows), self._spans
        floors, known = high.copy(), guess
        while trees.dig(floors):
            dug = floors.copy()
            close_floors(self._grid.upward, floors, low, known, self._report)
            known = floors.copy()
            if not trees.take_above(floors):
                # Where the answer broke the rule, or left the guess behind, more arcs are needed.
                self._in_full |= (floors < dug) | (abs(dug - guess) > _STRAY)
                return floors, None
        return floors, trees.taken()

    def _carried_on(self, floors: IntArray) -> IntArray:
        """Return the floors, carried on above the crest, since a larger pit's wall lies there."""
        grid, high = self._grid, self._spans.high
        top, is_dug = grid.height + grid.columns.levels, floors < high
        beyond = top - self._under_steepest(grid.inside((top - floors) * is_dug))
        return np.where(is_dug, floors, np.maximum(grid.padded(beyond), high))

    def _under_steepest(self, depths: IntArray) -> IntArray:
        return close_depths(depths, self._grid.lattice.offsets, "", self._progress)

    def _solve(
        self,
        arcs: StackArcs,
        places: IntArray,
        values: IntArray,
        earlier: Flows | None,
        order: Order = ANY_ORDER,
    ) -> Closure:
        return Pseudoflow(*arcs).solve(places, values, "", self._progress, earlier, order)

    def _progress(self, task: str, share: float | None) -> None:
        self._report()
