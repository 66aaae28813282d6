"""Pits from Giannini (1990) and Amankwah (2011), and the conventions worked by hand."""

import numpy as np
import pytest

from pitviz.model.settings.slopes import Slopes
from tests.optimize.models import depths, graph_model, grid_model, section_model, solve

_ = np.nan


def test_giannini_figure_2_1():
    rows = [
        [-2, -3, 1, 1, -2, -7, -8],
        [-5, -9, -1, 2, 3, -5, -9],
        [-8, -9, 6, 12, 5, -8, -9],
        [-9, -9, -9, -1, 3, -8, -9],
    ]
    result = solve(section_model(rows))
    assert result.pit.value == 6
    assert depths(result).tolist() == [[0, 1, 2, 3, 2, 1, 0]]


def test_amankwah_figure_1_2_gives_the_smallest_of_its_tied_pits():
    rows = [[-1, 1, 2, -1, 1, -1], [-2, -1, 3, 4, -1, -2], [-3, -2, 1, 2, -1, -2]]
    pit = solve(section_model(rows)).pit
    assert (pit.value, pit.blocks) == (10, 6)


@pytest.mark.parametrize(
    ("values", "needs", "blocks", "value"),
    [
        ([-2, -1, -1, -3, 1, 4, 2], {5: (1, 2), 6: (2, 3), 7: (3, 4)}, [2, 3, 6], 2),
        ([1, 1, -1, -1, 2, -1], {5: (1, 2, 3), 6: (2, 3, 4)}, [1, 2, 3, 5], 3),
    ],
    ids=["Giannini example 3.1", "Amankwah figure 2.1"],
)
def test_published_graphs(values, needs, blocks, value):
    arcs = [(tail - 1, head - 1) for tail, heads in needs.items() for head in heads]
    result = solve(graph_model(values, arcs))
    assert (np.flatnonzero(result.mined) + 1).tolist() == blocks
    assert result.pit.value == value


def test_amankwah_figure_4_2():
    rows = np.full((8, 18), np.nan)
    for row, start in enumerate([4, 4, 5, 5, 6, 6, 7, 7]):
        rows[row, row : 18 - row] = -4
        rows[row, start : start + 4] = [0, 12, 12, 8] if row % 2 else [8, 12, 12, 0]
    pit = solve(section_model(rows)).pit
    assert (pit.value, pit.blocks) == (108, 36)


def test_air_is_free_but_passes_precedence_on():
    # The ore needs the air to its upper right, which needs the hilltop.
    pit = solve(section_model([[_, _, -3], [_, _, -1], [5, -1, -1]])).pit
    assert (pit.value, pit.blocks, pit.cells) == (2, 2, 6)


@pytest.mark.parametrize(("missing", "value", "blocks"), [("waste", 12, 4), ("air", 14, 3)])
def test_a_gap_is_the_median_waste_or_free(missing, value, blocks):
    pit = solve(section_model([[-1], [_], [-5], [20], [-2]]), missing=missing).pit
    assert (pit.value, pit.blocks, pit.cells) == (value, blocks, 4)


@pytest.mark.parametrize(("edges", "expected"), [("open", [2, 1, 2, 1]), ("closed", [0, 1, 2, 1])])
def test_closed_edges_forbid_ore_whose_cone_leaves_a_side(edges, expected):
    listed = np.full((2, 3, 4), -1.0)
    listed[0, 1, [0, 2]] = 9
    assert depths(solve(grid_model(listed), edges=edges))[1].tolist() == expected


def test_closed_edges_let_a_cone_leave_through_air():
    listed = np.full((2, 3, 3), np.nan)
    listed[0] = 1
    listed[1, 1, 1] = -1
    assert solve(grid_model(listed), edges="closed").pit.value == 8


def test_the_flat_wall_lies_towards_its_azimuth():
    listed = np.full((2, 5, 5), -1.0)
    listed[0, 2, 2] = 9
    flat_to_the_east = Slopes(((45, 80), (90, 25), (135, 80)), 0, 0, levels=1)
    mined = depths(solve(grid_model(listed), flat_to_the_east))
    assert np.argwhere(mined).tolist() == [[2, 2], [2, 3], [2, 4]]


def test_a_shell_is_chosen_at_its_factor_and_valued_at_factor_one():
    # The upper ore breaks even at 0.5 and the lower at 2; a tie stays out.
    model = section_model([[-2], [4], [-6], [3]])
    shells = solve(model, factors=(0, 0.5, 0.51, 2, 2.01)).shells
    assert [shell.value for shell in shells.figures] == [0, 0, 2, 2, -1]
    assert shells.numbers.tolist() == [5, 5, 3, 3]


def test_a_model_without_ore_has_an_empty_pit_shells_and_bound():
    result = solve(section_model([[0, -1], [-1, 0]]), factors=(0.5, 10), bound=True)
    assert (result.pit.cells, result.bound.cells) == (0, 0)
    assert not result.shells.numbers.any()


@pytest.mark.parametrize(("ore_at", "is_warned"), [(2, True), (4, False)])
def test_a_wall_that_runs_out_beside_empty_columns_is_warned_of(ore_at, is_warned):
    listed = np.full((4, 1, 9), -1.0)
    listed[1:, 0, 0] = listed[:, 0, 1] = np.nan  # One outlying block widens the grid.
    listed[2, 0, ore_at] = 10
    warnings = solve(grid_model(listed)).warnings
    assert any("no blocks at all" in warning for warning in warnings) == is_warned
