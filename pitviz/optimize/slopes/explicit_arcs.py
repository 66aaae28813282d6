"""The arcs of a region written out one by one, for the methods that need them stored."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pitviz.optimize.slopes.precedence import Arcs
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.jit import kernel
from pitviz.support.size_limits import require_memory

_BATCH = 20_000  # nodes between two reports


class Digraph(NamedTuple):
    """Node n needs ``heads[first[n]:first[n + 1]]``."""

    first: IntArray  # int64
    heads: IntArray  # int32

    @property
    def tails(self) -> IntArray:
        return np.repeat(np.arange(len(self.first) - 1, dtype=np.int32), np.diff(self.first))

    def levels(self, report: Callable[[], object]) -> IntArray:
        """Return the length of each node's longest chain of needs."""
        levels = np.zeros(len(self.first) - 1, dtype=np.int64)
        backwards = True  # On a grid, one sweep from the top settles every node.
        while _raise_levels(self, levels, backwards):
            report()
            backwards = not backwards
        return levels

    def closure_of(self, nodes: BoolArray) -> BoolArray:
        """Return a mask of these nodes and of all that they need."""
        held = nodes.copy()
        _hold_needed(self, held, np.empty(len(held), dtype=np.int64))
        return held


def write_out(
    arcs: Arcs, places: IntArray, bytes_an_arc: int, report: Callable[[], object]
) -> Digraph:
    """Return the graph of the arcs among these places. Node n is ``places[n]``.

    The arcs are counted first, and refused if ``bytes_an_arc`` for each would not fit in memory.
    """
    node_at = np.zeros(arcs.size, dtype=np.int32)
    node_at[places] = np.arange(1, len(places) + 1)
    first, heads = np.zeros(len(places) + 1, dtype=np.int64), np.zeros(0, dtype=np.int32)
    for is_counting in (True, False):
        for start in range(0, len(places), _BATCH):
            report()
            _list_heads(arcs, places[start : start + _BATCH], node_at, first[start:], heads)
        if is_counting:
            count = int(first[-1])
            try:
                require_memory(count * bytes_an_arc + 100 * len(places), f"Storing {count:,} arcs")
                if count >= 2**30:
                    raise InputError(f"{count:,} arcs are too many to store.")
            except InputError as fault:
                raise InputError(f"{fault} The pseudoflow solver stores no arcs.") from None
            heads = np.empty(count, dtype=np.int32)
    return Digraph(first, heads)


def group_needs(
    arcs: Arcs, places: IntArray, groups: IntArray, count: int, report: Callable[[], object]
) -> Any:
    """Return a sparse matrix with a row for each pair of groups in which one needs the other.

    The row has 1 for the group that needs and -1 for the group that is needed. ``groups`` gives the
    group of each place, and group 0 is everything outside the region.
    """
    from scipy import sparse

    needs = np.zeros((count, count), dtype=np.bool_)
    for start in range(0, len(places), _BATCH):
        report()
        _mark_needs(arcs, places[start : start + _BATCH], groups, needs)
    np.fill_diagonal(needs, False)
    tails, heads = np.nonzero(needs[:, 1:])
    rows = np.tile(np.arange(len(tails)), 2)
    entries = np.repeat([1.0, -1.0], len(tails)), (rows, np.append(tails, heads + 1))
    return sparse.csr_array(entries, shape=(len(tails), count))


@kernel
def _mark_needs(arcs: Arcs, places: IntArray, groups: IntArray, needs: BoolArray) -> None:
    for place in places:
        own = arcs.group_at[place] if len(arcs.group_at) else np.uint32(0)
        row = needs[groups[place]]
        for arc in range(arcs.first[own], arcs.first[own + 1]):
            row[np.uint32(groups[np.uint32(place + arcs.steps[np.uint32(arc)])])] = True


@kernel
def _list_heads(
    arcs: Arcs, places: IntArray, node_at: IntArray, first: IntArray, heads: IntArray
) -> None:
    """Fill in ``first`` and ``heads`` for these places. If ``heads`` is empty, only count.

    ``node_at`` holds each place's node plus one, or 0 outside the region.
    """
    count = first[0]
    for index, place in enumerate(places):
        group = arcs.group_at[place] if len(arcs.group_at) else np.uint32(0)
        for arc in range(arcs.first[group], arcs.first[group + 1]):
            head = node_at[place + arcs.steps[arc]]
            if head:
                if len(heads):
                    heads[count] = head - 1
                count += 1
        first[index + 1] = count


@kernel
def _raise_levels(graph: Digraph, levels: IntArray, backwards: bool) -> bool:
    """Raise each node's level above those that it needs, and return whether any changed."""
    changed = False
    for index in range(len(levels)):
        node = len(levels) - 1 - index if backwards else index
        for head in graph.heads[graph.first[node] : graph.first[node + 1]]:
            if levels[node] <= levels[head]:
                levels[node], changed = levels[head] + 1, True
    return changed


@kernel
def _hold_needed(graph: Digraph, held: BoolArray, stack: IntArray) -> None:
    """Mark every node that a marked node needs, directly or through others."""
    count = 0
    for node in range(len(held)):
        if held[node]:
            stack[count] = node
            count += 1
    while count:
        count -= 1
        node = stack[count]
        for head in graph.heads[graph.first[node] : graph.first[node + 1]]:
            if not held[head]:
                held[head], stack[count] = True, head
                count += 1
