"""Which rings, layers and rows a lease or an exclusion takes from a file."""

import math

import numpy as np
import pytest
import shapely

from pitviz.model.areas import area_of
from pitviz.readers.geometry.outlines import read_outlines
from pitviz.support.errors import InputError, MissingSettingError
from tests.readers.geometry import drawings
from tests.readers.geometry.drawings import box, closed, dxf, table

OUTER, INNER = box(0, 0, 100, 90), box(10, 10, 40, 30)
# As one ring these two are sound too, and enclose 9,600.
WEST, EAST = [(60, 80), (20, 80), (20, 20), (60, 20)], box(140, 20, 180, 80)


def read(path, role="lease"):
    """Return the area of all the outlines together, and what was said of them."""
    found = read_outlines(path, role=role)
    ground = shapely.union_all([area_of(polygon) for polygon in found.polygons()])
    return pytest.approx(ground.area, rel=1e-4), " ".join(found.notes)


def labelled(folder, heading, labels, corners):
    return table(folder, f"{heading},X,Y", [(a, *b) for a, b in zip(labels, corners, strict=True)])


@pytest.mark.parametrize("heading", ["Tenement", "Concesion", "Description", "SID", "ID"])
@pytest.mark.parametrize("labels", ["AAAABBBB", "77773333"])
def test_a_column_of_any_name_parts_the_outlines(tmp_path, heading, labels):
    area, said = read(labelled(tmp_path, heading, labels, WEST + EAST))
    assert area == 4800 and f"where {heading} changes" in said


@pytest.mark.parametrize(
    ("heading", "labels", "corners"),
    [
        ("Z", "11112222", WEST + EAST),
        ("Side", "AAAABBBBB", closed(WEST + EAST)),
        ("Side", "AAABBBCC", WEST + EAST),
        ("Side", ["fence"] * 4 + [""] * 4, WEST + EAST),
    ],
)
def test_what_changes_along_one_ring_does_not_part_it(tmp_path, heading, labels, corners):
    assert read(labelled(tmp_path, heading, labels, corners))[0] == 9600


def test_a_column_that_fails_to_part_the_rows_by_one_stray_is_pointed_out(tmp_path):
    area, said = read(labelled(tmp_path, "Claim", "AAAABBBBC", [*WEST, *EAST, (100, 80)]))
    assert area == 9600 and "line 6: Claim changes" in said


def test_a_new_series_of_pegs_is_pointed_out(tmp_path):
    pegs = [f"{letter}{number}" for letter in "AB" for number in range(4)]
    area, said = read(labelled(tmp_path, "Name", pegs, WEST + EAST))
    assert area == 9600 and "line 6: Name changes" in said


@pytest.mark.parametrize(
    ("labels", "area"), [("12345678", 9600), ("11112222", 4800), ("12341234", 4800)]
)
@pytest.mark.parametrize("height", [(), (250,)])
def test_a_first_column_that_counts_is_no_coordinate(tmp_path, labels, area, height):
    rows = [(a, *b, *height) for a, b in zip(labels, WEST + EAST, strict=True)]
    found, said = read(table(tmp_path, "", rows))
    assert found == area and "read as ID, X, Y" in said


def test_the_points_of_a_surface_are_refused_as_such(tmp_path):
    rows = [(10 * x, 10 * y, x + y) for y in range(12) for x in range(12)]
    with pytest.raises(InputError, match="seems to be a surface"):
        read(table(tmp_path, "X,Y,Z", rows))


def test_a_plain_ring_is_a_hole_in_a_lease_and_not_in_an_exclusion(tmp_path):
    path = dxf(tmp_path, A=[OUTER, INNER])
    area, said = read(path)
    assert area == 8400 and "sheet's frame" in said
    area, said = read(path, "exclusion")
    assert area == 9000 and "inside another and was not taken as a hole" in said


@pytest.mark.parametrize("role", ["lease", "exclusion", "zone"])
@pytest.mark.parametrize("write", ["hatched", "wkt", "geojson", "shp"])
def test_a_stated_hole_is_one_in_every_role(tmp_path, role, write):
    path = getattr(drawings, write)(tmp_path, [OUTER, INNER], np.random.default_rng(1))
    assert read(path, role)[0] == 8400


