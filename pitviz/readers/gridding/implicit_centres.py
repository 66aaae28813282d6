"""Adding centres to rows that fill a grid in order, as those of GSLIB and OMF do."""

from dataclasses import replace

import numpy as np

from pitviz.model.block_model import Column, Labels
from pitviz.model.caveats import remark
from pitviz.model.grid import Grid
from pitviz.readers.columns.grades import NO_VALUE_CODES, SGEMS_CODES
from pitviz.readers.columns.known_names import VALUES, distinct, key
from pitviz.readers.gridding.grid_header import GridHeader
from pitviz.readers.table import Table
from pitviz.support.errors import InputError


def with_centres(table: Table, grid: Grid) -> Table:
    """Return the table with columns of centres.

    Such a file marks air by having no value in any variable, so those rows are left out.
    """
    is_empty = np.ones(grid.size, dtype=np.bool_)
    for name, column in table.columns.items():
        if isinstance(column, Labels):
            is_empty &= column.codes < 0
            continue
        is_lone_value = len(table.columns) == 1 and key(name) in VALUES
        coded = np.isin(column, SGEMS_CODES if is_lone_value else NO_VALUE_CODES)
        is_empty &= coded | ~(abs(column) < 1e20)
    if is_empty.all():
        raise InputError(f"{table.name} has no value in any cell. Export the model again.")
    cells = np.flatnonzero(~is_empty)
    if is_empty.any():
        table = table.take(cells)
        table.warnings.append(
            remark(
                "Empty cells were left out",
                f"{table.name}: {grid.size - len(cells):,} cells have no value in any variable, "
                "and were left out. They are air above the highest block, and gaps below it.",
            )
        )
    *own, x, y, z = distinct([*table.columns, "XC", "YC", "ZC"])
    columns: dict[str, Column] = dict(zip((x, y, z), grid.centres(cells).T.copy(), strict=True))
    columns.update(zip(own, table.columns.values(), strict=True))
    east, north, up = grid.corner.tolist()
    stated = GridHeader(
        grid.block_size, (east, north, up), grid.bearing, None, table.stated.length_unit
    )
    return replace(table, columns=columns, stated=stated, axes=(x, y, z))
