"""What running a study gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pitviz.model.arrays import BoolArray, IntArray
from pitviz.model.block_model import BlockModel
from pitviz.model.block_values import BlockValues
from pitviz.model.progress import Progress, silent
from pitviz.model.zoning import Zoning
from pitviz.optimize.pattern import Pattern
from pitviz.optimize.warm_up import load_audit
from pitviz.study.cutoffs import Cutoff
from pitviz.study.figures import Figures
from pitviz.study.settings import Study
from pitviz.study.slope_check import SlopeCheck, check_slopes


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
    """A result grows as its study runs: the pit, then the shells, proof, audit and bound."""

    study: Study
    model: BlockModel
    values: BlockValues
    zoning: Zoning | None  # None where the model has its own precedence
    patterns: tuple[Pattern, ...]  # by zone
    mined: BoolArray  # by cell, air included
    pit: Figures
    seconds: Mapping[str, float]
    warnings: tuple[str, ...]
    cutoffs: tuple[Cutoff, ...] = ()
    padding: int | None = None  # blocks a side that would hold the pit, if it cuts the sides
    shells: Shells | None = None
    proven: bool | None = None  # of the pit and every shell; None until checked
    slope_check: SlopeCheck | None = None  # of the optimal pit
    bound: Bound | None = None

    @property
    def pattern(self) -> Pattern | None:
        """That of the first zone."""
        return next(iter(self.patterns), None)

    def cells_in(self, shell: int | None) -> BoolArray:
        """By cell, whether this shell holds it. Shells count from 1; None is the optimal pit."""
        if shell is None or self.shells is None:
            return self.mined
        return (self.shells.numbers > 0) & (self.shells.numbers <= shell)

    def floor_of(self, shell: int | None) -> IntArray:
        """(ny, nx): the cells of each column that still stand once this shell is dug."""
        dug, ground = self.cells_in(shell).reshape(self.model.grid.array_shape), self.model.ground
        return np.where(dug.any(axis=0), np.minimum(dug.argmax(axis=0), ground), ground)

    def slopes_of(self, shell: int | None, progress: Progress = silent) -> SlopeCheck | None:
        """The audit of this shell, which takes about as long as a solve."""
        if self.zoning is None or (shell is None and self.slope_check is not None):
            return self.slope_check
        load_audit(progress)
        mined = self.cells_in(shell)
        return check_slopes(self.model, self.zoning, mined, self.values.rock, progress)

    def shell_at(self, factor: float) -> int | None:
        """None for factor 1, and for a factor that has no shell."""
        if self.shells is None or factor == 1 or factor not in self.study.factors:
            return None
        return self.study.factors.index(factor) + 1

    def figures_of(self, shell: int | None) -> Figures:
        return self.pit if shell is None or self.shells is None else self.shells.figures[shell - 1]
