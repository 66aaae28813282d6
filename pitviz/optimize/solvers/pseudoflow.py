"""Hochbaum's pseudoflow (2008), highest label first: the modern form of Lerchs-Grossmann.

Blocks form trees. A tree's value gathers at its root: a strong root has a surplus, a weak one does
not. A strong tree hangs itself from a block that it needs and pushes its surplus to the new root;
where an arc cannot carry the push, the tree splits. A label is a lower bound on a block's
distance from unpaid waste, so a strong tree above an empty label can pay no more, and is set aside.
Only tree arcs carry flow, so memory is per block and the other arcs are never stored.
"""

from typing import NamedTuple

import numpy as np

from pitviz.model.arrays import BoolArray, IntArray
from pitviz.model.limits import require_memory
from pitviz.model.progress import Progress
from pitviz.optimize.kernel import kernel
from pitviz.optimize.nest import Flows
from pitviz.optimize.precedence import Arcs
from pitviz.optimize.solvers.closure import Closure

NO_NODE = 0  # nodes count from 1; unsigned indices spare numba its test for negative ones
_OUT = 0  # the label of a place outside the region, or of a node that is set aside
_WEAK = 1  # the label of unpaid waste
_STRONG = 2  # the first label of ore
_SLICE = 4_000_000  # arcs scanned between two reports: some 20 ms

_NODE = np.dtype(
    [
        # At a root, the excess. Elsewhere the flow on the arc to the parent: positive if this node
        # needs its parent, negative if the parent needs it. An arc without flow leaves the tree.
        ("mass", np.int64),
        ("parent", np.uint32),
        ("child", np.uint32),
        ("next", np.uint32),  # sibling; at a strong root, the next in its queue
        ("previous", np.uint32),
        ("label", np.uint32),
        ("arc", np.uint32),  # arcs already found useless at this label
    ]
)
_TIER = np.dtype([("count", np.uint32), ("first", np.uint32), ("last", np.uint32)])
_HIGHEST, _SEEDED, _FLOWS = range(3)  # entries of _Forest.state


class _Forest(NamedTuple):
    nodes: np.recarray
    places: IntArray  # of node n at n - 1
    node_at: IntArray  # by place
    label_at: IntArray  # by place: a copy of the labels, dense for scanning arcs
    tiers: np.recarray  # by label: how many nodes have it, and the queue of its strong roots
    state: IntArray


class Pseudoflow:
    def __init__(self, arcs: Arcs) -> None:
        self._arcs = arcs
        self._node_at = np.zeros(arcs.size, dtype=np.uint32)
        self._label_at = np.zeros(arcs.size, dtype=np.uint32)

    def solve(self, places: IntArray, values: IntArray, stage: str, progress: Progress) -> Closure:
        count = len(places)
        if count > 1_000_000:
            require_memory(count * (_NODE.itemsize + 24), f"Optimizing {count:,} blocks")
        nodes = np.zeros(count + 1, dtype=_NODE).view(np.recarray)
        tiers = np.zeros(count + _STRONG + 2, dtype=_TIER).view(np.recarray)
        state = np.zeros(3, dtype=np.int64)
        forest = _Forest(nodes, places, self._node_at, self._label_at, tiers, state)
        mined = np.zeros(count, dtype=np.bool_)
        flows = Flows._make(np.empty(count, kind) for kind in (np.uint32, np.uint32, np.int64))
        try:
            _plant(forest, values)
            while not _grow(forest, self._arcs, _SLICE):
                progress(stage, state[_SEEDED] / count)
            waiting = _harvest(forest, mined, flows)
            while waiting != NO_NODE:
                progress(stage, 1.0)
                waiting = _claim_needed(forest, self._arcs, mined, waiting, _SLICE)
        finally:
            _clear(forest)
        return Closure(mined, Flows._make(part[: state[_FLOWS]].copy() for part in flows))


@kernel
def _plant(forest: _Forest, values: IntArray) -> None:
    for index in range(len(values)):
        label = _STRONG if values[index] > 0 else _WEAK
        forest.nodes[index + 1].mass = values[index]
        forest.nodes[index + 1].label = label
        forest.node_at[forest.places[index]] = index + 1
        forest.label_at[forest.places[index]] = label
        forest.tiers[label].count += 1


