"""What the first lines say about a table: its separator, its header and where its rows start."""

import csv
import re
from collections.abc import Mapping
from statistics import mode
from types import MappingProxyType
from typing import NamedTuple

from pitviz.model.caveats import Caveat, GoTo, remark
from pitviz.readers.columns.known_names import axes_named, distinct
from pitviz.readers.columns.unit_names import is_unit
from pitviz.readers.gridding.grid_header import GridHeader, read_title
from pitviz.readers.text.limits import check_columns
from pitviz.readers.text.numbers import Mark, is_number
from pitviz.readers.text.vendor_rows import (
    is_row_of_types,
    is_vulcan_row,
    read_micromine_rows,
    read_vulcan_rows,
)
from pitviz.support.errors import InputError, MissingSettingError

SPACES = " "  # as a separator: any run of spaces and tabs
COMMENT = r"^\s*(?:#|//|%|!)"
_SEPARATORS = ("\t", ";", "|", ",", SPACES)  # the first wins a tie
_MAX_UNIT_ROWS = 3
_VENDOR_ROWS = 40  # a vendor's rows are looked for among this many
_RATE = re.compile(r"\S{1,8}/[\w^³]+")  # such as $/t, or a unit that is not known


class Layout(NamedTuple):
    separator: str
    names: tuple[str, ...]
    width: int  # cells in a row; any past the names must be empty
    first_line: int  # the line on which the rows start, counted from 1
    warnings: tuple[Caveat, ...] = ()
    stated: GridHeader = GridHeader()
    units: Mapping[str, str] = MappingProxyType({})
    decimal: Mark | None = None  # the decimal mark, if the user gives one
    no_value: Mapping[str, float] = MappingProxyType({})


def is_comment(line: str) -> bool:
    return re.match(COMMENT, line) is not None


def split_line(line: str, separator: str) -> list[str]:
    line = line[: csv.field_size_limit() - 1].replace("\0", "").replace("\r", " ")
    if separator == SPACES:
        line = " ".join(line.split())
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def count_numbers(cells: list[str]) -> int:
    return sum(map(is_number, cells))


def find_separator(lines: list[str]) -> str:
    """Return the first separator that fits the header to the rows.

    If none does, return the one that splits out the most numbers.
    """
    scores = {}
    for separator in _SEPARATORS:
        rows = [split_line(line, separator) for line in lines[:100]]
        numbers = [count_numbers(row) for row in rows]
        header = max(rows[:20], key=axes_named, default=[])
        widths = [len(row) for row, count in zip(rows, numbers, strict=True) if count >= 3]
        # Counting alone would favour spaces wherever a cell reads "Zone 2".
        if axes_named(header) == 3 and 2 * widths.count(len(header)) >= len(rows):
            return separator
        scores[separator] = sum(count for count in numbers if count > 1), axes_named(header)
    return max(scores, key=scores.__getitem__)


