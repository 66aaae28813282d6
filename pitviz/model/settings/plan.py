"""The settings that turn pits into a plan: capacities, money over time, and pushbacks."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from pitviz.model.settings import kinds
from pitviz.model.settings.declaration import check_settings, setting, settings_of
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError
from pitviz.support.size_limits import MAX_PERIODS, MAX_PUSHBACKS

CashAt: TypeAlias = Literal["start", "middle", "end"]

ByPeriod: TypeAlias = tuple[float, ...]
"""Tonnes in each period. The last holds for all later periods, and an empty one sets no limit."""

CAPACITIES = {"mining_capacity": "rock", "processing_capacity": "ore", "waste_capacity": "waste"}
PUSHBACK_CHOICES = ("final_shell", "pushbacks", "pushback_count")

EACH_PERIOD, PUSHBACKS, SCHEDULE = "Each period", "Pushbacks", "Schedule"  # the forms' headings
CHANGES = "Factors by period"


@dataclass(frozen=True)
class Plan:
    """The settings of a plan. In a model that has no tonnes, every tonnage counts blocks."""

    discount_rate: float = setting(
        0.1,
        kinds.SHARE,
        "Discount rate",
        "The discount rate for one period. A higher rate favours a smaller pit.",
        form=EACH_PERIOD,
        short_label="Discount",
        form_unit="%/period",
        always_reported=True,
    )
    cash_at: CashAt = setting(
        "end",
        replace(
            kinds.Words.of(start="At the start", middle="In the middle", end="At the end"),
            unit="of each period",
        ),
        "Time of cash flows",
        "When in each period its cash is counted. The start leaves the first period undiscounted.",
        form=EACH_PERIOD,
        short_label="Cash counted",
        always_reported=True,
    )
    mining_capacity: ByPeriod = setting(
        (),
        kinds.TONNES_BY_PERIOD,
        "Mining capacity",
        "The most rock that is mined in a period.",
        form=EACH_PERIOD,
        short_label="Mining",
    )
    processing_capacity: ByPeriod = setting(
        (),
        kinds.TONNES_BY_PERIOD,
        "Processing capacity",
        "The most ore that is treated in a period. With no capacity at all, the mill is taken to "
        "treat the ore in ten periods.",
        form=EACH_PERIOD,
        short_label="Processing",
    )
    waste_capacity: ByPeriod = setting(
        (),
        kinds.TONNES_BY_PERIOD,
        "Waste capacity",
        "The most waste that is mined in a period.",
        form=EACH_PERIOD,
        short_label="Waste",
    )
    fixed_cost: float = setting(
        0.0,
        replace(kinds.MONEY, unit="{currency} a period"),
        "Fixed cost",
        "The cost that is paid for each period of the mine's life. The last period pays for the "
        "share of it that is worked.",
        form=EACH_PERIOD,
        short_label="Fixed",
        form_unit="{currency} M/period",
    )
    capital: float = setting(
        0.0,
        kinds.MONEY,
        "Capital",
        "The capital that is spent before the first period.",
        form=EACH_PERIOD,
    )
    period_price_factors: tuple[tuple[str, tuple[float, ...]], ...] = setting(
        (),
        kinds.FACTORS_BY_PRODUCT,
        "Price factors by period",
        "Each period's prices, as factors of those in the economics. They change the cash flow and "
        "the schedule, but neither the pit nor what is ore.",
        form=CHANGES,
        short_label="Prices",
        when_empty="1",
    )
    period_mining_factors: tuple[float, ...] = setting(
        (),
        kinds.FACTORS_BY_PERIOD,
        "Mining cost factors by period",
        "Each period's cost of mining, as a factor of that in the economics.",
        form=CHANGES,
        short_label="Mining cost",
        when_empty="1",
    )
    period_processing_factors: tuple[float, ...] = setting(
        (),
        kinds.FACTORS_BY_PERIOD,
        "Processing cost factors by period",
        "Each period's cost of processing, as a factor of that in the economics.",
        form=CHANGES,
        short_label="Process cost",
        when_empty="1",
    )
    period_fixed_factors: tuple[float, ...] = setting(
        (),
        kinds.FACTORS_BY_PERIOD,
        "Fixed cost factors by period",
        "Each period's fixed cost, as a factor of the plan's.",
        form=CHANGES,
        short_label="Fixed cost",
        when_empty="1",
        needs=("fixed_cost",),
    )
    final_shell: int | None = setting(
        None,
        kinds.SHELL_NUMBER,
        "Final shell",
        "The shell that the pushbacks and the schedule end at, counted from 1.",
        form=PUSHBACKS,
        when_empty="the pit",
        form_unit="shell no.",
    )
    pushbacks: tuple[int, ...] = setting(
        (),
        kinds.SHELL_NUMBERS,
        "Pushback shells",
        "The shells at which the pushbacks end, besides the final one.",
        form=PUSHBACKS,
        short_label="End at",
        form_unit="shell nos.",
        replaces=("pushback_count",),
    )
    pushback_count: int | None = setting(
        None,
        kinds.WHOLE.within(1, MAX_PUSHBACKS),
        "Pushback count",
        "This many pushbacks are chosen from the shells for the highest NPV, in place of any that "
        "are listed.",
        form=PUSHBACKS,
        short_label="Or propose",
        form_unit="pushbacks",
    )
    min_pushback_tonnage: float = setting(
        0.0,
        kinds.TONNES.within(0, 1e15, "zero or more tonnes"),
        "Minimum pushback tonnage",
        "The least rock in each pushback that is proposed.",
        form=PUSHBACKS,
        short_label="Least size",
        needs=("pushback_count",),
    )
    min_mining_width: float = setting(
        0.0,
        kinds.LENGTH.within(0, 1e6, "a width of zero or more"),
        "Minimum mining width",
        "The parts of a pushback that are narrower than this join a neighbouring pushback.",
        form=PUSHBACKS,
        short_label="Width",
        needs=("pushbacks", "pushback_count"),
    )
    min_feed: ByPeriod = setting(
        (),
        kinds.TONNES_BY_PERIOD,
        "Minimum feed",
        "The least ore that the mill must get in a period.",
        form=SCHEDULE,
        short_label="Least feed",
    )
    periods: int | None = setting(
        None,
        kinds.WHOLE.within(1, MAX_PERIODS),
        "Number of periods",
        "The periods of the schedule. What is not mined within them stays in the ground.",
        form=SCHEDULE,
        short_label="Periods",
        form_unit="periods",
        when_empty="enough",
    )
    follow_pushbacks: bool = setting(
        False,
        kinds.Switch.of(off="Free", on="By pushback"),
        "Follow pushbacks",
        "The schedule mines whole benches, pushback by pushback. Otherwise it is free to mine "
        "blocks in any order that the slopes allow.",
        form=SCHEDULE,
        short_label="Order",
    )
    max_benches: int | None = setting(
        None,
        kinds.WHOLE.within(1, 1000),
        "Most benches a period",
        "The most benches that a pushback sinks in one period.",
        form=SCHEDULE,
        short_label="Sinking",
        form_unit="benches/period",
        when_empty="any",
    )
    aggregate: int = setting(
        1,
        kinds.WHOLE.within(1, MAX_PERIODS),
        "Periods grouped for the bound",
        "The schedule's bound treats this many periods as one. More is faster on a large model.",
        form=SCHEDULE,
        short_label="Group by",
        form_unit="periods",
    )
    time_limit: float = setting(
        60.0,
        kinds.SECONDS,
        "Time limit",
        "The best schedule that is found within this time is kept.",
        form=SCHEDULE,
    )

    def __post_init__(self) -> None:
        check_settings(self)
        for name in CAPACITIES:
            if getattr(self, name)[-1:] == (0,):
                raise InputError(
                    f"The {settings_of(Plan)[name].noun} ends at zero, so the pit is never "
                    "finished. Raise it."
                )
        object.__setattr__(self, "pushbacks", tuple(sorted(set(self.pushbacks))))
        if len(self.pushbacks) >= MAX_PUSHBACKS:
            raise InputError(f"A plan has at most {MAX_PUSHBACKS} pushbacks. Remove some.")

    @property
    def has_pushbacks(self) -> bool:
        return any(getattr(self, name) for name in PUSHBACK_CHOICES)

    @property
    def reprices(self) -> bool:
        """Whether a price or a cost of the economics changes by period."""
        costs = self.period_mining_factors or self.period_processing_factors
        return bool(self.period_price_factors or costs)

    def price_factors_of(self, product: str) -> tuple[float, ...]:
        named = {name.casefold(): factors for name, factors in self.period_price_factors}
        return named.get(product.casefold(), named.get("", ()))

    def cash_times(self, periods: int) -> FloatArray:
        """Return when the cash of each period is counted, in periods since the capital."""
        delay = {"start": 0.0, "middle": 0.5, "end": 1.0}[self.cash_at]
        return np.asarray(np.arange(periods) + delay)

    def discounts(self, periods: int) -> FloatArray:
        """Return the factor that discounts the cash of each period."""
        return np.asarray((1.0 + self.discount_rate) ** -self.cash_times(periods))

    def capacities(self, periods: int) -> FloatArray:
        """Return the capacities, indexed by [rock, ore or waste, period]."""
        return np.array([by_period(getattr(self, name), periods, np.inf) for name in CAPACITIES])


def by_period(amounts: ByPeriod, periods: int, otherwise: float) -> FloatArray:
    """Return one amount for each period. If none is given, they are all ``otherwise``."""
    return np.pad(np.array(amounts or (otherwise,), dtype=np.float64), (0, periods), mode="edge")[
        :periods
    ]
