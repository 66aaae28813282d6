"""A pit's figures by bench, rock type and destination, and its grade-tonnage curve."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Grid
from pitviz.model.settings.economics import WASTE
from pitviz.model.units import as_grade
from pitviz.study.result import Result
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.valuation.block_values import BlockValues, ParcelValues
from pitviz.valuation.measured_pits import Shells
from pitviz.valuation.per_block_inputs import full_name, grades_named, rock_types
from pitviz.valuation.pit_totals import Figures, measure_groups
from pitviz.valuation.rock_fractions import lay_rock

UNLISTED = "(not in the model)"  # gaps and padding
UNNAMED = "(no rock type)"
_CUTOFFS = 40  # the most steps on a grade-tonnage curve


class GradeTonnage(NamedTuple):
    """The tonnes and mean grade of the rock in the ground, at or above each cut-off."""

    name: str  # the column's, as people read it
    unit: str  # empty if not known
    cutoffs: FloatArray
    tonnes: FloatArray
    grades: FloatArray  # NaN where there are no tonnes


def bench_floors(grid: Grid) -> list[float]:
    """Return the elevation of each bench's floor, from the bottom bench up."""
    levels = np.arange(grid.shape[2])[:, None] * np.array([0.0, 0.0, 1.0])
    return [float(floor) for floor in grid.to_mine(levels)[:, 2]]


