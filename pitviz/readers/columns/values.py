"""Finding and checking the columns of block values."""

import re

import numpy as np

from pitviz.model.block_model import Labels
from pitviz.model.settings.source import Source, ValuePer
from pitviz.model.units import TONNES
from pitviz.readers.columns import known_names
from pitviz.readers.columns.grades import NO_VALUE_CODES
from pitviz.readers.columns.roles import listing
from pitviz.readers.gridding.row_cells import Placement
from pitviz.readers.table import Table, first, quoted, shown
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.size_limits import MAX_VALUE

# These end the heading of a value for each tonne, ton or cubic metre. A grade in g/t is no value.
_PER = r"(?<!\bg)(?<!\boz)(?<!_g)(?<!_oz)(?:\s*/\s*|[\s_](?:per|por|par)[\s_]|(?:usd|aud|cad)_)"
_RATES: dict[ValuePer, str] = {
    "t": "t|tonnes?|mt|dmt|tm|toneladas?|т",
    "ton": "st|tons?|short tons?",
    "m3": r"m3|m³|m\^3|bcm|м3|м³",
}


def value_columns(table: Table, source: Source) -> list[str]:
    """Return the columns that the source names, or else the one that has a usual name."""
    if source.value == "":
        return []
    names = [value_column(table, wanted) for wanted in source.values or [None]]
    if len(set(names)) < len(names):
        raise InputError(f"{listing(source.values)} name one column twice. Name each once.")
    return names


def value_column(table: Table, wanted: str | None) -> str:
    if wanted in table.columns:
        return str(wanted)
    if wanted is None:
        found = known_names.matching(table.columns, known_names.VALUES)
        # A value per tonne is not a block value.
        found = [name for name in found if not _is_rate(name)]
        cause = f"{table.name} has no column with a usual name for the block value."
    else:
        found = [name for name in table.columns if name.casefold() == wanted.strip().casefold()]
        found = found or [
            name
            for name in known_names.matching(table.columns, [known_names.key(wanted)])
            if not _is_rate(name) and not known_names.unit_of(wanted)
        ]
        cause = f"{table.name} has no column {quoted(wanted)}."
    if len(found) == 1:
        return found[0]
    if found:
        cause = f"{table.name} has more than one column that could be the block value: "
        cause += f"{listing(found)}."
    choices = table.numeric_names()
    grades = ", or price its grades with --settings" if wanted is None and not found else ""
    remedy = f"Choose it with --value from {listing(choices)}{grades}."
    raise MissingSettingError(cause, remedy, "value", choices)


def stated_rate(heading: str) -> ValuePer | None:
    """Return what a value is of, if its heading says that it is of less than the block."""
    ends = (per for per, units in _RATES.items() if re.search(_ends_in(units), heading, re.I))
    return next(ends, None)


def _ends_in(units: str) -> str:
    return rf"{_PER}(?:{units})[\s)\]]*$"


def value_scale(
    table: Table, names: list[str], source: Source, placement: Placement, tonnes: FloatArray | None
) -> tuple[FloatArray, str] | None:
    """Return what to multiply the values by, and their unit, or None if they are of whole rows."""
    rates = {source.value_per or stated_rate(name) or _unit_rate(table, name) for name in names}
    if len(rates) > 1:
        raise MissingSettingError(
            f"{table.name}: by their headings, {listing(names)} are not values of the same amount.",
            "Make them alike, or say what they are of with --value-per.",
            "value_per",
        )
    if (per := next(iter(rates), "block")) == "block":
        return None
    if per == "m3":
        shares = np.ones(len(table.lines)) if placement.shares is None else placement.shares
        scale, unit = shares * placement.grid.block_volume, "m³"
        words = "cubic metre, and was multiplied by each block's volume"
    elif tonnes is None:
        raise MissingSettingError(
            f"{table.name}: {names[0]} is a value for each tonne, and the model has no tonnes.",
            "Give --density in t/m³, or name the column with --density or --tonnes.",
            "density",
        )
    else:
        # As in a column of tonnes, a "ton" in a metric model is a tonne.
        is_short = per == "ton" and _is_short_ton(table, names[0], source, placement.grid.unit)
        scale, unit = (tonnes / TONNES["ton"], "ton") if is_short else (tonnes, "t")
        mass = "short ton" if is_short else "tonne"
        words = f"{mass}, and was multiplied by each block's {mass}s"
    if source.value_per is None:
        table.warnings.append(f"{table.name}: {listing(names)} is a value for each {words}.")
    if min(table.numbers(name).min() for name in names) >= 0:
        table.warnings.append(
            f"{table.name}: {listing(names)} is never below zero, so waste is free to mine. If it "
            "is a revenue before costs, such as an NSR, price it with economics."
        )
    return scale, f"$/{unit}"


def _unit_rate(table: Table, name: str) -> ValuePer:
    return stated_rate(table.unit(name)) or "block"


def _is_short_ton(table: Table, name: str, source: Source, length_unit: str) -> bool:
    says_short = re.search(r"\bst\b|short", f"{name} {table.unit(name)}", re.I)
    return bool(says_short) or "ton" in (source.value_per, source.mass_unit) or length_unit == "ft"


def _is_rate(name: str) -> bool:
    return (
        bool(stated_rate(name))
        or "/" in name
        or "%" in name
        or "per" in known_names.unit_of(name).lower()
    )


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
