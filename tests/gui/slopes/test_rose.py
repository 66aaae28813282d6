"""The rose, its table, the calculator and the zones."""

import math

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

import pitviz
from pitviz.model.settings.slopes import Slopes
from tests import deposit
from tests.gui.user import LEFT, changed


def test_the_pit_follows_a_dragged_handle_and_one_undo_takes_it_back(user, tmp_path):
    rose, table = user.window.slopes.rose, user.window.slopes.table
    before, pixels, seen = user.pit, user.pixels(), []

    def look():
        user.settle()
        seen.append((table.item(0, 1).text(), user.pit.value))

    user.drag(rose, *(rose.place(0, dip) for dip in (45, 41, 37, 35)), between=look)
    solved = [
        (str(d), pitviz.solve(tmp_path / "gold.csv", slopes=d).pit.value) for d in (41, 37, 35)
    ]
    assert seen == solved
    assert changed(pixels, user.pixels()) > 0.02
    user.window.menus.undo.trigger()
    assert changed(pixels, user.pixels()) == 0
    assert (user.pit, rose.rose.pairs, user.workspace.earlier) == (before, ((0, 45),), [])


def test_a_drag_faster_than_the_solver_ends_on_its_last_place(user):
    rose = user.window.slopes.rose
    user.drag(rose, *(rose.place(0, dip) for dip in range(45, 51)), rose.place(90, 50))
    user.settle()
    assert user.pit and user.workspace.result.study.slopes.pairs == ((90, 50),)


def test_the_rose_keeps_its_scale_when_a_handle_is_released(user):
    rose = user.window.slopes.rose
    rings = [rose.place(90, dip) for dip in (30, 60)]
    for start, end, dip in ((45, 58, 58), (58, 27, 27), (27, 22, 25)):  # The last is off the scale.
        target = rose.place(0, end)
        user.drag(rose, rose.place(0, start), target)
        user.settle()
        assert user.workspace.study.slopes.pairs == ((0, dip),)
        assert [rose.place(90, ring) for ring in (30, 60)] == rings
    user.type_dip("72")
    assert rose.scale == (25, 80)
    user.drag(rose, rose.place(0, 72), rose.place(0, 50))
    assert (rose.rose.pairs, rose.scale) == (((0, 50),), (25, 80))


def test_a_bad_cell_is_not_lost_to_another_zone_without_a_question(user):
    slopes = user.window.slopes
    slopes.zones.commands["A zone for each rock type"].trigger()
    first = slopes.zones.name
    user.type_dip("3O")
    for step in (lambda: user.choose(slopes.zones.choice, None), slopes.zones.new.click):
        step()
        assert f'for {first} is unfinished. "3O" is not a number' in user.dialog().text()
        user.answer("Go back")
        assert (slopes.zones.choice.currentText(), slopes.table.item(0, 1).text()) == (first, "3O")
    user.choose(slopes.zones.choice, None)
    user.answer("Discard")
    assert (slopes.zones.name, slopes.table.pairs()) == ("Main slopes", ((0, 45),))
    assert not user.workspace.faults
    user.type_dip("4O")
    user.bot.keyClick(slopes.rose, Qt.Key.Key_Up)
    user.settle()
    assert 'was replaced. "4O" is not a number' in user.notice


@pytest.mark.parametrize("top", [38, ""])
def test_a_dip_column_takes_the_place_of_main_slopes_that_no_block_uses(new_user, tmp_path, top):
    dips = [top if z > 3 else 52 for z in deposit.indices()[:, 2]]
    table = {**deposit.columns(), "Value": deposit.values().round(6), "Dip": dips}
    user = new_user()
    user.window.start(str(deposit.write(tmp_path / "m.csv", table)))
    user.settle()
    slopes = user.window.slopes
    user.choose(slopes.by_block, "Dip")
    user.settle()
    assert slopes.table.isVisible() == slopes.add.isEnabled() == (top == "")
    if top == "":  # Those blocks take the main slopes.
        assert (slopes.zones.name, slopes.rose.rose.pairs) == ("Main slopes", ((0, 45),))
        return
    assert slopes.dips.rows == [["38", "286"], ["52", "572"]]  # two and four benches of 13 × 11
    assert (slopes.zones.name, slopes.rose.column_dips) == ("Column Dip", (38, 52))
    user.drag(slopes.rose, slopes.rose.place(0, 38), slopes.rose.place(0, 30))
    slopes.dips.selectRow(1)
    user.type(slopes.levels, "9")
    user.settle()
    assert slopes.rose.rose.pairs == ((0, 52),) and user.pit
    assert user.workspace.study.slopes == Slopes(levels=9, column="Dip")
    user.choose(slopes.by_block, "")
    assert slopes.table.isVisible() and slopes.rose.rose.pairs == ((0, 45),)


