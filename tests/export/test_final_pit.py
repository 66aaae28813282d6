"""Which pit each export is of, its one NPV, and its warnings."""

import json
import re
import tomllib
from dataclasses import replace

import numpy as np
import openpyxl
import polars as pl
import pypdfium2
import pytest

from pitviz.export import ExportOptions, write
from pitviz.export.media.offscreen import chosen_view
from pitviz.export.options import parse_export_options
from pitviz.model.caveats import caution
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.presentation import FOUND_PIT, SavedView
from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.file.loading import lay_over
from pitviz.study.pit_warnings import warnings_of
from pitviz.study.runner import run
from pitviz.study.stages.schedule import scheduled
from pitviz.support.progress import silent
from pitviz.views.scene.camera import Pose
from pitviz.views.scene.saved_views import ShotBuilder, view_of
from tests import deposit

CAPITAL = 150_000.0
EDGE = "The pit cuts rock at the model's edge"


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    """Return a result whose pit cuts the model's sides, and whose smaller final pit does not."""
    path = deposit.write(tmp_path_factory.mktemp("gold") / "gold.csv")
    plan = Plan(mining_capacity=(1e9,), capital=CAPITAL, final_shell=1, time_limit=0.1)
    study = Study(Source(str(path)), Slopes(((0, 33),)), factors=(0.3, 1, 3), audit=True, plan=plan)
    return run(lay_over(study, "prices", {"economics": deposit.ECONOMICS}))


def value_of(result, shell):
    return deposit.values()[result.cells_in(shell)].sum()


def report(result, folder, **options):
    write(result, folder / "r.pdf", options=ExportOptions(**options))
    pages = pypdfium2.PdfDocument(folder / "r.pdf")
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pages]


def workbook(result, folder, **options):
    write(result, folder / "w.xlsx", options=ExportOptions(**options))
    return openpyxl.load_workbook(folder / "w.xlsx")


def test_the_report_is_about_the_final_pit_with_one_npv_and_names_what_is_out_of_date(
    result, tmp_path
):
    first, *rest = report(replace(scheduled(result, silent), outdated=("risk",)), tmp_path)
    value, rest = value_of(result, 1), " ".join(rest)
    assert f"Undiscounted value ${value:,.2f}".removesuffix(".00") in first
    # It is all mined in the first period.
    assert re.findall(r"NPV (\$\S+)", first) == [f"${(value / 1.1 - CAPITAL) / 1e6:.3f}"]
    assert first.count("$") == 3 and "Optimal pit" not in first + rest and EDGE not in rest
    assert "The risk is out of date" in first and "Risk The risk is out of date" in rest


def test_the_report_of_another_pit_has_its_warnings_and_says_whose_the_npv_is(result, tmp_path):
    first, *rest = report(result, tmp_path, subject="pit")
    assert f"${value_of(result, None):,.2f}".removesuffix(".00") in first
    assert "The final pit, not this one NPV" in first and EDGE in " ".join(rest)


def test_a_value_with_the_bench_discount_is_not_called_undiscounted(result, tmp_path):
    economics = replace(result.study.economics, bench_discount=0.03)
    found = run(replace(result.study, economics=economics))
    first = report(found, tmp_path)[0]
    assert f"Undiscounted value ${value_of(found, 1):,.2f}".removesuffix(".00") in first
    assert f"Bench-discounted value ${found.final_pit.value:,.2f}" in first
    assert found.final_pit.value < 0.99 * value_of(found, 1)


def test_the_web_page_opens_on_the_final_pit_and_each_pit_has_its_own_warnings(result, tmp_path):
    write(result, page := tmp_path / "pit.html")
    data = json.loads(re.search(r"^const data = (.*);$", page.read_text("utf-8"), re.M)[1])
    assert data["stops"][data["first"]]["name"] == "Shell 1, factor 0.30 (final pit)"
    assert [EDGE in " ".join(stop["warnings"]) for stop in data["stops"]] == [False, True, True]
    assert ["NPV" in dict(stop["figures"]) for stop in data["stops"]] == [True, False, False]


