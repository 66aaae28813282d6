"""Money over time. The pit-by-pit cases, the pushbacks, the schedule and the risk all use this.

An NPV is after the capital and the fixed costs. The capital is spent at time 0. The fixed cost is
paid for each period of the life, and in the last one only for the share that is worked.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pitviz.model.settings.economics import Product
from pitviz.model.settings.plan import Plan, by_period
from pitviz.support.arrays import BoolArray, FloatArray
from pitviz.valuation.ledger import MINING, PROCESSING, ROYALTY, SALES, VALUE, Ledger, row_count

# The IRR is sought between about −99 % and 2,000,000 %, at these values of log(1 + rate).
_GROWTHS = np.linspace(-4.6, 9.9, 2901)


class Rates:
    """What each row of a ledger is worth in each period, under a plan's prices and discount."""

    def __init__(self, plan: Plan, products: Sequence[Product], periods: int) -> None:
        """``products`` are those of the ledger."""
        self._capital, self.discounts = plan.capital, plan.discounts(periods)
        self.fixed_costs = plan.fixed_cost * by_period(plan.period_fixed_factors, periods, 1.0)
        # These are [row, period]. The factors reprice the rows, and the weights turn them to cash.
        self.factors = np.ones((row_count(len(products)), periods))
        signs = np.zeros(len(self.factors))
        if products:
            prices = [by_period(plan.price_factors_of(p.column), periods, 1.0) for p in products]
            self.factors[SALES] = self.factors[ROYALTY] = prices
            self.factors[MINING] = by_period(plan.period_mining_factors, periods, 1.0)
            self.factors[PROCESSING] = by_period(plan.period_processing_factors, periods, 1.0)
            signs[SALES], signs[ROYALTY], signs[[MINING, PROCESSING]] = 1, -1, -1
        self.weights = signs[:, None] * (self.factors - 1)
        self.weights[VALUE] = 1.0
        self._present = (self.weights * self.discounts).T.copy()
        self._fixed_so_far = np.append(0, (self.fixed_costs * self.discounts).cumsum())

    def overheads(self, life: float) -> float:
        """Return the capital, and the discounted fixed costs of a life of this many periods."""
        whole = min(int(life), len(self.discounts) - 1)
        before, after = self._fixed_so_far[whole : whole + 2].tolist()
        return self._capital + float(before + (life - whole) * (after - before))

    def present_value(self, mined: FloatArray) -> float:
        """Return the discounted cash, before overheads, of a ledger's rows as [period, row]."""
        return float(np.vdot(mined, self._present[: len(mined)]))

    def npv(self, mined: FloatArray, life: float) -> float:
        return self.present_value(mined) - self.overheads(life)


@dataclass(frozen=True, eq=False)
class CashFlow:
    """A plan's tonnes and money in each period. It has at least one period, even if idle."""

    mined: Ledger  # by period, at the base prices and costs
    life: float  # in periods, of which the last may be worked in part
    plan: Plan

    @property
    def periods(self) -> int:
        return len(self.mined.rows[VALUE])

    @cached_property
    def _rates(self) -> Rates:
        return Rates(self.plan, self.mined.products, self.periods)

    @cached_property
    def ledger(self) -> Ledger:
        """What is mined in each period, at that period's prices and costs."""
        rows = self.mined.rows * self._rates.factors
        rows[VALUE] = (self.mined.rows * self._rates.weights).sum(axis=0)
        return self.mined._replace(rows=rows)

    @property
    def discounts(self) -> FloatArray:
        return self._rates.discounts

    @property
    def worked(self) -> FloatArray:
        """The share of each period that is worked."""
        return np.asarray((self.life - np.arange(self.periods)).clip(0, 1))

    @property
    def fixed_costs(self) -> FloatArray:
        return self._rates.fixed_costs * self.worked

    @property
    def flows(self) -> FloatArray:
        """Each period's undiscounted cash, after its fixed cost. The capital is not in them."""
        return np.asarray(self.ledger.rows[VALUE] - self.fixed_costs)

    @property
    def present_value(self) -> float:
        """The discounted cash before the capital and the fixed costs."""
        return self._rates.present_value(self.mined.rows.T)

    @property
    def overheads(self) -> float:
        return self._rates.overheads(self.life)

    @property
    def npv(self) -> float:
        return self._rates.npv(self.mined.rows.T, self.life)

    @property
    def npv_so_far(self) -> FloatArray:
        """The NPV of the mine, were it to close at the end of each period."""
        return np.asarray((self.flows * self.discounts).cumsum() - self.plan.capital)

    @cached_property
    def returns(self) -> tuple[float, ...]:
        """Every rate at which the NPV is zero, from the lowest. Late losses can make several."""
        times = np.append(0, self.plan.cash_times(self.periods))
        flows = np.append(-self.plan.capital, self.flows)
        times, flows = times[flows != 0], flows[flows != 0]

        def is_gain(growths: FloatArray) -> BoolArray:
            powers = -np.outer(growths, times)  # They are scaled so that none can overflow.
            return np.asarray(np.exp(powers - powers.max(axis=1, keepdims=True)) @ flows > 0)

        if not len(flows):
            return ()
        gains = is_gain(_GROWTHS)
        changes = np.flatnonzero(gains[:-1] != gains[1:])
        low, high = _GROWTHS[changes], _GROWTHS[changes + 1]
        for _ in range(50):
            middle = (low + high) / 2
            is_before = is_gain(middle) == gains[changes]
            low, high = np.where(is_before, middle, low), np.where(is_before, high, middle)
        return tuple(np.expm1(high).tolist())

    @property
    def irr(self) -> float | None:
        """The rate to which the discount must rise to use up the NPV, or fall to undo a loss."""
        rate = self.plan.discount_rate
        if self.npv > 0:
            return next((own for own in self.returns if own >= rate - 1e-9), None)
        return next((own for own in reversed(self.returns) if own <= rate + 1e-9), None)

    @property
    def payback(self) -> float | None:
        """The periods until the undiscounted cash has repaid all outlay for good, or None.

        Cash comes in evenly through the worked part of a period. With no outlay, this is 0.
        """
        so_far = np.append(-self.plan.capital, self.flows).cumsum()
        owing = np.flatnonzero(so_far < -1e-12 * abs(so_far).max())
        if not len(owing):
            return 0.0
        if (last := int(owing[-1])) == self.periods:
            return None
        return last + float(self.worked[last] * min(-so_far[last] / self.flows[last], 1))
