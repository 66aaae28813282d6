"""Building a block model from a table that has one block or sub-block in each row."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from pitviz.model.block_model import AIR_ROW, DROPPED_ROW, BlockModel, InputRows, Roles, ground_over
from pitviz.model.caveats import remark
from pitviz.model.settings.source import Source
from pitviz.readers.columns import known_names
from pitviz.readers.columns.air import air_rows, rock_rows, without_rows
from pitviz.readers.columns.grades import clear_codes, grade_units
from pitviz.readers.columns.rates import with_rates
from pitviz.readers.columns.roles import Axes, axis_columns, rock_column, size_columns
from pitviz.readers.columns.sizes import with_sizes
from pitviz.readers.columns.tonnes import weigh
from pitviz.readers.columns.under_ground import share_under_ground, shares_of_rock
from pitviz.readers.columns.values import (
    block_values,
    value_columns,
    warn_of_codes,
)
from pitviz.readers.gridding.fit_grid import locate
from pitviz.readers.gridding.row_cells import Placement, dimensions
from pitviz.readers.prepare.cutting import cut_by_column
from pitviz.readers.prepare.reblocking import regularise
from pitviz.readers.table import Table
from pitviz.readers.text.decoding import Report
from pitviz.support.arrays import IntArray
from pitviz.support.errors import InputError


def build_model(
    whole: Table,
    source: Source,
    report: Report,
    needs_value: bool,
    axes: Axes | None = None,
    keeps_air: bool = False,
) -> BlockModel:
    """Build the model. ``whole`` is not changed, so it can be used again with other settings."""
    table = replace(whole, columns=dict(whole.columns), warnings=list(whole.warnings))
    table = with_sizes(table, source)
    axes = axes or axis_columns(table, source.axes)
    # The grid comes first: it is no use asking for the value column of a model that is refused.
    table, kept, placement = locate(table, axes, source, report)
    rock, sizes = rock_column(table, source.rock), size_columns(table)
    placing = _placing_columns(table, axes)
    partial, under = share_under_ground(table, placement, source)
    blocks = _blocks_of_rows(len(whole.lines), kept)
    if not keeps_air and (is_air := air_rows(table, source, placing, under)) is not None:
        solid = np.flatnonzero(~is_air)
        table, placement = rock_rows(table, solid), without_rows(placement, solid, source)
        under = None if under is None else under[solid]
        blocks[blocks >= 0] = np.where(is_air, AIR_ROW, (~is_air).cumsum() - 1)
    grid, cells, shares = placement.grid, placement.cells, placement.shares
    if partial is not None and under is not None:
        under = shares_of_rock(table, partial, under, placement)
    values = _checked_values(table, source, needs_value)
    report()
    has_codes = clear_codes(table, spared=[*values, *placing])
    report()
    weight = weigh(table, placement, source)
    volumes = np.broadcast_to(1.0, len(cells)) if shares is None else shares
    units = {name: unit for name, unit in grade_units(table).items() if name not in values}
    model = BlockModel(
        name=table.name,
        grid=grid,
        cells=cells,
        columns=table.columns,
        value_column=next(iter(values), None),
        more_values=tuple(values[1:]),
        ground=ground_over(grid, cells),
        tonnes=weight.tonnes,
        no_tonnes=weight.fault,
        units=units,
        files=(Path(source.path),),
        rock_column=rock,
        roles=Roles(
            centres=() if axes.are_indices else axes.columns,
            sizes=() if None in sizes else tuple(map(str, sizes)),
            tonnes=weight.tonnes_column,
            density=weight.density_column,
            volume=weight.volume_column,
            volume_unit=weight.volume_unit,
            under_ground=partial,
            places=placing,
        ),
        rows=InputRows(whole.columns, blocks) if has_codes or len(cells) < len(blocks) else None,
        warnings=tuple(table.warnings),
    )
    model = with_rates(model, source, {name: f"{name} ({table.unit(name)})" for name in values})
    if partial is not None and under is not None:
        model = cut_by_column(model, partial, under, volumes, source)
    if shares is not None:
        model = _joined(model, table, placement, report)
    report(1.0)
    return replace(model, warnings=tuple(dict.fromkeys(model.warnings)))


def _placing_columns(table: Table, axes: Axes) -> tuple[str, ...]:
    placing = [*axes.columns, *size_columns(table)]
    placing += known_names.matching(table.columns, known_names.PLACES)
    indices = [known_names.matching(table.columns, usual) for usual in known_names.INDICES]
    if all(indices):  # Without I and J, a column K is potassium.
        placing += [found[0] for found in indices]
    return tuple(filter(None, placing))


def _blocks_of_rows(count: int, kept: IntArray | None) -> IntArray:
    if kept is None:
        return np.arange(count)
    blocks = np.full(count, DROPPED_ROW)
    blocks[kept] = np.arange(len(kept))
    return blocks


def _joined(model: BlockModel, table: Table, placement: Placement, report: Report) -> BlockModel:
    assert placement.shares is not None
    sizes = tuple(map(table.numbers, model.roles.sizes))
    centres = tuple(offsets + 0.5 for offsets in placement.offsets)
    joined = regularise(model, placement.shares, centres, sizes, report.progress)
    note = remark(
        "The model has sub-blocks",
        f"{table.name}: {len(model.cells):,} sub-blocks lie in {len(joined.cells):,} parent blocks "
        f"of {dimensions(model.grid.block_size)}. Each is valued by itself, and mined with its "
        "parent.",
    )
    return replace(joined, warnings=(*model.warnings, note))


def _checked_values(table: Table, source: Source, needs_value: bool) -> list[str]:
    try:
        names = value_columns(table, source)
        for name in names:
            block_values(table, name)
    except InputError:
        if needs_value or source.value is not None:
            raise
        return []
    for name in names:
        warn_of_codes(table, name)
    return names
