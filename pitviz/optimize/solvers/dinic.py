"""Dinic's maximum flow, as in Giannini's PITOPTIM (1990, ch. 5).

Each phase sorts the nodes into layers by their distance from unspent ore, then sends flow from
layer to layer until every path is blocked. Waste on any layer takes flow, which saves phases.
"""

from typing import NamedTuple

import numpy as np

from pitviz.optimize.slopes.explicit_arcs import Digraph
from pitviz.optimize.solvers.network import SLICE, ArcSolver, Network, Report
from pitviz.support.arrays import IntArray
from pitviz.support.jit import kernel

# This is the layer of a node that no ore reaches, and of one that has proved to be a dead end.
_UNREACHED = -1


class _Phase(NamedTuple):
    layer: IntArray  # by node: its distance in edges from unspent ore
    current: IntArray  # by node: its first edge that is not known to be blocked
    path: IntArray  # the edges of the path being followed; also the queue of _find_layers


class Dinic(ArcSolver):
    def _flow(self, graph: Digraph, network: Network, edges: IntArray, report: Report) -> None:
        count = len(network.excess)
        phase = _Phase._make(np.empty(count, dtype=np.int64) for _ in _Phase._fields)
        while _find_layers(network, phase):
            source = 0
            while source < count:
                report()
                source = _send_blocking_flow(network, phase, source, SLICE)


@kernel
def _find_layers(network: Network, phase: _Phase) -> bool:
    """Set the layers by a breadth-first search. Return whether it reached any unpaid waste."""
    layer, queue, count, found = phase.layer, phase.path, 0, False
    for node in range(len(layer)):
        layer[node], phase.current[node] = _UNREACHED, network.first[node]
        if network.excess[node] > 0:
            layer[node], queue[count] = 0, node
            count += 1
    done = 0
    while done < count:
        node = queue[done]
        done += 1
        found |= network.excess[node] < 0
        for edge in range(network.first[node], network.first[node + 1]):
            if network.room[edge] and layer[network.to[edge]] == _UNREACHED:
                layer[network.to[edge]], queue[count] = layer[node] + 1, network.to[edge]
                count += 1
    return found


@kernel
def _send_blocking_flow(network: Network, phase: _Phase, source: int, budget: int) -> int:
    """Spend the ore of each node from ``source`` on, until the budget of work is used up.

    Return the node to go on from.
    """
    while source < len(phase.layer) and budget > 0:
        if phase.layer[source] == 0 and network.excess[source] > 0:
            budget -= _send_along_path(network, phase, source)
        else:
            source += 1
    return source


@kernel
def _send_along_path(network: Network, phase: _Phase, source: int) -> int:
    """Pay for waste along one path from the source, or else mark the source as a dead end.

    Return the work that was done.
    """
    node, length, work = source, 0, 1
    # Walk from layer to layer until unpaid waste is found, and step back from each dead end.
    while network.excess[node] >= 0:
        edge, last = phase.current[node], network.first[node + 1]
        while edge < last and not (
            network.room[edge] and phase.layer[network.to[edge]] == phase.layer[node] + 1
        ):
            edge += 1
        work += edge - phase.current[node] + 4
        phase.current[node] = edge
        if edge < last:
            phase.path[length], node = edge, network.to[edge]
            length += 1
        else:
            phase.layer[node] = _UNREACHED
            if length == 0:
                return int(work)
            length -= 1
            node = network.to[network.mate[phase.path[length]]]
    # Send as much as the ore has, the waste lacks and the path can carry.
    amount = min(network.excess[source], -network.excess[node])
    for edge in phase.path[:length]:
        amount = min(amount, network.room[edge])
    for edge in phase.path[:length]:
        network.room[edge] -= amount
        network.room[network.mate[edge]] += amount
    network.excess[source] -= amount
    network.excess[node] += amount
    return work
