"""What solve and pattern print."""

import sys
from importlib.metadata import version
from types import SimpleNamespace

import pytest

from pitviz import InputError
from pitviz.optimize.precompile import COMPILING
from pitviz.optimize.verify import certificate
from tests.cli.models import SECTION, write_graph, write_section

EXACT = "--slopes 45 --tolerance 0 --levels 8"


def test_the_json_of_a_worked_section(cli):
    summary = cli("solve section.csv --json").json
    assert list(summary) == [
        *("model", "pattern", "pit", "shells"),
        *("benches", "rock_types", "cutoffs", "seconds", "warnings"),
    ]
    assert summary["model"] == {
        "shape": [7, 1, 4],
        "block_size": [10, 10, 10],
        "origin": [5, 5, 5],
        "bearing": 0,
        "length_unit": "m",
        "blocks": 28,
        "tonnes": None,
        "gaps": 0,
        "synthetic": False,
    }
    assert summary["pit"] == {
        "value": 6,
        "blocks": 9,
        "cells": 9,
        "tonnes": None,
        "ore_tonnes": None,
        "waste_tonnes": None,
        "strip_ratio": 4 / 5,
        "products": [],
        "proven_optimal": True,
    }
    assert [(b["floor"], b["value"]) for b in summary["benches"]] == [(30, -10), (20, 4), (10, 12)]
    assert (summary["pattern"]["arcs"], summary["pattern"]["max_level"]) == (73, 13)
    assert summary["shells"] == []
    assert list(summary["seconds"]) == ["read", "solve"]


def test_the_readable_summary_has_the_pit_and_a_row_for_each_shell(cli):
    code, out, _ = cli("solve section.csv --factors 0.5,1 --bound")
    assert code == 0
    assert "value 6.00, proven optimal" in out
    assert "Bound" in out
    assert [line.split() for line in out.splitlines()[-2:]] == [
        ["1", "0.50", "2", "2", "0", "0.00", "2"],
        ["2", "1.00", "6", "5", "4", "0.80", "9"],
    ]


def test_a_graph_has_no_pattern_and_no_bound(cli, tmp_path):
    write_graph(tmp_path)
    summary = cli("solve graph.upit --bound --json").json
    assert (summary["pit"]["value"], summary["pit"]["blocks"]) == (2, 3)
    assert summary["pattern"] is None
    assert "bound" not in summary
    assert "own precedence" in cli("solve graph.upit").out


def test_columns_and_value_name_a_file_without_a_header(cli, tmp_path):
    write_section(tmp_path / "plain.csv", header="")
    assert cli("solve plain.csv --columns x,y,z,npv --value npv --json").json["pit"]["value"] == 6


@pytest.mark.parametrize(("missing", "value"), [("waste", 2), ("air", 7)])
def test_a_gap_is_counted_apart_from_the_listed_blocks(cli, tmp_path, missing, value):
    # Without its -1 the pit is worth 7. The median of the 20 other waste blocks is -8, and a gap
    # that costs 8 leaves only the two blocks of 1.
    path = tmp_path / "section.csv"
    path.write_text(path.read_text().replace("25,5,25,-1\n", ""))
    summary = cli(f"solve section.csv --missing {missing} --json").json
    assert (summary["model"]["blocks"], summary["model"]["gaps"]) == (27, 1)
    assert summary["pit"]["value"] == value


def test_closed_edges_leave_a_section_only_its_top_row(cli):
    assert cli("solve section.csv --edges closed --json").json["pit"]["value"] == 2


def test_a_model_with_no_ore_gives_an_empty_pit_and_says_why(cli, tmp_path):
    write_section(tmp_path / "barren.csv", values=[[-abs(v) for v in row] for row in SECTION])
    reply = cli("solve barren.csv --factors 0.5,1 --bound --json")
    assert [pit["blocks"] for pit in (reply.json["pit"], *reply.json["shells"])] == [0, 0, 0]
    assert reply.err.splitlines() == [f"Warning: {line}" for line in reply.json["warnings"]]
    assert "no ore" in reply.err
    assert "value 0.00, proven optimal" in cli("solve barren.csv --factors 0.5,1 --bound").out


def test_bauxite_gives_its_published_pit_with_shells_and_a_bound(cli, data):
    model = f"'{data / 'grids/bauxitemed.dat'}' --grid 120 120 26"
    summary = cli(f"solve {model} {EXACT} --factors 0.3:0.7:0.2 --bound --json").json
    pits = [(p["value"], p["cells"], p["blocks"]) for p in (*summary["shells"], summary["pit"])]
    assert pits == [
        (17_415_812, 31_063, 15_005),
        (22_162_360, 44_287, 22_128),
        (27_970_421, 67_894, 36_520),
        (28_416_592, 74_412, 40_539),
    ]
    assert 74_412 <= summary["bound"]["cells"] <= 125_000


