"""Parsing delimited text: at polars' full speed if it is tidy, and cell by cell if not."""

import numpy as np
import polars as pl

from pitviz.model.block_model import Column, Labels
from pitviz.readers.table import EXACT_INTEGERS, Table
from pitviz.readers.text.column_types import to_labels, typed_table
from pitviz.readers.text.decoding import Piece, Report, Text, count_byte
from pitviz.readers.text.header import SPACES, Layout
from pitviz.readers.text.numbers import Mark, common_mark, is_blank, is_number, marks_shown
from pitviz.readers.text.split_cells import LINE, split_rows
from pitviz.support.errors import InputError

_PARSING_SHARE = 0.8  # parsing's share of the progress of a whole read
_SAMPLE_BYTES = 1 << 16


def parse_table(text: Text, layout: Layout, report: Report) -> Table:
    name, pieces = text.path.name, text.from_line(layout.first_line)
    if not pieces:
        raise no_rows(name)
    table = _parse_tidy(name, pieces, layout, report) or _parse_any(name, pieces, layout, report)
    if not len(table.lines):
        raise no_rows(name)
    table.warnings[:0] = [*text.warnings, *layout.warnings]
    table.stated, table.units, table.no_value = layout.stated, layout.units, layout.no_value
    table.encoding_is_unsure = bool(text.warnings)
    return table


def no_rows(name: str) -> InputError:
    return InputError(f"{name} has no rows of numbers. Export it again.")


def _point_is_usual(layout: Layout) -> bool:
    """Return whether the separator suggests decimal points.

    Excel writes semicolons where the decimal mark is a comma, and tabs with either mark.
    """
    return layout.separator not in ";\t"


def _parse_any(name: str, pieces: list[Piece], layout: Layout, report: Report) -> Table:
    parts = []
    for done, piece in enumerate(pieces):
        report(_PARSING_SHARE * done / len(pieces))
        parts.append(split_rows(name, piece, layout))
    cells = pl.concat(parts)
    lines = cells.drop_in_place(LINE).to_numpy()
    return typed_table(name, cells, lines, _point_is_usual(layout), report, layout.decimal)


def _parse_tidy(name: str, pieces: list[Piece], layout: Layout, report: Report) -> Table | None:
    """Return quickly what ``_parse_any`` would, or None if the result might differ at all."""
    data, first_line, _ = pieces[0]
    start = data[: data.rfind(b"\n", 0, _SAMPLE_BYTES) + 1]
    if len(data) <= _SAMPLE_BYTES or not start or layout.width != len(layout.names):
        return None
    try:
        cells = split_rows(name, Piece(start, first_line, 0), layout).drop(LINE)
    except InputError:
        return None
    rows = range(len(cells))
    sample = typed_table(name, cells, rows, _point_is_usual(layout), report, layout.decimal)
    numeric = sample.numeric_names()
    mark = layout.decimal or common_mark(marks_shown(cells[heading]) for heading in numeric)
    if mark is None and _point_is_usual(layout):
        mark = "."
    schema = {heading: pl.Float64 if heading in numeric else pl.String for heading in layout.names}
    unsafe = _unsafe_patterns(sample, layout, mark)
    parts = []
    for done, piece in enumerate(pieces):
        report(_PARSING_SHARE * done / len(pieces))
        part = _read_tidy(piece, layout, pl.Schema(schema), mark)
        if part is None or _holds_any(piece, unsafe):
            return None
        parts.append(part)
    frame = pl.concat(parts).rechunk()  # this uses all cores, where to_numpy would use one
    parts.clear()
    table = Table(name, {}, range(first_line, first_line + len(frame)), sample.marks)
    for heading, like in sample.columns.items():
        report(_PARSING_SHARE)
        if isinstance(like, Labels):
            column: Column | None = _labels(frame[heading], report)
        else:
            column = _numbers(frame[heading], whole=like.dtype.kind == "i")
        if column is None:
            return None
        table.columns[heading] = column
    return table


def _read_tidy(
    piece: Piece, layout: Layout, schema: pl.Schema, mark: Mark | None
) -> pl.DataFrame | None:
    try:
        part = pl.read_csv(
            piece.data,
            has_header=False,
            separator=layout.separator,
            schema=schema,
            decimal_comma=mark == ",",
        )
    except pl.exceptions.PolarsError:
        return None
    if len(part) != piece.line_count:
        return None
    if not any(column.has_nulls() for column in part):
        return part
    # polars fills a short row with nulls, so the separators are counted.
    whole = not part[:, -1].has_nulls() or (
        b'"' not in piece.data
        and count_byte(piece.data, layout.separator) == len(part) * (layout.width - 1)
    )
    blank = part.select(pl.all_horizontal(pl.all().is_null()).any()).item()
    return part if whole and not blank and layout.separator != SPACES else None


def _unsafe_patterns(sample: Table, layout: Layout, mark: Mark | None) -> list[str]:
    """Return patterns for text that polars accepts, but reads otherwise than ``_parse_any``."""
    columns = list(sample.columns.values())
    unsafe = [] if mark == "." else [r"\.[0-9]|[0-9]\."]
    if isinstance(columns[0], Labels):
        unsafe.append(r"\n *(?:[#%!]|//)")
    if any(not isinstance(cells, Labels) and cells.dtype.kind == "i" for cells in columns):
        unsafe.append(rf'[\n "\x{ord(layout.separator):02x}]0[0-9]')  # a leading zero
    return unsafe


def _holds_any(piece: Piece, patterns: list[str]) -> bool:
    if not patterns:
        return False
    text = pl.Series([b"\n" + piece.data]).cast(pl.String)
    return any(text.str.contains(pattern).item() for pattern in patterns)


def _labels(cells: pl.Series, report: Report) -> Labels | None:
    """Return the cells as labels, or None unless all are trimmed and some are surely text."""
    labels = to_labels(cells, report)
    names = pl.Series(labels.names, dtype=pl.String)
    untidy = names.str.contains(r'^$|^[\s"]|\s$').any()
    is_text = any(not is_number(name) for name in names.filter(~is_blank(names)))
    return labels if is_text and not untidy else None


def _numbers(cells: pl.Series, whole: bool) -> Column | None:
    """Return floats, or integers if ``whole`` is set and every number is whole.

    Return None if a whole number is so large that it may have lost digits.
    """
    numbers = cells.to_numpy()
    if not whole:
        return numbers
    if max(np.nanmax(numbers), -np.nanmin(numbers)) >= EXACT_INTEGERS:
        return None
    if np.isnan(numbers).any():
        return numbers
    integers = numbers.astype(np.int64)
    return integers if (integers == numbers).all() else numbers