def by_bench(result: Result, shell: int | None = None) -> list[tuple[float, Figures]]:
    """Return each bench's floor elevation and its figures, from the top bench down."""
    rock, grid = _rock_in(result, shell), result.model.grid
    benches = measure_groups(result.values, rock, rock // result.model.ground.size, grid.shape[2])
    return [row for row in zip(bench_floors(grid), benches, strict=True) if row[1].blocks][::-1]


def by_rock(result: Result, shell: int | None = None) -> list[tuple[str, Figures]]:
    """Return the figures of each rock type, or an empty list if the model has no rock types."""
    model = result.model
    types, of_parcels = rock_types(model), rock_types(model.by_parcel)
    if types is None or of_parcels is None:
        return []
    names = [*of_parcels.names, UNNAMED, UNLISTED]
    unnamed, unlisted = len(names) - 2, len(names) - 1
    numbers = {name: number for number, name in enumerate(of_parcels.names)}
    codes = np.full(model.grid.size, unlisted, dtype=np.int32)
    codes[model.cells] = np.array([*map(numbers.get, types.names), unnamed])[types.codes]

    def of_each(parcels: ParcelValues) -> IntArray:
        listed = np.where(of_parcels.codes < 0, unnamed, of_parcels.codes)
        return np.pad(listed, (0, len(parcels.cells) - len(listed)), constant_values=unlisted)

    return _named(names, _figures(result, shell, len(names), codes, of_each))


def by_destination(result: Result, shell: int | None = None) -> list[tuple[str, Figures]]:
    """Return what each process gets and what is dumped, once ore is diluted and some is lost.

    The value is that of the blocks that are meant for the destination.
    """
    names = [*result.values.processes, WASTE]

    def groups(values: BlockValues) -> IntArray:
        return (values.destinations_of(slice(None)).astype(np.int8) - 1) % len(names)

    *fed, dumped = _figures(
        result, shell, len(names), groups(result.values), lambda each: groups(each.values)
    )
    if dumped.tonnes is not None:
        dumped = replace(dumped, tonnes=dumped.tonnes + sum(own.waste for own in fed))
        fed = [replace(own, tonnes=own.ore_tonnes) for own in fed]
    return _named(names, [*fed, dumped])


def by_shell(result: Result, shells: Shells) -> list[Figures]:
    """Return the figures of what each shell adds to the one before it."""
    rock = np.flatnonzero((shells.numbers > 0) & result.values.rock)
    return measure_groups(
        result.values, rock, shells.numbers[rock].astype(np.intp) - 1, len(shells.figures)
    )


def grade_columns(result: Result) -> list[str]:
    """Return the columns that a grade-tonnage curve can be drawn for, products first."""
    model = result.model
    if model.tonnes is None:
        return []
    products = [full_name(model, head.column, "a product") for head in result.pit.heads]
    return list(dict.fromkeys([*products, *model.attributes(numeric=True)]))


def _column_unit(result: Result, column: str) -> str:
    products = (metal.product for metal in result.values.metals)
    priced = (p for p in products if full_name(result.model, p.column, "") == column)
    return next((product.grade_unit for product in priced), result.model.units.get(column, ""))


def grade_unit(result: Result, column: str) -> str:
    return as_grade(_column_unit(result, column))


def grade_tonnage(
    result: Result, column: str, shell: int | None = None, whole_model: bool = False
) -> GradeTonnage:
    """Return the curve of the pit, a shell or the whole model. The model must have tonnes.

    All of them use the same round cut-offs, so that their curves can be compared.
    """
    model, tonnes = result.model.by_parcel, lay_rock(result.model, "air").tonnes
    assert tonnes is not None
    grades = grades_named(model, column, _column_unit(result, column), "the grade-tonnage curve")
    counts = np.isfinite(grades) & (grades >= 0)
    cutoffs = _round_steps(grades[counts & (grades > 0)])
    if not whole_model:
        counts &= result.cells_in(shell)[model.cells]
    tonnes, grades = tonnes[counts], grades[counts]
    steps = np.searchsorted(cutoffs, grades, side="right") - 1
    above, metal = (
        np.bincount(steps, weights, len(cutoffs))[::-1].cumsum()[::-1].astype(np.float64)
        for weights in (tonnes, tonnes * grades)
    )
    return GradeTonnage(
        (named := result.names.column(column)).name,
        named.grade_unit(grade_unit(result, column)),
        cutoffs,
        above,
        metal / np.where(above > 0, above, np.nan),
    )


def _round_steps(grades: FloatArray) -> FloatArray:
    highest = float(np.quantile(grades, 0.999)) if len(grades) else 1.0
    decade = 10.0 ** np.floor(np.log10(highest / _CUTOFFS))
    step = next(size * decade for size in (1, 2, 5, 10) if size * decade * _CUTOFFS >= highest)
    # Rounding through text keeps a grade of 0.3 from falling under a cut-off of 3 × 0.1.
    return np.array([float(f"{at * step:.6g}") for at in range(int(highest / step) + 1)])


def _rock_in(result: Result, shell: int | None) -> IntArray:
    return np.flatnonzero(result.cells_in(shell) & result.values.rock)


def _figures(
    result: Result,
    shell: int | None,
    count: int,
    of_cells: IntArray,
    of_parcels: Callable[[ParcelValues], IntArray],
) -> list[Figures]:
    """Return the figures of each group, given the group of each cell and of each parcel.

    Each parcel adds to its own group. A block is counted once, in the group of its cell.
    """
    rock = _rock_in(result, shell)
    figures = measure_groups(result.values, rock, of_cells[rock], count)
    if result.values.parcels is not None:
        parcels = result.values.parcels()
        inside = np.flatnonzero(result.cells_in(shell)[parcels.cells] & parcels.values.rock)
        amounts = measure_groups(parcels.values, inside, of_parcels(parcels)[inside], count)
        figures = [
            replace(own, blocks=counted.blocks, cells=counted.cells, ore_blocks=counted.ore_blocks)
            for own, counted in zip(amounts, figures, strict=True)
        ]
    return figures


def _named(names: list[str], figures: list[Figures]) -> list[tuple[str, Figures]]:
    """Pair the names with their figures, and leave out the groups that hold nothing."""
    return [
        (name, of)
        for name, of in zip(names, figures, strict=True)
        if of.blocks or of.tonnes or of.value
    ]
