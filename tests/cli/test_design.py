"""The design command, and the saved design in the other commands."""

import subprocess
import sys

import openpyxl
import polars as pl
import pytest
import tomlkit

import pitviz
from pitviz.api.options import Options
from pitviz.api.solving import prepare
from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.pit_design import Design
from pitviz.study.file.loading import load_study
from tests import designs


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Return a study with a layout, three shells and a scenario that has no design."""
    folder = tmp_path_factory.mktemp("design")
    designs.write_deposit(folder / "round.csv")
    tables = {"version": 1, "model": {"path": "round.csv"}, "pit": {"factors": [0.05, 0.08, 1]}}
    tables |= {"design": designs.DESIGN, "scenario": [{"name": "Bare"}]}
    (folder / "round.pitviz").write_text(tomlkit.dumps(tables))
    return folder / "round.pitviz"


def objects_in(path):
    return [line[2:] for line in path.read_text().splitlines() if line.startswith("o ")]


def test_a_saved_layout_gives_the_same_design_in_every_file(cli, study, tmp_path):
    reply = cli(f"design '{study}' --json --out d.obj --out d.csv --out d.stl")
    found, shell = reply.json["design"], reply.json["pit"]
    assert found["value"] == designs.small_design().design.reconciliation.design.value
    assert found["layouts_tried"] == 1 and "saved with the study" in reply.err
    strings = ("TOE", "CREST", "RAMP_CENTRE", "RAMP_EDGE")
    assert objects_in(tmp_path / "d.obj") == ["DESIGN", *(f"DESIGN_{kind}" for kind in strings)]
    assert (tmp_path / "d.stl").read_text().startswith("solid DESIGN\n")
    rows = pl.read_csv(tmp_path / "d.csv", infer_schema_length=None)
    for column, figures in (("in_design", found), ("in_pit", shell)):
        assert (rows[column] * rows["Tonnes"]).sum() == pytest.approx(figures["tonnes"])
        assert (rows[column] * rows["Value"]).sum() == pytest.approx(figures["value"])
    levels = [z for _, _, z in found["ramps"][0]["centre_line"]]
    assert levels == sorted(levels) and levels[-1] == pytest.approx(1090)
    # The API gives the same, and its own members agree with the JSON.
    design = pitviz.design_pit(study)
    assert design.to_dict()["design"] == found
    assert (design.value, design.tonnes, design.ore_tonnes, design.pit.value) == (
        *(found["value"], found["tonnes"], found["ore_tonnes"], shell["value"]),
    )
    assert design.in_design.tolist() == pytest.approx(rows["in_design"].to_list())


@pytest.mark.parametrize(
    ("given", "keeps"),
    [
        ({}, True),
        ({"design": {"ramp_width": "12"}}, True),
        ({"design": {"exit": "512100,7204100", "direction": "clockwise", "inset": "0"}}, True),
        ({"factors": "0.5,1", "audit": True, "solver": "lg", "plan": {"capital": "5"}}, True),
        ({"design": {"ramp_width": "0"}}, False),
        ({"design": {"berm": "7"}}, False),
        ({"design": {"barred_sectors": "10-50"}}, False),
        ({"design": {"shell": "2"}}, False),
        ({"plan": {"final_shell": "2"}}, False),
        ({"slopes": "40"}, False),
        ({"limits": {"min_bottom_width": "40"}}, False),
        ({"source": {"pad": "2"}}, False),
    ],
)
def test_only_a_change_of_the_pit_the_benches_or_the_ramp_searches_anew(study, given, keeps):
    job = prepare(str(study), None, Options(**given))
    assert (job.designing(search=False).study.layout is not None) == keeps
    assert job.designing(search=True).study.layout is None


def test_settings_search_anew_unless_they_bring_their_own_layout(study):
    wider = {"ramp_width": 15}
    assert not prepare(str(study), {"design": wider}, Options()).fits_layout
    assert prepare(str(study), {"design": designs.DESIGN | wider}, Options()).fits_layout


def test_a_search_is_saved_with_the_study_and_is_not_made_again(cli, study, tmp_path):
    first = cli(f"design '{study}' --ramp-width 0 --berm 7 --out new.pitviz --json")
    assert first.json["design"]["ramps"] == [] and first.json["design"]["layouts_tried"] > 1
    assert "a new one was searched for" in first.err
    saved = load_study(tmp_path / "new.pitviz").study
    assert saved.design.ramp_width == 0 and saved.layout.searched_on
    assert saved.others[0].layout is None
    again = cli("design new.pitviz --json").json["design"]
    assert again == first.json["design"] | {"layouts_tried": 1}


@pytest.mark.parametrize(
    ("options", "shell", "pushback", "layer"),
    [
        ("--final-shell 2", 2, None, "SHELL_02_RF0_08"),
        ("--design-shell 2", 2, None, "SHELL_02_RF0_08"),
        ("--pushbacks 2 --design-pushback 1", None, 1, "PUSHBACK_01"),
    ],
)
def test_the_pit_is_the_one_that_was_followed(
    cli, study, tmp_path, options, shell, pushback, layer
):
    files = "--surfaces pit,design --out d.obj --out d.csv --out d.xlsx"
    found = cli(f"design '{study}' {options} --ramp-width 0 --inset 0 {files} --json").json
    tonnes = found["shells"][1]["tonnes"]
    assert found["pit"]["tonnes"] == tonnes < found["shells"][2]["tonnes"]
    assert (found["design"]["shell"], found["design"]["pushback"]) == (shell, pushback)
    assert sum(bench["tonnes"] for bench in found["benches"]) == tonnes
    assert pl.read_csv(tmp_path / "d.csv", columns="in_pit")["in_pit"].sum() * 2500 == tonnes
    assert objects_in(tmp_path / "d.obj")[:2] == [layer, "DESIGN"]
    summary = dict(openpyxl.load_workbook(tmp_path / "d.xlsx")["Summary"].values)
    assert summary["Ore (t)"] + summary["Waste (t)"] == tonnes


def test_the_printout_has_the_tables_and_a_mistaken_shell_is_named(cli, study):
    reply = cli(f"design '{study}' --shell 1")
    assert "Design against shell" in reply.out and "Main ramp" in reply.out
    assert reply.out.endswith("for an engineer to review.\n")
    assert "give --design-shell 1" in reply.err


def test_solve_makes_the_saved_design_only_for_a_file_that_asks(cli, study, tmp_path):
    plain = cli(f"solve '{study}' --json --out a.obj --out a.csv").json
    assert "DESIGN" not in objects_in(tmp_path / "a.obj")
    assert "in_design" not in pl.read_csv(tmp_path / "a.csv", n_rows=0).columns
    asked = cli(f"solve '{study}' --json --surfaces pit,design --out b.obj").json
    assert objects_in(tmp_path / "b.obj")[:2] == ["PIT", "DESIGN"]
    assert asked.keys() == plain.keys() and "design" not in plain


def test_a_design_that_cannot_be_made_stops_only_a_file_that_names_it(cli, study, tmp_path):
    (tmp_path / "wide.toml").write_text("[design]\nmin_floor = 900")
    solve = f"solve '{study}' --settings wide.toml"
    assert "floor 900 m wide" in cli(f"{solve} --surfaces design --out a.dxf").refusal()
    reply = cli(f"{solve} --out a.html")
    assert reply.code == 0 and (tmp_path / "a.html").exists()
    assert "a.html does not show the pit design" in reply.err and "900 m wide" in reply.err


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("solve {} --scenario Bare --surfaces design --out a.dxf", "Make one with pitviz design"),
        ("schedule section.csv --film ramp --out a.mp4", "Make one with pitviz design"),
        ("design {} --design-shell 9", "no shell 9 to design"),
        ("design {} --design-shell 1 --design-pushback 1", "cannot both be used"),
        ("design {} --berm -3", "-3 is not possible for the berm width"),
        ("design {} --ramp-grade 0.1", "a percentage from 2 to 25"),
        ("design {} --ramp-exit -5", "needs an easting and a northing"),
        ("design {} --surfaces pit,design --out a.stl", "can hold one surface"),
    ],
)
def test_what_cannot_be_done_gets_one_sentence(cli, study, line, said):
    assert said in cli(line.format(f"'{study}'")).refusal()


def test_every_setting_has_its_option(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    flags = [own.flag for own in settings_of(Design).values()]
    flags += ["--search", "--final-shell", "--pushbacks", "--min-mining-width", "--capital"]
    assert set(flags) <= set(cli("design --help").out.split())


def test_help_loads_no_designer_and_the_designer_does_not_replace_the_function():
    script = """
import sys, pitviz
from pitviz.cli import main
function = pitviz.design_pit
main(["design", "--help"])
assert not {"shapely", "pitviz.design"} & set(sys.modules)
import pitviz.design.check
assert pitviz.design_pit is function and callable(function)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
