"""The kinds of value that a setting can hold: how each is stored, typed, checked and shown."""

import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar, Literal, Self

from pitviz.model.polygons import check_polygon
from pitviz.model.settings.notation import (
    parse_factors,
    parse_names,
    parse_number,
    parse_tonnage,
    parse_tonnages,
    parse_whole,
    write_factors,
    write_tonnage,
)
from pitviz.support.errors import InputError, check_choice
from pitviz.support.size_limits import MAX_FACTOR, MAX_PERIODS

LARGEST = sys.float_info.max
JUST_ABOVE_ZERO = math.ulp(0)
_MOST_BY_PERIOD = 10  # A greater factor is most likely a price or a percentage.


@dataclass(frozen=True, kw_only=True)
class Kind:
    """Plain text. Every other kind overrides what it does differently."""

    metavar: str = "NAME"  # what stands for the value in --help
    expected: str = "a name"  # what follows "Give" when a value cannot be read
    hint: str = ""  # how to type a value, for --help and the manual
    unit: str = ""  # In this, {length}, {mass} and {currency} stand for the study's own.
    form_unit: str = ""  # what a field shows beside the value

    stored: ClassVar[Any] = str  # the type of the value in a study file

    def parse(self, given: Any) -> Any:
        """Convert typed text or a Python value. ``ValueError`` and ``TypeError`` refuse it."""
        if not isinstance(given, str):
            raise TypeError
        return given

    def check(self, value: Any, what: str) -> None:
        """Raise ``InputError`` if the value is not possible."""

    def write(self, value: Any) -> str:
        """Return the value as a form shows it."""
        return str(value)

    def describe(self, value: Any) -> str:
        """Return the value as a report gives it, without its unit."""
        if isinstance(value, tuple):
            return "; ".join(map(self.describe, value))
        return f"{value:,.12g}" if isinstance(value, int | float) else str(value)

    def to_file(self, value: Any) -> Any:
        """Return the value as a study file stores it."""
        return [self.to_file(part) for part in value] if isinstance(value, tuple) else value

    def from_file(self, stored: Any) -> Any:
        return tuple(map(self.from_file, stored)) if isinstance(stored, list) else stored


@dataclass(frozen=True, kw_only=True)
class Number(Kind):
    metavar: str = "N"
    expected: str = "a number"
    least: float = -LARGEST
    most: float = LARGEST
    allowed: str = "a number"  # what follows "Give" when a value is out of range
    form_scale: float = 1  # A form shows the value times this.

    stored: ClassVar[Any] = float

    def within(self, least: float, most: float, allowed: str = "") -> Self:
        """Return the same kind with another range."""
        return replace(self, least=least, most=most, allowed=allowed or f"{least:,} to {most:,}")

    def parse(self, given: Any) -> float:
        return parse_number(given)

    def check(self, value: Any, what: str) -> None:
        if not self.least <= value <= self.most:
            raise InputError(f"{value:g} is not possible for the {what}. Give {self.allowed}.")

    def write(self, value: Any) -> str:
        return f"{value * self.form_scale:.12g}"


@dataclass(frozen=True, kw_only=True)
class Whole(Number):
    expected: str = "a whole number"

    stored: ClassVar[Any] = int

    def parse(self, given: Any) -> int:
        return parse_whole(given)


class Share(Number):
    """A fraction in files and options, and a percentage in forms and reports."""

    def describe(self, value: Any) -> str:
        return f"{100 * value:.10g} %"


class Tonnes(Number):
    def parse(self, given: Any) -> float:
        return parse_tonnage(given) if isinstance(given, str) else parse_number(given)

    def write(self, value: Any) -> str:
        return write_tonnage(value)


class TonnesByPeriod(Kind):
    """The last amount holds for all later periods, and none at all means no limit."""

    stored = list[float]

    def parse(self, given: Any) -> tuple[float, ...]:
        return parse_tonnages(given)

    def check(self, value: Any, what: str) -> None:
        if len(value) > MAX_PERIODS or not all(0 <= tonnes <= LARGEST for tonnes in value):
            raise InputError(
                f"The {what} needs tonnes of zero or more, for up to {MAX_PERIODS} periods."
            )

    def write(self, value: Any) -> str:
        return "; ".join(map(write_tonnage, value))


