"""A surface from a table of points, such as X, Y, Z or a surveyor's P, N, E, Z, D."""

from contextlib import suppress
from pathlib import Path
from statistics import mode

import numpy as np

from pitviz.model.block_model import Labels
from pitviz.model.caveats import remark
from pitviz.model.settings.source import Source
from pitviz.readers.columns import known_names
from pitviz.readers.columns.roles import axis_columns, listing
from pitviz.readers.formats.recognition import binary_format, format_of
from pitviz.readers.formats.registry import resolve
from pitviz.readers.geometry.surfaces import Surface, Unnamed
from pitviz.readers.ground.parts import unused_part
from pitviz.readers.ground.placement import ORDERS, in_degrees
from pitviz.readers.table import EXACT_INTEGERS, Table
from pitviz.readers.text.decoding import Piece, Report, load_text
from pitviz.readers.text.header import find_layout, find_separator, is_comment, split_line
from pitviz.readers.text.limits import excel_warnings
from pitviz.readers.text.numbers import is_number
from pitviz.readers.text.parse_table import parse_table
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError, MissingSettingError

# A block model would mean other things by these headings.
_SURVEY_NAMES = (
    ("e",),
    ("n",),
    ("h", "el", "height", "level", "altitude", "alt", "altura", "altitud", "hauteur"),
)
_DEGREES = ("lon", "long", "longitude", "longitud", "lat", "latitude", "latitud")
_MOST_COLUMNS = 12  # of a file without a header


def read_points(path: Path, part: str | None, report: Report) -> Surface:
    try:
        table = _table_of_points(path, report)
        axes = _named_axes(table)
        surface = _unnamed(table, part) if axes is None else _named(table, axes, part)
    except MissingSettingError as lack:
        raise InputError(f"{lack.cause} Save the points as CSV, headed X, Y and Z.") from None
    cut_off = excel_warnings(path.name, int(table.lines[-1])) if len(table.lines) else ()
    return surface._replace(warnings=(*surface.warnings, *cut_off))


def _named(table: Table, axes: tuple[str, ...], part: str | None) -> Surface:
    east, north = (table.numbers(name) for name in axes[:2])
    points = np.column_stack([east, north, _numbers_or_nan(table, axes[2])])
    warnings = unused_part(table.name, part)
    usual = [name for names in known_names.CENTRES for name in names]
    if unused := [name for name in known_names.matching(table.columns, usual) if name not in axes]:
        warnings += (
            remark(
                "Ground columns chosen",
                f"{table.name}: the ground is from {listing(axes)}, not {listing(unused)}.",
            ),
        )
    return Surface(points=points, warnings=warnings)


def _table_of_points(path: Path, report: Report) -> Table:
    """Return the file's table. If it has no header, its columns are named by their numbers."""
    for width in (0, *range(3, _MOST_COLUMNS + 1)):
        source = Source(str(path), columns=_numbered(width) or None)
        try:
            if (row := format_of(source, "surface")).table:
                table: Table = resolve(row.table)(path, source, report)
                return table
        except MissingSettingError as lack:
            if lack.setting != "columns":
                raise
        except InputError:
            if (trimmed := _without_descriptions(path, report)) is None:
                raise
            return trimmed
    raise _not_points(path.name)


def _without_descriptions(path: Path, report: Report) -> Table | None:
    """Return the table of a survey whose rows are uneven only in the words after the elevation.

    Return None for any other file.
    """
    if binary_format(path):
        return None
    text = load_text(path, report)
    head = [line for line in text.head() if line.strip() and not is_comment(line)]
    separator = find_separator(head)
    rows = [split_line(line, separator) for line in head]
    width = 4 if mode([len(row) > 3 and is_number(row[3]) for row in rows] or [0]) else 3
    pieces = []
    for piece in text.pieces:
        report()
        rows = [split_line(line, separator) for line in piece.data.decode().split("\n")[:-1]]
        # One number too many may come of a decimal comma, which would shift the coordinates.
        if any(len(row) > width and is_number(row[width]) for row in rows):
            return None
        data = "".join(separator.join(row[:width]) + "\n" for row in rows).encode()
        pieces.append(Piece(data, piece.first_line, piece.line_count))
    text = text._replace(pieces=pieces)
    for names in (None, _numbered(width)):
        with suppress(InputError):
            return parse_table(text, find_layout(path.name, text.head(), names, separator), report)
    return None


def _numbered(width: int) -> tuple[str, ...]:
    return tuple(f"column {number + 1}" for number in range(width))


def _named_axes(table: Table) -> tuple[str, ...] | None:
    with suppress(MissingSettingError):
        return axis_columns(table, None).columns
    pairs = zip(known_names.CENTRES, _SURVEY_NAMES, strict=True)
    east, north, up = (known_names.matching(table.columns, a + b) for a, b in pairs)
    if east and north and up:
        return east[0], north[0], up[0]
    if len(known_names.matching(table.columns, _DEGREES)) > 1 and not (east and north):
        raise in_degrees(table.name)
    if east and north:
        others = [name for name in table.numeric_names() if name not in (*east, *north)]
        if len(table.columns) == 3 and others:
            return east[0], north[0], others[0]
        raise InputError(
            f"{table.name} has no column of elevations among {listing(table.columns)}. Head it Z."
        )
    return None


def _unnamed(table: Table, part: str | None) -> Surface:
    names = list(table.columns)[:4]
    is_numeric = [name in table.numeric_names() for name in names]
    starts = [at for at in range(len(names) - 2) if all(is_numeric[at : at + 3])]
    if not starts:
        if len(names) < 3:
            raise _not_points(table.name)
        for name in names[-3:]:
            _numbers_or_nan(table, name)  # This raises an error that names the faulty cell.
        starts = [len(names) - 3]
    used = {name for at in starts for name in names[at : at + 3]}
    empty = np.full(len(table.lines), np.nan)
    columns = np.column_stack([_numbers_or_nan(table, n) if n in used else empty for n in names])
    if len(starts) > 1 and _are_point_numbers(columns[:, 0]):
        starts.reverse()
    for name in names[starts[0] : starts[0] + 2]:
        table.numbers(name)  # Only an elevation may be empty.
    order = ORDERS.get(part or "")
    return Surface(
        points=columns[:, starts[0] : starts[0] + 3],
        warnings=unused_part(table.name, part) if order is None else (),
        unnamed=Unnamed(columns, tuple(starts), order, is_plain=len(names) == 3),
    )


def _are_point_numbers(numbers: FloatArray) -> bool:
    """Return whether the numbers are whole, and mostly count up by one or never repeat."""
    if not ((numbers == np.rint(numbers)) & (abs(numbers) < EXACT_INTEGERS)).all():
        return False
    return len(np.unique(numbers)) == len(numbers) or bool(np.mean(np.diff(numbers) == 1) > 0.5)


def _numbers_or_nan(table: Table, name: str) -> FloatArray:
    """Return a column with NaN for its empty cells, or raise ``InputError`` for any text."""
    column = table.columns[name]
    if not isinstance(column, Labels):
        return np.asarray(column, dtype=np.float64)
    numbers, filled = np.full(len(column.codes), np.nan), np.flatnonzero(column.codes >= 0)
    numbers[filled] = table.take(filled).numbers(name)
    return numbers


def _not_points(name: str) -> InputError:
    return InputError(
        f"{name} is not a list of points. Give it three columns, or head them X, Y and Z."
    )
