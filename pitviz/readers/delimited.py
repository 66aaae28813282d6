"""A block model from delimited text: one block a row."""

import numpy as np

from pitviz.model.block_model import BlockModel, ground_over
from pitviz.model.errors import InputError
from pitviz.model.source import Source
from pitviz.readers.decoding import Report, Text
from pitviz.readers.layout import find_layout
from pitviz.readers.names import matching, unit_of
from pitviz.readers.parsing import parse_table
from pitviz.readers.placing import first_repeat, place_rows
from pitviz.readers.quantities import block_tonnes, block_values, warn_of_codes
from pitviz.readers.roles import axis_columns, value_column
from pitviz.readers.table import Table


def read_delimited(text: Text, source: Source, report: Report) -> BlockModel:
    layout = find_layout(text.path.name, text.head(), source.columns)
    table = parse_table(text, layout, report)
    axes = axis_columns(table)
    _check_datamine_fields(table)
    # The grid comes first: it is no use asking for the value column of a model that is refused.
    grid, cells, size_is_known = place_rows(table, axes, source, report)
    value = value_column(table, source.value)
    block_values(table, value)
    warn_of_codes(table, value)
    report()
    block_size = grid.block_size if size_is_known else None
    tonnes = block_tonnes(table, block_size, unit_of(axes.columns[0]))
    ground = ground_over(grid, cells)
    report(1.0)
    return BlockModel(
        name=text.path.name,
        grid=grid,
        cells=cells,
        columns=table.columns,
        value_column=value,
        ground=ground,
        tonnes=tonnes,
        files=(text.path,),
        warnings=tuple(table.warnings),
    )


def _check_datamine_fields(table: Table) -> None:
    """Datamine tells of sub-cells and rotation in columns, while its centres may look regular."""
    numeric = table.numeric_names()
    for name in matching(numeric, ["ijk"]):
        parents = np.asarray(table.columns[name])
        if parents.dtype.kind == "i" and (repeat := first_repeat(parents)):
            earlier, later = repeat
            raise InputError(
                f"{table.place(later)}: {name} = {parents[later]} is a duplicate of line "
                f"{table.lines[earlier]}, so the model has sub-blocks or repeats a row. "
                "Export regular parent blocks, each once."
            )
    for name in matching(numeric, ["angle1", "angle2", "angle3"]):
        if np.nan_to_num(np.asarray(table.columns[name])).any():
            raise InputError(
                f"{table.name}: {name} says that the model is rotated, which pitviz cannot apply. "
                "Delete the ANGLE columns, and measure slope azimuths from the model's own Y axis."
            )
