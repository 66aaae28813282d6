"""Outlines from a table of corners."""

from contextlib import suppress
from itertools import groupby
from pathlib import Path

import numpy as np

from pitviz.model.block_model import as_labels
from pitviz.model.settings.source import Source
from pitviz.readers.columns import known_names
from pitviz.readers.formats.recognition import binary_format
from pitviz.readers.formats.registry import resolve
from pitviz.readers.geometry.linework import Line, Linework
from pitviz.readers.table import Table
from pitviz.readers.text.decoding import Report, load_text
from pitviz.readers.text.header import find_layout
from pitviz.readers.text.parse_table import parse_table
from pitviz.support.errors import InputError, MissingSettingError

# The usual names of a column that says which outline a corner belongs to.
_OUTLINE_COLUMNS = ("polygon", "string", "stringid", "outline", "name")
_NAMES_WITHOUT_HEADER = (("X", "Y"), ("X", "Y", "Z"))


def read_corners(path: Path, report: Report) -> Linework:
    table = _table_of_corners(path, report)
    found = [known_names.matching(table.columns, usual) for usual in known_names.CENTRES[:2]]
    if not all(found):
        raise InputError(f"{path.name} has no X and Y columns. Head the corners X and Y.")
    try:
        corners = list(zip(*(table.numbers(rivals[0]).tolist() for rivals in found), strict=True))
    except MissingSettingError as lack:
        raise InputError(f"{lack.cause} Save the corners without thousands marks.") from None
    for column in known_names.matching(table.columns, _OUTLINE_COLUMNS):
        codes = as_labels(table.columns[column]).codes.tolist()
        if len(set(codes)) < len(codes):  # or it names the corners
            runs = groupby(zip(codes, corners, strict=True), key=lambda row: row[0])
            return Linework([Line(np.array([corner for _, corner in run])) for _, run in runs])
    return Linework([Line(np.array(corners))])


def _table_of_corners(path: Path, report: Report) -> Table:
    if (row := binary_format(path)) and row.table:
        table: Table = resolve(row.table)(path, Source(str(path)), report)
        return table
    # Text is parsed here, since rows of two numbers would be recognised as bare values.
    text = load_text(path, report)
    for columns in (None, *_NAMES_WITHOUT_HEADER):
        with suppress(InputError):
            layout = find_layout(path.name, text.head(), columns)
            break
    else:
        raise InputError(f"{path.name} is not a list of corners. Save them as CSV, headed X and Y.")
    return parse_table(text, layout, report)
