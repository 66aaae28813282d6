"""The square of blocks that stands for a width, in a pit's floors and in its pushbacks alike."""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pitviz.model.grid import Grid
from pitviz.support.arrays import BoolArray, FloatArray, IntArray

Columns: TypeAlias = BoolArray | tuple[IntArray, IntArray]  # a mask, or their y and x


class Square(NamedTuple):
    """The fewest whole blocks that span a width along each of the grid's axes.

    Its methods take arrays indexed by [y, x]. One that is "by column" has an entry for each column
    of blocks, and must be large enough to hold the square. One that is "by corner" has an entry for
    each place where the square fits, at the square's lowest y and x.
    """

    rows: int
    columns: int

    @classmethod
    def of(cls, grid: Grid, width: float) -> "Square":
        # A model one block thick is a section, which is taken to carry on along that axis.
        columns, rows = (
            max(math.ceil(width / size - 1e-6), 1) if count > 1 else 1
            for count, size in zip(grid.shape[:2], grid.block_size[:2], strict=True)
        )
        return cls(rows, columns)

    def fits(self, grid: Grid) -> bool:
        return self.columns <= grid.shape[0] and self.rows <= grid.shape[1]

    def gather(self, combine: np.ufunc, by_column: NDArray[Any]) -> NDArray[Any]:
        """Return by corner the entries of each square, combined by a function such as np.add."""
        for length in self:
            count = len(by_column) - length + 1
            combined = by_column[:count].copy(order="K")
            for start in range(1, length):
                combine(combined, by_column[start : start + count], out=combined)
            by_column = combined.T
        return by_column

    def highest(self, by_corner: NDArray[Any]) -> NDArray[Any]:
        """Return by column the highest entry of any square that holds it. None may be negative."""
        top, left = self.rows - 1, self.columns - 1
        padded = np.zeros(np.add(by_corner.shape, (2 * top, 2 * left)), dtype=by_corner.dtype)
        padded[top : top + len(by_corner), left : left + by_corner.shape[1]] = by_corner
        return self.gather(np.maximum, padded)

    def reach(self, depths: NDArray[Any]) -> NDArray[Any]:
        """Return by column how deep a level square can be lowered over it, within these depths.

        Given a mask, that is whether the column lies in a square of the mask.
        """
        return self.highest(self.gather(np.minimum, depths))

    def cheapest(self, costs: FloatArray, wanted: Columns) -> tuple[IntArray, IntArray]:
        """Return the y and x of the cheapest corner whose square holds each wanted column."""
        dearest_first = np.argsort(costs, axis=None, kind="stable")[::-1]
        ranks = np.empty(costs.size, dtype=np.int32)
        ranks[dearest_first] = np.arange(costs.size)
        best = self.highest(ranks.reshape(costs.shape))[wanted]
        return np.divmod(dearest_first[best], costs.shape[1])

    def covering(self, costs: FloatArray, wanted: BoolArray) -> BoolArray:
        """Return by corner the squares that are the cheapest to hold some wanted column."""
        chosen = np.zeros(costs.shape, dtype=np.bool_)
        chosen[self.cheapest(costs, wanted)] = True
        return chosen

    def around(self, wanted: BoolArray) -> tuple[slice, slice]:
        """Return the part of the grid with every square over these columns (one at least)."""
        y, x = np.flatnonzero(wanted.any(axis=1)), np.flatnonzero(wanted.any(axis=0))
        return (
            slice(max(y[0] - self.rows + 1, 0), y[-1] + self.rows),
            slice(max(x[0] - self.columns + 1, 0), x[-1] + self.columns),
        )
