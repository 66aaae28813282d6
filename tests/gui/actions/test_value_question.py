"""A model with both grades and a value column asks which to use."""

import pytest

from tests import deposit
from tests.gui.economics.test_economics import fill_in


@pytest.fixture
def asked(new_user):
    user = new_user()
    user.keeps_values = False
    return user


@pytest.mark.parametrize("route", ["start", "drop", "open"])
def test_every_way_of_opening_asks(asked, tmp_path, route):
    user, path = asked, deposit.write_valued(tmp_path / "m.csv")
    if route == "start":
        user.window.start(str(path))
    elif route == "drop":
        user.drop(path)
    else:
        user.window.file_opener.choose()
        user.choose_file(path)
    if route != "start":
        user.answer("Open")
    assert "in the column Value, and grades (Au)" in user.dialog().text()
    user.answer("Price the grades")
    assert user.window.economics.form.isVisible() and user.workspace.faults
    fill_in(user)
    assert user.pit.heads[0].column == "Au"


def test_a_saved_study_and_a_model_without_grades_do_not_ask(asked, tmp_path):
    user = asked
    user.window.start(str(deposit.write_valued(tmp_path / "m.csv")))
    user.answer("Use the column Value")
    user.type(user.window.model.padding, "1")
    assert not user.dialogs() and user.pit and user.workspace.study.economics is None
    user.window.menus.save.trigger()
    user.choose_file(tmp_path / "m.pitviz")
    table = {**deposit.columns(), "Value": deposit.values()}
    table["Dip"] = table.pop("Au")
    for path in (tmp_path / "m.pitviz", deposit.write(tmp_path / "plain.csv", table)):
        user.window.file_opener.open_path(str(path), review=False)
        assert not user.dialogs() and user.window.document.name == path.name


def test_marvin_asks(asked, data):
    asked.window.start(str(data / "exports/marvin-slopes.csv"))
    assert "column block_val, and grades (au_ppm, cu_pct)" in asked.dialog().text()
