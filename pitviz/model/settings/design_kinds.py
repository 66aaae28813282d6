"""The kinds of value that only a pit design has: numbers by wall, places, sectors and levels."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

from pitviz.model.settings.kinds import Kind
from pitviz.model.settings.notation import parse_number
from pitviz.model.settings.slopes import check_azimuth
from pitviz.support.errors import InputError

Rose: TypeAlias = tuple[tuple[float, float], ...]
"""Pairs of an azimuth and a number."""

ByWall: TypeAlias = tuple[tuple[str, Rose], ...]
"""Pairs of a slope zone's name and its rose. The name "" is all other rock."""

Place: TypeAlias = tuple[float, ...]
"""East and north, in mine coordinates. It is empty if no place is given."""

_StoredRose: TypeAlias = float | list[list[float]]
_OTHER_ROCK = "*"  # what stands for the name "" in a study file


def everywhere(number: float) -> ByWall:
    return (("", ((0.0, float(number)),)),)


def _numbers(given: Any) -> tuple[float, ...]:
    parts = re.split(r"[,;]", given) if isinstance(given, str) else given
    return tuple(parse_number(part) for part in parts if str(part).strip())


@dataclass(frozen=True, kw_only=True)
class NumberByWall(Kind):
    """One number, or a number for each azimuth, and either of those for each slope zone."""

    least: float
    most: float

    stored: ClassVar[Any] = _StoredRose | dict[str, _StoredRose]

    def parse(self, given: Any) -> ByWall:
        if isinstance(given, str):
            parts = [part.rpartition("=") for part in given.split(";") if part.strip()]
            return tuple((name.strip(), self._rose(text)) for name, _, text in parts)
        return self.from_file(given)

    def check(self, value: Any, what: str) -> None:
        names = [name.casefold() for name, _ in value]
        if len(set(names)) < len(names):
            raise InputError(f"Give the {what} once for each zone, and once for all other rock.")
        for _, rose in value:
            if not rose or any(len(pair) != 2 for pair in rose):
                raise InputError(f"The {what} needs a number, or pairs of azimuth and number.")
            known: dict[float, float] = {}
            for azimuth, number in rose:
                check_azimuth(azimuth)
                if not self.least <= number <= self.most:
                    raise InputError(
                        f"{number:g} is not possible for the {what}. "
                        f"Give {self.least:g} to {self.most:g}."
                    )
                if known.setdefault(azimuth % 360, number) != number:
                    raise InputError(f"Azimuth {azimuth:g}° has its {what} twice. Keep one.")

    def write(self, value: Any) -> str:
        def text(rose: Rose) -> str:
            if len(rose) == 1:
                return f"{rose[0][1]:.12g}"
            return ", ".join(f"{azimuth:.12g}:{number:.12g}" for azimuth, number in rose)

        return "; ".join(f"{name} = {text(rose)}" if name else text(rose) for name, rose in value)

    def describe(self, value: Any) -> str:
        return self.write(value)

    def to_file(self, value: Any) -> Any:
        roses = {
            name or _OTHER_ROCK: rose[0][1] if len(rose) == 1 else list(map(list, rose))
            for name, rose in value
        }
        return roses[_OTHER_ROCK] if list(roses) == [_OTHER_ROCK] else roses

    def from_file(self, stored: Any) -> ByWall:
        roses = stored if isinstance(stored, Mapping) else {"": stored}
        return tuple(
            ("" if name == _OTHER_ROCK else name, self._rose(rose))
            for name, rose in roses.items()
            if rose not in ([], ())
        )

    def _rose(self, given: Any) -> Any:
        if isinstance(given, str) and ":" in given:
            given = [pair.split(":") for pair in given.split(",") if pair.strip()]
        if not isinstance(given, list | tuple):
            return ((0.0, parse_number(given)),)
        pairs = tuple(tuple(map(parse_number, pair)) for pair in given)
        return ((0.0, *pairs[0][1:]),) if len(pairs) == 1 else pairs


class Point(Kind):
    stored = list[float]

    def parse(self, given: Any) -> Place:
        return _numbers(given)

    def check(self, value: Any, what: str) -> None:
        if value and not (len(value) == 2 and all(map(math.isfinite, value))):
            raise InputError(f"The {what} needs an easting and a northing, such as 5120,7800.")

    def write(self, value: Any) -> str:
        return ", ".join(f"{number:.12g}" for number in value)

    def describe(self, value: Any) -> str:
        return f"{value[0]:,.0f} E, {value[1]:,.0f} N"


class Levels(Kind):
    """None leaves them to the search, and an empty list means that there are none."""

    stored = list[float]

    def parse(self, given: Any) -> tuple[float, ...]:
        return () if str(given).strip().casefold() == "none" else _numbers(given)

    def check(self, value: Any, what: str) -> None:
        if not all(map(math.isfinite, value)):
            raise InputError(f"The {what} need elevations, such as 1050,1140.")

    def write(self, value: Any) -> str:
        return ", ".join(f"{number:.12g}" for number in value) or "none"

    def describe(self, value: Any) -> str:
        return self.write(value)


class Sectors(Kind):
    """Each runs clockwise from its first azimuth to its second."""

    stored = list[list[float]]

    def parse(self, given: Any) -> Any:
        if isinstance(given, str):
            parts = (part.strip() for part in re.split(r"[,;]", given))
            given = [re.split(r"(?<=\d)\s*(?:-|–|:|to)\s*", part) for part in parts if part]
        return tuple(tuple(map(parse_number, sector)) for sector in given)

    def check(self, value: Any, what: str) -> None:
        for sector in value:
            if len(sector) != 2 or (sector[0] - sector[1]) % 360 == 0:
                raise InputError(f"Each of the {what} needs two different azimuths, as in 300-60.")
            for azimuth in sector:
                check_azimuth(azimuth)

    def write(self, value: Any) -> str:
        return ", ".join(f"{first:.12g}-{last:.12g}" for first, last in value)

    def describe(self, value: Any) -> str:
        return ", ".join(f"{first:g}° to {last:g}°" for first, last in value)


def _by_wall(usual: float, other: float, unit: str, least: float, most: float) -> NumberByWall:
    examples = f"{usual:g}, or by azimuth as 0:{usual:g},180:{other:g}"
    examples += f', or by slope zone as "{usual:g}; Oxide={other:g}"'
    return NumberByWall(
        metavar="DEGREES" if unit == "°" else "LENGTH",
        expected=f"one number, such as {examples}",
        hint=f"Give {examples}.",
        unit=unit,
        form_unit=unit,
        least=least,
        most=most,
    )


BENCH_HEIGHT = _by_wall(20, 10, "{length}", 0.1, 1000)
FACE_ANGLE = _by_wall(70, 60, "°", 10, 90)
BERM = _by_wall(8, 10, "{length}", 0, 1000)
PLACE = Point(
    metavar="EAST,NORTH",
    expected="an easting and a northing, such as 5120,7800",
    form_unit="{length}",
)
LEVELS = Levels(
    metavar="LIST",
    expected="elevations, such as 1050,1140, or none",
    hint="List their elevations as 1050,1140, or give none.",
    form_unit="{length}",
)
SECTORS = Sectors(
    metavar="LIST",
    expected="ranges of azimuths, such as 300-60,170-200",
    hint="List them clockwise, as 300-60,170-200.",
    form_unit="°",
)
