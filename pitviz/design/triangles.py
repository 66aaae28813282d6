"""Turning a plan's outlines into triangles.

No two outlines touch, so the ground between neighbours is a polygon with holes. Each is
triangulated on its own corners, and so the pieces meet exactly.
"""

from typing import NamedTuple

import numpy as np
import shapely

from pitviz.design.benches import TASK, Outlines, Plan
from pitviz.design.geometry import FACE, FLAT, ROAD, Surface
from pitviz.design.offsets import lengths_along, rings_of
from pitviz.design.site import Site
from pitviz.design.wall_rules import cot
from pitviz.model.areas import Area
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.progress import Progress

_ROUNDS = 5  # times that corners are added to the faces whose triangles are too steep
_NUDGES = 12
_FLATTER = 1.002  # This allows for the limit's change within one degree of azimuth.
_SIDE = 6  # A face's outlines have a corner at least every so many widths of the face.


class _Piece(NamedTuple):
    corners: FloatArray  # (triangles, 3, 3)
    kinds: IntArray
    bench: int


def triangulate(site: Site, plan: Plan, progress: Progress) -> Surface:
    """Return the whole surface, which goes on into the air."""
    pieces: list[_Piece] = []
    below: list[FloatArray] = []
    for number, outlines in enumerate(plan.benches):
        progress(TASK, None)
        toes, crests, roads, faces = _faces(site, outlines)
        is_flat = np.ptp(faces[..., 2], axis=1) == 0
        pieces.append(_Piece(faces, np.where(is_flat, FLAT, FACE), number))
        for kind, rings in ((FLAT, [*toes, *below]), (ROAD, roads)):
            corners = _between(rings)
            pieces.append(_Piece(corners, np.full(len(corners), kind), number))
        below = crests
    corners = np.concatenate([piece.corners for piece in pieces]).reshape(-1, 3)
    _, first, numbers = np.unique(_keys(corners), return_index=True, return_inverse=True)
    return Surface(
        corners[first],
        numbers.reshape(-1, 3),
        np.concatenate([piece.kinds for piece in pieces]).astype(np.uint8),
        np.concatenate([np.full(len(piece.kinds), piece.bench, np.int32) for piece in pieces]),
    )


def _faces(
    site: Site, outlines: Outlines
) -> tuple[list[FloatArray], list[FloatArray], list[FloatArray], FloatArray]:
    """Return a bench's toes, crests and roads as rings, and the triangles of its faces."""
    bench, toe, crest, roads = outlines
    face, gap = site.walls.face(bench), site.walls.gap

    def at_level(area: Area, level: float) -> list[FloatArray]:
        area = shapely.segmentize(shapely.remove_repeated_points(area, gap / 100), side)
        return [np.column_stack([ring, np.full(len(ring), level)]) for ring in rings_of(area)]

    side = max(_SIDE * face.least, site.rules.height)
    toes, crests = at_level(toe, site.levels[bench]), at_level(crest, site.levels[bench + 1])
    edges = [np.vstack([road.edge(-1), road.edge(1)[::-1], road.edge(-1)[:1]]) for road in roads]
    rings = [*toes, *crests, *edges]
    first_road = len(toes) + len(crests)
    for left in reversed(range(_ROUNDS)):
        corners = _between(rings)
        steep = corners[_steepness(site, corners) > 1]
        if not len(steep):
            break
        if eased := _eased(site, rings, range(len(toes), first_road), corners):
            rings, corners = eased
            break
        if left:
            # A triangle that runs straight down the face has the face's own slope.
            points = np.concatenate([steep, (steep + np.roll(steep, 1, 1)) / 2]).reshape(-1, 3)
            rings = [_with_feet(ring, points, 1.5 * face.most + 4 * gap, gap / 4) for ring in rings]
    return rings[: len(toes)], rings[len(toes) : first_road], rings[first_road:], corners


def _eased(
    site: Site, rings: list[FloatArray], crests: range, corners: FloatArray
) -> tuple[list[FloatArray], FloatArray] | None:
    """Move the crest back slightly over triangles that are too steep, if that mends them all."""
    known = np.vstack([ring[:-1] for ring in rings])
    owners = np.arange(len(rings)).repeat([len(ring) - 1 for ring in rings])
    order = _keys(known).argsort()
    triangles = order[np.searchsorted(_keys(known[order]), _keys(corners.reshape(-1, 3)))]
    triangles, points = triangles.reshape(-1, 3), known.copy()
    is_crest = (owners >= crests.start) & (owners < crests.stop)
    for _ in range(_NUDGES):
        steepness = _steepness(site, points[triangles])
        if not (is_steep := steepness > 1).any():
            parts = (points[owners == ring] for ring in range(len(rings)))
            return [np.vstack([part, part[:1]]) for part in parts], points[triangles]
        if np.isinf(steepness).any():
            break
        steep = triangles[is_steep]
        normals = _normals(points[steep])
        # Each corner at the top moves back by a little more than its triangle lacks.
        runs = np.ptp(points[steep, 2], axis=1) * normals[:, 2] / (normals[:, :2] ** 2).sum(axis=1)
        moves = -normals[:, :2] * (runs * (steepness[is_steep].clip(0, 9) - 0.997))[:, None]
        rows, columns = np.nonzero(is_crest[steep])
        points[steep[rows, columns], :2] += moves[rows]
        if np.hypot(*(points - known).T[:2]).max() > site.walls.gap / 2:
            break
    return None


def _between(rings: list[FloatArray]) -> FloatArray:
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
    places = shapely.get_coordinates(shapely.constrained_delaunay_triangles(areas))
    known = np.vstack(rings)
    known = known[_keys(known).argsort()]
    corners = known[np.searchsorted(_keys(known), _keys(places))].reshape(-1, 4, 3)[:, :3]
    is_clockwise = _normals(corners)[:, 2] < 0
    corners[is_clockwise] = corners[is_clockwise, ::-1]
    return corners


def _steepness(site: Site, corners: FloatArray) -> FloatArray:
    """Return each triangle's slope as a share of the slope of its face angle."""
    normals, rules = _normals(corners), site.rules
    azimuths = np.rint(np.degrees(np.arctan2(-normals[:, 0], -normals[:, 1]))).astype(np.intp)
    limits = rules.faces[rules.zones_at(corners.mean(axis=1)), azimuths % 360]
    rises = np.hypot(normals[:, 0], normals[:, 1]) * cot(limits) * _FLATTER
    return np.asarray(np.where(normals[:, 2] < 0, np.inf, rises / normals[:, 2].clip(1e-12)))


def _with_feet(ring: FloatArray, points: FloatArray, reach: float, apart: float) -> FloatArray:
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


def _normals(corners: FloatArray) -> FloatArray:
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def _keys(points: FloatArray) -> np.ndarray[tuple[int], np.dtype[np.complex128]]:
    """Return one number for each place in plan, which can be sorted and searched."""
    return np.ascontiguousarray(points[:, :2]).view(np.complex128).ravel()
