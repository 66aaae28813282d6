"""The slope definition: dips by azimuth, and how closely the pattern must follow them."""

import math
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from pitviz.model.polygons import Polygon, check_polygon
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError
from pitviz.support.size_limits import MAX_LEVELS, MAX_ZONES

MAIN_ZONE = "Main slopes"  # the name of all the rock that no zone takes

Pairs: TypeAlias = tuple[tuple[float, float], ...]
"""Pairs of (azimuth, dip), in degrees. Together they are called a rose."""

Span: TypeAlias = tuple[float, float]
"""A range from the first number up to, but not including, the second. Either may be infinite."""


def check_azimuth(azimuth: float) -> None:
    if not -360 <= azimuth <= 360:
        raise InputError(f"An azimuth of {azimuth:g}° is not a bearing. Give 0° to 360°.")


def check_dip(dip: float) -> None:
    if not 0 < dip < 90:
        raise InputError(f"A dip of {dip:g}° cannot be mined. Give a dip above 0° and below 90°.")


def check_pairs(pairs: Pairs) -> None:
    if not pairs:
        raise InputError("There are no slopes. Give at least one dip.")
    dips: dict[float, float] = {}
    for azimuth, dip in pairs:
        check_azimuth(azimuth)
        check_dip(dip)
        if dips.setdefault(azimuth % 360, dip) != dip:
            raise InputError(
                f"Azimuth {azimuth % 360:g}° has two dips, {dips[azimuth % 360]:g}° and "
                f"{dip:g}°. Keep one of them."
            )


@dataclass(frozen=True)
class Zone:
    """Rock with a rose of its own: the blocks that meet every condition that is given."""

    name: str
    pairs: Pairs
    column: str | None = None  # A column needs either ``values`` or ``between``.
    values: tuple[str, ...] = ()
    between: Span | None = None
    elevations: Span | None = None  # block centres must lie in it; depths if z is down
    polygon: Polygon = ()

    def __post_init__(self) -> None:
        if self.name.strip().casefold() in ("", MAIN_ZONE.casefold()):
            raise InputError(f'A slope zone cannot be called "{self.name}". Give it another name.')
        what = f"The slope zone {self.name}"
        check_pairs(self.pairs)
        if bool(self.values) + (self.between is not None) != (self.column is not None):
            raise InputError(f"{what} needs a column with either its values or a range of them.")
        if self.column is None and self.elevations is None and not self.polygon:
            raise InputError(f"{what} has no rule. Give a column, elevations or a polygon.")
        for low, high in filter(None, (self.between, self.elevations)):
            if not low < high:
                raise InputError(f"{what} runs from {low:g} to {high:g}. Give the lower first.")
        if self.polygon:
            check_polygon(self.polygon, f"The polygon of {self.name}")


@dataclass(frozen=True)
class Slopes:
    """The design dips. Azimuths are degrees clockwise from north, and dips from the horizontal."""

    pairs: Pairs = ((0.0, 45.0),)
    steeper: float = 1.0  # ε₁: how much steeper than its dip a wall may come out
    flatter: float = 1.0  # ε₂: how much flatter
    levels: int = 20  # benches that the pattern spans
    zones: tuple[Zone, ...] = ()  # A block belongs to the first zone that takes it.
    column: str | None = None  # the column that gives a dip to each block that no zone takes

    def __post_init__(self) -> None:
        check_pairs(self.pairs)
        self._check_zones()
        self._check_tolerances()
        if not isinstance(self.levels, int | np.integer) or not 1 <= self.levels <= MAX_LEVELS:
            raise InputError(
                f"The pattern cannot span {self.levels} levels. "
                f"Give a whole number from 1 to {MAX_LEVELS}."
            )

    def _check_zones(self) -> None:
        if len(self.zones) > MAX_ZONES:
            raise InputError(
                f"{len(self.zones)} is too many slope zones. The limit is {MAX_ZONES}."
            )
        names = [zone.name.strip().casefold() for zone in self.zones]
        for zone, name in zip(self.zones, names, strict=True):
            if names.count(name) > 1:
                raise InputError(f"Two slope zones are called {zone.name}. Rename one.")

    def _check_tolerances(self) -> None:
        for tolerance in (self.steeper, self.flatter):
            if not math.isfinite(tolerance) or tolerance < 0:
                raise InputError(f"A tolerance of {tolerance:g}° has no meaning. Give 0° or more.")
            if tolerance >= self.flattest:
                raise InputError(
                    f"A tolerance of {tolerance:g}° is as large as the dip of {self.flattest:g}°. "
                    "Give a smaller tolerance; 1° to 4° is usual."
                )
        if self.steepest + self.steeper >= 90:
            raise InputError(
                f"A dip of {self.steepest:g}° with a tolerance of {self.steeper:g}° reaches the "
                "vertical. Lower the dip or the tolerance."
            )

    @property
    def flattest(self) -> float:
        return min(self._dips())

    @property
    def steepest(self) -> float:
        return max(self._dips())

    @property
    def is_zoned(self) -> bool:
        return bool(self.zones) or self.column is not None

    def rose(self, pairs: Pairs | None = None) -> "Slopes":
        """Return slopes of the main dips or of these, with the same tolerances and no zones."""
        return replace(self, pairs=pairs or self.pairs, zones=(), column=None)

    def _dips(self) -> list[float]:
        roses = (self.pairs, *(zone.pairs for zone in self.zones))
        return [dip for pairs in roses for _, dip in pairs]

    def on_grid(self, bearing: float) -> "Slopes":
        """Return the rose with its azimuths taken from the y axis of a grid of this bearing."""
        if not bearing:
            return self
        turned = {(azimuth % 360 - bearing) % 360: dip for azimuth, dip in self.pairs}
        return replace(self, pairs=tuple(turned.items()))

    def dip_at(self, azimuths: FloatArray) -> FloatArray:
        """Return the dips, which are linear in azimuth between the pairs and wrap through north."""
        given, dips = zip(*self.pairs, strict=True)
        return np.asarray(np.interp(azimuths, given, dips, period=360))
