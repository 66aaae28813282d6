"""The coloured faces of a design: its benches and road, the collar, and any cut through them."""

import numpy as np
import pyvista as pv
import scipy
from matplotlib.colors import to_rgb

from pitviz.design.geometry import FACE, ROAD, Geometry
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.block_colours import Paint, ramp
from pitviz.views.scene.design.dicing import diced
from pitviz.views.scene.design.excavation import Excavation, Skin
from pitviz.views.scene.meshes import baked_light, vtk_meshes
from pitviz.views.scene.meshes.block_faces import NORMALS, UP, Faces
from pitviz.views.scene.meshes.envelope import as_lid
from pitviz.views.scene.meshes.ground_and_pit import Digging, Finish, Relief
from pitviz.views.scene.meshes.rock_colours import SECTION, Daylight, rock_colours
from pitviz.views.scene.meshes.vtk_meshes import Patch
from pitviz.views.style import palette

_ROAD_LIFT = 0.005  # benches by which a level stretch of road lies over the berm that carries it
_AT_TOE, _AT_CREST = 0.6, 0.92  # A face is darker than a berm, and darkest at its toe.
_SHADE = 0.6  # The faces darken the walls already, so the pit casts only this share of its shade.
_ROUGH_FROM = 60_000  # pieces of the design
_ROAD = np.array(to_rgb(palette.ROAD))


def design_surfaces(
    relief: Relief,
    geometry: Geometry,
    excavation: Excavation,
    digging: Digging,
    finish: Finish,
    is_blended: bool,
    stains: FloatArray | None,
) -> tuple[dict[str, pv.PolyData], pv.PolyData | None]:
    """Return the meshes of the design and the rock around it, and a coarse copy of large rock.

    ``stains`` are RGBA by column, and colour the design in place of the paint. If it
    ``is_blended``, a paint of amounts runs smoothly from block to block.
    """
    grid, top, daylight = geometry.grid, digging.top, relief.daylight(digging, finish)
    walls = excavation.walls.over(digging.open_columns)
    below = walls.where(walls.z < top)
    paint = finish.paint if stains is None else None
    colours = _wall_colours(geometry, below, daylight, paint, is_blended, stains)
    benches = Patch.of_quads(below.corners, colours)
    parts = [_level_road_faces(geometry, digging, daylight)]
    meshes: dict[str, pv.PolyData] = {}
    rough = None
    if finish.with_ground:
        meshes, rough, around = _surroundings(relief, excavation, digging, finish, daylight)
        parts += around
    meshes["design"] = Patch.joined([benches, *parts]).mesh(grid)
    if len(below.corners) < _ROUGH_FROM:
        return meshes, rough
    # While the camera moves, each triangle is drawn whole, in the colour of its first piece.
    sources, first = np.unique(below.sources, return_index=True)
    corners = geometry.to_cells(geometry.surface.points)[geometry.surface.triangles[sources]]
    corners[..., 2] = np.minimum(corners[..., 2], top)
    faces, shades = np.arange(3 * len(first)).reshape(-1, 3), colours[first].mean(axis=1)
    whole = Patch(corners.reshape(-1, 3), faces, vtk_meshes.as_bytes(shades).repeat(3, axis=0))
    meshes |= {"rough design": whole.mesh(grid), "rough collar": Patch.joined(parts).mesh(grid)}
    return meshes, rough


