"""Schedules and risk runs outlast edits, scenarios, saving and a crash."""

import shutil
import time
from dataclasses import replace

import pytest

import pitviz
from pitviz.export.client_text import left_out
from pitviz.study.kept.inputs import key_of
from pitviz.study.kept.runs import KeptRun
from pitviz.study.kept.store import store_of
from pitviz.study.stages.schedule import scheduled
from pitviz.support.progress import silent
from pitviz.views.text.number_format import money
from tests.gui.pages.test_slope_pages import name_scenario
from tests.study.kept.studies import write_study


def opened(new_user, path):
    user = new_user()
    user.window.start(str(path))
    user.settle()
    return user


def run(user, name):
    user.open_page(name)
    user.click(getattr(user.window.pages, name.lower()).run)
    user.settle()


def type_plan(user, name, text):
    form = next(form for form in user.window.plan.values() if name in form.texts)
    user.type(form.texts[name], text)
    user.settle()


def npv(user):
    assert user.workspace.is_current(user.workspace.result)
    return user.workspace.result.schedule.cash_flow.npv


@pytest.fixture
def user(new_user, tmp_path):
    """Return a user who has opened a study, and scheduled it."""
    user = opened(new_user, write_study(tmp_path / "work"))
    assert not user.window.document.modified
    run(user, "Schedule")
    return user


def test_runs_outlast_the_capital_and_return_with_undo(user):
    window, page, first = user.window, user.window.pages.schedule, npv(user)
    run(user, "Risk")
    mean = user.workspace.result.risk_result.npv_spread.mean
    shown = user.workspace.result
    user.type(window.design["Ramp"].texts["ramp_grade"], "8")
    assert user.workspace.study.design.ramp_grade == 8 and not user.workspace.solving
    assert user.workspace.result is shown and user.workspace.is_current(shown)
    window.menus.undo.trigger()
    type_plan(user, "capital", "0.2")
    assert npv(user) == pytest.approx(first + 500_000)
    assert user.workspace.result.risk_result.npv_spread.mean == pytest.approx(mean + 500_000)
    assert f"NPV {money(first + 500_000, '$', digits=4)}" in page.summary.text()
    assert window.layers.colour.currentText() == "Chance of mining"

    user.type_dip("50")
    assert not page.summary.isEnabled() and not window.pages.risk.summary.isEnabled()
    user.settle()
    assert user.workspace.result.outdated == ("schedule", "risk")
    for stale in (page, window.pages.risk):
        assert "Out of date" in stale.note.text() and not stale.summary.text()
    run(user, "Schedule")
    assert user.workspace.result.outdated == ("risk",)
    steep = npv(user)
    for action, expected in ((window.menus.undo, first + 500_000), (window.menus.redo, steep)):
        action.trigger()
        user.settle()
        assert npv(user) == pytest.approx(expected)


def test_each_scenario_keeps_its_run_and_all_are_compared(user, new_user, tmp_path):
    window, base = user.window, npv(user)
    name_scenario(user, window.scenarios.duplicate, "Dear")
    type_plan(user, "capital", "1")
    name_scenario(user, window.scenarios.duplicate, "Small")
    type_plan(user, "final_shell", "2")
    name_scenario(user, window.scenarios.rename, "Smaller")
    assert user.workspace.result.outdated == ("schedule",)
    smaller = user.workspace.result.pushback_plan.npv
    window.scenarios.choices["Base"].trigger()
    user.settle()
    assert (npv(user), user.workspace.result.outdated) == (base, ())
    window.menus.save.trigger()

    later = opened(new_user, tmp_path / "work" / "study.pitviz")
    later.open_page("Scenarios")
    page = later.window.pages.compare
    rows = {row[0]: row[1:] for row in page.table.rows}
    assert rows["NPV ($ k)"] == [f"{each / 1000:,.1f}" for each in (base, base - 300_000, smaller)]
    assert rows["NPV of"] == ["the schedule", "the schedule", "2 pushbacks"]
    assert rows["Schedule"] == ["–", "–", "out of date"]
    assert rows["Final pit"] == [*["Shell 3, factor 0.60"] * 2, "Shell 2, factor 0.40"]
    later.click(page.ticks["Base"])
    rows = {row[0]: row[1:] for row in page.table.rows}
    shells = later.workspace.result.shells.figures
    assert rows["Blocks only it mines"][:2] == [str(shells[2].blocks - shells[1].blocks), "0"]


