"""Block values along a parameter. None falls as the step rises, so the pits nest."""

from typing import Protocol

import numpy as np

from pitviz.optimize.integer_values import ScaledValues
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.valuation.block_values import Cells


class Family(Protocol):
    base: float  # the step that gives the values as they are

    def at(self, step: float, cells: Cells, /) -> IntArray: ...

    def ore(self, step: float, /) -> BoolArray:
        """By cell: all that is worth more than nothing at this step, and perhaps more."""


class _BaseOre:
    """A family whose ore is never more than the base's."""

    def __init__(self, scaled: ScaledValues, values: FloatArray) -> None:
        self._scaled, self._values = scaled, values

    def ore(self, step: float) -> BoolArray:
        return self._values > 0


class ByCost(_BaseOre):
    """Lerchs and Grossmann's: each tonne costs minus the step more."""

    base = 0.0

    def __init__(self, scaled: ScaledValues, values: FloatArray, tonnes: FloatArray) -> None:
        super().__init__(scaled, values)
        self._tonnes = tonnes

    def at(self, step: float, cells: Cells) -> IntArray:
        return self._scaled.whole(self._values[cells] + step * self._tonnes[cells])


class ByRatio(_BaseOre):
    """Picard and Smith's: the ore must earn minus the step times what its waste costs."""

    base = -1.0

    def at(self, step: float, cells: Cells) -> IntArray:
        values = self._values[cells]
        return self._scaled.whole(np.where(values > 0, values / -step, values))


class ByBench(_BaseOre):
    """No level under minus the step may be mined."""

    base = 0.0

    def __init__(self, scaled: ScaledValues, values: FloatArray, columns: int) -> None:
        super().__init__(scaled, values)
        self._columns = columns

    def at(self, step: float, cells: Cells) -> IntArray:
        assert not isinstance(cells, slice)
        is_allowed = cells >= -step * self._columns
        return self._scaled.whole(np.where(is_allowed, self._values[cells], -np.inf))
