"""Files as people have them, against the facts published with them."""

import csv

import numpy as np
import omf
import pytest
from scipy.interpolate import griddata

import pitviz
from pitviz.readers.geometry.surfaces import read_surface
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import MissingSettingError
from pitviz.support.progress import silent
from tests.readers.helpers import read, refusal

EXACT = {"slopes": 45, "tolerance": 0, "levels": 8}
MARVIN = """
[economics]
mining_cost = 0.9
[[economics.product]]
column = "au_ppm"
grade_unit = "g/t"
price = 12.0
price_unit = "g"
selling_cost = 0.2
[[economics.product]]
column = "cu_pct"
grade_unit = "%"
price = 2000.0
price_unit = "t"
selling_cost = 720.0
[[economics.process]]
name = "mill"
cost = 4.0
recovery = { au_ppm = 0.6, cu_pct = 0.88 }
"""


@pytest.fixture
def exports(data):
    return data / "exports"


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_marvin_by_its_value_column(exports):
    solution = pitviz.solve(exports / "marvin-slopes.csv", value="block_val", **EXACT)
    assert solution.pit.value == pytest.approx(38_117_624.40, abs=0.01)


def test_marvin_from_grades_and_prices_is_minelibs_optimum(exports, tmp_path):
    (tmp_path / "prices.toml").write_text(MARVIN)
    solution = pitviz.solve(
        exports / "marvin-slopes.csv", settings=tmp_path / "prices.toml", **EXACT
    )
    assert solution.pit.value == pytest.approx(1_415_655_436, abs=1)
    assert (solution.pit.blocks, solution.proven_optimal) == (8516, True)


def test_the_copper_strays_are_named_and_do_not_fool_the_block_size(exports):
    path = exports / "copper-stray-rows.csv"
    with pytest.raises(MissingSettingError, match=r"line 12: .* line 16: ") as caught:
        read(path, value="")
    assert np.flatnonzero(caught.value.rows).tolist() == [10, 14]
    model = read(path, value="", drop_strays=True)
    assert model.grid.block_size == (16, 16, 16)
    assert (model.rows.blocks[[6, 18]] >= 0).all()


def test_datamine_sub_cells_keep_their_tonnes_and_zinc(exports):
    model = read(exports / "datamine-subcells.csv", value="")
    assert (len(model.cells), model.grid.block_size) == (20, (8, 8, 10))
    assert model.tonnes.sum() == pytest.approx(7272.90, abs=0.005)
    assert np.average(model.columns["ZN"], weights=model.tonnes) == pytest.approx(11.6788, abs=5e-5)
    assert any("no waste or surface" in warning for warning in model.warnings)


def test_the_iron_model_has_empty_grades_text_rocks_and_no_tonnes(exports):
    model = read(exports / "iron-sparse.csv", value="")
    coded = [float(row["FE"]) == -99 for row in rows_of(exports / "iron-sparse.csv")]
    assert np.isnan(model.columns["FE"]).tolist() == coded
    assert (model.rock_column, model.tonnes) == ("LITOTIPO", None)
    assert model.attributes(numeric=True)[0] == "FE"


def test_the_gold_models_empty_cells_are_no_value(exports):
    empty = [not row["Au_OK"] for row in rows_of(exports / "gold-part-blocks.csv")]
    assert any(empty)
    assert (
        np.isnan(read(exports / "gold-part-blocks.csv", value="").columns["Au_OK"]).tolist()
        == empty
    )


def test_gslib_takes_its_grid_from_line_2(exports):
    model = read(exports / "kt3d.out", value="")
    assert (model.grid.shape, model.grid.origin) == ((50, 50, 1), (0.5, 0.5, 0.5))
    assert model.columns["Estimate"][:2].tolist() == [2.872757, 2.689245]


def test_an_unsaid_rotation_of_sub_blocks_is_found(exports):
    grid = read(exports / "rotated-subblocks.csv", value="").grid
    assert (grid.shape, grid.block_size, grid.bearing) == ((8, 6, 8), (400, 400, 400), 350)


def test_a_topography_of_points_cuts_its_model(exports):
    path, ground = exports / "seequent-regular.csv", str(exports / "seequent-topo.csv")
    model = read(path, value="", topography=ground)
    points, corner = np.loadtxt(ground, delimiter=",", skiprows=1), (10_550, 100_550)
    y, x = np.mgrid[:20, :20] * 10 + 1.25  # the first sample of each column
    expected = (griddata(points[:, :2] - corner, points[:, 2], (x, y)) - 400) / 10
    covered = np.isfinite(expected)
    np.testing.assert_allclose(model.topography.heights[covered, 0], expected[covered], atol=1e-4)
    assert "covers 36 % of the model" in model.warnings[0]


def test_the_omf_models_cells_are_where_its_own_indices_say_once_it_is_level(exports, tmp_path):
    with (exports / "rotated_block_model_ijk.omf").open("rb") as file:
        project = omf.OMFReader(file).get_project()
    grid = project.elements[0].geometry
    grid.axis_u, grid.axis_v, grid.axis_w = (0.8, -0.6, 0), (0.6, 0.8, 0), (0, 0, 1)
    omf.OMFWriter(project, str(tmp_path / "level.omf"))
    model = read(tmp_path / "level.omf", value="index")
    assert (model.grid.shape, round(model.grid.bearing, 2)) == ((4, 3, 2), 36.87)
    assert model.cells.tolist() == model.values.tolist()


def test_surfaces_give_their_triangles(exports):
    def triangles(name, part=None):
        return read_surface(exports / name, part, Report(silent, "")).triangles

    assert len(triangles("caseron.dxf")) == (exports / "caseron.dxf").read_text().count("3DFACE")
    with pytest.raises(MissingSettingError) as caught:
        triangles("surface_v1.omf")
    assert triangles("surface_v1.omf", caught.value.choices[0])[0].shape == (3, 3)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("seequent-topo.csv", "does not fit an even spacing"),
        ("caseron.dxf", "(DXF) is a surface"),
        ("surface_v1.omf", "no block model"),
        ("rotated_block_model_ijk.omf", "tilted by 20°"),
        ("test_file_v2.omf", "OMF 2"),
    ],
)
def test_what_is_no_level_block_model_is_refused_with_its_cause(exports, name, cause):
    assert cause in refusal(exports / name)
