"""Outlines from a table of corners."""

from contextlib import suppress
from pathlib import Path

import numpy as np
import shapely

from pitviz.model.block_model import Labels, as_labels
from pitviz.model.caveats import caution, remark
from pitviz.model.polygons import DEGREES
from pitviz.model.settings.source import Source
from pitviz.readers.columns.known_names import (
    DENSITIES,
    TONNES,
    VALUES,
    distinct,
    matching,
)
from pitviz.readers.formats.gis.wkt import holds_wkt, read_wkt
from pitviz.readers.formats.recognition import binary_format
from pitviz.readers.formats.registry import resolve
from pitviz.readers.geometry.corner_groups import EAST, LAYERS, NORTH, STRINGS, UP, rows_of_outlines
from pitviz.readers.geometry.joining import loops_of
from pitviz.readers.geometry.linework import Line, Linework, level_of
from pitviz.readers.geometry.rings import ring_of
from pitviz.readers.table import MAX_COORDINATE, Table
from pitviz.readers.text.decoding import Report, Text, load_text
from pitviz.readers.text.header import Layout, find_layout, split_line
from pitviz.readers.text.parse_table import parse_table
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError, MissingSettingError

_LONGITUDES = ("longitude", "long", "lon", "lng", "longitud")
_NAMES_WITHOUT_HEADER = (("X", "Y"), ("X", "Y", "Z"), ("ID", "X", "Y", "Z"))
_WINDING = 3  # A line through the points of a surface is more than this many times their girth.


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
    with np.errstate(all="ignore"):  # A damaged number is refused later, by its place.
        groups = rows_of_outlines(table, corners)
    heights = [table.numbers_or_nan(name) for name in matching(table.columns, UP)]
    if heights and len(groups) == 1 and _fill_an_area(corners):
        raise InputError(
            f"{path.name} has points all over an area, so it seems to be a surface, not an "
            "outline. Give it as the topography, or list only the corners, in their order."
        )
    layers = [as_labels(table.columns[name]) for name in matching(table.columns, LAYERS)]
    lines = []
    for rows in groups:
        code = layers[0].codes[rows[0]] if layers else -1
        layer = layers[0].names[code] if code >= 0 else ""
        level = level_of(heights[0][rows].tolist()) if heights else None
        lines.append(Line(corners[rows], None, layer, elevation=level))
    is_closed = [np.array_equal(line.points[0], line.points[-1]) for line in lines]
    are_all_outlines = not matching(table.columns, STRINGS)
    if are_all_outlines and any(is_closed) and not all(is_closed):
        table.warnings.append(
            caution(
                "An outline is not closed",
                f"{table.place(groups[is_closed.index(False)][0])}: this outline does not end on "
                "its first corner, as others do. Delete it if it is an open line, such as a road.",
            )
        )
    return Linework(lines, tuple(table.warnings), are_all_outlines)


def _fill_an_area(points: FloatArray) -> bool:
    """Return whether the points wind to and fro, and make no outline."""
    if len(points) < 25 or abs(points).max() > MAX_COORDINATE:
        return False
    path = shapely.LineString(points)
    if path.length <= _WINDING * path.convex_hull.length:
        return False
    loops = loops_of(Linework([Line(points)], are_all_outlines=True))
    return len(loops) == 1 and bool(ring_of(loops[0]).fault)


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
    if columns is None:
        return table
    if len(columns) == 3 and _starts_with_ids(table):
        columns = ("ID", "X", "Y")
        table = parse_table(text, find_layout(name, text.head(), columns), report)
    elif len(columns) == 4 and not _starts_with_ids(table):
        raise InputError(f"{name} has four columns and no header. Head the corners X and Y.")
    table.warnings.append(
        remark(
            "The file has no header",
            f"{name} has no header, so it was read as {', '.join(columns)}.",
        )
    )
    return table


def _starts_with_ids(table: Table) -> bool:
    """Return whether the first column holds names, or counts in ones, and so is no coordinate."""
    first, _, third, *_ = table.columns
    numbers, norths = table.numbers_or_nan(first), table.numbers_or_nan(third)
    if isinstance(table.columns[first], Labels) or not np.isfinite(numbers).all():
        return bool(np.isnan(numbers).all())
    counts = np.isin(np.diff(numbers), (0, 1)) | (numbers[1:] == numbers[0])
    return bool(counts.all() and numbers[0] % 1 == 0 and (norths != norths[0]).any())


def _with_true_header(text: Text, layout: Layout) -> Layout:
    """Without a Z, a row of units can pass for the header, so look above it for X and Y."""
    above = (split_line(line, layout.separator) for line in text.head()[: layout.first_line - 1])
    for names in (layout.names, *above):
        if len(names) == len(layout.names) and matching(names, EAST) and matching(names, NORTH):
            return layout._replace(names=distinct(names))
    return layout


def _corners(table: Table) -> FloatArray:
    found = [matching(table.columns, usual) for usual in (EAST, NORTH)]
    if not all(found):
        if matching(table.columns, _LONGITUDES):
            raise InputError(f"{table.name} is {DEGREES}")
        raise InputError(f"{table.name} has no X and Y columns. Head the corners X and Y.")
    try:
        return np.column_stack([table.numbers(rivals[0]) for rivals in found])
    except MissingSettingError as lack:
        raise InputError(f"{lack.cause} Save the corners without thousands marks.") from None
