"""A design's files, read back with other libraries. Its shape is made by hand."""

import json
from dataclasses import replace

import ezdxf
import numpy as np
import omf
import openpyxl
import polars as pl
import pytest
import pyvista as pv
import shapely

from pitviz import InputError
from pitviz.design.check import check_design
from pitviz.design.geometry import Surface
from pitviz.design.reconciliation import reconcile
from pitviz.design.wall_rules import rules_of
from pitviz.export import ExportOptions, write
from pitviz.export.data.json_summary import summarize
from pitviz.model.settings.design_kinds import everywhere
from pitviz.model.settings.pit_design import Design, Layout
from pitviz.study.design_result import PitDesign
from tests import deposit
from tests.design import hand_made
from tests.export.geometry.test_pit_surfaces import READERS, upward_areas
from tests.readers.formats.test_formats import as_datamine, depth_down
from tests.readers.ground import terrain

BEARING, MIDDLE, LEVELS = 25, (63, 67), [24, 32, 40, 48]
ALONE = ExportOptions(("design",))
SETTINGS = Design(bench_height=everywhere(8), ramp_width=6.0, switchbacks=())
RAMP = hand_made.spiral(MIDDLE, 24, 20, [6] * 25, 0.1, 6)
ALL_READERS = READERS | {"dtm": lambda path: terrain.surface(path).triangles}
STRINGS = {"TOE": 20_001, "CREST": 20_002, "RAMP_CENTRE": 20_003, "RAMP_EDGE": 20_004}


def cone(grid):
    """Return a cone at 45° with a ramp, whose top crest is open and repeats a point."""
    whole = hand_made.cone(grid, MIDDLE, 11, LEVELS)
    *lower, top = whole.benches
    top = top._replace(crests=[top.crests[0][[0, *range(40)]]])
    points, *by_triangle = whole.surface
    has_area = upward_areas(points[by_triangle[0]]) > 0  # Its berms have no width.
    surface = Surface(points, *(each[has_area] for each in by_triangle))
    return replace(whole, surface=surface, benches=(*lower, top), ramps=(RAMP,))


def designed(path, shape=cone, model=None):
    result = deposit.solve(path, model, factors=[0.3, 1])._result
    geometry = shape(result.model.grid)
    rules = rules_of(SETTINGS, geometry.grid, result.zone_map, None)
    found = reconcile(result.model, result.values, geometry, result.mined)
    check = check_design(geometry, rules)
    design = PitDesign(
        SETTINGS, Layout(1.5), rules, "shells", None, geometry, found, check, (), (), 1
    )
    return replace(result, design=design)


@pytest.fixture(scope="module")
def rotated(tmp_path_factory):
    path = tmp_path_factory.mktemp("rotated") / "m.csv"
    return designed(deposit.write(path, deposit.columns(BEARING)), model={"bearing": BEARING})


@pytest.fixture(scope="module")
def in_depths(tmp_path_factory):
    return designed(depth_down(tmp_path_factory.mktemp("depths") / "m.csv"))


def triangles_of(result, folder, kind):
    write(result, folder / f"design.{kind}", options=ALONE)
    return ALL_READERS[kind](folder / f"design.{kind}")


@pytest.mark.parametrize("kind", ALL_READERS)
def test_a_sliver_keeps_its_slope_on_a_rotated_utm_grid(rotated, tmp_path, kind):
    geometry = rotated.design.geometry
    points, triangles = geometry.surface[:2]
    sliver = [(60, 60, 30), (70, 60, 30), (65, 60.00002, 30.00002)]  # at 45°
    triangles = np.vstack([triangles, np.arange(3) + len(points)])
    surface = geometry.surface._replace(points=np.vstack([points, sliver]), triangles=triangles)
    design = replace(rotated.design, geometry=replace(geometry, surface=surface))
    found = triangles_of(replace(rotated, design=design), tmp_path, kind)
    wanted = deposit.turned(surface.points, BEARING)[triangles]
    np.testing.assert_allclose(found, wanted, rtol=0, atol=1e-5)
    assert upward_areas(found).min() > 0
    normal = np.cross(*(found[-1, 1:] - found[-1, 0]))
    assert np.degrees(np.arctan2(np.hypot(*normal[:2]), normal[2])) == pytest.approx(45, abs=0.01)


