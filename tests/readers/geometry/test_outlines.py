"""Reading outlines from drawings and from tables of corners."""

import json
import math

import ezdxf
import pytest
import shapefile

from pitviz.model.areas import area_of
from pitviz.readers.geometry.outlines import read_outlines
from pitviz.support.errors import InputError, MissingSettingError
from tests.readers.geometry.drawings import box, dxf, table
from tests.readers.helpers import read_polygons

CORNERS = ((512000.5, 7204000.0), (512100.0, 7204000.0), (512100.0, 7204090.0))
OTHER = tuple((x + 500, y) for x, y in CORNERS)


@pytest.mark.parametrize(
    "text",
    [
        "X,Y\n512000.5,7204000\n512100,7204000\n512100,7204090\n",
        "512000.5,7204000\n512100,7204000\n512100,7204090\n512000.5,7204000\n",
        "X,Y\nm,m\n512000.5,7204000\n512100,7204000\n512100,7204090\n",
        "512000.5 7204000 9\n512100 7204000 9\n512100 7204090 9\n",
        "Name;Northing;Easting\nA;7204000;512000,5\nB;7204000;512100\nC;7204090;512100\n",
    ],
)
def test_corners_from_a_table(tmp_path, text):
    (tmp_path / "p.csv").write_text(text)
    assert read_polygons(tmp_path / "p.csv") == [CORNERS]


def test_several_outlines_in_one_table(tmp_path):
    rows = [f"{name},{x},{y}" for name, ring in (("a", CORNERS), ("b", OTHER)) for x, y in ring]
    (tmp_path / "p.csv").write_text("\n".join(["String,X,Y", *rows]))
    assert read_polygons(tmp_path / "p.csv") == [CORNERS, OTHER]


def test_closed_lines_from_dxf_and_not_the_open_ones(tmp_path):
    drawing = ezdxf.new()
    drawing.modelspace().add_lwpolyline(CORNERS, close=True)
    drawing.modelspace().add_polyline3d([(x, y, 5) for x, y in OTHER], close=True)
    drawing.modelspace().add_lwpolyline([(0, 0), (5, 5), (9, 0)])
    drawing.saveas(tmp_path / "p.dxf")
    assert read_polygons(tmp_path / "p.dxf") == [CORNERS, OTHER]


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


def areas(path, **choices):
    return [area_of(polygon).area for polygon in read_outlines(path, **choices).polygons()]


def said(path, **choices):
    found = read_outlines(path, **choices)
    return " ".join([found.summary(), *found.notes])


def half_disc(space):
    space.add_arc((0, 0), 1000, 90, 270, dxfattribs={"extrusion": (0, 0, -1)})
    space.add_line((0, 1000), (0, -1000))


def hatched_half_disc(space):
    edges = space.add_hatch(dxfattribs={"extrusion": (0, 0, -1)}).paths.add_edge_path()
    edges.add_line((0, 1000), (0, -1000))
    edges.add_arc((0, 0), 1000, 90, 270, ccw=False)


def parabola(space):
    space.add_open_spline([(0, -1000), (2000, 0), (0, 1000)], degree=2)
    space.add_line((0, 1000), (0, -1000))


@pytest.mark.parametrize(
    ("draw", "area"),
    [
        (lambda space: space.add_circle((0, 0), 1000), math.pi),
        (lambda space: space.add_ellipse((0, 0), (1000, 0), 0.3), 0.3 * math.pi),
        (lambda s: s.add_lwpolyline([(0, 1e3, -1), (0, -1e3, 0)], "xyb", close=True), math.pi / 2),
        (half_disc, math.pi / 2),
        (hatched_half_disc, math.pi / 2),
        (parabola, 4 / 3),  # two thirds of 2 by 1
    ],
)
def test_curves_enclose_their_true_area_on_their_true_side(tmp_path, draw, area):
    (polygon,) = read_polygons(dxf(tmp_path, draw))
    assert area_of(polygon).area == pytest.approx(area * 1e6, rel=2e-5)
    assert max(east for east, _ in polygon) == pytest.approx(1000, abs=0.01)


def test_rings_alternate_between_hole_and_island_and_overlaps_are_no_holes(tmp_path):
    rings = [box(0, 0, 100, 100), box(10, 10, 60, 60), box(20, 20, 30, 30), box(90, 0, 120, 7)]
    path = dxf(tmp_path, A=rings)
    assert areas(path) == [7500, 100, 210]
    assert "3 outlines with 1 hole" in said(path)


def test_a_ring_that_reaches_its_hole_through_a_slit_has_a_hole(tmp_path):
    ring = [(0, 0), (9, 0), (9, 9), (6, 6), (6, 3), (3, 3), (3, 6), (6, 6), (9, 9), (0, 9)]
    assert areas(table(tmp_path, "X,Y", ring)) == [72]


def test_a_frame_is_left_out_by_its_name_or_else_asked_about(tmp_path):
    lease, frame = [box(10, 10, 40, 30)], [box(0, 0, 100, 100)]
    path = dxf(tmp_path, A=lease, Sheet_Frame=frame)
    assert areas(path) == [600] and "left out 1 line on layer Sheet_Frame" in said(path)
    path = dxf(tmp_path, A=lease, B=frame)
    with pytest.raises(MissingSettingError, match=r"layer B surrounds one on layer A.*p\.dxf:A"):
        areas(path)
    assert areas(path, layers="a") == [600]
    assert areas(path, layers="A, B") == areas(path, layers="*") == [600, 10_000]
    with pytest.raises(InputError, match=r'layer "C"\. Choose from A, B'):
        areas(path, layers="C")


