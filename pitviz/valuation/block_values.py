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
    """By cell, what each destination gives."""

    dumped: FloatArray  # the value as waste
    revenues: list[FloatArray]  # by process: net of selling, at factor 1
    costs: list[FloatArray]  # by process: beyond the cost of mining

    def at(self, factor: FloatArray | float, cells: Cells) -> FloatArray:
        dumped = self.dumped[cells]
        best, margin = np.zeros_like(dumped), np.empty_like(dumped)
        for revenue, cost in zip(self.revenues, self.costs, strict=True):
            np.multiply(revenue[cells], factor, out=margin)
            margin -= cost[cells]
            np.maximum(best, margin, out=best)
        best += dumped
        return best

    def chosen(self) -> tuple[IntArray, FloatArray]:
        """At factor 1: the process, from 1, or 0 for waste, and the value. Ties go earlier."""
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
    content: FloatArray  # by cell: tonnes × grade that reach a process, if it is ore


@dataclass(frozen=True, eq=False)
class BlockValues:
    """Flat arrays with one entry a cell, at revenue factor 1."""

    base: FloatArray
    rock: BoolArray
    gaps: IntArray  # the unlisted cells under the ground, padding aside
    gap_value: float | None  # of the waste that fills a whole gap, if all are worth the same
    tonnes: FloatArray | None
    listed_tonnes: float | None = None  # of the file's own rock under the ground
    margins: Margins | None = None  # None for a value column, like the next two
    destinations: IntArray | None = None
    feed: FloatArray | None = None  # tonnes that reach a process if it is ore, dilution included
    processes: tuple[str, ...] = ("ore",)
    metals: tuple[Metal, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def of_rock(cls, base: FloatArray) -> "BlockValues":
        """For a grid with neither air nor gaps."""
        return cls(base, np.ones(len(base), dtype=np.bool_), np.zeros(0, np.int64), None, None)

    def at(self, factor: float, cells: Cells = slice(None)) -> FloatArray:
        """Values at a revenue factor. None falls as the factor grows, which makes pits nest."""
        return self.base[cells] if factor == 1 else self.varied(factor, cells)

    def varied(self, factors: FloatArray | float, cells: Cells) -> FloatArray:
        """With one revenue factor, or one for each of the cells."""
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
        """One of ``processes``, from 1, or 0 for waste and air."""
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
        is_waste = (values < 0) & (values > -MAX_VALUE)  # lower still marks a forbidden block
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
