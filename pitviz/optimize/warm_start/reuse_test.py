"""Whether a problem is so like an earlier one that the earlier pit is a good guess.

A poor guess can take several times as long as none. The limits are about 1.5° or 5 % of price.
"""

from typing import NamedTuple

from pitviz.support.arrays import IntArray
from pitviz.support.jit import kernel

SIZE_CHANGE = 0.06
BALANCE_CHANGE = 0.15


class ReuseTest(NamedTuple):
    searched: int  # cells in the region
    ore: float  # in the earlier pit
    waste: float

    @classmethod
    def of(cls, searched: int, values_in_pit: IntArray) -> "ReuseTest":
        return cls(searched, *_sum_by_sign(values_in_pit))

    def is_near(self, earlier: "ReuseTest") -> bool:
        """The values' scale may have changed too, so only the ratio of ore to waste counts."""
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