class FactorsByPeriod(Kind):
    """The last factor holds for all later periods, and none at all means 1."""

    stored: ClassVar[Any] = list[float]

    def parse(self, given: Any) -> Any:
        return tuple(map(parse_number, parse_names(given.replace(";", ","))))

    def check(self, value: Any, what: str) -> None:
        if len(value) > MAX_PERIODS or not all(0 <= f <= _MOST_BY_PERIOD for f in value):
            raise InputError(
                f"The {what} need numbers from 0 to {_MOST_BY_PERIOD}, for up to {MAX_PERIODS} "
                "periods. Give 1.1 for 10 % above the base."
            )

    def write(self, value: Any) -> str:
        return ", ".join(f"{factor:.12g}" for factor in value)

    def describe(self, value: Any) -> str:
        return self.write(value)


class FactorsByProduct(Kind):
    """Pairs of a product's column and its factors by period. The column "" is every product."""

    stored = list[float] | dict[str, list[float]]

    def parse(self, given: Any) -> Any:
        if ":" not in given:
            return (("", FACTORS_BY_PERIOD.parse(given)),)
        parts = (part.rpartition(":") for part in given.split(";") if part.strip())
        pairs = tuple((name.strip(), FACTORS_BY_PERIOD.parse(text)) for name, _, text in parts)
        if not all(name for name, _ in pairs):
            raise ValueError
        return pairs

    def check(self, value: Any, what: str) -> None:
        for _, factors in value:
            FACTORS_BY_PERIOD.check(factors, what)
        names = [name.casefold() for name, _ in value]
        if len(set(names)) < len(names) or ("" in names and len(names) > 1):
            raise InputError(f"The {what} need one list for all products, or one for each.")

    def write(self, value: Any) -> str:
        lists = ((name, FACTORS_BY_PERIOD.write(factors)) for name, factors in value)
        return "; ".join(f"{name}: {text}" if name else text for name, text in lists)

    def describe(self, value: Any) -> str:
        return self.write(value)

    def to_file(self, value: Any) -> Any:
        lists = {name: list(factors) for name, factors in value}
        return lists.get("", lists)

    def from_file(self, stored: Any) -> Any:
        lists = stored if isinstance(stored, dict) else {"": stored}
        return tuple((name, tuple(factors)) for name, factors in lists.items() if factors)


class ShellNumbers(Kind):
    stored = list[int]

    def parse(self, given: Any) -> tuple[int, ...]:
        return tuple(parse_whole(part) for part in parse_names(given.replace(";", ",")))

    def check(self, value: Any, what: str) -> None:
        if min(value, default=1) < 1:
            raise InputError(f"Shells count from 1. Correct the {what}.")

    def write(self, value: Any) -> str:
        return ", ".join(map(str, value))


class PriceFactors(Kind):
    """A list keeps its order and its repeats, since a repeated price counts twice."""

    stored = list[float]

    def parse(self, given: Any) -> tuple[float, ...]:
        return parse_factors(given) if ":" in given else tuple(map(float, given.split(",")))

    def check(self, value: Any, what: str) -> None:
        if not all(0 <= factor <= MAX_FACTOR for factor in value):
            raise InputError(
                f"The {what} need numbers from 0 to {MAX_FACTOR:g}, such as 0.8,1,1.2."
            )

    def write(self, value: Any) -> str:
        return write_factors(value)


class Names(Kind):
    stored = list[str]

    def parse(self, given: Any) -> tuple[str, ...]:
        if not (names := tuple(filter(None, parse_names(given)))):
            raise ValueError
        return names

    def write(self, value: Any) -> str:
        return ", ".join(value)


class Files(Kind):
    """The paths are absolute in memory, and relative to the study in its file."""

    stored = list[str]

    def parse(self, given: Any) -> tuple[str, ...]:
        return tuple(str(Path(name).absolute()) for name in given)


class Outlines(Kind):
    """The study keeps their corners. An option names the files to read them from."""

    stored = list[list[list[float]]]

    def check(self, value: Any, what: str) -> None:
        for polygon in value:
            check_polygon(polygon, f"The {what}")


