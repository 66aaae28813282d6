"""What every cell of the grid is worth, with air and gaps settled."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from pitviz.model.arrays import BoolArray, FloatArray, IntArray
from pitviz.model.block_model import BlockModel
from pitviz.model.limits import MAX_VALUE

Missing: TypeAlias = Literal["waste", "air"]
Cells: TypeAlias = IntArray | slice


@dataclass(frozen=True, eq=False)
class BlockValues:
    """Flat arrays with one entry a cell."""

    base: FloatArray  # at revenue factor 1
    rock: BoolArray
    gaps: IntArray  # the unlisted cells under the ground
    gap_value: float | None  # of the waste that fills each; None where they are left as air
    tonnes: FloatArray | None

    @classmethod
    def of_rock(cls, base: FloatArray) -> "BlockValues":
        """For a grid with neither air nor gaps."""
        return cls(base, np.ones(len(base), dtype=np.bool_), np.zeros(0, np.int64), None, None)

    def at(self, factor: float, cells: Cells = slice(None)) -> FloatArray:
        """Values at a revenue factor. None falls as the factor grows, which makes pits nest."""
        base = self.base[cells]
        return base if factor == 1 else base * np.where(base > 0, factor, 1.0)


def value_cells(model: BlockModel, missing: Missing) -> BlockValues:
    """Spread the model's values over its grid. Filled gaps are its median waste block."""
    size = model.grid.size
    rock = np.zeros(size, dtype=np.bool_)
    rock[model.cells] = True
    gaps = np.zeros(0, dtype=np.int64)
    if model.graph is None:  # a graph says all that must be mined
        levels = np.arange(model.grid.shape[2])[:, None, None]
        under_ground = (levels < model.ground).ravel()
        gaps = np.flatnonzero(under_ground & ~rock)
        rock &= under_ground

    values = model.values
    waste = (values < 0) & (values > -MAX_VALUE)  # lower still is a mark for a forbidden block
    filled = missing == "waste" and len(gaps) > 0

    def spread(by_row: FloatArray, without_waste: float) -> FloatArray:
        by_cell = np.zeros(size)
        by_cell[model.cells] = by_row
        by_cell[~rock] = 0.0
        if filled:
            by_cell[gaps] = np.median(by_row[waste]) if waste.any() else without_waste
        return by_cell

    base = spread(values, 0.0)
    tonnes = None if model.tonnes is None else spread(model.tonnes, float(model.tonnes.mean()))
    rock[gaps] = filled
    return BlockValues(base, rock, gaps, float(base[gaps[0]]) if filled else None, tonnes)
