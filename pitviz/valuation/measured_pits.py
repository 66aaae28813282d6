"""A series of nested pits with their figures, whatever made them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pitviz.model.block_model import BlockModel
from pitviz.support.arrays import IntArray
from pitviz.valuation.block_values import BlockValues
from pitviz.valuation.pit_totals import Figures, measure_pits


class Shells(NamedTuple):
    numbers: IntArray  # by cell: the first shell that holds it, from 1; 0 for none
    figures: tuple[Figures, ...]
    gaps: tuple[int, ...] = ()  # the shells that add far more rock than their share

    @classmethod
    def measured(
        cls, model: BlockModel, values: BlockValues, numbers: IntArray, factors: Sequence[float]
    ) -> "Shells":
        return cls(numbers, measure_pits(model, values, numbers, factors))

    def agreeing_with(self, pit: Figures) -> "Shells":
        """Return the shells, with the pit's own figures for any shell that is that pit.

        Adding up shell by shell rounds differently, and one pit should have one value.
        """
        same = (
            replace(pit, factor=shell.factor)
            if shell.cells == pit.cells and not shell.is_cut
            else shell
            for shell in self.figures
        )
        return self._replace(figures=tuple(same))
