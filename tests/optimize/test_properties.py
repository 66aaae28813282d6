"""Random models against OR-Tools' max flow on the full list of arcs."""

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_array_equal

from tests.optimize import naive
from tests.optimize.models import depths, graph_model, solve, solve_case
from tests.optimize.strategies import cases, factor_lists, graphs

thorough = settings(max_examples=3 * settings().max_examples)


@thorough
@given(cases())
def test_the_pit_is_the_smallest_optimum(case):
    deposit = naive.Deposit(*case)
    expected = deposit.pit()
    result = solve_case(case)
    assert_array_equal(result.mined, expected)
    assert result.pit.value == pytest.approx(np.dot(deposit.values, expected))
    assert result.pit.cells == expected.sum()
    assert result.pit.blocks == (expected & deposit.rock).sum()


@thorough
@given(cases())
def test_the_pit_lies_inside_the_bound(case):
    result = solve_case(case, bound=True)
    assert (depths(result) <= result.bound.depths).all()
    assert result.bound.depths.max() <= len(case.listed)


@thorough
@given(cases(), factor_lists)
def test_each_shell_is_the_pit_of_its_factor_alone(case, factors):
    deposit = naive.Deposit(*case)
    result = solve_case(case, factors=factors)
    for shell, factor in enumerate(factors, 1):
        expected = deposit.pit(factor)
        assert_array_equal(result.cells_in(shell), expected)
        assert result.figures_of(shell).value == pytest.approx(np.dot(deposit.values, expected))


@thorough
@given(graphs(), factor_lists)
def test_pit_and_shells_of_a_graph_are_the_smallest_optima(graph, factors):
    values, arcs = graph
    cells = 2 * np.arange(len(values))[::-1]  # The rows run backwards, and skip cells.
    result = solve(graph_model(values, arcs, cells), factors=factors)
    for shell, factor in [(None, 1), *enumerate(factors, 1)]:
        expected = naive.smallest_closure(naive.at_factor(values, factor), arcs)
        assert_array_equal(result.cells_in(shell)[cells], expected)
        assert result.figures_of(shell).cells == expected.sum()
