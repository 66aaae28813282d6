"""A surface from a table of points."""

from pathlib import Path

import numpy as np

from pitviz.model.settings.source import Source
from pitviz.readers.columns.roles import axis_columns
from pitviz.readers.formats.recognition import format_of
from pitviz.readers.formats.registry import resolve
from pitviz.readers.geometry.surfaces import Surface
from pitviz.readers.table import Table
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import InputError, MissingSettingError


def read_points(path: Path, part: str | None, report: Report) -> Surface:
    table = None
    try:
        table = _table_of_points(Source(str(path)), report)
    except MissingSettingError as lack:
        if lack.setting != "columns":
            raise InputError(f"{lack.cause} Save the points as CSV, headed X, Y and Z.") from None
    try:
        table = table or _table_of_points(Source(str(path), columns=("X", "Y", "Z")), report)
        axes = None if table is None else axis_columns(table, None)
    except MissingSettingError:
        axes = None
    if table is None or axes is None:
        raise InputError(
            f"{path.name} is not a list of points. Give it three columns, or head them X, Y and Z."
        )
    return Surface(points=np.column_stack([table.numbers(name) for name in axes.columns]))


def _table_of_points(source: Source, report: Report) -> Table | None:
    """Return the file's table, or None if it looks like bare values."""
    row = format_of(source, "surface")
    return resolve(row.table)(Path(source.path), source, report) if row.table else None
