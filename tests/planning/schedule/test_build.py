"""Building a scheduling problem from arrays, on cases that are worked by hand."""

import numpy as np
import pytest

from pitviz.model.block_model import Graph
from pitviz.model.grid import Grid
from pitviz.model.settings.plan import Plan
from pitviz.optimize.slopes.precedence import GraphPrecedence
from pitviz.planning.schedule import build
from pitviz.planning.schedule.period_pits import period_numbers
from pitviz.support.errors import InputError
from pitviz.support.progress import silent
from pitviz.valuation.ledger import Ledger
from tests.optimize.constrained.sections import as_rows, by_cell, section

TOTALS = np.array([100.0, 30, 70])  # rock, ore and waste
CONE = [[-1, -1, -1], [-9, 8, -9]]


@pytest.mark.parametrize(
    ("settings", "periods"),
    [
        ({"mining_capacity": (25,)}, 4 + 2),
        ({"mining_capacity": (25,), "processing_capacity": (0, 7)}, 6 + 2),
        ({"mining_capacity": (25,), "max_benches": 2}, 4 + 2 + 3),
        ({"mining_capacity": (25,), "max_benches": 2, "periods": 3}, 3),
    ],
)
def test_the_periods_suffice_for_the_tightest_capacity_with_two_to_spare(settings, periods):
    assert build.count_periods(Plan(**settings), TOTALS, benches=5) == periods


def test_too_many_periods_are_refused():
    with pytest.raises(InputError, match="over 200 periods"):
        build.count_periods(Plan(waste_capacity=(0.1,)), TOTALS, benches=5)


def test_the_least_feed_ends_once_the_ore_could_have_run_out():
    plan = Plan(processing_capacity=(12,), min_feed=(10,))
    uses, lower, upper, names, usual = build.plan_resources(plan, TOTALS[:, None], np.zeros(1, int))
    assert (names, uses.tolist(), usual) == (("mill feed",), [[30]], 5) and (upper == 12).all()
    assert lower[0, :2].tolist() == [10, 10] and (lower[0, 2:] == -np.inf).all()


@pytest.mark.parametrize(("max_benches", "earliest"), [(2, [0, 0, 0, 0]), (1, [1, 0, 0, 0])])
def test_a_limit_on_sinking_delays_the_lower_bench(max_benches, earliest):
    grid, _, precedence, values, _ = section(CONE)
    region = build.pit_region(precedence, by_cell(CONE) > -9, values.rock, silent)
    graph = build.bench_graph(precedence, grid, region, values.rock, None, max_benches, silent)
    plan = Plan(mining_capacity=(3,))
    resources = build.plan_resources(plan, np.ones((3, 4)), build.levels_of(grid, region.cells))
    problem = build.build_problem(graph, Ledger.of(values, region.cells), resources, plan)
    assert problem.values.tolist() == [8, -1, -1, -1, 0, 0, 0, 0]  # Each bench adds two nodes.
    assert problem.earliest[:4].tolist() == earliest


def test_benches_cannot_be_followed_if_a_block_needs_a_lower_one():
    precedence = GraphPrecedence(Graph(np.array([0, 0, 1]), np.array([0])), np.arange(2))
    rock = np.ones(2, dtype=bool)
    region = precedence.region(rock, silent)
    with pytest.raises(build.NeedsLowerBlockError):
        build.bench_graph(precedence, Grid((1, 1, 2)), region, rock, None, 1, silent)


def test_air_goes_with_the_first_rock_that_needs_it():
    grid, _, precedence, _, _ = section([[0] * 5] * 2)
    rock = by_cell([[False] * 5, [True] * 5])
    cells, periods = np.array([0, 1, 4]), np.array([1, 0, 2])  # The last of them is not mined.
    numbers = period_numbers(precedence, grid, rock, cells, periods, 2, silent)
    assert as_rows(numbers, grid) == [[1, 1, 1, 0, 0], [2, 1, 0, 0, 0]]
