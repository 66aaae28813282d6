"""Smooth surfaces through the steps of a pit."""

from dataclasses import replace

import contourpy
import numpy as np
import pytest

from pitviz.model.block_model import BlockModel, Topography
from pitviz.model.grid import Grid
from pitviz.views.scene.meshes import sheets
from pitviz.views.scene.meshes.block_faces import relief_faces
from pitviz.views.scene.meshes.envelope import Envelope
from pitviz.views.scene.meshes.lattice import Lattice
from pitviz.views.scene.meshes.marching_squares import contours


def lattice_of(ground, size=(10.0, 10.0, 10.0)):
    ny, nx = ground.shape
    grid = Grid((nx, ny, int(ground.max())), size)
    return Lattice(BlockModel("test", grid, np.zeros(0, dtype=np.int64), {}, None, ground))


def cone(shape, x, y, bottom, rise=1.0):
    """Return the floor of a round pit, whose walls rise by so many cells in each column."""
    north, east = np.indices(shape)
    return np.rint(bottom + rise * np.hypot(east - x, north - y)).astype(int)


@pytest.mark.parametrize("size, dip", [((10, 10, 10), 45), ((30, 30, 15), 38), ((5, 5, 12), 52)])
def test_a_round_pit_of_steps_becomes_a_cone_at_its_dip(size, dip):
    rise = np.tan(np.radians(dip)) * size[0] / size[2]
    top = 3 + round(20 * rise)
    lattice = lattice_of(np.full((51, 57), top), size)
    bowl = lattice.bowl(np.minimum(cone((51, 57), 30, 24, 3, rise), top))
    north, east = np.indices(bowl.walls.shape) / lattice.fine
    radius = np.hypot(east - 30.5, north - 24.5)
    on_wall = (radius > 4) & (radius < 17)
    assert abs(bowl.surface - (3 + rise * radius))[on_wall].max() < 0.35  # The steps stray by 0.5.
    crest = sheets.crest(lattice, bowl, lattice.squares(np.ones((51, 57), dtype=bool)))
    radii = np.hypot(crest[..., 0] - 30.5, crest[..., 1] - 24.5)
    assert abs(radii - (top - 3) / rise).max() < 0.8
    assert (bowl.surface[radius > 22] == pytest.approx(top)) and np.ptp(crest[..., 2]) < 1e-6


def random_pits(seed):
    """Return rough ground with holes in it, and two floors, the second at or under the first."""
    random = np.random.default_rng(seed)
    shape = tuple(random.integers(1, 24, 2))
    ground = random.integers(9, 13, shape) * (random.random(shape) > 0.1)
    ground[0, 0] = 12
    floors = [ground]
    for _ in range(2):
        place = random.uniform(0, shape[::-1])
        pit = cone(shape, *place, random.integers(0, 9), random.uniform(0.5, 3))
        floors.append(np.minimum(floors[-1], pit))
    return lattice_of(ground, tuple(random.uniform(5, 30, 3))), *floors[1:]


@pytest.mark.parametrize("seed", range(40))
def test_nested_pits_give_nested_surfaces_under_the_ground(seed):
    lattice, inner, outer = random_pits(seed)
    small, large = lattice.bowl(inner).surface, lattice.bowl(outer).surface
    assert (large <= small + 1e-9).all() and (small <= lattice.ground + 1e-9).all()
    assert (large >= 0).all()


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_is_never_in_the_air_even_where_a_larger_pit_has_been_dug(seed):
    lattice, bound, larger = random_pits(seed)
    envelope = Envelope(lattice, lattice.grid.shape[2] - bound, 12)
    for floor in (lattice.model.ground, bound, larger):
        pit = lattice.bowl(floor)
        meshes = envelope.meshes(pit.surface, np.ones(floor.shape, dtype=bool), None, False)
        for mesh in (mesh for mesh in meshes.values() if mesh.n_points):
            x, y, z = (mesh.points / lattice.grid.block_size).T
            around = [
                pit.surface[tuple(np.clip(at, 0, np.array(pit.walls.shape)[:, None] - 1))]
                for north in (-1, 0, 1)
                for east in (-1, 0, 1)
                for at in [np.rint([y * lattice.fine + north, x * lattice.fine + east]).astype(int)]
            ]
            assert (z <= np.max(around, axis=0) + 0.3).all()


@pytest.mark.parametrize("seed", range(20))
def test_the_contours_cross_the_same_points_as_contourpy(seed):
    random = np.random.default_rng(seed)
    field = random.uniform(-2, 6, random.integers(2, 15, 2))
    ends = contours(field, np.ones(np.subtract(field.shape, 1), dtype=bool), 0.5, 2)
    assert set(ends[..., 2].ravel()) <= {0.5, 2.5, 4.5}
    for level in (0.5, 2.5, 4.5):
        lines = contourpy.contour_generator(z=field, line_type="Separate").lines(level)
        own = ends[ends[:, 0, 2] == level, :, :2]
        assert len(own) == sum(len(line) - 1 for line in lines)
        points = {tuple(point) for line in lines for point in line.round(7)}
        assert {tuple(point) for point in own.reshape(-1, 2).round(7)} == points


@pytest.mark.parametrize("seed", range(20))
def test_joining_unpainted_faces_keeps_the_area_and_every_painted_face(seed):
    random = np.random.default_rng(seed)
    heights = random.integers(0, 9, (4, 5))
    tones = (random.random(8 * heights.size) < 0.2).astype(np.uint8)
    apart = relief_faces(heights, heights > 0)
    joined = relief_faces(heights, heights > 0, tones=tones)
    assert len(joined.cells) < len(apart.cells)
    rises = [np.ptp(faces.corners[..., 2], axis=1).sum() for faces in (apart, joined)]
    assert rises[0] == rises[1]
    painted = [faces.corners[tones[faces.cells] > 0] for faces in (apart, joined)]
    assert np.array_equal(*painted)


def test_a_drop_in_the_ground_gets_no_crest_of_its_own():
    ground = np.full((16, 16), 14)
    heights = np.full((16, 16, 1), 14.0)
    heights[-1] /= 3
    heights[:, -1] /= 3
    lattice = Lattice(replace(lattice_of(ground).model, topography=Topography(heights)))
    depth = lattice.at_corners(lattice.bowl(np.minimum(cone((16, 16), 4, 4, 11), ground)).depth)
    assert depth[4, 4] > 1 and depth[9:].max() < 0 and depth[:, 9:].max() < 0
