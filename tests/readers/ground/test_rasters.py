"""ESRI ASCII grids and GeoTIFF."""

import numpy as np
import pytest
import tifffile

from pitviz.readers.ground import raster
from pitviz.readers.prepare import topography
from tests import deposit
from tests.readers.ground import terrain
from tests.readers.ground.terrain import PLACED, doubles, geo_keys, nodes, on_plane, refused
from tests.readers.helpers import read


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("corner 960", "center 970").replace("corner 4980", "center 4985"),
        lambda text: text.upper().replace("\n", " \r\n"),
        lambda text: text.replace("960", "960.0").replace(".", ","),
        lambda text: text.replace("dx 20\ndy 10", "cellsize 20 10"),
        lambda text: text.replace("5 2", "5\n2"),
    ],
)
def test_an_ascii_grid_is_read_however_it_is_spelt(tmp_path, change):
    terrain.asc(path := tmp_path / "t.txt", nodes())
    path.write_text(change(path.read_text()), newline="")
    assert on_plane(path) == ""


@pytest.mark.parametrize("code", ["211.5", "null"])
def test_a_declared_code_is_no_data_even_among_true_elevations(tmp_path, code):
    grid = nodes()
    grid[4, 3, 2] = 777
    terrain.asc(path := tmp_path / "t.asc", grid)
    path.write_text(path.read_text().replace("dx", "NODATA_value 777.0\ndx").replace("777.0", code))
    assert "1 of 63 cells" in on_plane(path)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("nrows 9", "nrows 10", "has 63 cells, but its header gives 7 × 10"),
        ("nrows 9", "nrows 900000000", "the limit is 250,000,000"),
        ("dx 20", "dx 0", "dx must be above zero"),
        ("xllcorner 960\n", "", "no xllcorner"),
        ("207.3125", "high", 'line 7: "high" is not an elevation'),
        ("960\nyllcorner 4980\ndx 20\ndy 10", "-70\nyllcorner -23\ncellsize .001", "longitude"),
    ],
)
def test_a_faulty_ascii_grid_is_refused_with_the_cause(tmp_path, old, new, cause):
    terrain.asc(path := tmp_path / "t.asc", nodes())
    path.write_text(path.read_text().replace(old, new))
    assert cause in refused(path)


def test_the_ground_beyond_a_collar_of_no_data_is_said_to_be_uncovered(tmp_path):
    grid = nodes()
    grid[:, 4:, 2] = -9999
    terrain.asc(tmp_path / "t.asc", grid)
    samples, warnings = terrain.ground(tmp_path / "t.asc")
    assert "covers 67 %" in warnings  # The last filled cells end at 1040 E.
    assert samples[:, 2].min() > 207


TIES = [(0, 0, 0, 960, 5070, 0), (7, 0, 0, 1100, 5070, 0), (0, 9, 0, 960, 4980, 0)]


@pytest.mark.parametrize(
    ("tags", "options"),
    [
        (PLACED, {"compression": "lzw", "predictor": 3, "rowsperstrip": 2}),
        (PLACED, {"compression": "deflate", "tile": (16, 16), "bigtiff": True, "byteorder": ">"}),
        ([PLACED[0], doubles(33922, 0, 0, 0, 970, 5065, 0), geo_keys(raster=2)], {}),
        ([PLACED[0], doubles(33922, 2, 3, 0, 1000, 5040, 0), geo_keys(raster=1)], {}),
        ([doubles(33922, *np.ravel(TIES))], {}),
    ],
)
def test_a_geotiff_is_placed_and_decoded(tmp_path, tags, options):
    terrain.tif(tmp_path / "t.tif", nodes(), tags, **options)
    assert on_plane(tmp_path / "t.tif") == ""


def turned_grid():
    """Return cells that step (8, 6) along a row and (3, -4) down a column, from (900, 5050)."""
    row, column = np.indices((60, 30))
    east, north = 900 + 8 * column + 3 * row, 5050 + 6 * column - 4 * row
    return np.stack([east, north, terrain.plane(east, north)], axis=-1)


def test_a_turned_geotiff_is_placed_by_its_transformation(tmp_path):
    matrix = doubles(34264, 8, 3, 0, 894.5, 6, -4, 0, 5049, 0, 0, 0, 0, 0, 0, 0, 1)
    terrain.tif(tmp_path / "t.tif", turned_grid(), [matrix])
    assert on_plane(tmp_path / "t.tif") == ""


def test_a_plain_tiff_is_placed_by_its_world_file(tmp_path):
    terrain.tif(tmp_path / "t.tif", turned_grid(), [])
    assert "t.tfw" in refused(tmp_path / "t.tif")
    (tmp_path / "t.TFW").write_text("8,0\n6\n3\n-4\n900\n5050\n")
    assert on_plane(tmp_path / "t.tif") == ""


