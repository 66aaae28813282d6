"""NPV, IRR and payback, on flows that are worked by hand."""

import numpy as np
import pytest

from pitviz.model.settings.plan import Plan
from pitviz.planning.cash_flow import CashFlow
from pitviz.valuation.ledger import Ledger


def cash_flow(values, life=None, **settings):
    rows = np.array([np.ones(len(values)), np.ones(len(values)), values])
    return CashFlow(Ledger(rows), len(values) if life is None else life, Plan(**settings))


@pytest.mark.parametrize(("cash_at", "delay"), [("start", 0), ("middle", 0.5), ("end", 1)])
def test_the_last_period_pays_the_fixed_cost_for_the_share_that_is_worked(cash_at, delay):
    found = cash_flow([70, 31], 1.25, capital=43, fixed_cost=8, cash_at=cash_at)
    assert found.flows.tolist() == [62, 29]
    assert found.npv == pytest.approx((62 + 29 / 1.1) / 1.1**delay - 43)
    assert found.npv_so_far[-1] == pytest.approx(found.npv)
    assert found.present_value == pytest.approx((70 + 31 / 1.1) / 1.1**delay)


@pytest.mark.parametrize(
    ("capital", "values", "irr", "payback"),
    [
        (100, [60, 72], 0.2, 1 + 40 / 72),
        (100, [40, 32], -0.2, None),
        (0, [-50, 0, 72], 0.2, 2 + 50 / 72),  # The stripping is the outlay.
        (100, [230, -132], 0.2, None),  # The NPV rises through zero at 10 %, and falls at 20 %.
        (100, [165, -56, 2.4], 0.2, 100 / 165),  # It is also zero at −60 % and −95 %.
        (0, [5, 7], None, 0),
        (9, [-5, -7], None, None),
        (0, [0], None, 0),
    ],
)
def test_the_return_and_the_payback(capital, values, irr, payback):
    found = cash_flow(values, capital=capital, discount_rate=0.15)
    assert (found.irr, found.payback) == (pytest.approx(irr), pytest.approx(payback))


def test_the_outlay_is_repaid_only_once_it_stays_repaid():
    assert cash_flow([15, -9, 16], 2.5, capital=10).payback == pytest.approx(2 + 0.5 * 4 / 16)


@pytest.mark.parametrize("seed", range(10))
def test_the_npv_is_zero_at_the_rate_of_return(seed):
    random = np.random.default_rng(seed)
    values = random.uniform(2, 9, random.integers(3, 200))
    capital = values.sum() * random.uniform(0.4, 0.9)
    settings = {"capital": capital, "cash_at": ("start", "middle", "end")[seed % 3]}
    rate = cash_flow(values, **settings).irr
    assert cash_flow(values, discount_rate=min(rate, 1), **settings).npv == pytest.approx(
        0, abs=1e-9
    )
