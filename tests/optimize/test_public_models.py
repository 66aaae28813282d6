"""Public block models. Answers are published, or from OR-Tools or MineFlow on the full graph."""

import numpy as np
import pytest

from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.runner import run
from tests.optimize.models import MINELIB, depths, grid_model, solve

BAUXITE = (120, 120, 26)


def solve_file(path, slopes=MINELIB, grid=None, block_size=None, **settings):
    result = run(Study(Source(str(path), grid, block_size), slopes, **settings))
    assert result.proven
    return result


@pytest.mark.parametrize(
    ("slopes", "expected"),
    [
        (MINELIB, (28_416_592, 74_412, 40_539)),
        (Slopes(), (27_830_726, 74_747, 40_266)),
        (Slopes(steeper=4, flatter=4), (27_190_046, 74_770, 40_003)),
        (Slopes(((0, 55), (90, 60), (180, 55), (270, 50)), 5, 5), (31_439_781, 71_518, 41_176)),
        (Slopes(((0, 45), (90, 50), (180, 40), (270, 55)), 0, 0, 8), (29_029_738, 73_794, 40_499)),
    ],
)
def test_bauxite_pits(data, slopes, expected):
    pit = solve_file(data / "grids/bauxitemed.dat", slopes, BAUXITE).pit
    assert (pit.value, pit.cells, pit.blocks) == expected


def test_bauxite_shells(data):
    result = solve_file(data / "grids/bauxitemed.dat", grid=BAUXITE, factors=(0.3, 0.5, 0.7))
    assert [(shell.value, shell.cells, shell.blocks) for shell in result.shells.figures] == [
        (17_415_812, 31_063, 15_005),
        (22_162_360, 44_287, 22_128),
        (27_970_421, 67_894, 36_520),
    ]


def test_the_bauxite_bound_is_tight_and_holds_the_pit(data):
    result = solve_file(data / "grids/bauxitemed.dat", grid=BAUXITE, bound=True)
    assert result.bound.cells <= 125_000
    assert (depths(result) <= result.bound.depths).all()


def test_the_simulated_section(data):
    pit = solve_file(data / "grids/sim2d76.dat", grid=(75, 1, 40)).pit
    assert (pit.value, pit.cells) == (295_932, 945)


def test_copper(data):
    pit = solve_file(data / "grids/copper.txt.gz", grid=(170, 215, 50)).pit
    assert pit.value == pytest.approx(19_184_904, abs=0.5)


def test_six_realisations_and_the_pit_of_their_mean(data):
    six = np.loadtxt(data / "grids/bauxite-six.txt.gz").reshape(6, 13, 60, 60)
    optima = [solve(grid_model(values), MINELIB).pit.value for values in six]
    expected = [865.27, 12_144.92, 21_253.72, 6_638.98, 485.65, 2_667.52]
    assert optima == pytest.approx(expected, abs=0.005)
    mean = solve(grid_model(six.mean(axis=0)), MINELIB)
    assert mean.pit.value == pytest.approx(371.26, abs=0.005)
    assert six[3].ravel()[mean.mined].sum() == pytest.approx(-1_350.09, abs=0.005)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("newman1", 26_086_899),
        ("kd", 652_195_037),
        ("p4hd", 293_373_256),
        ("marvin", 1_415_655_436),
    ],
)
def test_minelib_on_its_own_precedence(data, name, value):
    pit = solve_file(data / f"minelib/{name}.upit", Slopes()).pit
    assert pit.value == pytest.approx(value, abs=0.5)


@pytest.mark.parametrize(
    ("name", "block_size", "value", "blocks"),
    [
        ("kd", (20, 20, 15), 652_195_037, 12_154),
        ("p4hd", (50, 50, 20), 293_327_969, None),
        ("marvin", (30, 30, 30), 1_415_655_436, 8_516),
    ],
)
def test_minelib_on_slopes(data, name, block_size, value, blocks):
    pit = solve_file(data / f"minelib/{name}.blocks", block_size=block_size, missing="air").pit
    assert pit.value == pytest.approx(value, abs=0.5)
    assert blocks in (None, pit.blocks)
