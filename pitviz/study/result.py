"""What running a study gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pitviz.model.arrays import BoolArray, IntArray
from pitviz.model.block_model import BlockModel
from pitviz.model.block_values import BlockValues
from pitviz.optimize.pattern import Pattern
from pitviz.study.cutoffs import Cutoff
from pitviz.study.figures import Figures
from pitviz.study.settings import Study


class Shells(NamedTuple):
    numbers: IntArray  # by cell: the first shell that holds it, from 1; 0 for none
    figures: tuple[Figures, ...]


class Bound(NamedTuple):
    depths: IntArray  # (ny, nx): cells from the top of the grid
    cells: int
    reduction_percent: float  # r: the share of the grid that the bound rules out
    tightness_percent: float  # τ: the share of the cells outside the pit that it keeps


@dataclass(frozen=True, eq=False)
class Result:
    """A result grows as its study runs: the pit, then the shells, the proof and the bound."""

    study: Study
    model: BlockModel
    values: BlockValues
    pattern: Pattern | None  # None where the model has its own precedence
    mined: BoolArray  # by cell, air included
    pit: Figures
    seconds: Mapping[str, float]
    warnings: tuple[str, ...]
    cutoffs: tuple[Cutoff, ...] = ()
    padding: int | None = None  # blocks a side that would hold the pit, if it cuts the sides
    shells: Shells | None = None
    proven: bool | None = None  # of the pit and every shell; None until checked
    bound: Bound | None = None

    def cells_in(self, shell: int | None) -> BoolArray:
        """By cell, whether this shell holds it. Shells count from 1; None is the optimal pit."""
        if shell is None or self.shells is None:
            return self.mined
        return (self.shells.numbers > 0) & (self.shells.numbers <= shell)

    def floor_of(self, shell: int | None) -> IntArray:
        """(ny, nx): the cells of each column that still stand once this shell is dug."""
        dug, ground = self.cells_in(shell).reshape(self.model.grid.array_shape), self.model.ground
        return np.where(dug.any(axis=0), np.minimum(dug.argmax(axis=0), ground), ground)

    def figures_of(self, shell: int | None) -> Figures:
        return self.pit if shell is None or self.shells is None else self.shells.figures[shell - 1]
