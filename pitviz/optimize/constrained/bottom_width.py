"""A pit whose every floor holds a square (Giannini 1990, §4.3, taken to three dimensions).

A floor is a level patch of the pit with nothing dug deeper beside it. From the bottom up, one
that is too narrow is either widened to a square, with the walls that this needs, or left unmined.
The pit is then optimized again around those choices. The result is not sure to be the best pit.
"""

import math
from collections.abc import Iterator

import numpy as np
import scipy

from pitviz.model.grid import Grid
from pitviz.optimize.integer_values import ScaledValues
from pitviz.optimize.slopes.precedence import SlopePrecedence
from pitviz.optimize.solvers.pseudoflow import Pseudoflow
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress

_TASK = "Widening the floors"
# Each is tried in turn. A floor is widened if that costs less than this multiple of its value.
_READINESS = (0.0, 1.0, 3.0, 10.0)
_ROUNDS = 4  # times that the pit is repaired and optimized again, at each readiness
_SQUARES = 3  # A floor tries this many of the cheapest squares, and as many that dig the least.


def floor_square(grid: Grid, width: float) -> tuple[int, int]:
    """Return the rows and columns of blocks that a floor of this width must hold."""
    nx, ny, _ = grid.shape
    # A model one block thick is a section, whose floors have only a length.
    columns, rows = (
        math.ceil(width / size - 1e-9) if count > 1 else 1
        for count, size in zip((nx, ny), grid.block_size, strict=False)
    )
    if columns > nx or rows > ny:
        raise InputError(
            f"No floor can be {width:g} {grid.unit} wide: the model is only "
            f"{nx * grid.block_size[0]:g} by {ny * grid.block_size[1]:g} {grid.unit}. "
            "Give a smaller width, or pad the model."
        )
    return max(rows, 1), max(columns, 1)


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
        self._square, self._progress, self._share = floor_square(grid, width), progress, 0.0
        self._nz = nz = precedence.shape[0]
        self._deepest: IntArray = np.full(ground.shape, nz, dtype=np.int32)  # the largest pit
        if is_restricted:
            self._deepest = precedence.ore_cones(np.ones(grid.size, dtype=np.bool_), progress)
        self._air = nz - ground
        from_top = values.at(1.0).reshape(precedence.shape)[::-1]
        self._totals = np.pad(from_top.cumsum(axis=0, dtype=np.float64), ((1, 0), (0, 0), (0, 0)))

    def widened(self, mined: BoolArray, may_grow: bool) -> BoolArray:
        """Return a pit like this one that has no narrow floor. Both are masks by cell.

        Without ``may_grow``, a narrow floor is left unmined unless a deeper floor needs it.
        """
        depths = mined.reshape(self._grid.array_shape).sum(axis=0, dtype=np.int32)
        empty = np.zeros_like(depths)
        if may_grow:
            return self._grid.dug_to(max([empty, *self._candidates(depths)], key=self._worth))
        return self._grid.dug_to(self._repaired(depths, empty, self._deepest.copy(), 0.0))

    def _candidates(self, start: IntArray) -> Iterator[IntArray]:
        for done, readiness in enumerate(_READINESS):
            self._share = done / len(_READINESS)
            depths, forced, allowed = start, np.zeros_like(start), self._deepest.copy()
            for _ in range(_ROUNDS):
                repaired = self._repaired(depths, forced, allowed, readiness)
                yield repaired
                if np.array_equal(repaired, depths):
                    break
                depths = self._optimum(forced, allowed)

    def _repaired(
        self, depths: IntArray, forced: IntArray, allowed: IntArray, readiness: float
    ) -> IntArray:
        """Return the pit with each narrow floor widened or raised, or no pit if that fails.

        The widened squares are added to ``forced``, and the raised floors taken from ``allowed``.
        """
        depths = depths.copy()
        for depth in range(int(depths.max()), 0, -1):
            raised = np.zeros(depths.shape, dtype=np.bool_)
            for floor in self._narrow_floors(depths, depth):
                gain = float((self._totals[depth] - self._totals[depth - 1])[floor].sum())
                if not self._widen(depths, forced, floor, depth, readiness * gain):
                    raised |= floor
            raised &= self._narrow_labels(depths, depth) > 0  # One floor's square may widen others.
            if raised.any():
                depths = self._raise(depths, forced, allowed, raised, depth)
        if any(self._narrow_labels(depths, depth).any() for depth in np.unique(depths)):
            return np.zeros_like(depths)
        return depths

    def _raise(
        self, depths: IntArray, forced: IntArray, allowed: IntArray, raised: BoolArray, depth: int
    ) -> IntArray:
        """Return the pit with the ``raised`` columns one bench shallower, where slopes allow."""
        kept = self._close(depths - raised, None)
        np.minimum(allowed, np.where(raised & (kept < depth), depth - 1, self._nz), out=allowed)
        for floor in self._narrow_floors(kept, depth):  # A deeper floor needs these, so widen them.
            self._widen(kept, forced, floor, depth, np.inf)
        return kept

    def _narrow_labels(self, depths: IntArray, depth: int) -> IntArray:
        """Return by column a number for each floor at this depth that is narrow; 0 elsewhere."""
        is_dug = depths > self._air
        labels, count = scipy.ndimage.label(is_dug & (depths == depth))
        is_open = np.maximum(depths, self._air) >= depth
        roomy = scipy.ndimage.binary_opening(is_open, np.ones(self._square))
        is_fine = np.zeros(count + 1, dtype=np.bool_)
        is_fine[labels[roomy | scipy.ndimage.binary_dilation(is_dug & (depths > depth))]] = True
        return np.where(is_fine[labels], 0, labels)

    def _narrow_floors(self, depths: IntArray, depth: int) -> Iterator[BoolArray]:
        labels = self._narrow_labels(depths, depth)
        for label in np.unique(labels[labels > 0]).tolist():
            self._report()
            yield labels == label

    def _widen(
        self, depths: IntArray, forced: IntArray, floor: BoolArray, depth: int, most: float
    ) -> bool:
        """Dig the cheapest square that overlaps the floor, if it costs less than ``most``.

        Return whether one was dug. If so, ``depths`` and ``forced`` are changed in place.
        """
        if most <= 0:
            return False
        rows, columns = self._square
        y, x = np.nonzero(floor)
        top, left = max(y.min() - rows + 1, 0), max(x.min() - columns + 1, 0)
        near = np.s_[top : y.max() + rows, left : x.max() + columns]
        now = np.take_along_axis(
            self._totals[(slice(None), *near)], np.minimum(depths[near], depth)[None], 0
        )[0]
        is_barred = (self._deepest[near] < depth) & (self._air[near] < depth)
        costs = np.where(is_barred, np.inf, now - self._totals[depth][near])
        windows = np.lib.stride_tricks.sliding_window_view
        # Count the blocks to dig as well, since each brings walls that its own cost does not show.
        blocks = windows(
            (depth - np.maximum(depths[near], self._air[near])).clip(0), self._square
        ).sum(axis=(2, 3))
        guesses = windows(costs, self._square).sum(axis=(2, 3))
        fits = np.argwhere(windows(floor[near], self._square).any(axis=(2, 3)) & (guesses < most))
        best, worth = None, self._worth(depths) - most
        corners = [(row, column) for row, column in fits.tolist()]
        fewest = sorted(corners, key=lambda at: (blocks[at], guesses[at]))[:_SQUARES]
        cheapest = sorted(corners, key=lambda at: guesses[at])[:_SQUARES]
        for row, column in dict.fromkeys([*fewest, *cheapest]):
            square = np.zeros_like(depths)
            square[top + row : top + row + rows, left + column : left + column + columns] = depth
            square[self._air >= depth] = 0
            grown = self._close(np.maximum(depths, square), depths)
            if (gained := self._worth(grown)) > worth:
                best, worth = (square, grown), gained
        if best is not None:
            np.maximum(forced, best[0], out=forced)
            depths[:] = best[1]
        return best is not None

    def _optimum(self, forced: IntArray, allowed: IntArray) -> IntArray:
        """Return the best pit that is at least as deep as ``forced``, and within ``allowed``."""
        nz, held = self._nz, self._close(forced, None)
        region = self._precedence.region(self._values.ore(1.0), self._report)
        level, column = np.divmod(region.cells, held.size)
        is_free = nz - level > held.ravel()[column]
        region, depth, column = region.where(is_free), nz - level[is_free], column[is_free]
        values = self._values.at(1.0, region.cells)
        values[depth > allowed.ravel()[column]] = self._values.forbidding
        solver = Pseudoflow(self._precedence.arcs)
        mined = solver.solve(region.places, values, _TASK, self._report).mined
        np.maximum.at(held.ravel(), column[mined], depth[mined].astype(held.dtype))
        return self._close(held, None)

    def _close(self, depths: IntArray, closed: IntArray | None) -> IntArray:
        return self._precedence.close(depths, closed, self._report)

    def _worth(self, depths: IntArray) -> float:
        return float(np.take_along_axis(self._totals, depths[None], 0).sum())

    def _report(self, *_: object) -> None:
        self._progress(_TASK, self._share)
