"""Values at the ends of the range, which must neither overflow nor lose their digits."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from pitviz.optimize.integer_values import ScaledValues
from pitviz.support.size_limits import MAX_FACTOR, MAX_VALUE
from pitviz.valuation.column_values import value_cells
from tests.optimize import naive
from tests.optimize.models import depths, graph_model, section_model, solve, solve_case
from tests.optimize.strategies import cases


def mined(column, **settings):
    """Return how many blocks of a single column, listed from the top, are in the pit."""
    return solve(section_model([[value] for value in column]), bound=True, **settings).pit.cells


@given(cases(), st.sampled_from([1e-9, 1e-3, 1e9, 1e15]))
def test_the_unit_of_money_does_not_change_the_pit(case, unit):
    result = solve_case(case._replace(listed=case.listed * unit), bound=True)
    assert_array_equal(result.mined, naive.Deposit(*case).pit())
    assert (depths(result) <= result.bound.depths).all()


@given(cases(), st.sampled_from([-1e30, 1e15]), st.integers(0, 2**16))
def test_one_extreme_block_leaves_the_others_their_digits(case, extreme, position):
    listed = np.rint(case.listed)
    listed.flat[position % listed.size] = extreme
    case = case._replace(listed=listed, missing="air")
    deposit = naive.Deposit(*case)
    whole = [int(value) for value in deposit.values]
    expected = naive.smallest_closure(whole, deposit.arcs, deposit.forbidden)
    result = solve_case(case, bound=True)
    assert_array_equal(result.mined, expected)
    assert (depths(result) <= result.bound.depths).all()


@pytest.mark.parametrize(
    ("column", "blocks"),
    [
        ([-0.3, 0.1, 0.2], 0),  # In floating point, 0.1 + 0.2 > 0.3.
        ([-0.3, 0.1, 0.200000000001], 3),
        ([-3e17, 1e17, 2e17], 0),
        ([-1e-9, 2e-9], 2),
        ([-1e15, 1e15], 0),
        ([-1e15, 1e15 + 1], 2),
        ([1e15, -0.25, 0.26], 3),
        ([-1e6, 1e6, 1e-6], 3),
        ([0.01, -1e30, 1e6], 1),
        ([-1e300, -1e300, 1], 0),
        ([-1, MAX_VALUE, MAX_VALUE], 3),
    ],
)
def test_the_last_digit_decides(column, blocks):
    assert mined(column) == blocks


@given(st.integers(1, 10**10), st.integers(1, 1000), st.integers(-12, 3))
def test_ore_that_just_breaks_even_at_a_factor_ties_with_its_waste(digits, percent, exponent):
    ore, waste = float(f"{digits}e{exponent}"), float(f"-{digits * percent}e{exponent - 2}")
    scaled = ScaledValues(value_cells(graph_model([ore, waste], []), "air"))
    assert scaled.at(percent / 100).sum() == 0


def test_no_factor_pays_for_a_forbidding_value():
    result = solve(section_model([[-1e30], [1e6], [1e6]]), factors=(MAX_FACTOR,))
    assert result.shells.figures[0].cells == 0


@given(st.lists(st.floats(-1e30, MAX_VALUE), min_size=1, max_size=20), st.floats(0, MAX_FACTOR))
def test_scaled_values_never_fall_with_the_factor_and_no_sum_overflows(values, factor):
    scaled = ScaledValues(value_cells(graph_model(values, []), "air"))
    factors = [0.0, np.nextafter(factor, 0), factor, MAX_FACTOR]
    rising = np.array([scaled.at(each) for each in factors])
    assert (np.diff(rising, axis=0) >= 0).all()
    assert sum(np.abs(rising).max(axis=0).tolist()) < 2**62
