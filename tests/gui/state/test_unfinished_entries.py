"""Typing that has not reached the study is unsaved work."""

import pytest

from tests import deposit
from tests.gui.pages.test_slope_pages import name_scenario


@pytest.fixture
def unvalued(new_user, tmp_path):
    user = new_user()
    user.window.start(str(deposit.write(tmp_path / "grades.csv")))
    user.settle()
    return user


def price(user):
    return user.window.economics.form.products[0].price


def test_half_typed_economics_are_not_lost_without_a_question(unvalued, tmp_path):
    user, window = unvalued, unvalued.window
    assert not window.document.modified  # Nothing has been typed yet.
    user.type(price(user), "57")
    assert window.windowTitle() == "grades.csv * – pitviz"
    name_scenario(user, window.scenarios.duplicate, "Copy")
    for step in (
        window.close,
        lambda: window.file_opener.open_path("demo"),
        window.scenarios.choices["Base"].trigger,
        window.scenarios.delete.trigger,
        window.menus.undo.trigger,
    ):
        step()
        assert "The entries under Economics are unfinished" in user.dialog().text()
        user.answer("Cancel")
        assert (price(user).text(), user.workspace.study.name) == ("57", "Copy")
    window.menus.save.trigger()
    user.choose_file(tmp_path / "half.pitviz")
    assert "so they were not saved" in user.notice and window.document.modified
    window.scenarios.choices["Base"].trigger()
    user.answer("Discard")
    assert (price(user).text(), user.workspace.study.name) == ("", "Base")


def test_half_typed_entries_outlast_a_change_of_the_model(unvalued):
    user, window = unvalued, unvalued.window
    capital = window.plan["Each period"].texts["capital"]
    user.type(capital, "a lot")
    user.click(window.economics.form.add_process)
    user.choose(window.economics.form.products[0].price_unit, "g")
    user.choose(window.economics.form.products[0].grade_unit, "g/t")
    user.type(price(user), "50")
    user.type(window.economics.form.processes[1].name, "Leach")
    user.type(window.model.padding, "2")
    user.settle()
    assert (user.workspace.model.padding, capital.text()) == (2, "a lot")
    form = window.economics.form
    for process, cost in zip(form.processes, ("10", "3"), strict=True):
        user.type(process.cost, cost)
        user.type(process.recoveries[0], "90")
    user.type(form.mining.amounts["mining_cost"], "2")
    economics = user.workspace.study.economics
    assert (economics.products[0].price, economics.products[0].price_unit) == (50, "g")
    assert [process.name for process in economics.processes] == ["Mill", "Leach"]


@pytest.mark.parametrize("panel", ["Slopes", "Pits", "Each period"])
def test_a_bad_entry_in_any_form_is_asked_about_and_the_rest_is_saved(user, tmp_path, panel):
    window = user.window
    user.type(window.slopes.levels, "7")
    if panel == "Slopes":
        user.type_dip("steep")
    else:
        field = window.factors.field if panel == "Pits" else window.plan[panel].texts["capital"]
        user.type(field, "0.5:")
    window.close()
    assert f"The entries under {panel} are unfinished" in user.dialog().text()
    user.answer("Save the rest")
    user.choose_file(tmp_path / "rest.pitviz")
    assert "levels = 7" in (tmp_path / "rest.pitviz").read_text() and not window.isVisible()


def test_an_entry_that_waits_for_the_model_to_be_read_is_asked_about(user):
    user.type(user.window.model.ground_level, "1040")
    user.window.close()
    assert "The entries under Model are unfinished" in user.dialog().text()
    user.answer("Cancel")
    assert user.workspace.study.source.ground_level == 1040 and not user.workspace.unfinished
