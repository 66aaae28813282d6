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
from pitviz.optimize.constrained.square_closure import NO_SQUARE, closure_of_squares
from pitviz.optimize.integer_values import ScaledValues
from pitviz.optimize.slopes.precedence import SlopePrecedence
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress

_TASK = "Widening the floors"
_BAND = 2  # After its first solve, a search may raise the pit by this many benches at a time.


class _Guess(NamedTuple):
    """A way to guess what a square costs, since the true cost of its walls is slow to find."""

    walls: float  # A column that is n blocks short is charged n² blocks of waste, times this.
    counts_ore: bool  # whether ore that is still to be dug makes a square cheaper


# A search starts from each of these, and then tries all of them in turn.
_GUESSES = (_Guess(1.0, False), _Guess(0.0, True), _Guess(0.5, True), _Guess(0.0, False))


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
        # No pit that has the width goes deeper than this one.
        self._deepest: IntArray = np.full(ground.shape, nz, dtype=np.int32)
        if is_restricted:
            self._deepest = precedence.ore_cones(np.ones(grid.size, dtype=np.bool_), progress)
            while self._narrow(self._deepest).any():
                roomy = np.maximum(self._reach(self._deepest), self._air)
                self._deepest = precedence.shrink(self._deepest, roomy, self._report)
        from_top = values.at(1.0).reshape(precedence.shape)[::-1]
        self._totals = np.pad(from_top.cumsum(axis=0, dtype=np.float64), ((1, 0), (0, 0), (0, 0)))
        waste = from_top[(from_top < 0) & (from_top > values.forbidding)]
        self._waste_cost = -float(waste.mean()) if len(waste) else 1.0  # of a usual block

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
        random = np.random.default_rng(0)
        for done, first in enumerate(_GUESSES):
            self._share = done / len(_GUESSES)
            pit = self._best_near(start, self._nz, first, random)
            for guess in _GUESSES:
                pit = max(self._best_near(pit, _BAND, guess, random), pit, key=self._worth)
            yield pit

    def _best_near(
        self, pit: IntArray, band: int, guess: _Guess, random: np.random.Generator
    ) -> IntArray:
        """Return the best pit for the squares that suit this one, at most ``band`` benches higher.

        It may take any square that overlaps this pit, and go one bench deeper.
        """
        square, precedence = self._square, self._precedence
        inner = self._close(self._reach(pit - band))
        overlapping = square.highest(square.gather(np.maximum, (pit + 1) * (pit > self._air)))
        outer = self._close(np.minimum(overlapping, self._deepest))
        region = precedence.within(outer, self._report)
        level, column = np.divmod(region.cells, pit.size)
        is_free = self._nz - level > inner.ravel()[column]
        region, depth, column = region.where(is_free), self._nz - level[is_free], column[is_free]
        values = self._values.at(1.0, region.cells)
        corners, room = np.full(len(values), NO_SQUARE), self._room(outer)
        for bench in np.unique(depth[values > 0]).tolist():
            self._report()
            ore = np.flatnonzero((values > 0) & (depth == bench))
            y, x = np.divmod(column[ore], pit.shape[1])
            costs = np.where(room < bench, np.inf, self._costs(pit, bench, guess, random))
            south, west = square.cheapest(costs, (y, x))
            corner = region.places[ore] - (y - south) * precedence.row - (x - west)
            corners[ore] = np.where(room[south, west] < bench, NO_SQUARE, corner)
        mined = closure_of_squares(precedence, square, region.places, values, corners, self._report)
        np.maximum.at(inner.ravel(), column[mined], depth[mined].astype(inner.dtype))
        return self._trimmed(inner)

    def _costs(
        self, pit: IntArray, depth: int, guess: _Guess, random: np.random.Generator
    ) -> FloatArray:
        """Return by corner a guess at the cost of adding each square at this depth to the pit.

        The squares that the pit holds already are the cheapest, and more so the further inside it
        they are, so that the pit can be found again. A little noise lets near ties fall either way.
        """
        square, dug = self._square, np.maximum(pit, self._air)
        now = np.take_along_axis(self._totals, np.minimum(dug, depth)[None], 0)[0]
        loss = (now - self._totals[depth]) / self._waste_cost
        if not guess.counts_ore:
            loss = loss.clip(0)
        costs = square.gather(np.add, loss + guess.walls * (depth - dug).clip(0) ** 2.0)
        inside = square.gather(np.add, (dug - depth).clip(0, _BAND))
        noise = random.random(costs.shape)
        is_new = self._room(pit) < depth
        return np.asarray(np.where(is_new, costs + noise, costs.min() - inside - 2 * noise))

    def _trimmed(self, depths: IntArray) -> IntArray:
        """Return the pit of the squares that lie within these depths, with no narrow floor.

        Where zones meet, the walls of those squares may have narrow steps, which are widened.
        """
        square = self._square
        pit = self._close(self._reach(np.minimum(depths, self._deepest)))
        room = self._room(self._deepest)
        while (narrow := self._narrow(pit)).any():
            depth = int(pit[narrow].max())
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