@kernel
def _grow(forest: _Forest, arcs: Arcs, budget: int) -> bool:
    """Process strong roots until the budget is spent. True when none is left."""
    while budget > 0:
        root = _next_root(forest)
        if root == NO_NODE:
            return True
        label = forest.nodes[root].label
        if label > _WEAK and forest.tiers[label - 1].count == 0:
            budget -= _set_aside(forest, root)
        else:
            budget -= _process_root(forest, arcs, root)
    return False


@kernel
def _next_root(forest: _Forest) -> np.uint32:
    """The waiting strong root of highest label, or else the next ore not yet looked at."""
    nodes, state = forest.nodes, forest.state
    while state[_HIGHEST] >= _WEAK:
        tier = forest.tiers[state[_HIGHEST]]
        root: np.uint32 = tier.first
        if root != NO_NODE:
            tier.first = nodes[root].next
            return root
        state[_HIGHEST] -= 1
    while state[_SEEDED] < len(forest.places):
        root = np.uint32(len(forest.places) - state[_SEEDED])
        state[_SEEDED] += 1
        if nodes[root].label == _STRONG and nodes[root].parent == NO_NODE and nodes[root].mass > 0:
            return root
    return np.uint32(NO_NODE)


@kernel
def _enqueue(forest: _Forest, root: np.uint32) -> None:
    label = forest.nodes[root].label
    tier = forest.tiers[label]
    forest.nodes[root].next = NO_NODE
    if tier.first == NO_NODE:
        tier.first = root
    else:
        forest.nodes[tier.last].next = root
    tier.last = root
    forest.state[_HIGHEST] = max(forest.state[_HIGHEST], label)


@kernel
def _process_root(forest: _Forest, arcs: Arcs, root: np.uint32) -> int:
    """Merge through the first node that can, relabelling those that cannot. Returns the work."""
    nodes = forest.nodes
    label = nodes[root].label
    work = 0
    node = root
    while True:
        work += len(arcs.steps) // (len(arcs.first) - 1) + 8
        weak = _find_merger(forest, arcs, node)
        if weak != NO_NODE:
            _merge(forest, root, node, weak)
            return work
        # Labels never fall away from the root, so children are relabelled before their parent.
        following = _first_with_label(nodes, nodes[node].child, label)
        while following == NO_NODE:
            _relabel(forest, node)
            if node == root:
                _enqueue(forest, root)
                return work
            following = _first_with_label(nodes, nodes[node].next, label)
            node = nodes[node].parent
        node = following


@kernel
def _first_with_label(nodes: np.recarray, sibling: np.uint32, label: np.uint32) -> np.uint32:
    while sibling != NO_NODE and nodes[sibling].label != label:
        sibling = nodes[sibling].next
    return sibling


@kernel
def _find_merger(forest: _Forest, arcs: Arcs, node: np.uint32) -> np.uint32:
    """A node one label lower that this node needs."""
    record = forest.nodes[node]
    if record.label == _WEAK:
        return np.uint32(NO_NODE)
    wanted = np.uint32(record.label - 1)
    place = forest.places[np.uint32(node - 1)]
    group = arcs.group_at[place] if len(arcs.group_at) else np.uint32(0)
    first = arcs.first[group]
    for arc in range(first + record.arc, arcs.first[group + 1]):
        needed = np.uint32(place + arcs.steps[np.uint32(arc)])
        if forest.label_at[needed] == wanted:
            record.arc = arc - first
            return np.uint32(forest.node_at[needed])
    record.arc = arcs.first[group + 1] - first
    return np.uint32(NO_NODE)


@kernel
def _relabel(forest: _Forest, node: np.uint32) -> None:
    record = forest.nodes[node]
    forest.tiers[record.label].count -= 1
    record.label += 1
    record.arc = 0
    forest.tiers[record.label].count += 1
    forest.label_at[forest.places[np.uint32(node - 1)]] = record.label


@kernel
def _merge(forest: _Forest, root: np.uint32, strong: np.uint32, weak: np.uint32) -> None:
    """Hang the tree from ``weak`` by its node ``strong``, and push its excess to the new root."""
    nodes = forest.nodes
    excess = nodes[root].mass
    node, parent, flow = strong, weak, 0
    while node != NO_NODE:
        old_parent, old_flow = nodes[node].parent, nodes[node].mass
        if old_parent != NO_NODE:
            _detach(nodes, node)
        _attach(nodes, node, parent)
        nodes[node].mass = flow
        node, parent, flow = old_parent, node, -old_flow
    _push(forest, root, excess)


