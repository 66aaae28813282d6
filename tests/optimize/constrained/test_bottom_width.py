"""Pits with a bottom width, against a naive check, every possible pit and integer programs."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

from pitviz.model.settings.limits import Limits
from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.optimize.constrained.tonnage import SizedPit
from pitviz.study.runner import run
from pitviz.support.progress import silent
from tests.optimize import integer_programs, naive
from tests.optimize.constrained.test_constrained_pits import CUBE, is_closed, small
from tests.optimize.integer_programs import narrow_floors
from tests.optimize.models import THREE_ABOVE, depths, grid_model, section_model, solve
from tests.optimize.naive_zones import random_dips


def test_a_rich_block_is_given_its_floor_and_a_poor_one_is_left():
    values = np.full((3, 1, 15), -1.0)
    values[1, 0, [3, 11]] = 20, 4  # worth 17 and 1; a floor of three costs four more
    result = solve(grid_model(values), limits=Limits(min_bottom_width=2.5))
    assert (result.optimum.value, result.pit.value, result.pit.blocks) == (18, 13, 8)


@pytest.mark.parametrize(("slot", "value", "blocks"), [(20, 396, 45), (1.5, 180, 9)])
def test_a_slot_from_a_wide_floor_is_widened_or_left(slot, value, blocks):
    """Each of the slot's 12 blocks must pay for the two beside it."""
    values = np.full((1, 7, 19), -1.0)
    values[0, 2:5, 2:5], values[0, 3, 5:17] = 20, slot
    result = solve(grid_model(values, (10.0, 10.0, 10.0)), limits=Limits(min_bottom_width=30))
    assert (result.pit.value, result.pit.blocks) == (value, blocks)


def test_a_slot_in_the_wall_over_a_deeper_floor_is_narrow_too():
    values = np.full((2, 7, 19), -1.0)
    values[0, 2:5, 2:5], values[1, 3, 6:17] = 20, 1.5
    result = solve(grid_model(values), limits=Limits(min_bottom_width=3))
    # The floor of 9 blocks needs 21 over it. Each block of the slot would cost two more.
    assert (result.optimum.value, result.pit.value) == (180 - 21 + 11 * 1.5, 180 - 21)


def test_a_floor_of_exactly_the_width_is_kept_and_proven():
    model = section_model([[-7, 3, 4, 5, -9]])
    exact, over = (solve(model, limits=Limits(min_bottom_width=width)) for width in (3, 3.01))
    assert (exact.pit.value, exact.is_optimal, over.pit.value) == (12, True, 5)


def test_open_air_counts_towards_the_width():
    model = section_model([[np.nan, np.nan, 5, -9], [-9, -9, -9, -9]])
    assert solve(model, limits=Limits(min_bottom_width=3)).pit.value == 5


def test_the_pit_is_near_the_best_of_every_possible_pit():
    shape, losses = (2, 3, 3), []
    arcs = naive.Deposit(np.ones(shape), CUBE, THREE_ABOVE, "open", "waste").arcs
    floors = np.array(list(itertools.product(range(3), repeat=9))).reshape(-1, 3, 3)
    pits = (np.arange(2)[:, None, None] >= floors[:, None]).reshape(len(floors), -1)
    allowed = np.array(
        [
            pit
            for pit, floor in zip(pits, floors, strict=True)
            if is_closed(pit, arcs) and not narrow_floors(floor, np.full((3, 3), 2), 2, 2)
        ]
    )
    for seed in range(40):
        values = np.random.default_rng(seed).choice([-5.0, -3, -2, -1, 4, 11], shape)
        result = solve(grid_model(values), limits=Limits(min_bottom_width=2))
        exact = (allowed @ values.ravel()).max()
        assert (allowed == result.mined).all(axis=1).any()
        assert exact <= result.compromise.upper_bound
        losses.append(exact - result.pit.value)
    print(f"width: the best of every pit in {losses.count(0)} of 40 models")
    assert losses.count(0) >= 38


def test_the_pit_is_near_that_of_an_integer_program():
    losses = []
    for seed in range(10):
        (model, values, arcs), side = small(seed, (4, 6, 7)), 2 + seed % 2
        result = solve(model, limits=Limits(min_bottom_width=side))
        assert is_closed(result.mined, arcs)
        assert not narrow_floors(result.floor_of(None), model.ground, side, side)
        exact = integer_programs.best_of_width(values, arcs, side, side)
        assert result.pit.value - 1e-6 <= exact <= result.compromise.upper_bound + 1e-6
        losses.append((exact - result.pit.value) / exact)
    print(f"width: mean loss {np.mean(losses):.2%}, worst {max(losses):.2%}")
    assert np.mean(losses) < 0.01


