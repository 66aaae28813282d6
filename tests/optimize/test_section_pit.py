"""The dynamic programme for one section, against pseudoflow on every pair of blocks."""

import math

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from pitviz.model.block_model import Graph
from pitviz.optimize.bound.section_pit import section_pit
from pitviz.optimize.slopes.precedence import GraphPrecedence
from pitviz.optimize.solvers.pseudoflow import Pseudoflow
from pitviz.support.progress import silent
from tests.cli.models import DEPTHS, SECTION

ONE_IN_TWO = math.degrees(math.atan(1 / 2))
WHOLE_STEPS = [45.0, ONE_IN_TWO, *np.degrees(np.arctan([1 / 3, 2 / 3, 2]))]


def by_pseudoflow(values, centres, bench, dips):
    """A block needs every block that it sees at its side's dip, or steeper."""
    level, column = np.indices(values.shape).reshape(2, -1)
    up, across = bench * (level - level[:, None]), centres[column] - centres[column, None]
    seen_at = np.degrees(np.arctan2(up, abs(across)))
    tails, heads = np.nonzero((up > 0) & (seen_at >= np.where(across < 0, *dips) - 1e-9))
    graph = Graph(np.searchsorted(tails, np.arange(values.size + 1)), heads.copy())
    places = np.arange(values.size, dtype=np.uint32)
    solver = Pseudoflow(GraphPrecedence(graph, places).arcs)
    return solver.solve(places, values.ravel(), "", silent).mined.reshape(values.shape)


def pit_of(rows, dips=(45, 45)):
    """Return the value and the depths of the pit in rows of cubes, given from the top."""
    values = np.array(rows)[::-1]
    mined = section_pit(values, np.arange(values.shape[1], dtype=float), 1.0, dips, silent)
    return values[mined].sum(), mined.sum(axis=0).tolist()


@pytest.mark.parametrize("widths", [[10], [2.5, 10 / 3, 5, 10], None], ids=["even", "cut", "any"])
def test_it_finds_the_blocks_that_pseudoflow_does(widths):
    """The small values tie often, and the sections have hills of air and forbidden blocks."""
    random, partial_pits = np.random.default_rng(42), 0
    for _ in range(100):
        levels, count = random.integers(1, 9), random.integers(1, 22)
        values = random.choice([-2, -1, -1, -1, -1, 0, 0, 1, 3, 8], (levels, count))
        values[random.random(values.shape) < 0.02] = -(10**17)
        values[np.arange(levels)[:, None] >= levels - random.integers(0, 3, count)] = 0
        steps = random.choice(widths, count) if widths else random.uniform(0.5, 15, count)
        dips = tuple(random.choice([*WHOLE_STEPS, *random.uniform(8, 85, 5)], 2))
        section = values, steps.cumsum(), random.choice([5.0, 10.0]), dips
        expected = by_pseudoflow(*section)
        assert_array_equal(section_pit(*section, silent), expected)
        partial_pits += 0 < values[expected].sum() < values.clip(0).sum()
    assert partial_pits > 50


def test_giannini_figure_2_1():
    assert pit_of(SECTION) == (6, DEPTHS)


def test_amankwah_figure_1_2_gives_the_smallest_of_its_tied_pits():
    value, depths = pit_of([[-1, 1, 2, -1, 1, -1], [-2, -1, 3, 4, -1, -2], [-3, -2, 1, 2, -1, -2]])
    assert (value, sum(depths)) == (10, 6)


def test_amankwah_figure_4_2():
    rows = np.full((8, 18), -4)
    for row, start in enumerate([4, 4, 5, 5, 6, 6, 7, 7]):
        rows[row, start : start + 4] = [0, 12, 12, 8] if row % 2 else [8, 12, 12, 0]
    value, depths = pit_of(rows)
    assert (value, sum(depths)) == (108, 36)


def test_the_right_wall_goes_two_along_and_one_up():
    rows = np.full((3, 9), -1)
    rows[2, 3] = 20
    assert pit_of(rows, (45, ONE_IN_TWO)) == (9, [0, 1, 2, 3, 2, 2, 1, 1, 0])


def test_a_poorer_way_into_a_block_is_kept_if_only_it_may_climb():
    """The thesis's rule enters the 5 from under the 1, may not climb again, and ends with 4."""
    assert pit_of([[2, 5, -4], [1, -9, -9]], (45, ONE_IN_TWO)) == (7, [1, 1, 0])