def test_handles_are_added_and_removed_in_step_with_the_table(user):
    rose, table = user.window.slopes.rose, user.window.slopes.table
    user.bot.mouseDClick(rose, LEFT, pos=rose.place(135, 41).toPoint())
    assert table.pairs() == user.workspace.study.slopes.pairs == ((0, 45), (135, 41))
    user.bot.keyClick(rose, Qt.Key.Key_Up)
    user.type_dip("48")
    assert rose.rose.pairs == ((0, 48), (135, 42))
    user.bot.mouseClick(rose, Qt.MouseButton.RightButton, pos=rose.place(0, 48).toPoint())
    user.settle()
    assert table.pairs() == user.workspace.result.study.slopes.pairs == ((135, 42),)
    assert abs(rose.achieved - 42).max() <= 1


def test_the_table_takes_a_paste_and_refuses_a_bad_one_whole(user):
    table = user.window.slopes.table
    for text in ("Azimuth\tDip\r\n0\t55,5\r\n180\t40\r\n", "0\t50\n90\tsteep\n"):
        QGuiApplication.clipboard().setText(text)
        user.bot.keyClick(table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
        assert table.pairs() == user.workspace.study.slopes.pairs == ((0, 55.5), (180, 40))
    assert '"steep" is not a number' in user.notice


def test_the_calculator_gives_its_dip_to_the_rose(user):
    user.click(user.window.slopes.calculate)
    for name, text in zip(user.dialog().fields, ("10", "90", "5", "4", "30", "1"), strict=True):
        user.type(user.dialog().fields[name], text)
    assert user.dialog().overall.text() == "45.0°"  # It rises 40 m over two berms and a ramp.
    user.type(user.dialog().fields["Ramps"], "0")
    user.answer("Use all round")
    assert user.workspace.study.slopes.pairs == ((0, 69.4),)


def test_each_rock_type_takes_its_own_dip_and_shows_in_3d(user, tmp_path):
    slopes = user.window.slopes
    slopes.zones.commands["A zone for each rock type"].trigger()
    user.choose(
        slopes.zones.choice, [z.name for z in user.workspace.study.slopes.zones].index("Oxide")
    )
    user.type_dip("30")
    pixels = user.pixels()
    zone = {"name": "Top", "dips": 30, "elevations": [1032, math.inf]}
    same = pitviz.solve(tmp_path / "gold.csv", settings={"slopes": {"zone": [zone]}})
    assert user.pit.value == same.pit.value < pitviz.solve(tmp_path / "gold.csv").pit.value
    user.choose(user.window.layers.colour, " Slope zone")
    assert changed(pixels, user.pixels()) > 0.1
    legend, _ = user.window.display.frame.legends
    assert sorted(name for _, name in legend.marks) == ["Fresh  45°", "Oxide  30°"]
    for _ in range(2):
        user.window.menus.undo.trigger()
    assert (slopes.zones.name, slopes.table.pairs()) == ("Main slopes", ((0, 45),))


def test_a_zone_is_drawn_on_the_top_view_or_read_from_a_file(user, tmp_path):
    assert user.window.slopes.zones.new.text() == "New zone…"
    user.click(user.window.slopes.zones.new)
    dialog = user.dialog()
    user.answer("OK")
    assert "has no rule" in dialog.fault.text()
    top_view = dialog.polygon.map
    for corner in ((0, 0), (6, 0), (6, 11), (0, 11)):
        user.bot.mouseClick(top_view, LEFT, pos=top_view.place(corner).toPoint())
    assert top_view.polygon[2] == pytest.approx(
        (deposit.CORNER[0] + 60, deposit.CORNER[1] + 132), abs=1
    )
    user.answer("OK")
    user.type_dip("60")
    user.settle()
    assert user.pit
    zone_map = user.workspace.result.zone_map
    assert (zone_map.numbers[:, :, :6] == 1).all() and not zone_map.numbers[:, :, 6:].any()
    (tmp_path / "edge.csv").write_text("X,Y\n512000,7204000\n512130,7204000\n512000,7204132\n")
    user.window.slopes.zones.commands["Change this zone…"].trigger()
    dialog = user.dialog()
    dialog.polygon._read(tmp_path / "edge.csv")
    user.answer("OK")
    (zone,) = user.workspace.study.slopes.zones
    assert (zone.pairs, len(zone.polygon)) == (((0, 60),), 3)