@dataclass(frozen=True, kw_only=True)
class Choice(Kind):
    labels: Mapping[Any, str]  # what a form calls each value


class Words(Choice):
    @classmethod
    def of(cls, **labels: str) -> Self:
        return cls(labels=labels, metavar="|".join(labels))

    @property
    def stored(self) -> Any:
        return Literal[tuple(self.labels)]

    def check(self, value: Any, what: str) -> None:
        check_choice(f"The {what}", value, tuple(self.labels))

    def describe(self, value: Any) -> str:
        return self.labels[value].lower()


class Switch(Choice):
    """On the command line it is a flag that takes no value."""

    stored = bool

    @classmethod
    def of(cls, off: str = "No", on: str = "Yes") -> Self:
        return cls(labels={False: off, True: on}, metavar="")

    def parse(self, given: Any) -> bool:
        return bool(given)

    def describe(self, value: Any) -> str:
        return "yes" if value else "no"


NUMBER, WHOLE = Number(), Whole()
SHARE = Share(metavar="SHARE", hint="Give 0.1 for 10 %.", form_unit="%", form_scale=100).within(
    0, 1, "a share from 0 to 1, such as 0.1 for 10 %"
)
MONEY = Number(
    metavar="AMOUNT",
    expected="a number, such as 8e6 for 8 million",
    hint="Give 8e6 for 8 million.",
    unit="{currency}",
    form_unit="{currency} M",
    form_scale=1e-6,
).within(0, 1e15, "an amount of zero or more")
ELEVATION = Number(metavar="Z", expected="an elevation", unit="{length}", form_unit="{length}")
LENGTH = replace(ELEVATION, metavar="LENGTH", expected="a length, in the model's unit").within(
    JUST_ABOVE_ZERO, LARGEST, "a length above zero"
)
SECONDS = Number(metavar="SECONDS", unit="s", form_unit="s").within(0.01, 1e6, "seconds above zero")
TONNES = Tonnes(
    metavar="T",
    expected="a number of tonnes",
    hint="Give it as 250Mt or 250e6.",
    unit="{mass}",
    form_unit="{mass}",
).within(JUST_ABOVE_ZERO, LARGEST, "tonnes above zero")
TONNES_BY_PERIOD = TonnesByPeriod(
    metavar="T",
    expected="tonnes a period, or a list by period",
    hint="Give 15Mt, or 5Mt,10Mt,15Mt to ramp up.",
    unit="{mass} a period",
    form_unit="{mass}/period",
)
FACTORS_BY_PERIOD = FactorsByPeriod(
    metavar="LIST",
    expected="a factor for each period, such as 1,1.05,1.1",
    hint="List them by period, as 1,1.05,1.1. The last holds from then on.",
    form_unit="× base",
)
FACTORS_BY_PRODUCT = FactorsByProduct(
    metavar="LIST",
    expected="a factor for each period, such as 1.2,1.1,1, or by product, such as Cu:1.2,1;Au:0.9",
    hint="List them by period, as 1.2,1.1,1, or by product, as Cu:1.2,1;Au:0.9. The last holds "
    "from then on.",
    form_unit="× base",
)
SHELL_NUMBER = WHOLE.within(1, LARGEST, "a shell's number, counted from 1")
SHELL_NUMBERS = ShellNumbers(
    metavar="LIST", expected="shell numbers, such as 3,7", hint="List them as 3,7."
)
PRICE_FACTORS = PriceFactors(
    metavar="LIST",
    expected="factors, such as 0.8,1,1.2",
    hint="List them as 0.8,1,1.2, or as first:last:step.",
    form_unit="× base",
)
COLUMN = Kind(metavar="COLUMN", expected="the name of a column")
COLUMNS = Names(
    metavar="A,B,C",
    expected="the names of columns, such as au_1,au_2",
    hint="List them as a,b,c. A * is a wildcard, as in au_*.",
)
FILES = Files(metavar="FILE")
OUTLINES = Outlines(metavar="FILE", expected="polygons, such as [[[0, 0], [9, 0], [0, 9]]]")
