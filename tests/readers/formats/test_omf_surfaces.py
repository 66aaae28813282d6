"""Topography and outlines from OMF 1 and OMF 2."""

import numpy as np
import omf
import polars as pl
import pytest

from pitviz.readers.formats.omf.reader import read_omf_outlines, read_omf_surface
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.progress import silent
from tests import deposit
from tests.readers.formats.omf_files import attribute, composite, mesh, model, write
from tests.readers.helpers import read_polygons, refusal
from tests.readers.prepare.test_topography import FACES, POINTS, TONNES_UNDER

REPORT = Report(silent, "")
NAMES = ("North", "South", "Pit, 2024", "Pit")
RING = [(0, 0, 5), (9, 0, 5), (9, 7, 5), (0, 7, 5)]


def triangle(height):
    return np.array([(0, 0, height), (9, 0, height), (0, 9, height)], dtype=float)


def in_omf_1(path):
    elements = [
        omf.SurfaceElement(
            name=name, geometry=omf.SurfaceGeometry(vertices=triangle(at), triangles=[[0, 1, 2]])
        )
        for at, name in enumerate(NAMES)
    ]
    omf.OMFWriter(omf.Project(elements=elements), str(path))
    return path


def in_omf_2(path):
    return write(path, *(mesh(name, triangle(at), [(0, 1, 2)]) for at, name in enumerate(NAMES)))


def grid_surface(heights):
    geometry = {
        "type": "GridSurface",
        "orient": {"origin": (100, 200, 50), "u": (0, 1, 0), "v": (-1, 0, 0)},
        "grid": {"type": "Regular", "size": (10, 4), "count": (2, 1)},
        "heights": pl.DataFrame({"scalar": heights}),
    }
    return {"name": "DEM", "geometry": geometry}


@pytest.mark.parametrize("links", [FACES, [(0, 1), (2, 3)], None], ids=["faces", "lines", "points"])
def test_a_topography_cuts_the_model_once_both_origins_are_added(tmp_path, links):
    element = mesh("Ground", POINTS - (512_000, 7_204_000, 1000), links, origin=(12_000, 4000, 900))
    path = write(tmp_path / "t.omf", composite("Site", element), origin=(500_000, 7_200_000, 100))
    summary = deposit.solve(deposit.write(tmp_path / "m.csv"), {"topography": path}).to_dict()
    assert summary["model"]["tonnes"] == pytest.approx(TONNES_UNDER)


def test_a_topography_in_feet_is_converted_for_a_model_in_metres(tmp_path):
    path = write(tmp_path / "t.omf", mesh("Ground", POINTS / 0.3048, FACES), units="feet")
    summary = deposit.solve(deposit.write(tmp_path / "m.csv"), {"topography": path}).to_dict()
    assert summary["model"]["tonnes"] == pytest.approx(TONNES_UNDER)


def test_a_grid_surface_runs_along_u_first_and_leaves_out_what_has_no_height(tmp_path):
    path = write(tmp_path / "t.omf", grid_surface([1, 2, 3, 4, 5, np.nan] * np.ones(6)))
    surface = read_omf_surface(path, None, REPORT)
    expected = [[100, 200, 51], [100, 210, 52], [100, 220, 53], [96, 200, 54], [96, 210, 55]]
    assert surface.points.tolist() == expected
    assert "1 points have no value" in surface.warnings[0]


@pytest.mark.parametrize("save", [in_omf_1, in_omf_2])
@pytest.mark.parametrize(
    ("part", "heights"),
    [
        ("South", [1]),
        ("North, South", [0, 1]),
        ("Pit, 2024", [2]),
        ("Pit,Pit, 2024,North,Pit", [0, 2, 3]),
        ("*", [0, 1, 2, 3]),
    ],
)
def test_several_parts_are_taken_together_and_a_name_may_hold_a_comma(
    tmp_path, save, part, heights
):
    surface = read_omf_surface(save(tmp_path / "t.omf"), part, REPORT)
    assert surface.triangles[:, 0, 2].tolist() == heights


