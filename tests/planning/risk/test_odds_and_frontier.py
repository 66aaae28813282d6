"""The odds, the frontier and the investment, on blocks that need no others, worked by hand."""

from contextlib import closing

import numpy as np
import pytest

from pitviz.model.block_model import Graph
from pitviz.optimize.slopes.precedence import GraphPrecedence
from pitviz.planning.risk.cvar_pit import CvarSearch
from pitviz.planning.risk.executors import SolverInputs
from pitviz.planning.risk.frontier import Frontier
from pitviz.planning.risk.investment import best_investment
from pitviz.planning.risk.markets import Market
from pitviz.planning.risk.measures import investment_aim
from pitviz.planning.risk.odds import odds_reached, solve_outcomes
from pitviz.planning.risk.outcome_benches import OutcomeBenches
from pitviz.planning.risk.outcome_store import OutcomeStore
from pitviz.planning.risk.outcomes import Outcomes, Realisations
from pitviz.planning.risk.realisation import Realisation, Valuation
from pitviz.support.progress import silent
from pitviz.valuation.block_values import BlockValues

# The blocks are a safe one, a gamble and a hedge against the gamble, in two outcomes.
VALUES = np.array([[4.0, 20, -3], [4, -6, 1]])


def unproven(values, pit, progress):
    pass


@pytest.fixture
def inputs():
    graph = GraphPrecedence(Graph(np.zeros(4, int), np.zeros(0, int)), np.arange(3))
    return SolverInputs(graph.arcs, np.arange(3, dtype=np.uint32))


@pytest.fixture
def store():
    with closing(OutcomeStore(3, 2, lambda: None)) as store:
        yield store


@pytest.fixture
def search(inputs, store):
    for values in VALUES:
        store.add(values)
    return CvarSearch(inputs, store, unproven, silent)


def blocks(pit):
    return np.flatnonzero(pit.cells(3)).tolist()


def test_the_markets_run_within_each_realisation():
    both = [
        Realisation(Valuation(BlockValues.of_rock(row)), np.array([at, 1 - at]))
        for at, row in enumerate(VALUES)
    ]
    outcomes = Outcomes(Realisations(2, lambda: iter(both)), (Market(1), Market(2)))
    gamble, zero = np.array([1]), np.array([0])
    benches = OutcomeBenches(gamble, zero, zero, np.zeros((4, 3, 1)))
    assert [own[0] for own, _ in outcomes.values(gamble, benches)] == [20, 40, -6, -6]
    assert benches.totals[..., 0].tolist() == [[1, 1, 20], [1, 1, 40], [1, 0, -6], [1, 0, -6]]
    ore, ground = outcomes.extent(np.zeros(3, dtype=bool), np.zeros(2, int), silent)
    assert ore.all() and ground.tolist() == [1, 1]


def test_each_outcome_mines_its_own_ore(inputs, store):
    solved = solve_outcomes(
        inputs, zip(VALUES, VALUES, strict=True), store, store, unproven, None, silent
    )
    assert (solved.optima.tolist(), solved.times_mined.tolist()) == ([24, 5], [2, 1, 1])
    assert store.by_shell(np.array([1, 2, 0]), 2).tolist() == [[4, 4], [24, -2]]


def test_a_block_that_just_reaches_the_odds_is_in_that_shell():
    times_mined = np.array([99, 100, 499, 500, 899, 900], dtype=np.uint16)
    assert odds_reached(times_mined, 1000, (90, 50, 10)).tolist() == [0, 1, 1, 2, 2, 3]


def test_caution_drops_the_gamble(search):
    frontier = Frontier(search, confidence=0.5)  # The CVaR is then the worse outcome.
    assert blocks(frontier.pit(0)) == [0, 1]
    assert blocks(frontier.pit(0.8)) == blocks(frontier.pit(1)) == [0]
    assert [blocks(pit) for pit in frontier.nested((0, 1))] == [[0, 1], [0]]


def test_a_nested_pit_gives_up_what_lies_outside_the_one_before(search):
    assert [blocks(pit) for pit in Frontier(search, 0.5).nested((1, 0))] == [[0], [0]]


def test_the_investment_is_the_safest_pit_whose_mean_is_enough(search):
    def best(capital):
        return best_investment(search, investment_aim(capital, 1.0, 0.5))

    assert blocks(best(2)) == [0]  # a mean of 4, and 4 at worst
    assert blocks(best(5)) == [0, 1, 2]  # a mean of 10, and -1 at worst
    assert blocks(best(5.5)) == [0, 1]  # a mean of 11, and -2 at worst
    assert best(6) is None
