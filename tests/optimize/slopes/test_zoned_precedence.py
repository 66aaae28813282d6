"""Pits with slope zones, against OR-Tools."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy.ndimage import gaussian_filter

from pitviz.model.settings.slopes import Slopes, Zone
from pitviz.model.settings.source import Source
from pitviz.optimize.integer_values import ScaledValues
from pitviz.optimize.pit import solve_pit
from pitviz.optimize.slopes.build_precedence import build_walls, rules_of
from pitviz.optimize.slopes.zoned_precedence import ZonedPrecedence
from pitviz.optimize.verify import certificate
from pitviz.readers import read_model
from pitviz.support.progress import silent
from pitviz.valuation.column_values import value_cells
from tests.optimize import naive, naive_zones
from tests.optimize.models import depths, grid_model, solve
from tests.optimize.strategies import cases, factor_lists


def random_dips(random, shape, choices=(35.0, 42.0, 50.0, 63.0)):
    """Return a dip for each cell, laid out as noise, blobs, layers or vertical bands."""
    blur = [(0, 0, 0), (2, 2, 2), (0, 99, 99), (99, 99, 1)][random.integers(4)]
    field = gaussian_filter(random.standard_normal(shape), np.minimum(blur, 9 * np.array(shape)))
    edges = np.quantile(field, np.linspace(0, 1, len(choices) + 1)[1:-1])
    return random.permutation(choices)[np.digitize(field, edges)]


def written_out(model, slopes, closed):
    """Return the engine's arcs as pairs of cells, and the cells that need rock beyond a side."""
    zoned = build_walls(model, slopes, closed, silent).precedence
    if not isinstance(zoned, ZonedPrecedence):
        return None
    nz, ny, nx = zoned.shape
    zoned.close(np.full((ny, nx), nz), None, silent)
    first, steps, groups, _ = zoned.arcs
    z, y, x = np.indices(zoned.shape).reshape(3, -1)
    places = np.ravel_multi_index((z, y + zoned.margin, x + zoned.margin), zoned.padded_shape)
    lists = [place + steps[first[groups[place]] : first[groups[place] + 1]] for place in places]
    tails = np.repeat(np.arange(len(places)), [len(heads) for heads in lists])
    z, y, x = np.unravel_index(np.concatenate(lists), zoned.padded_shape)
    y, x = y - zoned.margin, x - zoned.margin
    within = (y >= 0) & (y < ny) & (x >= 0) & (x < nx)
    is_rock = z < model.ground[y.clip(0, ny - 1), x.clip(0, nx - 1)]
    arcs = np.column_stack([tails, (z * ny + y) * nx + x])[within & (z < nz)]
    return arcs, set(tails[~within & is_rock & closed].tolist())


@given(cases(), factor_lists, st.integers(0, 999))
def test_pit_and_shells_are_the_optima_of_the_same_arcs_and_the_bound_holds(case, factors, seed):
    random = np.random.default_rng(seed)
    model = grid_model(case.listed, case.block_size, dip=random_dips(random, case.listed.shape))
    zone = Zone("Top", case.slopes.pairs, elevations=(2 * case.block_size[2], np.inf))
    slopes = replace(case.slopes, column="dip", zones=(zone,) if seed % 2 else ())
    if (found := written_out(model, slopes, case.edges == "closed")) is None:
        return
    result = solve(
        model, slopes, edges=case.edges, missing=case.missing, factors=factors, bound=True
    )
    values = naive.Deposit(*case).values
    for shell, factor in [(None, 1), *enumerate(factors, 1)]:
        expected = naive.smallest_closure(naive.at_factor(values, factor), *found)
        assert_array_equal(result.cells_in(shell), expected)
    assert (depths(result) <= result.bound.depths).all()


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
    arcs, _ = written_out(model, slopes, False)
    values = np.rint(result.values.base * 1e4).astype(np.int64).tolist()
    assert_array_equal(result.mined, naive.smallest_closure(values, arcs))
    flattest, steepest = (solve(model, slopes.rose(((0, dip),))).pit.value for dip in (40, 60))
    assert flattest < result.pit.value < steepest
    assert (depths(result) <= result.bound.depths).all()
    assert solve(model, Slopes(column="slope"), audit=True).slope_check.violations == 0
