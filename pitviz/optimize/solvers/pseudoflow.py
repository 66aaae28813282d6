"""Hochbaum's pseudoflow (2008), highest label first: the modern form of Lerchs-Grossmann.

The nodes form trees, and each tree's value gathers at its root as its excess. A tree is strong if
its excess is above zero, and weak otherwise. Each node has a label, which is a lower bound on its
distance from unpaid waste. The strong root of highest label is taken again and again:

1. If no node has the label just below the root's, the tree can reach no more waste to pay for. It
   is set aside, and is part of the pit.
2. Otherwise its nodes of that label look for a merger, which is an arc to a node one label lower.
   Each node that has none is given the next label up.
3. At a merger the tree hangs itself from the node that it needs, and pushes its excess to the new
   root. Where an arc cannot carry the whole push, the tree splits.

Only the arcs of the trees carry flow, so the other arcs are never stored, and memory grows only
with the nodes. The arrays are described in ``pseudoflow_forest.py``.
"""

import numpy as np

from pitviz.optimize.nested_pits import Flows
from pitviz.optimize.slopes.precedence import Arcs
from pitviz.optimize.solvers.closure import Closure
from pitviz.optimize.solvers.pseudoflow_forest import (
    ANY_ORDER,
    CLEARED,
    GROUP_BITS,
    HIGHEST,
    NO_NODE,
    NODE,
    NONE_LACKING,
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
    has_arc,
    plant,
)
from pitviz.optimize.solvers.pseudoflow_result import read_result
from pitviz.support.arrays import IntArray, Records
from pitviz.support.jit import kernel
from pitviz.support.progress import Progress
from pitviz.support.size_limits import require_memory

_SLICE = 4_000_000  # arcs scanned between two reports: some 20 ms
# Most scans find nothing, so this many arcs are tested with a single branch.
_AT_ONCE = 8


class Pseudoflow:
    def __init__(self, arcs: Arcs, lacking: IntArray = NONE_LACKING) -> None:
        self._arcs, self._lacking = arcs, lacking
        # A solve from the waste mirrors the places, so its steps can pass the end of the grid.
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
        """Return the smallest closure of the greatest value.

        The solve starts from ``earlier``, if given. Those are the flows of another solve's forest,
        between places, and they must all lie on this solver's arcs. The ore is taken from the last
        index to the first.

        With ``from_waste`` the model is mirrored, so that the waste seeks ore, and the closure is
        the same. That needs a single pattern whose steps all rise, and values that
        ``can_be_summed``.
        """
        end = np.uint32(self._arcs.size - 1)
        if from_waste:
            # Turned through its centre, a cell needs those that needed it, by the very same steps.
            places, values = end - places, -values
        count, arcs = len(places), self._arcs
        if count > 1_000_000:
            require_memory(count * (NODE.itemsize + 24), f"Optimizing {count:,} blocks")
        nodes = np.empty(count + 1, dtype=NODE)
        tiers = np.empty(count + STRONG + 2, dtype=TIER)  # Each is cleared on first use.
        nodes[NO_NODE] = tiers[: STRONG + 1] = 0
        state = np.array([0, STRONG, count, len(order.waves)])
        forest = Forest(
            nodes, places, self._node_at, self._label_at, tiers, order, state, self._lacking
        )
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
    """Process strong roots until the budget of work is spent. Return whether none is left."""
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
    """Take the strong root of highest label from its queue, or return ``NO_NODE`` at the end.

    When all the queues are empty, the next wave of ore is queued.
    """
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
    """Queue the strong roots of the next wave that has any, and return whether one had.

    If the order gives no waves, each node is a wave by itself.
    """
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
    """Put a strong root at the end of the queue of its label."""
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
    """Search the tree for a merger and make it, and relabel each node that has none.

    Only the nodes with the root's label are searched, depth first. Return the work that was done.
    """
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
    """Return the first sibling from this one on that has the label, or ``NO_NODE``."""
    while sibling != NO_NODE and nodes[sibling].label != label:
        sibling = nodes[sibling].next
    return sibling


@kernel
def _find_merger(forest: Forest, arcs: Arcs, node: np.uint32) -> np.uint32:
    """Return a node that this one needs and whose label is one lower, or ``NO_NODE``.

    The scan resumes where the node's last scan at this label stopped.
    """
    record = forest.nodes[node]
    if record.label == WEAK:
        return np.uint32(NO_NODE)
    label_at, steps, wanted = forest.label_at, arcs.steps, _as_byte(record.label - 1)
    place = forest.places[np.uint32(node - 1)]
    member = arcs.group_at[place] if len(arcs.group_at) else np.uint32(0)
    group = np.uint32(member & GROUP_BITS)
    if len(forest.order.groups):
        group = np.uint32(forest.order.groups[np.uint32(node - 1)])
    first, stop = arcs.first[group], arcs.first[group + 1]
    start = np.int64(first + record.arc)
    # Skip the runs of arcs that have no match, and then look at single arcs.
    while start + _AT_ONCE <= stop:
        has_match = False
        for ahead in range(_AT_ONCE):
            has_match |= label_at[np.uint32(place + steps[np.uint64(start + ahead)])] == wanted
        if has_match:
            break
        start += _AT_ONCE
    for arc in range(start, stop):
        needed = np.uint32(place + steps[np.uint32(arc)])
        if label_at[needed] == wanted and has_arc(forest, member, arc):
            found = np.uint32(forest.node_at[needed])
            if forest.nodes[found].label == record.label - 1:
                record.arc = arc - first
                return found
    record.arc = stop - first
    return np.uint32(NO_NODE)


@kernel
def _as_byte(label: int) -> np.uint8:
    """Return the label as a byte for ``label_at``. The byte is never ``OUT``.

    Labels that are 255 apart share a byte, so a match must be checked against the node's label.
    """
    return np.uint8(np.uint32(label - 1) % np.uint32(255) + 1)


@kernel
def _relabel(forest: Forest, node: np.uint32) -> None:
    """Raise the node's label by one, and rewind its arcs."""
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
    # Reverse the path from the strong node to the old root. The new arc starts with no flow.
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
    """Send the excess from this node up to its root, and queue each root that becomes strong."""
    nodes = forest.nodes
    while nodes[node].parent != NO_NODE:
        parent, flow = nodes[node].parent, nodes[node].mass
        nodes[node].mass += excess
        if flow < 0 and flow + excess >= 0:
            # The push runs against this arc, so it can only cancel the arc's flow. The tree splits
            # here, and the rest of the excess stays at the node, which becomes a root.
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
    nodes[sibling].previous = node  # The record at NO_NODE may be written to freely.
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
def _next_in_tree(nodes: Records, node: np.uint32, root: np.uint32) -> np.uint32:
    """Return the next node of a depth-first walk over the root's tree, or ``NO_NODE``."""
    if nodes[node].child != NO_NODE:
        return np.uint32(nodes[node].child)
    while node != root and nodes[node].next == NO_NODE:
        node = nodes[node].parent
    return np.uint32(NO_NODE if node == root else nodes[node].next)


@kernel
def _set_aside(forest: Forest, root: np.uint32) -> int:
    """Label the whole tree ``OUT``, so that no merger finds it. Return the work that was done."""
    work = 0
    node = root
    while node != NO_NODE:
        forest.tiers[forest.nodes[node].label].count -= 1
        forest.nodes[node].label = OUT
        forest.label_at[forest.places[node - 1]] = OUT
        node = _next_in_tree(forest.nodes, node, root)
        work += 8
    return work
