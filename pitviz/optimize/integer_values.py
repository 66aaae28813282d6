"""Block values as integers, so that solving and proving are exact."""

import math

import numpy as np

from pitviz.support.arrays import BoolArray, FloatArray, IntArray, batches
from pitviz.support.jit import kernel
from pitviz.support.size_limits import MAX_FACTOR
from pitviz.valuation.block_values import BlockValues, Cells

_LARGEST_SUM = 2.0**61
# Up to 15 digits, factor × value × 10ⁿ rounds to the decimal that was meant. Later digits are noise
# from binary fractions, and would break ties.
_TOO_LONG = 10**15


def as_integers(values: FloatArray) -> IntArray:
    """Scale computed values to integers. They have no typed decimals to keep exact."""
    total = float(abs(values).sum())
    return np.rint(values * (2.0**52 / total if total else 0)).astype(np.int64)


def exact_integers(values: FloatArray) -> IntArray:
    """Scale values for one solve by a power of ten, so typed decimals and ties stay exact."""
    ore = float(values.sum(where=values > 0))
    if not ore:
        return -np.ones(len(values), dtype=np.int64)
    scale = 10.0 ** math.floor(math.log10(min(1e14 / values.max(), _LARGEST_SUM / 4 / ore, 1e300)))
    return np.rint(np.maximum(values, -2 * ore) * scale).astype(np.int64)


class ScaledValues:
    """Block values as integers, at any revenue factor.

    They are multiplied by the largest power of ten at which no sum overflows at any factor.
    """

    # As a ``Family`` of shells, it gives the values unchanged at this factor.
    base = 1.0

    def __init__(self, values: BlockValues) -> None:
        self._values = values
        margins = None if values.margins is None else values.margins.ceiling()
        poorest = values.base if margins is None else margins.dumped  # at factor 0
        if margins is None:
            revenue = MAX_FACTOR * _total_gain(values.base)
        else:
            routes = zip(margins.revenues, margins.costs, strict=True)
            revenue = sum(_earnings(*route, margins.dumped, MAX_FACTOR) for route in routes)
        # Waste that all the ore could not pay for is clipped to twice the ore's worth. That keeps a
        # forbidding value such as -1e30 from taking the digits of every other block. Without any
        # ore, it is enough that all waste costs something.
        self._lowest = -2 * revenue or float(poorest.max(where=poorest < 0, initial=-1.0))
        total = revenue + _total_loss(poorest, self._lowest)
        decimals = math.floor(math.log10(min(_LARGEST_SUM / total, 1e300))) if total else 0
        self.scale = 10.0**decimals
        # Entry n is the scale when the last n decimals are dropped as noise.
        self._scales = np.array([10.0 ** (decimals - n) for n in range(5) if n <= max(decimals, 0)])

    def ore(self, factor: float) -> BoolArray:
        return self._values.ore(factor)

    def at(self, factor: float, cells: Cells = slice(None)) -> IntArray:
        if isinstance(cells, slice):
            return self.whole(self._values.at(factor, cells))
        integers = np.empty(len(cells), dtype=np.int64)
        for part in batches(len(cells), 1 << 16):
            values = self._values.at(factor, cells[part].astype(np.intp))
            _round(values, self._lowest, self._scales, integers[part])
        return integers

    @property
    def forbidding(self) -> int:
        """A cost that all the ore together cannot pay."""
        return int(self.whole(np.array([-np.inf]))[0])

    def whole(self, values: FloatArray) -> IntArray:
        """Return these values, which are in money, as integers on this scale."""
        integers = np.empty(len(values), dtype=np.int64)
        _round(values, self._lowest, self._scales, integers)
        return integers


@kernel
def _round(values: FloatArray, lowest: float, scales: FloatArray, integers: IntArray) -> None:
    """Scale the values into ``integers``, and turn decimals past the 15th digit into zeros.

    This is done value by value, so that one huge block costs no other block a digit.
    """
    for at in range(len(values)):
        value = max(values[at], lowest)
        integers[at] = np.rint(value * scales[0])
        size, dropped, ten = abs(integers[at]), 0, 1
        while dropped + 1 < len(scales) and size >= _TOO_LONG * ten:
            dropped, ten = dropped + 1, 10 * ten
        if dropped:
            integers[at] = np.int64(np.rint(value * scales[dropped])) * ten


@kernel
def _total_gain(values: FloatArray) -> float:
    total = 0.0
    for value in values:
        total += max(value, 0.0)
    return total


@kernel
def _earnings(revenues: FloatArray, costs: FloatArray, dumped: FloatArray, factor: float) -> float:
    """Return the total value of the ore at this factor, if it all went to one process."""
    total = 0.0
    for at in range(len(dumped)):
        total += max(max(factor * revenues[at] - costs[at], 0.0) + dumped[at], 0.0)
    return total


@kernel
def _total_loss(values: FloatArray, lowest: float) -> float:
    """Return the total cost of the waste, with no value counted as less than ``lowest``."""
    total = 0.0
    for value in values:
        total -= min(max(value, lowest), 0.0)
    return total
