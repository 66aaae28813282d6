"""The walls over one deep block, measured from the pit and set against trigonometry."""

import math

import numpy as np
import pytest

from pitviz.model.settings.slopes import Slopes, Zone
from pitviz.optimize.slopes.pattern import minimum_search_pattern
from pitviz.optimize.slopes.pattern_cone import achieved_dips, generated_cone
from tests.optimize import naive
from tests.optimize.models import grid_model, solve

LOPSIDED = ((0, 50), (90, 56), (180, 46), (270, 41))
HEIGHT, REACH = 30, 50  # blocks
CUBE = (10.0, 10.0, 10.0)


def cone_over_one_block(slopes, block_size=CUBE, bearing=0.0, **columns):
    values = np.full((HEIGHT + 1, 2 * REACH + 1, 2 * REACH + 1), -1.0)
    values[0, REACH, REACH] = 1e6
    result = solve(grid_model(values, block_size, bearing, **columns), slopes, audit=True)
    assert result.slope_check.violations == 0
    return result


def run_of(result, azimuth, level):
    """Return how far from the block the pit reaches on a level, along a true azimuth."""
    grid = result.model.grid
    apex = grid.to_mine(np.array([REACH + 0.5, REACH + 0.5, level + 0.5]))
    way = np.array([math.sin(math.radians(azimuth)), math.cos(math.radians(azimuth)), 0])
    runs = np.arange(0, 1000, 0.25)
    x, y, z = np.floor(grid.from_mine(apex + runs[:, None] * way)).astype(int).clip(0, 2 * REACH).T
    return runs[result.mined.reshape(grid.array_shape)[z, y, x].argmin()]


def assert_wall(result, azimuth, dips, further=0):
    """``dips`` are those of each level from the block up. The tolerance is 1° and one block."""
    *widths, bench = result.model.grid.block_size
    for level in range(1, HEIGHT + 1):
        shortest, longest = (
            np.trapezoid(bench / np.tan(np.radians(np.add(dips[: level + 1], turn))))
            for turn in (1, -1)
        )
        assert (
            shortest - max(widths)
            <= run_of(result, azimuth, level)
            <= longest + max(widths) + further
        )


@pytest.mark.parametrize(
    ("block_size", "bearing"), [(CUBE, 0), ((20.0, 12.5, 10.0), 0), ((12.0, 15.0, 10.0), 33)]
)
def test_walls_follow_a_lopsided_rose_in_eight_directions(block_size, bearing):
    result = cone_over_one_block(Slopes(LOPSIDED), block_size, bearing)
    for azimuth in range(0, 360, 45):
        assert_wall(result, azimuth, [naive.dip_towards(LOPSIDED, azimuth)] * (HEIGHT + 1))


@pytest.mark.parametrize(
    ("low", "middle", "high", "block_size", "bearing"),
    [
        (((0, 60),), LOPSIDED, ((0, 33),), CUBE, 0),
        (((0, 35),), ((0, 65),), LOPSIDED, (12.0, 15.0, 10.0), 33),
    ],
)
def test_stacked_zones_each_keep_their_own_dip(low, middle, high, block_size, bearing):
    zones = (Zone("Low", low, elevations=(-5, 115)), Zone("High", high, elevations=(205, math.inf)))
    result = cone_over_one_block(Slopes(middle, zones=zones), block_size, bearing)
    for azimuth in range(0, 360, 45):
        roses = [low] * 12 + [middle] * 9 + [high] * 10
        assert_wall(result, azimuth, [naive.dip_towards(rose, azimuth) for rose in roses])


def test_layers_one_block_thick_lose_no_constraint():
    dips = np.resize([32.0, 62.0], HEIGHT + 1)
    by_cell = np.broadcast_to(dips[:, None, None], (HEIGHT + 1, 2 * REACH + 1, 2 * REACH + 1))
    result = cone_over_one_block(Slopes(column="dip"), dip=by_cell)
    for azimuth in range(0, 360, 45):
        assert_wall(result, azimuth, dips)


def test_a_wall_changes_its_dip_where_it_enters_a_polygon():
    beyond = Zone("East", ((0, 60),), polygon=((605, -9), (2000, -9), (2000, 2000), (605, 2000)))
    result = cone_over_one_block(Slopes(((0, 40),), zones=(beyond,)))
    assert_wall(result, 270, [40] * (HEIGHT + 1))
    # The side is 105 m east, so 8.8 levels up. Crossing it can cost half a block more of waste.
    assert_wall(result, 90, [40] * 9 + [60] * 22, further=5)


def test_the_generated_cone_is_every_sum_of_offsets():
    pattern = minimum_search_pattern(Slopes(((0, 55), (90, 60), (180, 55), (270, 50)), 5, 5), CUBE)
    reached = {(0, 0, 0)}
    for _ in range(7):
        sums = {tuple(np.add(cell, arc)) for cell in reached for arc in pattern.offsets}
        reached |= {cell for cell in sums if cell[0] <= 7}
    first = generated_cone(pattern, 7)
    north, east = np.array(first.shape) // 2
    expected = np.zeros_like(first)
    for level, x, y in sorted(reached - {(0, 0, 0)}, reverse=True):
        expected[north + y, east + x] = level
    np.testing.assert_array_equal(first, expected)


def test_a_pattern_of_five_blocks_achieves_the_dips_of_a_diamond():
    five = minimum_search_pattern(Slopes(steeper=0, flatter=0, levels=1), CUBE)
    assert achieved_dips(five, CUBE, np.array([0.0, 45.0])) == pytest.approx(
        [45, 54.7356], abs=1e-4
    )
    one = minimum_search_pattern(Slopes(((0, 80),), levels=1), CUBE)
    assert achieved_dips(one, CUBE, np.array([10.0])) == pytest.approx(90)


@pytest.mark.parametrize("dip", [33, 45, 58])
def test_the_default_pattern_stays_inside_its_tolerance(dip):
    pattern = minimum_search_pattern(Slopes(((0, dip),)), CUBE)
    assert abs(achieved_dips(pattern, CUBE, np.arange(360.0)) - dip).max() <= 1
