"""Choosing an outline from a file."""

from tests.readers import made_up_format as made_up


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
