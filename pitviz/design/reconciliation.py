"""What a design holds, beside the shell that it follows."""

from typing import NamedTuple

from pitviz.support.arrays import FloatArray, IntArray
from pitviz.valuation.pit_totals import Figures


class Cut(NamedTuple):
    """The rock that a design cuts. Each share is of the rock, from 0 to 1."""

    cells: IntArray  # sorted: the cells that are cut, in whole or in part
    shares: FloatArray  # by cell of those
    of_parcels: FloatArray | None  # by parcel of the model, if it has sub-blocks


class Difference(NamedTuple):
    """The rock that only one of the design and the shell holds."""

    ore: Figures
    waste: Figures
    cells: IntArray  # the cells to draw: of ore if it is left behind, and of waste if it is extra
    shares: FloatArray  # by cell of those


class BenchFigures(NamedTuple):
    floor: float  # in mine coordinates
    design: Figures
    shell: Figures


class Reconciliation(NamedTuple):
    """The design is the shell, less what is left behind, plus what is extra."""

    cut: Cut
    design: Figures
    shell: Figures
    benches: tuple[BenchFigures, ...]  # from the top down; they add up to the totals
    left_behind: Difference
    extra: Difference
