"""The join between a design and the drawn ground.

The drawn ground is smoothed, so it is not quite the ground at which the design ends. The columns
around the rim are therefore drawn anew, as a collar from the rim out to the ground's own points.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
import scipy
import shapely

from pitviz.model.areas import Area, area_of, parts_of
from pitviz.support.arrays import BoolArray, FloatArray
from pitviz.views.scene.meshes import vtk_meshes

_WIDTH = 0.3  # columns: about the least width of the collar


class Collar(NamedTuple):
    hole: BoolArray  # (ny, nx): the columns that it and the design cover
    triangles: FloatArray  # (n, 3, 3)


def collar_of(ground: FloatArray, fine: int, rims: Sequence[FloatArray]) -> Collar:
    """Join rims, given in columns, to a ground that has ``fine`` points to each column's side."""
    shape = (len(ground) - 1) // fine, (ground.shape[1] - 1) // fine
    rims = [rim for rim in rims if len(rim) > 3]
    areas = (area_of(rim[:, :2].tolist()) for rim in rims)
    dug = reduce(shapely.symmetric_difference, areas, shapely.Polygon())
    y, x = np.indices(shape)
    shapely.prepare(dug)
    hole = shapely.contains_xy(dug, x + 0.5, y + 0.5)
    on_rims = shapely.get_coordinates(shapely.segmentize(dug, _WIDTH / 2))
    for corner in ((-1, -1), (-1, 1), (1, -1), (1, 1)):
        near = (on_rims + np.multiply(corner, _WIDTH)).astype(np.intp)
        hole[near[:, 1].clip(0, shape[0] - 1), near[:, 0].clip(0, shape[1] - 1)] = True
    if not hole.any():
        return Collar(hole, np.zeros((0, 3, 3)))
    y, x = np.nonzero(np.diff(np.pad(hole, ((0, 0), (1, 1)))))
    rows = shapely.union_all(shapely.box(x[::2], y[::2], x[1::2], y[::2] + 1))
    # It has a corner at each of the ground's points, or cracks would show between the two.
    around = shapely.segmentize(rows, 1.0001 / fine)
    places = np.concatenate([np.zeros((0, 3, 2)), *map(_triangles, parts_of(around - dug))])
    corners = np.concatenate(rims)
    apart, nearest = scipy.spatial.KDTree(corners[:, :2]).query(places)
    outside = vtk_meshes.heights_at(ground, places * fine)
    heights = np.where(apart < 1e-6, corners[nearest, 2], outside)
    return Collar(hole, np.concatenate([places, heights[..., None]], axis=-1))


def _triangles(area: Area) -> FloatArray:
    try:
        triangles = shapely.constrained_delaunay_triangles(area)
    except shapely.errors.GEOSException:
        # GEOS gives up on some holes that touch. Free triangles follow the rim nearly as well.
        triangles = shapely.get_parts(shapely.delaunay_triangles(area))
        triangles = triangles[shapely.contains(area, shapely.centroid(triangles))]
    return np.asarray(shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3])
