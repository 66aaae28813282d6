"""Zeros in low ground: voids and 2D shapes are left out, and shores and floors are kept."""

import re
from contextlib import suppress

import ezdxf
import numpy as np
import pytest

from pitviz.readers.formats.omf.meshes import surface_of
from pitviz.readers.formats.omf.project import Mesh
from pitviz.readers.geometry.surfaces import Surface
from pitviz.readers.ground.contours import surface_of_lines
from pitviz.readers.ground.no_data import without_no_data
from pitviz.readers.ground.raster import Raster
from pitviz.support.errors import InputError
from tests.readers.ground import terrain
from tests.readers.ground.terrain import WRITERS, ground, nodes, on_plane, refused
from tests.readers.ground.test_no_data import contours

SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
CENTRE = np.array([1030, 5020])
LOW = (-20, 60)


def cleaned(heights, cell, kind):
    """Return how many cells, or points at their centres, are left out, and the warnings."""
    if kind == "cells":
        raster = Raster(heights.copy(), np.zeros(2), np.eye(2) * cell)
        surface = without_no_data("t", Surface(raster=raster), -40).surface
        return np.isnan(surface.raster.heights).sum(), " ".join(surface.warnings)
    points = np.c_[np.argwhere(np.isfinite(heights))[:, ::-1] * cell, heights.ravel()]
    surface = without_no_data("t", Surface(points=points), -40).surface
    return heights.size - len(surface.points), " ".join(surface.warnings)


@pytest.mark.parametrize("code", [0, -1, 1e-9])
@pytest.mark.parametrize("name", ["t.xyz", "t.asc", "t.obj"])
def test_a_void_in_low_ground_is_bridged(tmp_path, name, code):
    grid = nodes(-180)
    grid[3:6, 2:4, 2] = code
    WRITERS[name](tmp_path / name, grid)
    warnings = on_plane(tmp_path / name, lift=-180, place=LOW)
    assert "6 of 63" in warnings
    assert re.search("Look near 1,0[13]0 E, 5,0[123]5 N", warnings)


@pytest.mark.parametrize("kind", ["cells", "points"])
def test_a_void_in_the_hills_is_left_out_and_the_sea_is_kept(kind):
    heights = np.tile((np.arange(40.0) - 5).clip(0) * 2, (20, 1))
    heights[8:11, 30:34] = 0
    count, warnings = cleaned(heights, 5, kind)
    assert count == 12
    assert "kept" not in warnings


@pytest.mark.parametrize("kind", ["cells", "points"])
def test_a_collar_is_left_out_if_sheer_and_else_warned_of(kind):
    heights = np.tile(22 + np.arange(20.0), (20, 1))
    heights[:, 15:] = 0
    assert cleaned(heights, 2, kind)[0] == 100
    count, warnings = cleaned(heights, 30, kind)
    assert count == 0
    assert re.search(f"at 100 of its {kind}. Look near (450|480|510|540|570) E", warnings)


@pytest.mark.parametrize("kind", ["cells", "points"])
@pytest.mark.parametrize("cell", [1, 5, 10])
def test_a_deep_pit_with_steep_walls_down_to_zero_is_kept(kind, cell):
    reach = np.hypot(*(np.indices((41, 41)) - 20.3)) * cell
    assert cleaned((reach - 6 * cell).clip(0) * 3, cell, kind) == (0, "")


@pytest.mark.parametrize("seed", range(20))
def test_a_void_among_scattered_points_is_never_kept_silently(seed):
    random = np.random.default_rng(seed)
    places = random.uniform(0, 400, (400, 2))
    heights = random.uniform(15, 90) + places[:, 0] / 10
    heights[np.hypot(*(places - 200).T) < random.uniform(30, 90)] = 0
    surface = without_no_data("t", Surface(points=np.c_[places, heights]), -40).surface
    counts = re.findall(r"(\d+) of (?:400|its) points", " ".join(surface.warnings))
    assert sum(map(int, counts)) == np.count_nonzero(heights == 0)


@pytest.mark.parametrize(
    ("draw", "says"),
    [
        (lambda space: space.add_point((1019, 5011)), "1 point was left out as 2D"),
        (lambda space: space.add_lwpolyline(SQUARE * 6 + (1020, 5020), close=True), "1 line was"),
        (lambda space: space.add_line((1001, 5001, 1e-9), (1055, 5033, 1e-9)), "1 line was"),
        (lambda space: space.add_circle((1020, 5020), 2), "1 CIRCLE (small and 2D)"),
        (lambda space: space.add_circle((1020, 5020), 15), "1 line was"),
        (lambda space: space.add_solid([(1001, 5001), (1005, 5001), (1003, 5004)]), "1 SOLID"),
    ],
)
def test_a_2d_shape_does_not_dent_low_contours(tmp_path, draw, says):
    drawing = contours(range(10, 60, 10), 990)
    draw(drawing.modelspace())
    drawing.saveas(tmp_path / "t.dxf")
    samples, warnings = ground(tmp_path / "t.dxf", place=LOW)
    np.testing.assert_allclose(samples[:, 2], 10 + (samples[:, 0] - 990) / 2)
    assert says in warnings


