"""Whether a problem is so like an earlier one that the earlier pit is a good guess.

A solve from a poor guess can take several times as long as one with no guess. The limits here
amount to about 1.5° of dip or 5 % of price.
"""

from typing import NamedTuple

from pitviz.support.arrays import IntArray
from pitviz.support.jit import kernel

SIZE_CHANGE = 0.06  # share of the cells in the region
BALANCE_CHANGE = 0.15  # share of the ratio of ore to waste


class ProblemSummary(NamedTuple):
    """The figures by which two problems are compared, both measured on the earlier pit."""

    searched: int  # cells in the region
    ore: float  # the value of the ore in the earlier pit
    waste: float  # the cost of the waste in it

    @classmethod
    def of(cls, searched: int, values_in_pit: IntArray) -> "ProblemSummary":
        return cls(searched, *_sum_by_sign(values_in_pit))

    def is_near(self, earlier: "ProblemSummary") -> bool:
        """Compare the sizes and the ratios of ore to waste, since the values' scale may differ."""
        now, before = self.ore * earlier.waste, earlier.ore * self.waste
        return (
            abs(self.searched - earlier.searched) < SIZE_CHANGE * earlier.searched
            and abs(now - before) < BALANCE_CHANGE * before
        )


@kernel
def _sum_by_sign(values: IntArray) -> tuple[float, float]:
    ore = waste = 0.0
    for value in values:
        ore += max(value, 0)
        waste -= min(value, 0)
    return ore, waste
