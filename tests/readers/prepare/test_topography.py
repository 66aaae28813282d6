"""Reading the ground from each kind of file, and cutting blocks by it."""

import struct

import ezdxf
import numpy as np
import omf
import pytest

import pitviz
from tests import deposit
from tests.deposit import CORNER, DENSITY
from tests.readers.helpers import read, refusal

# A plane over the model, which is 130 × 132 × 48. It rises from 20 to 46 above the floor eastward.
POINTS = np.array([(-10, -10, 18), (140, -10, 48), (140, 140, 48), (-10, 140, 18)]) + np.array(
    CORNER
)
FACES = np.array([(0, 1, 2), (0, 2, 3)])
TONNES_UNDER = 130 * 132 * 33 * DENSITY


def dxf(draw):
    def write(path):
        drawing = ezdxf.new()
        draw(drawing.modelspace())
        drawing.saveas(path)

    return write


def faces(space, lift=0, layer="0"):
    for corners in POINTS[FACES]:
        space.add_3dface(np.add(corners, (0, 0, lift)).tolist(), dxfattribs={"layer": layer})


def mesh(space):
    with space.add_mesh().edit_data() as data:
        data.vertices, data.faces = POINTS.tolist(), FACES.tolist()


def contours(space):
    for ends in (POINTS[[0, 3]], POINTS[[1, 2]]):
        space.add_lwpolyline(ends[:, :2].tolist(), dxfattribs={"elevation": ends[0, 2]})


def lines(start, rows):
    return "".join(f"{start}{' '.join(map(str, row))}\n" for row in rows.tolist())


def text_stl(path):
    loops = (
        f"facet normal 0 0 1\nouter loop\n{lines('vertex ', c)}endloop\nendfacet\n"
        for c in POINTS[FACES]
    )
    path.write_text(f"solid ground\n{''.join(loops)}endsolid ground\n")


def binary_stl(path):
    facets = (struct.pack("<12fH", 0, 0, 1, *corners.ravel(), 0) for corners in POINTS[FACES])
    path.write_bytes(bytes(80) + struct.pack("<I", 2) + b"".join(facets))


def as_omf(path):
    shape = omf.SurfaceGeometry(vertices=POINTS, triangles=FACES)
    omf.OMFWriter(omf.Project(elements=[omf.SurfaceElement(name="T", geometry=shape)]), str(path))


WAYS = {
    "faces.dxf": dxf(faces),
    "polyface.dxf": dxf(lambda space: space.add_polyface().append_faces(POINTS[FACES].tolist())),
    "mesh.dxf": dxf(mesh),
    "contours.dxf": dxf(contours),
    "points.dxf": dxf(lambda space: [space.add_point(point) for point in POINTS.tolist()]),
    "t.obj": lambda path: path.write_text(lines("v ", POINTS) + lines("f ", FACES + 1)),
    "text.stl": text_stl,
    "binary.STL": binary_stl,
    "t.omf": as_omf,
    "t.xyz": lambda path: path.write_text(lines("", POINTS)),
    "t.csv": lambda path: path.write_text("East North RL\n" + lines("", POINTS)),
}


@pytest.fixture
def model(tmp_path):
    return deposit.write(tmp_path / "m.csv")


@pytest.mark.parametrize("name", WAYS)
def test_blocks_cut_by_the_ground_keep_their_share_of_tonnes(tmp_path, model, name):
    WAYS[name](tmp_path / name)
    summary = deposit.solve(model, {"topography": tmp_path / name}).to_dict()
    assert summary["model"]["tonnes"] == pytest.approx(TONNES_UNDER, rel=1e-9)


