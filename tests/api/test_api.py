"""The public API."""

import doctest
import inspect
import json

import numpy as np
import pytest

import pitviz
from pitviz.api.options import Options
from pitviz.cli import main
from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from tests.cli.models import IN_PIT, SHELL, write_section


@pytest.fixture
def section(tmp_path):
    return write_section(tmp_path / "section.csv")


def public(thing):
    return {name for name in dir(thing) if not name.startswith("_")}


def test_the_api_is_just_what_is_promised(section):
    assert set(pitviz.__all__) == {
        *("solve", "pattern", "Solution", "Pit", "Pattern", "InputError", "__version__"),
        *("design_pit", "DesignedPit"),
    }
    solution = pitviz.solve(section)
    assert public(solution) == {
        *("pit", "shells", "proven_optimal", "warnings", "in_pit", "shell", "to_dict", "save")
    }
    assert public(solution.pit) == {"factor", "value", "blocks", "cells", "tonnes"}
    assert public(pitviz.pattern()) == {"arcs", "max_level", "offsets"}


def test_every_option_is_a_keyword_that_defaults_to_not_given():
    _, *options = inspect.signature(pitviz.solve).parameters.values()
    assert [option.name for option in options] == [
        *("settings", "grid", "block_size", "columns", "value", "slopes", "tolerance", "levels"),
        *("edges", "missing", "factors", "bound", "slope_column", "audit", "scenario"),
        *("solver", "tonnage", "min_bottom_width"),
    ]
    assert all(option.kind is option.KEYWORD_ONLY and option.default is None for option in options)


def test_the_examples_in_the_docstrings_run():
    failed, attempted = doctest.testmod(pitviz.api)
    assert attempted and not failed


def test_a_worked_section_by_input_row(section):
    solution = pitviz.solve(section, factors=[1, 0.5])
    assert solution.pit == pitviz.Pit(factor=1, value=6, blocks=9, cells=9, tonnes=None)
    assert [(shell.factor, shell.value) for shell in solution.shells] == [(0.5, 2), (1, 6)]
    assert solution.proven_optimal
    assert solution.in_pit.dtype == np.bool_
    assert (solution.in_pit.tolist(), solution.shell.tolist()) == (IN_PIT, SHELL)


def test_it_gives_what_the_command_line_gives(section, tmp_path, capsys):
    options = ["--slopes", "0:40,90:50", "--tolerance", "1,2", "--factors", "0.5,1", "--bound"]
    assert main(["solve", str(section), *options, "--json", "--out", f"{tmp_path}/a.csv"]) == 0
    solution = pitviz.solve(
        section, slopes={0: 40, 90: 50}, tolerance=(1, 2), factors=[0.5, 1], bound=True
    )
    solution.save(tmp_path / "b.csv")
    untimed = {"seconds": None}
    assert solution.to_dict() | untimed == json.loads(capsys.readouterr().out) | untimed
    assert (tmp_path / "a.csv").read_bytes() == (tmp_path / "b.csv").read_bytes()


def test_numpy_values_serve_as_options(tmp_path):
    path = tmp_path / "bare.dat"
    path.write_text("\n".join(map(str, [-1, 5, -1, -1, -1, -1, 0, 0, 0])))  # air on top
    solution = pitviz.solve(
        path,
        grid=np.array([3, 1, 3]),
        slopes=np.float32(45),
        levels=np.int64(8),
        factors=np.arange(0.4, 1.05, 0.2),
    )
    # The 5 pays for the three blocks over it from above 0.6, where it only breaks even.
    shells = [(shell.factor, shell.value) for shell in solution.shells]
    assert shells == [(0.4, 0), (0.6, 0), (0.8, 2), (1, 2)]
    assert (solution.pit.blocks, solution.pit.cells) == (4, 7)
    assert json.loads(json.dumps(solution.to_dict()))["model"]["blocks"] == 6


@pytest.mark.parametrize("slopes", [50, "50", [(0, 50)], {90: 50}, np.array([[0, 50]])])
def test_slopes_take_any_natural_form(slopes):
    found = pitviz.pattern(slopes=slopes, tolerance=2)
    assert (found.arcs, found.max_level, len(found.offsets)) == (109, 9, 109)


@pytest.mark.parametrize(
    "option",
    [
        {"slopes": 90},
        {"slopes": [45, 50]},
        {"slopes": []},
        {"slopes": float("nan")},
        {"tolerance": (1, 2, 3)},
        {"levels": 2.5},
        {"levels": True},
        {"grid": "714"},
        {"block_size": 10},
        {"columns": [1, 2]},
        {"value": 3},
        {"edges": "shut"},
        {"factors": 0.5},
        {"factors": [float("nan")]},
    ],
    ids=str,
)
def test_a_bad_option_is_an_input_error_of_one_line(section, option):
    with pytest.raises(pitviz.InputError, match=r"^.+\.$"):
        pitviz.solve(section, **option)


def test_save_knows_the_input_after_a_change_of_folder(section, monkeypatch):
    monkeypatch.chdir(section.parent)
    solution, before = pitviz.solve(section.name), section.read_bytes()
    monkeypatch.chdir(section.parents[1])
    with pytest.raises(pitviz.InputError, match="is an input"):
        solution.save(section)
    assert section.read_bytes() == before


def test_options_that_are_not_given_leave_the_settings_under_them():
    source = Source("model.csv", value="npv")
    under = Study(source, Slopes(((0, 50),), 2, 3, 8), "closed", "air", (0.5,), True)
    assert Options().over(under) == under
    over = Options(tolerance=0, edges="open", factors=[], bound=False).over(under)
    assert over == Study(source, Slopes(((0, 50),), 0, 0, 8), "open", "air")
