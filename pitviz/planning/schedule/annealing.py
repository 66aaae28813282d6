"""Improving a schedule by shifts and swaps between neighbouring periods (simulated annealing).

No move breaks precedence or takes a limit further from being met. A move that loses value is
sometimes taken, ever more rarely, so that the search can leave a poor schedule.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pitviz.planning.schedule.problem import Problem
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.jit import kernel

_SLICE = 400_000  # tries between two reports
_COOLING = 0.025  # the last temperature, as a share of the first
_PARTNERS = 12  # the most nodes that are looked at for one swap
_EARLIER, _LATER = 0, 1


class _Links(NamedTuple):
    """The arcs that can keep a node from going earlier, and those that can from going later."""

    first: IntArray  # [direction, node]
    others: IntArray  # [direction, arc]
    lags: IntArray


class _Terms(NamedTuple):
    parts: FloatArray  # [node, part]
    uses: FloatArray  # [node, resource], in shares of the resource's largest limit
    lower: FloatArray  # [period, resource], with a last row for what is not mined
    upper: FloatArray
    weights: FloatArray  # [period, part], with a last row for what is not mined
    heats: FloatArray  # by period: how large a loss between it and the next counts as ordinary
    last: int  # the latest period that a node may move to


class _State(NamedTuple):
    periods: IntArray
    held: IntArray  # [node, direction]: how many arcs forbid the move
    used: FloatArray  # [period, resource]
    ranked: IntArray  # the nodes, sorted by period
    position: IntArray  # each node's index in ranked
    starts: IntArray  # the index in ranked at which each period starts
    random: IntArray  # the random generator's state, in one uint64


class Annealer:
    def __init__(self, problem: Problem) -> None:
        self._problem, graph, count = problem, problem.graph, len(problem.values)
        back = np.argsort(graph.heads, kind="stable")
        first = np.append(0, np.bincount(graph.heads, minlength=count).cumsum())
        self._links = _Links(
            np.stack([graph.first, first]),
            np.stack([graph.heads, graph.tails[back]]),
            np.stack([problem.lags, problem.lags[back]]),
        )
        limits = np.stack([problem.lower, problem.upper])
        sizes = (
            np.where(np.isfinite(limits), abs(limits), 0)
            .max(axis=(0, 2), initial=0)
            .clip(1e-9)[:, None]
        )
        lower, upper = (
            np.pad(limit / sizes, ((0, 0), (0, 1)), constant_values=endless).T.copy()
            for limit, endless in zip(limits, (-np.inf, np.inf), strict=True)
        )
        discounts = np.append(problem.discounts, 0)
        falls = -np.diff(discounts)
        falls[-1] = min(falls[-1], falls[-2:][0] or np.inf)
        worth = abs(problem.values[problem.values != 0])
        heats = np.maximum(falls, 0.01 * problem.discounts) * (worth.mean() if len(worth) else 1)
        self._terms = _Terms(
            problem.parts.T.copy(),
            (problem.uses / sizes).T.copy(),
            lower,
            upper,
            np.pad(problem.weights, ((0, 0), (0, 1))).T.copy(),
            heats,
            problem.periods - problem.mines_all,
        )

    def improve(
        self, start: IntArray, heat: float, sweeps: int, seed: int, goes_on: Callable[[], bool]
    ) -> IntArray:
        """Return each node's period after annealing from ``start``.

        A sweep is one try for each node. Once ``goes_on`` returns False, the search cools at once.
        """
        periods, terms = start.copy(), self._terms
        ranked = np.argsort(periods, kind="stable")
        used = np.zeros(terms.upper.shape)
        np.add.at(used, periods, terms.uses)
        starts = np.searchsorted(periods[ranked], np.arange(len(used) + 1))
        random = np.random.default_rng(seed).integers(1, 2**63, 1).astype(np.uint64)
        held = np.zeros((len(periods), 2), dtype=np.int32)
        state = _State(periods, held, used, ranked, np.argsort(ranked), starts, random)
        _count_holds(self._links, state)
        tries = sweeps * len(periods)
        slices = max(tries // _SLICE, 40)
        for done in range(slices):
            if not goes_on():
                break
            _anneal(
                terms, self._links, state, heat * _COOLING ** (done / slices), tries // slices + 1
            )
        _anneal(terms, self._links, state, 0.0, 30 * len(periods))
        return periods


@kernel
def _anneal(terms: _Terms, links: _Links, state: _State, heat: float, tries: int) -> None:
    for _ in range(tries):
        draw = _random_below(state, 2 * len(state.periods))
        node, way = draw >> 1, draw & 1
        old = state.periods[node]
        new = old + 2 * way - 1
        if state.held[node, way] or not 0 <= new <= terms.last:
            continue
        partner, strain = -1, _strain(terms, state, node, -1, old, new)
        if strain > 0:
            partner = _partner(links, state, node, new, 1 - way)
            if partner < 0:
                continue
            strain = _strain(terms, state, node, partner, old, new)
        if strain > 0:
            continue
        gain = 0.0
        for part in range(terms.parts.shape[1]):
            moved = terms.parts[node, part] - (terms.parts[partner, part] if partner >= 0 else 0)
            gain += moved * (terms.weights[new, part] - terms.weights[old, part])
        if strain == 0 and gain < 0:
            chance = (_random_below(state, 2**31) + 1) / 2**31
            if gain < heat * terms.heats[min(old, new)] * math.log(chance) or heat == 0:
                continue
        _move(terms, links, state, node, new)
        if partner >= 0:
            _move(terms, links, state, partner, old)


@kernel
def _random_below(state: _State, limit: int) -> int:
    """Return a random whole number from 0 to under ``limit``, by xorshift."""
    bits = state.random[0]
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    state.random[0] = bits
    return np.int64((bits >> np.uint64(32)) * np.uint64(limit) >> np.uint64(32))  # type: ignore[return-value]


@kernel
def _strain(terms: _Terms, state: _State, node: int, partner: int, old: int, new: int) -> float:
    """Return how much further from their limits the move would take the two periods."""
    strain = 0.0
    for resource in range(terms.uses.shape[1]):
        moved = terms.uses[node, resource] - (terms.uses[partner, resource] if partner >= 0 else 0)
        for period, change in ((old, -moved), (new, moved)):
            low, high, now = (
                terms.lower[period, resource],
                terms.upper[period, resource],
                state.used[period, resource],
            )
            strain += _miss(low, high, now + change) - _miss(low, high, now)
    return strain if abs(strain) > 1e-13 else 0.0


@kernel
def _miss(low: float, high: float, used: float) -> float:
    # No gain under a lower limit makes up for passing an upper one.
    return max(low - used - 1e-12, 0.0) + 1e6 * max(used - high - 1e-12, 0.0)


@kernel
def _partner(links: _Links, state: _State, node: int, period: int, way: int) -> int:
    """Return a node of this period that may swap with the given one, or -1 if none is found."""
    start, count = state.starts[period], state.starts[period + 1] - state.starts[period]
    for _ in range(min(_PARTNERS, count)):
        other = state.ranked[start + _random_below(state, count)]
        if not state.held[other, way]:
            for arc in range(links.first[way, other], links.first[way, other + 1]):
                if links.others[way, arc] == node:
                    return -1
            for arc in range(links.first[1 - way, other], links.first[1 - way, other + 1]):
                if links.others[1 - way, arc] == node:
                    return -1
            return int(other)
    return -1


@kernel
def _holds(way: int, own: int, other: int, lag: int, unmined: int) -> int:
    """Return 1 if an arc keeps a node in period ``own`` from moving this way, and else 0."""
    if way == _EARLIER:
        return int(own <= other + lag)
    return int(own + lag >= other and other < unmined)


@kernel
def _count_holds(links: _Links, state: _State) -> None:
    for node in range(len(state.periods)):
        _recount(links, state, node, -1)


@kernel
def _recount(links: _Links, state: _State, node: int, old: int) -> None:
    """Count the arcs that hold this node back.

    If it has just moved from period ``old``, also correct its neighbours' counts. -1 means that it
    has not moved.
    """
    own, unmined = state.periods[node], len(state.used) - 1
    for way in (_EARLIER, _LATER):
        count = 0
        for arc in range(links.first[way, node], links.first[way, node + 1]):
            other, lag = np.uint32(links.others[way, arc]), links.lags[way, arc]
            theirs = state.periods[other]
            count += _holds(way, own, theirs, lag, unmined)
            if old >= 0:
                now, before = (
                    _holds(1 - way, theirs, own, lag, unmined),
                    _holds(1 - way, theirs, old, lag, unmined),
                )
                state.held[other, 1 - way] += now - before
        state.held[node, way] = count


@kernel
def _move(terms: _Terms, links: _Links, state: _State, node: int, new: int) -> None:
    old = state.periods[node]
    for resource in range(terms.uses.shape[1]):
        state.used[old, resource] -= terms.uses[node, resource]
        state.used[new, resource] += terms.uses[node, resource]
    # The node goes to the edge of its period's run, and the edge then moves past it.
    edge = state.starts[old] if new < old else state.starts[new] - 1
    state.starts[max(old, new)] += old - new
    other, place = state.ranked[edge], state.position[node]
    state.ranked[place], state.position[other] = other, place
    state.ranked[edge], state.position[node] = node, edge
    state.periods[node] = new
    _recount(links, state, node, old)
