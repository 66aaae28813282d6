"""The column that says how much of each block is under the ground."""

import re

import numpy as np

from pitviz.model.settings.source import Source
from pitviz.readers.columns import known_names
from pitviz.readers.columns.roles import column_for
from pitviz.readers.gridding.row_cells import Placement
from pitviz.readers.table import Table, first, shown
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError

# A usual heading is one of these, with or without a word for a share before or after it.
_SHARE = "(?:pct|pc|perc|percent|percentage|porc|porcentaje|prop|proportion|frac|fraction|factor|p)"
_GROUND = "(?:under|below|bajo|sous|in)?(?:topo|topog|topography|topografia|topographie|ground)"
_BELOW = re.compile(f"{_SHARE}?(?:{_GROUND}|belowsurface){_SHARE}?|{_SHARE}rock|rock{_SHARE}")
_ABOVE = re.compile(f"{_SHARE}?(?:air|aire|abovetopo){_SHARE}?")
_ROUNDING = 1.001


def share_under_ground(
    table: Table, placement: Placement, source: Source
) -> tuple[str | None, FloatArray | None]:
    """Return the column, and the share of each row that is rock, or None twice without one."""
    if source.under_ground is not None:
        if (given := column_for(table, "under_ground", source.under_ground, ())) is None:
            return None, None
        return given, _shares(table, given)
    levels = placement.cells // (placement.grid.shape[0] * placement.grid.shape[1])
    for name in table.numeric_names():
        if not any(usual.fullmatch(known_names.key(name)) for usual in (_BELOW, _ABOVE)):
            continue
        try:
            shares = _shares(table, name)
        except InputError:
            shares = None
        # Elevations of the ground, and flags of other meanings, go by the same names.
        if shares is not None and _falls_upward(shares, levels):
            return name, shares
        table.warnings.append(
            f"{table.name}: {name} does not look like the share of each block that is under the "
            "ground, so it was not used. If it is, name it (--under-ground)."
        )
    return None, None


def _falls_upward(shares: FloatArray, levels: IntArray) -> bool:
    """Return whether the lowest level is mostly whole blocks, and the highest is no fuller."""
    lowest, highest = shares[levels == levels.min()], shares[levels == levels.max()]
    return bool(np.mean(lowest == 1) >= 0.5 and highest.mean() <= lowest.mean())


def _shares(table: Table, name: str) -> FloatArray:
    numbers = table.numbers(name)
    is_percent = numbers.max() > _ROUNDING or (_is_of_air(name) and "%" in name)
    shares = numbers / 100 if is_percent else numbers
    if (row := first((shares < 0) | (shares > _ROUNDING))) is not None:
        raise InputError(
            f"{table.place(row)}: {name} = {shown(numbers[row])} cannot be the part of a block "
            "that is under the ground. Give 0 to 1, or 0 to 100."
        )
    shares = shares.clip(0, 1)
    return 1 - shares if _is_of_air(name) else shares


def _is_of_air(name: str) -> bool:
    return bool(_ABOVE.fullmatch(known_names.key(name)))
