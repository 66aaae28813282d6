"""Turning cells of text into columns of integers, floats and labels."""

from collections import Counter
from collections.abc import Iterator

import polars as pl

from pitviz.model.block_model import Column, Labels
from pitviz.readers.table import EXACT_INTEGERS, Table
from pitviz.readers.text.decoding import Report
from pitviz.readers.text.numbers import (
    Mark,
    common_mark,
    has_two_readings,
    is_blank,
    marks_shown,
    parse_numbers,
)
from pitviz.support.arrays import IntArray

LEADING_ZERO = "^0[0-9]+$"
_SLICE_ROWS = 200_000  # rows between two chances to cancel


def typed_table(
    name: str,
    cells: pl.DataFrame,
    lines: IntArray | range,
    point_is_usual: bool,
    report: Report,
    decimal: Mark | None = None,
) -> Table:
    """Build a table from trimmed cells, which are null if empty.

    ``point_is_usual`` says whether 1.234 is a fraction where nothing in the file settles it.
    """
    evidence: dict[str, Counter[Mark]] = {heading: Counter() for heading in cells.columns}
    for column in cells:
        for part in _slices(column, report):
            evidence[column.name].update(marks_shown(part))
    file_mark = common_mark(evidence.values())
    table = Table(name, {}, lines)
    for column in cells:
        own = evidence[column.name]
        mark = decimal or (own.most_common(1)[0][0] if own else file_mark)
        if mark is None and not _could_mean_thousands(column, point_is_usual, report):
            mark = "."
        table.marks[column.name] = mark
        table.columns[column.name] = _typed(column, mark, report)
    return table


def to_labels(cells: pl.Series, report: Report) -> Labels:
    names = cells.drop_nulls().unique(maintain_order=True)
    kind = pl.Enum(names)
    codes = pl.concat(part.cast(kind).to_physical() for part in _slices(cells, report))
    texts = tuple(text for part in _slices(names, report) for text in part.to_list())
    return Labels(codes.cast(pl.Int32).fill_null(-1).to_numpy(), texts)


def _slices(cells: pl.Series, report: Report) -> Iterator[pl.Series]:
    for start in range(0, max(len(cells), 1), _SLICE_ROWS):
        report()
        yield cells.slice(start, _SLICE_ROWS)


def _could_mean_thousands(cells: pl.Series, point_is_usual: bool, report: Report) -> bool:
    marks = "," if point_is_usual else "[.,]"
    return any(
        has_two_readings(part.filter(part.str.contains(marks))).any()
        for part in _slices(cells, report)
    )


def _typed(cells: pl.Series, mark: Mark | None, report: Report) -> Column:
    parts = []
    for part in _slices(cells, report):
        if (numbers := _numbers(part, mark)) is None:
            return to_labels(cells, report)
        parts.append(numbers)
    if all(part.dtype == pl.Int64 for part in parts):
        return pl.concat(parts).to_numpy()
    numbers = pl.concat(part.cast(pl.Float64) for part in parts)
    only_words = numbers.null_count() == len(cells) > cells.null_count()  # such as "NA" and "None"
    # Long identifiers would lose their last digits as floats.
    too_long = (numbers >= EXACT_INTEGERS).any() and cells.str.contains("^[0-9]+$").all()
    return to_labels(cells, report) if only_words or too_long else numbers.to_numpy()


def _numbers(cells: pl.Series, mark: Mark | None) -> pl.Series | None:
    """Return the cells as Int64 or Float64, or None if any cell is text."""
    if cells.filter(cells.str.starts_with("0")).str.contains(LEADING_ZERO).any():
        return None
    whole = cells.cast(pl.Int64, strict=False)
    if not whole.has_nulls():
        return whole
    numbers = parse_numbers(cells, mark)
    return numbers if is_blank(cells.filter(numbers.is_null())).all() else None
