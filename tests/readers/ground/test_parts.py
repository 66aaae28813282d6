"""Choosing the layers of a topography, and settling the columns of a survey."""

import ezdxf
import numpy as np
import pytest

from pitviz.readers.ground.parts import choose_parts
from pitviz.support.errors import MissingSettingError
from tests.readers.ground import terrain
from tests.readers.ground.terrain import WRITERS, ground, nodes, on_plane, refused, rows_of

POINTS = nodes().reshape(-1, 3)


@pytest.mark.parametrize(
    ("wanted", "chosen"),
    [
        ("C,A", ["A", "C"]),
        (" c , a,", ["A", "C"]),
        ("A,B", ["A,B"]),
        ("B,A", ["A", "B"]),
        ("C,A,B", ["A,B", "C"]),
        ("*", ["A", "B", "A,B", "C"]),
    ],
)
def test_parts_are_listed_with_commas_and_a_name_may_hold_one(wanted, chosen):
    assert choose_parts("t", "layer", ["A", "B", "A,B", "C"], wanted) == chosen


def test_a_part_that_is_not_there_is_named():
    with pytest.raises(MissingSettingError, match='a layer "D"') as caught:
        choose_parts("t", "layer", ["A", "B"], "A,D")
    assert caught.value.choices == ("A", "B", "*")


@pytest.mark.parametrize("name", ["t.xyz", "t.csv", "t.stl", "t.obj", "t.asc", "t.tif"])
def test_a_part_of_a_file_that_has_none_is_warned_of(tmp_path, name):
    WRITERS[name](tmp_path / name, nodes())
    assert 'the part "TOPO" was not used' in on_plane(tmp_path / name, "TOPO")


def test_a_group_of_an_obj_file_can_be_chosen(tmp_path):
    faces = terrain.faces_of(nodes()) + 1
    text = rows_of("v {} {} {}", np.vstack([POINTS, POINTS + np.array([0, 0, 3])]))
    text += "g old ground\n" + rows_of("f {} {} {}", faces)
    (tmp_path / "t.obj").write_text(text + "o dump\n" + rows_of("f {} {} {}", faces + 63))
    assert on_plane(tmp_path / "t.obj", "old ground") == ""
    assert "every group was taken" in on_plane(tmp_path / "t.obj", lift=3)


def layered(path, frozen=(), **lifts):
    drawing = ezdxf.new()
    for layer, lift in lifts.items():
        drawing.layers.add(layer)
        for row in nodes(lift):
            drawing.modelspace().add_polyline3d(row.tolist(), dxfattribs={"layer": layer})
    for layer in frozen:
        drawing.layers.get(layer).freeze()
    drawing.saveas(path)
    return path


def test_a_frozen_layer_is_left_out_unless_it_is_named(tmp_path):
    path = layered(tmp_path / "t.dxf", ["OLD"], OLD=4, NEW=0)
    assert "left out, on the layers OLD" in on_plane(path)
    assert on_plane(path, "old", lift=4) == ""


def test_a_drawing_whose_only_ground_is_frozen_is_still_read(tmp_path):
    assert "taken from what is frozen" in on_plane(layered(tmp_path / "t.dxf", ["OLD"], OLD=0))


def test_strings_without_the_3d_flag_keep_the_elevation_of_each_vertex(tmp_path):
    path = layered(tmp_path / "t.dxf", A=0)
    drawing = ezdxf.readfile(path)
    for line in drawing.modelspace():
        line.dxf.flags = 0
    drawing.saveas(path)
    assert on_plane(path) == ""


