"""The audit's searches, against a measurement of every line."""

import os
import threading

import numpy as np
import pytest
from scipy.ndimage import binary_dilation

from pitviz.model.grid import Grid
from pitviz.model.settings.slopes import Slopes
from pitviz.model.zone_map import ZoneMap
from pitviz.optimize.verify.slope_audit import audit_slopes
from pitviz.optimize.verify.square_maps import square_maps
from pitviz.support.errors import Cancelled
from tests.optimize.naive_zones import random_dips
from tests.optimize.verify import naive_audit

SHAPES = [(8, 13, 15), (20, 3, 30), (16, 34, 2), (12, 9, 10), (30, 1, 50)]
SIZES = [(10.0, 10.0, 10.0), (10.0, 20.0, 15.0), (25.0, 10.0, 10.0), (4.0, 5.0, 6.0)]


def random_pit(seed, shape, count):
    """Return a rough bowl under rough ground, at times with overhangs, in this many zones."""
    random = np.random.default_rng(seed)
    (nz, ny, nx), size = shape, SIZES[random.integers(len(SIZES))]
    steeper, roses = float(random.choice([0, 1, 4])), []
    spread = 8 if count < 30 else 0.5  # Many zones are like a column of dips.
    for _ in range(count):
        azimuths = random.choice(360, random.choice([1, 2, 5]), replace=False).tolist()
        dips = random.uniform(30, 62) + random.uniform(-spread, spread, len(azimuths))
        roses.append(Slopes(tuple(zip(azimuths, dips.tolist(), strict=True)), steeper))
    zones = random_dips(random, shape, np.arange(count)).astype(np.uint8)
    levels, (y, x) = np.arange(nz)[:, None, None], np.indices((ny, nx))
    north, east = y - ny * random.uniform(0.2, 0.8), x - nx * random.uniform(0.2, 0.8)
    floor = np.hypot(north * size[1], east * size[0]) / size[2] * random.uniform(0.6, 1.5)
    mined = levels >= floor + random.uniform(-1, 0, y.shape)
    mined ^= random.random(shape) < random.choice([0, 0, 0.003])
    ground = nz - random.choice([0, 0.3]) * x - random.integers(0, 2, y.shape)
    rock = (levels < ground) & (random.random(shape) > 0.03)
    return Grid(shape[::-1], size), ZoneMap(("",) * count, tuple(roses), zones), mined, rock


@pytest.mark.parametrize("count", [1, 3, 12, 30])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_wall_and_violation_has_the_steepest_of_its_lines(shape, count):
    for seed in range(2):
        grid, zone_map, mined, rock = random_pit((seed, count, *shape), shape, count)
        audit = audit_slopes(grid, zone_map, mined.ravel(), rock.ravel())
        dug, standing, roses = mined & rock, ~mined & rock, zone_map.roses
        design = [r.pairs for r in roses], zone_map.numbers, grid.block_size, roses[0].steeper
        up, down = naive_audit.steepest_at_each_end(dug, standing, *design)

        def measured(lines, dug=dug, standing=standing, design=design):
            assert dug.flat[lines.feet].all() and standing.flat[lines.heads].all()
            return naive_audit.steepness(lines.feet, lines.heads, *design)

        assert sorted(audit.violations.feet) == np.flatnonzero(up > 1 + 1e-9).tolist()
        assert measured(audit.violations) == pytest.approx(up[audit.violations.feet], rel=1e-10)

        floors = (dug.cumsum(axis=0) == 1) * up.reshape(shape)
        crests = (standing[::-1].cumsum(axis=0)[::-1] == 1) * down.reshape(shape)
        both = np.stack([floors.max(axis=0), crests.max(axis=0)]) * binary_dilation(dug.any(axis=0))
        lesser, steeper = np.sort(both.reshape(2, -1), axis=0)
        assert (audit.wall_cells % len(steeper)).tolist() == np.flatnonzero(steeper).tolist()
        assert measured(audit.walls) == pytest.approx(steeper[steeper > 0], rel=1e-10)
        assert np.sort(measured(audit.lesser_walls)) == pytest.approx(np.sort(lesser[lesser > 0]))


def test_a_block_can_violate_though_the_one_under_it_does_not():
    zones, (mined, rock) = np.zeros((5, 1, 5), np.uint8), np.zeros((2, 5, 1, 5), bool)
    mined[:, 0, 0] = rock[:, 0, 0] = rock[4, 0, 4] = True
    # From (2, 0), the line to the unmined block has its middle in the 15° zone, and asks for a run
    # of 3.73 + 0.58 where it has 4. From (1, 0) it passes beside that cell, and asks for 1.73.
    zones[3, 0, 2] = 1
    zone_map = ZoneMap(("", ""), (Slopes(((0, 60),), 0, 0), Slopes(((0, 15),), 0, 0)), zones)
    found = audit_slopes(Grid((5, 1, 5)), zone_map, mined.ravel(), rock.ravel()).violations
    assert (found.feet.tolist(), found.heads.tolist()) == ([10], [24])
    assert found.design_dips == pytest.approx([24.896], abs=1e-3)  # atan(2 / 4.309)


@pytest.mark.parametrize("detail", [4, 8])
def test_a_map_covers_each_square_and_little_more(detail):
    cells = np.random.default_rng(5).integers(0, 10**6, (2, 37, 70))
    maps = square_maps(cells, np.maximum, detail, lambda: None)
    for y, x, span in np.random.default_rng(6).integers(0, (37, 70, 70), (500, 3)).tolist():
        start, shift, width = maps.layouts[span]
        entry = maps.entries[1, start + (y >> shift) * width + (x >> shift)]
        around = cells[1, max(y - span, 0) : y + 2 * span + 1, max(x - span, 0) : x + 2 * span + 1]
        assert cells[1, y : y + span + 1, x : x + span + 1].max() <= entry <= around.max()


@pytest.mark.parametrize("count", [1, 3])
def test_the_answer_is_the_same_on_any_number_of_cores(count, monkeypatch):
    grid, zone_map, mined, rock = random_pit(2, (30, 50, 50), count)
    answers = []
    for cores in (1, 5):
        monkeypatch.setattr(os, "cpu_count", lambda cores=cores: cores)
        audit = audit_slopes(grid, zone_map, mined.ravel(), rock.ravel())
        answers.append(np.concatenate([*audit.walls, *audit.violations, *audit.lesser_walls]))
    assert len(audit.walls.feet) > 800
    assert np.array_equal(*answers)


def test_a_cancel_in_a_search_thread_ends_the_audit_and_its_threads():
    grid, zone_map, mined, rock = random_pit(2, (30, 50, 50), 3)

    def cancel(task, share):
        if "pitviz-audit" in threading.current_thread().name:
            raise Cancelled

    with pytest.raises(Cancelled):
        audit_slopes(grid, zone_map, mined.ravel(), rock.ravel(), cancel)
    assert not [thread for thread in threading.enumerate() if "pitviz-audit" in thread.name]
