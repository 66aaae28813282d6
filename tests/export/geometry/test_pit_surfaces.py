"""Surfaces, read back with other libraries."""

import ezdxf
import numpy as np
import omf
import pytest
import pyvista as pv
import shapely
import trimesh

from pitviz import InputError
from pitviz.api.options import Options
from pitviz.api.solving import prepare
from pitviz.export import ExportOptions, write
from pitviz.export.geometry.pit_surfaces import _rings
from tests import deposit
from tests.deposit import CORNER, SHAPE, SIZE
from tests.readers.formats.test_formats import depth_down

BEARING = 25
PIT = ExportOptions(("pit",))


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    path = deposit.write_valued(tmp_path_factory.mktemp("model") / "m.csv", BEARING)
    return prepare(str(path), None, Options(factors=[0.1, 0.5, 1], bound=True)).run()


def floor_of(result):
    """Return the number of benches that stay in each column, indexed by [y, x]."""
    return SHAPE[2] - result.mined.reshape(SHAPE[::-1]).sum(axis=0)


def in_blocks(points):
    """Convert mine coordinates to blocks, without using pitviz's own transform."""
    axes = deposit.turned(np.eye(3) * 1e4, BEARING) - CORNER
    return (np.asarray(points) - CORNER) @ axes.T / 1e4 / SIZE


def from_dxf(path):
    faces = ezdxf.readfile(path).modelspace().query("3DFACE")
    return np.array([[corner.xyz for corner in face.wcs_vertices()[:3]] for face in faces])


def from_omf(path):
    with path.open("rb") as file:
        shape = omf.OMFReader(file).get_project().elements[0].geometry
    return shape.vertices.array[shape.triangles.array]


def from_vtp(path):
    mesh = pv.read(path)
    return mesh.points[mesh.regular_faces]


def from_mesh(path):
    return trimesh.load_mesh(path, process=False).triangles


READERS = {"dxf": from_dxf, "obj": from_mesh, "stl": from_mesh, "vtp": from_vtp, "omf": from_omf}


def upward_areas(triangles):
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])[:, 2] / 2


@pytest.mark.parametrize("kind", READERS)
def test_a_rotated_utm_pit_sits_on_its_blocks_within_a_millimetre(result, tmp_path, kind):
    write(result, tmp_path / f"pit.{kind}", options=PIT)
    triangles, floor = in_blocks(READERS[kind](tmp_path / f"pit.{kind}")), floor_of(result)
    assert (abs(triangles - triangles.round()) * SIZE).max() < 0.001
    areas = upward_areas(triangles.round())
    x, y, z = triangles[areas != 0].round().mean(axis=1).astype(int).T
    assert z.tolist() == floor[y, x].tolist()
    assert areas.sum() == np.count_nonzero(floor < SHAPE[2])
    # The walls close every step, from the floor up to the ground.
    steps = sum(
        abs(np.diff(np.pad(floor, 1, constant_values=SHAPE[2]), axis=a)).sum() for a in (0, 1)
    )
    assert np.count_nonzero(areas == 0) == 2 * steps


def test_a_model_of_depths_gives_a_surface_in_depths(tmp_path):
    for name, path in (
        ("up", deposit.write(tmp_path / "a.csv")),
        ("down", depth_down(tmp_path / "b.csv")),
    ):
        deposit.solve(path).save(tmp_path / f"{name}.dxf")
    up, down = (from_dxf(tmp_path / f"{name}.dxf") for name in ("up", "down"))
    turned_over = (up * (1, 1, -1) + (0, 0, 1048))[:, ::-1]  # Its faces still face the air.
    np.testing.assert_allclose(down, turned_over, rtol=0, atol=0.001)


def test_a_smooth_pit_holds_the_volume_of_its_blocks(result, tmp_path):
    write(result, tmp_path / "pit.dxf", options=ExportOptions(("pit",), smooth=True))
    triangles = in_blocks(from_dxf(tmp_path / "pit.dxf"))
    areas = upward_areas(triangles)
    assert areas.min() > 0.49
    assert areas @ (SHAPE[2] - triangles[:, :, 2].mean(axis=1)) == pytest.approx(
        result.pit.blocks, rel=0.01
    )


def test_a_dxf_has_a_layer_for_the_pit_each_shell_and_the_bound(result, tmp_path):
    write(result, tmp_path / "all.dxf")
    drawing = ezdxf.readfile(tmp_path / "all.dxf")
    shells = {f"SHELL_0{n}_RF{rf}" for n, rf in enumerate(["0_10", "0_50", "1_00"], 1)}
    assert {face.dxf.layer for face in drawing.modelspace()} == {"PIT", "BOUND", *shells}
    assert not drawing.audit().has_errors


