"""Delimited text to a table: at polars' full speed if it is tidy, cell by cell if not."""

import numpy as np
import polars as pl

from pitviz.model.block_model import Column, Labels
from pitviz.model.errors import InputError
from pitviz.readers.decoding import Piece, Report, Text, count_byte
from pitviz.readers.layout import SPACES, Layout
from pitviz.readers.numerals import Mark, common_mark, marks_shown
from pitviz.readers.splitting import LINE, split_rows
from pitviz.readers.table import EXACT_INTEGERS, Table, typed_table

_PARSING_SHARE = 0.8  # of the whole read
_SAMPLE_BYTES = 1 << 16


def parse_table(text: Text, layout: Layout, report: Report) -> Table:
    name, pieces = text.path.name, text.from_line(layout.first_line)
    table = _parse_tidy(name, pieces, layout, report) or _parse_any(name, pieces, layout, report)
    if not len(table.lines):
        raise InputError(f"{name} has no blocks. Export the model again.")
    table.warnings[:0] = [*text.warnings, *layout.warnings]
    return table


def _point_is_usual(layout: Layout) -> bool:
    """Excel writes semicolons where the decimal mark is a comma, and tabs everywhere."""
    return layout.separator not in ";\t"


def _parse_any(name: str, pieces: list[Piece], layout: Layout, report: Report) -> Table:
    parts = []
    for done, piece in enumerate(pieces):
        report(_PARSING_SHARE * done / len(pieces))
        parts.append(split_rows(name, piece, layout))
    cells = pl.concat(parts)
    lines = cells.drop_in_place(LINE).to_numpy()
    return typed_table(name, cells, lines, _point_is_usual(layout), report)


def _parse_tidy(name: str, pieces: list[Piece], layout: Layout, report: Report) -> Table | None:
    """What ``_parse_any`` would give, or None at the least doubt."""
    data, first_line, _ = pieces[0]
    start = data[: data.rfind(b"\n", 0, _SAMPLE_BYTES) + 1]
    if len(data) <= _SAMPLE_BYTES or not start or layout.width != len(layout.names):
        return None
    try:
        cells = split_rows(name, Piece(start, first_line, 0), layout).drop(LINE)
    except InputError:
        return None
    sample = typed_table(name, cells, range(len(cells)), _point_is_usual(layout), report)
    numeric = sample.numeric_names()
    mark = common_mark(marks_shown(cells[heading]) for heading in numeric)
    if mark is None and _point_is_usual(layout):
        mark = "."
    schema = {heading: pl.Float64 if heading in numeric else pl.String for heading in layout.names}
    parts = []
    for done, piece in enumerate(pieces):
        report(_PARSING_SHARE * done / len(pieces))
        if (part := _read_tidy(piece, layout, pl.Schema(schema), mark)) is None:
            return None
        parts.append(part)
    frame = pl.concat(parts)
    lines = range(first_line, first_line + len(frame))
    texts = pl.DataFrame(
        [cell.str.strip_chars().replace("", None) for cell in frame if cell.name not in numeric]
    )
    table = typed_table(name, texts, lines, _point_is_usual(layout), report)
    if table.numeric_names():
        return None
    table.marks = {heading: sample.mark(heading) for heading in table.columns}
    for heading in numeric:
        report(_PARSING_SHARE)
        if (column := _like(sample.columns[heading], frame[heading])) is None:
            return None
        table.columns[heading] = column
    table.columns = {heading: table.columns[heading] for heading in layout.names}
    return table


def _read_tidy(
    piece: Piece, layout: Layout, schema: pl.Schema, mark: Mark | None
) -> pl.DataFrame | None:
    if _holds_doubt(piece.data, layout.separator, mark):
        return None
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


def _holds_doubt(data: bytes, separator: str, mark: Mark | None) -> bool:
    """Whether there is a comment, a leading zero or an unexpected decimal mark."""
    gap = rf"\x{ord(separator):02x}"
    doubts = [r"\n *(?:[#%!]|//)", rf'[\n{gap}][ "]*0[0-9]']
    if mark != ".":
        doubts.append(r"\.[0-9]")
    text = pl.Series([b"\n" + data]).cast(pl.String)
    return any(text.str.contains(doubt).item() for doubt in doubts)


def _like(sample: Column, cells: pl.Series) -> Column | None:
    """Floats, as integers if the sample was and they all are. None if digits may be lost."""
    numbers = cells.to_numpy()
    if isinstance(sample, Labels) or sample.dtype.kind == "f":
        return numbers
    if not (abs(numbers) < EXACT_INTEGERS).all():
        return None if (abs(numbers) >= EXACT_INTEGERS).any() else numbers
    whole = numbers.astype(np.int64)
    return whole if (whole == numbers).all() else numbers
