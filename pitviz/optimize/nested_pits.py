"""Nested pits and the flows that prove them: what the solvers give and the certificate takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pitviz.support.arrays import BoolArray, IntArray


class Flows(NamedTuple):
    """``amounts[i]`` runs from ``cells[i]`` to a partner that it needs, or back if negative."""

    cells: IntArray
    partners: IntArray
    amounts: IntArray

    @classmethod
    def joined(cls, parts: list["Flows"]) -> "Flows":
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def where(self, keep: BoolArray) -> "Flows":
        kept = np.flatnonzero(keep)
        return Flows._make(part[kept] for part in self)

    def between(self, cells: IntArray) -> "Flows":
        """Return these flows with each index into ``cells`` replaced by that cell."""
        return Flows(cells.take(self.cells), cells.take(self.partners), self.amounts)


@dataclass(frozen=True, eq=False)
class Nest:
    """Nested pits, with the flows that prove each of them optimal.

    A ring is the cells that one pit adds to the one before. The last ring is all that is not mined.
    """

    factors: tuple[float, ...]  # rising
    pits: IntArray  # by cell: how many of the pits hold it
    paying: Flows  # These show each ring's ore paying for its waste, at the ring's own factor.
    failing: Flows  # These show each ring's waste using up its ore, at the factor before.

    def shell_numbers(self, steps: Sequence[float]) -> IntArray:
        """Return by cell the first of these rising steps whose pit holds it, from 1; 0 for none."""
        # A cell in n pits is first in the one that is n from the end.
        by_count = np.searchsorted(steps, [np.inf, *reversed(self.factors)]) + 1
        by_count[by_count > len(steps)] = 0
        return by_count.astype(np.uint16)[self.pits]


def pit_numbers(held_by: IntArray, count: int) -> IntArray:
    """Return by cell the first of ``count`` nested pits that holds it, from 1; 0 for none.

    ``held_by`` is the number of those pits that hold each cell.
    """
    return np.where(held_by > 0, count + 1 - held_by, 0).astype(np.uint16)
