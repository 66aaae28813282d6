"""What the import dialog shows of a file, whether or not the file makes a model."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel, Column, Labels
from pitviz.model.settings.source import Source
from pitviz.readers.columns.known_names import CENTRES, matching
from pitviz.readers.columns.roles import axis_columns, rock_column
from pitviz.readers.columns.tonnes import weight_columns
from pitviz.readers.columns.values import value_columns
from pitviz.readers.formats.recognition import binary_format
from pitviz.readers.reader import Reader
from pitviz.readers.table import Table, shown
from pitviz.readers.text.decoding import peek_lines
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress

_ROWS, _LETTERS = 50, 200  # the most rows that are shown, and the most letters in a cell


class Preview(NamedTuple):
    model: BlockModel | None
    fault: InputError | None  # why there is no model
    unvalued: str  # why the model has no value column
    columns: tuple[str, ...]  # empty if the file could not be split into any
    rows: list[list[str]]  # the first rows, or the first lines if there are no columns
    roles: Mapping[str, str | None]  # the column taken for x, y, z, the value and so on
    parts: tuple[str, ...]  # the sheets or elements that the file has


def make_preview(reader: Reader, source: Source, progress: Progress) -> Preview:
    model, fault, unvalued = None, None, ""
    try:
        model, unvalued = reader.read_unvalued(source, progress)
    except InputError as error:
        fault = error
    table = reader.table
    columns = table.columns if table else model.columns if model else {}
    rows = [list(row) for row in zip(*map(_first_cells, columns.values()), strict=True)]
    roles = (
        _roles(table, source, model) if table else {"value": model.value_column if model else None}
    )
    parts = table.parts if table else ()
    return Preview(
        model, fault, unvalued, tuple(columns), rows or _first_lines(source), roles, parts
    )


def _first_cells(column: Column) -> list[str]:
    if isinstance(column, Labels):
        return [column.names[code][:_LETTERS] if code >= 0 else "" for code in column.codes[:_ROWS]]
    return ["" if np.isnan(number) else shown(number) for number in column[:_ROWS]]


def _first_lines(source: Source) -> list[list[str]]:
    path = Path(source.path)
    with suppress(InputError):
        if binary_format(path) is None:
            return [[line[:_LETTERS]] for line in peek_lines(path, source.encoding)[:_ROWS]]
    return []


def _roles(table: Table, source: Source, model: BlockModel | None) -> dict[str, str | None]:
    table = replace(table, warnings=[])
    roles = {
        axis: next(iter(matching(table.columns, usual)), None)
        for axis, usual in zip("xyz", CENTRES, strict=True)
    }
    with suppress(InputError):
        roles |= zip("xyz", axis_columns(table, source.axes).columns, strict=True)
    with suppress(InputError):
        roles["value"] = next(iter(value_columns(table, source)), None)
    with suppress(InputError):
        roles["tonnes"], roles["density"] = weight_columns(table, source)
    roles["under_ground"] = model.roles.under_ground if model else None
    with suppress(InputError):
        roles["rock"] = rock_column(table, source.rock)
    return roles
