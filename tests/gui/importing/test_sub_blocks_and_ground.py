"""Choosing the selectivity, the ground and the columns of a real model in the window."""

from pathlib import Path

import pytest

CASES = Path(__file__).parents[2] / "cli" / "cases"


def test_the_dialog_proposes_sub_blocks_and_the_choice_can_be_changed(user):
    user.window.file_opener.open_path(str(CASES / "vein.csv"))
    # 500 t at 10 g/t lie among 5,000 t.
    assert dict(user.dialog().summary.rows)["Au"] == "mean 1; 0 to 10"
    assert user.dialog().selectivity.isVisible()
    user.answer("Open")
    if user.dialogs():
        user.answer("Go on without")
    user.window.file_opener.open_dropped([str(CASES / "recovery-by-column.toml")])
    user.settle()
    assert user.pit.value == 210000
    user.choose(user.window.model.selectivity, "parent")
    user.settle()
    assert user.pit.value == 170000
    user.click(user.window.model.settings)
    assert user.dialog().selectivity.currentData() == "parent"


def test_an_ore_body_asks_for_its_ground_and_takes_level_ground_in_one_click(user, tmp_path):
    before = user.workspace.result
    rows = "5,5,5,4,9000\n15,5,15,4,7000\n"
    (tmp_path / "ore.csv").write_text(f"x,y,z,sg,value\n{rows}")
    user.window.file_opener.open_path(str(tmp_path / "ore.csv"))
    for field in user.dialog().form.triples["block_size"].fields:
        user.type(field, "10")
    user.answer("Open")
    assert "only the ore-body" in user.dialog().text()
    assert user.workspace.result is before
    user.answer("Level ground at 20 m")
    user.settle()
    panel = user.window.model
    user.type(panel.fill_density, "2,5")
    user.type(panel.fill_cost, "1.2")
    user.settle()
    # One block of waste lies over the lower block of ore.
    assert (user.pit.value, user.pit.tonnes) == pytest.approx((16000 - 3000, 10500))
    user.type(panel.ground_level, "24")
    user.settle()
    assert user.pit.value == pytest.approx(16000 - 1.8 * 3000)
    user.type(panel.fill_density, "2700")
    assert "t/m³" in panel.fault.text() and panel.fill_density.property("flagged")
    assert (panel.fill_density.text(), user.workspace.study.fill.density) == ("2700", 2.5)


def test_size_columns_and_values_by_destination_are_named_in_the_dialog(user, tmp_path):
    (tmp_path / "m.csv").write_text(
        "x,y,z,a,b,c,sg,mill,dump\n2.5,5,5,5,10,10,2,9,-1\n7.5,5,5,5,10,10,3,-4,-1\n"
        "5,5,15,10,10,10,2,-5,-2\n"
    )
    user.window.file_opener.open_path(str(tmp_path / "m.csv"))
    form = user.dialog().form
    user.type(form.texts["sizes"], "a, b, c")
    user.settle()
    user.choose(form.choices["value"], "mill")
    user.type(form.texts["more_values"], "dump")
    user.choose(form.choices["value_per"], "t")
    user.answer("Open")
    user.settle()
    assert user.pit.value == 9 * 1000 - 1500 - 2 * 2000
