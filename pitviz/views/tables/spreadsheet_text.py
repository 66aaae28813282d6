"""Rows as the tab-separated text that a spreadsheet takes from the clipboard."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from pitviz.views.tables.columns import Cell

# A spreadsheet takes text that starts so for a formula. It strips any quotes before it looks.
_FORMULA = re.compile('[=+\\-@"\uff1d\uff0b\uff0d\uff20]')
_NUMBER = re.compile(r"[+-]?[0-9]*[.,]?[0-9]+(?:[eE][+-]?[0-9]+)?")


def spreadsheet_text(rows: Iterable[Sequence[Cell]], decimal_mark: str) -> str:
    """Write every digit of each number, with no thousands marks."""
    return "".join("\t".join(_text(cell, decimal_mark) for cell in row) + "\n" for row in rows)


def _text(cell: Cell, decimal_mark: str) -> str:
    if isinstance(cell, str):
        text = " ".join("".join(c if c.isprintable() else " " for c in cell).split())
        return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text
    if cell is None or not math.isfinite(cell):
        return ""
    return np.format_float_positional(cell + 0.0, trim="-").replace(".", decimal_mark)
