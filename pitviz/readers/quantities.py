"""Block values and tonnes, checked."""

import math

import numpy as np

from pitviz.model.arrays import FloatArray
from pitviz.model.block_model import Labels
from pitviz.model.errors import InputError
from pitviz.model.grid import Triple
from pitviz.model.limits import MAX_VALUE
from pitviz.readers import names
from pitviz.readers.roles import listing
from pitviz.readers.table import Table, first, shown

_MAX_DENSITY = 25.0  # t/m³; above any rock, so the column is in kg/m³ or lb/ft³
_NO_VALUE_CODES = (-99, -999, -9999, -99999)
_METRES = ("", "m", "metres", "meters")
_TONNES = ("", "t", "tonnes", "tonne")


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
    """A code for no value could also be a true cost, so it is kept and pointed out."""
    values = table.numbers(name)
    lowest = values.min()
    # Among other costs, one block at -99 is chance.
    coded = values == lowest
    if lowest in _NO_VALUE_CODES and coded[values < 0].mean() > 0.5:
        table.warnings.append(
            f"{table.place(int(coded.argmax()))}: {name} = {shown(lowest)} may be a code for no "
            f"value, but was read as a cost in {np.count_nonzero(coded):,} of {len(values):,} "
            "rows. If it is a code, give those blocks their cost as waste."
        )


def block_tonnes(table: Table, block_size: Triple | None, unit: str = "") -> FloatArray | None:
    """Tonnes of each row, if the table gives them. ``block_size`` is None where it was assumed.

    The pit does not depend on them, so a fault costs the tonnes and a warning, not the model.
    """
    try:
        if column := _only(table, names.TONNES):
            if names.unit_of(column).lower() not in _TONNES:
                raise InputError(f"{table.name}: {column} may not be in tonnes.")
            return _amounts(table, column, math.inf)
        if not (column := _only(table, names.DENSITIES)):
            return None
        if unit.lower() not in _METRES:
            raise InputError(f"{table.name}: lengths are in {unit}, not metres.")
        density = _amounts(table, column, _MAX_DENSITY)
        if volume := _only(table, names.VOLUMES):
            return density * _amounts(table, volume, math.inf)
        return None if block_size is None else density * math.prod(block_size)
    except InputError as error:
        table.warnings.append(f"Tonnes are not reported. {error}")
        return None


def _only(table: Table, usual: tuple[str, ...]) -> str | None:
    found = names.matching(table.columns, usual)
    if len(found) > 1:
        raise InputError(f"{table.name}: any of {listing(found)} could give them. Keep one.")
    return found[0] if found else None


def _amounts(table: Table, name: str, most: float) -> FloatArray:
    amounts = table.numbers(name)
    if (row := first((amounts < 0) | (amounts > min(most, MAX_VALUE)))) is not None:
        remedy = "Correct it." if math.isinf(most) else "Give it in t/m³."
        raise InputError(
            f"{table.place(row)}: {name} = {shown(amounts[row])} is not possible. {remedy}"
        )
    return amounts
