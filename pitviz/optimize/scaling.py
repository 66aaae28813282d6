"""Block values as integers, so that solving and proving are exact."""

import math

import numpy as np

from pitviz.model.arrays import BoolArray, IntArray
from pitviz.model.block_values import BlockValues, Cells
from pitviz.model.limits import MAX_FACTOR

_LARGEST_SUM = 2.0**61
_LARGEST_VALUE = 2.0**49  # below this, factor × value × 10ⁿ rounds to the decimal that was meant


class ScaledValues:
    """Values times the largest power of ten at which no sum overflows, at any revenue factor."""

    def __init__(self, values: BlockValues) -> None:
        self._values = values
        richest = values.at(MAX_FACTOR, np.flatnonzero(values.at(MAX_FACTOR) > 0))
        revenue = float(richest.sum())
        # Waste that all the ore could not pay for may as well cost just that. It keeps a
        # forbidding value such as -1e30 from taking the digits of every other block.
        self._lowest = -2 * revenue
        costs = -np.clip(values.at(0.0), self._lowest, 0.0)
        self.scale = 1.0
        if revenue > 0:
            largest = max(float(richest.max()), float(costs.max()))
            room = min(_LARGEST_SUM / (revenue + float(costs.sum())), _LARGEST_VALUE / largest)
            self.scale = 10.0 ** math.floor(math.log10(min(room, 1e300)))

    def ore(self, factor: float) -> BoolArray:
        return self._values.at(factor) > 0

    def at(self, factor: float, cells: Cells = slice(None)) -> IntArray:
        scaled = np.maximum(self._values.at(factor, cells), self._lowest)
        scaled *= self.scale
        integers: IntArray = np.rint(scaled, out=scaled).astype(np.int64)
        return integers
