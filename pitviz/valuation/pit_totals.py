"""What a pit, a bench or a rock type holds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.units import GRAMS, GRAMS_A_TONNE, as_grade
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.valuation.block_values import BlockValues, Cells


class HeadGrade(NamedTuple):
    """The head grade and the metal of one product, in the ore that reaches the processes."""

    column: str
    grade: float | None  # None without ore
    grade_unit: str
    metal: float  # contained, before the process's recovery
    metal_unit: str  # the unit that the product is priced in


@dataclass(frozen=True)
class Figures:
    """The totals of a pit or of a part of one.

    Value and ore are at revenue factor 1, whatever factor made the pit.
    """

    factor: float
    value: float
    blocks: int  # rock only; a design cuts parts of blocks, so its counts have fractions
    cells: int  # rock and air
    ore_blocks: int
    tonnes: float | None
    ore_tonnes: float | None
    depth: float  # the greatest thickness dug from one column
    heads: tuple[HeadGrade, ...] = ()
    is_cut: bool = False  # true of a shell that splits a gap, and is the optimum of no factor
    undiscounted: float | None = None  # the value without the bench discount, if there is one

    @property
    def cash(self) -> float:
        """The value without any bench discount."""
        return self.value if self.undiscounted is None else self.undiscounted

    @property
    def value_name(self) -> str:
        """What people are to call the value, since one with a bench discount must say so."""
        return "Value" if self.undiscounted is None else "Bench-discounted value"

    @property
    def size(self) -> float:
        """The tonnes of rock, or its blocks where the model has no tonnes."""
        return self.blocks if self.tonnes is None else self.tonnes

    @property
    def ore(self) -> float:
        """The tonnes of ore, or its blocks where the model has no tonnes."""
        return self.ore_blocks if self.ore_tonnes is None else self.ore_tonnes

    @property
    def waste(self) -> float:
        """The rock that is not ore.

        Dilution is waste that goes with the ore. So this is negative for a part of a pit that holds
        less waste than its ore takes, and the parts still add up to the whole.
        """
        return self.size - self.ore

    @property
    def strip_ratio(self) -> float | None:
        return self.waste / self.ore if self.ore else None


def added_up(parts: Sequence[Figures]) -> Figures:
    """Return the figures of parts of a pit that share no rock, taken together."""

    def total(name: str) -> Any:
        amounts = [getattr(part, name) for part in parts]
        return None if None in amounts else sum(amounts)

    heads, ore = [], total("ore_tonnes")
    for own in zip(*(part.heads for part in parts), strict=True):
        content = sum((head.grade or 0) * part.ore for head, part in zip(own, parts, strict=True))
        metal = sum(head.metal for head in own)
        heads.append(own[0]._replace(grade=content / ore if ore else None, metal=metal))
    names = "value", "blocks", "cells", "ore_blocks", "tonnes", "ore_tonnes", "undiscounted"
    return replace(parts[0], heads=tuple(heads), **{name: total(name) for name in names})


def amounts_of(values: BlockValues, cells: Cells) -> FloatArray:
    """Return the tonnes in these cells, indexed by [rock, ore or waste, cell].

    A model that has no tonnes counts blocks.
    """
    rock = values.rock[cells].astype(np.float64) if values.tonnes is None else values.tonnes[cells]
    ore = (rock if values.feed is None else values.feed[cells]) * (
        values.destinations_of(cells) > 0
    )
    return np.array([rock, ore, rock - ore])


def measure_pit(model: BlockModel, values: BlockValues, mined: BoolArray) -> Figures:
    return measure_pits(model, values, mined.view(np.uint8), [1.0])[0]


def measure_pits(
    model: BlockModel, values: BlockValues, numbers: IntArray, factors: Sequence[float]
) -> tuple[Figures, ...]:
    """Return the figures of nested pits.

    ``numbers`` gives the first pit that holds each cell, counted from 1, or 0 for none.
    """
    count = len(factors)
    held = np.flatnonzero(numbers)
    cells = np.bincount(numbers[held], minlength=count + 1)[1:].cumsum()
    rock = held[values.rock[held]]
    ring = numbers[rock].astype(np.intp) - 1
    level, column = np.divmod(rock, model.ground.size)
    benches = np.zeros(count, dtype=np.int64)
    np.maximum.at(benches, ring, model.ground.ravel()[column] - level)
    depths = np.maximum.accumulate(benches) * model.grid.block_size[2]
    pits = _measure(values, rock, lambda by_cell: np.bincount(ring, by_cell, count).cumsum())
    return tuple(
        replace(pit, factor=factor, cells=int(held_cells), depth=float(depth))
        for pit, factor, held_cells, depth in zip(pits, factors, cells, depths, strict=True)
    )


def measure_groups(
    values: BlockValues,
    rock: IntArray,
    groups: IntArray,
    count: int,
    shares: FloatArray | None = None,
) -> list[Figures]:
    """Return the figures of each group. ``groups`` numbers the cells in ``rock`` from 0.

    With ``shares``, only that much of each cell counts, and the blocks are not whole numbers.
    """
    if shares is None:
        return _measure(values, rock, lambda by_cell: np.bincount(groups, by_cell, count))

    def add_up(by_cell: FloatArray | None) -> FloatArray | IntArray:
        return np.bincount(groups, shares if by_cell is None else by_cell * shares, count)

    return _measure(values, rock, add_up, float)


def _measure(
    values: BlockValues,
    rock: IntArray,
    add_up: Callable[[FloatArray | None], FloatArray | IntArray],
    as_count: Callable[[float], Any] = int,
) -> list[Figures]:
    """Return figures without depths. ``add_up`` totals a quantity, or counts if given None."""

    def totals(by_cell: FloatArray | None) -> list[float]:
        return [float(total) for total in add_up(by_cell)]

    is_ore = (values.destinations_of(rock) > 0).astype(np.float64)
    worth, blocks, ore_blocks = totals(values.base[rock]), totals(None), totals(is_ore)
    cash = None if values.discounts is None else totals(values.cash(rock))
    tonnes = ore = None
    if values.tonnes is not None:
        feed = values.tonnes if values.feed is None else values.feed
        tonnes, ore = totals(values.tonnes[rock]), totals(feed[rock] * is_ore)
    contents = [(metal.product, totals(metal.content[rock] * is_ore)) for metal in values.metals]
    return [
        Figures(
            factor=1.0,
            value=worth[at],
            blocks=as_count(blocks[at]),
            cells=round(blocks[at]),
            ore_blocks=as_count(ore_blocks[at]),
            tonnes=None if tonnes is None else tonnes[at],
            ore_tonnes=None if ore is None else ore[at],
            depth=0.0,
            undiscounted=None if cash is None else cash[at],
            heads=tuple(
                HeadGrade(
                    product.column,
                    content[at] / ore[at] if ore and ore[at] else None,
                    unit := as_grade(product.grade_unit),
                    content[at] * GRAMS_A_TONNE[unit] / GRAMS[product.price_unit],
                    product.price_unit,
                )
                for product, content in contents
            ),
        )
        for at in range(len(blocks))
    ]
