"""Checks on the column of block values."""

import numpy as np

from pitviz.model.block_model import Labels
from pitviz.readers.columns.grades import NO_VALUE_CODES
from pitviz.readers.table import Table, first, shown
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError
from pitviz.support.size_limits import MAX_VALUE


def block_values(table: Table, name: str) -> FloatArray:
    """Check the value column, and leave it numeric in the table."""
    values = table.numbers(name)
    if (row := first(values > MAX_VALUE)) is not None:
        raise InputError(
            f"{table.place(row)}: {name} = {shown(values[row])} is too large to be money, and is "
            "probably a code for no value. Give the block's value, or delete the row."
        )
    if isinstance(table.columns[name], Labels):
        table.columns[name] = values
    return values


def warn_of_codes(table: Table, name: str) -> None:
    """Warn if the lowest value looks like a code for no value. It is kept, as it may be a cost."""
    values = table.numbers(name)
    lowest = values.min()
    # A few blocks at -99 among many other costs are only chance.
    coded = values == lowest
    if lowest in NO_VALUE_CODES and coded[values < 0].mean() > 0.5:
        table.warnings.append(
            f"{table.place(int(coded.argmax()))}: {name} = {shown(lowest)} may be a code for no "
            f"value, but was read as a cost in {np.count_nonzero(coded):,} of {len(values):,} "
            "rows. If it is a code, give those blocks their cost as waste."
        )