def test_bench_outlines_enclose_the_blocks_of_each_bench(result, tmp_path):
    write(result, tmp_path / "pit.dxf", options=ExportOptions(("pit",), outlines=True))
    areas = np.zeros(SHAPE[2])
    for line in ezdxf.readfile(tmp_path / "pit.dxf").modelspace().query("POLYLINE"):
        assert (line.is_closed, line.dxf.layer) == (True, "PIT_BENCHES")
        x, y, z = in_blocks([point.xyz for point in line.points()]).T
        areas[round(z[0])] += (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
    blocks = result.mined.reshape(SHAPE[::-1]).sum(axis=(1, 2))
    np.testing.assert_allclose(areas, blocks, atol=0.001)


@pytest.mark.parametrize("kind", ["obj", "vtp", "omf"])
def test_other_formats_carry_the_outlines_too(result, tmp_path, kind):
    write(result, path := tmp_path / f"pit.{kind}", options=ExportOptions(("pit",), outlines=True))
    if kind == "omf":
        with path.open("rb") as file:
            names = [element.name for element in omf.OMFReader(file).get_project().elements]
        assert names == ["PIT", "PIT_BENCHES"]
    elif kind == "obj":
        assert path.read_text().count("\nl ") >= SHAPE[2] - floor_of(result).min()
    else:
        assert pv.read(path).n_lines >= SHAPE[2] - floor_of(result).min()


def crest_in(path):
    """Read back the points of the outer bound's crest, which must be one closed line."""
    if path.suffix == ".dxf":
        (line,) = ezdxf.readfile(path).modelspace().query('POLYLINE[layer=="OUTER_BOUND_CREST"]')
        assert line.is_closed
        return [point.xyz for point in line.points()]
    if path.suffix == ".omf":
        with path.open("rb") as file:
            surface, crest = omf.OMFReader(file).get_project().elements
        assert (surface.name, crest.name) == ("OUTER_BOUND", "OUTER_BOUND_CREST")
        return crest.geometry.vertices.array[crest.geometry.segments.array[:, 1]]
    lines = path.read_text().splitlines()
    if path.suffix == ".obj":
        assert "o OUTER_BOUND_CREST" in lines
        points = np.array([line.split()[1:] for line in lines if line.startswith("v ")], float)
        ring = points[np.array(lines[-1].split()[1:], int) - 1]
    else:
        rows = [line.split(", ") for line in lines if line.endswith("OUTER_BOUND_CREST")]
        assert {row[0] for row in rows} == {"20000"}
        ring = np.array([(row[2], row[1], row[3]) for row in rows], float)
    assert (ring[0] == ring[-1]).all()
    return ring[1:]


@pytest.mark.parametrize("kind", ["dxf", "omf", "obj", "str"])
def test_the_outer_bound_s_crest_lies_on_the_ground_around_its_columns(tmp_path, kind):
    # The ground is a plane that falls 2 m in 100 m towards the east, inside the top bench.
    def ground(east):
        return 1046 - 0.02 * (east - CORNER[0])

    corners = [(CORNER[0] + x, CORNER[1] + y) for x in (-50, 250) for y in (-150, 250)]
    rows = [f"{x},{y},{ground(x)}" for x, y in corners]
    (tmp_path / "ground.csv").write_text("\n".join(["X,Y,Z", *rows]))
    model = str(deposit.write(tmp_path / "m.csv", deposit.columns(BEARING)))

    def solved(price, **ranges):
        product = [{**deposit.ECONOMICS["product"][0], "price": price}]
        economics = {**deposit.ECONOMICS, "product": product}
        settings = {"economics": economics, "model": {"topography": tmp_path / "ground.csv"}}
        return prepare(model, {**settings, "ranges": ranges}, Options()).run()

    own, dear = solved(20, prices=[0.9, 2.5]), solved(50)
    write(own, tmp_path / f"site.{kind}", options=ExportOptions(("outer",), smooth=True))
    points = np.array(crest_in(tmp_path / f"site.{kind}"))
    np.testing.assert_allclose(points[:, 2], ground(points[:, 0]), rtol=0, atol=0.001)
    ring = in_blocks(points)[:, :2]
    assert (abs(ring - ring.round()) * SIZE[:2]).max() < 0.001
    y, x = np.nonzero(floor_of(dear) < SHAPE[2])
    assert len(x) > np.count_nonzero(floor_of(own) < SHAPE[2])
    assert shapely.Polygon(ring.round()).equals(shapely.union_all(shapely.box(x, y, x + 1, y + 1)))


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.dxf", ExportOptions(("outer",)), "no outer bound"),
        ("a.stl", ExportOptions(("shells",)), "one surface"),
        ("a.dxf", ExportOptions(shell=4), "Choose 1 to 3"),
    ],
)
def test_an_export_that_cannot_be_made_leaves_no_file(result, tmp_path, name, options, cause):
    with pytest.raises(InputError, match=cause):
        write(result, tmp_path / name, options=options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("seed", range(10))
def test_rings_are_simple_where_columns_meet_at_a_corner(seed):
    columns = np.random.default_rng(seed).random((7, 8)) < 0.6
    rings = [shapely.LinearRing(ring) for ring in _rings(columns, smooth=False)]
    assert all(ring.is_simple for ring in rings)
    y, x = np.indices(columns.shape) + 0.5
    around = sum(shapely.contains_xy(shapely.Polygon(ring), x, y).astype(int) for ring in rings)
    assert np.array_equal(around % 2, columns)
