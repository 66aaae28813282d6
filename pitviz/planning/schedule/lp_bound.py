"""The LP bound of a schedule, by Bienstock and Zuckerberg's method (2009).

With a price on each limit, the best schedule is one closure of the time-expanded graph, and its
value bounds every schedule. A small LP over groups of nodes that move together gives the next
prices, and each closure splits the groups further, until the two meet.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from pitviz.optimize.integer_values import as_integers
from pitviz.optimize.slopes.explicit_arcs import group_needs
from pitviz.optimize.solvers.pseudoflow import Pseudoflow
from pitviz.planning.schedule.problem import Problem
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.progress import Progress
from pitviz.support.size_limits import require_memory

TASK = "Bounding the schedule"
_GROUPS = 400  # Beyond this many groups, those that the LP gave one value are joined again.
_PENALTY = 1e3  # Missing a whole limit costs this many times the worth of all the blocks.


class Fractional(NamedTuple):
    """A solution of the LP, in which a block may be mined in parts."""

    value: float  # less the penalty for any shortfall
    shares: FloatArray  # [period, node]: how much of it is mined by the period's end
    prices: FloatArray  # [resource, period]; negative where a lower limit binds
    shortfalls: FloatArray  # [resource, period], as shares of the resource's largest limit


class Relaxation:
    def __init__(self, problem: Problem, progress: Progress) -> None:
        count, periods = len(problem.values), problem.periods
        require_memory(110 * count * periods, f"Scheduling {count:,} blocks over {periods} periods")
        self._problem, self._progress = problem, progress
        self._arcs = problem.arcs(periods)
        self._solver = Pseudoflow(self._arcs)
        self._is_open = np.arange(periods)[:, None] >= problem.earliest
        self._is_due = np.arange(periods)[:, None] >= problem.latest
        self._places = np.flatnonzero(self._is_open).astype(np.uint32)
        # A group lies within one period. Group 0 is for what the lags rule out.
        self._groups = np.zeros(self._arcs.size, dtype=np.int64)
        self._groups[self._places] = self._places // count + 1
        self._last = -np.inf

    def split_by(self, closures: Iterable[BoolArray | IntArray]) -> None:
        """Split the groups wherever a closure divides them. Each closure is [period, node]."""
        for closure in closures:
            keys = (
                self._groups[self._places] * (int(closure.max(initial=0)) + 1)
                + closure.ravel()[self._places]
            )
            self._groups[self._places] = (np.bincount(keys) > 0).cumsum()[keys]

    def bound(self, prices: FloatArray) -> tuple[float, BoolArray]:
        """Return the upper bound that these prices give, and its closure. Any prices are valid."""
        problem = self._problem
        worth = _falls(problem.weights).T @ problem.parts - _falls(prices).T @ problem.uses
        closure = self._is_due.copy()
        places = self._places[~closure.ravel()[self._places]]
        if len(places):
            scaled = as_integers(worth.ravel()[places])
            mined = self._solver.solve(places, scaled, TASK, self._progress).mined
            closure.ravel()[places[mined]] = True
        limits = np.where(prices > 0, problem.upper, np.where(prices < 0, problem.lower, 0))
        return float(worth[closure].sum() + (prices * limits).sum()), closure

    def solve(self) -> Fractional:
        """Return the best schedule in which all the nodes of a group have the same share mined."""
        problem, shape = self._problem, self._is_open.shape
        groups, count = self._groups[: self._is_open.size], int(self._groups.max()) + 1
        period = np.zeros(count, dtype=np.int64)
        period[groups] = np.repeat(np.arange(shape[0]), shape[1])
        totals = np.array(
            [
                np.bincount(groups, np.tile(row, shape[0]), count)
                for row in (*problem.parts, *problem.uses)
            ]
        )
        parts, uses = np.split(totals, [len(problem.parts)])
        gains = (parts * _falls(problem.weights)[:, period]).sum(axis=0)
        is_due = problem.mines_all & (period == shape[0] - 1)
        during = (period == np.arange(shape[0])[:, None]).astype(float)
        during[1:] -= during[:-1].copy()
        limits = np.stack([problem.upper, -problem.lower])
        sizes = (
            np.where(np.isfinite(limits), abs(limits), 0)
            .max(axis=(0, 2), initial=0)
            .clip(1e-9)[:, None]
        )
        rows = uses[:, None, :] * during / sizes[:, :, None]
        binds = np.isfinite(limits)
        sides, money = int(binds.sum()), float(abs(problem.values).sum()) or 1.0
        order = group_needs(
            self._arcs, self._places, self._groups, count, lambda: self._progress(TASK, None)
        )
        matrix = sparse.block_array(
            [[np.stack([rows, -rows])[binds], -sparse.eye_array(sides)], [order, None]]
        )
        self._progress(TASK, None)
        found = linprog(
            np.append(-gains / money, np.full(sides, _PENALTY)),
            matrix,
            np.append((limits / sizes)[binds], np.zeros(order.shape[0])),
            bounds=[(0, 0)] + [(int(due), 1) for due in is_due[1:]] + [(0, None)] * sides,
        )
        prices, shortfalls = np.zeros(limits.shape), np.zeros(limits.shape)
        prices[binds], shortfalls[binds] = (
            (-found.ineqlin.marginals[:sides]).clip(0),
            found.x[count:],
        )
        shares = found.x[:count].round(9)
        solution = Fractional(
            -found.fun * money,
            shares[groups].reshape(shape),
            (prices[0] - prices[1]) * money / sizes,
            shortfalls.sum(axis=0),
        )
        if count > _GROUPS and solution.value > self._last + 1e-9 * money:
            joined = np.unique(period[1:] + shares[1:] / 2, return_inverse=True)[1]
            self._groups = np.append(0, joined + 1)[self._groups]
        self._last = solution.value
        return solution


def _falls(by_period: FloatArray) -> FloatArray:
    """Return the fall from each period to the next, and from the last period to zero."""
    return -np.diff(by_period, append=0)
