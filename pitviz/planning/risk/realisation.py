"""One realisation's block values, and its ore, in any market."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pitviz.planning.risk.markets import Market
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.stage_cache import StageCache
from pitviz.valuation.block_values import BlockValues, Cells, Margins, ParcelMargins
from pitviz.valuation.pit_totals import amounts_of
from pitviz.valuation.selection import at_destinations

Singles: TypeAlias = NDArray[np.float32]

Sales: TypeAlias = list[list[FloatArray]]
"""By product and by process, the sales less the royalty. Each array is like a margin's revenue."""


class Valuation:
    """Block values, with what is needed to change their prices and costs."""

    def __init__(self, values: BlockValues, sales: Callable[[], Sales] = list) -> None:
        """``sales`` is called only if a price changes, which needs economics."""
        self.values, self.sales, self._last = values, cache(sales), StageCache()

    def margins_in(self, market: Market) -> Margins | ParcelMargins | None:
        """Return the margins at a market's prices and costs. Its revenue factor is left out."""
        return self._last.keep("margins", market, lambda: self._margins_in(market))

    def log_break_even(self, market: Market) -> Singles:
        """Return by cell the logarithm of a revenue factor below which it is worth nothing."""
        return self._last.keep("break-even", market, lambda: self._log_break_even(market))

    def _margins_in(self, market: Market) -> Margins | ParcelMargins | None:
        margins = self.values.margins
        if margins is None or market.price == market.cost == 1:
            return margins
        own = units_of(margins)
        revenues = own.revenues
        for of_product in self.sales() if market.price != 1 else ():
            pairs = zip(revenues, of_product, strict=True)
            revenues = [revenue + (market.price - 1) * sales for revenue, sales in pairs]
        changed = own._replace(revenues=revenues, costs=[market.cost * cost for cost in own.costs])
        if isinstance(margins, Margins):
            return changed._replace(dumped=market.cost * margins.dumped)
        return margins._replace(dumped=market.cost * margins.dumped, parcels=changed)

    def _log_break_even(self, market: Market) -> Singles:
        with np.errstate(divide="ignore"):
            return np.log((self.margins_in(market) or self.values).break_even()).astype(np.float32)


class Realisation(NamedTuple):
    valuation: Valuation
    ground: IntArray
    noise: Singles | None = None  # by cell: the logarithm of a factor on its revenue

    def ore(self, market: Market) -> BoolArray:
        """Mark every cell that is worth more than zero. With noise, a few more may be marked."""
        if self.noise is None:
            return self.at(market, slice(None)) > 0
        slack = np.float32(math.log(max(market.revenue, 1e-30)) + 1e-5)
        return self.noise > self.valuation.log_break_even(market) - slack

    def at(self, market: Market, cells: Cells) -> FloatArray:
        """Return the values that shape a pit, which include any bench discount."""
        values, margins = self.valuation.values, self.valuation.margins_in(market)
        if self.noise is None and market == Market():
            return values.base[cells]
        factors = self._revenue_factors(market, cells)
        return values.varied(factors, cells) if margins is None else margins.at(factors, cells)

    def as_cash(self, money: FloatArray, cells: IntArray) -> FloatArray:
        """Take any bench discount out of money that is given by cell."""
        discounts = self.valuation.values.discounts
        return money if discounts is None else money / discounts[cells]

    def amounts(self, market: Market, cells: IntArray, itemised: bool) -> list[FloatArray]:
        """Return the cells' rock and ore, when each goes to its best destination in this market.

        If itemised, the costs of mining and of processing follow, and then each product's sales
        less the royalty. Those need economics.
        """
        values, margins = self.valuation.values, self.valuation.margins_in(market)
        rock, ore, _ = amounts_of(values, cells)
        if margins is None or not values.metals:  # In a column of values, ore stays ore.
            return [rock, ore]
        owners: IntArray
        units, owners, feed = cells, np.arange(len(cells)), values.feed
        if isinstance(margins, ParcelMargins):
            places = np.full(len(values.base), -1, dtype=np.int32)
            places[cells] = owners
            units, feed = np.flatnonzero(places[margins.cells] >= 0), margins.feed
            owners = places[margins.cells[units]]
        assert feed is not None
        own, nothing = units_of(margins), np.zeros(len(units))
        factors = np.broadcast_to(self._revenue_factors(market, cells), len(cells))[owners]
        costs = [cost[units] for cost in own.costs]
        chosen, _ = Margins(nothing, [r[units] * factors for r in own.revenues], costs).chosen()

        def treated(by_process: list[FloatArray]) -> FloatArray:
            by_unit = at_destinations(chosen, [nothing, *by_process])
            return np.asarray(np.bincount(owners, by_unit, len(cells)), dtype=np.float64)

        ore = treated([feed[units]] * len(costs))
        if not itemised:
            return [rock, ore]
        sales = (
            treated([sold[units] * factors * market.price for sold in of_product])
            for of_product in self.valuation.sales()
        )
        money = (-margins.dumped[cells], treated(costs), *sales)
        return [rock, ore, *(self.as_cash(row, cells) for row in money)]

    def _revenue_factors(self, market: Market, cells: Cells) -> FloatArray | float:
        if self.noise is None:
            return market.revenue
        return market.revenue * np.exp(self.noise[cells]).astype(np.float64)


def units_of(margins: Margins | ParcelMargins) -> Margins:
    """Return the margins of whatever is sent to a destination: cells, or parcels."""
    return margins if isinstance(margins, Margins) else margins.parcels
