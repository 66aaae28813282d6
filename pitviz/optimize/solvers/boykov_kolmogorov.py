"""Boykov and Kolmogorov's maximum flow, as Mwangi and others (2020) apply it to pits.

Trees grow from the ore and from the waste until two touch, and flow is sent along the path so
made. The trees are then reused: a node that has lost its link looks for another parent.
"""

from typing import NamedTuple

import numpy as np

from pitviz.optimize.slopes.explicit_arcs import Digraph
from pitviz.optimize.solvers.network import SLICE, ArcSolver, Network, Report
from pitviz.support.arrays import IntArray
from pitviz.support.jit import kernel

_FREE = 0  # a side; the ore's is 1 and the waste's -1
_ROOT, _ORPHAN = -1, -2  # in place of the edge to a parent
_HEAD, _TAIL, _ORPHANS, _CLOCK = range(4)  # entries of _Trees.state
_FAR = 2**40


class _Trees(NamedTuple):
    side: IntArray
    parent: IntArray  # the edge from a node to its parent
    depth: IntArray
    checked: IntArray  # the clock when the depth was last known to be true
    current: IntArray  # by node: its first edge that may still grow the tree
    is_queued: IntArray
    queue: IntArray  # a ring of the nodes that may grow
    orphans: IntArray
    state: IntArray


class BoykovKolmogorov(ArcSolver):
    def _flow(self, graph: Digraph, network: Network, edges: IntArray, report: Report) -> None:
        size = len(network.excess) + 4
        trees = _Trees._make(np.zeros(size, dtype=np.int64) for _ in _Trees._fields)
        _plant(network, trees)
        while not _grow(network, trees, SLICE):
            report()


@kernel
def _plant(network: Network, trees: _Trees) -> None:
    for node in range(len(network.excess)):
        if network.excess[node]:
            trees.side[node], trees.parent[node] = np.sign(network.excess[node]), _ROOT
            _activate(network, trees, node)


@kernel
def _grow(network: Network, trees: _Trees, budget: int) -> bool:
    """True when no tree can grow."""
    state = trees.state
    while budget > 0 and state[_HEAD] < state[_TAIL]:
        node = trees.queue[state[_HEAD] % len(trees.queue)]
        side, edge = trees.side[node], trees.current[node]
        if side == _FREE or edge == network.first[node + 1]:
            trees.is_queued[node] = False
            state[_HEAD] += 1
            continue
        budget -= 1
        other, onward = network.to[edge], _onward(network, edge, side)
        if network.room[onward] and trees.side[other] == -side:
            _augment(network, trees, onward)
            budget -= _adopt(network, trees)
            continue
        if network.room[onward] and trees.side[other] == _FREE:
            trees.side[other], trees.parent[other] = side, network.mate[edge]
            trees.depth[other], trees.checked[other] = trees.depth[node] + 1, trees.checked[node]
            _activate(network, trees, other)
        trees.current[node] += 1
    return bool(state[_HEAD] == state[_TAIL])


@kernel
def _onward(network: Network, edge: int, side: int) -> int:
    """Of an edge from parent to child and its mate, the one that runs from ore to waste."""
    return edge if side > 0 else int(network.mate[edge])


@kernel
def _activate(network: Network, trees: _Trees, node: int) -> None:
    trees.current[node] = network.first[node]
    if not trees.is_queued[node]:
        trees.is_queued[node] = True
        trees.queue[trees.state[_TAIL] % len(trees.queue)] = node
        trees.state[_TAIL] += 1


@kernel
def _augment(network: Network, trees: _Trees, bridge: int) -> None:
    ends = network.to[network.mate[bridge]], network.to[bridge]
    amount = network.room[bridge]
    for node in ends:
        side = trees.side[node]
        while trees.parent[node] != _ROOT:
            up = trees.parent[node]
            amount = min(amount, network.room[_onward(network, up, -side)])
            node = network.to[up]
        amount = min(amount, side * network.excess[node])
    _carry(network, bridge, amount)
    for node in ends:
        side = trees.side[node]
        while trees.parent[node] != _ROOT:
            up = trees.parent[node]
            if _carry(network, _onward(network, up, -side), amount):
                _orphan(trees, node)
            node = network.to[up]
        network.excess[node] -= side * amount
        if network.excess[node] == 0:
            _orphan(trees, node)


@kernel
def _carry(network: Network, edge: int, amount: int) -> bool:
    """Returns whether that filled the edge."""
    network.room[edge] -= amount
    network.room[network.mate[edge]] += amount
    return bool(network.room[edge] == 0)


@kernel
def _orphan(trees: _Trees, node: int) -> None:
    trees.parent[node], trees.orphans[trees.state[_ORPHANS]] = _ORPHAN, node
    trees.state[_ORPHANS] += 1


@kernel
def _adopt(network: Network, trees: _Trees) -> int:
    """Give each orphan its shallowest rooted neighbour for a parent, or else set it free."""
    state, work = trees.state, 10
    state[_CLOCK] += 1
    while state[_ORPHANS]:
        state[_ORPHANS] -= 1
        node = trees.orphans[state[_ORPHANS]]
        side, least, best = trees.side[node], _FAR, _ORPHAN
        work += network.first[node + 1] - network.first[node]
        for edge in range(network.first[node], network.first[node + 1]):
            if trees.side[network.to[edge]] == side and network.room[_onward(network, edge, -side)]:
                depth = _rooted_depth(network, trees, network.to[edge])
                if depth < least:
                    least, best = depth, edge
        if least == _FAR:
            _set_free(network, trees, node)
        else:
            trees.parent[node] = best
            trees.depth[node], trees.checked[node] = least + 1, state[_CLOCK]
    return work


@kernel
def _rooted_depth(network: Network, trees: _Trees, start: int) -> int:
    """``_FAR`` if the node hangs from an orphan."""
    node, depth, clock = start, 0, trees.state[_CLOCK]
    while trees.parent[node] >= 0 and trees.checked[node] != clock:
        node, depth = network.to[trees.parent[node]], depth + 1
    if trees.parent[node] == _ORPHAN:
        return _FAR
    depth += trees.depth[node] * (trees.parent[node] != _ROOT)
    node, left = start, depth
    while trees.parent[node] >= 0 and trees.checked[node] != clock:
        trees.depth[node], trees.checked[node] = left, clock
        node, left = network.to[trees.parent[node]], left - 1
    return int(depth)


@kernel
def _set_free(network: Network, trees: _Trees, node: int) -> None:
    side, trees.side[node] = trees.side[node], _FREE
    for edge in range(network.first[node], network.first[node + 1]):
        other = network.to[edge]
        if trees.side[other] == side:
            if network.room[_onward(network, edge, -side)]:
                _activate(network, trees, other)
            if trees.parent[other] == network.mate[edge]:
                _orphan(trees, other)