def test_kd_gives_its_published_pit_from_blocks(cli, data):
    model = f"'{data / 'minelib/kd.blocks'}' --block-size 20 20 15 --missing air"
    pit = cli(f"solve {model} {EXACT} --json").json["pit"]
    assert (round(pit["value"]), pit["blocks"]) == (652_195_037, 12_154)


def test_the_pattern_of_ore_body_a(cli):
    summary = cli("pattern --slopes -90:50,0:55,90:60,180:55 --tolerance 5 --json").json
    assert list(summary) == ["pattern"]
    paired = [(2, -1, 1), (2, 0, 1), (2, 1, 1), (3, -1, 2), (3, 0, 2)]
    expected = {(1, 0, 0), (1, -1, 0), (2, 1, 0), *paired, *((z, x, -y) for z, x, y in paired)}
    assert set(map(tuple, summary["pattern"]["offsets"])) == expected


def test_array_a_of_ore_body_a_has_north_up_and_east_to_the_right(cli):
    """The levels are sums of the offsets that the thesis prints. Then the rose is turned."""
    rows = [[0, 0, 3, 3, 0], [0, 3, 2, 2, 2], [3, 2, 1, 1, 2], [0, 3, 2, 2, 2], [0, 0, 3, 3, 0]]
    line = "pattern --tolerance 5 --levels 3 --array --slopes"
    array = cli(f"{line} 0:55,90:60,180:55,270:50 --json").json["pattern"]["array"]
    assert array == {"east": [-3, -2, -1, 0, 1], "north": [2, 1, 0, -1, -2], "levels": rows}
    assert cli(f"{line} 0:50,90:55,180:60,270:55").out.splitlines()[-7:] == [
        "     -2 -1  0  1  2",
        "   +---------------",
        " 3 |  .  .  3  .  .",
        " 2 |  .  3  2  3  .",
        " 1 |  3  2  1  2  3",
        " 0 |  3  2  1  2  3",
        "-1 |  .  2  2  2  .",
    ]


def test_a_wide_array_a_comes_in_strips_that_fit_and_lose_nothing(cli, monkeypatch):
    """The knight's move reaches a column by steps of 1 in a level, or of 2 and 1 in two levels."""
    monkeypatch.setenv("COLUMNS", "80")
    found = {}
    for strip in cli("pattern --tolerance 4 --array").out.split("\n\n")[3:]:
        heading, rule, *rows = strip.splitlines()
        assert len(rule) < 80
        for north, _, *levels in map(str.split, rows):
            cells = zip(map(int, heading.split()), levels, strict=True)
            found |= {(east, int(north)): int(level) for east, level in cells if level != "."}
    around = [(x, y) for x in range(-20, 21) for y in range(-20, 21)]
    levels = {(x, y): max(abs(x), abs(y), -(-2 * (abs(x) + abs(y)) // 3), 1) for x, y in around}
    assert found == {column: level for column, level in levels.items() if level <= 20}


def test_the_pattern_follows_the_block_size(cli):
    assert "25 arcs, up to level 7" in cli("pattern --tolerance 2 --block-size 2 2 1").out


def test_a_failed_proof_is_printed_and_is_not_a_success(cli, monkeypatch):
    monkeypatch.setattr(certificate, "proves", lambda *_: False)
    code, out, err = cli("solve section.csv")
    assert code == 1
    assert "NOT proven" in out
    assert "Do not rely" in err


def test_compiling_is_said_once_and_other_progress_stays_out_of_a_pipe(cli, monkeypatch):
    def load(progress):
        for task in (COMPILING, "Loading", COMPILING):
            progress(task, None)

    monkeypatch.setattr("pitviz.study.stages.pit.load_solver", load)
    lines = cli("solve section.csv --json").err.splitlines()
    assert [line for line in lines if not line.startswith("Warning")] == [f"{COMPILING}..."]


def test_names_are_not_read_as_markup(cli, tmp_path):
    write_section(tmp_path / "[red]:smile:.csv", header="x,y,z,[/b]")
    out = cli("solve [red]:smile:.csv --value [/b]").out
    assert "[red]:smile:.csv" in out
    assert "[/b]" in out


def test_version_and_help(cli):
    assert cli("--version") == (0, version("pitviz") + "\n", "")
    assert "solve" in cli("--help").out
    assert "--grid NX NY NZ" in cli("solve --help").out


@pytest.mark.parametrize(("line", "path"), [("", None), ("section.csv", "section.csv")])
def test_without_a_command_the_window_opens(cli, monkeypatch, line, path):
    opened = []
    gui = SimpleNamespace(main=lambda file: opened.append(file) or 7)
    monkeypatch.setitem(sys.modules, "pitviz.gui", gui)
    assert cli(line).code == 7
    assert opened == [path]


def test_a_window_that_cannot_open_says_why(cli, monkeypatch):
    def refuse(file):
        raise InputError("There is no display.")

    monkeypatch.setitem(sys.modules, "pitviz.gui", SimpleNamespace(main=refuse))
    assert cli("").refusal() == "There is no display."