@pytest.mark.parametrize("has_npv", [True, False])
def test_the_web_page_says_when_the_schedule_is_out_of_date(result, tmp_path, has_npv):
    shown = result if has_npv else run(result.study.without_choice())
    assert (shown.cash_flow is not None) == has_npv
    write(replace(shown, outdated=("schedule",)), page := tmp_path / "pit.html")
    assert page.read_text("utf-8").count("The schedule is out of date") == 1


@pytest.mark.parametrize(("word", "shell"), [(None, None), ("pit", None), ("Final", 1), ("3", 3)])
def test_a_data_export_is_of_the_pit_unless_it_is_told_otherwise(result, tmp_path, word, shell):
    write(result, tmp_path / "b.csv", options=parse_export_options(None, word, False, False))
    assert np.array_equal(pl.read_csv(tmp_path / "b.csv")["in_pit"], result.cells_in(shell))


def test_a_saved_view_follows_the_final_pit_unless_it_was_saved_on_another(result):
    views = [SavedView(), SavedView(shell=FOUND_PIT), SavedView(shell=3)]
    frames = [ShotBuilder(result, silent).shot(view).frame for view in views]
    assert [frame.layers.shell for frame in frames] == [1, None, 3]
    pose = Pose(*[1.0] * len(Pose._fields))
    assert [view_of(frame, pose, "", None).shell for frame in frames] == [None, FOUND_PIT, 3]
    assert ShotBuilder(result, silent, 3).shot(SavedView()).frame.layers.shell == 3
    assert chosen_view(result, ExportOptions()).shell == FOUND_PIT


def test_shells_that_are_made_for_a_report_bring_no_final_pit(result):
    bare = run(replace(result.study, factors=()))
    shown = ShotBuilder(bare, silent).with_shells(bare)
    assert (shown.final_shell, shown.cash_flow) == (None, None)


def test_the_workbook_has_the_npv_as_a_number_and_the_warnings_of_its_pit(result, tmp_path):
    stale, value = replace(result, outdated=("schedule",)), value_of(result, 1)
    book = workbook(stale, tmp_path, subject="final")
    summary = dict(book["Summary"].values)
    assert summary["Value ($)"] == pytest.approx(value)
    assert summary["NPV ($)"] == pytest.approx(value / 1.1 - CAPITAL)
    assert summary["IRR"] == pytest.approx(value / CAPITAL - 1)
    assert 0 < summary["Payback (periods)"] <= 1
    assert "out of date" in summary["Schedule"] and "out of date" in book["Schedule"]["A2"].value
    assert EDGE not in str(list(book["Summary"].values))
    assert EDGE in str(list(workbook(result, tmp_path)["Summary"].values))


def test_each_pit_has_its_own_slope_violations_and_filled_gaps(tmp_path):
    table = deposit.columns()
    gap = int(np.flatnonzero((deposit.indices() == (8, 5, 4)).all(axis=1))[0])
    table = {name: cells[:gap] + cells[gap + 1 :] for name, cells in table.items()}
    found = deposit.solve(
        deposit.write(tmp_path / "m.csv", table), factors=[0.1, 1], levels=1, audit=True
    )._result
    assert found.slope_check.violations and found.slope_check.verdict in found.warnings
    assert any("missing from the model" in warning for warning in warnings_of(found, None))
    assert not found.figures_of(1).blocks and warnings_of(found, 1) == []


def test_no_long_text_is_cut_short_in_any_sheet(tmp_path):
    turns = np.linspace(0, 2 * np.pi, 3000, endpoint=False)
    ring = np.column_stack([512_065 + 60 * np.cos(turns), 7_204_066 + 60 * np.sin(turns)])
    limits = Limits(lease=(tuple(map(tuple, ring.tolist())),))
    found = run(Study(Source(str(deposit.write_valued(tmp_path / "m.csv"))), limits=limits))
    book = workbook(replace(found, warnings=(caution("Long", "𠀀" * 40_000),)), tmp_path)
    lines = [line or "" for (line,) in book["Settings"].values][1:]
    assert tomllib.loads("\n".join(lines))["limits"]["lease"] == [ring.tolist()]
    pieces = [text for _, text in book["Summary"].values if "𠀀" in str(text)]
    assert "".join(pieces) == "𠀀" * 40_000
    assert max(len(text.encode("utf-16-le")) // 2 for text in (*pieces, *lines)) <= 32_767
