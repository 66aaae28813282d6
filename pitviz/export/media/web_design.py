"""The pit design as the web page draws it: its own triangles, and the ground cut at its rim."""

import base64

import numpy as np
from matplotlib.colors import to_rgb

from pitviz.design.geometry import FACE, ROAD, Geometry
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.views.scene.block_colours import ramp
from pitviz.views.scene.design.collar import collar_of
from pitviz.views.scene.design.surfaces import level_road, triangle_light
from pitviz.views.scene.meshes import vtk_meshes
from pitviz.views.style import palette

_FACE = 0.76  # A face is darker than a berm.
_RELIEF = 1.6  # The ground is lit as if it were this much steeper, or low hills would look flat.


def web_design(
    geometry: Geometry, ground: FloatArray, xs: IntArray, ys: IntArray
) -> dict[str, object]:
    """Return the meshes. ``ground`` has the heights, in cells, at the corners ``ys`` by ``xs``."""
    surface, road = geometry.surface, level_road(geometry)
    colours = ramp(palette.PIT_WALL, np.linspace(0, 1, len(geometry.benches)))[surface.benches]
    colours[surface.kinds == FACE] *= _FACE
    colours[surface.kinds == ROAD] = to_rgb(palette.ROAD)
    colours = np.concatenate([colours, np.tile(to_rgb(palette.ROAD), (len(road), 1))])
    triangles = np.concatenate([surface.points[surface.triangles], road])
    colours *= triangle_light(triangles)[:, None]
    around = _ground(geometry, ground, xs, ys)
    shares = (around[..., 2].mean(axis=1) - ground.min()) / max(np.ptp(ground), 4)
    around *= geometry.grid.block_size
    grass = ramp(palette.GROUND, 0.25 + 0.6 * shares)
    grass *= triangle_light(around * (1, 1, _RELIEF))[:, None]
    return {
        "walls": _mesh(geometry.to_mine(triangles), colours),
        "ground": _mesh(geometry.to_mine(around), grass),
        "road": palette.ROAD if geometry.ramps else None,
    }


def _ground(geometry: Geometry, ground: FloatArray, xs: IntArray, ys: IntArray) -> FloatArray:
    """Return the triangles of the ground around the design, in cells."""
    rims = [geometry.to_cells(rim) for rim in geometry.rims]
    for rim in rims:  # The collar is made in the squares of the page's own ground.
        for axis, own in enumerate((xs, ys)):
            rim[:, axis] = np.interp(rim[:, axis], own, np.arange(len(own)))
    hole, collar = collar_of(ground, 1, rims)
    y, x = np.nonzero(~hole)
    y, x = y[:, None] + (0, 0, 1, 0, 1, 1), x[:, None] + (0, 1, 1, 0, 1, 0)
    triangles = np.concatenate([np.stack([x, y, ground[y, x]], axis=-1).reshape(-1, 3, 3), collar])
    for axis, own in enumerate((xs, ys)):
        triangles[..., axis] = np.interp(triangles[..., axis], np.arange(len(own)), own)
    one, other = (triangles[:, at, :2] - triangles[:, 0, :2] for at in (1, 2))
    is_clockwise = one[:, 0] * other[:, 1] < one[:, 1] * other[:, 0]
    triangles[is_clockwise] = triangles[is_clockwise, ::-1]  # Or they would be lit from below.
    return triangles


def _mesh(triangles: FloatArray, colours: FloatArray) -> dict[str, object]:
    """Pack triangles with their points shared, and counted from a corner that is near them."""
    corner = triangles.min(axis=(0, 1)).round()
    points, numbers = np.unique(
        (triangles - corner).reshape(-1, 3).round(3), axis=0, return_inverse=True
    )
    return {
        "corner": corner.tolist(),
        "points": _packed(points, "<f4"),
        "triangles": _packed(numbers, "<u4"),
        "colours": _packed(vtk_meshes.as_bytes(colours), "u1"),
    }


def _packed(numbers: FloatArray | IntArray, kind: str) -> str:
    return base64.b64encode(numbers.astype(kind).tobytes()).decode()