def _surroundings(
    relief: Relief, excavation: Excavation, digging: Digging, finish: Finish, daylight: Daylight
) -> tuple[dict[str, pv.PolyData], pv.PolyData | None, list[Patch]]:
    """Return the meshes of the ground, its coarse copy, and the collar with the cut faces."""
    lattice, grid, top = relief.lattice, relief.model.grid, digging.top
    standing = digging.open_columns
    walls, collar = (skin.over(standing) for skin in (excavation.walls, excavation.collar))
    undug = relief.dig(relief.model.ground, digging.kept, top, True)
    rock = relief.rock(undug, finish._replace(is_lined=True, hole=excavation.hole))
    assert rock.on_ground is not None
    # Over a cut along a bench, the walls are pressed flat, and so become the cut's face.
    corners = np.concatenate([collar.corners, walls.corners[walls.z >= top]])
    corners[..., 2] = np.minimum(corners[..., 2], top)
    places = corners[..., :2] * lattice.fine
    on_ground = np.stack(
        [vtk_meshes.heights_at(rock.on_ground[..., at], places) for at in range(3)], axis=-1
    )
    meshes = {"rock": rock.solid, "lid": rock.lid}
    if finish.glass is not None:
        x, y = np.moveaxis(np.rint(places).astype(np.intp), -1, 0)
        is_lid = (is_glass := finish.glass[y, x]).any(axis=1)
        lid = Patch.of_quads(corners[is_lid], as_lid(on_ground[is_lid], is_glass[is_lid]))
        meshes["design lid"] = lid.mesh(grid)
        corners, on_ground = corners[~is_lid], on_ground[~is_lid]
    parts = [Patch.of_quads(corners, on_ground)]
    for skin in (walls, collar):
        sides = _sides(skin, standing, top)
        kinds = np.full(len(sides.cells), SECTION, dtype=np.uint8)
        lit = rock_colours(sides, kinds, relief.model.ground, daylight, finish.paint, None)
        parts.append(Patch.of_quads(sides.corners, lit))
    return meshes, rock.rough, parts


def _wall_colours(
    geometry: Geometry,
    walls: Skin,
    daylight: Daylight,
    paint: Paint | None,
    is_blended: bool,
    stains: FloatArray | None,
) -> FloatArray:
    """Return RGB for each corner of each piece. The road is never painted, so it stands out."""
    surface, grid = geometry.surface, geometry.grid
    kinds, benches = surface.kinds[walls.sources], surface.benches[walls.sources]
    floors, tops = np.array([(bench.floor, bench.top) for bench in geometry.benches]).T
    heights = walls.corners[..., 2] * grid.block_size[2]
    up = ((heights - floors[benches, None]) / (tops - floors)[benches, None]).clip(0, 1)
    light = triangle_light(surface.points[surface.triangles])[walls.sources, None] * np.where(
        (kinds == FACE)[:, None], _AT_TOE + (_AT_CREST - _AT_TOE) * up, 1.0
    )
    sky = _sky_at(daylight, walls.corners)
    rock = ramp(palette.PIT_WALL, np.linspace(0, 1, len(floors)))[benches]
    rock[kinds == ROAD] = _ROAD
    if stains is not None:
        own = stains[walls.y, walls.x]
        rock += (own[:, :3] - rock) * own[:, 3:]
    colours = rock[:, None] * (light * sky)[..., None]
    if paint is not None:
        at = np.flatnonzero(kinds != ROAD)
        coat = _blended if is_blended and not paint.legend.swatches else _by_block
        tones, opacity = coat(paint.tones.reshape(grid.array_shape), walls.where(kinds != ROAD))
        is_painted = opacity.any(axis=1)
        at, tones, opacity = at[is_painted], tones[is_painted], opacity[is_painted]
        # Painted rock is shaded less, so that it stays true to the legend.
        lit = (0.12 + 0.88 * light[at]) * (0.6 + 0.55 * sky[at])
        painted = paint.legend.colours[tones - 1] * lit[..., None]
        colours[at] += (painted - colours[at]) * opacity[..., None]
    return np.asarray(colours)


def _by_block(tones: IntArray, walls: Skin) -> tuple[IntArray, FloatArray]:
    """Return the tone of each piece's block, and its opacity."""
    own = tones[walls.z, walls.y, walls.x, None].astype(np.intp)
    return own, (own > 0).astype(np.float64)


def _blended(tones: IntArray, walls: Skin) -> tuple[IntArray, FloatArray]:
    """Return the tone and the opacity at each corner, from the eight blocks around it."""
    places = np.moveaxis(walls.corners[..., ::-1], -1, 0) - 0.5
    total, cover = (
        scipy.ndimage.map_coordinates(field, places, np.float64, order=1, mode="nearest")
        for field in (tones, (tones > 0).view(np.uint8))
    )
    return np.rint(total / cover.clip(1e-9)).astype(np.intp), (1.5 * cover - 0.1).clip(0, 1)


def triangle_light(triangles: FloatArray) -> FloatArray:
    a, b, c = triangles.swapaxes(0, 1)
    normals = np.cross(b - a, c - a)
    return baked_light.brightness(normals / np.linalg.norm(normals, axis=1)[:, None].clip(1e-12))