def test_a_run_is_unsaved_work_and_goes_with_every_copy(user, new_user, tmp_path):
    window, first = user.window, npv(user)
    assert window.windowTitle() == "study.pitviz * – pitviz"
    window.close()
    user.answer("Cancel")
    window.menus.save_as.trigger()
    user.choose_file(tmp_path / "work" / "other.pitviz")
    assert not window.document.modified
    window.exporter.export(exported := tmp_path / "exported.pitviz")
    user.settle()
    assert pitviz.solve(exported).to_dict()["schedule"]["npv_after_costs"] == first

    moved = (tmp_path / "work").rename(tmp_path / "moved")
    later = opened(new_user, moved / "other.pitviz")
    assert (npv(later), later.notice, later.window.document.modified) == (first, "", False)
    later.window.file_opener.open_path(str(moved / "study.pitviz"))
    later.settle()
    assert (later.workspace.result.schedule, later.workspace.result.outdated) == (None, ())


def test_a_run_is_recovered_after_a_crash(user, new_user, tmp_path):
    profile = tmp_path / "profile"
    user.wait(lambda: any(profile.glob("unsaved-*.pitviz-runs")))
    for file in list(profile.glob("unsaved-*.pitviz*")):
        shutil.copy(file, profile / f"unsaved-crashed{file.suffix}")
    later = new_user()
    later.window.start("demo")
    later.answer("Recover")
    later.settle()
    assert npv(later) == npv(user) and later.window.document.modified
    for each in (user, later):
        each.window.abandon()
    assert not list(profile.glob("unsaved-*"))


def test_a_store_that_fails_costs_neither_the_study_nor_the_run_in_hand(user, new_user, tmp_path):
    path = tmp_path / "work" / "study.pitviz"
    store_of(path).mkdir()
    type_plan(user, "capital", "123")
    user.window.close()
    user.answer("Save")
    assert "study.pitviz was saved, but not the schedule of Base" in user.notice
    assert user.window.isVisible() and user.window.document.modified

    later = opened(new_user, path)
    sentence = "study.pitviz-runs is missing, so the schedule of Base must be run again."
    assert later.notice == later.workspace.result.warnings[-1] == sentence
    assert later.workspace.study.plan.capital == 123e6
    run(later, "Schedule")
    assert sentence not in later.workspace.result.warnings


def test_a_search_outlasts_an_edit_and_a_new_one_loses_nothing(user, monkeypatch):
    """The search is a stand-in, which gives a poor schedule and then, on a word, a better one."""
    found, words = user.workspace.result.schedule, []
    unbounded = found.run._replace(upper_bound=1e99)
    tight = found.run._replace(upper_bound=found.cash_flow.present_value)

    def search(result, progress):
        yield replace(found, run=unbounded)
        words.append("waiting")
        while "go" not in words:
            progress("Waiting", None)
            time.sleep(0.002)
        yield replace(found, run=tight)

    monkeypatch.setattr("pitviz.study.stages.schedule.schedules", search)
    user.click(user.window.pages.schedule.run)
    user.wait(lambda: words)
    user.type(user.window.plan["Each period"].texts["capital"], "0.2")
    user.wait(lambda: not user.workspace.solving)
    assert user.workspace.result.schedule.run is found.run
    words.append("go")
    user.settle()
    assert user.workspace.result.schedule.run is tight
    assert npv(user) == pytest.approx(found.cash_flow.npv + 500_000)


def test_a_run_that_ends_after_its_scenario_was_renamed_is_saved(user, tmp_path):
    window, keeper = user.window, user.workspace.keeper
    name_scenario(user, window.scenarios.duplicate, "B")
    type_plan(user, "final_shell", "2")
    made_for = keeper.bare
    schedule = scheduled(made_for, silent).schedule
    key = key_of("schedule", made_for, user.workspace.loaded.digests, silent)
    for name in ("C", "D"):
        name_scenario(user, window.scenarios.rename, name)
    window.scenarios.choices["Base"].trigger()
    user.settle()
    keeper.keep(KeptRun.of(key, schedule), made_for, schedule)
    window.menus.save.trigger()
    user.settle()
    found = pitviz.solve(tmp_path / "work" / "study.pitviz", scenario="D").to_dict()
    assert found["schedule"]["npv_after_costs"] == pytest.approx(schedule.cash_flow.npv)


def test_saving_while_the_store_is_away_does_not_cut_the_study_off_from_it(
    user, new_user, tmp_path
):
    first, study = npv(user), tmp_path / "work" / "study.pitviz"
    user.window.menus.save.trigger()
    user.settle()
    away = store_of(study).rename(tmp_path / "away")
    later = opened(new_user, study)
    assert "could not be read" in left_out(later.workspace.result)["schedule"]
    type_plan(later, "capital", "0.2")
    later.window.menus.save.trigger()
    later.settle()
    away.rename(store_of(study))
    found = pitviz.solve(study).to_dict()["schedule"]["npv_after_costs"]
    assert found == pytest.approx(first + 500_000)
