"""Typing, pasting and dragging the corners of a zone, a lease and an exclusion."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage

from pitviz.model.polygons import of_rings
from tests import deposit
from tests.gui.user import LEFT

TYPED = ((512010.123456, 7204020.654321), (512100.5, 7203990.25), (512120.0, 7204080.125))
CONTROL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def rotated(new_user, tmp_path):
    user = new_user()
    user.window.start(str(deposit.write_valued(tmp_path / "m.csv", 25)))
    user.settle()
    return user


def opened(user, what):
    adds = {"zone": user.window.slopes.zones.new, **user.window.limits["Limits"].outlines.adds}
    user.click(adds[what])
    return user.dialog()


def type_cell(user, table, row, column, text):
    table.setCurrentCell(row, column)
    table.editItem(table.item(row, column))
    editor = table.indexWidget(table.model().index(row, column))
    editor.setText(text)
    user.bot.keyClick(editor, Qt.Key.Key_Return)
    user.settle()


def paste(user, table, text):
    QGuiApplication.clipboard().setText(text)
    user.bot.keyClick(table, Qt.Key.Key_V, CONTROL)


def place_of(top_view, corner):
    return top_view.place(top_view.grid.from_mine(np.array([*corner, 0]))[:2])


@pytest.mark.parametrize("what", ["zone", "lease", "exclusions"])
def test_typed_corners_keep_every_digit_while_another_is_dragged(rotated, what):
    user, field = rotated, opened(rotated, what).polygon
    for row, corner in enumerate(TYPED):
        for column, number in enumerate(corner):
            type_cell(user, field.table, row, column, str(number))
    assert field.map.polygon == TYPED
    assert (field.table.currentRow(), field.table.currentColumn()) == (3, 0)  # Enter goes on.
    user.bot.mouseClick(field.map, LEFT, pos=place_of(field.map, TYPED[0]).toPoint())
    assert field.table.currentRow() == 0
    user.drag(field.map, place_of(field.map, TYPED[2]), field.map.place((8, 9)))
    moved = tuple(float(field.table.item(2, column).text()) for column in (0, 1))
    assert moved == pytest.approx(deposit.turned(np.array([[80, 108, 0]]), 25)[0, :2], abs=0.5)
    user.answer("OK")
    study = user.workspace.study
    kept = study.slopes.zones[0].polygon if what == "zone" else getattr(study.limits, what)[0]
    assert kept == (*TYPED[:2], moved)


def test_corners_are_pasted_added_removed_and_copied(user):
    dialog = opened(user, "lease")
    field, table = dialog.polygon, dialog.polygon.table
    paste(user, table, "Northing\tEasting\n" + "".join(f"{n}\t{e}\n" for e, n in TYPED))
    assert field.map.polygon == TYPED
    paste(user, table, "1\t2\n3\tfour\n5\t6\n")
    assert 'Nothing was pasted. "four"' in dialog.fault.text() and field.map.polygon == TYPED
    table.setCurrentCell(1, 0)
    user.click(field.add)
    assert field.map.polygon == (*TYPED[:2], (512110.25, 7204035.1875), TYPED[2])
    user.click(field.remove)
    on_side = np.mean(TYPED[:2], axis=0)
    user.bot.mouseClick(field.map, LEFT, pos=place_of(field.map, on_side).toPoint())
    assert field.map.polygon[1] == pytest.approx(on_side, abs=0.5)
    user.bot.keyClick(table, Qt.Key.Key_Delete)
    user.bot.keyClick(table, Qt.Key.Key_C, CONTROL)
    assert QGuiApplication.clipboard().text().splitlines() == [
        "512010.123456\t7204020.654321",
        "512100.5\t7203990.25",
        "512120\t7204080.125",
    ]
    paste(user, table, "".join(f"{n}\t{e}\n" for e, n in TYPED))
    assert "East and north seem to be swapped" in field.note.text()


def test_a_bad_or_half_typed_corner_is_kept_and_refused_and_moves_nothing(user):
    dialog = opened(user, "zone")
    field = dialog.polygon
    field.map.show_polygon(TYPED)
    boxes = field.map.geometry(), field.table.geometry(), field.geometry()
    for text, cause in (("5l2000", "not a coordinate"), ("512000", "Type its north")):
        type_cell(user, field.table, 3, 0, text)
        user.bot.mouseClick(field.map, LEFT, pos=field.map.place((2, 9)).toPoint())
        user.answer("OK")
        assert dialog.fault.text().startswith("Corner 4") and cause in dialog.fault.text()
        assert (field.table.item(3, 0).text(), field.map.polygon) == (text, TYPED)
        assert (field.map.geometry(), field.table.geometry(), field.geometry()) == boxes
    field.table.setCurrentCell(3, 0)
    user.click(field.remove)
    user.answer("OK")
    assert user.workspace.study.slopes.zones[0].polygon == TYPED


def test_a_hole_stays_a_hole_when_one_of_its_corners_is_typed(user):
    field = opened(user, "lease").polygon
    hole = ((512080.0, 7204020.0), (512090.0, 7204020.0), (512090.0, 7204030.0))
    field.map.show_polygon(of_rings([TYPED, hole]))
    type_cell(user, field.table, 3, 0, "512 075,5")
    assert field.checked() == of_rings([TYPED, ((512075.5, 7204020.0), *hole[1:])])


def test_the_map_rules_round_mine_coordinates_on_a_rotated_grid_and_has_a_sharp_crest(rotated):
    field = opened(rotated, "lease").polygon
    picture = field.map.grab().toImage().convertToFormat(QImage.Format.Format_Grayscale8)
    grey = np.array(picture.constBits()).reshape(picture.height(), -1).astype(int)
    # This place is just off the model, where only the ruling can be bright.
    x, y = place_of(field.map, (512000, 7204100)).toPoint().toTuple()
    assert grey[y + 9, x - 1 : x + 2].max() > grey[y + 9, x + 6] + 20
    # A block is over 25 pixels wide, but the crest is a dark line that is crossed in three.
    x, y = field.map.place((6.5, 5.5)).toPoint().toTuple()
    assert (grey[y, x : x + 147] - grey[y, x + 3 : x + 150]).max() > 80
    rotated.hover(field.map, place_of(field.map, (512100, 7204050)))
    east, north = map(float, field.place.text().replace("\u202f", "").split()[1::2])
    assert (east, north) == pytest.approx((512100, 7204050), abs=0.5)
