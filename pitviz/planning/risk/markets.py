"""The prices and costs that the outcomes meet. They are listed, or drawn from a distribution."""

import math
from collections.abc import Iterable
from itertools import product
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from pitviz.model.settings.risk import Risk
from pitviz.support.arrays import FloatArray

_PAIRINGS = 200  # Drawn prices and costs are paired in the least correlated of this many orders.


class Market(NamedTuple):
    """One set of prices and costs, as factors of the study's own."""

    revenue: float = 1.0  # It multiplies what is left after the royalty and the selling cost.
    price: float = 1.0  # It multiplies the prices, and so the royalty, but not the selling cost.
    cost: float = 1.0  # It multiplies the costs of mining and of processing.


def markets_of(risk: Risk) -> tuple[Market, ...]:
    """Return the equally likely markets.

    Each price meets every cost, unless both are drawn. Then each draw has a price and a cost.
    """
    spread, count = risk.price_spread or risk.price_factor_spread, risk.price_count
    prices = draws(spread, count) if spread else np.array(risk.prices or risk.price_factors or [1])
    costs = np.array(risk.cost_factors or [1])
    if risk.cost_spread:
        costs = draws(risk.cost_spread, count)
    pairs: Iterable[tuple[float, float]] = product(prices, costs)
    if spread and risk.cost_spread:
        pairs = zip(prices, _unrelated(costs, prices, risk.seed), strict=True)
    varied = "revenue" if risk.prices or risk.price_spread else "price"
    return tuple(Market(**{varied: float(price)}, cost=float(cost)) for price, cost in pairs)


def draws(spread: float, count: int) -> FloatArray:
    """Return factors that stand for a lognormal distribution with a mean of 1, the lowest first.

    The distribution is cut into equally likely slices, and each factor is the mean of one. So the
    factors' mean is exactly 1, which a few random draws would miss by several per cent.
    """
    sigma, normal = math.sqrt(math.log1p(spread**2)), NormalDist()
    below = [normal.cdf(normal.inv_cdf(at / count) - sigma) for at in range(1, count)]
    return np.asarray(count * np.diff([0.0, *below, 1.0]))


def _unrelated(costs: FloatArray, prices: FloatArray, seed: int) -> FloatArray:
    """Return the costs in an order in which they neither rise nor fall with the prices."""
    random = np.random.default_rng([seed, 0])
    orders = (random.permutation(costs) for _ in range(_PAIRINGS))
    return min(orders, key=lambda order: abs(float((order - 1) @ (prices - 1))))
