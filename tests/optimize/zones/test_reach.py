"""The sums of bytes for a stack of cells, against the same lines summed plainly."""

import numpy as np
import pytest

from pitviz.model.settings.slopes import Slopes
from pitviz.optimize.slopes.build_precedence import build_walls
from pitviz.optimize.zones.lanes import LANES
from pitviz.optimize.zones.reach import reaching
from pitviz.support.progress import silent
from tests.optimize.models import grid_model, solve
from tests.optimize.naive_zones import random_dips


@pytest.mark.parametrize(
    ("dips", "tolerance", "levels"),
    [
        ((45.0, 60.0), 0, 8),  # At 45°, many sums are exactly 1.
        (np.arange(40.0, 70.0, 0.25), 1, 20),  # There are more zones than classes.
        ((84.0, 86.0, 88.0), 0, 200),  # The sums come close to 16 bits.
    ],
)
def test_a_stack_needs_what_each_of_its_cells_needs(dips, tolerance, levels):
    random, shape = np.random.default_rng(1), (levels + LANES, 3, 4)
    model = grid_model(np.ones(shape), dip=random.choice(dips, shape))
    slopes = Slopes(((0, 60),), tolerance, tolerance, levels, column="dip")
    grid = build_walls(model, slopes, False, silent).precedence.grid
    columns, lines, seen = grid.columns, grid.upward, set()
    cell = int(lines.start + grid.corner * grid.height)
    for way in random.choice(len(columns.east), 300):
        top = int(random.integers(lines.lowest[way], lines.highest[way] + 1))
        up = np.arange(top + 1)
        y, x = (np.rint(to[way] * up / top).astype(int) for to in (columns.north, columns.east))
        zones = grid.numbers[np.arange(LANES)[:, None] + up, y.clip(0, 2), x.clip(0, 3)]
        needs = np.trapezoid(columns.shares[way, top, zones]) >= 1
        needs &= columns.tried_by[zones[:, 0], way]
        found = reaching(lines, cell, np.uint32(way), top, 2**LANES - 1)
        assert found == needs @ 2 ** np.arange(LANES)
        seen.add(needs.any() and not needs.all())
    assert seen == {False, True}


def test_zones_too_steep_to_reach_a_neighbour_give_shafts():
    values = np.full((3, 40, 40), -1.0)
    values[0, 5, 7] = 3
    dips = random_dips(np.random.default_rng(0), values.shape, (80.0, 85.0))
    result = solve(grid_model(values, dip=dips), Slopes(column="dip"), bound=True)
    assert (result.pit.value, result.pit.blocks) == (1, 3)