def _sky_at(daylight: Daylight, corners: FloatArray) -> FloatArray:
    # The light from the sky comes from the block steps, whose pattern must not show.
    sky = scipy.ndimage.gaussian_filter(daylight.sky, 1.2, mode="nearest")
    return vtk_meshes.heights_at(1 - _SHADE * (1 - sky), corners[..., :2])


def level_road(geometry: Geometry) -> FloatArray:
    """Return the landings, switchbacks and links, which the surface does not tell from berms."""
    triangles = [np.zeros((0, 3, 3))]
    for number, (centre, left, right, *_) in enumerate(geometry.ramps):
        is_level = np.pad(abs(np.diff(centre[:, 2])) < 1e-6, 1)
        is_lifted = is_level[1:] | is_level[:-1]
        # Each ramp has its own lift, so that none flickers where it joins another.
        lift = road_lift(geometry) * (2 - number / len(geometry.ramps))
        left, right = (edge + np.outer(is_lifted, (0, 0, lift)) for edge in (left, right))
        at = np.flatnonzero(is_lifted[1:] | is_lifted[:-1])  # It slopes back down at each end.
        quads = np.stack([left[at], right[at], right[at + 1], left[at + 1]], axis=1)
        triangles.append(quads[:, (0, 1, 2, 0, 2, 3)].reshape(-1, 3, 3))
    return np.concatenate(triangles)


def _level_road_faces(geometry: Geometry, digging: Digging, daylight: Daylight) -> Patch:
    triangles = level_road(geometry)
    corners, sources = diced(geometry.to_cells(triangles))
    light = triangle_light(triangles)[sources, None] * _sky_at(daylight, corners)
    is_left = stands(corners.mean(axis=1), digging)
    return Patch.of_quads(corners[is_left], _ROAD * light[is_left, :, None])


def road_lift(geometry: Geometry) -> float:
    return _ROAD_LIFT * (geometry.benches[0].top - geometry.benches[0].floor)


def stands(points: FloatArray, digging: Digging) -> BoolArray:
    """Return whether each of these (n, 3) points, in cells, is left by the cuts."""
    x, y = points[:, :2].astype(np.intp).clip(0, np.subtract(digging.kept.shape[::-1], 1)).T
    return np.asarray(digging.open_columns[y, x] & (points[:, 2] < digging.top + 0.1))


def _cut_edges(skin: Skin, standing: BoolArray) -> tuple[FloatArray, IntArray, IntArray]:
    """Return the edges that lie on a cut face, with the piece of each and the way that it faces."""
    edged, parts = np.pad(standing, 1), []
    for facing, (east, north, _) in enumerate(NORMALS[:UP].tolist()):
        beside = np.flatnonzero(~edged[skin.y + 1 + north, skin.x + 1 + east])
        plane = (skin.x if east else skin.y)[beside] + (east + north > 0)
        is_on = abs(skin.corners[beside, :, 0 if east else 1] - plane[:, None]) < 1e-5
        at, corner = np.nonzero(is_on & np.roll(is_on, -1, axis=1))
        ends = skin.corners[beside[at, None], (corner[:, None] + (0, 1)) % 4]
        is_long = (ends[:, 0] != ends[:, 1]).any(axis=1)
        parts.append((ends[is_long], beside[at][is_long], np.full(is_long.sum(), facing)))
    ends, pieces, facings = (np.concatenate(field) for field in zip(*parts, strict=True))
    return ends, pieces, facings


def _sides(skin: Skin, standing: BoolArray, top: int) -> Faces:
    """Return the cut faces under a skin, block by block from the model's floor."""
    ends, pieces, facings = _cut_edges(skin, standing)
    counts = np.minimum(skin.z[pieces] + 1, top)
    edge = np.arange(len(counts)).repeat(counts)
    level = np.arange(len(edge)) - (counts.cumsum() - counts)[edge]
    corners = ends[edge][:, (0, 1, 1, 0)]
    corners[:, :2, 2] = level[:, None]
    corners[:, 2:, 2] = np.minimum(corners[:, 2:, 2], level[:, None] + 1)
    ny, nx = standing.shape
    cells = (level * ny + skin.y[pieces[edge]]) * nx + skin.x[pieces[edge]]
    return Faces(corners.clip(0).astype(np.float32), cells, facings[edge])
