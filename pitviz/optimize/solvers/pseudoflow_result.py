"""Reading the smallest pit, and the flows that prove it, off a solved forest."""

from collections.abc import Callable

import numpy as np

from pitviz.optimize.nested_pits import Flows
from pitviz.optimize.slopes.precedence import Arcs
from pitviz.optimize.solvers.closure import Closure
from pitviz.optimize.solvers.pseudoflow_forest import GROUP_BITS, NO_NODE, OUT, Forest, has_arc
from pitviz.support.arrays import IntArray
from pitviz.support.jit import kernel

_SLICE = 4_000_000  # arcs scanned between two reports
# These are the fates of a node. An even tree is worth exactly zero, and _LEFT is left in the
# ground.
_UNKNOWN, _MINED, _EVEN, _LEFT = range(4)


def read_result(
    forest: Forest, arcs: Arcs, is_mirrored: bool, report: Callable[[], None]
) -> Closure:
    """Return the closure: the trees that pay, and the even trees that they need.

    The other even trees stay out, which makes the pit the smallest. A mirrored forest has its arcs
    reversed and its values negated.
    """
    count = len(forest.places)
    fates = np.zeros(count + 1, dtype=np.uint8)
    flows = Flows._make(np.empty(count, kind) for kind in (np.uint32, np.uint32, np.int64))
    used = _assign_fates(forest, is_mirrored, fates, flows)
    even, paying = (np.count_nonzero(fates == fate) for fate in (_EVEN, _MINED))
    if even and paying:
        if is_mirrored:
            arcs = arcs._replace(steps=-arcs.steps)
        # Search from whichever nodes are fewer. Only a single pattern can be followed backwards.
        from_even = not len(arcs.group_at) and bool(even < paying)
        cursor = np.array([1, NO_NODE])
        while not _mine_needed_trees(forest, arcs, from_even, fates, cursor, _SLICE):
            report()
    mined = fates[1:] == _MINED
    cells, partners, amounts = (part[:used] for part in flows)
    # Callers keep the amounts, so these are copied to free the unused end of their array.
    return Closure(mined, Flows(cells, partners, amounts.copy()))


@kernel
def _assign_fates(forest: Forest, is_mirrored: bool, fates: IntArray, flows: Flows) -> int:
    """Give each node the fate of its tree, list the flows, and return how many there are.

    Each fate is also written to ``label_at``, so that it can be looked up by place.
    """
    nodes, sign, used = forest.nodes, -1 if is_mirrored else 1, 0
    # By now the trees with a surplus, and only they, are set aside.
    aside, other = (_LEFT, _MINED) if is_mirrored else (_MINED, _LEFT)
    for index in range(len(forest.places)):
        node = np.uint32(index + 1)
        parent, mass = nodes[node].parent, nodes[node].mass
        if parent != NO_NODE and mass:
            flows.cells[used], flows.partners[used] = index, parent - 1
            flows.amounts[used] = sign * mass
            used += 1
        if parent == NO_NODE and mass == 0:
            _set_tree_fate(forest, node, np.uint8(_EVEN), fates, np.int64(NO_NODE))
        elif fates[node] == _UNKNOWN:
            fate = aside if nodes[node].label == OUT else other
            fates[node] = forest.label_at[forest.places[index]] = fate
    return used


@kernel
def _mine_needed_trees(
    forest: Forest, arcs: Arcs, from_even: bool, fates: IntArray, cursor: IntArray, budget: int
) -> bool:
    """Mine each even tree that a mined node needs. Return False if the budget is spent first.

    The search runs along the arcs from the mined nodes or, with ``from_even``, back from the even
    ones. ``cursor`` holds the next node to visit, and the head of a list of the nodes that have
    just been mined and whose own needs are yet to be checked.
    """
    label_at = forest.label_at
    while budget > 0:
        node = np.uint32(cursor[1])
        if node != NO_NODE:
            cursor[1] = forest.nodes[node].arc
        elif cursor[0] == len(fates):
            return True
        else:
            node = np.uint32(cursor[0])
            cursor[0] += 1
            if fates[node] != (_EVEN if from_even else _MINED):
                continue
        place = forest.places[np.uint32(node - 1)]
        member = arcs.group_at[place] if len(arcs.group_at) else np.uint32(0)
        first = arcs.first[member & GROUP_BITS]
        steps = arcs.steps[first : arcs.first[(member & GROUP_BITS) + 1]]
        budget -= len(steps) + 1
        if fates[node] == _MINED:
            for at, step in enumerate(steps):
                is_even = label_at[np.uint32(place + step)] == _EVEN
                if is_even and has_arc(forest, member, first + at):
                    needed = forest.node_at[place + step]
                    cursor[1] = _set_tree_fate(forest, needed, np.uint8(_MINED), fates, cursor[1])
            continue
        for step in steps:
            if 0 <= place - step < len(label_at) and label_at[place - step] == _MINED:
                cursor[1] = _set_tree_fate(forest, node, np.uint8(_MINED), fates, cursor[1])
                break
    return False


@kernel
def _set_tree_fate(
    forest: Forest, node: np.uint32, fate: np.uint8, fates: IntArray, head: np.int64
) -> np.int64:
    """Give the fate to this node's whole tree, and put the tree's nodes at the front of a list.

    Return the new head of that list.
    """
    nodes = forest.nodes
    while nodes[node].parent != NO_NODE:
        node = nodes[node].parent
    while True:
        fates[node] = forest.label_at[forest.places[node - 1]] = fate
        # The solve no longer uses ``arc``, so it links the list.
        nodes[node].arc, head = head, np.int64(node)
        if nodes[node].child != NO_NODE:
            node = nodes[node].child
            continue
        while nodes[node].parent != NO_NODE and nodes[node].next == NO_NODE:
            node = nodes[node].parent
        if nodes[node].parent == NO_NODE:
            return head
        node = nodes[node].next
