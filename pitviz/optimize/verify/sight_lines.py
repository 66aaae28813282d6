"""The steepest line from a block up to any of a set of blocks, against the design dips.

A line runs from its foot up to its head. Its steepness is the horizontal run that the dips ask for
over its height, divided by the run that it has. Above 1 it is too steep. Zones count level by
level, and where the line passes between blocks of different zones, the steepest of them counts.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from pitviz.support.arrays import BoolArray, FloatArray, IntArray

NO_LINE = -1
TOO_STEEP = 1 + 1e-9  # A block exactly on the limit is no violation.
_SLICE = 400  # feet between two reports

Report: TypeAlias = Callable[[], object]


class SightLines(NamedTuple):
    feet: IntArray  # cells
    heads: IntArray  # cells, or NO_LINE
    steepness: FloatArray

    def where(self, keep: BoolArray | IntArray) -> "SightLines":
        return SightLines._make(part[keep] for part in self)

    def found(self) -> "SightLines":
        return self.where(self.heads != NO_LINE)


class Search(Protocol):
    """A search for lines that end at any of a set of blocks, which are its targets."""

    def steepest(self, feet: IntArray, least: float) -> SightLines:
        """Return the steepest line of each foot that has any steeper than ``least``."""

    def too_steep_over(self, dug: BoolArray, floors: IntArray, failing: IntArray) -> SightLines:
        """Return the steepest line of each dug block over the floors that has one too steep.

        ``failing`` are those of the floors that have such a line themselves.
        """


def joined(*parts: SightLines) -> SightLines:
    return SightLines._make(map(np.concatenate, zip(*parts, strict=True)))


def sought(
    feet: IntArray, search: Callable[[IntArray, IntArray, FloatArray], object], report: Report
) -> SightLines:
    """Have ``search`` fill in the head and the steepness for each foot."""
    count = len(feet)
    feet, heads, steepness = feet.astype(np.int64), np.empty(count, np.int64), np.empty(count)
    in_slices(count, lambda part: search(feet[part], heads[part], steepness[part]), report)
    return SightLines(feet, heads, steepness)


def in_slices(count: int, work: Callable[[slice], object], report: Report) -> None:
    """Do the work on every core.

    The slices do not depend on the threads, so neither does a choice between equal lines.
    """

    def do(start: int) -> None:
        report()
        work(slice(start, start + _SLICE))

    if count > _SLICE:
        with ThreadPoolExecutor(os.cpu_count(), "pitviz-audit") as threads:
            list(threads.map(do, range(0, count, _SLICE)))
    else:
        do(0)


def tops_of(cells: BoolArray) -> IntArray:
    """Return the level of the highest of these cells in each column, or -1 if it has none."""
    tops = np.full(cells.shape[1:], -1, np.int32)
    for level, is_there in enumerate(cells):
        np.copyto(tops, level, where=is_there)
    return tops