def test_a_cut_block_keeps_its_share_of_value_and_one_above_is_air(tmp_path):
    (tmp_path / "m.csv").write_text("x,y,z,value,tonnes\n5,5,5,80,1000\n5,5,15,-500,1000\n")
    (tmp_path / "t.xyz").write_text("0 0 2.5\n10 0 2.5\n0 10 2.5\n10 10 2.5\n")
    settings = {"model": {"topography": tmp_path / "t.xyz"}}
    pit = pitviz.solve(tmp_path / "m.csv", block_size=(10, 10, 10), settings=settings).pit
    assert (pit.value, pit.tonnes, pit.blocks) == (20, 250, 1)


def test_waste_between_the_model_and_higher_ground_is_paid_for(tmp_path):
    (tmp_path / "m.csv").write_text("x,y,z,value\n5,5,5,80\n5,5,15,-10\n")
    (tmp_path / "t.xyz").write_text("0 0 45\n10 0 45\n0 10 45\n10 10 45\n")
    settings = {"model": {"topography": tmp_path / "t.xyz"}}
    pit = pitviz.solve(tmp_path / "m.csv", block_size=(10, 10, 10), settings=settings).pit
    assert pit.value == 80 - 10 - 2.5 * 10


def test_a_dxf_that_an_editor_has_saved_again_is_read(tmp_path, model):
    WAYS["faces.dxf"](path := tmp_path / "t.dxf")
    path.write_text(path.read_text().replace("\n", " \n"), encoding="utf-16")
    summary = deposit.solve(model, {"topography": path}).to_dict()
    assert summary["model"]["tonnes"] == pytest.approx(TONNES_UNDER)


def test_a_spreadsheets_error_is_not_skipped_as_a_comment(tmp_path, model):
    (tmp_path / "t.csv").write_text("X Y Z\n" + lines("", POINTS) + "#DIV/0! 7204000 1030\n")
    assert "line 6" in refusal(model, value="Au", topography=str(tmp_path / "t.csv"))


def test_faces_on_two_layers_are_asked_about(tmp_path, model):
    path = tmp_path / "t.dxf"
    dxf(lambda space: (faces(space, 0, "TOPO"), faces(space, 30, "DUMP")))(path)
    assert "TOPO, DUMP" in refusal(model, value="Au", topography=str(path))
    solution = deposit.solve(model, {"topography": path, "topography_part": "TOPO"})
    assert solution.to_dict()["model"]["tonnes"] == pytest.approx(TONNES_UNDER)


def test_points_on_several_layers_are_all_taken_and_the_layers_named(tmp_path, model):
    def draw(space):
        for point, layer in zip(POINTS.tolist(), ("SPOT", "SPOT", "ROAD", "ROAD"), strict=True):
            space.add_point(point, dxfattribs={"layer": layer})

    dxf(draw)(path := tmp_path / "t.dxf")
    summary = deposit.solve(model, {"topography": path}).to_dict()
    assert summary["model"]["tonnes"] == pytest.approx(TONNES_UNDER)
    assert "t.dxf: every layer was taken for the ground: SPOT, ROAD." in summary["warnings"]


def test_a_surface_opened_as_a_model_is_called_a_topography(tmp_path):
    as_omf(tmp_path / "t.omf")
    assert "give it as the topography" in refusal(tmp_path / "t.omf")


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        (POINTS - (500_000, 0, 0), "does not cover the model"),
        (POINTS * (1, 1, 0), "under the whole model"),
        (POINTS[[0, 0, 2]], "one line"),
    ],
)
def test_a_topography_in_the_wrong_place_is_refused(tmp_path, model, points, cause):
    (tmp_path / "t.xyz").write_text(lines("", points))
    assert cause in refusal(model, value="Au", topography=str(tmp_path / "t.xyz"))


def test_padding_leaves_every_block_where_it_was(tmp_path):
    path = deposit.write(tmp_path / "m.csv", deposit.columns(25))
    plain, padded = (read(path, value="Au", pad=blocks) for blocks in (0, 3))
    assert padded.grid.shape == (19, 17, 6)
    before, after = (model.grid.centres(model.cells) for model in (plain, padded))
    np.testing.assert_allclose(after, before, rtol=0, atol=1e-6)
