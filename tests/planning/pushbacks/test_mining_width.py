"""The mining width, on pushbacks that are drawn by hand and against a naive check."""

import numpy as np
import pytest
from scipy import ndimage

from pitviz.model.settings.slopes import Slopes
from pitviz.optimize.slopes.build_precedence import build_walls
from pitviz.planning.pushbacks.mining_width import join_slivers
from pitviz.support.progress import silent
from tests.optimize.models import THREE_ABOVE, grid_model, solve
from tests.optimize.naive_zones import random_dips
from tests.planning.pushbacks.slivers import count_slivers


def joined(numbers, width, block_size=(10.0, 10.0, 10.0)):
    """Return the joined numbers, and how many cells were narrow. Air has the number -1."""
    numbers = np.array(numbers)
    model = grid_model(np.where(numbers < 0, np.nan, 1.0), block_size)
    precedence = build_walls(model, THREE_ABOVE, False, silent).precedence
    inputs = model.grid, model.ground, numbers.clip(0).ravel(), width
    found = join_slivers(precedence, *inputs, silent).reshape(numbers.shape)
    return np.where(numbers < 0, -1, found.astype(int)), count_slivers(model, *inputs[2:])


def joined_section(rows, width):
    """Join the slivers of a section that is drawn with its top row first, and "." for air."""
    numbers = [[[-1 if mark == "." else int(mark) for mark in row]] for row in rows[::-1]]
    found = joined(numbers, width)[0][::-1, 0]
    return ["".join(map(str, row)).replace("-1", ".") for row in found]


@pytest.mark.parametrize("blocks", range(1, 7))
@pytest.mark.parametrize("block_size", [(10.0, 10.0, 10.0), (0.1, 0.1, 0.1)])
def test_a_ring_of_exactly_the_width_passes_and_a_narrower_one_joins(blocks, block_size):
    numbers = np.pad(np.pad(np.ones((8, 9), int), blocks, constant_values=2), 1)[None]
    width = blocks * block_size[0]
    found, narrow = joined(numbers, width, block_size)
    assert np.array_equal(found, numbers) and narrow == 0
    found, narrow = joined(numbers, 1.001 * width, block_size)
    assert np.array_equal(found, numbers > 0) and narrow == (numbers == 2).sum()


def test_the_width_is_a_length_along_each_axis():
    """The ring is 2 blocks of 20 m wide to the east and west, and 3 of 10 m north and south."""
    numbers = np.pad(np.ones((8, 9), int), ((3, 3), (2, 2)), constant_values=2)[None]
    assert np.array_equal(joined(numbers, 30, (20.0, 10.0, 10.0))[0], numbers)
    expected = numbers.copy()
    expected[:, :, 2:-2] = 1
    assert np.array_equal(joined(numbers, 40, (20.0, 10.0, 10.0))[0], expected)


@pytest.mark.parametrize(
    ("drawn", "expected"),
    [
        (["2211111222"], ["1111111222"]),
        (["..21111222"], ["..21111222"]),  # Open air gives room.
        (["1111223"], ["1111222"]),  # Two slivers are wide enough together.
        (["222111222", "022212220"], ["222111222", "022222220"]),  # A small floor waits.
        # The lower sliver brings its wall with it, which leaves a sliver above.
        (["111112220", "111122000"], ["111111110", "111111000"]),
    ],
)
def test_sections_by_hand(drawn, expected):
    assert joined_section(drawn, 30) == expected


def test_a_corner_stays_and_a_tail_longer_than_the_width_joins():
    numbers = np.ones((1, 12, 7), int)
    numbers[0, :3, 4:] = numbers[0, :6, 6] = 2
    assert np.array_equal(joined(numbers, 30)[0], numbers)
    numbers[0, 6, 6] = 2
    found, narrow = joined(numbers, 30)
    assert (narrow, (found == 2).sum()) == (4, 9)


def test_a_width_beyond_the_model_leaves_one_pushback():
    assert joined_section(["1112220"], 80) == ["2222220"]


@pytest.mark.parametrize("seed", range(10))
def test_random_shells_are_left_with_no_sliver_and_keep_their_slopes(seed):
    random, shape = np.random.default_rng(seed), (6, 24, 27)
    dx, dy = random.choice([8.0, 10.0, 15.0], 2)
    field = ndimage.gaussian_filter(random.normal(size=shape), 2.5)
    values = np.maximum(4 * (field - field.mean()) / field.std(), -1)
    hills = ndimage.uniform_filter(random.uniform(-2, 12, shape[1:]), 5).clip(1)
    values[np.arange(6)[:, None, None] >= hills] = np.nan
    model = grid_model(values, (dx, dy, 10.0), dip=random_dips(random, shape))
    slopes = Slopes(column="dip") if seed % 2 else Slopes(levels=4)
    shells = solve(model, slopes, factors=(0.02, 0.1, 0.3, 1.0)).shells.numbers
    precedence, width = build_walls(model, slopes, False, silent).precedence, 20 + seed
    found = join_slivers(precedence, model.grid, model.ground, shells, width, silent)
    assert count_slivers(model, shells, width) > 0 == count_slivers(model, found, width)
    assert np.array_equal(found > 0, shells > 0) and len(np.unique(found)) > 2
    for end in range(1, 4):
        pit = ((found > 0) & (found <= end)).reshape(shape).sum(axis=0)
        assert np.array_equal(precedence.close(pit, None, silent), pit)
