"""Boykov and Kolmogorov's maximum flow, as Mwangi and others (2020) apply it to pits.

Search trees grow from the ore and from the waste until two of them touch, and flow is sent along
the path that they make. A node whose edge to its parent is then full becomes an orphan, and looks
for another parent. So the trees are mended, and never grown again from nothing.
"""

from typing import NamedTuple

import numpy as np

from pitviz.optimize.slopes.explicit_arcs import Digraph
from pitviz.optimize.solvers.network import SLICE, ArcSolver, Network, Report
from pitviz.support.arrays import IntArray
from pitviz.support.jit import kernel

_FREE = 0  # the side of a node that is in no tree
_ROOT, _ORPHAN = -1, -2  # stored in place of the edge to a parent
# These index _Trees.state: the two ends of the queue, the number of orphans, and a clock that ticks
# once for each round of adoption.
_HEAD, _TAIL, _ORPHANS, _CLOCK = range(4)
_FAR = 2**40  # the depth of a node that has no path to a root


class _Trees(NamedTuple):
    """The search trees. Each root is ore with an excess, or waste with a deficit."""

    side: IntArray  # by node: 1 in a tree of ore, -1 in a tree of waste, or _FREE
    parent: IntArray  # by node: the edge to its parent, or _ROOT or _ORPHAN
    depth: IntArray  # by node: its distance from its root, which may be out of date
    checked: IntArray  # by node: the clock when its depth was last known to be true
    current: IntArray  # by node: its first edge that may still grow the tree
    is_queued: IntArray  # by node
    queue: IntArray  # a circular queue of the nodes from which a tree may grow
    orphans: IntArray  # a stack of the nodes that have lost their parents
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
    """Make each node that has an excess or a deficit the root of a tree."""
    for node in range(len(network.excess)):
        if network.excess[node]:
            trees.side[node], trees.parent[node] = np.sign(network.excess[node]), _ROOT
            _activate(network, trees, node)


@kernel
def _grow(network: Network, trees: _Trees, budget: int) -> bool:
    """Grow the trees edge by edge, until the budget is spent. Return whether they are done.

    An edge to a free node adds that node to the tree. An edge to a tree of the other side completes
    a path from ore to waste.
    """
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
    """Return the edge or its mate, whichever runs from ore to waste.

    The edge runs from parent to child in a tree of this side. For an edge from child to parent,
    give the opposite side.
    """
    return edge if side > 0 else int(network.mate[edge])


@kernel
def _activate(network: Network, trees: _Trees, node: int) -> None:
    """Queue the node, so that all its edges are tried again."""
    trees.current[node] = network.first[node]
    if not trees.is_queued[node]:
        trees.is_queued[node] = True
        trees.queue[trees.state[_TAIL] % len(trees.queue)] = node
        trees.state[_TAIL] += 1


@kernel
def _augment(network: Network, trees: _Trees, bridge: int) -> None:
    """Send flow from an ore root, over the edge that joins two trees, to a waste root."""
    ends = network.to[network.mate[bridge]], network.to[bridge]
    # Find the most that the path can carry and that both roots can take part in.
    amount = network.room[bridge]
    for node in ends:
        side = trees.side[node]
        while trees.parent[node] != _ROOT:
            up = trees.parent[node]
            amount = min(amount, network.room[_onward(network, up, -side)])
            node = network.to[up]
        amount = min(amount, side * network.excess[node])
    # Send it. A node below a full edge becomes an orphan, and so does a root that is used up.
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
    """Send the amount along the edge, and return whether that filled it."""
    network.room[edge] -= amount
    network.room[network.mate[edge]] += amount
    return bool(network.room[edge] == 0)


@kernel
def _orphan(trees: _Trees, node: int) -> None:
    trees.parent[node], trees.orphans[trees.state[_ORPHANS]] = _ORPHAN, node
    trees.state[_ORPHANS] += 1


@kernel
def _adopt(network: Network, trees: _Trees) -> int:
    """Give each orphan its shallowest rooted neighbour for a parent, or else set it free.

    Return the work that was done.
    """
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
    """Return the node's distance from its root, or ``_FAR`` if it hangs from an orphan."""
    node, depth, clock = start, 0, trees.state[_CLOCK]
    while trees.parent[node] >= 0 and trees.checked[node] != clock:
        node, depth = network.to[trees.parent[node]], depth + 1
    if trees.parent[node] == _ORPHAN:
        return _FAR
    depth += trees.depth[node] * (trees.parent[node] != _ROOT)
    # Record the depths along the path, so that later walks in this round can stop early.
    node, left = start, depth
    while trees.parent[node] >= 0 and trees.checked[node] != clock:
        trees.depth[node], trees.checked[node] = left, clock
        node, left = network.to[trees.parent[node]], left - 1
    return int(depth)


@kernel
def _set_free(network: Network, trees: _Trees, node: int) -> None:
    """Take the node out of its tree.

    Its children become orphans, and the neighbours that could take it in again are queued.
    """
    side, trees.side[node] = trees.side[node], _FREE
    for edge in range(network.first[node], network.first[node + 1]):
        other = network.to[edge]
        if trees.side[other] == side:
            if network.room[_onward(network, edge, -side)]:
                _activate(network, trees, other)
            if trees.parent[other] == network.mate[edge]:
                _orphan(trees, other)
