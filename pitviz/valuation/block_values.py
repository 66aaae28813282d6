"""What every cell of the grid is worth, with air and gaps settled."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from pitviz.model.block_model import BlockModel, Missing
from pitviz.model.settings.economics import Product
from pitviz.support.arrays import BoolArray, FloatArray, IntArray, batches
from pitviz.support.errors import MissingSettingError
from pitviz.support.size_limits import MAX_VALUE
from pitviz.valuation.rock_fractions import lay_rock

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
    # The next three are None if the values come from a column and not from economics.
    margins: Margins | None = None
    destinations: IntArray | None = None
    feed: FloatArray | None = None  # tonnes that reach a process if it is ore, dilution included
    processes: tuple[str, ...] = ("ore",)
    metals: tuple[Metal, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def of_rock(cls, base: FloatArray) -> "BlockValues":
        """Wrap the values of a grid that has neither air nor gaps."""
        return cls(base, np.ones(len(base), dtype=np.bool_), np.zeros(0, np.int64), None, None)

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

    def destinations_of(self, cells: Cells) -> IntArray:
        """Return the number of each cell's process, counted from 1, or 0 for waste and air."""
        if self.destinations is None:
            return (self.base[cells] > 0).view(np.uint8)
        return self.destinations[cells]


def value_cells(model: BlockModel, missing: Missing) -> BlockValues:
    """Spread the value column over the grid. Filled gaps are the model's median waste block."""
    if model.value_column is None:
        raise MissingSettingError(
            f"{model.name} has no column of block values, and no economics are set.",
            "Choose the column with --value, or give economics with --settings.",
            "value",
            tuple(model.columns),
        )
    rock = lay_rock(model, missing)
    values = model.values
    gap_value = gap_tonnes = 0.0
    if len(rock.fill):
        # A still lower value marks a forbidden block, which is not typical waste.
        is_waste = (values < 0) & (values > -MAX_VALUE)
        gap_value = rock.typical(values, is_waste) if is_waste.any() else 0.0
        gap_tonnes = 0.0 if model.tonnes is None else rock.typical(model.tonnes, is_waste)
    tonnes = listed = None
    if model.tonnes is not None:
        tonnes = rock.spread(model.tonnes, gap_tonnes)
        listed = float((model.tonnes * rock.kept).sum())
    base = rock.spread(values, gap_value)
    return BlockValues(
        base, rock.mask, rock.gaps, gap_value if len(rock.fill) else None, tonnes, listed
    )
