"""Pits with slope zones, against OR-Tools."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from pitviz.model.settings.slopes import Slopes, Zone
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.optimize.integer_values import ScaledValues
from pitviz.optimize.pit import solve_pit
from pitviz.optimize.slopes.build_precedence import build_walls, rules_of
from pitviz.optimize.slopes.explicit_arcs import write_out
from pitviz.optimize.verify import certificate
from pitviz.optimize.zones import zoned_solve
from pitviz.optimize.zones.zoned_precedence import ZonedPrecedence
from pitviz.readers import read_model
from pitviz.study.runner import Runner
from pitviz.support.progress import silent
from pitviz.valuation.column_values import value_cells
from tests.optimize import naive, naive_zones
from tests.optimize.models import depths, grid_model, solve
from tests.optimize.naive_zones import random_dips
from tests.optimize.strategies import cases, factor_lists

# Each of these makes a small model take a path that is otherwise for large ones.
PATHS = {
    "every arc": {"SMALLEST": 10**9},
    "rounds": {"SMALLEST": 2, "THINNEST": 0},
    "poor rounds": {"SMALLEST": 2, "THINNEST": 0, "ROUNDS": ((1, 0), (2, 0))},
}


def whole_rule(model, slopes, closed):
    """Return the precedence, its arcs, and the cells that need rock beyond a side."""
    zoned = build_walls(model, slopes, closed, silent).precedence
    if not isinstance(zoned, ZonedPrecedence):
        reject()
    grid = zoned.grid
    return zoned, *naive_zones.whole_rule(grid.columns, grid.numbers, model.ground, closed)


def zoned_case(case, seed):
    """Return the case's model and slopes with zones. A third of them have dozens."""
    random = np.random.default_rng(seed)
    choices = np.arange(32.0, 72.0) if seed % 3 == 0 else (35.0, 42.0, 45.0, 63.0)
    dips = random_dips(random, case.listed.shape, choices)
    zone = Zone("Top", case.slopes.pairs, elevations=(2 * case.block_size[2], np.inf))
    slopes = replace(case.slopes, column="dip", zones=(zone,) if seed % 2 else ())
    return grid_model(case.listed, case.block_size, dip=dips), slopes


def closure_of(cells, arcs):
    cells = cells.copy()
    while (is_broken := cells[arcs[:, 0]] & ~cells[arcs[:, 1]]).any():
        cells[arcs[is_broken, 1]] = True
    return cells


@given(cases(), factor_lists, st.integers(0, 999), st.sampled_from([*PATHS, "dinic"]))
def test_pit_and_shells_are_the_optima_of_the_whole_rule_and_the_bound_holds(
    case, factors, seed, path
):
    model, slopes = zoned_case(case, seed)
    _, *rule = whole_rule(model, slopes, case.edges == "closed")
    chosen = {"edges": case.edges, "missing": case.missing, "factors": factors, "bound": True}
    with patch.multiple(zoned_solve, **PATHS.get(path, PATHS["rounds"])):
        result = solve(model, slopes, solver="pseudoflow" if path in PATHS else path, **chosen)
    values = naive.Deposit(*case).values
    for shell, factor in [(None, 1), *enumerate(factors, 1)]:
        expected = naive.smallest_closure(naive.at_factor(values, factor), *rule)
        assert_array_equal(result.cells_in(shell), expected)
    assert (depths(result) <= result.bound.depths).all()


