"""Goldberg and Tarjan's push-relabel, highest label first, with the gap and global rules.

A label is a lower bound on a node's distance from unpaid waste. Excess is pushed one label down at
a time, and a node that can push no more takes a higher label. When no node is left at a label,
nothing above it can reach waste (the gap rule). From time to time all labels are set to the true
distances (global relabelling).
"""

from typing import NamedTuple

import numpy as np

from pitviz.optimize.slopes.explicit_arcs import Digraph
from pitviz.optimize.solvers.network import SLICE, ArcSolver, Network, Report
from pitviz.support.arrays import IntArray
from pitviz.support.jit import kernel

_NONE = -1
_CUT_OFF = 2**40  # the label of a node that can reach no waste
# These index _Labels.state: the highest label of an active node, and the highest of any node.
_HIGHEST, _TOP = 0, 1


class _Labels(NamedTuple):
    """The labels, and two linked lists for each: its active nodes, and all its nodes.

    A node is active if it has an excess and may still reach waste.
    """

    label: IntArray  # by node
    current: IntArray  # by node: its first edge that may still take a push
    active: IntArray  # by label: the first of its active nodes
    next_active: IntArray  # by node: the next active node of the same label
    member: IntArray  # by label: the first of all its nodes
    after: IntArray  # by node: the next node of the same label
    before: IntArray  # by node: the previous node of the same label
    state: IntArray


class PushRelabel(ArcSolver):
    def _flow(self, graph: Digraph, network: Network, edges: IntArray, report: Report) -> None:
        count = len(network.excess)
        labels = _Labels._make(np.empty(count + 2, dtype=np.int64) for _ in _Labels._fields)
        queue, work_per_round = np.empty(count, dtype=np.int64), 6 * count + len(network.to)
        # Each round is one global relabelling, and then a fixed amount of pushing.
        while _relabel_all(network, labels, queue):
            for done in range(0, work_per_round, SLICE):
                report()
                _discharge(network, labels, min(SLICE, work_per_round - done))


@kernel
def _relabel_all(network: Network, labels: _Labels, queue: IntArray) -> bool:
    """Set the labels to the true distances, by a breadth-first search from the unpaid waste.

    Return whether any excess can reach that waste.
    """
    label, count, done = labels.label, 0, 0
    labels.active[:], labels.member[:] = _NONE, _NONE
    labels.state[_HIGHEST] = labels.state[_TOP] = _NONE
    for node in range(len(queue)):
        label[node] = _CUT_OFF
        if network.excess[node] < 0:
            label[node], queue[count] = 0, node
            count += 1
    while done < count:
        node = queue[done]
        done += 1
        _enrol(network, labels, node)
        if network.excess[node] > 0:
            _activate(labels, node)
        for edge in range(network.first[node], network.first[node + 1]):
            other = network.to[edge]
            if label[other] == _CUT_OFF and network.room[network.mate[edge]]:
                label[other], queue[count] = label[node] + 1, other
                count += 1
    return bool(labels.state[_HIGHEST] != _NONE)


@kernel
def _discharge(network: Network, labels: _Labels, budget: int) -> None:
    """Push from the active node of highest label, and relabel it if any excess is left.

    This repeats until the budget is spent or no node is active.
    """
    while budget > 0 and labels.state[_HIGHEST] != _NONE:
        node = labels.active[labels.state[_HIGHEST]]
        if node == _NONE:
            labels.state[_HIGHEST] -= 1
            continue
        labels.active[labels.state[_HIGHEST]] = labels.next_active[node]
        budget -= 1
        _push(network, labels, node)
        if network.excess[node] > 0:
            _relabel(network, labels, node)
            budget -= network.first[node + 1] - network.first[node]


@kernel
def _push(network: Network, labels: _Labels, node: int) -> None:
    """Push as much of the node's excess as will go to neighbours that are one label lower."""
    lower, excess = labels.label[node] - 1, network.excess
    for edge in range(labels.current[node], network.first[node + 1]):
        other = network.to[edge]
        if labels.label[other] == lower and network.room[edge]:
            amount = min(excess[node], network.room[edge])
            if excess[other] <= 0 < excess[other] + amount:
                _activate(labels, other)
            network.room[edge] -= amount
            network.room[network.mate[edge]] += amount
            excess[node] -= amount
            excess[other] += amount
            if excess[node] == 0:
                labels.current[node] = edge
                return


@kernel
def _relabel(network: Network, labels: _Labels, node: int) -> None:
    """Raise the node's label to one above its lowest neighbour along an edge with room.

    If it was the last node of its old label, it and all the nodes above are cut off.
    """
    old, before, after = labels.label[node], labels.before[node], labels.after[node]
    if after != _NONE:
        labels.before[after] = before
    if before == _NONE:
        labels.member[old] = after
    else:
        labels.after[before] = after
    labels.label[node] = _CUT_OFF
    if labels.member[old] == _NONE:
        _cut_off_above(labels, old)
        return
    for edge in range(network.first[node], network.first[node + 1]):
        if network.room[edge]:
            labels.label[node] = min(labels.label[node], labels.label[network.to[edge]] + 1)
    if labels.label[node] != _CUT_OFF:
        _enrol(network, labels, node)
        _activate(labels, node)


@kernel
def _cut_off_above(labels: _Labels, gap: int) -> None:
    for label in range(gap + 1, labels.state[_TOP] + 1):
        node = labels.member[label]
        while node != _NONE:
            labels.label[node], node = _CUT_OFF, labels.after[node]
        labels.member[label] = _NONE
    labels.state[_TOP] = gap - 1


@kernel
def _enrol(network: Network, labels: _Labels, node: int) -> None:
    """Add the node to the list of all the nodes of its label, and rewind its edges."""
    label = labels.label[node]
    labels.current[node] = network.first[node]
    labels.before[node], labels.after[node] = _NONE, labels.member[label]
    if labels.member[label] != _NONE:
        labels.before[labels.member[label]] = node
    labels.member[label] = node
    labels.state[_TOP] = max(labels.state[_TOP], label)


@kernel
def _activate(labels: _Labels, node: int) -> None:
    """Add the node to the list of the active nodes of its label."""
    label = labels.label[node]
    labels.next_active[node], labels.active[label] = labels.active[label], node
    labels.state[_HIGHEST] = max(labels.state[_HIGHEST], label)
