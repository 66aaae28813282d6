"""The flow network of a region (Picard 1976), which the solvers that store arcs share.

Flow is money, which ore sends along the arcs to pay for the waste that it needs. An arc can carry
any amount. The network has no source or sink: each node starts with its own value as its excess,
and a negative excess is a deficit. Once no excess can reach a deficit, the smallest optimal pit is
all the nodes that have an excess or can be reached from one.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pitviz.optimize.nested_pits import Flows
from pitviz.optimize.slopes.explicit_arcs import Digraph, write_out
from pitviz.optimize.slopes.precedence import Arcs
from pitviz.optimize.solvers.closure import Closure
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.jit import kernel
from pitviz.support.progress import Progress

SLICE = 3_000_000  # edges looked at between two reports
# This is the capacity of an arc. No flow comes near it, since all the ore is worth under 2⁶¹.
_ENDLESS = 2**62
_BYTES_AN_ARC = 56
_BATCH = 20_000  # nodes between two reports, or arcs that are copied at once

Report = Callable[[], object]


class Network(NamedTuple):
    """The residual network, in which each arc is two edges.

    The forward edge has endless room. The backward edge has as much room as the arc has flow, so
    that flow can be sent back. Node n has the edges from ``first[n]`` up to ``first[n + 1]``: those
    of its own arcs in order, and then the backward edges to the nodes that need it.
    """

    first: IntArray  # by node, with one more entry for the end
    to: IntArray  # by edge: the node that it leads to
    mate: IntArray  # by edge: the same arc's edge in the other direction
    room: IntArray  # by edge: how much more it can carry
    excess: IntArray  # by node: unspent value; negative for waste that is not yet paid for


class ArcSolver:
    """The base of the solvers that store their arcs. Each of them implements ``_flow``."""

    def __init__(self, arcs: Arcs) -> None:
        self._arcs = arcs

    def solve(self, places: IntArray, values: IntArray, task: str, progress: Progress) -> Closure:
        def report() -> None:
            progress(task, None)

        graph = write_out(self._arcs, places, _BYTES_AN_ARC, report)
        network, edges = _network_of(graph, values, report)
        self._flow(graph, network, edges, report)
        report()
        mined = network.excess > 0
        _reach(network, mined, np.empty(len(mined), dtype=np.int64))
        # A copy of every arc's flow would take more memory than the method itself did.
        used = np.concatenate(
            [
                start + np.flatnonzero(network.room[edges[start : start + _BATCH]] != _ENDLESS)
                for start in range(0, len(edges) + 1, _BATCH)
            ]
        )
        amounts = _ENDLESS - network.room[edges[used]]
        tails = (graph.first.searchsorted(used, "right") - 1).astype(np.int32)
        return Closure(mined, Flows(tails, graph.heads[used], amounts))

    def _flow(self, graph: Digraph, network: Network, edges: IntArray, report: Report) -> None:
        """Send flow through the network until no excess can reach a deficit.

        ``edges`` holds the forward edge of each arc of the graph.
        """
        raise NotImplementedError


def carry(network: Network, edges: IntArray, amounts: IntArray) -> None:
    """Send these amounts along these edges. No edge may be listed twice."""
    mates = network.mate[edges]
    network.room[edges] -= amounts
    network.room[mates] += amounts
    np.add.at(network.excess, network.to[edges], amounts)
    np.subtract.at(network.excess, network.to[mates], amounts)


def _network_of(graph: Digraph, values: IntArray, report: Report) -> tuple[Network, IntArray]:
    """Return the network with no flow in it, and the forward edge of each arc."""
    count, needs = len(values), np.diff(graph.first)
    first = np.append(0, (needs + np.bincount(graph.heads, minlength=count)).cumsum())
    to, mate = (np.empty(first[-1], dtype=np.int32) for _ in range(2))
    network = Network(first, to, mate, np.zeros(first[-1], dtype=np.int64), values.astype(np.int64))
    edges, free = np.empty(len(graph.heads), dtype=np.int32), first[:-1] + needs
    for start in range(0, count, _BATCH):
        report()
        _link(graph, network, start, min(start + _BATCH, count), free, edges)
    return network, edges


@kernel
def _link(
    graph: Digraph, network: Network, start: int, stop: int, free: IntArray, edges: IntArray
) -> None:
    """Write both edges of each arc that leaves the nodes from ``start`` up to ``stop``.

    ``free`` holds each node's next unused backward edge.
    """
    for tail in range(start, stop):
        for arc in range(graph.first[tail], graph.first[tail + 1]):
            head = graph.heads[arc]
            edge, back = network.first[tail] + arc - graph.first[tail], free[head]
            free[head] += 1
            edges[arc] = edge
            network.to[edge], network.mate[edge], network.room[edge] = head, back, _ENDLESS
            network.to[back], network.mate[back] = tail, edge


@kernel
def _reach(network: Network, reached: BoolArray, stack: IntArray) -> None:
    """Mark every node that the marked ones can reach along edges with room."""
    count = 0
    for node in range(len(reached)):
        if reached[node]:
            stack[count] = node
            count += 1
    while count:
        count -= 1
        node = stack[count]
        for edge in range(network.first[node], network.first[node + 1]):
            if network.room[edge] and not reached[network.to[edge]]:
                reached[network.to[edge]], stack[count] = True, network.to[edge]
                count += 1