@pytest.mark.parametrize("kind", ["obj", "stl"])
def test_in_depths_the_triangles_face_the_air_at_the_lesser_depth(in_depths, tmp_path, kind):
    found = triangles_of(in_depths, tmp_path, kind)
    assert (found[..., 2].min(), found[..., 2].max()) == pytest.approx((0, 24))
    assert upward_areas(found).max() < 0


def from_dxf(path):
    drawing = ezdxf.readfile(path)
    assert not drawing.audit().has_errors
    assert {face.dxf.layer for face in drawing.query("3DFACE")} == {"DESIGN"}
    for line in drawing.query("POLYLINE"):
        points = [point.xyz for point in line.points()]
        yield line.dxf.layer, points + points[:1] * line.is_closed


def from_obj(path):
    points, name = [], ""
    for kind, *fields in map(str.split, path.read_text().splitlines()):
        if kind == "o":
            (name,) = fields
        elif kind == "v":
            points.append(list(map(float, fields)))
        elif kind == "l":
            yield name, [points[int(at) - 1] for at in fields]


def from_omf(path):
    with path.open("rb") as file:
        surface, *others = omf.OMFReader(file).get_project().elements
    assert surface.name == "DESIGN"
    for element in others:
        for ends in element.geometry.vertices.array[element.geometry.segments.array]:
            yield element.name, ends


def from_vtp(path):
    mesh = pv.read(path)
    # VTK numbers the lines before the triangles.
    for (_, *ends), at in zip(mesh.lines.reshape(-1, 3), mesh.cell_data["surface"], strict=False):
        yield mesh.field_data["surface_names"][at], mesh.points[ends]


def from_str(path):
    points = []
    for record in path.read_text().splitlines()[2:-1]:
        number, north, east, z, name = map(str.strip, record.split(","))
        if int(number):
            assert int(number) == STRINGS[name.removeprefix("DESIGN_")]
            layer = name
            points.append([float(east), float(north), float(z)])
        else:
            yield layer, points
            points = []


def segments(lines):
    return np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])


@pytest.mark.parametrize("read", [from_dxf, from_obj, from_omf, from_vtp, from_str])
def test_each_kind_of_string_has_its_layer_and_open_ones_stay_open(rotated, tmp_path, read):
    write(rotated, path := tmp_path / f"design.{read.__name__[-3:]}", options=ALONE)
    toes, crests = (
        [hand_made.ring(MIDDLE, z - 13, z) for z in levels] for levels in (LEVELS[:-1], LEVELS[1:])
    )
    wanted = toes, [*crests[:2], crests[2][:40]], [RAMP.centre], [RAMP.left, RAMP.right]
    found = {}
    for layer, line in read(path):
        found.setdefault(layer, []).append(line)
    assert list(found) == [f"DESIGN_{kind}" for kind in STRINGS]
    for ours, theirs in zip(found.values(), wanted, strict=True):
        turned = [deposit.turned(line, BEARING) for line in theirs]
        np.testing.assert_allclose(segments(ours), segments(turned), rtol=0, atol=1e-5)


def test_the_design_is_one_object_of_a_dtm_beside_the_others(rotated, tmp_path):
    write(rotated, tmp_path / "all.dtm")
    cone_alone = triangles_of(rotated, tmp_path, "obj")
    last = terrain.surface(tmp_path / "all.dtm", "4").triangles
    np.testing.assert_allclose(last, cone_alone, rtol=0, atol=1e-8)


def test_a_design_that_is_not_there_is_refused(rotated, tmp_path):
    with pytest.raises(InputError, match="no pit design to export"):
        write(replace(rotated, design=None), tmp_path / "a.dxf", options=ALONE)
    assert list(tmp_path.iterdir()) == []


