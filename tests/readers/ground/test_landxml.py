"""LandXML surfaces."""

import pytest

from tests.readers.ground.terrain import area, landxml, nodes, on_plane, refused, surface, tin


def test_the_public_sample_has_its_visible_faces_and_the_areas_that_it_states(data):
    path = data / "surfaces" / "Example_Clean.xml"
    every = surface(path, "*")
    assert (len(every.points), len(every.triangles)) == (264, 362)
    assert path.read_text().count("<F ") + path.read_text().count("<F>") == 362 + 64
    stated = {"A": 787.571393159215, "B": 285.932864395357, "C": 116.345528954459}
    assert {name: area(surface(path, name).triangles) for name in stated} == pytest.approx(stated)
    assert every.points[0].tolist() == pytest.approx([148078.6276, 6399036.7845, 1.85], abs=1e-4)


def test_an_invisible_face_is_no_ground(tmp_path):
    text = tin("EG", nodes(), '<F i="1">10 70 9990</F>')
    text = text.replace("</Pnts>", '<P id="9990">4900 1030 900</P></Pnts>')
    landxml(tmp_path / "t.xml", None, surfaces=text)
    assert on_plane(tmp_path / "t.xml") == ""


def test_several_surfaces_are_asked_about(tmp_path):
    landxml(tmp_path / "t.xml", None, surfaces=tin("Dump", nodes(5)) + tin("Ground, 2020", nodes()))
    assert "has 2 surfaces" in refused(tmp_path / "t.xml")
    assert on_plane(tmp_path / "t.xml", "Ground, 2020") == ""


@pytest.mark.parametrize(
    ("scale", "unit", "says"),
    [
        (3937 / 1200, "m", "converted from feet to metres"),
        (1, "m", "it was not converted"),
        (1, "ft", ""),
    ],
)
def test_feet_are_converted_only_where_that_fits_the_model(tmp_path, scale, unit, says):
    landxml(tmp_path / "t.xml", nodes() * scale, '<Imperial linearUnit="USSurveyFoot"/>')
    warnings = on_plane(tmp_path / "t.xml", length_unit=unit)
    assert says in warnings
    assert bool(warnings) == bool(says)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_name_is_read_in_the_encoding_of_the_file(tmp_path, encoding):
    landxml(path := tmp_path / "t.xml", nodes())
    text = path.read_text().replace("?>", ' encoding="windows-1251"?>').replace("EG", "Рельеф")
    path.write_text(text, encoding=encoding)
    assert on_plane(path, "Рельеф") == ""


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("?>", '?><!DOCTYPE a [<!ENTITY b "c"><!ENTITY d "&b;&b;">]>', "could expand"),
        ("</LandXML>", "", "damaged or cut off"),
        ("<F>10 ", "<F>11 ", "is not a face"),
        ('id="20"', 'id="10"', "of another point"),
        ("LandXML", "kml", "not LandXML"),
        ("Surface", "Parcel", "holds no surface"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(tmp_path, old, new, cause):
    landxml(path := tmp_path / "t.xml", nodes())
    path.write_text(path.read_text().replace(old, new))
    assert cause in refused(path)
