"""The pit with the best blend of mean and CVaR.

For fixed weights on the outcomes the best pit is one closure, and its value is an upper bound.
An LP over the pits found so far gives the next weights. It may end on a mixture of pits, so a
small integer program then assembles one pit from the pieces in which they differ.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, linprog, milp

from pitviz.optimize.slopes.explicit_arcs import group_needs
from pitviz.optimize.solvers.closure import Closure
from pitviz.planning.risk.executors import SolverInputs, optimum
from pitviz.planning.risk.measures import Aim, tail_size
from pitviz.planning.risk.outcome_store import OutcomeStore
from pitviz.support.arrays import Bits, BoolArray, FloatArray
from pitviz.support.progress import Progress

_TASK = "Weighing the risk"
_CLOSE = 1e-6  # The LP has converged when it is within this share of the bound.
_ROUNDS = 60  # the most LPs that are solved for one aim
_PIECES = 250  # Once there are this many pieces, no further pits are used to split them.
_NEARBY = 24  # the most pits that are solved at weights near the last, to give more pieces
_NODES = 300  # the most nodes that the integer program may search


class ScoredPit(NamedTuple):
    bits: Bits  # its cells in the region, packed
    outcomes: FloatArray  # its value in each outcome
    upper_bound: float = np.inf  # on the score of any pit

    def cells(self, count: int) -> BoolArray:
        return np.unpackbits(self.bits, count=count).view(np.bool_)

    def is_inside(self, outer: "ScoredPit") -> bool:
        return not (self.bits & ~outer.bits).any()


class CvarSearch:
    """Finds the best pit for an aim. The pits found for one aim are reused for the next."""

    def __init__(
        self,
        inputs: SolverInputs,
        store: OutcomeStore,
        prove: Callable[[FloatArray, Closure, Progress], None],
        progress: Progress,
    ) -> None:
        self._inputs, self._store, self._prove, self._progress = inputs, store, prove, progress
        self._pits = [
            ScoredPit(np.packbits(np.zeros(store.cells, dtype=np.bool_)), np.zeros(store.count))
        ]
        bound, pit = self._bound(np.full(store.count, 1 / store.count))
        self.of_mean = pit._replace(upper_bound=bound)

    def best(self, aim: Aim, within: ScoredPit | None = None) -> ScoredPit:
        """Return the best pit that is found for the aim, inside ``within`` if that is given.

        The caller must make sure that some pit has the least mean that the aim asks for.
        """
        if not aim.weight and within is None:
            return self.of_mean
        bound = np.inf
        for _ in range(_ROUNDS):
            value, shares, weights, owed = self._mixture(aim)
            bound = min(bound, self._bound(weights)[0] - owed)
            if bound - value <= _CLOSE * abs(bound):
                break
        mixed = [self._pits[at] for at in np.argsort(-shares) if shares[at] > 1e-9]
        best = max(self._inside(within), key=lambda pit: aim.score(pit.outcomes))
        if bound - aim.score(best.outcomes) > 100 * _CLOSE * abs(bound):
            self._assemble(aim, [*filter(None, [within]), best, *mixed], weights, within)
            best = max(self._inside(within), key=lambda pit: aim.score(pit.outcomes))
        return best._replace(upper_bound=bound)

    def _inside(self, outer: ScoredPit | None) -> list[ScoredPit]:
        return [pit for pit in self._pits if outer is None or pit.is_inside(outer)]

    def _pit_for(self, weights: FloatArray) -> ScoredPit:
        pit = optimum(self._inputs, self._store.weighted(weights), self._report)
        return self._remember(np.packbits(pit.mined))

    def _bound(self, weights: FloatArray) -> tuple[float, ScoredPit]:
        """Return the proven best value of any pit under these weights, and the pit that has it."""
        values = self._store.weighted(weights)
        pit = optimum(self._inputs, values, self._report)
        self._prove(values, pit, self._report)
        return float(values[pit.mined].sum()), self._remember(np.packbits(pit.mined))

    def _remember(self, bits: Bits) -> ScoredPit:
        for pit in self._pits:
            if np.array_equal(pit.bits, bits):
                return pit
        cells = np.flatnonzero(np.unpackbits(bits))
        self._pits.append(ScoredPit(bits, self._store.pit_values(cells)))
        return self._pits[-1]

    def _mixture(self, aim: Aim) -> tuple[float, FloatArray, FloatArray, float]:
        """Solve the LP for the best mixture of the known pits.

        Return its score, its share of each pit, the next weights on the outcomes, and the amount to
        take from those weights' bound for the aim's least mean.
        """
        outcomes = np.column_stack([pit.outcomes for pit in self._pits])
        costs, rows, most, bounds, money = _linear_program(outcomes, aim)
        whole = np.pad(np.ones((1, len(self._pits))), ((0, 0), (0, len(costs) - len(self._pits))))
        found = linprog(costs, rows, most, whole, [1], bounds)
        *tail, price = (-found.ineqlin.marginals).clip(0)
        weights = np.array(tail) + (1 - aim.weight + price) / len(tail)
        return (
            -found.fun * money,
            found.x[: len(self._pits)],
            weights,
            price * aim.least_mean if price else 0,
        )

    def _assemble(
        self, aim: Aim, pits: list[ScoredPit], weights: FloatArray, within: ScoredPit | None
    ) -> None:
        """Build one pit from the pieces in which these and other pits differ, and remember it."""
        count, random = self._store.cells, np.random.default_rng(0)
        # In a region this small, each block can be a piece of its own.
        pieces = np.arange(count) if count <= _PIECES else np.zeros(count, dtype=np.int64)
        spreads = np.linspace(0.3, 3, _NEARBY)
        nearby = (
            self._pit_for((weights + weights.mean() / 5) * random.lognormal(0, s, len(weights)))
            for s in spreads
        )
        for source in (pits, self._pits[::-1], nearby):
            for pit in source:
                if pieces.max(initial=0) >= _PIECES and source is not pits:
                    break
                keys = 2 * pieces + pit.cells(count)
                pieces = (np.bincount(keys) > 0).cumsum()[keys] - 1
        total = int(pieces.max()) + 1
        outcomes = self._store.by_group(pieces, total)
        costs, rows, most, bounds, _ = _linear_program(outcomes, aim)
        if within is not None:
            bounds[np.unique(pieces[~within.cells(count)]), 1] = 0
        groups = np.zeros(self._inputs.arcs.size, dtype=np.int64)
        groups[self._inputs.places] = pieces + 1
        order = group_needs(
            self._inputs.arcs, self._inputs.places, groups, total + 1, self._report
        )[:, 1:]
        order.resize((order.shape[0], len(costs)))
        limits = LinearConstraint(
            sparse.vstack([rows, order]), ub=np.pad(most, (0, order.shape[0]))
        )
        options = {"node_limit": _NODES, "mip_rel_gap": 1e-4, "time_limit": 5}
        found = milp(
            costs,
            integrality=np.arange(len(costs)) < total,
            bounds=bounds.T,
            constraints=limits,
            options=options,
        )
        if found.x is not None:
            self._remember(np.packbits((found.x[:total] > 0.5)[pieces]))

    def _report(self, *_: object) -> None:
        self._progress(_TASK, None)


def _linear_program(
    outcomes: FloatArray, aim: Aim
) -> tuple[FloatArray, sparse.csr_array, FloatArray, FloatArray, float]:
    """Return the costs, rows, upper limits and bounds of the LP, and its unit of money.

    It has Rockafellar and Uryasev's form. The variables are a share of each column of ``outcomes``,
    then the VaR, then each outcome's shortfall under the VaR.
    """
    count, columns = outcomes.shape
    money = (
        float(abs(outcomes).mean(axis=0).clip(max=abs(outcomes.clip(0)).sum(axis=1).max()).max())
        or 1.0
    )
    scaled = (outcomes / money).clip(-1e6)
    means, tail = scaled.mean(axis=0), aim.weight / tail_size(count, aim.confidence)
    costs = np.concatenate([-(1 - aim.weight) * means, [-aim.weight], np.full(count, tail)])
    is_asked = np.isfinite(aim.least_mean)
    rows = sparse.block_array(
        [
            [-scaled, np.ones((count, 1)), -sparse.eye_array(count)],
            [-means[None] * is_asked, None, None],
        ],
        format="csr",
    )
    most = np.append(np.zeros(count), -aim.least_mean / money if is_asked else 1)
    bounds = np.array([(0, 1)] * columns + [(-np.inf, np.inf)] + [(0, np.inf)] * count)
    return costs, rows, most, bounds, money