@kernel
def _push(forest: _Forest, node: np.uint32, excess: int) -> None:
    nodes = forest.nodes
    while nodes[node].parent != NO_NODE:
        parent, flow = nodes[node].parent, nodes[node].mass
        nodes[node].mass += excess
        if flow < 0 and flow + excess >= 0:
            # Against an arc only its flow can be sent back; the rest stays, at a new root.
            _detach(nodes, node)
            nodes[node].parent = NO_NODE
            if flow + excess > 0:
                _enqueue(forest, node)
            excess = -flow
        node = parent
    was_weak = nodes[node].mass <= 0
    nodes[node].mass += excess
    if was_weak and nodes[node].mass > 0:
        _enqueue(forest, node)


@kernel
def _attach(nodes: np.recarray, node: np.uint32, parent: np.uint32) -> None:
    sibling = nodes[parent].child
    nodes[node].parent = parent
    nodes[node].next = sibling
    nodes[node].previous = NO_NODE
    nodes[sibling].previous = node  # the record at NO_NODE is scratch
    nodes[parent].child = node


@kernel
def _detach(nodes: np.recarray, node: np.uint32) -> None:
    before, after = nodes[node].previous, nodes[node].next
    nodes[after].previous = before
    if before == NO_NODE:
        nodes[nodes[node].parent].child = after
    else:
        nodes[before].next = after


@kernel
def _following(nodes: np.recarray, node: np.uint32, root: np.uint32) -> np.uint32:
    """The next node of a walk over the root's tree."""
    if nodes[node].child != NO_NODE:
        return np.uint32(nodes[node].child)
    while node != root and nodes[node].next == NO_NODE:
        node = nodes[node].parent
    return np.uint32(NO_NODE if node == root else nodes[node].next)


@kernel
def _set_aside(forest: _Forest, root: np.uint32) -> int:
    work = 0
    node = root
    while node != NO_NODE:
        forest.tiers[forest.nodes[node].label].count -= 1
        forest.nodes[node].label = _OUT
        forest.label_at[forest.places[node - 1]] = _OUT
        node = _following(forest.nodes, node, root)
        work += 8
    return work


@kernel
def _harvest(forest: _Forest, mined: BoolArray, flows: Flows) -> np.uint32:
    """Write out the flows and mine the strong trees. Returns the list of their nodes."""
    waiting = np.uint32(NO_NODE)
    for index in range(len(forest.places)):
        record = forest.nodes[index + 1]
        is_root = record.parent == NO_NODE
        if not is_root and record.mass:
            at = forest.state[_FLOWS]
            flows.cells[at], flows.partners[at], flows.amounts[at] = (
                index,
                record.parent - 1,
                record.mass,
            )
            forest.state[_FLOWS] += 1
        if is_root and record.mass > 0:
            waiting = _mine_tree(forest, mined, np.uint32(index + 1), waiting)
    return waiting


@kernel
def _mine_tree(forest: _Forest, mined: BoolArray, root: np.uint32, waiting: np.uint32) -> np.uint32:
    node = root
    while node != NO_NODE:
        mined[node - 1] = True
        forest.label_at[forest.places[node - 1]] = _OUT
        forest.nodes[node].arc = waiting  # the field is free now, and links the list
        waiting = node
        node = _following(forest.nodes, node, root)
    return waiting


@kernel
def _claim_needed(
    forest: _Forest, arcs: Arcs, mined: BoolArray, waiting: np.uint32, budget: int
) -> np.uint32:
    """Mine the trees worth exactly nothing that the pit needs. The rest of them stay out."""
    nodes = forest.nodes
    while waiting != NO_NODE and budget > 0:
        place = forest.places[waiting - 1]
        waiting = nodes[waiting].arc
        group = arcs.group_at[place] if len(arcs.group_at) else np.uint32(0)
        for arc in range(arcs.first[group], arcs.first[group + 1]):
            needed = np.uint32(place + arcs.steps[arc])
            if forest.label_at[needed] != _OUT:
                root = forest.node_at[needed]
                while nodes[root].parent != NO_NODE:
                    root = nodes[root].parent
                waiting = _mine_tree(forest, mined, root, waiting)
            budget -= 1
    return waiting


@kernel
def _clear(forest: _Forest) -> None:
    for place in forest.places:
        forest.label_at[place] = _OUT