@pytest.mark.parametrize(("height", "area"), [(200, 8400), (210, 9000)])
def test_rings_at_different_elevations_are_no_holes(tmp_path, height, area):
    inner = [(*corner, height) for corner in INNER]

    def draw(space):
        space.add_lwpolyline(OUTER, close=True, dxfattribs={"elevation": 200})
        for at in range(4):
            space.add_line(inner[at - 1], inner[at])

    assert read(dxf(tmp_path, draw))[0] == area
    rows = [*((1, *corner, 200) for corner in OUTER), *((2, *corner) for corner in inner)]
    assert read(table(tmp_path, "ID,X,Y,Z", rows))[0] == area


@pytest.mark.parametrize("role", ["lease", "exclusion"])
def test_a_ring_that_doubles_another_counts_once(tmp_path, role):
    area, said = read(dxf(tmp_path, A=[box(0.4, 0.4, 99.6, 89.6), OUTER]), role)
    assert area == 9000 and "only once" in said


def test_a_lease_is_taken_from_its_own_layer_or_else_from_all_with_a_warning(tmp_path):
    dump = [box(90, 0, 120, 7)]
    area, said = read(dxf(tmp_path, MiningLease=[OUTER], RECLAIM=dump))
    assert area == 9000 and "left out 1 outline on layer RECLAIM" in said
    area, said = read(dxf(tmp_path, A=[OUTER], B=dump))
    assert area == 9140 and "layers A, B were all taken as the lease" in said
    with pytest.raises(MissingSettingError):
        read(dxf(tmp_path, A=[OUTER], LEASE_PEGS=[box(5, 5, 6, 6)]))


@pytest.mark.parametrize("layers", [("L", "L"), ("L1", "L2")])
def test_a_road_between_two_corners_adds_nothing(tmp_path, layers):
    def draw(space):
        space.add_lwpolyline(OUTER[:3], dxfattribs={"layer": layers[0]})
        space.add_lwpolyline(closed(OUTER)[2:], dxfattribs={"layer": layers[1]})
        space.add_lwpolyline([(0, 0), (150, -50), (100, 90)], dxfattribs={"layer": "ROAD"})

    area, said = read(dxf(tmp_path, draw))
    assert area == 9000 and "layer ROAD (not closed)" in said


@pytest.mark.parametrize("name", ["HEADFRAME", "SAN_MARCOS_1", "SAN_MARCO", "FRAME"])
def test_a_ring_that_surrounds_nothing_is_no_frame(tmp_path, name):
    path = dxf(tmp_path, B=[box(100, 0, 120, 7)], **{name: [OUTER]})
    assert read(path, "exclusion")[0] == 9140


def test_a_title_block_goes_with_its_frame_and_a_border_is_asked_about(tmp_path):
    path = dxf(tmp_path, A=[INNER], FRAME=[OUTER], TITLEBLOCK=[box(70, 0, 100, 20)])
    assert read(path)[0] == 600
    notched = [(0, 0), (70, 0), (70, 20), (100, 20), (100, 90), (0, 90)]
    with pytest.raises(MissingSettingError, match="BORDER surrounds"):
        read(dxf(tmp_path, A=[INNER], BORDER=[notched]))


@pytest.mark.parametrize(
    "line",
    [
        [*closed(OUTER), (20, 0)],
        [*closed(OUTER), (100, 0), (100, 90), (60, 90)],
        [(30, 0), *OUTER[1:], (0, 0), (70, 0)],
    ],
)
def test_a_line_that_runs_past_its_start_ends_there(tmp_path, line):
    assert read(dxf(tmp_path, lambda space: space.add_lwpolyline(line)))[0] == 9000
    assert read(table(tmp_path, "X,Y", line))[0] == 9000


@pytest.mark.parametrize(
    ("draw", "area", "east"),
    [
        (lambda block: block.add_lwpolyline(box(0, 0, 40, 20), close=True), 800, 40 / 2**0.5),
        (lambda block: block.add_circle((0, 0), 100), math.pi * 1e4, 100),
        (
            lambda block: block.add_lwpolyline([(-100, 0, 1), (100, 0, 1)], "xyb", close=True),
            math.pi * 1e4,
            100,
        ),
    ],
)
def test_a_turned_block_is_stretched_with_the_block_around_it(tmp_path, draw, area, east):
    def nested(space):
        draw(space.doc.blocks.new("inner"))
        space.doc.blocks.new("outer").add_blockref("inner", (0, 0), dxfattribs={"rotation": 45})
        space.add_blockref("outer", (82, 51), dxfattribs={"xscale": 3, "yscale": 2})

    (polygon,) = read_outlines(dxf(tmp_path, nested)).polygons()
    assert area_of(polygon).area == pytest.approx(6 * area, rel=1e-4)
    assert max(x for x, _ in polygon) == pytest.approx(82 + 3 * east, abs=0.01)
