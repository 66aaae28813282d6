"""Choosing an outline from a file."""

from tests import deposit
from tests.readers import made_up_format as made_up
from tests.readers.geometry.drawings import box, dxf


def test_a_new_format_of_outlines_is_offered_and_read(user, monkeypatch, tmp_path):
    from pitviz.gui.widgets.polygon_field import PolygonField

    made_up.add(monkeypatch, **made_up.OUTLINES)
    field = PolygonField(user.workspace, ())
    field.setParent(user.window)
    field.load.click()
    offered = user.dialog().nameFilters()[0]
    assert "*.made" in offered and "*.dxf" in offered and "*.stl" not in offered
    user.choose_file(made_up.write(tmp_path / "p.made"))
    assert field.map.polygon == made_up.TRIANGLE


def over(west, south, east, north):
    """Return a box whose sides are counted in the deposit's blocks."""
    x, y = deposit.CORNER[:2]
    return box(x + 10 * west, y + 12 * south, x + 10 * east, y + 12 * north)


def picker_for(user, field, path):
    field._read(path)
    return user.dialogs()[-1]


def test_outlines_are_ticked_for_a_limit_and_for_a_zone(user, tmp_path):
    from tests.gui.user import LEFT

    rings = [over(1, 1, 8, 10), over(3, 3, 5, 6), over(9, 1, 12, 4)]
    path = dxf(tmp_path, A=rings, B=[over(-1, -1, 14, 12)])
    limits = user.window.limits["Limits"].outlines
    user.click(limits.adds["lease"])
    picker = picker_for(user, user.dialog().polygon, path)
    assert "not clear which is meant" in picker.fault.text() and not picker.ticked
    picker.accept()
    assert picker.isVisible()
    for place in ((2, 2), (4, 4), (10, 2)):
        user.bot.mouseClick(picker.map, LEFT, pos=picker.map.place(place).toPoint())
    user.settle()
    assert "2 outlines with 1 hole" in picker.count.text()
    picker.accept()
    assert not user.dialogs()
    listed = [limits.outlines.item(row).text() for row in range(limits.outlines.count())]
    assert listed == ["Lease 1: 8 corners in 2 rings", "Lease 2: 4 corners"]

    user.window.slopes.zones.commands["New zone…"].trigger()
    picker = picker_for(user, user.dialog().polygon, dxf(tmp_path, A=rings))
    assert picker.ticked == [0, 1, 2]
    picker.accept()
    user.answer("OK")
    user.settle()
    assert user.workspace.result.zone_map.numbers[0].sum() == 7 * 9 - 2 * 3 + 3 * 3


def test_an_exclusion_keeps_the_ground_of_a_ring_inside_it(user, tmp_path):
    path = dxf(tmp_path, A=[over(1, 1, 8, 10), over(3, 3, 5, 6)])
    user.click(user.window.limits["Limits"].outlines.adds["exclusions"])
    picker = picker_for(user, user.dialog().polygon, path)
    assert "gives 2 outlines." in picker.count.text() and "not taken" in picker.notes.text()
    picker.accept()
    assert [len(polygon) for polygon in user.workspace.study.limits.exclusions] == [4, 4]


def test_a_drawn_outline_that_crosses_itself_is_refused(user):
    user.click(user.window.limits["Limits"].outlines.adds["exclusions"])
    dialog = user.dialog()
    a, b, c, d = over(1, 1, 5, 5)
    dialog.polygon.map.show_polygon((a, c, b, d))
    user.answer("OK")
    assert "crosses itself at X = 512030, Y = 7204036" in dialog.fault.text()
