"""Pits under limits, against exact integer programs and checks of their own."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from pitviz.model.settings.limits import Limits
from pitviz.model.settings.slopes import Slopes
from pitviz.support.errors import InputError
from tests.optimize import integer_programs, naive
from tests.optimize.models import (
    MINELIB,
    THREE_ABOVE,
    graph_model,
    grid_model,
    section_model,
    solve,
    solve_case,
)
from tests.optimize.naive_zones import random_dips
from tests.optimize.strategies import cases
from tests.optimize.test_public_models import BAUXITE, solve_file

CUBE = (1.0, 1.0, 1.0)


def small(seed, shape=(3, 7, 7)):
    random = np.random.default_rng(seed)
    values = random.choice([-1.0] * 10 + [-2, 3, 8, 15], shape)
    model = grid_model(values)
    model = replace(model, tonnes=random.choice([2.0, 2.5, 3.0], values.size))
    return model, values, naive.Deposit(values, CUBE, THREE_ABOVE, "open", "waste").arcs


def is_closed(mined, arcs):
    return all(mined[head] for tail, head in arcs if mined[tail])


def test_a_tonnage_is_met_and_its_gap_is_honest():
    losses = []
    for seed in range(24):
        model, values, arcs = small(seed)
        counted = ("rock", "ore")[seed % 2]
        weights = model.tonnes * (values.ravel() > 0 if counted == "ore" else 1)
        free = weights[solve(model).mined].sum()
        target = min(free * (0.15, 0.5, 0.8, 1.2)[seed // 2 % 4], weights.sum())
        result = solve(model, limits=Limits(target, counted))
        held = weights[result.mined].sum()
        assert is_closed(result.mined, arcs) and abs(held - target) < 3
        span = (target, np.inf) if target > free else (0, target)
        assert span[0] - 1e-6 <= held <= span[1] + 1e-6
        rows = [*integer_programs.closure_rows(arcs), (dict(enumerate(weights)), *span)]
        exact = integer_programs.best(values.ravel(), rows)
        relaxed = integer_programs.best(values.ravel(), rows, whole=np.zeros(values.size))
        assert result.pit.value - 1e-6 <= exact <= result.compromise.upper_bound + 1e-6
        assert result.compromise.upper_bound == pytest.approx(relaxed)
        sizes = [pit.ore if counted == "ore" else pit.size for pit in result.compromise.around]
        assert not sizes or sizes[0] < target < sizes[1]
        losses.append((exact - result.pit.value) / result.optimum.value)
    print(f"tonnage: mean loss {np.mean(losses):.2%}, worst {max(losses):.2%}")
    assert np.mean(losses) < 0.02


def test_a_target_inside_one_blocks_cone_gets_both_neighbours():
    values = np.full((4, 1, 9), -1.0)
    values[0, 0, 4] = 31
    result = solve(grid_model(values), limits=Limits(8))
    assert [(pit.blocks, pit.value) for pit in result.compromise.around] == [(0, 0), (16, 16)]
    assert (result.pit.blocks, result.compromise.upper_bound, result.gap) == (8, 8, 16)
    assert not result.is_optimal


def test_a_target_that_a_multiplier_reaches_is_proven_optimal():
    result = solve(section_model([[5, -1, 1]]), limits=Limits(1))
    assert (result.pit.value, result.compromise.around, result.is_optimal) == (5, (), True)


@given(cases(), st.integers(0, 999))
def test_any_mixture_of_limits_holds(case, seed):
    random = np.random.default_rng(seed)
    (nz, ny, nx), (dx, dy, dz) = case.listed.shape, case.block_size
    assume(min(nx, ny) > 2)
    width = random.choice([None, 1.5 * max(dx, dy)])
    limits = Limits(min_bottom_width=width, floor=-dz / 2 + dz * (nz > 2) * random.integers(2))
    try:
        result = solve_case(case, limits=replace(limits, tonnage=random.choice([None, 3])))
    except InputError as fault:
        assert any(
            cause in str(fault) for cause in ("No pit holds", "No floor can", "leaves nothing")
        )
        return
    deposit = naive.Deposit(*case)
    assert is_closed(result.mined, deposit.arcs) and not result.mined[list(deposit.forbidden)].any()
    assert limits.floor < 0 or not (result.mined & result.values.rock)[: nx * ny].any()
    assert (
        result.pit.value <= result.compromise.upper_bound + 1e-9
        if result.compromise
        else result.is_optimal
    )
    if width:
        square = int(np.ceil(width / dy)), int(np.ceil(width / dx))
        assert not integer_programs.narrow_floors(
            result.floor_of(None), result.model.ground, *square
        )


@pytest.mark.parametrize("seed", range(6))
def test_the_pit_and_its_shells_keep_to_the_floor_and_the_polygons(seed):
    _, values, arcs = small(seed, (4, 9, 10))
    model = grid_model(values, bearing=(0, 30)[seed % 2])

    def polygon(*corners):
        return tuple(
            map(
                tuple, model.grid.to_mine(np.pad(np.array(corners, float), ((0, 0), (0, 1))))[:, :2]
            )
        )

    lease, pond = (
        polygon((1, 0), (10, 0), (10, 9), (5.5, 9), (1, 4.5)),
        polygon((6.2, 2.2), (6.4, 2.2), (6.3, 3.1)),
    )
    limits = Limits(floor=0.2, lease=(lease,), exclusions=(pond,))
    z, y, x = np.indices(values.shape).reshape(3, -1)
    # A block's north-west corner must be under the line y = x + 3.5.
    barred = (z < 1) | (x < 1) | (y + 1 > x + 3.5) | ((x == 6) & (y >= 2) & (y <= 3))
    graph = replace(model, graph=graph_model(values.ravel(), arcs).graph)
    solver = ("pseudoflow", "lg", "dinic")[seed % 3]
    for kind in (model, graph):
        result = solve(kind, limits=limits, factors=(0.5, 2.0), solver=solver)
        for shell, factor in ((None, 1), (1, 0.5), (2, 2)):
            expected = naive.smallest_closure(
                naive.at_factor(values.ravel(), factor), arcs, np.flatnonzero(barred)
            )
            assert_array_equal(result.cells_in(shell), expected)
    zoned = grid_model(
        values,
        bearing=model.grid.bearing,
        dip=random_dips(np.random.default_rng(seed), values.shape),
    )
    result = solve(
        zoned, Slopes(column="dip"), limits=replace(limits, min_bottom_width=2), bound=True
    )
    assert result.mined.any() and not result.mined[barred].any()
    assert not integer_programs.narrow_floors(result.floor_of(None), model.ground, 2, 2)


@pytest.mark.parametrize(
    ("limits", "cause"),
    [
        (Limits(1e6), "No pit holds 1,000,000 t of rock: only"),
        (Limits(min_bottom_width=8), "the model is only 7 by 7 m"),
        (Limits(floor=9), "leaves nothing to mine"),
        (Limits(lease=(((90, 90), (99, 90), (99, 99)),)), "same coordinates"),
        (Limits(exclusions=(((-9, -9), (99, -9), (-9, 99)),)), "leave no ground"),
    ],
)
def test_an_impossible_limit_says_why(limits, cause):
    with pytest.raises(InputError, match=cause):
        solve(small(0)[0], limits=limits)


@pytest.mark.parametrize("seed", range(4))
def test_shells_by_cost_ratio_and_bench_are_each_their_own_optimum(seed):
    model, values, arcs = small(seed, (4, 7, 7))
    values = values.ravel()
    kinds = {
        "cost": ((0, 0.5, 1.5), lambda cost: values - cost * model.tonnes),
        "ratio": ((1, 2, 4), lambda ratio: np.where(values > 0, values, values * ratio)),
        "bench": ((), lambda floor: np.where(np.arange(196) // 49 - 0.5 < floor, -9999, values)),
    }
    for kind, (factors, valued) in kinds.items():
        result = solve(model, shells_by=kind, factors=factors)
        assert result.factors == (
            factors[::-1] or (2.5, 1.5, 0.5, -0.5)
        ) and result.own_shell == len(result.factors)
        for shell, factor in enumerate(result.factors, 1):
            assert_array_equal(
                result.cells_in(shell),
                naive.smallest_closure(naive.at_factor(valued(factor), 1), arcs),
            )


@settings(max_examples=15)
@given(st.integers(0, 999))
def test_every_distinct_shell_is_found_once(seed):
    model, values, arcs = small(seed, (3, 4, 5))
    values = values.ravel().astype(int)
    ore, waste = values.clip(0), -values.clip(None, 0)

    def pit_at(factor):
        return naive.smallest_closure(
            (ore * factor.numerator - waste * factor.denominator).tolist(), arcs
        )

    # Two pits can only tie at a whole number of waste over a whole number of ore.
    ties = sorted({Fraction(w, o) for w in range(waste.sum() + 1) for o in range(1, ore.sum() + 1)})
    factors = [Fraction(1, 10), *(tie for tie in ties if Fraction(1, 10) < tie < 2), Fraction(2)]

    def between(low, high):
        if (first := pit_at(factors[low]).sum()) == (
            last := pit_at(factors[high]).sum()
        ) or high - low < 2:
            return {first, last}
        return between(low, (low + high) // 2) | between((low + high) // 2, high)

    result = solve(model, factors=(0.1, 2.0), every_shell=True)
    assert [shell.cells for shell in result.shells.figures if shell.cells] == sorted(
        between(0, len(factors) - 1) - {0}
    )


def test_a_gap_is_flagged_and_split_into_closed_parts():
    values = np.full((6, 13, 13), -1.0)
    values[0, 6, 6] = 200
    model, factors = grid_model(values), (0.2, 0.4, 0.6, 0.8, 1.0)
    whole, split = (solve(model, factors=factors, split_gaps=it) for it in (False, True))
    assert (whole.shells.gaps, split.shells.gaps) == ((4,), ())
    arcs = naive.Deposit(values, CUBE, THREE_ABOVE, "open", "waste").arcs
    assert all(is_closed(split.cells_in(shell), arcs) for shell in range(1, 15))
    assert [shell.is_cut for shell in split.shells.figures] == [False] * 3 + [True] * 9 + [
        False
    ] * 2
    assert max(b.blocks - a.blocks for a, b in pairwise(split.shells.figures)) <= 15
    assert_array_equal(split.cells_in(13), whole.cells_in(4))


def test_bauxite_under_a_tonnage_and_a_width(data):
    path = data / "grids/bauxitemed.dat"
    sized = solve_file(path, MINELIB, BAUXITE, limits=Limits(20_000))
    assert sized.pit.blocks == 20_000 and sized.gap < 0.01 * sized.pit.value
    wide = solve_file(path, MINELIB, BAUXITE, limits=Limits(min_bottom_width=4))
    assert not integer_programs.narrow_floors(wide.floor_of(None), wide.model.ground, 4, 4)
    assert 0.95 * 28_416_592 < wide.pit.value < wide.optimum.value == 28_416_592
