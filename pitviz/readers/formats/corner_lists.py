"""Outlines from a table of corners."""

from contextlib import suppress
from pathlib import Path

import numpy as np
import shapely

from pitviz.model.block_model import Labels, as_labels
from pitviz.model.polygons import DEGREES
from pitviz.model.settings.source import Source
from pitviz.readers.columns.known_names import (
    CENTRES,
    DENSITIES,
    TONNES,
    VALUES,
    distinct,
    matching,
)
from pitviz.readers.formats.gis.wkt import holds_wkt, read_wkt
from pitviz.readers.formats.recognition import binary_format
from pitviz.readers.formats.registry import resolve
from pitviz.readers.geometry.linework import Line, Linework
from pitviz.readers.table import Table
from pitviz.readers.text.decoding import Report, Text, load_text
from pitviz.readers.text.header import Layout, find_layout, split_line
from pitviz.readers.text.parse_table import parse_table
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError, MissingSettingError

_EAST, _NORTH = (
    (*usual, f"{axis}p", f"{axis}pt", f"point{axis}")
    for axis, usual in zip("xy", CENTRES, strict=False)
)
_LONGITUDES = ("longitude", "long", "lon", "lng", "longitud")
_STRINGS = ("pvalue", "join")  # Datamine and Micromine list open strings too.
_LAYERS = ("layer", "capa", "camada", "calque")
# The usual names of a column that says which outline a corner belongs to.
_OUTLINES = (
    *_LAYERS,
    *_STRINGS,
    *("id", "fid", "origfid", "objectid", "oid", "gid", "name"),
    *("nombre", "nome", "nom", "poligono", "polygone", "vertexpart", "vertexpartring"),
    *(
        f"{thing}{end}"
        for thing in (
            *("polygon", "poly", "polyline", "string", "str", "outline", "ring", "part", "line"),
            *("shape", "feature", "object", "segment", "boundary", "lease", "zone", "group"),
        )
        for end in ("", "id", "no", "num", "number", "name")
    ),
)
_ORDERS = ("ptn", "vertexindex", "vertexind", "order", "seq", "sequence")  # within an outline
_CORNER_NUMBERS = (*_ORDERS, "id", "point", "pointid", "pointno", "pt", "vertex", "corner", "no")
_NAMES_WITHOUT_HEADER = (("X", "Y"), ("X", "Y", "Z"))


def read_corners(path: Path, report: Report) -> Linework:
    if (row := binary_format(path)) and row.table:
        table: Table = resolve(row.table)(path, Source(str(path)), report)
    elif holds_wkt(text := load_text(path, report)):
        return read_wkt(text)
    else:
        table = _table_of_corners(text, report)
    corners = _corners(table)
    amounts = matching(table.columns, (*VALUES, *TONNES, *DENSITIES))
    if amounts and 2 * len(np.unique(corners, axis=0)) <= len(corners):
        raise InputError(
            f"{path.name} has a column {amounts[0]} and rows above one another, so it is a block "
            "model, not an outline. Give a drawing, or a list of corners."
        )
    groups = [
        own for rows in _outlines(table) for own in _split_at_blank_rows(table, corners, rows)
    ]
    layers = [as_labels(table.columns[name]) for name in matching(table.columns, _LAYERS)]
    lines = []
    for rows in groups:
        code = layers[0].codes[rows[0]] if layers else -1
        lines.append(Line(corners[rows], None, layers[0].names[code] if code >= 0 else ""))
    is_closed = [np.array_equal(line.points[0], line.points[-1]) for line in lines]
    are_all_outlines = not matching(table.columns, _STRINGS)
    if are_all_outlines and any(is_closed) and not all(is_closed):
        table.warnings.append(
            f"{table.place(groups[is_closed.index(False)][0])}: this outline does not end on its "
            "first corner, as others do. Delete it if it is an open line, such as a road."
        )
    return Linework(lines, tuple(table.warnings), are_all_outlines)


