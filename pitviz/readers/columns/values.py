"""Finding and checking the columns of block values."""

import numpy as np

from pitviz.model.block_model import Labels
from pitviz.model.caveats import caution
from pitviz.model.settings.source import Source
from pitviz.readers.columns import known_names
from pitviz.readers.columns.grades import NO_VALUE_CODES
from pitviz.readers.columns.rates import stated_rate
from pitviz.readers.columns.roles import listing
from pitviz.readers.table import Table, first, quoted, shown
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.size_limits import MAX_VALUE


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
            caution(
                "A value may be a code",
                f"{table.place(int(coded.argmax()))}: {name} = {shown(lowest)} may be a code for "
                f"no value, but was read as a cost in {np.count_nonzero(coded):,} of "
                f"{len(values):,} rows. If it is a code, give those blocks their cost as waste.",
            )
        )
