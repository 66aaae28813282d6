"""Turning an order of mining into a schedule that keeps the upper limits."""

import numpy as np

from pitviz.optimize.slopes.explicit_arcs import Digraph
from pitviz.planning.schedule.problem import Problem
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.jit import kernel


def fill_periods(problem: Problem, times: FloatArray, ties: FloatArray, wait: bool) -> IntArray:
    """Return each node's period: taken in order of time, the first period that has room for it.

    A node whose time is past the last period is not mined. With ``wait``, no node goes before its
    time. ``ties`` orders the nodes that have the same time.
    """
    no_lags = np.zeros_like(problem.lags)
    times, ties = (problem.settled(key.round(6), no_lags) for key in (times, ties))
    order = np.lexsort((-problem.values, problem.levels, ties, times))
    periods = (
        np.where(wait | (times >= problem.periods), times, 0)
        .clip(0, problem.periods)
        .astype(np.int64)
    )
    _fill(
        problem.graph,
        problem.lags,
        np.ascontiguousarray(problem.uses.T),
        problem.upper.T.copy(),
        order,
        periods,
    )
    return periods


@kernel
def _fill(
    graph: Digraph,
    lags: IntArray,
    uses: FloatArray,
    room: FloatArray,
    order: IntArray,
    periods: IntArray,
) -> None:
    for node in order:
        period = periods[node]
        for arc in range(graph.first[node], graph.first[node + 1]):
            period = max(period, periods[graph.heads[arc]] + lags[arc])
        while period < len(room) and not _fits(uses[node], room[period]):
            period += 1
        periods[node] = min(period, len(room))
        if period < len(room):
            for resource in range(uses.shape[1]):
                room[period, resource] -= uses[node, resource]


@kernel
def _fits(use: FloatArray, room: FloatArray) -> bool:
    fits = True
    for resource in range(len(use)):
        fits &= use[resource] <= room[resource]
    return fits
