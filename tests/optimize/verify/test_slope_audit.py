"""The slope audit, against a check of every pair of blocks."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pitviz.model.grid import Grid
from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.source import Source
from pitviz.model.zone_map import ZoneMap
from pitviz.optimize.verify.slope_audit import audit_slopes
from pitviz.readers import read_model
from tests.optimize import naive_zones
from tests.optimize.models import MINELIB, grid_model, solve
from tests.optimize.naive_zones import random_dips
from tests.optimize.strategies import block_sizes, slopes


@given(st.integers(0, 9999), block_sizes, st.lists(slopes(), min_size=1, max_size=3))
def test_it_agrees_with_every_pair(seed, block_size, given_slopes):
    random = np.random.default_rng(seed)
    nz, ny, nx = shape = tuple(random.choice([1, 3, 5, 8], 3).tolist())
    levels, (y, x) = np.arange(nz)[:, None, None], np.indices((ny, nx))
    floor = np.hypot(y - ny / 2, x - nx / 2) * random.uniform(0.4, 2) + random.uniform(
        0, 1, y.shape
    )
    mined = (levels >= floor) ^ (random.random(shape) < random.choice([0, 0, 0.02]))
    rock = (levels < random.integers(nz - 2, nz + 1, y.shape)) & (random.random(shape) > 0.05)
    roses = tuple(given_slopes[0].rose(other.pairs) for other in given_slopes)
    zones = random_dips(random, shape, np.arange(len(roses))).astype(np.uint8)
    zone_map = ZoneMap(("",) * len(roses), roses, zones)
    found = audit_slopes(Grid(shape[::-1], block_size), zone_map, mined.ravel(), rock.ravel())
    pairs, steeper = [rose.pairs for rose in roses], roses[0].steeper
    expected = naive_zones.violations(mined, rock, pairs, zones, block_size, steeper)
    assert sorted(found.violations.feet.tolist()) == sorted(expected)


def test_it_finds_a_planted_violation_and_measures_it():
    values = np.full((6, 15, 15), -1.0)
    values[2, 7, 7] = 100
    result = solve(grid_model(values, (10.0, 10.0, 10.0), bearing=20), audit=True, slopes=Slopes())
    assert result.slope_check.violations == 0
    mined = result.mined.reshape(values.shape).copy()
    # This block is on the crest, three up and three along x from the ore, so it is at 45°.
    mined[5, 7, 10] = False
    args = result.model.grid, result.zone_map, mined.ravel(), result.values.rock
    assert len(audit_slopes(*args).violations.feet) == 0
    # This one is at 56.3° from the ore, and at 63.4° from the block above and beside the ore.
    mined[5, 7, 9] = False
    found = audit_slopes(*args).violations
    ore = found.where(found.feet == np.ravel_multi_index((2, 7, 7), values.shape))
    assert ore.heads.tolist() == [np.ravel_multi_index((5, 7, 9), values.shape)]
    assert [*ore.dips, *ore.design_dips, *ore.azimuths] == pytest.approx(
        [56.3099, 45, 110], abs=1e-4
    )
    assert found.dips[0] == 90  # The block right under it comes first.


def test_walls_of_five_block_cones_are_steepest_on_the_diagonals():
    values = np.full((5, 11, 11), -1.0)
    values[0, 5, 5] = 100
    check = solve(grid_model(values), audit=True).slope_check
    diagonals = [sector for sector in check.sectors if len(sector.sector) == 2]
    # Two across and one along, two levels up, is 41.8°; three levels up, 53.3° is in the pit.
    # Unmined, the steepest is (3, 2) at four levels: 48.0°.
    assert [sector.achieved for sector in diagonals] == pytest.approx([47.969] * 4, abs=1e-3)
    assert check.levels_needed == 3


def test_it_finds_the_walls_that_eight_levels_leave_on_bauxite_and_mends_them(data):
    model = read_model(Source(str(data / "grids/bauxitemed.dat"), (120, 120, 26)))
    check = solve(model, MINELIB, audit=True).slope_check
    assert check.violations == sum(sector.violations for sector in check.sectors) == 208
    assert "too few levels" in check.verdict
    for mended in (Slopes(steeper=0, flatter=0, levels=check.levels_needed), Slopes()):
        assert solve(model, mended, audit=True).slope_check.violations == 0