def test_the_json_has_closed_rings_and_a_centre_line_that_climbs(rotated, in_depths):
    found = json.loads(json.dumps(summarize(rotated), allow_nan=False))["design"]
    assert found["tonnes"] == pytest.approx(2.5 * np.pi * (35**3 - 11**3) / 3, rel=1e-3)
    assert found["ore_tonnes"] + found["waste_tonnes"] == pytest.approx(found["tonnes"])
    (ramp,) = found["ramps"]
    assert ramp["width"] == 6
    np.testing.assert_allclose(ramp["centre_line"], deposit.turned(RAMP.centre, BEARING), 1e-11)
    assert [bench["floor"] for bench in found["benches"]] == [1040, 1032, 1024]
    middle = deposit.turned(np.array([[*MIDDLE, 0]]), BEARING)[0, :2]
    for key, radius in (("toes", 27), ("crests", 35)):
        (ring,) = found["benches"][0][key]
        assert ring[0] == ring[-1] and shapely.LinearRing(ring).is_ccw
        assert np.hypot(*(ring - middle).T) == pytest.approx(radius)
    deep = summarize(in_depths)["design"]
    assert [bench["floor"] for bench in deep["benches"]] == [8, 16, 24]
    assert [deep["ramps"][0]["centre_line"][at][2] for at in (0, -1)] == [24, 18]


def box(grid):
    return hand_made.box(grid, (42.5, 39), (85, 90), (13, 48))


def rows_of(result, path):
    write(result, path)
    return pl.read_csv(path, infer_schema_length=None)


def test_each_row_has_its_share_and_a_dropped_one_has_none(tmp_path):
    table = {name: [*cells, cells[-60]] for name, cells in deposit.columns().items()}
    result = designed(deposit.write(tmp_path / "m.csv", table), box, {"drop_duplicates": True})
    rows = rows_of(result, tmp_path / "rows.csv")
    corners = deposit.indices() * deposit.SIZE
    inside = np.minimum(corners + deposit.SIZE, (85, 90, 48)) - np.maximum(corners, (42.5, 39, 13))
    shares = (inside.clip(0) / deposit.SIZE).prod(axis=1)
    assert shares[-60] > 0
    assert rows["in_design"].to_list() == pytest.approx([*shares, 0])
    # An export that is read as a model has its old shares replaced.
    again = designed(tmp_path / "rows.csv", cone, {"drop_duplicates": True})
    later = rows_of(again, tmp_path / "again.csv")
    assert [name for name in later.columns if "design" in name] == ["in_design"]
    assert later["in_design"].sum() * 2400 == pytest.approx(again.design.reconciliation.design.size)


@pytest.mark.parametrize("selectivity", ["parent", "sub-block"])
def test_sub_blocks_have_their_own_shares_which_add_up_to_the_design(tmp_path, selectivity):
    result = designed(as_datamine(tmp_path / "m.csv"), box, {"selectivity": selectivity})
    rows, figures = rows_of(result, tmp_path / "rows.csv"), result.design.reconciliation.design
    volumes = rows["XINC"] * rows["YINC"] * rows["ZINC"]
    assert (rows["in_design"] * volumes).sum() == pytest.approx(42.5 * 51 * 35)
    assert (rows["in_design"] * rows["value"]).sum() == pytest.approx(figures.value)
    assert rows.group_by("IJK").agg(pl.col("in_design").n_unique())["in_design"].max() > 1


def test_the_workbook_has_the_design_with_its_units_and_the_settings_that_were_used(tmp_path):
    result = designed(deposit.write(tmp_path / "m.csv"), box)
    write(result, tmp_path / "design.xlsx")
    book = openpyxl.load_workbook(tmp_path / "design.xlsx")
    against = {name: rest for name, *rest in book["Design against shell"].values}
    assert against["Rock (t)"][:2] == pytest.approx([result.pit.tonnes, 2.5 * 42.5 * 51 * 35])
    assert sum(cell.value for cell in book["Design benches"]["B"][1:]) == pytest.approx(
        result.design.reconciliation.design.value
    )
    settings = dict(book["Design settings"].values)
    assert (settings["Follows"], settings["Bench height"]) == ("the optimal pit", "8 m")
    assert settings["Berm width"] == "What keeps the dip: 5.1 m"  # 8 (1 − cot 70°)
    assert "for an engineer to review" in dict(book["Summary"].values)["Design"]
