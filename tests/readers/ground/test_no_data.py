"""No-data and 2D lines are left out of the ground, and true low ground is kept."""

import ezdxf
import numpy as np
import pytest

from tests.readers.ground import terrain
from tests.readers.ground.terrain import WRITERS, ground, nodes, on_plane, refused

CODES = {-9999: "-9,999", -32768: "-32,768", 1e30: "1e+30", -3.4e38: "-3.4e+38", 0: "is 0"}


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_plane_without_a_warning(tmp_path, name):
    WRITERS[name](tmp_path / name, nodes())
    assert on_plane(tmp_path / name) == ""


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("name", WRITERS)
def test_a_hole_of_no_data_is_bridged_counted_and_named(tmp_path, name, code):
    grid = nodes()
    grid[3:6, 2:4, 2] = code
    WRITERS[name](tmp_path / name, grid)
    warnings = on_plane(tmp_path / name)
    assert "6 of 63" in warnings
    assert CODES[code] in warnings


@pytest.mark.parametrize("name", ["t.xyz", "t.csv", "t.asc", "t.obj"])
def test_several_codes_do_not_hide_each_other(tmp_path, name):
    grid = nodes()
    grid[2:7, 3, 2] = -888, -99, -1, np.nan, 9999
    WRITERS[name](tmp_path / name, grid)
    assert "5 of 63" in on_plane(tmp_path / name)


@pytest.mark.parametrize("name", ["t.xyz", "t.obj", "t.asc"])
@pytest.mark.parametrize("level", [0, -1, -99, -500, -999, 9999, 30_000])
def test_true_ground_that_passes_through_a_code_is_kept(tmp_path, name, level):
    lift = level - nodes()[4, 3, 2]
    WRITERS[name](tmp_path / name, nodes(lift))
    assert on_plane(tmp_path / name, lift=lift, place=(level - 20, level + 20)) == ""


@pytest.mark.parametrize("name", ["t.xyz", "t.obj", "t.asc"])
def test_a_sea_at_zero_under_a_low_cliff_is_kept(tmp_path, name):
    grid = nodes(-180)
    grid[:, :4, 2] = 0
    WRITERS[name](tmp_path / name, grid)
    samples, warnings = ground(tmp_path / name, place=(-40, 40))
    assert (samples[samples[:, 0] < 1030, 2] == 0).all()
    assert "kept as true ground at 36 of its" in warnings


def test_an_old_pit_whose_floor_is_at_zero_is_kept(tmp_path):
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    rings = [np.c_[square * reach + (1030, 5020), [z] * 4] for reach, z in ((50, 0), (250, 210))]
    terrain.xyz(tmp_path / "t.xyz", np.array(rings))
    samples, _ = ground(tmp_path / "t.xyz", place=(-30, 220))
    assert abs(samples[:, 2]).max() < 1e-9


def test_a_zero_in_the_hills_is_left_out_though_the_coast_is_kept(tmp_path):
    grid = nodes()
    grid[4, 3, 2] = 0
    coast = [(3000, 5000, 0), (3000, 5100, 0), (2950, 5050, 2)]
    terrain.xyz(tmp_path / "t.xyz", np.vstack([grid.reshape(-1, 3), coast]))
    assert "1 of 66 points was left out" in on_plane(tmp_path / "t.xyz")


def test_a_zero_that_may_be_true_is_kept_with_a_warning(tmp_path):
    grid = nodes()
    grid[..., 2] = 15
    grid[4, 3, 2] = 0
    terrain.xyz(tmp_path / "t.xyz", grid)
    samples, warnings = ground(tmp_path / "t.xyz", place=(-20, 20))
    assert samples[:, 2].min() < 5
    assert "was kept as true ground" in warnings


@pytest.mark.parametrize("name", ["t.xyz", "t.obj", "t.asc"])
def test_a_file_of_nothing_but_no_data_is_refused(tmp_path, name):
    WRITERS[name](tmp_path / name, nodes() * (1, 1, 0) - (0, 0, 9999))
    assert "has no ground" in refused(tmp_path / name)


def contours(levels, first):
    """Return a drawing of contours that run north, 20 apart."""
    drawing = ezdxf.new()
    for at, level in enumerate(levels):
        ends = [(first + 20 * at, north) for north in range(4980, 5061, 20)]
        layer = ("MAJOR", "MINOR, 2 m")[at % 2]
        drawing.modelspace().add_lwpolyline(ends, dxfattribs={"elevation": level, "layer": layer})
    return drawing


@pytest.mark.parametrize("road", [[(1001, 5001), (1055, 5033)], [(1021, 5001), (1022, 5033)]])
@pytest.mark.parametrize("base", [8, 208])
def test_a_2d_road_among_contours_is_left_out(tmp_path, road, base):
    drawing = contours(range(base, base + 10, 2), 990)
    drawing.modelspace().add_lwpolyline(road)
    drawing.saveas(tmp_path / "t.dxf")
    samples, warnings = ground(tmp_path / "t.dxf", place=(base - 20, base + 20))
    np.testing.assert_allclose(samples[:, 2], base + (samples[:, 0] - 990) / 10)
    assert "1 line was left out as 2D" in warnings


@pytest.mark.parametrize(("lowest", "interval"), [(0, 2), (-4, 2), (0, 25)])
def test_the_contour_at_zero_is_kept(tmp_path, lowest, interval):
    contours(lowest + interval * np.arange(5), 990).saveas(tmp_path / "t.dxf")
    samples, _ = ground(tmp_path / "t.dxf", place=(-20, 100))
    np.testing.assert_allclose(samples[:, 2], lowest + (samples[:, 0] - 990) / 20 * interval)
