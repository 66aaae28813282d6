"""A scheduling problem. Periods count from 0, and the one after the last means not mined."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from pitviz.optimize.slopes.explicit_arcs import Digraph
from pitviz.optimize.slopes.precedence import Arcs
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.jit import kernel


@dataclass(frozen=True, eq=False)
class Problem:
    """A node is worth the sum of its parts, each times its weight in the period of mining.

    The first part is its value, whose weights are the discounts. Any others are the sales and the
    costs that change by period, and their weights are the discounted changes.
    """

    parts: FloatArray  # [part, node]
    weights: FloatArray  # [part, period]
    graph: Digraph
    lags: IntArray  # int8, by arc: 1 if its head must be mined a period before its tail
    uses: FloatArray  # [resource, node]
    lower: FloatArray  # [resource, period]; infinite where there is no limit
    upper: FloatArray
    names: tuple[str, ...]  # by resource
    mines_all: bool = False  # whether no node may be left, as long as all can be mined
    usual_periods: int | None = None  # It is given if the search may settle the periods itself.

    @property
    def discounts(self) -> FloatArray:
        """The discount factor of each period. They never rise."""
        return np.asarray(self.weights[0])

    @cached_property
    def values(self) -> FloatArray:
        """The most that each node is worth in any period, undiscounted."""
        by_period = np.unique(self.weights / self.discounts, axis=1).T
        return np.asarray(reduce(np.maximum, (weights @ self.parts for weights in by_period)))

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

    @cached_property
    def latest(self) -> IntArray:
        """The period by which each node must be mined. It is past the last if it may be left."""
        latest = np.full(len(self.values), self.periods - self.mines_all)
        if self.mines_all:
            _hasten(self.graph, self.lags, np.argsort(-self.levels, kind="stable"), latest)
        return latest

    def settled(self, times: FloatArray, lags: IntArray) -> FloatArray:
        """Return these times, each raised just enough to keep its node after what it needs."""
        times = times.copy()
        _settle(self.graph, lags, np.argsort(self.levels, kind="stable"), times)
        return times

    def npv(self, periods: IntArray) -> float:
        return float(np.vdot(self.parts, np.pad(self.weights, ((0, 0), (0, 1)))[:, periods]))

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
        weights = np.add.reduceat(self.weights, starts, axis=1) / np.diff([*starts, self.periods])
        return replace(
            self, lags=np.zeros_like(self.lags), lower=lower, upper=upper, weights=weights
        )

    def within(self, periods: int) -> "Problem":
        """Return the problem with its first periods only."""
        lower, upper, weights = (by[:, :periods] for by in (self.lower, self.upper, self.weights))
        return replace(self, lower=lower, upper=upper, weights=weights, usual_periods=None)


@kernel
def _settle(graph: Digraph, lags: IntArray, order: IntArray, times: FloatArray) -> None:
    for node in order:
        for arc in range(graph.first[node], graph.first[node + 1]):
            times[node] = max(times[node], times[graph.heads[arc]] + lags[arc])


@kernel
def _hasten(graph: Digraph, lags: IntArray, order: IntArray, latest: IntArray) -> None:
    for node in order:
        for arc in range(graph.first[node], graph.first[node + 1]):
            head = graph.heads[arc]
            latest[head] = min(latest[head], latest[node] - lags[arc])
