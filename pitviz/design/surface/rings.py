"""Triangles between rings of points, which are (n, 3) and end on their first point."""

import math
from functools import partial

import numpy as np
import shapely

from pitviz.design.layout.ramps import NoRoom
from pitviz.design.offsets import lengths_along
from pitviz.model.areas import Area
from pitviz.support.arrays import FloatArray, IntArray

_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def between(rings: list[FloatArray]) -> FloatArray:
    """Return the corners of triangles over the ground that is inside an odd number of the rings."""
    if not rings:
        return np.empty((0, 3, 3))
    plans = np.array([shapely.Polygon(ring[:, :2]) for ring in rings])
    starts = np.array([ring[0, :2] for ring in rings])
    holds = shapely.contains_xy(plans[:, None], *starts.T)  # [outer, inner]
    depths = holds.sum(axis=0)
    areas = [
        shapely.Polygon(
            rings[at][:, :2],
            [rings[hole][:, :2] for hole in np.flatnonzero(holds[at] & (depths == depths[at] + 1))],
        )
        for at in np.flatnonzero(depths % 2 == 0)
    ]
    places = np.vstack([_delaunay(area) for area in areas])
    known = np.vstack(rings)
    corners = known[numbers_in(known, places)].reshape(-1, 4, 3)[:, :3]
    is_clockwise = normals_of(corners)[:, 2] < 0
    corners[is_clockwise] = corners[is_clockwise, ::-1]
    return corners


def _delaunay(area: Area) -> FloatArray:
    """Return four points for each triangle of an area, of which the last repeats the first."""
    # GEOS can fail as it joins holes to the outline, which it does from the west. So on a failure
    # the area is turned by right angles, which changes no digit.
    for turn in (1, 1j, -1, -1j):
        turned = shapely.transform(area, partial(_turned, by=turn))
        try:
            triangles = shapely.constrained_delaunay_triangles(turned)
        except shapely.errors.GEOSException:
            continue
        if math.isclose(triangles.area, area.area, rel_tol=1e-9):
            return _turned(shapely.get_coordinates(triangles), 1 / turn)
    raise NoRoom("turn")


def _turned(places: FloatArray, by: complex) -> FloatArray:
    return (keys_of(places) * by).view(np.float64).reshape(-1, 2)


def zipped(ring: FloatArray) -> FloatArray:
    """Return the corners of triangles that zip a road's two edges together, from the bottom up."""
    top = int(np.flatnonzero(ring[:, 2] == ring[:, 2].max())[-1])
    right, left = ring[:top], ring[-2 : top - 1 : -1]
    # Any extra corners on the level ends are joined to the next cross-section.
    heights = np.append(right[1:, 2], left[1:, 2].clip(right[1, 2]))
    is_left = heights.argsort(kind="stable") >= top - 1
    on_left, on_right = is_left.cumsum(), (~is_left).cumsum()
    added = np.where(is_left[:, None], left[on_left], right[on_right])
    return np.stack([left[on_left - is_left], right[on_right - ~is_left], added], axis=1)


def with_feet(ring: FloatArray, points: FloatArray, reach: float, apart: float) -> FloatArray:
    """Give a ring a corner at its nearest place to each point that is within reach of it."""
    line, places = shapely.LineString(ring[:, :2]), shapely.points(points[:, :2])
    shapely.prepare(line)
    feet = np.unique(shapely.line_locate_point(line, places[shapely.dwithin(line, places, reach)]))
    along = lengths_along(ring)
    after = np.searchsorted(along, feet).clip(1, len(along) - 1)
    is_new = np.minimum(feet - along[after - 1], along[after] - feet) > apart
    is_new &= np.diff(feet, prepend=-np.inf) > apart
    added = np.column_stack([np.interp(feet[is_new], along, own) for own in ring.T])
    return np.insert(ring, after[is_new], added, axis=0)


def normals_of(corners: FloatArray) -> FloatArray:
    # This is called often on a few triangles, for which np.cross is several times slower.
    one, other = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return np.asarray(one[:, _NEXT] * other[:, _LAST] - one[:, _LAST] * other[:, _NEXT])


def keys_of(points: FloatArray) -> np.ndarray[tuple[int], np.dtype[np.complex128]]:
    """Return one number for each place in plan, which can be sorted and searched."""
    return np.ascontiguousarray(points[:, :2]).view(np.complex128).ravel()


def numbers_in(known: FloatArray, places: FloatArray) -> IntArray:
    """Return the row of ``known`` that each place is in plan."""
    order = keys_of(known).argsort()
    return np.asarray(order[np.searchsorted(keys_of(known)[order], keys_of(places))])
