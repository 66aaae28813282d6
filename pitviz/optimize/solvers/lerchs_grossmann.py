"""Lerchs and Grossmann's normalised trees (Giannini 1990, §2.3), level by level (§2.5).

A branch is strong if its blocks are worth more than nothing. A strong branch that needs a weak
one is hung from it, and any part that then pays for itself without being needed is cut off again.
Levels join from the top, and whatever is strong once a level is settled is mined.
"""

from typing import NamedTuple

import numpy as np

from pitviz.optimize.slopes.explicit_arcs import Digraph
from pitviz.optimize.solvers.network import SLICE, ArcSolver, Network, Report, carry
from pitviz.support.arrays import IntArray
from pitviz.support.jit import kernel

NONE = -1
_WEAK, _STRONG, _MINED = range(3)
_COUNT, _AT, _QUIET = range(3)  # entries of Tree.state


class Tree(NamedTuple):
    """By node. A node without a parent is a branch's root, and hangs from the dummy root."""

    weight: IntArray  # of the node and all that hangs from it
    parent: IntArray
    arc: IntArray  # of the graph, between the node and its parent
    needs_parent: IntArray  # 1 for an m-arc, 0 for a p-arc
    child: IntArray
    after: IntArray  # siblings
    before: IntArray
    status: IntArray
    strong: IntArray  # the roots of the strong branches
    state: IntArray  # how many there are, the one in hand, and how many in a row found no arc

    @classmethod
    def of(cls, values: IntArray) -> "Tree":
        """Every node is a branch by itself."""
        links = (np.full(len(values), NONE) for _ in range(6))
        status, strong = np.full(len(values), _WEAK), np.empty(len(values), dtype=np.int64)
        return cls._make([values.astype(np.int64), *links, status, strong, np.zeros(3, np.int64)])

    def flows(self) -> tuple[IntArray, IntArray]:
        """The arcs of the tree, and what each carries."""
        hung = np.flatnonzero(self.parent != NONE)
        return self.arc[hung], self.weight[hung] * (2 * self.needs_parent[hung] - 1)


class LerchsGrossmann(ArcSolver):
    def _flow(self, graph: Digraph, network: Network, edges: IntArray, report: Report) -> None:
        tree, levels = Tree.of(network.excess), graph.levels(report)
        ore = np.flatnonzero(tree.weight > 0)
        ore = ore[np.lexsort((-tree.weight[ore], levels[ore]))]  # the richest of a level first
        for joining in np.split(ore, np.flatnonzero(np.diff(levels[ore])) + 1):
            report()
            tree.strong[: len(joining)], tree.status[joining] = joining, _STRONG
            tree.state[:] = len(joining), 0, 0
            while not _settle(graph, tree, SLICE):
                report()
        arcs, amounts = tree.flows()
        carry(network, edges[arcs], amounts)


@kernel
def _settle(graph: Digraph, tree: Tree, budget: int) -> bool:
    """Join branches until no strong one needs a weak one, and mine them. False if not done."""
    state = tree.state
    while state[_QUIET] < state[_COUNT]:
        if budget <= 0:
            return False
        state[_AT] %= state[_COUNT]
        root = node = tree.strong[state[_AT]]
        arc = NONE
        while node != NONE:
            budget -= graph.first[node + 1] - graph.first[node] + 4
            arc = _arc_to_weak(graph, tree, node)
            if arc != NONE:
                break
            node = _following(tree, node, root)
        if arc == NONE:
            state[_AT] += 1
            state[_QUIET] += 1
        else:
            state[_QUIET] = 0
            state[_COUNT] -= 1
            tree.strong[state[_AT]] = tree.strong[state[_COUNT]]
            _mark(tree, root, _WEAK)
            known = state[_COUNT]
            join(tree, node, graph.heads[arc], arc)
            for new in tree.strong[known : state[_COUNT]]:
                _mark(tree, new, _STRONG)
    for root in tree.strong[: state[_COUNT]]:
        _mark(tree, root, _MINED)
    return True


@kernel
def join(tree: Tree, strong: int, weak: int, arc: int) -> None:
    """One pivot: hang the strong node's branch from the weak node, and normalise."""
    root = strong
    while tree.parent[root] != NONE:
        root = tree.parent[root]
    whole = tree.weight[root]
    node, parent, needs, below = strong, weak, 1, 0
    while node != NONE:  # the path to the old root turns round
        above, old_arc, old_needs = tree.parent[node], tree.arc[node], tree.needs_parent[node]
        old_weight = tree.weight[node]
        _rehang(tree, node, parent)
        tree.arc[node], tree.needs_parent[node], tree.weight[node] = arc, needs, whole - below
        node, parent, arc, needs, below = above, node, old_arc, 1 - old_needs, old_weight
    node = weak
    while node != NONE:
        tree.weight[node] += whole
        node = tree.parent[node]
    _normalise(tree, root)


@kernel
def _normalise(tree: Tree, node: int) -> None:
    """From this node up, cut each p-arc that supports a positive weight."""
    cut = 0
    while node != NONE:
        parent = tree.parent[node]
        tree.weight[node] -= cut
        if tree.weight[node] > 0 and (parent == NONE or not tree.needs_parent[node]):
            cut += tree.weight[node]
            _rehang(tree, node, NONE)
            tree.strong[tree.state[_COUNT]] = node
            tree.state[_COUNT] += 1
        node = parent


@kernel
def _arc_to_weak(graph: Digraph, tree: Tree, node: int) -> int:
    for arc in range(graph.first[node], graph.first[node + 1]):
        if tree.status[graph.heads[arc]] == _WEAK:
            return arc
    return NONE


@kernel
def _rehang(tree: Tree, node: int, parent: int) -> None:
    if tree.parent[node] != NONE:
        before, after = tree.before[node], tree.after[node]
        if after != NONE:
            tree.before[after] = before
        if before == NONE:
            tree.child[tree.parent[node]] = after
        else:
            tree.after[before] = after
    tree.parent[node] = parent
    if parent != NONE:
        tree.before[node], tree.after[node] = NONE, tree.child[parent]
        if tree.child[parent] != NONE:
            tree.before[tree.child[parent]] = node
        tree.child[parent] = node


@kernel
def _following(tree: Tree, node: int, root: int) -> int:
    """The next node of a walk over the root's branch."""
    if tree.child[node] != NONE:
        return int(tree.child[node])
    while node != root and tree.after[node] == NONE:
        node = tree.parent[node]
    return NONE if node == root else int(tree.after[node])


@kernel
def _mark(tree: Tree, root: int, status: int) -> None:
    node = root
    while node != NONE:
        tree.status[node] = status
        node = _following(tree, node, root)
