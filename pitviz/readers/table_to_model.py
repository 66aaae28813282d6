"""Building a block model from a table that has one block or sub-block in each row."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from pitviz.model.block_model import BlockModel, InputRows, Roles, ground_over
from pitviz.model.settings.source import Source
from pitviz.readers.columns import known_names
from pitviz.readers.columns.grades import clear_codes, grade_units
from pitviz.readers.columns.roles import Axes, axis_columns, rock_column, size_columns
from pitviz.readers.columns.sizes import with_sizes
from pitviz.readers.columns.tonnes import weigh
from pitviz.readers.columns.values import block_values, value_column, warn_of_codes
from pitviz.readers.gridding.fit_grid import locate
from pitviz.readers.gridding.row_cells import dimensions
from pitviz.readers.prepare.reblocking import regularise
from pitviz.readers.table import Table
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import InputError


def build_model(
    whole: Table, source: Source, report: Report, needs_value: bool, axes: Axes | None = None
) -> BlockModel:
    """Build the model. ``whole`` is not changed, so it can be used again with other settings."""
    table = replace(whole, columns=dict(whole.columns), warnings=list(whole.warnings))
    table = with_sizes(table, source)
    axes = axes or axis_columns(table, source.axes)
    # The grid comes first: it is no use asking for the value column of a model that is refused.
    table, kept, placement = locate(table, axes, source, report)
    grid, cells, _, shares = placement
    value = _checked_value(table, source, needs_value)
    report()
    rock, sizes = rock_column(table, source.rock), size_columns(table)
    placing = [*axes.columns, *sizes, *known_names.matching(table.columns, known_names.PLACES)]
    if all(
        indices := [known_names.matching(table.columns, usual) for usual in known_names.INDICES]
    ):
        placing += [found[0] for found in indices]  # without I and J, a column K is potassium
    has_codes = clear_codes(table, spared=[value, *placing])
    report()
    weight = weigh(table, placement, source)
    roles = Roles(
        centres=() if axes.are_indices else axes.columns,
        sizes=() if None in sizes else tuple(map(str, sizes)),
        tonnes=weight.tonnes_column,
        density=weight.density_column,
        volume=weight.volume_column,
        places=tuple(filter(None, placing)),
    )
    rows = None
    if kept is not None or has_codes:
        blocks = np.full(len(whole.lines), -1)
        blocks[slice(None) if kept is None else kept] = np.arange(len(cells))
        rows = InputRows(whole.columns, blocks, np.ones(len(blocks)))
    model = BlockModel(
        name=table.name,
        grid=grid,
        cells=cells,
        columns=table.columns,
        value_column=value,
        ground=ground_over(grid, cells),
        tonnes=weight.tonnes,
        no_tonnes=weight.fault,
        units=grade_units(table),
        files=(Path(source.path),),
        rock_column=rock,
        roles=roles,
        rows=rows,
    )
    if shares is not None:
        model = regularise(model, shares, report.progress)
        table.warnings.append(
            f"{table.name}: {len(cells):,} sub-blocks were joined into {len(model.cells):,} parent "
            f"blocks of {dimensions(grid.block_size)}, with their tonnes and metal kept."
        )
    report(1.0)
    return replace(model, warnings=tuple(dict.fromkeys(table.warnings)))


def _checked_value(table: Table, source: Source, needs_value: bool) -> str | None:
    if source.value == "":
        return None
    try:
        value = value_column(table, source.value)
        block_values(table, value)
    except InputError:
        if needs_value or source.value is not None:
            raise
        return None
    warn_of_codes(table, value)
    return value
