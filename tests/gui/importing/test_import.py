"""Bringing a model in."""

import pytest
from PySide6.QtWidgets import QCheckBox

import pitviz
from tests import deposit
from tests.cli.models import write_graph, write_section
from tests.gui.user import changed
from tests.readers.prepare.test_topography import TONNES_UNDER, WAYS, dxf, faces


def test_a_clean_file_needs_one_click(user, tmp_path):
    user.window.menus.open.trigger()
    user.choose_file(deposit.write_valued(tmp_path / "other.csv"))
    dialog = user.dialog()
    summary = dict(dialog.summary.rows)
    assert (summary["Blocks"], summary["Tonnes"]) == ("858", "2.06 Mt")
    assert summary["Au"] == f"mean {deposit.grades().mean():.4g}; 0 to 3"
    assert (summary["Block size"], summary["Grid"]) == ("10 × 12 × 8 m", "13 × 11 × 6")
    assert dialog.preview.rows[0][:3] == ["512005", "7204006", "1004"]
    assert dialog.form.choices["value"].currentText() == "Value (found)"
    user.answer("Open")
    assert not user.dialogs()
    assert user.pit and user.window.windowTitle() == "other.csv – pitviz"


def test_a_dropped_file_opens(user, tmp_path):
    user.drop(write_section(tmp_path / "section.csv"))
    user.answer("Open")
    user.settle()
    assert user.pit.value == 6


def test_the_files_of_a_minelib_instance_are_dropped_together(user, tmp_path):
    write_graph(tmp_path)
    user.drop(tmp_path / "graph.prec", tmp_path / "graph.upit")
    user.answer("Open")
    user.settle()
    assert (user.pit.value, user.window.slopes.isEnabled()) == (2, False)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("m.csv", "x,y,value\n5,5,1\n15,5,1\n", "no Z column"),
        ("m.csv", "x,y,z,value\n5,5,5,1\n15,5,5,<b>lots\n", 'line 3: value is "<b>lots"'),
        ("m.csv", "x,y,z,value\n5,5,5,1\n15,5,5,NaN\n", "line 3: value is empty or NaN"),
        ("m.csv", "x,y,z,value\n5,5,5,1\n5,5,5,2\n", "duplicate of line 2"),
        ("graph.prec", "0 1 4\n1 0\n2 0\n3 0\n4 1 0\n5 0\n6 0\n", "cycle"),
        ("m.bmf", "\0\1", "Vulcan"),
    ],
)
def test_a_bad_file_gets_its_cause_and_loses_nothing(user, tmp_path, name, text, cause):
    result, pixels = user.workspace.result, user.pixels()
    write_graph(tmp_path)
    (tmp_path / name).write_text(text)
    user.drop(tmp_path / name)
    assert cause in user.dialog().message.text()
    assert not user.dialog().open_button.isEnabled()
    user.answer("Cancel")
    assert changed(pixels, user.pixels()) == 0
    assert user.pit is result.pit


def test_bare_values_ask_for_their_grid_and_a_wrong_count_is_said(new_user, tmp_path):
    (tmp_path / "v.dat").write_text("5\n-1\n-2\n-1\n")
    user = new_user()
    user.window.start(str(tmp_path / "v.dat"))
    fields = user.dialog().form.triples["grid"].fields
    for field in fields:
        user.type(field, "3")
    assert "27" in user.dialog().message.text()
    for field, count in zip(fields, "114", strict=True):
        user.type(field, count)
    user.answer("Open")
    user.settle()
    assert user.pit.value == 1


def test_roles_are_corrected_and_strays_dropped(user, tmp_path):
    expected, path = user.pit, tmp_path / "odd.csv"
    text = (tmp_path / "gold.csv").read_text().replace("X,Y,Z,", "a,b,Z,").replace("Value", "npv")
    path.write_text(text + "512008,7204006,1004,0,2.5,Fresh,9\n")
    user.drop(path)
    for role, column in (("x", "a"), ("y", "b"), ("value", "npv")):
        user.choose(user.dialog().form.choices[role], column)
    assert "line 860" in user.dialog().message.text()
    user.answer("Drop the stray rows")
    user.answer("Open")
    user.settle()
    assert user.pit == expected
    assert user.window.document.modified


def test_reblocking_from_the_import_settings_is_one_step_of_undo(user):
    expected = user.pit
    user.click(user.window.model.settings)
    user.type(user.dialog().form.triples["reblock"].fields[2], "2")
    user.answer("Open")
    user.settle()
    assert user.workspace.model.grid.block_size == (10, 12, 16)
    user.window.menus.undo.trigger()
    user.settle()
    assert user.pit == expected


def test_a_topography_is_chosen_and_removed(user, tmp_path):
    expected, pixels = user.pit, user.pixels()
    WAYS["t.obj"](tmp_path / "t.obj")
    user.click(user.window.model.topography)
    user.choose_file(tmp_path / "t.obj")
    assert changed(pixels, user.pixels()) > 0.05
    assert user.workspace.result.values.listed_tonnes == pytest.approx(TONNES_UNDER)
    user.click(user.window.model.no_topography)
    user.settle()
    assert user.pit == expected


def test_a_dropped_dxf_asks_which_layer_is_the_ground(user, tmp_path):
    dxf(lambda space: (faces(space, 30, "DUMP"), faces(space, 0, "TOPO")))(tmp_path / "t.dxf")
    user.drop(tmp_path / "t.dxf")
    next(box for box in user.dialog().findChildren(QCheckBox) if box.text() == "TOPO").click()
    user.answer("OK")
    user.settle()
    assert user.workspace.result.values.listed_tonnes == pytest.approx(TONNES_UNDER)


def test_one_click_pads_a_model_whose_side_the_pit_reaches(user, tmp_path):
    assert "Pit cuts the model's edge" not in user.warnings
    user.type_dip("25")
    user.settle()
    user.cure("Pit cuts the model's edge")
    user.settle()
    roomy = pitviz.solve(tmp_path / "gold.csv", slopes=25, settings={"model": {"pad": 30}})
    assert user.pit.value == pytest.approx(roomy.pit.value)
    assert "Pit cuts the model's edge" not in user.warnings
