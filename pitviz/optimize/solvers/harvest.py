"""Reading the smallest pit, and the flows that prove it, off a solved forest."""

from collections.abc import Callable

import numpy as np

from pitviz.model.arrays import IntArray
from pitviz.optimize.kernel import kernel
from pitviz.optimize.nest import Flows
from pitviz.optimize.precedence import Arcs
from pitviz.optimize.solvers.closure import Closure
from pitviz.optimize.solvers.forest import NO_NODE, Forest

_SLICE = 4_000_000  # arcs scanned between two reports
_UNKNOWN, _MINED, _EVEN, _LEFT = range(4)  # a node's fate; an even tree is worth exactly nothing


def harvest(forest: Forest, arcs: Arcs, is_mirrored: bool, report: Callable[[], None]) -> Closure:
    """The trees with a surplus, and the even trees that they need. Other even trees stay out.

    A mirrored forest has its nodes in reverse order, and its values negated.
    """
    count = len(forest.places)
    fates, tally = np.zeros(count + 1, dtype=np.uint8), np.zeros(4, dtype=np.int64)
    flows = Flows._make(np.empty(count, kind) for kind in (np.uint32, np.uint32, np.int64))
    used = _settle(forest, is_mirrored, fates, tally, flows)
    if tally[_EVEN] and tally[_MINED]:
        if is_mirrored:
            arcs = arcs._replace(steps=-arcs.steps)
        from_even = not len(arcs.group_at) and bool(tally[_EVEN] < tally[_MINED])
        cursor = np.array([1, NO_NODE])
        while not _claim(forest, arcs, from_even, fates, cursor, _SLICE):
            report()
    mined = (fates[:0:-1] if is_mirrored else fates[1:]) == _MINED
    return Closure(mined, Flows._make(part[:used].copy() for part in flows))


@kernel
def _settle(
    forest: Forest, is_mirrored: bool, fates: IntArray, tally: IntArray, flows: Flows
) -> int:
    """Give each node its root's fate, also as its label. Returns the number of flows."""
    nodes, sign, used = forest.nodes, -1 if is_mirrored else 1, 0
    for index in range(len(forest.places)):
        node = top = np.uint32(index + 1)
        parent, mass = nodes[node].parent, nodes[node].mass
        if parent != NO_NODE and mass:
            flows.cells[used] = len(nodes) - 1 - node if is_mirrored else node - 1
            flows.partners[used] = len(nodes) - 1 - parent if is_mirrored else parent - 1
            flows.amounts[used] = sign * mass
            used += 1
        while fates[top] == _UNKNOWN and nodes[top].parent != NO_NODE:
            top = nodes[top].parent
        if fates[top] == _UNKNOWN:
            value = sign * nodes[top].mass
            fates[top] = _MINED if value > 0 else _LEFT if value < 0 else _EVEN
        while node != top:
            fates[node] = fates[top]
            node = nodes[node].parent
        forest.label_at[forest.places[index]] = fates[top]
        tally[fates[top]] += 1
    return used


@kernel
def _claim(
    forest: Forest, arcs: Arcs, from_even: bool, fates: IntArray, cursor: IntArray, budget: int
) -> bool:
    """Look along the arcs, from the mined nodes or back from the even ones. True when done.

    The cursor holds the next node, and the list of those just mined, whose needs are unchecked.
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
        group = arcs.group_at[place] if len(arcs.group_at) else np.uint32(0)
        steps = arcs.steps[arcs.first[group] : arcs.first[group + 1]]
        budget -= len(steps) + 1
        if fates[node] == _MINED:
            for step in steps:
                if label_at[np.uint32(place + step)] == _EVEN:
                    _mine_tree(forest, forest.node_at[place + step], fates, cursor)
            continue
        for step in steps:
            if 0 <= place - step < len(label_at) and label_at[place - step] == _MINED:
                _mine_tree(forest, node, fates, cursor)
                break
    return False


@kernel
def _mine_tree(forest: Forest, node: np.uint32, fates: IntArray, cursor: IntArray) -> None:
    nodes = forest.nodes
    while nodes[node].parent != NO_NODE:
        node = nodes[node].parent
    while True:
        fates[node] = forest.label_at[forest.places[node - 1]] = _MINED
        nodes[node].arc, cursor[1] = cursor[1], node  # the field is free now, and links the list
        if nodes[node].child != NO_NODE:
            node = nodes[node].child
            continue
        while nodes[node].parent != NO_NODE and nodes[node].next == NO_NODE:
            node = nodes[node].parent
        if nodes[node].parent == NO_NODE:
            return
        node = nodes[node].next
