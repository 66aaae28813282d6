"""The heading of a table's column, and the one unit and number of decimals that its cells share."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import Literal, NamedTuple, TypeAlias

Kind: TypeAlias = Literal[
    "text",
    "count",
    "plain",
    "money",
    "tonnes",
    "ratio",
    "factor",
    "grade",
    "metal",
    "angle",
    "turn",
    "place",
]
Cell: TypeAlias = str | float | None

# These kinds are amounts, which are shown in thousands or millions when they are large. Each has
# this many significant digits in its largest cell.
_AMOUNT_DIGITS = {"money": 5, "tonnes": 5, "metal": 4}
_FIXED_DECIMALS = {"count": 0, "ratio": 2, "angle": 1, "turn": 1}
_LARGER_MASSES = {"g": ("kg", "t"), "kg": ("t", "kt")}  # Nobody says Mg or kkg.
_MORE_FOR_NEIGHBOURS = 3  # the most decimals that are added to tell two shells apart


class Heading(NamedTuple):
    """A column's name, the kind of number in its cells, and the unit that they are held in."""

    name: str
    kind: Kind
    unit: str = ""
    decimals: int | None = None  # If it is given, the cells are shown so, in their own unit.
    is_signed: bool = False  # whether a gain is shown with a plus
    is_bare: bool = False  # whether the workbook, which scripts may read, leaves its unit out

    @property
    def full_title(self) -> str:
        """The name and the unit that go with the unrounded cells."""
        return f"{self.name} ({self.unit})" if self.unit else self.name


class ColumnFormat(NamedTuple):
    heading: Heading
    unit: str  # the unit that is shown, such as Mt
    scale: float  # how many of the heading's unit are in one of those
    decimals: int

    @property
    def title(self) -> str:
        return self.heading._replace(unit=self.unit).full_title

    def text(self, cell: Cell, is_signed: bool = False) -> str:
        if cell is None or isinstance(cell, str):
            return "–" if cell is None else cell
        kind, number = self.heading.kind, cell / self.scale
        is_signed = is_signed or self.heading.is_signed or kind == "turn"
        sign = "+" if is_signed and round(number, self.decimals) else ""
        text = f"{number:{sign}z,.{self.decimals}f}".replace("-", "−")
        return text.replace(",", "\u202f") if kind == "place" else text


def column_formats(
    headings: Sequence[Heading], columns: Sequence[Sequence[Cell]], is_nested: bool = False
) -> list[ColumnFormat]:
    """Choose each column's format.

    All the columns of money share one, and so do those of tonnes, so that a row adds up across.
    With ``is_nested``, amounts get the decimals that tell each row from the next.
    """
    families: dict[object, list[list[float]]] = {}
    for heading, cells in zip(headings, columns, strict=True):
        numbers = [c for c in cells if not isinstance(c, str | None) and math.isfinite(c)]
        families.setdefault(_family(heading), []).append(numbers)
    shared = {_family(heading): heading for heading in headings}
    formats = {key: _format(heading, families[key], is_nested) for key, heading in shared.items()}
    return [formats[_family(heading)]._replace(heading=heading) for heading in headings]


def _family(heading: Heading) -> object:
    is_shared = heading.kind in ("money", "tonnes", "place", "grade")
    if not is_shared or (heading.kind == "grade" and heading.unit):
        return heading
    return heading.kind, heading.unit, heading.decimals


def _format(heading: Heading, columns: list[list[float]], is_nested: bool) -> ColumnFormat:
    kind, unit = heading.kind, heading.unit
    sizes = [abs(number) for numbers in columns for number in numbers if number]
    largest = max(sizes, default=0.0)
    if heading.decimals is not None:
        decimals = heading.decimals
    elif kind in _FIXED_DECIMALS:
        decimals = _FIXED_DECIMALS[kind]
    elif kind in _AMOUNT_DIGITS:
        return _amount_format(heading, columns, largest, is_nested)
    elif kind == "grade":
        # Cut-offs have no unit in their heading, and even the smallest of them needs its digits.
        typical = (median if unit else min)(sizes or [0.0])
        decimals = min(_decimals(typical, 3), _decimals(largest, 6))
    else:
        most = _decimals(largest, 4 if kind == "place" else 6)
        decimals = max(_exact_decimals(sizes, most), 2 if kind == "factor" else 0)
    return ColumnFormat(heading, unit, 1.0, decimals)


def _amount_format(
    heading: Heading, columns: list[list[float]], largest: float, is_nested: bool
) -> ColumnFormat:
    unit, steps = heading.unit, (largest >= 1e5) + (largest >= 1e7)
    larger = _LARGER_MASSES.get(unit, (f"k{unit}", f"M{unit}"))
    if heading.kind == "money":
        larger = f"{unit} k", f"{unit} M"
    scale = 1000.0**steps
    scaled = [[number / scale for number in numbers] for numbers in columns]
    usual = _decimals(largest / scale, _AMOUNT_DIGITS[heading.kind])
    # A small amount gets one more decimal if it would otherwise pass for none.
    needs = list(_to_tell_apart([(0.0, n) for numbers in scaled for n in numbers], usual, 1))
    if is_nested and heading.kind != "metal":
        pairs = [pair for numbers in scaled for pair in pairwise(numbers)]
        needs += _to_tell_apart(pairs, usual, _MORE_FOR_NEIGHBOURS)
    decimals = max(needs, default=usual)
    if not steps:
        decimals = _exact_decimals([number for numbers in scaled for number in numbers], decimals)
    return ColumnFormat(heading, (unit, *larger)[steps], scale, decimals)


def _to_tell_apart(pairs: list[tuple[float, float]], usual: int, more: int) -> Iterator[int]:
    """Yield the decimals from which each pair differs, or the usual ones if it is too close."""
    for one, other in pairs:
        decimals = usual + more
        if round(one, decimals) == round(other, decimals):
            decimals = usual
        while decimals > usual and round(one, decimals - 1) != round(other, decimals - 1):
            decimals -= 1
        yield decimals


def _decimals(number: float, digits: int) -> int:
    """Return the decimals that give a number this many significant digits."""
    return min(max(digits - 1 - math.floor(math.log10(number)), 0), 12) if number else 0


def _exact_decimals(numbers: list[float], most: int) -> int:
    """Return the fewest decimals that show all that ``most`` would."""
    for decimals in range(most):
        if all(round(number, decimals) == round(number, most) for number in numbers):
            return decimals
    return most
