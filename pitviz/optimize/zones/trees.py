"""The trees of a solve's flows. An optimal pit holds the whole of a tree, or none of it."""

import numpy as np

from pitviz.optimize.nested_pits import Flows
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.jit import kernel

# A tree that loses is never taken, and one that breaks even only if it is needed. A tree is dug
# once the floors hold it.
_LOSING, _EVEN, _TAKEN, _DUG = range(4)


class Trees:
    """At first, the trees that pay are taken. Floors are by column of a ``ZonedGrid``."""

    def __init__(self, places: IntArray, values: IntArray, flows: Flows) -> None:
        """Each flow runs between a cell and its parent in the tree, as pseudoflow gives them."""
        self._places, self._roots = places, np.arange(len(places), dtype=np.uint32)
        self._roots[flows.cells] = flows.partners
        worth = np.zeros(len(places), dtype=np.int64)
        _sum_at_roots(self._roots, values, worth)
        self._states = (worth >= 0).view(np.uint8) + (worth > 0).view(np.uint8)  # by root

    def dig(self, floors: IntArray) -> bool:
        """Lower the floors to the trees that are newly taken, and return whether any floor fell."""
        before = floors.copy()
        _dig(self._places, self._roots, self._states, floors)
        self._states[self._states == _TAKEN] = _DUG
        return bool((floors < before).any())

    def take_above(self, floors: IntArray) -> bool:
        """Take each tree that has a cell above these floors. Return False if one of them loses."""
        return _take_above(self._places, self._roots, self._states, floors)

    def taken(self) -> BoolArray:
        return np.asarray(self._states.take(self._roots) >= _TAKEN)


@kernel
def _sum_at_roots(parents: IntArray, values: IntArray, worth: IntArray) -> None:
    """Replace each cell's parent with its root, and add up the values there."""
    for index in range(len(parents)):
        root = cell = np.uint32(index)
        while parents[root] != root:
            root = parents[root]
        while cell != root:
            parents[cell], cell = root, parents[cell]
        worth[root] += values[index]


@kernel
def _dig(places: IntArray, roots: IntArray, states: IntArray, floors: IntArray) -> None:
    plane = np.uint32(len(floors))
    for index, place in enumerate(places):
        if states[roots[index]] == _TAKEN:
            floors[place % plane] = min(floors[place % plane], np.int32(place // plane))


@kernel
def _take_above(places: IntArray, roots: IntArray, states: IntArray, floors: IntArray) -> bool:
    plane = np.uint32(len(floors))
    for index, place in enumerate(places):
        state = states[roots[index]]
        if state < _TAKEN and np.int32(place // plane) >= floors[place % plane]:
            if state == _LOSING:
                return False
            states[roots[index]] = _TAKEN
    return True
