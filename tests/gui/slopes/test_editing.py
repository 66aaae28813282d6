"""Editing the study, and seeing the pit follow."""

import pytest
from PySide6.QtCore import Qt

import pitviz
from tests import deposit
from tests.gui.user import changed


def test_the_window_opens_on_the_demos_pit_and_fits_a_laptop(new_user):
    user = new_user()
    user.window.start("demo")
    pixels, window = user.pixels(), user.window
    assert user.pit.value == pitviz.solve("demo").pit.value
    (weathered,) = user.workspace.study.others
    assert weathered.slopes.is_zoned and weathered.factors == user.workspace.study.factors
    assert "synthetic" in window.windowTitle()
    assert window.result.proof.text() == "✓ Proven optimal"
    assert len(window.pages.shells.table.rows) == len(user.workspace.study.factors) > 10
    red, green, blue = pixels.T
    assert ((red > green + 60) & (blue > green)).mean() > 0.02  # ore
    assert ((green > red) & (green > blue + 15)).mean() > 0.02  # ground
    smallest = window.minimumSizeHint()
    assert smallest.width() <= 1366 and smallest.height() <= 690


def test_a_slope_edit_changes_the_pit_and_the_picture_and_keeps_the_camera(user, tmp_path):
    user.window.menus.looks["Top"].trigger()
    before, pixels, camera = user.pit, user.pixels(), user.window.view.plotter.camera_position
    user.type_dip("33")
    assert user.window.view.banner.text().startswith("Out of date")
    assert changed(pixels, user.pixels()) > 0.02
    assert user.pit.value == pitviz.solve(tmp_path / "gold.csv", slopes=33).pit.value < before.value
    assert user.window.result.exact.text() == f"${user.pit.value:,.2f}".removesuffix(".00")
    assert user.window.view.plotter.camera_position == camera
    assert not user.window.view.banner.isVisible()


def test_an_added_azimuth_takes_its_own_dip(user, tmp_path):
    user.click(user.window.slopes.add)
    assert user.window.slopes.rose.current == user.window.slopes.table.currentRow() == 1
    user.type_dip("60", row=1)
    user.settle()
    assert user.pit.value == pitviz.solve(tmp_path / "gold.csv", slopes={0: 45, 180: 60}).pit.value


def test_the_patterns_size_follows_the_tolerances_without_a_solve(user):
    user.window.menus.live.trigger()
    for spin in (user.window.slopes.steeper, user.window.slopes.flatter):
        user.type(spin, "4")
    user.settle()
    arcs = pitviz.pattern(tolerance=4, block_size=deposit.SIZE).arcs
    assert user.window.slopes.pattern.text().startswith(f"{arcs} arcs")
    assert user.window.result.proof.text() == "Out of date"
    user.window.menus.optimize.trigger()
    user.settle()
    assert user.pit and user.workspace.result.pattern.arcs == arcs


@pytest.mark.parametrize(
    ("dip", "cause"),
    [
        ("0", "cannot be mined"),
        ("90", "cannot be mined"),
        ("steep", "not a number"),
        ("1", "as large as the dip"),
    ],
)
def test_a_bad_dip_is_flagged_in_place_and_loses_nothing(user, dip, cause):
    result, pixels = user.workspace.result, user.pixels()
    user.type_dip(dip)
    assert changed(pixels, user.pixels()) == 0
    assert cause in user.window.slopes.fault.text()
    assert user.workspace.result is result
    user.window.menus.undo.trigger()
    assert user.window.slopes.table.item(0, 1).text() == "45"
    assert user.pit is result.pit


def test_the_slider_and_the_table_dig_a_shell(user):
    window = user.window
    user.type(window.factors.field, "0.1, 0.5, 1")
    pixels = user.pixels()
    window.slider.slider.setValue(0)
    assert changed(pixels, user.pixels()) > 0.01
    assert window.result.rows["Blocks"].text() == str(
        user.workspace.result.shells.figures[0].blocks
    )
    window.pages.shells.table.selectRow(1)
    assert window.slider.label.text() == "Shell 2, factor 0.50"
    user.click(window.slider.optimal)
    assert changed(pixels, user.pixels()) == 0


def test_every_layer_changes_the_picture(user):
    layers = user.window.layers
    hidden = [name for name, box in layers.boxes.items() if box.isHidden()]
    # These wait for ranges or for a design, and are tried with them.
    assert hidden == ["outer", "design", "ore_left", "extra_waste"]
    for name, box in layers.boxes.items():
        if name in hidden:
            continue
        pixels = user.pixels()
        user.click(box)
        assert changed(pixels, user.pixels()) > 0.001, name
        user.click(box)
    user.click(layers.boxes["ground"])
    for column in ("Au", "Rock", " Destination", " Block value"):
        pixels = user.pixels()
        user.choose(layers.colour, column)
        assert changed(pixels, user.pixels()) > 0.001, column
    pixels = user.pixels()
    user.type(layers.cutoff, "-99999")
    assert changed(pixels, user.pixels()) > 0.05


def test_a_model_with_no_ore_gives_an_empty_pit_and_says_why(new_user, tmp_path):
    path = deposit.write(tmp_path / "m.csv", {**deposit.columns(), "Value": -1 - deposit.grades()})
    user = new_user()
    user.window.start(str(path))
    user.settle()
    assert (user.pit.blocks, user.notice) == (0, "")
    assert "no ore" in user.warnings["The pit is empty"].text.text()


def test_the_pointer_gives_mine_coordinates_on_a_rotated_grid(new_user, tmp_path):
    user = new_user()
    user.window.start(str(deposit.write_valued(tmp_path / "m.csv", 25)))
    user.settle()
    user.window.menus.looks["Top"].trigger()
    height, width, _ = user.pixels().shape
    points = (user.window.view.scene.point_at(width / 2, height / 2 + up) for up in (0, 50))
    middle, above = map(user.workspace.model.grid.to_mine, points)
    centres = deposit.columns(25)
    assert middle[:2] == pytest.approx([centres[axis][71] for axis in "XY"], abs=0.1)
    assert above[0] == pytest.approx(middle[0], abs=0.1)  # True north is up.
    assert above[1] > middle[1] + 5


def test_the_pit_comes_back_as_it_was_after_the_pattern(user):
    user.open_page("Scenarios")
    before = user.pixels()
    user.open_page("Pattern")
    assert changed(before, user.pixels()) > 0.05
    user.open_page("Scenarios")
    assert changed(before, user.pixels()) < 0.001


def test_enter_in_the_calculator_does_not_throw_it_away(user):
    user.click(user.window.slopes.calculate)
    dialog = user.dialog()
    user.bot.keyClick(dialog.fields["Face angle"], Qt.Key.Key_Return)
    assert user.dialogs() == [dialog]
