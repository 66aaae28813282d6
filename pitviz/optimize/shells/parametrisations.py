"""Families of block values that vary with a parameter, which is called the step.

No value falls as the step rises, so the pits nest. A parameter that makes pits smaller as it
rises, such as a cost, is therefore negated to give the step.
"""

from typing import Protocol

import numpy as np

from pitviz.optimize.integer_values import ScaledValues
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.valuation.block_values import Cells


class Family(Protocol):
    base: float  # the step that gives the values as they are

    def at(self, step: float, cells: Cells, /) -> IntArray: ...

    def ore(self, step: float, /) -> BoolArray:
        """Return a mask of all the cells that are worth more than zero, and perhaps others."""


class _BaseOre:
    """A family that has no ore at any step beyond the ore of the base values."""

    def __init__(self, scaled: ScaledValues, values: FloatArray) -> None:
        self._scaled, self._values = scaled, values

    def ore(self, step: float) -> BoolArray:
        return self._values > 0


class ByCost(_BaseOre):
    """Lerchs and Grossmann's family, which adds a cost to each tonne. The step is minus it."""

    base = 0.0

    def __init__(self, scaled: ScaledValues, values: FloatArray, tonnes: FloatArray) -> None:
        super().__init__(scaled, values)
        self._tonnes = tonnes

    def at(self, step: float, cells: Cells) -> IntArray:
        return self._scaled.whole(self._values[cells] + step * self._tonnes[cells])


class ByRatio(_BaseOre):
    """Picard and Smith's family, in which ore must earn a multiple of what its waste costs.

    The step is minus that multiple.
    """

    base = -1.0

    def at(self, step: float, cells: Cells) -> IntArray:
        values = self._values[cells]
        return self._scaled.whole(np.where(values > 0, values / -step, values))


class ByBench(_BaseOre):
    """The family that forbids mining under a given level. The step is minus that level."""

    base = 0.0

    def __init__(self, scaled: ScaledValues, values: FloatArray, columns: int) -> None:
        super().__init__(scaled, values)
        self._columns = columns

    def at(self, step: float, cells: Cells) -> IntArray:
        assert not isinstance(cells, slice)
        is_allowed = cells >= -step * self._columns
        return self._scaled.whole(np.where(is_allowed, self._values[cells], -np.inf))
