"""The slope definition: dips by azimuth, and how closely the pattern must follow them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pitviz.model.arrays import FloatArray
from pitviz.model.errors import InputError
from pitviz.model.limits import MAX_LEVELS


def check_azimuth(azimuth: float) -> None:
    if not -360 <= azimuth <= 360:
        raise InputError(f"An azimuth of {azimuth:g}° is not a bearing. Give 0° to 360°.")


def check_dip(dip: float) -> None:
    if not 0 < dip < 90:
        raise InputError(f"A dip of {dip:g}° cannot be mined. Give a dip above 0° and below 90°.")


@dataclass(frozen=True)
class Slopes:
    """Degrees throughout. Azimuth is clockwise from north; dip is from the horizontal."""

    pairs: tuple[tuple[float, float], ...] = ((0.0, 45.0),)  # (azimuth, dip)
    steeper: float = 1.0  # ε₁: how much steeper than its dip a wall may come out
    flatter: float = 1.0  # ε₂: how much flatter
    levels: int = 20  # benches that the pattern spans

    def __post_init__(self) -> None:
        self._check_pairs()
        self._check_tolerances()
        if not isinstance(self.levels, int | np.integer) or not 1 <= self.levels <= MAX_LEVELS:
            raise InputError(
                f"The pattern cannot span {self.levels} levels. "
                f"Give a whole number from 1 to {MAX_LEVELS}."
            )

    def _check_pairs(self) -> None:
        if not self.pairs:
            raise InputError("There are no slopes. Give at least one dip.")
        dips: dict[float, float] = {}
        for azimuth, dip in self.pairs:
            check_azimuth(azimuth)
            check_dip(dip)
            if dips.setdefault(azimuth % 360, dip) != dip:
                raise InputError(
                    f"Azimuth {azimuth % 360:g}° has two dips, {dips[azimuth % 360]:g}° and "
                    f"{dip:g}°. Keep one of them."
                )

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
        return min(dip for _, dip in self.pairs)

    @property
    def steepest(self) -> float:
        return max(dip for _, dip in self.pairs)

    def on_grid(self, bearing: float) -> "Slopes":
        """With azimuths from the y axis of a grid that has this bearing."""
        if not bearing:
            return self
        turned = {(azimuth % 360 - bearing) % 360: dip for azimuth, dip in self.pairs}
        return replace(self, pairs=tuple(turned.items()))

    def dip_at(self, azimuths: FloatArray) -> FloatArray:
        """Dips, linear in azimuth between the pairs and wrapping through north."""
        given, dips = zip(*self.pairs, strict=True)
        return np.asarray(np.interp(azimuths, given, dips, period=360))