@pytest.mark.parametrize("kind", ["circle", "arc", "ellipse"])
def test_round_contours_give_a_cone(tmp_path, kind):
    drawing = ezdxf.new()
    space = drawing.modelspace()
    space.add_point((*CENTRE, 30))
    for radius in (10, 20, 40):
        centre = (*CENTRE, 30 - radius / 2)
        if kind == "circle":
            space.add_circle(centre, radius)
        elif kind == "ellipse":
            space.add_ellipse(centre, (radius, 0, 0), 1)
        else:
            space.add_arc(centre, radius, 0, 180)
            space.add_arc(centre, radius, 180, 360)
    drawing.saveas(tmp_path / "t.dxf")
    samples, _ = ground(tmp_path / "t.dxf", place=LOW)
    cone = 30 - np.hypot(*(samples[:, :2] - CENTRE).T) / 2
    np.testing.assert_allclose(samples[:, 2], cone, atol=0.03)


def test_a_drawing_of_nothing_that_is_read_names_what_it_holds(tmp_path):
    drawing = ezdxf.new()
    drawing.modelspace().add_solid([(1001, 5001), (1005, 5001), (1003, 5004)])
    drawing.saveas(tmp_path / "t.dxf")
    assert "1 SOLID" in refused(tmp_path / "t.dxf")


def test_the_contour_at_zero_is_kept_among_uneven_intervals(tmp_path):
    levels = [-5, 0, 10, 11, 12, 13, 14]
    contours(levels, 990).saveas(tmp_path / "t.dxf")
    samples, warnings = ground(tmp_path / "t.dxf", place=LOW)
    np.testing.assert_allclose(
        samples[:, 2], np.interp(samples[:, 0], range(990, 1111, 20), levels)
    )
    assert "elevation" not in warnings


@pytest.mark.parametrize("kind", ["lines", "faces", "points"])
def test_a_quarry_with_a_steep_wall_keeps_its_floor_at_zero(tmp_path, kind):
    reaches, levels = (15, 23, 60, 80, 100), (0, 30, 31, 32, 33)
    rings = np.array(
        [np.c_[SQUARE * r + CENTRE, [z] * 4] for r, z in zip(reaches, levels, strict=True)]
    )
    drawing, path = ezdxf.new(), tmp_path / "t.dxf"
    space = drawing.modelspace()
    if kind == "faces":
        space.add_3dface(rings[0].tolist())
        walls = np.concatenate([rings, rings[:, :1]], axis=1)
        for face in walls.reshape(-1, 3)[terrain.faces_of(walls)].tolist():
            space.add_3dface(face)
    for ring in rings.tolist():
        if kind == "lines":
            space.add_polyline3d(ring, close=True)
        for corner in ring if kind == "points" else ():
            space.add_point(corner)
    drawing.saveas(path)
    samples, warnings = ground(path, place=LOW)
    reach = abs(samples[:, :2] - CENTRE).max(axis=1)
    np.testing.assert_allclose(samples[:, 2], np.interp(reach, reaches, levels), atol=1e-6)
    assert "kept as true ground" in warnings


def test_an_omf_corner_without_a_height_is_bridged():
    grid = nodes()
    grid[4, 3, 2] = np.nan
    mesh = Mesh(grid.reshape(-1, 3), terrain.faces_of(grid))
    surface, patches = without_no_data("t", surface_of("t", {"ground": mesh}), 200)
    assert len(patches) == 6
    np.testing.assert_allclose(patches[..., 2], terrain.plane(patches[..., 0], patches[..., 1]))
    assert "1 of 63 points was left out" in surface.warnings[0]


def test_degenerate_lines_and_faces_give_a_surface_or_a_refusal():
    random, levels = np.random.default_rng(1), [0, 0, 0, -1, 10, 20, 30, -30, 200, np.nan, 1e300]
    for _ in range(150):
        lines = [
            np.c_[
                random.integers(0, 4, (size, 2)) * 9,
                random.choice(levels, count).repeat(size // count),
            ]
            for size in random.integers(1, 5, random.integers(3, 9))
            for count in [random.choice([1, 1, size])]
        ]
        joined = surface_of_lines("t", lines)
        faces = random.choice(np.concatenate(lines), (5, 3))
        for surface in (joined, Surface(faces)):
            with suppress(InputError):
                assert np.isfinite(without_no_data("t", surface, -40).surface.points).all()
