"""The methods for a tonnage and a bottom width, on sections that are worked by hand."""

from functools import partial

import numpy as np
import pytest

from pitviz.model.grid import Grid
from pitviz.optimize.constrained.bottom_width import Widener
from pitviz.optimize.constrained.square import Square
from pitviz.optimize.constrained.tonnage import Tonnage, pit_of_tonnage
from pitviz.optimize.constrained.tonnage_and_width import wide_pit_of_tonnage
from pitviz.optimize.pit import solve_pit
from pitviz.support.errors import InputError
from pitviz.support.progress import silent
from tests.optimize.constrained.sections import as_rows, section


def sized(rows, target, weights=None):
    grid, _, precedence, _, scaled = section(rows)
    tonnage = Tonnage(target, np.ones(grid.size) if weights is None else np.array(weights))
    optimum = solve_pit(precedence, scaled, silent)
    pit = pit_of_tonnage(precedence, grid, scaled, optimum, tonnage, silent)
    return pit, tonnage, grid


def test_a_smaller_pit_keeps_the_best_value_a_tonne():
    pit, _, _ = sized([[6, 4, 3]], 3, weights=[3.0, 1.0, 2.0])  # 2, 4 and 1.5 a tonne
    assert pit.smaller.tolist() == [False, True, False]
    assert pit.larger.tolist() == [True, True, False]


def test_the_bound_lies_on_the_line_between_the_two_pits():
    pit, tonnage, grid = sized([[-1, -1, -1, 5], [-9, 7, -9, -9]], 3)
    assert as_rows(pit.smaller, grid) == [[0, 0, 0, 1], [0, 0, 0, 0]]  # 1 block, worth 5
    assert as_rows(pit.larger, grid) == [[1, 1, 1, 1], [0, 1, 0, 0]]  # 5 blocks, worth 9
    assert pit.mined.sum() == 3 and pit.upper_bound(tonnage, 5, 9) == 7


def test_a_larger_pit_adds_the_cheapest_waste():
    assert sized([[-3, 5, -2, -1]], 3)[0].mined.tolist() == [False, True, True, True]
    with pytest.raises(InputError, match="No pit holds 5 t of rock: only 4 t"):
        sized([[-3, 5, -2, -1]], 5)


def test_a_floor_is_rounded_up_to_whole_blocks():
    assert Square.of(Grid((9, 9, 3), (10, 20, 5)), 30) == (2, 3)
    assert Square.of(Grid((9, 1, 3), (10, 20, 5)), 30) == (1, 3)


def test_a_retry_makes_up_the_tonnage_that_the_width_took():
    grid, ground, precedence, _, scaled = section([[9, -20, 8, 7, 6, 1]])
    optimum, tonnage = solve_pit(precedence, scaled, silent), Tonnage(3, np.ones(6))
    pit_of = partial(pit_of_tonnage, precedence, grid, scaled, optimum, progress=silent)
    widener, first = Widener(precedence, grid, ground, scaled, 2, False, silent), pit_of(tonnage)
    # The best three blocks are 9, 8 and 7, but the 9 stands alone. Asking for four adds the 6.
    assert as_rows(widener.widened(first.mined, may_grow=False), grid) == [[0, 0, 1, 1, 0, 0]]
    mined = wide_pit_of_tonnage(widener, pit_of, tonnage, first.mined, optimum.mined)
    assert as_rows(mined, grid) == [[0, 0, 1, 1, 1, 0]]
