"""Schedules of a chosen pit and at changing prices, against an exact integer program."""

import re
from dataclasses import replace

import numpy as np
import pytest

from pitviz.model.settings.economics import Economics, Process, Product
from pitviz.model.settings.plan import Plan
from pitviz.planning.schedule.lp_bound import Relaxation
from pitviz.study.stages.schedule import scheduled
from pitviz.support.progress import silent
from pitviz.views.text.plan_summary import npv_basis
from tests.optimize.integer_programs import best
from tests.optimize.models import grid_model, section_model, solve
from tests.planning.models import cross_arcs

SHAPE, PERIODS = (3, 3, 5), 4
GOLD = Economics(1.0, (Product("Au", "g/t", 10.0, "g"),), (Process("Mill", 3.0, (("Au", 1.0),)),))


def exact(worth, pit, capacity, mines_all):
    """Return the LP's and the best schedule's value. ``worth`` is [period, block], discounted."""
    size, rows = worth.shape[1], []  # variable t × size + block: mined by the end of period t
    for start in range(0, worth.size, size):
        rows += [({start + a: 1, start + b: -1}, -np.inf, 0) for a, b in cross_arcs(SHAPE)]
        rows += [({start - size + b: 1, start + b: -1}, -np.inf, 0) for b in range(size) if start]
        blocks = range(size)
        terms = {start + b: 1 for b in blocks} | {start - size + b: -1 for b in blocks if start}
        rows.append((terms, -np.inf, capacity))
    rows += [({start + b: 1}, int(mines_all and pit[b]), int(pit[b])) for b in range(size)]
    gains = -np.diff(worth, axis=0, append=0).ravel()
    return best(gains, rows, np.zeros(len(gains))), best(gains, rows)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("final_shell", "aggregate"), [(None, 1), (2, 1), (2, 2)])
def test_the_bound_holds_and_is_tight_when_prices_and_costs_change(seed, final_shell, aggregate):
    random = np.random.default_rng(seed)
    grades = np.where(random.random(SHAPE) < 0.4, random.uniform(0.1, 1.1, SHAPE), 0)
    model = replace(grid_model(np.zeros(SHAPE), Au=grades), tonnes=np.ones(grades.size))
    prices, mining, milling = random.uniform(0.5, 1.8, (3, PERIODS, 1))
    plan = Plan(
        mining_capacity=(12,),
        periods=PERIODS,
        final_shell=final_shell,
        period_price_factors=(("au", tuple(prices.ravel())),),
        period_mining_factors=tuple(mining.ravel()),
        period_processing_factors=tuple(milling.ravel()),
        aggregate=aggregate,
        time_limit=0.4 if aggregate > 1 else 60,
    )
    result = scheduled(solve(model, economics=GOLD, factors=(1.0, 3.0), plan=plan), silent)
    grades, pit, schedule = grades.ravel(), result.cells_in(final_shell), result.schedule
    worth = (10 * grades * prices - 3 * milling) * (grades > 0.3) - mining
    worth /= 1.1 ** np.arange(1, PERIODS + 1)[:, None]
    relaxed, optimum = exact(worth, pit, 12, final_shell is not None)
    periods = schedule.pits.numbers.astype(int)
    found = worth[periods - 1, np.arange(len(periods))][periods > 0].sum()
    assert schedule.cash_flow.npv == pytest.approx(found)
    assert found - 1e-9 <= optimum <= schedule.run.upper_bound + 1e-9
    assert final_shell is None or ((periods > 0) == pit).all()
    if aggregate == 1:
        assert schedule.run.upper_bound == pytest.approx(relaxed, rel=1e-5)
        assert found >= 0.95 * optimum


def of_section(rows, **settings):
    plan = Plan(time_limit=0.2, **settings)
    return scheduled(solve(section_model(rows), factors=(1.0, 9.0), plan=plan), silent)


LOSER = [[-1, -1, -1, -1], [-99, 9, 0.5, -99]]  # Shell 2 adds the last 2 blocks, and loses 0.5.


@pytest.mark.parametrize(("periods", "blocks"), [(None, [2, 2, 2]), (6, [2, 2, 2, 0, 0, 0])])
def test_losing_blocks_of_the_final_shell_are_not_put_off_into_spare_periods(periods, blocks):
    schedule = of_section(LOSER, final_shell=2, mining_capacity=(2,), periods=periods).schedule
    assert [period.figures.blocks for period in schedule.periods] == blocks
    assert not schedule.notes and schedule.cash_flow.life == 3


def test_idle_and_underfed_periods_are_named():
    (idle,) = of_section(LOSER, mining_capacity=(0, 0, 0, 2)).schedule.notes
    assert "Nothing is mined in periods 1 to 3" in idle
    settings = {"mining_capacity": (1,), "processing_capacity": (3,), "min_feed": (1,)}
    (short,) = of_section([[9], [-1], [-1], [9]], **settings).schedule.notes
    assert "less than the least feed in periods 2, 3" in short


def test_the_npv_of_a_part_of_the_pit_says_so():
    result = of_section(LOSER, final_shell=2, mining_capacity=(2,), periods=2)
    assert npv_basis(result) == "the schedule, which leaves 2 blocks of the pit unmined"


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"final_shell": 2, "mining_capacity": (2,), "periods": 2}, "2 of .* 6 blocks.* 2 periods"),
        ({"mining_capacity": (0.5,)}, "4 of .* 4 blocks.*single block"),
        ({"mining_capacity": (1,), "discount_rate": 1}, "4 of .* 4 blocks.*discounted"),
    ],
)
def test_a_schedule_says_what_it_leaves_in_the_ground_and_why(settings, said):
    (note,) = of_section(LOSER, **settings).schedule.notes
    assert re.search(said, note)


def test_there_are_enough_periods_when_stripping_keeps_the_mill_waiting():
    # Six periods of stripping come before six of milling, and neither capacity alone needs twelve.
    result = of_section([[-0.01]] * 12 + [[50]] * 6, waste_capacity=(2,), processing_capacity=(1,))
    assert result.schedule.pits.figures[-1].blocks == 18


def test_a_wrong_bound_is_shown_and_not_hidden(monkeypatch):
    monkeypatch.setattr(Relaxation, "bound", lambda self, prices: (1.0, None))
    schedule = of_section(LOSER, mining_capacity=(2,)).schedule
    assert schedule.gap_percent < 0 and "one of them is wrong" in schedule.notes[-1]


def test_the_bound_converges_when_a_limit_on_sinking_makes_benches_fall_due():
    # The pit must sink a bench a period, so the losing top block cannot wait for the last one.
    plan = Plan(final_shell=1, mining_capacity=(9,), max_benches=1, time_limit=20)
    model = section_model([[-9, 5], [2, 3], [7, 4]])
    schedule = scheduled(solve(model, factors=(1.0,), plan=plan), silent).schedule
    assert schedule.run.is_converged
    assert schedule.run.upper_bound == pytest.approx(-4 / 1.1 + 5 / 1.1**2 + 11 / 1.1**3)
    assert schedule.cash_flow.npv == pytest.approx(schedule.run.upper_bound)
