"""The column that says how much of each block is under the ground."""

import re

import numpy as np

from pitviz.model.caveats import GoTo, caution, remark
from pitviz.model.settings.source import Source
from pitviz.readers.columns import known_names
from pitviz.readers.columns.roles import column_for
from pitviz.readers.gridding.row_cells import Placement
from pitviz.readers.table import Table, first, shown
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError

_SHARE = "(?:pct|pc|perc|percent|percentage|porc|porcentaje|prop|proportion|frac|fraction|factor|p)"
_UNDER = "(?:under|below|bajo|abaixo|abaixoda|sous|in)?"
_TOPO = f"{_UNDER}(?:topo|topog|topography|topografia|topographie|топо|рельеф)"
# The first names may stand alone. The others need a word for a share, since Underground may be
# a method of mining and Rock a rock type.
_OTHERS = f"(?:{_UNDER}(?:ground|surface)|rock|roca|vol|volume)"
_BELOW = re.compile(f"{_SHARE}?{_TOPO}{_SHARE}?|{_SHARE}{_OTHERS}|{_OTHERS}{_SHARE}")
_ABOVE = re.compile(f"{_SHARE}?(?:air|aire|abovetopo){_SHARE}?")
_ROUNDING = 1.001
_STEPS = 0.15  # Sub-blocks that follow the ground fill its share of their parent, to within this.


def share_under_ground(
    table: Table, placement: Placement, source: Source
) -> tuple[str | None, FloatArray | None]:
    """Return the column and each row's share, or None twice. An empty or coded cell gives NaN."""
    if source.under_ground is not None:
        if (given := column_for(table, "under_ground", source.under_ground, ())) is None:
            return None, None
        return given, _shares(table, given)
    for name in table.numeric_names():
        if not any(usual.fullmatch(_spelt(table, name)) for usual in (_BELOW, _ABOVE)):
            continue
        try:
            shares = _shares(table, name)
        except InputError:
            shares = None
        levels = placement.cells // (placement.grid.shape[0] * placement.grid.shape[1])
        # Elevations of the ground, and flags of other meanings, go by the same names.
        if shares is not None and _falls_upward(shares, levels):
            return name, shares
        table.warnings.append(
            caution(
                "Share of rock not used",
                f"{table.name}: {name} does not look like the share of each block that is under "
                "the ground, so it was not used. If it is, name it (--under-ground).",
                GoTo("source.under_ground"),
            )
        )
    return None, None


def shares_of_rock(table: Table, name: str, shares: FloatArray, placement: Placement) -> FloatArray:
    """Return the share of each row of rock that is under the ground, once the air is left out."""
    if count := int(np.isnan(shares).sum()):
        table.warnings.append(
            remark(
                "Some rows taken as whole",
                f"{table.name}: {name} has no value in {count:,} rows, which were taken as whole.",
            )
        )
        shares = np.nan_to_num(shares, nan=1.0)
    if placement.shares is None:
        return shares
    # Sub-blocks that stop at the ground may each carry their parent's share.
    cells = placement.cells
    filled = np.bincount(cells, placement.shares)[cells]
    is_parents = (filled < 2 - _ROUNDING) & (abs(shares - filled) <= _STEPS)
    is_parents = np.bincount(cells, ~is_parents)[cells] == 0
    if (is_parents & (shares < 1)).any():
        table.warnings.append(
            remark(
                "Sub-blocks not cut again",
                f"{table.name}: where sub-blocks stop at the ground, {name} is their parent's "
                "share, so they were not cut by it.",
            )
        )
    return np.where(is_parents, 1.0, shares)


def _spelt(table: Table, name: str) -> str:
    key = known_names.key(name)
    is_marked = "%" in name + table.unit(name) and not re.search("pct|pc|perc|porc", key)
    return f"{key}pct" if is_marked else key


def _falls_upward(shares: FloatArray, levels: IntArray) -> bool:
    """Return whether the lowest level is mostly whole blocks, and the highest is no fuller."""
    shares, levels = shares[np.isfinite(shares)], levels[np.isfinite(shares)]
    lowest, highest = shares[levels == levels.min()], shares[levels == levels.max()]
    return bool(np.mean(lowest == 1) >= 0.5 and highest.mean() <= lowest.mean())


def _shares(table: Table, name: str) -> FloatArray:
    numbers = table.numbers_or_nan(name)
    numbers = np.where(numbers >= 0, numbers, np.nan)
    if np.isnan(most := np.fmax.reduce(numbers)):
        raise InputError(f"{table.name}: {name} has no shares in it. Choose another column.")
    is_of_air = bool(_ABOVE.fullmatch(spelt := _spelt(table, name)))
    # A column of air need not reach 100, so its heading must say that it is in percent.
    is_percent = most > _ROUNDING or (is_of_air and most < 1 and re.search("pc|perc|porc", spelt))
    shares = numbers / 100 if is_percent else numbers
    if (row := first(shares > _ROUNDING)) is not None:
        raise InputError(
            f"{table.place(row)}: {name} = {shown(numbers[row])} cannot be the part of a block "
            "that is under the ground. Give 0 to 1, or 0 to 100."
        )
    shares = shares.clip(0, 1)
    return 1 - shares if is_of_air else shares
