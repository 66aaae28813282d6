"""The prices and costs that are drawn for the outcomes."""

import numpy as np
import pytest
from scipy import stats

from pitviz.model.settings.risk import Risk
from pitviz.planning.risk.markets import Market, draws, markets_of


@pytest.mark.parametrize("count", [1, 2, 20, 10_000])
@pytest.mark.parametrize("spread", [0.01, 0.3, 1])
def test_draws_have_a_mean_of_one(spread, count):
    assert len(draws(spread, count)) == count and draws(spread, count).mean() == pytest.approx(1)


def test_twenty_draws_have_the_tail_and_nearly_the_spread_of_the_distribution():
    exact = stats.lognorm(np.sqrt(np.log(1.09)), scale=1.09**-0.5)
    assert (exact.mean(), exact.std()) == pytest.approx((1, 0.3))
    worst_tenth = exact.expect(ub=exact.ppf(0.1), conditional=True)
    assert draws(0.3, 20)[:2].mean() == pytest.approx(worst_tenth)
    assert draws(0.3, 20).std() == pytest.approx(0.3, rel=0.03)


@pytest.mark.parametrize("seed", range(5))
def test_drawn_prices_and_costs_are_paired_without_correlation(seed):
    markets = markets_of(Risk(price_factor_spread=0.3, cost_spread=0.1, seed=seed))
    revenues, prices, costs = np.transpose(markets)
    assert revenues.tolist() == [1] * 20 and abs(np.corrcoef(prices, costs)[0, 1]) < 0.02
    assert (prices.std(), costs.std()) == pytest.approx((0.3, 0.1), rel=0.03)


def test_listed_revenues_meet_every_cost():
    markets = markets_of(Risk(prices=(0.8, 1.2), cost_factors=(0.9, 1.3)))
    assert markets == tuple(Market(revenue=r, cost=c) for r in (0.8, 1.2) for c in (0.9, 1.3))
