"""The certificate accepts only what is optimal, whatever flows come with it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from pitviz.optimize.integer_values import ScaledValues
from pitviz.optimize.nested_pits import Flows, Nest
from pitviz.optimize.pit import solve_pit
from pitviz.optimize.shells.solve import solve_shells
from pitviz.optimize.slopes.pattern import minimum_search_pattern
from pitviz.optimize.slopes.precedence import GridPrecedence
from pitviz.optimize.verify import certificate
from pitviz.support.progress import silent
from pitviz.valuation.column_values import value_cells
from tests.optimize import naive
from tests.optimize.models import graph_model, grid_model
from tests.optimize.strategies import cases, factor_lists

ABOVE = np.array([[1, 0, 0]])


def nest_and_judge(case, factors):
    model = grid_model(case.listed, case.block_size)
    values = ScaledValues(value_cells(model, case.missing))
    pattern = minimum_search_pattern(case.slopes, case.block_size)
    closed = case.edges == "closed"
    precedence = GridPrecedence(pattern, model.ground, len(case.listed), closed, silent)
    nest = solve_shells(precedence, values, solve_pit(precedence, values, silent), factors, silent)
    floor = np.zeros_like(model.ground)
    if closed:
        floor = certificate.lowest_allowed(model.ground, floor, pattern.offsets, silent)
    rules = certificate.GridRules(case.listed.shape, pattern.offsets, floor)
    return nest, lambda nest: certificate.proves(nest, values.at, rules, silent)


def is_optimal(deposit, nest):
    tails, heads = np.array(deposit.arcs, dtype=int).reshape(-1, 2).T
    for index, factor in enumerate(nest.factors):
        pit = nest.pits >= len(nest.factors) - index
        values = np.array(naive.at_factor(deposit.values, factor))
        if (pit[tails] & ~pit[heads]).any() or pit[list(deposit.forbidden)].any():
            return False
        if values[pit].sum() < values[deposit.pit(factor)].sum():
            return False
    return True


@given(cases(), st.just(()) | factor_lists, st.integers(0, 2**32))
def test_a_pit_or_shell_with_one_column_spoiled_is_rejected(case, factors, seed):
    nest, proves = nest_and_judge(case, factors)
    assert proves(nest)
    deposit, random = naive.Deposit(*case), np.random.default_rng(seed)
    for _ in range(8):
        pits = nest.pits.reshape(case.listed.shape).copy()
        z, y, x = random.integers(0, pits.shape)
        held_by = random.integers(0, len(nest.factors) + 1)
        pits[z:, y, x] = np.maximum(pits[z:, y, x], held_by)
        pits[: z + 1, y, x] = np.minimum(pits[: z + 1, y, x], held_by)
        spoiled = replace(nest, pits=pits.ravel())
        assert not proves(spoiled) or is_optimal(deposit, spoiled)


@given(cases(), st.sampled_from([0.3, 3.0]))
def test_the_pit_of_another_factor_is_rejected_although_it_is_closed(case, factor):
    nest, proves = nest_and_judge(case, ())
    deposit = naive.Deposit(*case)
    spoiled = replace(nest, pits=deposit.pit(factor).astype(np.uint8))
    assume(not is_optimal(deposit, spoiled))
    assert not proves(spoiled)


@pytest.fixture(params=["grid", "graph"])
def proves_column(request):
    """Return a judge of one column, listed from the bottom. A flow is (cell, partner, amount)."""

    def proves(values, pits, flows, factors=(1.0,)):
        count, values = len(values), np.array(values)
        if request.param == "grid":
            rules = certificate.GridRules((count, 1, 1), ABOVE, np.zeros((1, 1), dtype=int))
        else:
            model = graph_model(values, [(row, row + 1) for row in range(count - 1)])
            rules = certificate.GraphRules(
                model.graph, model.cells, np.zeros(model.grid.size, bool)
            )

        def values_at(factor, cells):
            return np.where(values > 0, values * int(factor), values)[cells]

        flows = Flows(*np.array(flows, dtype=np.int64).reshape(-1, 3).T)
        nest = Nest(factors, np.array(pits), flows, flows)
        return certificate.proves(nest, values_at, rules, silent)

    return proves


@pytest.mark.parametrize("amount", range(-1, 8))
def test_a_flow_must_pay_for_the_waste_and_not_overdraw_the_ore(proves_column, amount):
    assert proves_column([5, -3], [1, 1], [(0, 1, amount)]) == (3 <= amount <= 5)


@pytest.mark.parametrize("amount", range(-1, 8))
def test_outside_the_pit_a_flow_must_use_up_the_ore(proves_column, amount):
    assert proves_column([3, -5], [0, 0], [(0, 1, amount)]) == (3 <= amount <= 5)


def test_a_flow_may_be_written_from_either_end(proves_column):
    assert proves_column([5, -3], [1, 1], [(1, 0, -3)])


@pytest.mark.parametrize("flow", [(1, 0, 3), (0, 1, -3)])
def test_ore_cannot_pay_for_waste_under_it(proves_column, flow):
    assert not proves_column([-3, 5], [1, 1], [flow])


def test_a_flow_that_skips_the_arcs_is_rejected(proves_column):
    assert proves_column([5, 0, -3], [1, 1, 1], [(0, 1, 3), (1, 2, 3)])
    assert not proves_column([5, 0, -3], [1, 1, 1], [(0, 2, 3)])


def test_ore_outside_the_pit_cannot_pay_for_waste_inside(proves_column):
    assert not proves_column([3, -3], [0, 1], [(0, 1, 3)])


def test_a_pit_that_undercuts_its_waste_is_rejected(proves_column):
    assert not proves_column([5, -3], [1, 0], [])


@pytest.mark.parametrize("held_by", range(5))
def test_a_ring_is_accepted_only_in_the_first_shell_that_it_pays_for(proves_column, held_by):
    # The ore is worth 2, 4 and 6 at the three factors, and lies under waste that costs 3.
    accepted = proves_column([2, -3], [held_by] * 2, [(0, 1, 3)], (1.0, 2.0, 3.0))
    assert accepted == (held_by == 2)


def test_a_cell_under_the_floor_is_neither_mined_nor_missed():
    rules = certificate.GridRules((2, 1, 1), ABOVE, np.ones((1, 1), dtype=int))
    none = Flows(*np.zeros((3, 0), dtype=np.int64))

    def proves(pits):
        nest = Nest((1.0,), np.array(pits), none, none)
        return certificate.proves(nest, lambda _, cells: np.ones_like(cells), rules, silent)

    assert [proves(pits) for pits in ([0, 0], [0, 1], [1, 1])] == [False, True, False]


@given(cases(), st.integers(0, 2**32))
def test_one_pit_is_allowed_just_when_no_arc_leaves_it(case, seed):
    shape, random = case.listed.shape, np.random.default_rng(seed)
    offsets = minimum_search_pattern(case.slopes, case.block_size).offsets
    rules = certificate.GridRules(shape, offsets, np.zeros(shape[1:], dtype=int))
    for overhangs in (0, 0, 0, 0.1):
        floor = random.integers(shape[0]) + random.integers(0, 3, shape[1:])
        pit = (np.arange(shape[0])[:, None, None] >= floor) ^ (random.random(shape) < overhangs)
        needed = (np.argwhere(pit)[:, None] + offsets[:, [0, 2, 1]]).reshape(-1, 3)
        needed = needed[((needed >= 0) & (needed < shape)).all(axis=1)]
        assert rules.allow(pit.ravel().astype(np.uint8), silent) == pit[tuple(needed.T)].all()
