"""What every cell of the grid is worth, with air and gaps settled."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np

from pitviz.model.caveats import Caveat
from pitviz.model.settings.economics import Product
from pitviz.support.arrays import BoolArray, FloatArray, IntArray, batches

Cells: TypeAlias = IntArray | slice


class Margins(NamedTuple):
    """What each cell gives at each destination. Every array is by cell."""

    dumped: FloatArray  # the value as waste
    revenues: list[FloatArray]  # one for each process: net of selling, at factor 1
    costs: list[FloatArray]  # one for each process: beyond the cost of mining

    def at(self, factor: FloatArray | float, cells: Cells) -> FloatArray:
        """Return the value of each of these cells at its best destination for this factor."""
        dumped = self.dumped[cells]
        best, margin = np.zeros_like(dumped), np.empty_like(dumped)
        for revenue, cost in zip(self.revenues, self.costs, strict=True):
            np.multiply(revenue[cells], factor, out=margin)
            margin -= cost[cells]
            np.maximum(best, margin, out=best)
        best += dumped
        return best

    def chosen(self) -> tuple[IntArray, FloatArray]:
        """Return each cell's best destination at factor 1, and its value there.

        Waste is 0 and the processes count from 1. A tie goes to the lower number.
        """
        chosen, values = np.zeros(len(self.dumped), dtype=np.uint8), np.empty_like(self.dumped)
        for cells in batches(len(chosen)):
            best, numbers = np.zeros_like(values[cells]), chosen[cells]
            for number, (revenue, cost) in enumerate(zip(self.revenues, self.costs, strict=True)):
                margin = revenue[cells] - cost[cells]
                np.maximum(numbers, (margin > best) * np.uint8(number + 1), out=numbers)
                np.maximum(best, margin, out=best)
            np.add(best, self.dumped[cells], out=values[cells])
        return chosen, values

    def ceiling(self) -> "Margins":
        return self

    def break_even(self) -> FloatArray:
        """Return by cell the revenue factor above which it is worth more than zero."""
        least = np.full(len(self.dumped), np.inf)
        for revenue, cost in zip(self.revenues, self.costs, strict=True):
            earns = revenue > 0
            least[earns] = np.minimum(least[earns], (cost - self.dumped)[earns] / revenue[earns])
        return least


class ParcelMargins(NamedTuple):
    """What each cell gives when each of its parcels goes to its own best destination."""

    dumped: FloatArray  # by cell: its value if no parcel is processed
    first: IntArray  # The parcels of cell c are first[c]:first[c + 1]. Barren ones are left out.
    cells: IntArray  # by parcel
    parcels: Margins  # what each parcel gains over being dumped
    feed: FloatArray | None = None  # by parcel: tonnes that reach a process; only with economics

    def at(self, factor: FloatArray | float, cells: Cells) -> FloatArray:
        """Return the value of each of these cells at this factor."""
        starts = self.first[:-1][cells]
        counts = self.first[1:][cells] - starts
        owners = np.arange(len(counts)).repeat(counts)
        parcels = np.arange(len(owners)) + (starts - counts.cumsum() + counts)[owners]
        factors = factor[owners] if isinstance(factor, np.ndarray) else factor
        gains = np.bincount(owners, self.parcels.at(factors, parcels), len(counts))
        return np.asarray(self.dumped[cells] + gains)

    def total(self, by_parcel: FloatArray) -> FloatArray:
        return np.bincount(self.cells, by_parcel, len(self.dumped)).astype(np.float64, copy=False)

    def ceiling(self) -> Margins:
        """Return margins that are no lower than these at any factor."""
        revenue = self.total(reduce(np.maximum, self.parcels.revenues))
        return Margins(self.dumped, [revenue], [np.zeros_like(revenue)])

    def break_even(self) -> FloatArray:
        """Return by cell a revenue factor below which it is worth nothing."""
        first_ore = np.full(len(self.dumped), np.inf)
        np.minimum.at(first_ore, self.cells, self.parcels.break_even())
        return first_ore.clip(self.ceiling().break_even())


class ParcelValues(NamedTuple):
    """The values of each parcel, and after them those of the waste that fills each gap."""

    values: "BlockValues"  # Its arrays have an entry for each of those, and not for each cell.
    cells: IntArray


class Metal(NamedTuple):
    product: Product
    content: FloatArray  # by cell: the tonnes × grade that reach a process, if the cell is ore


@dataclass(frozen=True, eq=False)
class BlockValues:
    """Flat arrays with an entry for each cell, at revenue factor 1."""

    base: FloatArray  # the value at the best destination
    rock: BoolArray
    gaps: IntArray  # a list of the unlisted cells under the ground, except for padding
    gap_value: float | None  # the value of a whole cell of gap, if all are worth the same
    tonnes: FloatArray | None
    listed_tonnes: float | None = None  # the total of the file's own rock under the ground
    # Each of the next three is None if a column of values says all that there is to say.
    margins: Margins | ParcelMargins | None = None
    destinations: IntArray | None = None  # of a cell's parcels, the process that takes the most
    feed: FloatArray | None = None  # tonnes that reach a process if it is ore, dilution included
    parcels: Callable[[], ParcelValues] | None = None  # None if the model has no sub-blocks
    gap_density: float | None = None
    part_filled: IntArray | None = None  # the blocks whose empty part is filled with waste
    processes: tuple[str, ...] = ("ore",)
    metals: tuple[Metal, ...] = ()
    warnings: tuple[Caveat, ...] = ()
    discounts: FloatArray | None = None  # the factor of the bench discount, if there is one
    accounts: Callable[[IntArray], FloatArray] | None = None  # None without economics

    @classmethod
    def of_rock(cls, base: FloatArray) -> "BlockValues":
        """Wrap the values of a grid that has neither air nor gaps."""
        return cls(base, np.ones(len(base), dtype=np.bool_), np.zeros(0, np.int64), None, None)

    def cash(self, cells: Cells) -> FloatArray:
        """Return the values without the bench discount, which shapes the pit and is not money."""
        base = self.base[cells]
        return base if self.discounts is None else base / self.discounts[cells]

    def at(self, factor: float, cells: Cells = slice(None)) -> FloatArray:
        """Return the values at a revenue factor. No value falls as it grows, so the pits nest."""
        return self.base[cells] if factor == 1 else self.varied(factor, cells)

    def varied(self, factors: FloatArray | float, cells: Cells) -> FloatArray:
        """Return the values at one revenue factor, or at a factor for each of the cells."""
        if self.margins is not None:
            return self.margins.at(factors, cells)
        base = self.base[cells]
        varied = base.clip(0.0, np.inf)
        varied *= factors
        varied += base.clip(-np.inf, 0.0)
        return varied

    def ore(self, factor: float) -> BoolArray:
        return self.at(factor) > 0

    def break_even(self) -> FloatArray:
        """Return by cell a revenue factor below which it is worth nothing."""
        if self.margins is None:
            return np.where(self.base > 0, 0.0, np.inf)
        return self.margins.break_even()

    def destinations_of(self, cells: Cells) -> IntArray:
        """Return the number of each cell's process, counted from 1, or 0 for waste and air."""
        if self.destinations is None:
            return (self.base[cells] > 0).view(np.uint8)
        return self.destinations[cells]
