"""Nested pits and the flows that prove them: what the solvers give and the certificate takes."""

from dataclasses import dataclass
from typing import NamedTuple

from pitviz.model.arrays import IntArray


class Flows(NamedTuple):
    """``amounts[i]`` runs from ``cells[i]`` to a partner that it needs; if negative, back."""

    cells: IntArray
    partners: IntArray
    amounts: IntArray


@dataclass(frozen=True, eq=False)
class Nest:
    """A ring is the cells that one pit adds to the one before; the last is all that stays."""

    factors: tuple[float, ...]  # rising
    pits: IntArray  # by cell: how many of the pits hold it
    paying: Flows  # show each ring's ore paying for its waste, at the ring's own factor
    failing: Flows  # show each ring's waste using up its ore, at the factor before
