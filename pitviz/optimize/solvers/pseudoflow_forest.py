"""The trees that pseudoflow works on, planted afresh or grafted from an earlier solve."""

from typing import NamedTuple

import numpy as np

from pitviz.optimize.nested_pits import Flows
from pitviz.support.arrays import IntArray, Records
from pitviz.support.jit import kernel

# Nodes count from 1, so that they can be unsigned. That spares numba its test for negative indices.
NO_NODE = 0
OUT = 0  # the label of a place outside the region, or of a node that is set aside
WEAK = 1  # the label of unpaid waste
STRONG = 2  # the label that ore starts with

NODE = np.dtype(
    [
        # At a root, the mass is the tree's excess. Elsewhere it is the flow on the arc to the
        # parent: positive if this node needs its parent, and negative if the parent needs it. An
        # arc whose flow is cancelled leaves the tree.
        ("mass", np.int64),
        ("parent", np.uint32),  # NO_NODE at a root
        ("child", np.uint32),  # the first child
        ("next", np.uint32),  # the next sibling; at a strong root, the next in its queue
        ("previous", np.uint32),  # the previous sibling
        ("label", np.uint32),
        ("arc", np.uint32),  # how many of its arcs are known to give no merger at this label
    ]
)
# A tier belongs to one label. It holds the number of nodes with that label, and the two ends of the
# queue of its strong roots.
TIER = np.dtype([("count", np.uint32), ("first", np.uint32), ("last", np.uint32)])
# These index Forest.state: the highest label that may have a strong root queued, the highest label
# whose tier has been cleared for use, and how many nodes and how many waves are yet to be taken.
HIGHEST, CLEARED, UNSEEN, WAVES = range(4)


class Order(NamedTuple):
    """The order in which a solve takes its ore and tries its arcs.

    It changes only the time that the solve takes, and either array may be empty.
    """

    # The ore from each of these indices up to the next is queued together. They rise from 0.
    waves: IntArray  # int64
    # By index in the region, this is the group of arcs to search. All the groups hold the same
    # arcs, in different orders.
    groups: IntArray  # uint8


ANY_ORDER = Order(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.uint8))


# Up to 16 cells may share a group of which each lacks some arcs. Then ``group_at`` also holds each
# cell's number among them, from this bit up, and each arc has a mask of the cells that lack it.
MEMBER_BIT = 28
GROUP_BITS = (1 << MEMBER_BIT) - 1
NONE_LACKING = np.zeros(0, dtype=np.uint16)


class Forest(NamedTuple):
    """All the state of one solve. Node n is the region's cell at index n - 1."""

    nodes: Records  # by node: a NODE record
    places: IntArray  # by index in the region
    node_at: IntArray  # by place: its node; valid only where the label is not OUT
    label_at: IntArray  # by place: its label cut to a byte, so that scans of arcs stay in cache
    tiers: Records  # by label: a TIER record
    order: Order
    state: IntArray
    lacking: IntArray = NONE_LACKING  # by arc; empty if every cell has all the arcs of its group


@kernel
def has_arc(forest: Forest, member: np.uint32, arc: int) -> bool:
    """Return whether the cell with this entry in ``group_at`` has this arc of its group."""
    return not len(forest.lacking) or not forest.lacking[arc] >> (member >> MEMBER_BIT) & 1


@kernel
def can_be_summed(values: IntArray) -> bool:
    """Return whether every sum of these values is safe from overflow.

    It is not if many cells are forbidden. The solve must then start from the ore, with no guess and
    no earlier trees, because that way never adds waste to waste.
    """
    total = 0
    for index in range(len(values)):
        total += abs(values[index]) >> 31
    return total + len(values) < 2**31


@kernel
def plant(forest: Forest, values: IntArray) -> None:
    """Make every node a tree by itself, with its value for its excess."""
    for index in range(len(values)):
        label = STRONG if values[index] > 0 else WEAK
        record = forest.nodes[index + 1]
        record.mass, record.label, record.arc = values[index], label, 0
        record.parent = record.child = record.next = record.previous = NO_NODE
        forest.node_at[forest.places[index]] = index + 1
        forest.label_at[forest.places[index]] = label
        forest.tiers[label].count += 1


@kernel
def graft(forest: Forest, earlier: Flows, is_mirrored: bool, end: np.uint32) -> None:
    """Join the planted nodes by those arcs of an earlier forest that still flow the same way.

    The earlier flows are between places. A mirrored forest counts its places back from ``end``, and
    its flows run the other way.
    """
    nodes = forest.nodes
    # First give each node its earlier parent, if both are in this region. For now, ``previous``
    # says whether the flow ran to the parent, and ``arc`` counts the children that are yet to be
    # summed.
    for at in range(len(earlier.cells)):
        place, above = earlier.cells[at], earlier.partners[at]
        if is_mirrored:
            place, above = np.uint32(end - place), np.uint32(end - above)
        if forest.label_at[place] != OUT and forest.label_at[above] != OUT:
            record = nodes[forest.node_at[place]]
            record.parent = forest.node_at[above]
            record.previous = (earlier.amounts[at] > 0) != is_mirrored
            nodes[record.parent].arc += 1
    # Then sum the values from the leaves up. A node's sum is the flow on the arc to its parent, and
    # the arc is dropped unless that flow runs the same way as before.
    for last in range(1, len(nodes)):
        node = np.uint32(last)
        while NO_NODE < node <= last and nodes[node].arc == 0:
            record, parent = nodes[node], nodes[node].parent
            if parent != NO_NODE:
                nodes[parent].arc -= 1
                if record.mass > 0 if record.previous else record.mass < 0:
                    nodes[parent].mass += record.mass
                    record.next, record.previous = nodes[parent].child, NO_NODE
                    nodes[record.next].previous = node
                    nodes[parent].child = node
                else:
                    record.parent = NO_NODE
            # Ore that is no longer alone starts at the lowest label, like the rest of its tree.
            if record.label == STRONG and (record.parent != NO_NODE or record.child != NO_NODE):
                record.label = forest.label_at[forest.places[node - 1]] = WEAK
                forest.tiers[STRONG].count -= 1
                forest.tiers[WEAK].count += 1
            node = parent


@kernel
def clear(forest: Forest) -> None:
    """Reset ``label_at``, which the solver's next solve uses again."""
    for place in forest.places:
        forest.label_at[place] = OUT
