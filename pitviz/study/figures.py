"""What a pit holds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pitviz.model.arrays import FloatArray, IntArray
from pitviz.model.block_model import BlockModel
from pitviz.model.block_values import BlockValues


@dataclass(frozen=True)
class Figures:
    """Value and ore are at factor 1, whatever factor made the pit."""

    factor: float
    value: float
    blocks: int  # rock
    cells: int  # rock and air
    ore_blocks: int
    tonnes: float | None
    ore_tonnes: float | None
    depth: float  # the greatest thickness dug from one column

    @property
    def ore(self) -> float:
        """Tonnes, or blocks where the model has no tonnes."""
        return self.ore_blocks if self.ore_tonnes is None else self.ore_tonnes

    @property
    def waste(self) -> float:
        return (self.blocks if self.tonnes is None else self.tonnes) - self.ore

    @property
    def strip_ratio(self) -> float | None:
        return self.waste / self.ore if self.ore else None


def measure_pits(
    model: BlockModel, values: BlockValues, numbers: IntArray, factors: Sequence[float]
) -> tuple[Figures, ...]:
    """Figures of nested pits, given by cell the first pit that holds it (from 1; 0 for none)."""
    count = len(factors)
    held = np.flatnonzero(numbers)
    cells = np.bincount(numbers[held], minlength=count + 1)[1:].cumsum()
    rock = held[values.rock[held]]
    ring = numbers[rock].astype(np.intp) - 1

    def totals(by_block: FloatArray | None) -> FloatArray:
        return np.bincount(ring, by_block, count).astype(np.float64).cumsum()

    worth = values.base[rock]
    is_ore = (worth > 0).astype(np.float64)
    value, blocks, ore_blocks = totals(worth), totals(None), totals(is_ore)
    tonnes = ore_tonnes = [None] * count
    if values.tonnes is not None:
        tonnes = totals(values.tonnes[rock]).tolist()
        ore_tonnes = totals(values.tonnes[rock] * is_ore).tolist()

    level, column = np.divmod(rock, model.ground.size)
    benches = np.zeros(count, dtype=np.int64)
    np.maximum.at(benches, ring, model.ground.ravel()[column] - level)
    depth = np.maximum.accumulate(benches) * model.grid.block_size[2]
    return tuple(
        Figures(
            factor=factor,
            value=float(value[at]),
            blocks=int(blocks[at]),
            cells=int(cells[at]),
            ore_blocks=int(ore_blocks[at]),
            tonnes=tonnes[at],
            ore_tonnes=ore_tonnes[at],
            depth=float(depth[at]),
        )
        for at, factor in enumerate(factors)
    )
