"""What a file is taken for when it comes without a role."""

import ezdxf
import pytest

from pitviz.readers.formats.likely_contents import likely_contents
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import InputError
from pitviz.support.progress import silent
from tests.readers.formats import omf_files

RING = [(0, 0), (9, 0), (9, 9)]
POINTS = "0,0,1\n9,0,2\n9,9,3\n"


def contents(path):
    return " ".join(likely_contents(path, Report(silent, "")))


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("t.xyz", POINTS, "surface"),
        ("t.asc", "X,Y,Z\n" + POINTS, "surface"),
        ("t.xyz", "0 0 1 200\n9 0 2 180\n", "surface blocks"),
        ("m.xyz", "X Y Z Value\n0 0 1 200\n9 0 2 180\n", "blocks"),
        ("t.csv", "X,Y,Z\n" + POINTS, "surface outlines"),
        ("t.csv", "X,Y,Z\n" + POINTS * 200, "surface"),
        ("p.csv", "East,North\n0,0\n9,0\n9,9\n", "outlines"),
        ("m.csv", "X,Y,Z,Au\n0,0,1,2\n9,0,2,3\n", "blocks"),
        ("m.dat", "1 2 3\n4 5 6\n", "blocks"),
    ],
)
def test_a_table_is_judged_by_its_columns(tmp_path, name, text, expected):
    (tmp_path / name).write_text(text)
    assert contents(tmp_path / name) == expected


@pytest.mark.parametrize(
    ("heights", "closed", "expected"),
    [([0], True, "outlines"), ([5], True, "surface outlines"), ([5, 6], False, "surface")],
)
def test_a_drawing_is_judged_by_its_elevations_and_its_rings(tmp_path, heights, closed, expected):
    drawing = ezdxf.new()
    for z in heights:
        drawing.modelspace().add_polyline3d([(x + 9 * z, y, z) for x, y in RING], close=closed)
    drawing.saveas(tmp_path / "d.dxf")
    assert contents(tmp_path / "d.dxf") == expected


def test_an_omf_file_is_the_model_only_if_it_holds_one(tmp_path):
    ground = omf_files.mesh("Ground", [(x, y, 5) for x, y in RING], [(0, 1, 2)])
    assert contents(omf_files.write(tmp_path / "t.omf", ground)) == "surface"
    both = omf_files.write(tmp_path / "m.omf", ground, omf_files.model((1, 1, 1), (9, 9, 9)))
    assert contents(both) == "blocks"


def test_a_format_that_is_not_read_gets_the_remedy_for_what_it_usually_holds(tmp_path):
    (tmp_path / "t.laz").write_bytes(b"LASF\0\0\1")
    with pytest.raises(InputError, match="Export the topography"):
        contents(tmp_path / "t.laz")
