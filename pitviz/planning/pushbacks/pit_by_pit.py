"""The NPV of mining shells in pushbacks, each bench by bench from the top.

Mining goes on through a period until a capacity is reached; nothing is stockpiled. A bench of a
pushback is mined evenly, its ore with its waste.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Grid
from pitviz.model.settings.plan import Plan
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.jit import kernel
from pitviz.valuation.block_values import BlockValues
from pitviz.valuation.pit_totals import amounts_of

_HORIZON = 1000  # What is left after this many periods is worth nothing.
_TRIED = 20_000  # If there are no more choices of pushbacks than this, all are tried.


class Cases(NamedTuple):
    """The NPV of three ways to mine the pit, with each shell in turn as the final pit."""

    best: FloatArray  # Each shell is a pushback.
    worst: FloatArray  # The whole pit is one pushback.
    specified: FloatArray  # The chosen pushbacks are mined, as far as they lie in the final pit.
    lives: FloatArray  # the life of the specified case, in periods


def bench_totals(values: BlockValues, grid: Grid, numbers: IntArray, count: int) -> FloatArray:
    """Return the value, rock, ore and waste that each of ``count`` shells adds on each bench.

    ``numbers`` gives each cell's first shell, from 1. The shape is [shell, bench from the top, 4].
    """
    cells, (nx, ny, nz) = np.flatnonzero((numbers > 0) & values.rock), grid.shape
    groups = (numbers[cells].astype(np.intp) - 1) * nz + nz - 1 - cells // (nx * ny)
    rows = (values.base[cells], *amounts_of(values, cells))
    totals = np.stack([np.bincount(groups, row, count * nz) for row in rows], axis=-1)
    return totals.reshape(count, nz, 4).astype(np.float64)


class Benches:
    """The shells' totals by bench, which give the NPV of any choice of pushbacks."""

    def __init__(self, totals: FloatArray, plan: Plan) -> None:
        """``totals`` are as ``bench_totals`` gives them."""
        self._totals = np.pad(totals.cumsum(axis=0), ((1, 0), (0, 0), (0, 0)))
        self._plan, self.shells = plan, len(totals)
        self._terms = plan.capacities(_HORIZON).T.copy(), plan.discounts(_HORIZON)
        self.sizes = self._totals[:, :, 1].sum(axis=1)  # the rock in each shell, after a first 0

    def npv(self, ends: Sequence[int] | IntArray) -> tuple[float, float]:
        """Return the NPV, and the life in periods, of pushbacks that end at these shells."""
        if not self.sizes[ends[-1]]:
            return 0.0, 0.0
        bounds, plan = np.array([0, *ends], dtype=np.int64), self._plan
        npv, life = _mine(self._totals, bounds, *self._terms, float(plan.fixed_cost), np.empty(3))
        return npv - plan.capital, life

    def cases(self, pushbacks: Sequence[int]) -> Cases:
        rows = []
        for final in range(1, self.shells + 1):
            chosen = [*(end for end in pushbacks if end < final), final]
            rows.append((self.npv(range(1, final + 1))[0], self.npv([final])[0], *self.npv(chosen)))
        return Cases._make(np.array(rows).T)

    def proposals(self, final: int, count: int, least: float) -> list[tuple[int, ...]]:
        """Return ways to reach the final shell in ``count`` pushbacks, the best first.

        Each way lists the shells at which its pushbacks end. No pushback is smaller than ``least``.
        """
        inner = [
            n for n in range(1, final) if self.sizes[n - 1] < self.sizes[n] < self.sizes[final]
        ]
        worth: dict[tuple[int, ...], float] = {}

        def value(chosen: Sequence[int]) -> float:
            if (ends := (*sorted(chosen), final)) not in worth:
                fits = np.diff(self.sizes[[0, *ends]]).min() >= max(least, 1e-9)
                worth[ends] = self.npv(ends)[0] if fits else -np.inf
            return worth[ends]

        if math.comb(len(inner), count - 1) <= _TRIED:
            for chosen in combinations(inner, count - 1):
                value(chosen)
        else:
            for start in self._starts(inner, final, count, least):
                best, last = start, None
                while best != last:  # Move each end in turn to its best place.
                    last = best
                    for at in range(len(best)):
                        best = max(
                            [best, *([*best[:at], end, *best[at + 1 :]] for end in inner)],
                            key=value,
                        )
        return sorted(
            (ends for ends in worth if worth[ends] > -np.inf), key=lambda ends: -worth[ends]
        )

    def _starts(
        self, inner: list[int], final: int, count: int, least: float
    ) -> Iterator[list[int]]:
        """Yield two choices to start from: pushbacks of even size, and the smallest allowed."""
        for step in (self.sizes[final] / count, max(least, 1e-9)):
            ends = [0]
            for _ in range(count - 1):
                ends.append(
                    next(
                        (n for n in inner if self.sizes[n] >= self.sizes[ends[-1]] + step),
                        inner[-1],
                    )
                )
            yield ends[1:]


@kernel
def _mine(
    totals: FloatArray,
    ends: IntArray,
    capacities: FloatArray,
    discounts: FloatArray,
    fixed_cost: float,
    used: FloatArray,
) -> tuple[float, float]:
    """Return the NPV before capital, and the life in periods.

    ``used`` is working space for the share of each capacity that the current period has taken.
    """
    period, npv = 0, 0.0
    used[:] = 0.0
    for pushback in range(1, len(ends)):
        for bench in range(totals.shape[1]):
            outer, inner, left = (
                totals[ends[pushback], bench],
                totals[ends[pushback - 1], bench],
                1.0,
            )
            while left > 1e-12 and period < len(discounts):
                share = left
                for kind in range(3):
                    amount = outer[kind + 1] - inner[kind + 1]
                    if amount > 0:
                        share = min(
                            share, max(1 - used[kind], 0) * capacities[period, kind] / amount
                        )
                for kind in range(3):
                    if share > 0 and capacities[period, kind] > 0:
                        used[kind] += (
                            share * (outer[kind + 1] - inner[kind + 1]) / capacities[period, kind]
                        )
                npv += share * (outer[0] - inner[0]) * discounts[period]
                left -= share
                if left > 1e-12:
                    npv -= fixed_cost * discounts[period]
                    period += 1
                    used[:] = 0.0
    part = max(used[0], used[1], used[2])  # the share of the last period that is worked
    return npv - fixed_cost * part * discounts[min(period, len(discounts) - 1)], period + part
