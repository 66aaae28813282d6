"""Reading outlines from drawings and from tables of corners."""

import ezdxf
import pytest

from pitviz.readers.geometry.outlines import read_polygons
from pitviz.support.errors import InputError

CORNERS = ((512000.5, 7204000.0), (512100.0, 7204000.0), (512100.0, 7204090.0))


@pytest.mark.parametrize(
    "text",
    [
        "X,Y\n512000.5,7204000\n512100,7204000\n512100,7204090\n",
        "512000.5,7204000\n512100,7204000\n512100,7204090\n512000.5,7204000\n",
        "512000.5 7204000 9\n512100 7204000 9\n512100 7204090 9\n",
        "Name;Northing;Easting\nA;7204000;512000,5\nB;7204000;512100\nC;7204090;512100\n",
    ],
)
def test_corners_from_a_table(tmp_path, text):
    (tmp_path / "p.csv").write_text(text)
    assert read_polygons(tmp_path / "p.csv") == [CORNERS]


def test_several_outlines_in_one_table(tmp_path):
    rows = [f"{name},{x},{y}" for name in "ab" for x, y in CORNERS]
    (tmp_path / "p.csv").write_text("\n".join(["String,X,Y", *rows]))
    assert read_polygons(tmp_path / "p.csv") == [CORNERS] * 2


def test_closed_lines_from_dxf_and_not_the_open_ones(tmp_path):
    drawing = ezdxf.new()
    drawing.modelspace().add_lwpolyline(CORNERS, close=True)
    drawing.modelspace().add_polyline3d([(x, y, 5) for x, y in CORNERS], close=True)
    drawing.modelspace().add_lwpolyline([(0, 0), (5, 5), (9, 0)])
    drawing.saveas(tmp_path / "p.dxf")
    assert read_polygons(tmp_path / "p.dxf") == [CORNERS] * 2


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("p.csv", "X,Y\n1,2\n3,4\n", "encloses nothing"),
        ("p.csv", "X,Y\n1,2\n3,four\n5,1\n", "line 3"),
        ("p.csv", "A,B\n1,2\n3,4\n5,1\n", "no X and Y"),
        ("p.dxf", "not a drawing", "p.dxf"),
    ],
)
def test_a_bad_outline_says_why(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=cause):
        read_polygons(tmp_path / name)
