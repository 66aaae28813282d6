"""Lerchs and Grossmann's normalised trees (Giannini 1990, §2.3), level by level (§2.5).

A branch is strong if its nodes together are worth more than zero, and weak otherwise. A strong
branch that needs a weak one is hung from it. Any part that then pays for itself, and does not need
its parent, is cut off again; this is called normalising. The ore joins one level at a time from the
top, and whatever is strong once a level is settled is mined.
"""

from typing import NamedTuple

import numpy as np

from pitviz.optimize.slopes.explicit_arcs import Digraph
from pitviz.optimize.solvers.network import SLICE, ArcSolver, Network, Report, carry
from pitviz.support.arrays import IntArray
from pitviz.support.jit import kernel

NONE = -1
_WEAK, _STRONG, _MINED = range(3)
# These index Tree.state: the number of strong branches, the index of the one being searched, and
# how many in a row have had no arc to a weak node.
_COUNT, _AT, _QUIET = range(3)


class Tree(NamedTuple):
    """The normalised tree. Its arrays are by node, except for the last two.

    A node without a parent is the root of a branch, and hangs from the thesis's dummy root.
    """

    weight: IntArray  # the value of the node and of all that hangs from it
    parent: IntArray
    arc: IntArray  # the graph's arc between the node and its parent
    needs_parent: IntArray  # 1 if it needs its parent (an m-arc), 0 if it is needed (a p-arc)
    child: IntArray  # its first child
    after: IntArray  # its next sibling
    before: IntArray  # its previous sibling
    status: IntArray  # _WEAK, _STRONG or _MINED
    strong: IntArray  # a list of the roots of the strong branches
    state: IntArray

    @classmethod
    def of(cls, values: IntArray) -> "Tree":
        """Return the first tree, in which every node is a branch by itself."""
        links = (np.full(len(values), NONE) for _ in range(6))
        status, strong = np.full(len(values), _WEAK), np.empty(len(values), dtype=np.int64)
        return cls._make([values.astype(np.int64), *links, status, strong, np.zeros(3, np.int64)])

    def flows(self) -> tuple[IntArray, IntArray]:
        """Return the arcs of the tree, and the flow on each."""
        hung = np.flatnonzero(self.parent != NONE)
        return self.arc[hung], self.weight[hung] * (2 * self.needs_parent[hung] - 1)


class LerchsGrossmann(ArcSolver):
    def _flow(self, graph: Digraph, network: Network, edges: IntArray, report: Report) -> None:
        tree, levels = Tree.of(network.excess), graph.levels(report)
        ore = np.flatnonzero(tree.weight > 0)
        # Take the ore from the top level down, and the richest of each level first.
        ore = ore[np.lexsort((-tree.weight[ore], levels[ore]))]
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
    """Join branches until no strong one needs a weak one, and then mine the strong ones.

    Return False if the budget is spent first.
    """
    state = tree.state
    while state[_QUIET] < state[_COUNT]:
        if budget <= 0:
            return False
        state[_AT] %= state[_COUNT]
        # Search the next strong branch for an arc to a weak node.
        root = node = tree.strong[state[_AT]]
        arc = NONE
        while node != NONE:
            budget -= graph.first[node + 1] - graph.first[node] + 4
            arc = _arc_to_weak(graph, tree, node)
            if arc != NONE:
                break
            node = _next_in_branch(tree, node, root)
        if arc == NONE:
            state[_AT] += 1
            state[_QUIET] += 1
        else:
            # The branch counts as weak while it is joined. Then whatever the join has added to the
            # list is marked as strong.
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
    """Hang the strong node's branch from the weak node by this arc, and normalise the tree.

    This is one pivot of the dual simplex.
    """
    root = strong
    while tree.parent[root] != NONE:
        root = tree.parent[root]
    whole = tree.weight[root]
    node, parent, needs, below = strong, weak, 1, 0
    # Reverse the path from the strong node to its old root, so that the branch hangs by that node.
    while node != NONE:
        above, old_arc, old_needs = tree.parent[node], tree.arc[node], tree.needs_parent[node]
        old_weight = tree.weight[node]
        _rehang(tree, node, parent)
        tree.arc[node], tree.needs_parent[node], tree.weight[node] = arc, needs, whole - below
        node, parent, arc, needs, below = above, node, old_arc, 1 - old_needs, old_weight
    # The weak node and its ancestors now bear the whole branch.
    node = weak
    while node != NONE:
        tree.weight[node] += whole
        node = tree.parent[node]
    _normalise(tree, root)


@kernel
def _normalise(tree: Tree, node: int) -> None:
    """From this node up, cut each p-arc that supports a positive weight.

    Each part that is cut off is listed as a strong branch, and so is the rest if it is positive.
    """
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
    """Return an arc from the node to a weak one, or ``NONE``."""
    for arc in range(graph.first[node], graph.first[node + 1]):
        if tree.status[graph.heads[arc]] == _WEAK:
            return arc
    return NONE


@kernel
def _rehang(tree: Tree, node: int, parent: int) -> None:
    """Move the node to another parent. With ``NONE`` for the parent, it becomes a root."""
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
def _next_in_branch(tree: Tree, node: int, root: int) -> int:
    """Return the next node of a depth-first walk over the root's branch, or ``NONE``."""
    if tree.child[node] != NONE:
        return int(tree.child[node])
    while node != root and tree.after[node] == NONE:
        node = tree.parent[node]
    return NONE if node == root else int(tree.after[node])


@kernel
def _mark(tree: Tree, root: int, status: int) -> None:
    """Give this status to every node of the root's branch."""
    node = root
    while node != NONE:
        tree.status[node] = status
        node = _next_in_branch(tree, node, root)