@settings(max_examples=50)
@given(cases(), st.integers(0, 999))
def test_closing_shrinking_and_the_proof_follow_the_whole_rule(case, seed):
    model, slopes = zoned_case(case, seed)
    zoned, arcs, _ = whole_rule(model, slopes, False)
    rules = rules_of(model, build_walls(model, slopes, False, silent), False, silent)
    random, (nz, ny, nx), dug_to = np.random.default_rng(seed), zoned.shape, model.grid.dug_to
    wanted = random.integers(0, nz + 1, (ny, nx)) * (random.random((ny, nx)) < 0.1)
    pit = zoned.close(wanted, None, silent)
    assert_array_equal(dug_to(pit), closure_of(dug_to(wanted), arcs))
    allowed = (pit - (random.random((ny, nx)) < 0.05)).clip(0)
    smaller = zoned.shrink(pit, allowed, silent)
    assert_array_equal(~dug_to(smaller), closure_of(~dug_to(allowed), arcs[:, ::-1]))
    assert_array_equal(zoned.close(np.maximum(wanted, smaller), smaller, silent), pit)
    nest = dug_to(pit).astype(np.uint16)
    assert rules.allow(nest + dug_to(smaller), silent)
    assert rules.allow(nest + dug_to(allowed), silent) == (allowed == smaller).all()
    assert rules.have_arcs(*arcs.T)
    for tail, head in random.integers(0, model.grid.size, (30, 2, 1)):
        if rules.have_arcs(tail, head):
            assert closure_of(np.arange(model.grid.size) == tail, arcs)[head]