def find_layout(
    name: str, lines: list[str], columns: tuple[str, ...] | None, separator: str = ""
) -> Layout:
    """Work out a table's layout from its first lines. The user's ``columns`` replace a header."""
    filled_lines = [line for line in lines if line.strip() and not is_comment(line)]
    separator = separator or find_separator(filled_lines)
    rows = [split_line(re.sub(COMMENT, "", line), separator) for line in lines]
    check_columns(name, max(map(len, rows), default=0))
    # A vendor's own rows are read here, and then count as blank.
    vulcan = {at: row for at, row in enumerate(rows[:_VENDOR_ROWS]) if is_vulcan_row(row)}
    micromine = read_micromine_rows(name, rows)
    for at in (*vulcan, *(micromine.at if micromine else ())):
        rows[at] = []
    numbers = [0 if is_comment(a) else count_numbers(b) for a, b in zip(lines, rows, strict=True)]
    blocks = [at for at, count in enumerate(numbers) if count >= 2]
    if not blocks:
        filled = [row for row in rows if any(row)]
        if filled and axes_named(filled[-1]) == 3:
            raise InputError(f"{name} has a header but no rows under it. Export it again.")
        raise InputError(
            f"{name} has no rows of numbers near its top. "
            "Export it as CSV: a header, then rows of coordinates."
        )
    header = _find_header(rows, numbers, blocks)
    start = blocks[0] if header is None else header + 1
    width = mode(len(rows[at]) for at in blocks if at >= start)
    stated, warnings = read_title(name, lines[:start])
    start, skipped = _skip_unit_rows(lines, rows, start)
    if micromine is not None:
        if start <= micromine.at[0]:
            raise InputError(
                f"{name}, line {micromine.at[0] + 1} gives a grid, but rows come before it. "
                "Put it straight under the header."
            )
        stated = micromine.stated._replace(length_unit=stated.length_unit)
        warnings += micromine.warnings
    warnings += tuple(
        remark(
            "A line was read as units",
            f"{name}, line {at + 1} has no numbers, and was read as units or types.",
        )
        for at in skipped
        if micromine is None
    )
    if columns is not None:
        if header is not None and distinct(rows[header]) != distinct(columns):
            warnings += (
                remark(
                    "The header was replaced",
                    f"{name}, line {header + 1}: the names given replace this header.",
                    GoTo("source.columns"),
                ),
            )
        headings = list(columns)
        _check_names_given(
            name, headings, next(rows[at] for at in blocks[::-1] if len(rows[at]) == width)
        )
    elif header is None:
        raise MissingSettingError(
            f"{name} has {width} columns and no header above line {start + 1} to name them.",
            "Add a header row, or name them with --columns, such as --columns x,y,z,value.",
            "columns",
        )
    else:
        headings = rows[header]
        while not headings[-1]:
            headings.pop()
    if len(headings) != width and any(len(rows[at]) == len(headings) for at in blocks):
        width = len(headings)
    names = distinct(headings)
    described, no_value = read_vulcan_rows(names, list(vulcan.values()))
    units = described | _units(names, [rows[at] for at in skipped])
    width = max(width, len(names))
    return Layout(separator, names, width, start + 1, warnings, stated, units, None, no_value)


def _find_header(rows: list[list[str]], numbers: list[int], blocks: list[int]) -> int | None:
    # A title may hold a few numbers, so the search runs up to the first row that is surely a block.
    usual = mode((len(rows[at]), numbers[at]) for at in reversed(blocks))
    sure = next(at for at in blocks if len(rows[at]) == usual[0] and numbers[at] >= usual[1])
    for at in reversed(range(sure)):
        if axes_named(rows[at]) == 3:
            return at
    for at in reversed(range(blocks[0])):
        is_full = sum(map(bool, rows[at])) >= max(2, usual[0] - 1)
        if is_full and not count_numbers(rows[at]) and not is_row_of_types(rows[at]):
            return at
    return None


def _skip_unit_rows(lines: list[str], rows: list[list[str]], start: int) -> tuple[int, list[int]]:
    """Skip the rows under the header that hold no number, and so no block.

    Return the index of the first row of blocks, and the indices of the skipped rows that may hold
    units.
    """
    skipped: list[int] = []
    while (
        start < len(rows) - 1 and not count_numbers(rows[start]) and len(skipped) < _MAX_UNIT_ROWS
    ):
        if any(cell.strip("-=") for cell in rows[start]) and not is_comment(lines[start]):
            skipped.append(start)
        start += 1
    return start, skipped


def _units(names: tuple[str, ...], rows: list[list[str]]) -> dict[str, str]:
    """Return each column's unit, from rows that may also give types and descriptions."""
    cells = (
        pair for row in rows if len(row) >= len(names) for pair in zip(names, row, strict=False)
    )
    units = ((name, cell.strip("()[] ")) for name, cell in cells)
    return {name: unit for name, unit in units if is_unit(unit) or _is_rate(unit)}


def _is_rate(unit: str) -> bool:
    return _RATE.fullmatch(unit) is not None and any(map(is_unit, unit.split("/")))


def _check_names_given(name: str, names: list[str], row: list[str]) -> None:
    if len(names) > len(row) or any(row[len(names) :]):
        raise MissingSettingError(
            f"{name} has {len(row)} columns, but {len(names)} names were given.",
            "Give one name for each with --columns.",
            "columns",
        )