def test_whole_numbers_are_scaled_and_offset_and_their_code_is_not_a_height(tmp_path):
    cells = ((nodes()[..., 2] - 100) * 16).astype(np.uint16)
    cells[4, 3] = 1700
    items = "".join(
        f'<Item name="{role.upper()}" sample="0" role="{role}">{value}</Item>'
        for role, value in (("scale", 0.0625), ("offset", 100))
    )
    tags = [(42112, "s", 0, f"<GDALMetadata>{items}</GDALMetadata>"), (42113, "s", 0, "1700")]
    tifffile.imwrite(tmp_path / "t.tif", cells, extratags=[*PLACED, *tags])
    assert "1 of 63 cells" in on_plane(tmp_path / "t.tif")


def test_elevations_in_feet_are_converted(tmp_path):
    tags = [*PLACED, geo_keys(model=1, plan=9001, height=9002)]
    terrain.tif(tmp_path / "t.tif", nodes() / 0.3048, tags)
    assert "elevations in feet" in on_plane(tmp_path / "t.tif")


def test_a_vertical_datum_brings_its_unit_scale_and_offset(tmp_path):
    name = "UTM zone 10N + NAVD88 height (ft)|"
    keys = (1, 1, 1, 2, 1026, 34737, len(name), 0, 4096, 0, 1, 8228)
    tags = [doubles(33550, 20, 10, 0.5), doubles(33922, 0, 0, 0, 960, 5070, 600)]
    tags += [(34735, "H", len(keys), keys), (34737, "s", 0, name)]
    terrain.tif(tmp_path / "t.tif", (nodes() / 0.3048 - 600) / 0.5, tags)
    assert "elevations in feet" in on_plane(tmp_path / "t.tif")


def test_an_orthophoto_and_a_dem_in_degrees_are_refused_by_name(tmp_path):
    tifffile.imwrite(tmp_path / "t.tif", np.zeros((9, 7, 3), np.uint8), extratags=PLACED)
    assert "orthophoto" in refused(tmp_path / "t.tif")
    terrain.tif(tmp_path / "t.tif", nodes(), [*PLACED, geo_keys(model=2)])
    assert "longitude and latitude" in refused(tmp_path / "t.tif")


def test_a_geotiff_past_the_limit_is_refused_before_it_is_decoded(tmp_path):
    terrain.tif(tmp_path / "t.tif", nodes())
    with tifffile.TiffFile(tmp_path / "t.tif", mode="r+b") as tiff:
        for tag in ("ImageWidth", "ImageLength"):
            tiff.pages.first.tags[tag].overwrite(60_000)
    assert "60,000 × 60,000 cells, and the limit" in refused(tmp_path / "t.tif")


@pytest.mark.parametrize("seed", range(5))
def test_holes_of_any_shape_leave_a_plane_as_it_was(seed):
    random = np.random.default_rng(seed)
    row, column = np.indices((30, 40))
    heights = 3.0 * column - 7 * row
    heights[1:-1, 1:-1][random.random((28, 38)) < random.random()] = np.nan
    sampler = raster.Sampler(raster.Raster(heights, np.zeros(2), np.eye(2)))
    places = random.random((500, 2)) * (39, 29)
    np.testing.assert_allclose(sampler.at(places), places @ (3, -7), atol=1e-9)


def test_a_dem_gives_a_rotated_model_the_ground_that_its_points_give(tmp_path):
    model = deposit.write(tmp_path / "m.csv", deposit.columns(25))
    grid = (nodes() - (1030, 5025, 207)) * (5, 8, 1) + deposit.CORNER + (0, 0, 20)
    east, north, _ = grid[-1, 0]
    terrain.asc(tmp_path / "t.asc", grid, f"xllcenter {east}\nyllcenter {north}\ndx 100\ndy 80\n")
    terrain.xyz(tmp_path / "t.xyz", grid)
    dem, points = (
        read(model, value="Au", topography=str(tmp_path / n)) for n in ("t.asc", "t.xyz")
    )
    np.testing.assert_allclose(dem.topography.heights, points.topography.heights, atol=1e-6)


def test_many_points_on_a_regular_grid_are_not_triangulated(tmp_path, monkeypatch):
    monkeypatch.setattr(topography, "_MANY_POINTS", 10)
    monkeypatch.delattr(topography, "Delaunay")
    terrain.xyz(tmp_path / "t.xyz", np.random.default_rng(1).permutation(nodes().reshape(-1, 3)))
    assert on_plane(tmp_path / "t.xyz") == ""