@pytest.mark.parametrize("seed", range(2))
def test_a_tall_pit_is_the_same_in_rounds_and_after_edits_as_with_all_its_arcs(seed):
    random, shape = np.random.default_rng(seed), (38, 36, 40)
    z, y, x = np.indices(shape)
    rich = 14 * np.exp(-((z - 12) ** 2 + (y - 17) ** 2 + (x - 22) ** 2) / 70)
    values = np.rint(rich * random.exponential(1, shape)) - 1
    values[z > 36 - x // 9] = np.nan
    dips = random_dips(random, shape, (50.0, 58.0, 66.0, 75.0))
    model, slopes = grid_model(values, dip=dips), Slopes(((0, 60),), 2, 2, 20, column="dip")
    runner, top = Runner.holding(model), Zone("Top", ((0, 52), (120, 60)), elevations=(30, 99))
    first = Study(Source("grid"), slopes)
    edits = replace(first, missing="air"), replace(first, slopes=replace(slopes, zones=(top,)))
    for study in (first, *edits):
        with patch.object(ZonedPrecedence, "arcs_among", side_effect=AssertionError):
            result = runner.run(study)
        with patch.multiple(zoned_solve, ROUNDS=()):
            assert_array_equal(result.mined, Runner.holding(model).run(study).mined)
        assert result.proven and depths(result).max() > 20


def test_the_proof_sees_a_wall_that_only_cells_above_the_floors_need():
    random, shape = np.random.default_rng(0), (10, 31, 31)
    model = grid_model(np.ones(shape), dip=random_dips(random, shape, (35.0, 70.0)))
    slopes = Slopes(((0, 45),), 3, 3, 3, column="dip")
    zoned, arcs, _ = whole_rule(model, slopes, False)
    rules = rules_of(model, build_walls(model, slopes, False, silent), False, silent)
    pit = model.grid.dug_to(zoned.close(np.pad([[10]], 15), None, silent))
    floors = np.diff(pit.reshape(shape), axis=0, prepend=False).ravel()
    needed, by_floors = (set(arcs[tails[arcs[:, 0]], 1].tolist()) for tails in (pit, floors))
    hidden = [cell for cell in needed - by_floors if floors[cell]]
    assert hidden and rules.allow(pit.view(np.uint8), silent)
    for cell in hidden:
        assert not rules.allow((pit & (np.arange(pit.size) != cell)).view(np.uint8), silent)


def test_the_proof_disregards_a_false_claim_that_ore_is_forbidden():
    model = grid_model(np.ones((5, 13, 13)), dip=np.where(np.indices((5, 13, 13))[0] < 2, 60, 40.0))
    walls = build_walls(model, Slopes(column="dip"), True, silent)
    corner, centre = np.array([0]), np.array([6 * 13 + 6])
    assert rules_of(model, walls, True, silent).forbidden(corner).all()
    walls.precedence.forbidden[6, 6] = 1  # Its cone is 4 blocks wide at the top, and fits.
    assert not rules_of(model, walls, True, silent).forbidden(centre).any()


@pytest.mark.parametrize("seed", range(8))
def test_with_no_tolerance_the_arcs_imply_every_pair_that_the_rule_names(seed):
    random = np.random.default_rng(seed)
    shape, size = (5, 7, 8), [(1.0, 1.0, 1.0), (2.0, 3.0, 2.5)][seed % 2]
    values = random.choice([-1.0] * 12 + [25.0], shape)
    dips = random_dips(random, shape)
    result = solve(grid_model(values, size, dip=dips), Slopes(((0, 45),), 0, 0, 4, column="dip"))
    arcs = naive_zones.exact_arcs(dips, size, 4)
    assert_array_equal(
        result.mined, naive.smallest_closure(naive.at_factor(values.ravel(), 1), arcs)
    )


@settings(max_examples=30)
@given(st.integers(0, 9999), st.sampled_from([1, 2, 4]))
def test_a_zoned_pit_passes_the_audit_and_lies_between_the_extremes(seed, tolerance):
    random = np.random.default_rng(seed)
    shape = (14, 44, 44)
    values = np.full(shape, -1.0)
    values[:6, 19:25, 19:25] = random.choice([-1.0, 150.0], (6, 6, 6))
    dips = random_dips(random, shape)
    model, slopes = grid_model(values, dip=dips), Slopes(((0, 45),), tolerance, tolerance)
    result = solve(model, replace(slopes, column="dip"), audit=True)
    flattest, steepest = (solve(model, slopes.rose(((0, d),))) for d in (dips.min(), dips.max()))
    assert flattest.pit.value <= result.pit.value <= steepest.pit.value
    assert result.slope_check.violations == 0


def test_one_dip_in_every_block_is_that_dip():
    values = np.random.default_rng(0).choice([-1.0] * 30 + [60.0], (8, 20, 20))
    model = grid_model(values, dip=np.full(values.shape, 38.5))
    by_column, plain = solve(model, Slopes(column="dip")), solve(model, Slopes(((0, 38.5),)))
    assert_array_equal(by_column.mined, plain.mined)


def test_the_proof_fails_for_a_broken_wall_or_a_flow_off_the_arcs():
    values = np.full((5, 13, 13), -1.0)
    values[0, 6, 6] = 500
    model = grid_model(values, dip=np.where(np.indices(values.shape)[0] < 2, 60.0, 40.0))
    walls = build_walls(model, Slopes(column="dip"), False, silent)
    scaled = ScaledValues(value_cells(model, "waste"))
    nest = solve_pit(walls.precedence, scaled, silent).as_nest()
    rules = rules_of(model, walls, False, silent)
    assert certificate.proves(nest, scaled.at, rules, silent)
    broken = nest.pits.copy()
    broken[np.flatnonzero(broken)[-1]] = 0
    assert not rules.allow(broken, silent)
    apex = np.array([6 * 13 + 6])
    assert rules.have_arcs(apex, apex + 169)
    assert not rules.have_arcs(apex, apex + 169 + 1)  # 45°, in the zone of 60°


def test_marvins_four_zones(data):
    model = read_model(Source(str(data / "exports/marvin-slopes.csv"), value="block_val"))
    slopes = Slopes(steeper=0, flatter=0, levels=8, column="slope")
    result = solve(model, slopes, bound=True)
    zoned = build_walls(model, slopes, False, silent).precedence
    cells, places = zoned.region(np.ones(model.grid.size, dtype=bool), silent)
    graph = write_out(zoned.arcs_among(places, silent), places, 8, lambda: None)
    arcs = cells[np.column_stack([graph.tails, graph.heads])].astype(int)
    values = np.rint(result.values.base * 1e4).astype(np.int64).tolist()
    rock = result.values.rock
    assert_array_equal(result.mined & rock, naive.smallest_closure(values, arcs) & rock)
    flattest, steepest = (solve(model, slopes.rose(((0, dip),))).pit.value for dip in (40, 60))
    assert flattest < result.pit.value < steepest
    assert (depths(result) <= result.bound.depths).all()
    assert solve(model, Slopes(column="slope"), audit=True).slope_check.violations == 0
