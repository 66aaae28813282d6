"""A scheduling problem. Periods count from 0, and the one after the last means not mined."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pitviz.optimize.slopes.explicit_arcs import Digraph
from pitviz.optimize.slopes.precedence import Arcs
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.jit import kernel


@dataclass(frozen=True, eq=False)
class Problem:
    values: FloatArray  # by node
    graph: Digraph
    lags: IntArray  # int8, by arc: 1 if its head must be mined a period before its tail
    uses: FloatArray  # [resource, node]
    lower: FloatArray  # [resource, period]; infinite where there is no limit
    upper: FloatArray
    discounts: FloatArray  # by period; never rising
    names: tuple[str, ...]  # by resource

    @property
    def periods(self) -> int:
        return len(self.discounts)

    @cached_property
    def levels(self) -> IntArray:
        return self.graph.levels(lambda: None)

    @cached_property
    def earliest(self) -> IntArray:
        """The first period that the lags allow for each node."""
        return self.settled(np.zeros(len(self.values)), self.lags).astype(np.int64)

    def settled(self, times: FloatArray, lags: IntArray) -> FloatArray:
        """Return these times, each raised just enough to keep its node after what it needs."""
        times = times.copy()
        _settle(self.graph, lags, np.argsort(self.levels, kind="stable"), times)
        return times

    def npv(self, periods: IntArray) -> float:
        return float(self.values @ np.append(self.discounts, 0)[periods])

    def used(self, periods: IntArray) -> FloatArray:
        """Return what a schedule uses, as [resource, period]."""
        totals = [np.bincount(periods, use, self.periods + 1)[:-1] for use in self.uses]
        return np.reshape(totals, self.upper.shape).astype(np.float64)

    def arcs(self, periods: int) -> Arcs:
        """Return the arcs of the time-expanded graph. With one period, that is the graph itself.

        With n nodes, the place t × n + i stands for "node i is mined by the end of period t". The
        arcs of each node are stored once for all periods.
        """
        count, graph = len(self.values), self.graph
        steps = graph.heads - graph.tails
        if periods > 1:
            steps = steps - self.lags.astype(np.int32) * count
        steps = np.insert(steps, graph.first[1:], count).astype(np.int32)
        first = (graph.first + np.arange(count + 1)).astype(np.uint32)
        return Arcs(
            first, steps, np.tile(np.arange(count, dtype=np.uint32), periods), count * (periods + 1)
        )

    def aggregated(self, by: int) -> "Problem":
        """Return the problem with every ``by`` periods joined into one, and without its lags."""
        starts = np.arange(0, self.periods, by)
        lower, upper = (
            np.add.reduceat(limit, starts, axis=1) for limit in (self.lower, self.upper)
        )
        discounts = np.add.reduceat(self.discounts, starts) / np.diff([*starts, self.periods])
        return replace(
            self, lags=np.zeros_like(self.lags), lower=lower, upper=upper, discounts=discounts
        )


@kernel
def _settle(graph: Digraph, lags: IntArray, order: IntArray, times: FloatArray) -> None:
    for node in order:
        for arc in range(graph.first[node], graph.first[node + 1]):
            times[node] = max(times[node], times[graph.heads[arc]] + lags[arc])