@pytest.mark.parametrize("seed", range(16))
def test_the_width_holds_with_hills_zones_a_lease_and_oblong_blocks(seed):
    random, shape = np.random.default_rng(seed), (6, 13, 15)
    dx, dy = random.choice([8.0, 10.0, 15.0], 2)
    values = random.choice([-1.0] * 6 + [-3, 9, 25], shape)
    hills = ndimage.uniform_filter(random.uniform(-2, 11, shape[1:]), 3).clip(1)
    values[np.arange(6)[:, None, None] >= hills] = np.nan
    model = grid_model(values, (dx, dy, 10.0), dip=random_dips(random, shape))
    slopes = Slopes(column="dip") if seed % 2 else Slopes(((0.0, 40.0), (130.0, 60.0)), levels=4)
    corners = np.array([(1, 0, 0), (15, 2, 0), (13, 13, 0), (7, 9, 0), (0, 12, 0)], dtype=float)
    lease = (tuple(map(tuple, model.grid.to_mine(corners)[:, :2])),) if seed % 4 > 1 else ()
    width, limits = random.choice([20, 25, 30]), Limits(lease=lease)
    limits = replace(limits, tonnage=90 if seed >= 12 else None)
    result = solve(model, slopes, limits=replace(limits, min_bottom_width=width))
    square = math.ceil(width / dy), math.ceil(width / dx)
    free = solve(model, slopes, limits=limits)
    assert narrow_floors(free.floor_of(None), model.ground, *square)
    assert not narrow_floors(result.floor_of(None), model.ground, *square)
    assert 0 < result.pit.value <= result.compromise.upper_bound
    # A pit keeps to its slopes and its lease if it is the optimum when only its own rock pays.
    own = np.where(result.mined.reshape(shape), 1.0, -1e6) + 0 * values
    again = replace(model, columns={**model.columns, "value": own.ravel()[model.cells]})
    rock = result.values.rock
    kept = solve(again, slopes, limits=Limits(lease=lease))
    assert np.array_equal(kept.mined[rock], result.mined[rock])


def test_a_pit_just_over_its_tonnage_has_the_bound_of_what_it_holds():
    model = section_model([[9, 8, 7, 6, 5]])
    result = solve(model, limits=Limits(2.6, min_bottom_width=3))
    assert depths(result).tolist() == [[1, 1, 1, 0, 0]]
    assert (result.pit.value, result.compromise.upper_bound) == (24, 24)


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_covers_the_pit_and_every_pit_of_the_tonnage(seed):
    model, values, arcs = small(seed)
    free = model.tonnes[solve(model).mined].sum()
    target = free * (0.1, 0.4, 0.9, 1.15)[seed % 4]
    result = solve(model, limits=Limits(target, min_bottom_width=2 + seed % 3))
    span = (target, np.inf) if target > free else (0, target)
    rows = [*integer_programs.closure_rows(arcs), (dict(enumerate(model.tonnes)), *span)]
    relaxed = integer_programs.best(values.ravel(), rows, whole=np.zeros(values.size))
    assert max(relaxed, result.pit.value) <= result.compromise.upper_bound + 1e-6


def test_a_wrong_bound_is_not_hidden(monkeypatch):
    monkeypatch.setattr(SizedPit, "upper_bound", lambda *_: 1.0)
    result = solve(section_model([[9, 8, 7, 6, 5]]), limits=Limits(3, min_bottom_width=3))
    assert (result.pit.value, result.compromise.upper_bound) == (24, 1)
    assert result.gap == -23 and not result.is_optimal


@pytest.mark.parametrize("seed", range(4))
def test_the_width_holds_in_random_models_of_sub_blocks(seed, tmp_path):
    """Some parents of 10 × 15 × 10 m are split into an east and a west half."""
    random, shape = np.random.default_rng(seed), (3, 7, 9)
    values, lines = np.zeros(shape), ["XC,YC,ZC,XINC,YINC,ZINC,value"]
    for z, y, x in np.ndindex(shape):
        for east, length in ((2.5, 5), (7.5, 5)) if random.random() < 0.3 else ((5, 10),):
            values[z, y, x] += (value := random.choice([-1] * 8 + [-2, 6, 17]))
            lines.append(f"{10 * x + east},{15 * y + 7.5},{10 * z + 5},{length},15,10,{value}")
    (path := tmp_path / "model.csv").write_text("\n".join(lines))
    result = run(Study(Source(str(path)), limits=Limits(min_bottom_width=30)), silent)
    assert not narrow_floors(result.floor_of(None), result.model.ground, 2, 3)
    assert 0 < result.pit.value == values.ravel()[result.mined].sum() < result.optimum.value


@pytest.mark.parametrize("seed", [0, 3, 11])
def test_widening_the_steps_of_a_zoned_wall_mines_no_forbidding_block(seed):
    random, shape = np.random.default_rng(seed), (8, 30, 30)
    values, dips = np.full(shape, -1.0), random_dips(random, shape)
    values[:3, 13:17, 13:17] = 200
    slopes, limits = Slopes(column="dip"), Limits(min_bottom_width=3)
    optimum = solve(grid_model(values, dip=dips), slopes).mined.reshape(shape)
    values[~optimum & (random.random(shape) < 0.01)] = -1e30
    result = solve(grid_model(values, dip=dips), slopes, limits=limits)
    assert 0 < result.pit.value <= result.optimum.value
