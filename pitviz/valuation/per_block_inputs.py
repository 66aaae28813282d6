"""The economics' numbers for each block of a model."""

from typing import TypeAlias

import numpy as np

from pitviz.model.block_model import BlockModel, Labels, as_labels
from pitviz.model.settings.economics import OTHER_ROCK, AllowedRange, Amount, ByRock, OreFilter
from pitviz.model.units import is_metal
from pitviz.support.arrays import BoolArray, FloatArray
from pitviz.support.errors import InputError, MissingSettingError

ByBlock: TypeAlias = FloatArray | float
"""One number that all the blocks share, or an array with one for each block."""

_LISTED = 12  # names in one message


def full_name(model: BlockModel, name: str, use: str) -> str:
    """Return the column's name as the model has it.

    It may be given in any letter case, and with or without its unit in brackets. ``use`` says what
    the column is for, in the message if there is no such column.
    """
    if name in model.columns:
        return name
    wanted = _plain(name)
    for spell in (_plain, lambda known: _plain(known.partition("(")[0].partition("[")[0])):
        found = [known for known in model.columns if spell(known) == wanted]
        if len(found) == 1:
            return found[0]
    raise InputError(
        f'{model.name} has no column "{name}" for {use}. '
        f"Its columns are {_listing(list(model.columns))}."
    )


def labels_named(model: BlockModel, name: str, use: str) -> Labels:
    name = full_name(model, name, use)
    return model.codes.get(name) or as_labels(model.columns[name])


def numbers_named(model: BlockModel, name: str, use: str) -> FloatArray:
    """Return a column's numbers, with NaN where a block has none. Text is refused."""
    column = model.columns[full_name(model, name, use)]
    if not isinstance(column, Labels):
        return np.asarray(column, dtype=np.float64)
    texts = [at for at, text in enumerate(column.names) if not _is_number(text)]
    block = int(np.isin(column.codes, texts).argmax())
    cell = " ".join(column.names[column.codes[block]].split())[:40]
    raise InputError(
        f'{model.name}: {name} is "{cell}" in {block_location(model, block)}, '
        f"so it cannot give {use}. "
        "Correct the cell, or choose a column of numbers."
    )


def grades_named(model: BlockModel, name: str, unit: str, use: str) -> FloatArray:
    """Return a column's grades. A column of the metal in each block is divided by its tonnes."""
    numbers = numbers_named(model, name, use)
    if not is_metal(unit) or model.tonnes is None:
        return numbers
    if model.scales.tonnes is not None:
        numbers = numbers * model.scales.tonnes
    return numbers / np.where(model.tonnes > 0, model.tonnes, np.inf)


def by_block(
    model: BlockModel,
    amount: Amount,
    what: str,
    allowed: AllowedRange,
    needed: BoolArray | bool = True,
    lacking: float = 0.0,
) -> ByBlock:
    """Return an amount for each block, from a number, a column or a table by rock type.

    Every ``needed`` block must have a valid number. Any other that has none gets ``lacking``.
    """
    if isinstance(amount, ByRock):
        return np.nan_to_num(_by_rock(model, amount, what, needed), copy=False, nan=lacking)
    if not isinstance(amount, str):
        return float(amount)
    numbers = numbers_named(model, amount, what)
    is_invalid = ~((numbers >= 0) & (numbers <= allowed.most))
    if (is_invalid & needed).any():
        block = int((is_invalid & needed).argmax())
        found = "empty" if np.isnan(numbers[block]) else f"{numbers[block]:g}"
        raise InputError(
            f"{model.name}: {amount} is {found} in {block_location(model, block)}, which is not "
            f"possible for {what}. {allowed.remedy}"
        )
    return np.where(is_invalid, lacking, numbers)


def rock_types(model: BlockModel) -> Labels | None:
    return None if model.rock_column is None else as_labels(model.columns[model.rock_column])


def has_one_of(model: BlockModel, column: str, values: tuple[str, ...], use: str) -> BoolArray:
    """Return whether each block has one of these values in the column."""
    labels, allowed = labels_named(model, column, use), {_plain(value) for value in values}
    return np.array([*(_plain(name) in allowed for name in labels.names), False])[labels.codes]


def may_be_ore(model: BlockModel, ore_filter: OreFilter | None) -> BoolArray:
    if ore_filter is None:
        return np.ones(len(model.cells), dtype=np.bool_)
    passes = has_one_of(model, ore_filter.column, ore_filter.values, "the ore filter")
    if not passes.any():
        names = labels_named(model, ore_filter.column, "the ore filter").names
        raise InputError(
            f"No block's {ore_filter.column} is {_listing(list(ore_filter.values))}, so none could "
            f"be ore. Choose from {_listing(list(names))}."
        )
    return passes


def unknown_names(model: BlockModel, column: str, names: list[str]) -> list[str]:
    """Return the names that no block has in the column, and which may therefore be mistyped."""
    known = {_plain(name) for name in labels_named(model.by_parcel, column, "names").names}
    return [name for name in names if _plain(name) not in {*known, OTHER_ROCK}]


def block_location(model: BlockModel, block: int) -> str:
    """Return the words that point to a block in a message."""
    centre = model.grid.centres(model.cells[block : block + 1])[0]
    return f"the block at {', '.join(f'{at:.10g}' for at in centre)}"


def _by_rock(model: BlockModel, table: ByRock, what: str, needed: BoolArray | bool) -> FloatArray:
    rocks = rock_types(model)
    if rocks is None:
        raise MissingSettingError(
            f"{model.name} has no known column of rock types, and {what} is given by rock type.",
            "Name the column with --rock.",
            "rock",
            tuple(model.columns),
        )
    given = {_plain(rock): number for rock, number in table.numbers}
    other = given.get(OTHER_ROCK, np.nan)
    numbers = np.array([*(given.get(_plain(name), other) for name in rocks.names), other])
    spread = numbers[rocks.codes]
    if len(lacking := np.unique(rocks.codes[np.isnan(spread) & needed])):
        names = [rocks.names[code] if code >= 0 else "blocks of no rock type" for code in lacking]
        raise InputError(
            f"The table for {what} has no number for {_listing(names)}. "
            f'Add one, or give "{OTHER_ROCK}" for every other rock.'
        )
    return np.asarray(spread)


def _plain(name: str) -> str:
    return name.strip().casefold()


def _is_number(text: str) -> bool:
    try:
        float(text.replace(",", "."))
    except ValueError:
        return False
    return True


def _listing(names: list[str]) -> str:
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    return ", ".join(" ".join(name.split())[:40] for name in names[:_LISTED]) + more
