"""The proof of optimality (Amankwah, Larsson and Textorius 2014), sharing no code with a solver.

Move any amounts of value along precedence arcs, from a cell to one that it needs. No pit loses
value by that, so the sum of what stays positive bounds the value of every pit. A closed pit reaches
the bound, and so is optimal, if no flow crosses its wall, nothing inside is left negative and
nothing outside is left positive.

A ring is the cells that one pit of a nest adds to the one before. Values never fall as the factor
grows, so checking each ring at its own factor and at the one before proves all the pits at once.
Every sum is in integers.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import numpy as np

from pitviz.model.block_model import Graph
from pitviz.optimize.nested_pits import Flows, Nest
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.progress import Progress

_TASK = "Checking the proof"


class Rules(Protocol):
    """The precedence as the proof sees it. ``pits`` counts the pits that hold each cell."""

    def allow(self, pits: IntArray, progress: Progress) -> bool:
        """Return whether every one of the pits is closed, and holds nothing forbidden."""

    def have_arcs(self, tails: IntArray, heads: IntArray) -> bool:
        """Return whether each tail has an arc to its head."""

    def forbidden(self, cells: IntArray) -> BoolArray:
        """Return which of these cells no pit may hold."""


def proves(
    nest: Nest, values_at: Callable[[float, IntArray], IntArray], rules: Rules, progress: Progress
) -> bool:
    """Return whether the nest's flows prove each pit optimal for ``values_at(factor, cells)``."""
    count = len(nest.factors)
    if nest.pits.max() > count or not rules.allow(nest.pits, progress):
        return False
    paid = _net_inflow(nest.paying, nest.pits, rules)
    progress(_TASK, None)
    failed = paid if nest.failing is nest.paying else _net_inflow(nest.failing, nest.pits, rules)
    if paid is None or failed is None:
        return False
    for held_by, cells in _rings(nest.pits):
        progress(_TASK, None)
        first = count - held_by  # the first pit that holds the ring
        if first < count and (values_at(nest.factors[first], cells) + paid[cells] < 0).any():
            return False
        if first > 0:
            left = values_at(nest.factors[first - 1], cells) + failed[cells]
            if not rules.forbidden(cells[left > 0]).all():
                return False
    return True


def _net_inflow(flows: Flows, pits: IntArray, rules: Rules) -> IntArray | None:
    """Return each cell's inflow less its outflow, or None if a flow is not on an arc.

    Only the flows that stay within a ring count.
    """
    kept = (flows.amounts != 0) & (pits[flows.cells] == pits[flows.partners])
    cells, partners, amounts = (part[kept].astype(np.int64) for part in flows)
    tails, heads = np.where(amounts > 0, cells, partners), np.where(amounts > 0, partners, cells)
    if not rules.have_arcs(tails, heads):
        return None
    inflow = np.zeros(len(pits), dtype=np.int64)
    np.add.at(inflow, partners, amounts)
    np.subtract.at(inflow, cells, amounts)
    return inflow


def _rings(pits: IntArray, batch: int = 1 << 20) -> Iterator[tuple[int, IntArray]]:
    """Yield every cell once, in batches of one ring, each with the number of pits that hold it."""
    for start in range(0, len(pits), batch):
        held_by = pits[start : start + batch]
        if held_by.max() <= 1:  # Two searches are quicker than a sort.
            yield from ((ring, start + np.flatnonzero(held_by == ring)) for ring in (0, 1))
            continue
        order = np.argsort(held_by, kind="stable")
        edges = np.concatenate([[0], np.cumsum(np.bincount(held_by))])
        for ring, (begin, end) in enumerate(pairwise(edges)):
            if end > begin:
                yield ring, start + order[begin:end]


@dataclass(frozen=True, eq=False)
class GridRules:
    shape: tuple[int, int, int]  # nz, ny, nx
    offsets: IntArray  # rows of (level, east, north)
    floor: IntArray  # (ny, nx): the lowest level that may be mined

    def allow(self, pits: IntArray, progress: Progress) -> bool:
        held = pits.reshape(self.shape)
        # A single pit with no overhang is checked by its depths, which are far fewer than its
        # cells.
        is_depths = held.max() <= 1 and (held[:-1] <= held[1:]).all()
        depths = held.sum(axis=0, dtype=np.int32) if is_depths else None
        for level, east, north in self.offsets.tolist():
            progress(_TASK, None)
            shift = (level, north, east)
            tails = tuple(slice(max(0, -by), -by if by > 0 else None) for by in shift)
            heads = tuple(slice(max(0, by), by if by < 0 else None) for by in shift)
            if depths is None:
                broken = held[tails] > held[heads]
            else:
                broken = depths[tails[1:]] - level > depths[heads[1:]]
            if broken.any():
                return False
        return not held[np.arange(self.shape[0])[:, None, None] < self.floor].any()

    def have_arcs(self, tails: IntArray, heads: IntArray) -> bool:
        tail, head = np.unravel_index(tails, self.shape), np.unravel_index(heads, self.shape)
        # Each offset is coded as one number, in a base that is large enough to keep them distinct.
        base = 2 * (max(self.shape) + int(np.abs(self.offsets).max()))
        level, north, east = (to - start for start, to in zip(tail, head, strict=True))
        codes = (level * base + east) * base + north
        return bool(np.isin(codes, self.offsets @ (base * base, base, 1)).all())

    def forbidden(self, cells: IntArray) -> BoolArray:
        level, column = np.divmod(cells, self.floor.size)
        return np.asarray(level < self.floor.ravel()[column])


def lowest_allowed(
    outside: IntArray, inside: IntArray, offsets: IntArray, progress: Progress
) -> IntArray:
    """Return the lowest level of each column whose cone meets no barred rock.

    Rock is barred under the heights ``inside``, and beyond the sides under those of ``outside``.
    """
    ny, nx = inside.shape
    margin = int(np.abs(offsets[:, 1:]).max())
    barred = np.pad(outside.astype(np.int32), margin, mode="edge")
    floor = barred[margin : margin + ny, margin : margin + nx]
    floor[:] = inside
    while True:
        before = floor.copy()
        for level, east, north in offsets.tolist():
            progress(_TASK, None)
            y, x = margin + north, margin + east
            np.maximum(floor, barred[y : y + ny, x : x + nx] - level, out=floor)
        if np.array_equal(floor, before):
            return before


class GraphRules:
    def __init__(self, graph: Graph, cells: IntArray, barred: BoolArray) -> None:
        """``barred`` marks the cells that may not be mined."""
        self._tails = np.repeat(cells, np.diff(graph.first)).astype(np.int64)
        self._heads = cells[graph.heads].astype(np.int64)
        self._barred, count = barred.copy(), 0
        while count < (count := int(self._barred.sum())):
            self._barred[self._tails[self._barred[self._heads]]] = True

    def allow(self, pits: IntArray, progress: Progress) -> bool:
        return bool((pits[self._tails] <= pits[self._heads]).all() and not pits[self._barred].any())

    def have_arcs(self, tails: IntArray, heads: IntArray) -> bool:
        arcs = np.sort(np.append(self._tails << 32 | self._heads, np.iinfo(np.int64).max))
        used = tails << 32 | heads
        return bool((arcs[np.searchsorted(arcs, used)] == used).all())

    def forbidden(self, cells: IntArray) -> BoolArray:
        return self._barred[cells]
