"""What the window shows when a series has gone, a plan has failed or a solve was cancelled."""

import threading
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QLabel

from pitviz.export import FORMATS
from pitviz.model.caveats import caution
from pitviz.study import runner
from pitviz.views.text.number_format import money
from tests.gui.pages.test_slope_pages import name_scenario
from tests.gui.state.test_kept_runs import npv, opened, run, type_plan
from tests.study.kept.studies import write_study

FINAL = "Shell 3, factor 0.60 (final pit)"


@pytest.fixture
def user(new_user, tmp_path):
    """Return a user who has scheduled a final shell, and is looking at its first period."""
    user = opened(new_user, write_study(tmp_path / "work"))
    run(user, "Schedule")
    user.window.slider.slider.setValue(0)
    user.settle()
    assert user.window.display.frame.caption[0] == "End of period 1"
    return user


def test_the_final_pit_stands_in_for_a_series_or_a_shell_that_has_gone(user):
    window, display = user.window, user.window.display
    name_scenario(user, window.presenter.save, "After year one")
    type_plan(user, "discount_rate", "8")
    assert display.frame.caption[0] == FINAL and " undiscounted " in display.frame.caption[2]
    window.exporter.choose(next(kind for kind in FORMATS if kind.extension == ".dxf"))
    assert user.dialog().pit.currentText() == FINAL
    user.dialog().reject()
    user.workspace.undo()
    user.settle()
    assert display.frame.caption[0] == "End of period 1"
    user.click(window.slider.optimal)
    assert window.result.heading.text() == "Final pit: shell 3"
    assert window.result.rows["NPV"].text() == money(npv(user), "$", digits=4)
    display.dig(2)
    user.type(window.factors.field, "0.3, 0.6, 1")
    user.settle()
    assert display.frame.caption[0] == "Shell 2, factor 0.60 (final pit)"
    window.presenter.views.actions()[0].trigger()
    assert "this view's schedule is out of date" in user.notice


def test_the_comparison_draws_and_lists_the_final_pit_even_if_the_pushbacks_fail(user):
    window, page = user.window, user.window.pages.compare
    name_scenario(user, window.scenarios.duplicate, "Copy")
    user.open_page("Scenarios")
    assert window.display.series == "periods"
    assert (
        window.display.rival_frame.result.figures_of(window.display.rival_frame.layers.shell).blocks
        == user.workspace.result.final_pit.blocks
    )
    plan = replace(user.workspace.study.plan, pushbacks=(), pushback_count=2)
    user.workspace.edit(plan=replace(plan, min_pushback_tonnage=9e8))
    for failed in (0, 1):  # It is first the scenario in hand, and then the other.
        user.settle()
        rows = {row[0]: row[1:3] for row in page.table.rows}
        assert rows["Final pit"] == ["Shell 3, factor 0.60"] * 2
        assert (rows["NPV ($ k)"][failed], rows["NPV of"][failed]) == ("–", "no plan was found")
        window.scenarios.choices["Base"].trigger()
    user.settle()
    assert "fault of its own" not in user.notice


def test_another_scenarios_schedule_is_in_the_tour_and_no_other_npv_comes_before_it(user):
    window, scheduled = user.window, money(npv(user), "$", digits=4)
    name_scenario(user, window.scenarios.duplicate, "Steep")
    window.scenarios.choices["Base"].trigger()
    user.settle()
    name_scenario(user, window.presenter.save, "After year one")
    window.scenarios.choices["Steep"].trigger()
    user.settle()
    user.type_dip("50")
    user.settle()
    window.presenter.start.trigger()
    user.settle()
    assert window.presenter.slideshow.shots[0].frame.caption[1] == "End of period 1  ·  Base"
    window.presenter.slideshow.stop()

    user.click(window.slider.optimal)
    row, seen = window.result.rows["NPV"], set()
    window.scenarios.choices["Base"].trigger()
    user.workspace.state_changed.connect(lambda: seen.add(row.isEnabled() and row.text()))
    user.settle()
    assert seen - {False, "–"} == {scheduled}


def test_a_cancelled_solve_is_called_unfinished_and_loses_no_run(user, monkeypatch):
    window, workspace, before = user.window, user.workspace, npv(user)
    user.type_dip("50")
    user.settle()
    cancelled, nest_shells = threading.Event(), runner.nest_shells
    monkeypatch.setattr(runner, "nest_shells", lambda *a: cancelled.wait(60) and nest_shells(*a))
    workspace.undo()
    user.wait(lambda: workspace.is_current(workspace.result))
    workspace.cancel()
    cancelled.set()
    user.open_page("Cash flow")
    assert window.result.heading.text() == "Result: not the final pit"
    assert not window.result.value.isEnabled()
    assert window.view.banner.text().startswith("Unfinished, and not the final pit")
    for label in (window.pages.cash_flow.lacking, window.pages.schedule.note):
        assert "unfinished" in label.text()
    workspace.optimize()
    user.settle()
    assert npv(user) == before and not window.view.banner.text()


def test_the_cut_offs_are_dimmed_until_the_prices_are_solved(user):
    labels = user.window.economics.findChildren(QLabel)
    (cutoffs,) = (label for label in labels if label.text().startswith("Cut-off, marginal"))
    user.workspace.set_live(False)
    assert cutoffs.isEnabled()
    user.type_dip("50")
    assert not cutoffs.isEnabled()
    user.workspace.optimize()
    user.settle()
    assert cutoffs.isEnabled()


def test_a_small_screen_shows_what_matters_first(user):
    window, pages = user.window, user.window.pages
    window.resize(1366, 768)
    first, second, *_ = pages.schedule.summary.text().split("\n")
    assert first.startswith("NPV") and second.startswith("Before capital and fixed costs $")
    run(user, "Risk")
    user.choose(pages.risk.shown_as, True)
    user.settle()
    assert pages.risk.table.horizontalScrollBar().maximum() == 0
    user.open_page("Pit by pit")
    user.click(pages.pit_by_pit.clear)
    user.settle()
    table = pages.pit_by_pit.table
    assert table.model().horizontalHeaderItem(4).text().split()[:2] == ["Worst", "NPV"]
    assert table.columnViewportPosition(5) <= table.viewport().width()

    result = user.workspace.result
    notes = tuple(caution(name, name) for name in ("Import", "General", "Own", "Plan"))
    user.workspace.attach(
        model=replace(result.model, warnings=notes[:1]),
        warnings=notes,
        own_warnings=notes[2:3],
        pushback_plan=replace(result.pushback_plan, warnings=notes[3:]),
    )
    assert list(user.warnings) == ["Own", "Plan", "General", "Import"]