def test_a_lease_keeps_what_other_layers_draw_inside_it(tmp_path):
    path = dxf(tmp_path, Lease=[box(0, 0, 100, 100)], Plant=[box(10, 10, 40, 30)])
    assert areas(path, role="lease")[0] == 10_000
    assert "on layer Plant (not named as a lease)" in said(path, role="lease")
    assert "not taken as a hole" in said(path, role="lease", layers="*")
    with pytest.raises(MissingSettingError):
        areas(path, role="exclusion")


def test_hidden_layers_are_left_out_unless_they_are_chosen(tmp_path):
    rings = {"New": [box(0, 0, 10, 10)], "Old": [box(5, 5, 30, 30)]}
    path = dxf(tmp_path, lambda space: space.doc.layers.add("Old").freeze(), **rings)
    assert areas(path) == [100] and "layer Old (frozen" in said(path)
    assert areas(path, layers="Old") == [625]


def test_an_open_line_is_closed_with_a_warning_only_if_nothing_else_is_closed(tmp_path):
    def draw(space):
        space.add_lwpolyline(box(10, 10, 40, 30), dxfattribs={"layer": "Lease"})

    path = dxf(tmp_path, draw)
    assert areas(path) == [600] and "gap was 20.00" in said(path)
    path = dxf(tmp_path, draw, Other=[box(0, 0, 100, 100)])
    assert areas(path) == [10_000] and "1 line on layer Lease (not closed)" in said(path)
    with pytest.raises(InputError, match="layer Lease stops at X = 10, Y = 10"):
        areas(path, role="lease")


def test_pieces_that_fail_to_meet_are_refused_at_the_gap(tmp_path):
    def draw(space):
        space.add_lwpolyline([(0, 0), (100, 0), (100, 97)])
        space.add_lwpolyline([(100, 100), (0, 100), (0, 4)])

    with pytest.raises(InputError, match="gap of 3 between X = 100, Y = 97 and X = 100, Y = 100"):
        areas(dxf(tmp_path, draw))


@pytest.mark.parametrize("as_lines", [False, True])
def test_a_ring_that_crosses_itself_is_refused_by_place(tmp_path, as_lines):
    ring = [(512000, 7204000), (512060, 7204060), (512060, 7203970), (512000, 7204030)]

    def draw(space):
        for at in range(4):
            space.add_line(ring[at - 1], ring[at])

    with pytest.raises(InputError, match="crosses itself at X = 512015, Y = 7204015"):
        areas(dxf(tmp_path, draw) if as_lines else table(tmp_path, "X,Y", ring))


def test_too_many_corners_are_thinned_if_that_changes_nothing(tmp_path):
    side = [(step / 100, 0) for step in range(12_000)]
    assert areas(table(tmp_path, "X,Y", [*side, (120, 0), (120, 50)])) == [3000]
    curve = [(step, step**2) for step in range(12_000)]
    with pytest.raises(InputError, match="limit is 10,000"):
        areas(table(tmp_path, "X,Y", [(x * 1e4, y) for x, y in curve]))


def test_a_column_that_numbers_the_corners_does_not_split_them(tmp_path):
    rows = [(number % 4, *box(0, 0, 7, 9)[number % 4]) for number in range(5)]
    assert areas(table(tmp_path, "ID,X,Y", rows)) == [63]


def test_a_blank_row_parts_two_outlines_that_cannot_be_one(tmp_path):
    rows = [*box(0, 0, 7, 9), (), *box(20, 3, 30, 5)]
    assert areas(table(tmp_path, "X,Y", rows)) == [63, 20]


def test_an_open_datamine_string_is_left_out_beside_a_closed_one(tmp_path):
    rows = [(1, *corner) for corner in [*box(0, 0, 7, 9), (0, 0)]]
    path = table(tmp_path, "PVALUE,XP,YP", [*rows, (2, 20, 0), (2, 30, 9), (2, 40, 0)])
    assert areas(path) == [63] and "not closed" in said(path)


def write_shapes(folder, *rings):
    with shapefile.Writer(folder / "p.shp") as writer:
        writer.field("CODE", "N")
        for ring in rings:
            writer.poly([[*ring, ring[0]]])
            writer.record(1)
    return folder / "p.shp"


def test_one_feature_inside_another_is_no_hole_and_the_shp_file_is_enough(tmp_path):
    path = write_shapes(tmp_path, box(0, 0, 100, 100), box(10, 10, 40, 30))
    for suffix in (".shx", ".dbf"):
        path.with_suffix(suffix).unlink()
    assert areas(path) == [10_000, 600]


def test_a_deleted_feature_is_left_out(tmp_path):
    path = write_shapes(tmp_path, box(0, 0, 10, 10), box(20, 0, 23, 3))
    records = bytearray(path.with_suffix(".dbf").read_bytes())
    records[int.from_bytes(records[8:10], "little")] = ord("*")
    path.with_suffix(".dbf").write_bytes(records)
    assert areas(path) == [9] and "1 marked as deleted" in said(path)


def test_longitudes_and_latitudes_are_refused_as_such(tmp_path):
    ring = box(121.46, -30.79, 121.52, -30.75)
    (tmp_path / "p.prj").write_text('GEOGCS["GCS_WGS_1984"]')
    (tmp_path / "p.json").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    paths = write_shapes(tmp_path, ring), tmp_path / "p.json", table(tmp_path, "Lon,Lat", ring)
    for path in paths:
        with pytest.raises(InputError, match="in longitude and latitude"):
            areas(path)
    for suffix in (".shp", ".shx", ".dbf"):
        paths[0].with_suffix(suffix).unlink()
    assert areas(write_shapes(tmp_path, box(1000, 5000, 1007, 5009))) == [63]  # a wrong .prj