@pytest.mark.parametrize("save", [in_omf_1, in_omf_2])
@pytest.mark.parametrize(("part", "cause"), [(None, "more than one"), ("North,East", '"East"')])
def test_a_part_that_is_missing_or_unknown_is_asked_for(tmp_path, save, part, cause):
    with pytest.raises(MissingSettingError, match=cause) as caught:
        read_omf_surface(save(tmp_path / "t.omf"), part, REPORT)
    assert (caught.value.setting, caught.value.choices) == ("topography_part", (*NAMES, "*"))


def test_parts_of_different_kinds_are_all_used(tmp_path):
    site = composite("Site", mesh("Dump", triangle(7), [(0, 1, 2)]), grid_surface([0.0] * 6))
    path = write(tmp_path / "t.omf", site, mesh("Spots", RING))
    triangles = read_omf_surface(path, "Site", REPORT).triangles
    sides = triangles[:, 1:] - triangles[:, :1]
    assert np.cross(sides[:, 0], sides[:, 1])[:, 2].sum() / 2 == 9 * 9 / 2 + 20 * 4
    joined = read_omf_surface(path, "Dump,Spots", REPORT)
    assert (len(joined.triangles), joined.points[:, 2].tolist()) == (0, [7, 7, 7, 5, 5, 5, 5])
    assert "no triangles in Spots" in joined.warnings[0]


def test_segments_in_any_order_make_an_outline(tmp_path):
    path = write(tmp_path / "p.omf", mesh("Lease", RING, [(2, 3), (1, 0), (0, 3), (1, 2)]))
    (line,) = read_omf_outlines(path, REPORT).lines
    assert (line.closed, line.layer) == (True, "Lease")
    assert set(read_polygons(path)[0]) == {corner[:2] for corner in RING}


def test_a_file_without_what_its_role_needs_says_what_it_holds(tmp_path):
    blocks = write(tmp_path / "m.omf", model((1, 1, 1), (9, 9, 9), attribute("Value", [1.0])))
    with pytest.raises(InputError, match=r"a block model, but no lines\. Export the outline"):
        read_polygons(blocks)
    assert "but no surface. Export the topography" in refusal(blocks, topography=str(blocks))
    assert "give it as the topography" in refusal(in_omf_2(tmp_path / "t.omf"))


def test_the_pyramid_has_its_faces_and_says_that_its_outline_was_not_used(data):
    surface = read_omf_surface(data / "surfaces/pyramid.omf", None, REPORT)
    sides = surface.triangles[:, 1:] - surface.triangles[:, :1]
    areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1) / 2
    assert sorted(areas) == pytest.approx([2**0.5] * 4 + [2, 2])
    assert "and not Pyramid outline" in surface.warnings[0]


@pytest.mark.parametrize(
    ("part", "triangles", "points"),
    [("Pyramid surface,Cube faces", 18, 0), ("Pyramid grid surface", 0, 9), ("Composite", 0, 16)],
)
def test_the_surfaces_in_one_of_everything_are_read(data, part, triangles, points):
    surface = read_omf_surface(data / "exports/one_of_everything.omf", part, REPORT)
    assert (len(surface.triangles), len(surface.points)) == (triangles, points)


def test_omf_1_surfaces_are_where_the_omf_package_puts_them(data):
    with (path := data / "exports/surface_v1.omf").open("rb") as file:
        project = omf.OMFReader(file).get_project()
    shapes = {e.name: e.geometry for e in project.elements if hasattr(e.geometry, "triangles")}
    assert len(shapes) > 5
    for name, shape in shapes.items():
        points = np.asarray(shape.vertices.array) + np.asarray(shape.origin + project.origin)
        found = read_omf_surface(path, name, REPORT).triangles
        np.testing.assert_allclose(found, points[shape.triangles.array])
