"""The settings that turn pits into a plan: capacities, money over time, and pushbacks."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np

from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError, check_choice
from pitviz.support.size_limits import MAX_PERIODS, MAX_PUSHBACKS

CashAt: TypeAlias = Literal["start", "middle", "end"]

ByPeriod: TypeAlias = tuple[float, ...]
"""Tonnes in each period; the last holds for all later ones. Empty for no limit."""

CAPACITIES = {"mining_capacity": "rock", "processing_capacity": "ore", "waste_capacity": "waste"}
_RANGES = {
    "discount_rate": (0, 1, "a share from 0 to 1, such as 0.1 for 10 %"),
    "fixed_cost": (0, 1e15, "an amount of zero or more"),
    "capital": (0, 1e15, "an amount of zero or more"),
    "min_pushback_tonnage": (0, 1e15, "zero or more tonnes"),
    "min_mining_width": (0, 1e6, "a width of zero or more"),
    "pushback_count": (1, MAX_PUSHBACKS, f"1 to {MAX_PUSHBACKS}"),
    "periods": (1, MAX_PERIODS, f"1 to {MAX_PERIODS}"),
    "max_benches": (1, 1000, "1 to 1,000"),
    "aggregate": (1, MAX_PERIODS, f"1 to {MAX_PERIODS}"),
    "time_limit": (0.01, 1e6, "seconds above zero"),
}


@dataclass(frozen=True)
class Plan:
    """Tonnes are blocks in a model that has none. Shells count from 1."""

    discount_rate: float = 0.1  # a period
    cash_at: CashAt = "end"
    mining_capacity: ByPeriod = ()
    processing_capacity: ByPeriod = ()
    waste_capacity: ByPeriod = ()
    min_feed: ByPeriod = ()
    fixed_cost: float = 0.0  # a period
    capital: float = 0.0  # spent before the first period
    final_shell: int | None = None  # None for the pit
    pushbacks: tuple[int, ...] = ()  # the shells at which they end, besides the final one
    pushback_count: int | None = None  # so many are proposed, in place of those
    min_pushback_tonnage: float = 0.0
    min_mining_width: float = 0.0
    periods: int | None = None  # of the schedule; None for enough
    follow_pushbacks: bool = False
    max_benches: int | None = None  # that a pushback sinks in a period
    aggregate: int = 1  # periods that the bound treats as one
    time_limit: float = 60.0  # seconds

    def __post_init__(self) -> None:
        check_choice("cash_at", self.cash_at, get_args(CashAt))
        for name, (least, most, form) in _RANGES.items():
            if (number := getattr(self, name)) is not None and not least <= number <= most:
                raise InputError(
                    f"{number:g} is not possible for the {name.replace('_', ' ')}. Give {form}."
                )
        for name in (*CAPACITIES, "min_feed"):
            amounts, what = getattr(self, name), name.replace("_", " ")
            if not all(math.isfinite(a) and a >= 0 for a in amounts) or len(amounts) > MAX_PERIODS:
                raise InputError(
                    f"The {what} needs tonnes of zero or more, for up to {MAX_PERIODS} periods."
                )
            if amounts and not amounts[-1] and name != "min_feed":
                raise InputError(
                    f"The {what} ends at zero, so the pit is never finished. Raise it."
                )
        object.__setattr__(self, "pushbacks", tuple(sorted(set(self.pushbacks))))
        if min((*self.pushbacks, 1 if self.final_shell is None else self.final_shell)) < 1:
            raise InputError("Shells count from 1. Correct the final shell or the pushbacks.")
        if len(self.pushbacks) >= MAX_PUSHBACKS:
            raise InputError(f"A plan has at most {MAX_PUSHBACKS} pushbacks. Remove some.")

    @property
    def has_pushbacks(self) -> bool:
        return bool(self.pushbacks or self.pushback_count or self.final_shell)

    def discounts(self, periods: int) -> FloatArray:
        delay = {"start": 0.0, "middle": 0.5, "end": 1.0}[self.cash_at]
        return np.asarray((1.0 + self.discount_rate) ** -(np.arange(periods) + delay))

    def capacities(self, periods: int) -> FloatArray:
        """[rock, ore or waste, period]"""
        return np.array([by_period(getattr(self, name), periods, np.inf) for name in CAPACITIES])


def by_period(amounts: ByPeriod, periods: int, otherwise: float) -> FloatArray:
    return np.pad(np.array(amounts or (otherwise,), dtype=np.float64), (0, periods), mode="edge")[
        :periods
    ]
