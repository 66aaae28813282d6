"""Grades as packages export them: codes for no value, and units in their names."""

import re
from collections.abc import Iterable

import numpy as np

from pitviz.model.block_model import Labels
from pitviz.readers.columns.roles import listing
from pitviz.readers.table import Table

NO_VALUE_CODES = (-99, -999, -9999, -99999)
# GSLIB and Datamine mark no value with a number at least this large, of either sign.
_ABSENT = 1e20
_UNITS = {
    **dict.fromkeys(("%", "pct", "percent", "perc", "wt%"), "%"),
    **dict.fromkeys(("g/t", "gpt", "gt", "g/tonne"), "g/t"),
    "ppm": "ppm",
    "oz/t": "oz/t",
    **dict.fromkeys(("oz/ton", "oz/st"), "oz/ton"),
}


def clear_codes(table: Table, spared: Iterable[str | None]) -> bool:
    """Replace codes for no value with NaN, and return whether there were any."""
    spared, cleared = set(spared), []
    for name, column in table.columns.items():
        if name in spared or isinstance(column, Labels):
            continue
        if np.fmin.reduce(column) > max(NO_VALUE_CODES) and not np.fmax.reduce(column) >= _ABSENT:
            continue
        absent = abs(column) >= _ABSENT
        # Where a column has lower numbers, as money may, -99 is a true number and not a code.
        lowest = np.fmin.reduce(column[~absent & ~np.isin(column, NO_VALUE_CODES)], initial=0)
        absent |= np.isin(column, [code for code in NO_VALUE_CODES if code < lowest])
        if absent.any():
            table.columns[name] = np.where(absent, np.nan, column)
            cleared.append(name)
    if cleared:
        table.warnings.append(
            f"{table.name}: codes such as -99 were read as no value in {listing(cleared)}."
        )
    return bool(cleared)


def grade_units(table: Table) -> dict[str, str]:
    """Return the unit of each grade column whose heading or row of units gives one."""
    units = {}
    for name in table.numeric_names():
        ending = re.split(r"[_\s]|(?=%$)", name.lower())[-1]
        if unit := _UNITS.get(table.unit(name).lower().replace(" ", "")) or _UNITS.get(ending):
            units[name] = unit
    return units
