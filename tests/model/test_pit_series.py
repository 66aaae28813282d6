"""Each series of pits keeps its released names in surfaces, rows and study files."""

import csv
import tomllib

import pytest

from pitviz.api.options import Options
from pitviz.api.solving import prepare
from pitviz.export import write
from pitviz.export.geometry.pit_surfaces import surfaces_of
from pitviz.export.options import ExportOptions
from pitviz.model.pit_series import SERIES
from pitviz.study.file.saving import study_text
from pitviz.study.stages.risk import assessed
from pitviz.study.stages.schedule import scheduled
from pitviz.support.progress import silent
from pitviz.views.text.pit_names import pit_name
from tests.cli.models import write_section


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    path = write_section(tmp_path_factory.mktemp("series") / "section.csv")
    plan = {"pushbacks": [1], "mining_capacity": 5, "periods": 2, "time_limit": 0.2}
    settings = {"plan": plan, "risk": {"prices": [1, 1.1]}}
    return prepare(str(path), settings, Options(factors=[0.5, 1])).run()


@pytest.fixture(scope="module")
def full(plain):
    return assessed(scheduled(plain, silent), silent, frontier=True, scheduler=None)


def test_a_series_is_found_once_it_is_made(plain, full):
    assert [key for key in SERIES if plain.pits_of(key)] == ["shells", "pushbacks"]
    assert {key: pit_name(full.with_series(key), 1) for key in SERIES} == {
        "shells": "Shell 1, factor 0.50",
        "pushbacks": "End of pushback 1",
        "periods": "End of period 1",
        "odds": "P90 shell",
        "aversion": "Pit of weight 1",
        "risk_pit": "Pit of weight 0",
    }


def test_the_surfaces_and_the_columns_have_their_released_names(full, tmp_path):
    assert [surface.name for surface in surfaces_of(full, ExportOptions(), silent)] == [
        *("PIT", "SHELL_01_RF0_50", "SHELL_02_RF1_00", "PUSHBACK_01", "PUSHBACK_02"),
        *("PERIOD_01", "PERIOD_02", "P90", "P50", "P10"),
        *(f"WEIGHT_{weight}" for weight in ("1_0", "0_8", "0_6", "0_4", "0_2", "0_0")),
    ]
    write(full, tmp_path / "rows.csv")
    with (tmp_path / "rows.csv").open(encoding="utf-8") as file:
        columns = next(csv.reader(file))
    assert columns[4:] == ["in_pit", "shell", "destination", "pushback", "period", "probability"]


@pytest.mark.parametrize("saved_as", ["pushbacks", "periods", "odds", "aversion", "design"])
def test_a_saved_view_keeps_its_released_key_and_value(saved_as):
    views = [{"caption": "A", "stage": saved_as}]
    study = prepare("demo", {"presentation": {"view": views}}, Options()).study
    assert tomllib.loads(study_text(study, {}, None))["presentation"]["view"] == views
