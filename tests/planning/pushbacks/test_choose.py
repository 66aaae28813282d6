"""Choosing pushbacks from arrays, on cases that are worked by hand."""

import numpy as np
import pytest

from pitviz.model.grid import Grid
from pitviz.model.settings.plan import Plan
from pitviz.planning.pushbacks.choose import choose_pushbacks, shells_within
from pitviz.planning.pushbacks.pit_by_pit import bench_totals
from pitviz.valuation.block_values import BlockValues

# Each of three shells is one block of waste over one of ore. The lower bench comes first.
GRID, SHELLS = Grid((3, 1, 2)), np.array([1, 2, 3, 1, 2, 3])
VALUES = BlockValues.of_rock(np.array([33.0, 5, 3, -1, -1, -1]))


def choose(with_width=None, **settings):
    """Mine one block a period, each worth half as much as in the period before."""
    plan = Plan(discount_rate=1, cash_at="start", mining_capacity=(1,), **settings)
    return choose_pushbacks(VALUES, GRID, SHELLS, 3, plan, with_width)


def test_bench_totals_run_from_the_top():
    totals = bench_totals(VALUES, GRID, np.array([1, 2, 2, 1, 2, 0]), 2)
    rock, ore, value = totals.rows.tolist()
    assert (rock, ore, value) == ([[1, 1], [1, 2]], [[0, 1], [0, 2]], [[-1, 33], [-1, 8]])


def test_shells_are_cut_off_at_the_final_pit():
    final_pit = np.array([True, False, True, True, False])
    assert shells_within(np.array([1, 1, 4, 0, 0]), final_pit, 3).tolist() == [1, 0, 3, 3, 0]


def test_the_best_two_pushbacks_reach_the_rich_block_first():
    chosen = choose(pushback_count=2)
    assert (chosen.ends, chosen.numbers.tolist()) == ((1, 3), [1, 2, 2, 1, 2, 2])
    assert chosen.npv == pytest.approx(-1 + 33 / 2 - 1 / 4 - 1 / 8 + 4 / 16 + 4 / 32)


def test_named_pushbacks_are_kept_though_others_are_better():
    npv = -1 - 1 / 2 + 19 / 4 + 19 / 8 - 1 / 16 + 3 / 32
    assert choose(pushbacks=(2,)).npv == pytest.approx(npv)


def test_a_pushback_that_the_width_empties_is_dropped():
    chosen = choose(lambda numbers: np.maximum(numbers, 2), pushbacks=(1, 2), min_mining_width=9)
    assert (chosen.total, chosen.numbers.tolist()) == (2, [1, 1, 2, 1, 1, 2])
