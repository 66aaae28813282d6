"""The columns of a file, with the line that each row came from."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from pitviz.model.arrays import BoolArray, FloatArray, IntArray
from pitviz.model.block_model import Column, Labels
from pitviz.model.errors import InputError
from pitviz.readers.decoding import Report
from pitviz.readers.numerals import (
    Mark,
    common_mark,
    has_two_readings,
    is_blank,
    is_number,
    marks_shown,
    parse_numbers,
)

EXACT_INTEGERS = 2.0**53  # float64 holds every whole number below this
_LEADING_ZERO = "^0[0-9]+$"


@dataclass
class Table:
    name: str  # of the file
    columns: dict[str, Column]
    lines: IntArray | range  # of each row, from 1
    marks: dict[str, Mark | None] = field(default_factory=dict)  # by column; a point if absent
    warnings: list[str] = field(default_factory=list)

    def place(self, row: int) -> str:
        return f"{self.name}, line {self.lines[row]}"

    def numeric_names(self) -> tuple[str, ...]:
        return tuple(name for name, cells in self.columns.items() if not isinstance(cells, Labels))

    def numbers(self, name: str) -> FloatArray:
        """A column that must hold a finite number in every row."""
        column = self.columns[name]
        if isinstance(column, Labels):
            parsed = parse_numbers(pl.Series(column.names, dtype=pl.String), self.mark(name))
            numbers = np.append(parsed.to_numpy(), np.nan)[column.codes]
        else:
            numbers = np.asarray(column, dtype=np.float64)
        if (row := first(~np.isfinite(numbers))) is not None:
            raise InputError(f"{self.place(row)}: {self._fault(name, row, numbers[row])}")
        return numbers

    def whole_numbers(self, name: str) -> IntArray:
        numbers = self.numbers(name)
        if (row := first((numbers % 1 != 0) | (abs(numbers) >= EXACT_INTEGERS))) is not None:
            raise InputError(
                f"{self.place(row)}: {name} = {shown(numbers[row])} cannot be a block's index. "
                "Give a whole number."
            )
        return numbers.astype(np.int64)

    def mark(self, name: str) -> Mark | None:
        return self.marks.get(name, ".")

    def _fault(self, name: str, row: int, number: float) -> str:
        column = self.columns[name]
        if np.isinf(number):
            return f"{name} is infinite. Give it a number."
        if not isinstance(column, Labels) or column.codes[row] < 0:
            return f"{name} is empty or NaN. Give it a number, or delete the row."
        cell = column.names[column.codes[row]]
        if not is_number(cell):
            return (
                f"{name} is {quoted(cell)}, which is not a number. Correct it, or delete the row."
            )
        if self.mark(name) is None:
            cause = "whose mark could be for decimals or for thousands"
        else:
            cause = "but other rows use another decimal mark"
        return (
            f"{name} is {quoted(cell)}, {cause}. Save the file with commas between the columns, "
            "decimal points and no thousands marks."
        )


def first(mask: BoolArray) -> int | None:
    return int(mask.argmax()) if mask.any() else None


def shown(number: float) -> str:
    return f"{number:.12g}"


def quoted(cell: str) -> str:
    """A cell, fit for a one-line message."""
    cell = "".join(letter if letter.isprintable() else " " for letter in cell[:41])
    return f'"{cell[:40]}..."' if len(cell) > 40 else f'"{cell}"'


def to_labels(cells: pl.Series) -> Labels:
    names = cells.drop_nulls().unique(maintain_order=True)
    codes = cells.cast(pl.Enum(names)).to_physical().cast(pl.Int32).fill_null(-1)
    texts: list[str] = []
    for start in range(0, len(names), 100_000):  # in steps, because to_list holds the GIL
        texts += names.slice(start, 100_000).to_list()
    return Labels(codes.to_numpy(), tuple(texts))


def typed_table(
    name: str, cells: pl.DataFrame, lines: IntArray | range, point_is_usual: bool, report: Report
) -> Table:
    """Trimmed text cells (null if empty) to integers, floats and labels.

    ``point_is_usual`` says whether 1.234 is a fraction where nothing in the file settles it.
    """
    evidence = {}
    for column in cells:
        report()
        evidence[column.name] = marks_shown(column)
    file_mark = common_mark(evidence.values())
    table = Table(name, {}, lines)
    for column in cells:
        report()
        own = evidence[column.name]
        mark = max(own, key=own.__getitem__) if own else file_mark
        if mark is None and not _could_mean_thousands(column, point_is_usual):
            mark = "."
        table.marks[column.name] = mark
        table.columns[column.name] = _typed(column, mark, report)
    return table


def _could_mean_thousands(cells: pl.Series, point_is_usual: bool) -> bool:
    doubtful = cells.filter(has_two_readings(cells))
    return bool(doubtful.str.contains("," if point_is_usual else "[.,]").any())


def _typed(cells: pl.Series, mark: Mark | None, report: Report) -> Column:
    if cells.str.contains(_LEADING_ZERO).any():
        return to_labels(cells)
    whole = cells.cast(pl.Int64, strict=False)
    if not whole.has_nulls():
        return whole.to_numpy()
    report()
    numbers = parse_numbers(cells, mark)
    report()
    unread = cells.filter(numbers.is_null()).drop_nulls()
    if len(unread) and (numbers.null_count() == len(cells) or not is_blank(unread).all()):
        return to_labels(cells)
    if (numbers.abs() >= EXACT_INTEGERS).any() and cells.str.contains("^[0-9]+$").all():
        return to_labels(cells)  # long identifiers, whose last digits a float would lose
    return numbers.to_numpy()
