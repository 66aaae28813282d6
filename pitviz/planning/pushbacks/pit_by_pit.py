"""The NPV of mining shells in pushbacks, each bench by bench from the top.

Mining goes on through a period until a capacity is reached; nothing is stockpiled. A bench of a
pushback is mined evenly, its ore with its waste.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Grid
from pitviz.model.settings.plan import Plan
from pitviz.planning.cash_flow import CashFlow, Rates
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.jit import kernel
from pitviz.valuation.block_values import BlockValues
from pitviz.valuation.ledger import ORE, ROCK, Ledger

_HORIZON = 1000  # What is left after this many periods is worth nothing.
_TRIED = 20_000  # If there are no more choices of pushbacks than this, all are tried.


class Cases(NamedTuple):
    """The NPV of three ways to mine the pit, with each shell in turn as the final pit."""

    best: FloatArray  # Each shell is a pushback.
    worst: FloatArray  # The whole pit is one pushback.
    specified: FloatArray  # The chosen pushbacks are mined, as far as they lie in the final pit.
    lives: FloatArray  # the life of the specified case, in periods


def bench_totals(
    values: BlockValues, grid: Grid, numbers: IntArray, count: int, itemised: bool = False
) -> Ledger:
    """Return the ledger of what each of ``count`` shells adds on each bench.

    ``numbers`` gives each cell's first shell, from 1. The rows are [row, shell, bench], with the
    benches counted from the top.
    """
    cells, (nx, ny, nz) = np.flatnonzero((numbers > 0) & values.rock), grid.shape
    groups = (numbers[cells].astype(np.intp) - 1) * nz + nz - 1 - cells // (nx * ny)
    totals = Ledger.of(values, cells, itemised).grouped(groups, count * nz)
    return totals._replace(rows=totals.rows.reshape(-1, count, nz))


class Benches:
    """The shells' totals by bench, which give the cash flow of any choice of pushbacks."""

    def __init__(self, totals: Ledger, plan: Plan) -> None:
        """``totals`` are as ``bench_totals`` gives them, and itemised if the plan reprices."""
        so_far = np.moveaxis(totals.rows, 0, -1).cumsum(axis=0)  # [shell, bench, row]
        self._totals = np.ascontiguousarray(np.pad(so_far, ((1, 0), (0, 0), (0, 0))))
        self._plan, self._products, self.shells = plan, totals.products, len(so_far)
        self._capacities = plan.capacities(_HORIZON).T.copy()
        self._rates = Rates(plan, totals.products, _HORIZON)
        self.sizes = self._totals[:, :, ROCK].sum(axis=1)  # the rock in each shell, after a first 0

    def npv(self, ends: Sequence[int]) -> tuple[float, float]:
        """Return the NPV, and the life in periods, of pushbacks that end at these shells."""
        mined, life = self._mined(ends)
        return self._rates.npv(mined, life), life

    def cash_flow(self, ends: Sequence[int]) -> CashFlow:
        mined, life = self._mined(ends)
        return CashFlow(Ledger(mined.T.copy(), self._products), life, self._plan)

    def _mined(self, ends: Sequence[int]) -> tuple[FloatArray, float]:
        """Return the ledger's rows as [period, row], and the life."""
        mined, bounds = np.empty((_HORIZON, self._totals.shape[2])), np.array([0, *ends], np.int64)
        periods, life = _mine(self._totals, bounds, self._capacities, mined, np.empty((2, 3)))
        return mined[:periods], life

    def cases(self, specified: Callable[[int], tuple[float, float]] | None = None) -> Cases:
        """``specified`` takes a final shell, and returns the NPV and the life of its pushbacks."""
        rows = []
        for final in range(1, self.shells + 1):
            worst = self.npv([final])
            own = worst if specified is None else specified(final)
            rows.append((self.npv(range(1, final + 1))[0], worst[0], *own))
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
    totals: FloatArray, ends: IntArray, capacities: FloatArray, mined: FloatArray, work: FloatArray
) -> tuple[int, float]:
    """Put each period's totals into ``mined``. Return how many periods there are, and the life.

    ``work`` is space for a bench's rock, ore and waste, and for the share of each capacity that
    the current period has taken.
    """
    period, amounts, used = 0, work[0], work[1]
    used[:] = 0.0
    mined[0] = 0.0
    for pushback in range(1, len(ends)):
        for bench in range(totals.shape[1]):
            outer, inner = totals[ends[pushback], bench], totals[ends[pushback - 1], bench]
            amounts[0], amounts[1] = outer[ROCK] - inner[ROCK], outer[ORE] - inner[ORE]
            amounts[2], left = amounts[0] - amounts[1], 1.0
            while left > 1e-12:
                share = left
                for kind in range(3):
                    if amounts[kind] > 1e-12 * outer[ROCK]:
                        room = max(1 - used[kind], 0) * capacities[period, kind]
                        share = min(share, room / amounts[kind])
                for kind in range(3):
                    if share > 0 and capacities[period, kind] > 0:
                        used[kind] += share * amounts[kind] / capacities[period, kind]
                for row in range(len(outer)):
                    mined[period, row] += share * (outer[row] - inner[row])
                left -= share
                if left > 1e-12:
                    period += 1
                    if period == len(mined):
                        return period, float(period)
                    used[:] = 0.0
                    mined[period] = 0.0
    return period + 1, period + min(max(used[0], used[1], used[2], 0.0), 1.0)
