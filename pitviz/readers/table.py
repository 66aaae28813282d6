"""The columns of a file, with the line that each row came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from pitviz.model.block_model import Column, Labels
from pitviz.model.caveats import Caveat
from pitviz.readers.columns.known_names import unit_of
from pitviz.readers.gridding.grid_header import GridHeader
from pitviz.readers.text.numbers import Mark, is_formatted_money, is_number, parse_numbers
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError, MissingSettingError

EXACT_INTEGERS = 2.0**53  # float64 holds every whole number below this
MAX_COORDINATE = 1e9  # beyond any map grid, in metres or feet
MIN_LENGTH = 1e-9  # metres or feet; a smaller size is a damaged number


@dataclass
class Table:
    name: str  # the file's name
    columns: dict[str, Column]
    lines: IntArray | range  # each row's line in the file, counted from 1
    marks: dict[str, Mark | None] = field(default_factory=dict)  # decimal marks; a point if absent
    warnings: list[Caveat] = field(default_factory=list)
    row_name: str = "line"
    stated: GridHeader = field(default_factory=GridHeader)
    units: Mapping[str, str] = field(default_factory=dict)  # by column, from a row of units
    no_value: Mapping[str, float] = field(default_factory=dict)  # by column, the file's own code
    axes: tuple[str, str, str] | None = None  # the columns of centres, if the format fixes them
    sizes: tuple[str | None, ...] = ()  # the columns of lengths, if the user or format names them
    parts: tuple[str, ...] = ()  # the sheets or elements that the file has
    encoding_is_unsure: bool = False  # whether its letters may have been read wrongly

    def place(self, row: int) -> str:
        return f"{self.name}, {self.row_name} {self.lines[row]}"

    def unit(self, name: str) -> str:
        return unit_of(name) or self.units.get(name, "")

    def take(self, rows: IntArray) -> "Table":
        columns: dict[str, Column] = {
            name: cells._replace(codes=cells.codes[rows])
            if isinstance(cells, Labels)
            else cells[rows]
            for name, cells in self.columns.items()
        }
        lines = self.lines
        taken = rows + lines.start if isinstance(lines, range) else lines[rows]
        return replace(self, columns=columns, lines=taken)

    def numeric_names(self) -> tuple[str, ...]:
        return tuple(name for name, cells in self.columns.items() if not isinstance(cells, Labels))

    def numbers_or_nan(self, name: str) -> FloatArray:
        """Return a column as floats, with NaN for any cell that is not a number."""
        column = self.columns[name]
        if not isinstance(column, Labels):
            return np.asarray(column, dtype=np.float64)
        parsed = parse_numbers(pl.Series(column.names, dtype=pl.String), self.mark(name))
        return np.asarray(np.append(parsed.to_numpy(), np.nan)[column.codes])

    def numbers(self, name: str) -> FloatArray:
        """Return a column as floats, or raise ``InputError`` unless each is a finite number."""
        column, numbers = self.columns[name], self.numbers_or_nan(name)
        if (row := first(~np.isfinite(numbers))) is not None:
            cell = column.names[column.codes[row]] if isinstance(column, Labels) else ""
            if is_number(cell) and self.mark(name) is None:
                raise MissingSettingError(
                    f"{self.place(row)}: {name} is {quoted(cell)}, whose mark could be for "
                    "decimals or for thousands.",
                    "Give the file's decimal mark with --decimal point or --decimal comma.",
                    "decimal",
                )
            raise InputError(f"{self.place(row)}: {self._fault(name, row, numbers[row])}")
        return numbers

    def places(self, name: str) -> FloatArray:
        """Return a column of coordinates, unless one of them is too large to be a place."""
        numbers = self.numbers(name)
        if max(numbers.max(), -numbers.min()) > MAX_COORDINATE:
            row = int(abs(numbers).argmax())
            raise InputError(
                f"{self.place(row)}: {name} = {shown(numbers[row])} is too large to be a place. "
                "Correct or delete the row."
            )
        return numbers

    def whole_numbers(self, name: str) -> IntArray:
        numbers = self.numbers(name)
        invalid = (numbers != np.rint(numbers)) | (abs(numbers) >= EXACT_INTEGERS)
        if (row := first(invalid)) is not None:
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
        if is_formatted_money(cell):
            return (
                f"{name} is {quoted(cell)}, which is not a plain number. Format the column "
                "without currency signs or brackets, with a minus in front, and save it again."
            )
        if not is_number(cell):
            return (
                f"{name} is {quoted(cell)}, which is not a number. Correct it, or delete the row."
            )
        return (
            f"{name} is {quoted(cell)}, but other rows use another decimal mark. Save the file "
            "with one decimal mark throughout, and no thousands marks."
        )


def first(mask: BoolArray) -> int | None:
    return int(mask.argmax()) if mask.any() else None


def shown(number: float) -> str:
    return f"{number:.12g}"


def quoted(cell: str) -> str:
    """Return a cell in quotes, shortened and cleaned to fit a one-line message."""
    cell = "".join(letter if letter.isprintable() else " " for letter in cell[:41])
    return f'"{cell[:40]}..."' if len(cell) > 40 else f'"{cell}"'