def _table_of_corners(text: Text, report: Report) -> Table:
    # Text is parsed here, since rows of two numbers would be recognised as bare values.
    name = text.path.name
    for columns in (None, *_NAMES_WITHOUT_HEADER):
        with suppress(InputError):
            layout = find_layout(name, text.head(), columns)
            break
    else:
        raise InputError(f"{name} is not a list of corners. Save them as CSV, headed X and Y.")
    table = parse_table(text, _with_true_header(text, layout), report)
    if columns is not None:
        table.warnings.append(f"{name} has no header, so it was read as {', '.join(columns)}.")
    return table


def _with_true_header(text: Text, layout: Layout) -> Layout:
    """Without a Z, a row of units can pass for the header, so look above it for X and Y."""
    above = (split_line(line, layout.separator) for line in text.head()[: layout.first_line - 1])
    for names in (layout.names, *above):
        if len(names) == len(layout.names) and matching(names, _EAST) and matching(names, _NORTH):
            return layout._replace(names=distinct(names))
    return layout


def _corners(table: Table) -> FloatArray:
    found = [matching(table.columns, usual) for usual in (_EAST, _NORTH)]
    if not all(found):
        if matching(table.columns, _LONGITUDES):
            raise InputError(f"{table.name} is {DEGREES}")
        raise InputError(f"{table.name} has no X and Y columns. Head the corners X and Y.")
    try:
        return np.column_stack([table.numbers(rivals[0]) for rivals in found])
    except MissingSettingError as lack:
        raise InputError(f"{lack.cause} Save the corners without thousands marks.") from None


def _outlines(table: Table) -> list[IntArray]:
    """Return the rows of each outline, in the order of its corners."""
    rows = np.arange(len(table.lines))
    codes = [_filled(as_labels(table.columns[name])) for name in matching(table.columns, _OUTLINES)]
    orders = [table.columns[name] for name in matching(table.numeric_names(), _ORDERS)]
    if codes and orders:
        keys = np.column_stack([*codes, np.asarray(orders[0])])
        is_grouped = 3 * len(np.unique(keys[:, :-1], axis=0)) <= len(rows)
        if is_grouped and len(np.unique(keys, axis=0)) == len(rows):  # The rows may be shuffled.
            rows = np.lexsort(keys.T[::-1])
    is_first = np.zeros(len(rows) - 1, dtype=np.bool_)  # for each row after the first
    for column in codes:
        changes = np.diff(column[rows]) != 0
        if 2 * (changes.sum() + 1) <= len(rows):  # Otherwise the column names the corners.
            is_first |= changes
    for name in matching(table.numeric_names(), _CORNER_NUMBERS):
        numbers = np.asarray(table.columns[name])[rows]
        starts_again = (numbers[1:] == numbers[0]) & (numbers[:-1] > numbers[0])
        if not is_first.any() and _are_all_rings(starts_again):
            is_first |= starts_again
    return np.split(rows, np.flatnonzero(is_first) + 1)


def _filled(labels: Labels) -> IntArray:
    """Return the codes, with an empty cell taking the one above if only first rows are named."""
    is_named = labels.codes >= 0
    if not is_named[0] or not _are_all_rings(is_named[1:]):
        is_sparse = 2 * is_named.sum() < len(is_named)  # It has remarks on a few corners.
        return np.zeros_like(labels.codes) if is_sparse else labels.codes
    return np.asarray(labels.codes[is_named][is_named.cumsum() - 1])


def _are_all_rings(is_first: BoolArray) -> bool:
    """Return whether every run of rows has three or more. The mask leaves out the first row."""
    return bool(np.diff(np.flatnonzero(np.r_[True, is_first, True])).min() >= 3)


def _split_at_blank_rows(table: Table, corners: FloatArray, rows: IntArray) -> list[IntArray]:
    """Split the rows where the file skips a line, if they cannot be one ring."""
    is_first = np.diff([table.lines[row] for row in rows]) > 1
    if not is_first.any() or not _are_all_rings(is_first) or (np.diff(rows) != 1).any():
        return [rows]
    parts = np.split(rows, np.flatnonzero(is_first) + 1)
    if not shapely.LinearRing(corners[rows]).is_simple:
        if all(shapely.LinearRing(corners[part]).is_simple for part in parts):
            return parts
    else:
        table.warnings.append(
            f"{table.place(parts[1][0])} follows a blank row, and was read as more of the same "
            "outline. If it starts another, number the outlines in a column named ID."
        )
    return [rows]