@pytest.mark.parametrize(
    ("header", "row", "says"),
    [
        ("Punto;Norte;Este;Elevación;Descripción\n", "{n};{1};{0};{2};TN", ""),
        ("Point,E,N,H\n", "{n},{0},{1},{2}", ""),
        ("", "{n},{1},{0},{2},TN", "Columns 2 to 4 were read as northing, easting"),
        ("", "{n},{0},{1},{2},7", "Columns 2 to 4 were read as easting, northing"),
        ("", "BM{n} {1} {0} {2}", "Columns 2 to 4 were read as northing, easting"),
        ("", "{1} {0} {2}", "Columns 1 to 3 were read as northing, easting"),
        ("", "{0} {1} {2} 90 120 30", "Columns 1 to 3 were read as easting, northing"),
        ("", "{1},{0},{2},TN", "Columns 1 to 3 were read as northing, easting"),
    ],
)
def test_a_survey_is_read_with_or_without_a_header(tmp_path, header, row, says):
    (tmp_path / "t.txt").write_text(header + rows_of(row, POINTS), encoding="utf-8")
    warnings = on_plane(tmp_path / "t.txt")
    assert says in warnings
    assert bool(warnings) == bool(says)


@pytest.mark.parametrize(("header", "separator"), [("", ","), ("P,N,E,Z,D\n", ","), ("", " ")])
def test_a_survey_may_have_descriptions_of_any_length_but_no_stray_number(
    tmp_path, header, separator
):
    rows = rows_of("{n},{1},{0},{2},TN", POINTS).replace(",TN", "", 3).replace("TN", "top,bank", 2)
    (path := tmp_path / "t.txt").write_text(header + rows.replace(",", separator))
    assert "left out" not in on_plane(path)
    path.write_text(header + rows.replace("970.0", "970,0", 1).replace(",", separator))
    assert "the row has" in refused(path)


def test_points_that_end_at_excels_last_line_are_warned_of(tmp_path):
    (tmp_path / "t.csv").write_text("X,Y,Z\n" + "1,2,3\n" * 1_048_575)
    assert "Excel" in terrain.surface(tmp_path / "t.csv").warnings[0]


def test_points_above_each_other_are_refused_at_most_places_and_warned_of_at_many(tmp_path):
    terrain.xyz(tmp_path / "t.xyz", np.stack([nodes(), nodes(10)]))
    assert "several elevations at most of its places" in refused(tmp_path / "t.xyz")
    terrain.xyz(tmp_path / "t.xyz", np.vstack([nodes(), nodes(10)[:4]]))
    assert "several elevations at the same places" in ground(tmp_path / "t.xyz")[1]


def test_a_survey_that_fits_either_way_round_is_asked_about(tmp_path):
    points = POINTS - (0, 4000, 0)
    (tmp_path / "t.csv").write_text(rows_of("{n},{1},{0},{2}", points))
    place = (200, 220, 1000, 1000)
    assert "--topography-part easting-first or northing-first" in refused(
        tmp_path / "t.csv", place=place
    )
    samples, _ = ground(tmp_path / "t.csv", "northing-first", place)
    np.testing.assert_allclose(samples[:, 2], terrain.plane(samples[:, 0], samples[:, 1] + 4000))


def test_a_point_without_an_elevation_is_left_out(tmp_path):
    (tmp_path / "t.csv").write_text("X,Y,Z\n1033,5021,\n" + rows_of("{},{},{}", POINTS))
    assert "1 of 64 points was left out" in on_plane(tmp_path / "t.csv")


@pytest.mark.parametrize(
    ("header", "points", "cause"),
    [
        ("X,Y,Z", POINTS[:, [1, 0, 2]], "east and north swapped"),
        ("X,Y,Z", POINTS / 0.3048, "in feet"),
        ("X,Y,Z", POINTS / (1e3, 1e3, 1), "longitude and latitude"),
        ("Lon,Lat,Z", POINTS, "longitude and latitude"),
    ],
)
def test_points_that_miss_the_model_are_refused_with_the_likely_cause(
    tmp_path, header, points, cause
):
    (tmp_path / "t.csv").write_text(f"{header}\n" + rows_of("{},{},{}", points))
    assert cause in refused(tmp_path / "t.csv")
