"""Numbers as people write them: decimal points or commas, and thousands marks."""

import re
from collections.abc import Iterable
from typing import Literal, TypeAlias

import polars as pl

Mark: TypeAlias = Literal[".", ","]

_NO_VALUE = ["", "-", "na", "n/a", "#n/a", "null", "none", "nan"]
_SPACES = "[ '’\u00a0\u202f]"  # thousands marks that are never decimal marks


def _number(decimal: str, thousands: str) -> str:
    grouped = "|".join(f"[1-9][0-9]{{0,2}}(?:{gap}[0-9]{{3}})+" for gap in (thousands, _SPACES))
    digits = f"(?:[0-9]+|{grouped})(?:{decimal}[0-9]*)?|{decimal}[0-9]+"
    return f"^[-+−]?(?:{digits})(?:[eE][-+]?[0-9]+)?$"


_NUMBER: dict[Mark, str] = {".": _number(r"\.", ","), ",": _number(",", r"\.")}
_ANY_NUMBER = re.compile("|".join(_NUMBER.values()))
_TWO_READINGS = "^[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}$"  # 1,234 and 1.234
_MONEY_MARKS = re.compile(r"[$€£¥()\s]|-$")  # $1,200, (1,200) and 1200-


def is_formatted_money(cell: str) -> bool:
    """Return whether the cell is a number in a spreadsheet's currency or accounting format."""
    return not is_number(cell) and is_number(_MONEY_MARKS.sub("", cell))


def is_number(cell: str) -> bool:
    return _ANY_NUMBER.match(cell) is not None


def has_two_readings(cells: pl.Series) -> pl.Series:
    return cells.str.contains(_TWO_READINGS)


def is_blank(cells: pl.Series) -> pl.Series:
    return cells.str.to_lowercase().is_in(_NO_VALUE).fill_null(True)


def marks_shown(cells: pl.Series) -> dict[Mark, int]:
    """Count, for each decimal mark, the cells that are a number with that mark only."""
    marked = cells.filter(cells.str.contains("[.,]"))
    point, comma = (marked.str.contains(_NUMBER[mark]) for mark in _NUMBER)
    counts: dict[Mark, int] = {".": int((point & ~comma).sum()), ",": int((comma & ~point).sum())}
    return {mark: count for mark, count in counts.items() if count}


def common_mark(shown: Iterable[dict[Mark, int]]) -> Mark | None:
    """Return the decimal mark that the columns show, or None if they show neither or both."""
    marks = {mark for counts in shown for mark in counts}
    return marks.pop() if len(marks) == 1 else None


def parse_numbers(cells: pl.Series, mark: Mark | None) -> pl.Series:
    """Return the cells as Float64, with null where a cell is not a number.

    If ``mark`` is None, cells such as 1,234 and 1.234 are ambiguous, and are null too.
    """
    plain = cells.cast(pl.Float64, strict=False)
    if mark == "." and plain.null_count() == cells.null_count():
        return plain
    if mark == "," and not cells.str.contains(".", literal=True).any():
        swapped = cells.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
        if swapped.null_count() == cells.null_count():
            return swapped
    valid = cells.str.contains(_NUMBER[mark or "."])
    if mark is None:
        valid &= ~has_two_readings(cells)
    swaps = dict.fromkeys(" '’\u00a0\u202f", "") | {"−": "-"}
    swaps |= {".": "", ",": "."} if mark == "," else {",": ""}
    numbers = cells.str.replace_many(swaps).cast(pl.Float64, strict=False)
    return pl.select(pl.when(valid).then(numbers).when(~plain.is_finite()).then(plain)).to_series()
