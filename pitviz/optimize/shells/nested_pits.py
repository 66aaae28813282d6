"""Nested pits and the flows that prove them: what the solvers give and the certificate takes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pitviz.support.arrays import BoolArray, IntArray


class Flows(NamedTuple):
    """``amounts[i]`` runs from ``cells[i]`` to a partner that it needs; if negative, back."""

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
        """From indices in these cells, to the cells themselves."""
        return Flows(cells.take(self.cells), cells.take(self.partners), self.amounts)


@dataclass(frozen=True, eq=False)
class Nest:
    """A ring is the cells that one pit adds to the one before; the last is all that stays."""

    factors: tuple[float, ...]  # rising
    pits: IntArray  # by cell: how many of the pits hold it
    paying: Flows  # show each ring's ore paying for its waste, at the ring's own factor
    failing: Flows  # show each ring's waste using up its ore, at the factor before
