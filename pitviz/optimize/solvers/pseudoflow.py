"""Hochbaum's pseudoflow (2008), highest label first: the modern form of Lerchs-Grossmann.

Blocks form trees. A tree's value gathers at its root: a strong root has a surplus, a weak one does
not. A strong tree hangs itself from a block that it needs and pushes its surplus to the new root;
where an arc cannot carry the push, the tree splits. A label is a lower bound on a block's
distance from unpaid waste, so a strong tree above an empty label can pay no more, and is set aside.
Only tree arcs carry flow, so memory is per block and the other arcs are never stored.
"""

import numpy as np

from pitviz.optimize.shells.nested_pits import Flows
from pitviz.optimize.slopes.precedence import Arcs
from pitviz.optimize.solvers.closure import Closure
from pitviz.optimize.solvers.pseudoflow_forest import (
    ANY_ORDER,
    CLEARED,
    HIGHEST,
    NO_NODE,
    NODE,
    OUT,
    STRONG,
    TIER,
    UNSEEN,
    WAVES,
    WEAK,
    Forest,
    Order,
    can_be_summed,
    clear,
    graft,
    plant,
)
from pitviz.optimize.solvers.pseudoflow_result import read_result
from pitviz.support.arrays import IntArray, Records
from pitviz.support.jit import kernel
from pitviz.support.progress import Progress
from pitviz.support.size_limits import require_memory

_SLICE = 4_000_000  # arcs scanned between two reports: some 20 ms
_AT_ONCE = 8  # arcs tested with one branch, since most scans find nothing


class Pseudoflow:
    def __init__(self, arcs: Arcs) -> None:
        self._arcs = arcs
        size = arcs.size + (0 if len(arcs.group_at) else int(arcs.steps.max(initial=0)))
        self._node_at = np.empty(size, dtype=np.uint32)
        self._label_at = np.zeros(size, dtype=np.uint8)

    def solve(
        self,
        places: IntArray,
        values: IntArray,
        task: str,
        progress: Progress,
        earlier: Flows | None = None,
        order: Order = ANY_ORDER,
        from_waste: bool = False,
    ) -> Closure:
        """It starts from ``earlier``: a forest's flows between places, all on today's arcs.

        Ore is taken from the last index to the first. The closure is the same ``from_waste``, which
        seeks ore. That needs one rising pattern, and values that can be summed.
        """
        end = np.uint32(self._arcs.size - 1)
        if from_waste:
            # Upside down, a block needs those that needed it, by the very same steps.
            places, values = end - places, -values
        count, arcs = len(places), self._arcs
        if count > 1_000_000:
            require_memory(count * (NODE.itemsize + 24), f"Optimizing {count:,} blocks")
        nodes = np.empty(count + 1, dtype=NODE)
        tiers = np.empty(count + STRONG + 2, dtype=TIER)  # each is cleared on its first use
        nodes[NO_NODE] = tiers[: STRONG + 1] = 0
        state = np.array([0, STRONG, count, len(order.waves)])
        forest = Forest(nodes, places, self._node_at, self._label_at, tiers, order, state)
        try:
            plant(forest, values)
            if earlier is not None and can_be_summed(values):
                graft(forest, earlier, from_waste, end)
            while not _grow(forest, arcs, _SLICE):
                progress(task, 1 - state[UNSEEN] / count)
            return read_result(forest, arcs, from_waste, lambda: progress(task, 1.0))
        finally:
            clear(forest)


@kernel
def _grow(forest: Forest, arcs: Arcs, budget: int) -> bool:
    """Process strong roots until the budget is spent. True when none is left."""
    while budget > 0:
        root = _next_root(forest)
        if root == NO_NODE:
            return True
        label = forest.nodes[root].label
        if label > WEAK and forest.tiers[label - 1].count == 0:
            budget -= _set_aside(forest, root)
        else:
            budget -= _process_root(forest, arcs, root)
    return False


@kernel
def _next_root(forest: Forest) -> np.uint32:
    """The waiting strong root of highest label. When none waits, more ore is taken."""
    state = forest.state
    while state[HIGHEST] >= WEAK or _enqueue_wave(forest):
        tier = forest.tiers[state[HIGHEST]]
        root: np.uint32 = tier.first
        if root != NO_NODE:
            tier.first = forest.nodes[root].next
            return root
        state[HIGHEST] -= 1
    return np.uint32(NO_NODE)


@kernel
def _enqueue_wave(forest: Forest) -> bool:
    """The next that has any ore. False if none has."""
    nodes, state = forest.nodes, forest.state
    while state[UNSEEN] and state[HIGHEST] < WEAK:
        start = state[UNSEEN] - 1
        if state[WAVES]:
            state[WAVES] -= 1
            start = forest.order.waves[state[WAVES]]
        for node in range(state[UNSEEN], start, -1):
            record = nodes[np.uint32(node)]
            if record.mass > 0 and record.parent == NO_NODE and record.label != OUT:
                _enqueue(forest, np.uint32(node))
        state[UNSEEN] = start
    return bool(state[HIGHEST] >= WEAK)


