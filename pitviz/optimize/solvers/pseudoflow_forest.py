"""The trees that pseudoflow works on, planted afresh or grafted from an earlier solve."""

from typing import NamedTuple

import numpy as np

from pitviz.optimize.shells.nested_pits import Flows
from pitviz.support.arrays import IntArray, Records
from pitviz.support.jit import kernel

NO_NODE = 0  # nodes count from 1; unsigned indices spare numba its test for negative ones
OUT = 0  # the label of a place outside the region, or of a node that is set aside
WEAK = 1  # the label of unpaid waste
STRONG = 2  # the first label of ore

NODE = np.dtype(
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
TIER = np.dtype([("count", np.uint32), ("first", np.uint32), ("last", np.uint32)])
# Entries of Forest.state: the strong roots' top label, the last tier that is ready for use, and the
# nodes and waves yet to be taken.
HIGHEST, CLEARED, UNSEEN, WAVES = range(4)


class Order(NamedTuple):
    """How to go about a solve. It changes only the time, and either part may be empty."""

    waves: IntArray  # int64, rising from 0: the ore from each index to the next is taken together
    groups: IntArray  # uint8, by index: of groups that all have the same arcs, the one to search


ANY_ORDER = Order(np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.uint8))


class Forest(NamedTuple):
    nodes: Records
    places: IntArray  # of node n at n - 1
    node_at: IntArray  # by place, where the label is not OUT
    label_at: IntArray  # by place: the labels cut to a byte, so that scanning arcs stays in cache
    tiers: Records  # by label: how many nodes have it, and the queue of its strong roots
    order: Order
    state: IntArray


@kernel
def can_be_summed(values: IntArray) -> bool:
    """Not if many are forbidden. Then ore must seek waste from cold, which adds no waste up."""
    total = 0
    for index in range(len(values)):
        total += abs(values[index]) >> 31
    return total + len(values) < 2**31


@kernel
def plant(forest: Forest, values: IntArray) -> None:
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
    """Join the planted nodes by earlier tree arcs, between places, that still flow the same way.

    A mirrored forest counts its places back from ``end``, and its flows run the other way.
    """
    nodes = forest.nodes
    for at in range(len(earlier.cells)):
        place, above = earlier.cells[at], earlier.partners[at]
        if is_mirrored:
            place, above = np.uint32(end - place), np.uint32(end - above)
        if forest.label_at[place] != OUT and forest.label_at[above] != OUT:
            record = nodes[forest.node_at[place]]
            record.parent = forest.node_at[above]
            # Until it is joined: which way it flowed.
            record.previous = (earlier.amounts[at] > 0) != is_mirrored
            nodes[record.parent].arc += 1  # meanwhile: how many children are not yet summed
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
            if record.label == STRONG and (record.parent != NO_NODE or record.child != NO_NODE):
                record.label = forest.label_at[forest.places[node - 1]] = WEAK
                forest.tiers[STRONG].count -= 1
                forest.tiers[WEAK].count += 1
            node = parent


@kernel
def clear(forest: Forest) -> None:
    for place in forest.places:
        forest.label_at[place] = OUT
