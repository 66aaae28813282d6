"""Numbering shells, and finding and splitting their gaps, on cases that are worked by hand."""

import numpy as np

from pitviz.optimize.nested_pits import Nest, pit_numbers
from pitviz.optimize.shells.split_gaps import find_gaps, split_gaps
from pitviz.support.progress import silent
from tests.optimize.constrained.sections import section


def test_a_cell_in_more_pits_has_an_earlier_number():
    held_by = np.array([0, 1, 2, 3])
    assert pit_numbers(held_by, 3).tolist() == [0, 3, 2, 1]
    nest = Nest((0.5, 1.0, 2.0), held_by, None, None)
    assert nest.shell_numbers((0.5, 2.0)).tolist() == [0, 2, 2, 1]


def test_a_gap_holds_over_a_fifth_of_the_whole_and_twice_the_mean():
    assert find_gaps([10, 20, 80, 90, 100]) == (3,)
    assert find_gaps([10, 20, 60, 80, 100]) == ()  # 40 is just twice the mean.
    assert find_gaps([*range(1, 19), 81, 100]) == (19,)  # The last 19 t are under a fifth.


def test_a_gap_is_cut_into_tenths_of_the_whole_with_the_richest_first():
    grid, _, precedence, _, scaled = section([[50, 2, 4, 3, -1]])
    numbers, tonnes = np.array([1, 2, 2, 2, 0]), np.array([8.0, 1, 1, 1, 1])
    split = split_gaps(precedence, grid, scaled, (0.5, 1.0), numbers, tonnes, (2,), silent)
    assert split.parts.tolist() == [1, 3]  # 3 t in parts of at most 1.1 t
    assert split.numbers.tolist() == [1, 4, 2, 3, 0]
