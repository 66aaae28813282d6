"""The runs that are saved with a study, on the command line."""

import shutil
from pathlib import Path

import ezdxf
import openpyxl
import pytest

from tests.study.kept.studies import write_study


@pytest.fixture
def searched(cli):
    write_study(Path())
    return cli("schedule study.pitviz --out kept.pitviz --json").json


def test_solve_gives_the_saved_runs_and_keeps_its_own_pit(cli, searched):
    risk = cli("risk kept.pitviz --frontier --out both.pitviz --json").json
    plain = cli("solve study.pitviz --json").json
    shutil.copytree(".", "moved")
    reply = cli("solve moved/both.pitviz --json")
    assert (reply.json["schedule"], reply.json["risk"]) == (searched["schedule"], risk["risk"])
    assert reply.json["pit"] == plain["pit"] != risk["pit"]
    assert "Note: The schedule is the one that was saved with the study." in reply.err


def test_another_capital_lowers_the_kept_npv_by_the_difference(cli, searched):
    found = cli("solve kept.pitviz --capital 1234567 --json").json["schedule"]
    lower = searched["schedule"]["npv_after_costs"] - (1_234_567 - 700_000)
    assert found["npv_after_costs"] == pytest.approx(lower, rel=1e-12)


def test_a_run_of_other_settings_is_named_and_comes_back_with_them(cli, searched):
    reply = cli("solve kept.pitviz --slopes 50 --out steep.pitviz --json")
    assert "schedule" not in reply.json and reply.json["outdated"] == ["schedule"]
    assert "The saved schedule is of other settings" in reply.err
    assert cli("solve steep.pitviz --out steep.xlsx --out steep.html").code == 0
    assert "The schedule is out of date" in Path("steep.html").read_text(encoding="utf-8")
    assert "out of date" in dict(openpyxl.load_workbook("steep.xlsx")["Summary"].values)["Schedule"]
    back = cli("solve steep.pitviz --slopes 40 --json").json
    assert back["schedule"] == searched["schedule"] and "outdated" not in back


def test_schedule_searches_again(cli, searched, monkeypatch):
    monkeypatch.setattr("pitviz.study.stages.schedule.find_schedules", lambda *_: 1 / 0)
    assert "ZeroDivisionError" in cli("schedule kept.pitviz").err


def test_a_schedule_of_a_bare_model_is_saved_too(cli):
    found = cli("schedule section.csv --mining-capacity 9 --time-limit 0.2 --out s.pitviz --json")
    assert cli("solve s.pitviz --json").json["schedule"] == found.json["schedule"]


def test_rows_and_surfaces_hold_a_kept_run_only_on_request(cli, searched):
    def layers(line):
        assert cli(f"solve {line} --out pit.dxf").code == 0
        return {entity.dxf.layer for entity in ezdxf.readfile("pit.dxf").modelspace()}

    cli("solve study.pitviz --out plain.csv")
    cli("solve kept.pitviz --out kept.csv")
    assert Path("kept.csv").read_text() == Path("plain.csv").read_text()
    assert layers("kept.pitviz") == layers("study.pitviz")
    assert "PERIOD_02" in layers("kept.pitviz --surfaces periods")


def test_two_plans_each_keep_their_own_risk_run(cli):
    """The runs have the same inputs, but each has NPVs only for its own pushbacks."""
    write_study(Path())
    first = cli("risk study.pitviz --out one.pitviz --json").json["risk"]
    Path("narrow.toml").write_text("[plan]\nmin_mining_width = 0")
    second = cli("risk one.pitviz --settings narrow.toml --out two.pitviz --json").json["risk"]
    assert first != second == cli("solve two.pitviz --json").json["risk"]
    assert cli("solve two.pitviz --min-mining-width 20 --json").json["risk"] == first