@kernel
def _enqueue(forest: Forest, root: np.uint32) -> None:
    label = forest.nodes[root].label
    tier = forest.tiers[label]
    forest.nodes[root].next = NO_NODE
    if tier.first == NO_NODE:
        tier.first = root
    else:
        forest.nodes[tier.last].next = root
    tier.last = root
    forest.state[HIGHEST] = max(forest.state[HIGHEST], label)


@kernel
def _process_root(forest: Forest, arcs: Arcs, root: np.uint32) -> int:
    """Merge through the first node that can, relabelling those that cannot. Returns the work."""
    nodes = forest.nodes
    label = nodes[root].label
    work, per_node = 0, len(arcs.steps) // (len(arcs.first) - 1) + 8
    node = root
    while True:
        work += per_node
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
def _first_with_label(nodes: Records, sibling: np.uint32, label: np.uint32) -> np.uint32:
    while sibling != NO_NODE and nodes[sibling].label != label:
        sibling = nodes[sibling].next
    return sibling


@kernel
def _find_merger(forest: Forest, arcs: Arcs, node: np.uint32) -> np.uint32:
    """A node one label lower that this node needs."""
    record = forest.nodes[node]
    if record.label == WEAK:
        return np.uint32(NO_NODE)
    label_at, steps, wanted = forest.label_at, arcs.steps, _as_byte(record.label - 1)
    place = forest.places[np.uint32(node - 1)]
    group = arcs.group_at[place] if len(arcs.group_at) else np.uint32(0)
    if len(forest.order.groups):
        group = np.uint32(forest.order.groups[np.uint32(node - 1)])
    first, stop = arcs.first[group], arcs.first[group + 1]
    start = np.int64(first + record.arc)
    while start + _AT_ONCE <= stop:
        has_match = False
        for ahead in range(_AT_ONCE):
            has_match |= label_at[np.uint32(place + steps[np.uint64(start + ahead)])] == wanted
        if has_match:
            break
        start += _AT_ONCE
    for arc in range(start, stop):
        needed = np.uint32(place + steps[np.uint32(arc)])
        if label_at[needed] == wanted:
            found = np.uint32(forest.node_at[needed])
            if forest.nodes[found].label == record.label - 1:
                record.arc = arc - first
                return found
    record.arc = stop - first
    return np.uint32(NO_NODE)


@kernel
def _as_byte(label: int) -> np.uint8:
    """Never OUT. Labels 255 apart share a byte, so a match is checked against the node."""
    return np.uint8(np.uint32(label - 1) % np.uint32(255) + 1)


@kernel
def _relabel(forest: Forest, node: np.uint32) -> None:
    record = forest.nodes[node]
    forest.tiers[record.label].count -= 1
    record.label += 1
    record.arc = 0
    tier = forest.tiers[record.label]
    if record.label > forest.state[CLEARED]:
        forest.state[CLEARED] = record.label
        tier.count, tier.first = 0, NO_NODE
    tier.count += 1
    forest.label_at[forest.places[np.uint32(node - 1)]] = _as_byte(record.label)


@kernel
def _merge(forest: Forest, root: np.uint32, strong: np.uint32, weak: np.uint32) -> None:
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
def _push(forest: Forest, node: np.uint32, excess: int) -> None:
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
def _attach(nodes: Records, node: np.uint32, parent: np.uint32) -> None:
    sibling = nodes[parent].child
    nodes[node].parent = parent
    nodes[node].next = sibling
    nodes[node].previous = NO_NODE
    nodes[sibling].previous = node  # the record at NO_NODE is scratch
    nodes[parent].child = node


@kernel
def _detach(nodes: Records, node: np.uint32) -> None:
    before, after = nodes[node].previous, nodes[node].next
    nodes[after].previous = before
    if before == NO_NODE:
        nodes[nodes[node].parent].child = after
    else:
        nodes[before].next = after


@kernel
def _following(nodes: Records, node: np.uint32, root: np.uint32) -> np.uint32:
    """The next node of a walk over the root's tree."""
    if nodes[node].child != NO_NODE:
        return np.uint32(nodes[node].child)
    while node != root and nodes[node].next == NO_NODE:
        node = nodes[node].parent
    return np.uint32(NO_NODE if node == root else nodes[node].next)


@kernel
def _set_aside(forest: Forest, root: np.uint32) -> int:
    work = 0
    node = root
    while node != NO_NODE:
        forest.tiers[forest.nodes[node].label].count -= 1
        forest.nodes[node].label = OUT
        forest.label_at[forest.places[node - 1]] = OUT
        node = _following(forest.nodes, node, root)
        work += 8
    return work
