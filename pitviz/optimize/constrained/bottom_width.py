"""A pit in which every part of every floor lies in a square of the bottom width.

Such a pit is made of level squares and their walls. Once it is settled which square each ore block
is to be mined in, the best pit is one closure: a square earns the value of its ore, and needs all
of its blocks. The search chooses the squares that best suit the pit so far, solves, and chooses
again. The result is not sure to be the best pit.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Grid
from pitviz.optimize.constrained.square import Square
from pitviz.optimize.constrained.square_choice import Guess, Ore, Site, choose_squares
from pitviz.optimize.constrained.square_closure import Forests, Nodes, SquareSolver
from pitviz.optimize.constrained.square_graph import SquareGraph
from pitviz.optimize.integer_values import ScaledValues
from pitviz.optimize.slopes.precedence import SlopePrecedence
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress

_TASK = "Widening the floors"
_BAND = 2  # After its first solve, a search may raise the pit by this many benches at a time.
# A search starts from each of these, and then tries all of them in turn.
_GUESSES = (Guess(1.0, False), Guess(0.0, True), Guess(0.5, True), Guess(0.0, False))


class _Scope(NamedTuple):
    """What a solve near one pit may change. It is the same for every choice of squares."""

    inner: IntArray  # the depths that are mined in any case
    site: Site
    solver: SquareSolver  # It has the cells that may be mined or left.
    depths: IntArray  # by cell
    columns: IntArray  # by cell
    ore: Ore
    ore_places: IntArray
    likely: IntArray  # by corner: how deep the square lies inside the pit that the solver expects


class Widener:
    """Gives pits a bottom width. It works on depths by column, in cells from the grid's top."""

    def __init__(
        self,
        precedence: SlopePrecedence,
        grid: Grid,
        ground: IntArray,
        values: ScaledValues,
        width: float,
        is_restricted: bool,
        progress: Progress,
    ) -> None:
        """``is_restricted`` says whether closed edges, a floor or polygons bar any cells."""
        self._precedence, self._grid, self._values = precedence, grid, values
        self._square, self._progress, self._share = Square.of(grid, width), progress, 0.0
        if not self._square.fits(grid):
            (nx, ny, _), (dx, dy, _) = grid.shape, grid.block_size
            raise InputError(
                f"No floor can be {width:g} {grid.unit} wide: the model is only "
                f"{nx * dx:g} by {ny * dy:g} {grid.unit}. Give a smaller width, or pad the model."
            )
        self._nz = nz = precedence.shape[0]
        self._air = (nz - ground).astype(np.int32)
        from_top = values.at(1.0).reshape(precedence.shape)[::-1]
        # No pit that has the width goes deeper than this one, which holds no forbidding value.
        self._deepest: IntArray = np.full(ground.shape, nz, dtype=np.int32)
        if is_restricted:
            self._deepest = precedence.ore_cones(np.ones(grid.size, dtype=np.bool_), progress)
        if (is_forbidding := from_top <= values.forbidding).any():
            allowed = np.where(is_forbidding.any(axis=0), is_forbidding.argmax(axis=0), nz)
            self._deepest = precedence.shrink(self._deepest, allowed, self._report)
        while self._deepest.min() < nz and self._narrow(self._deepest).any():
            roomy = np.maximum(self._reach(self._deepest), self._air)
            self._deepest = precedence.shrink(self._deepest, roomy, self._report)
        self._totals = np.pad(from_top.cumsum(axis=0, dtype=np.float64), ((1, 0), (0, 0), (0, 0)))
        waste = from_top[(from_top < 0) & ~is_forbidding]
        self._waste_cost = -float(waste.mean()) if len(waste) else 1.0  # of a usual block
        self._found: dict[bytes, IntArray] = {}  # Solves often agree, and each is trimmed once.

    def widened(self, mined: BoolArray, may_grow: bool) -> BoolArray:
        """Return a pit like this one that has no narrow floor. Both are masks by cell.

        Without ``may_grow``, a narrow floor is left unmined unless a deeper floor needs it.
        """
        start = mined.reshape(self._grid.array_shape).sum(axis=0, dtype=np.int32)
        if not self._narrow(start).any():
            return mined
        best = self._trimmed(start)
        if may_grow:
            best = max(np.zeros_like(best), best, *self._searches(start), key=self._worth)
        return self._grid.dug_to(best)

    def _searches(self, start: IntArray) -> Iterator[IntArray]:
        """Yield the pit that each search ends on."""
        random = np.random.PCG64(0)
        graph = SquareGraph(self._precedence, self._square, self._report)
        whole = self._scope(start, self._nz, graph, {})
        forests: Forests = {}  # The solves of thin bands all start from one another.
        for done, first in enumerate(_GUESSES):
            self._share = done / len(_GUESSES)
            pit, scope = self._best_in(whole, first, random), None
            for guess in _GUESSES:
                scope = scope or self._scope(pit, _BAND, graph, forests)
                found = self._best_in(scope, guess, random)
                if not np.array_equal(found, pit) and self._worth(found) >= self._worth(pit):
                    pit, scope = found, None
            yield pit

    def _scope(self, pit: IntArray, band: int, graph: SquareGraph, forests: Forests) -> _Scope:
        """Return the scope of a solve that may raise this pit by ``band`` benches.

        It may take any square that overlaps the pit, and go one bench deeper.
        """
        square, dug = self._square, np.maximum(pit, self._air)
        inner = self._close(self._reach(pit - band))
        overlapping = square.highest(square.gather(np.maximum, (pit + 1) * (pit > self._air)))
        outer = self._close(np.minimum(overlapping, self._deepest))
        room = self._room(outer)
        held = np.minimum(self._room(pit), room)
        site = Site(square, dug, room, held, square.highest(held), self._totals, self._waste_cost)

        region = self._precedence.within(outer, self._report)
        levels, columns = np.divmod(region.cells, np.uint32(pit.size))
        depths = self._nz - levels.astype(np.int32)
        free = np.flatnonzero(depths > inner.take(columns))
        region, depths, columns = region.where(free), depths[free], columns[free]
        values = self._values.at(1.0, region.cells)
        at = np.flatnonzero(values > 0)
        ore = Ore(depths[at], columns[at], values[at])

        # The pit is expected to stay as it is. Its squares may use the air beside it.
        likely = self._close(np.minimum(dug, outer))
        cells = Nodes(region.places, values.clip(max=0), likely.take(columns) - depths)
        by_corner = square.gather(np.minimum, likely)
        solver = SquareSolver(graph, cells, forests, self._report)
        return _Scope(inner, site, solver, depths, columns, ore, region.places[at], by_corner)

    def _best_in(self, scope: _Scope, guess: Guess, random: np.random.PCG64) -> IntArray:
        """Return the best pit in this scope, for the squares that this guess chooses."""
        ore = scope.ore
        at, south, west, earnings = choose_squares(scope.site, ore, guess, random, self._report)
        y, x = np.divmod(ore.columns[at], np.uint32(self._air.shape[1]))
        places = scope.ore_places[at] - (y - south) * self._precedence.row - (x - west)
        heights = scope.likely[south, west] - ore.depths[at]
        squares = Nodes(places.astype(np.uint32), earnings, heights)
        mined = np.flatnonzero(scope.solver.solve(squares))
        depths = scope.inner.copy()
        np.maximum.at(depths.ravel(), scope.columns[mined], scope.depths[mined])
        if (key := depths.tobytes()) not in self._found:
            self._found[key] = self._trimmed(depths)
        return self._found[key]

    def _trimmed(self, depths: IntArray) -> IntArray:
        """Return the pit of the squares that lie within these depths, with no narrow floor.

        Where zones meet, the walls of those squares may have narrow steps, which are widened.
        """
        square = self._square
        pit = self._close(self._reach(np.minimum(depths, self._deepest)))
        while (narrow := self._narrow(pit)).any():
            depth, room = int(pit[narrow].max()), self._room(self._deepest)
            missing = (depth - np.maximum(pit, self._air)).clip(0) ** 2.0
            costs = np.where(room < depth, np.inf, square.gather(np.add, missing))
            dug = square.highest(square.covering(costs, narrow & (pit == depth)))
            pit = self._close(np.maximum(pit, depth * (dug & (self._air < depth))), pit)
        return pit

    def _room(self, depths: IntArray) -> IntArray:
        """Return by corner how deep each square is open, within these depths or in the air."""
        return self._square.gather(np.minimum, np.maximum(depths, self._air))

    def _reach(self, depths: IntArray) -> IntArray:
        """Return the depths of the rock that squares can dig within these depths; 0 for none."""
        reach = self._square.highest(self._room(depths))
        return np.where(reach > self._air, reach, 0)

    def _narrow(self, depths: IntArray) -> BoolArray:
        """Return whether each column's floor lies in no square."""
        return (depths > self._air) & (depths > self._reach(depths))

    def _close(self, depths: IntArray, closed: IntArray | None = None) -> IntArray:
        return self._precedence.close(depths, closed, self._report)

    def _worth(self, depths: IntArray) -> float:
        return float(np.take_along_axis(self._totals, depths[None], 0).sum())

    def _report(self, *_: object) -> None:
        self._progress(_TASK, self._share)
