"""Turning a plan's outlines into triangles.

No two outlines touch, so the ground between neighbours is a polygon with holes. Each is
triangulated on its own corners, and so the pieces meet exactly.
"""

from typing import NamedTuple

import numpy as np
import shapely

from pitviz.design.geometry import FACE, FLAT, ROAD, Surface
from pitviz.design.layout.benches import TASK, Outlines, Plan
from pitviz.design.offsets import NOTHING, rings_of, tapered_round
from pitviz.design.site import Site
from pitviz.design.surface.rings import between, keys_of, normals_of, numbers_in, with_feet, zipped
from pitviz.design.wall_rules import cot, whole_azimuths
from pitviz.model.areas import Area
from pitviz.support.arrays import FloatArray
from pitviz.support.progress import Progress

_ROUNDS = 5  # times that corners are added to a face whose triangles are too steep
_FLIPS = 100
_NUDGES, _NUDGE_TAPER = 12, 0.1
_FLATTER = 1.002  # This allows for the limit's change within one degree of azimuth.
_SIDE = 6  # A face's outlines have a corner at least every so many widths of the face.


class _Face(NamedTuple):
    """The faces of one bench, with the rings that bound them."""

    rings: list[FloatArray]  # the toes, then the crests, then the roads
    toes: int
    crests: int
    corners: FloatArray  # (triangles, 3, 3)

    @property
    def first_road(self) -> int:
        return self.toes + self.crests


def triangulate(site: Site, plan: Plan, progress: Progress) -> Surface:
    """Return the whole surface, which goes on into the air."""
    corners, kinds, benches = [], [], []
    below: list[FloatArray] = []
    for number, outlines in enumerate(plan.benches):
        progress(TASK, None)
        above = [own.toe.boundary for own in plan.benches[number + 1 : number + 2]]
        lines = [*above, *(shapely.LineString(ring[:, :2]) for ring in below)]
        face = _face(site, outlines, lines or [NOTHING])
        flats = between([*face.rings[: face.toes], *below])
        pieces = [(face.corners, FACE), (flats, FLAT)]
        pieces += [(zipped(ring), ROAD) for ring in face.rings[face.first_road :]]
        for own, kind in pieces:
            corners.append(own)
            kinds.append(np.where(np.ptp(own[..., 2], axis=1) == 0, FLAT, kind).astype(np.uint8))
            benches.append(np.full(len(own), number, np.int32))
        below = face.rings[face.toes : face.first_road]
    points = np.concatenate(corners).reshape(-1, 3)
    _, first, numbers = np.unique(keys_of(points), return_index=True, return_inverse=True)
    triangles = numbers.reshape(-1, 3)
    return Surface(points[first], triangles, np.concatenate(kinds), np.concatenate(benches))


def _face(site: Site, outlines: Outlines, neighbours: list[Area]) -> _Face:
    """Triangulate a bench's faces. ``neighbours`` are the outlines that they must not touch."""
    bench, toe, crest, roads = outlines
    step, gap = site.walls.face(bench), site.walls.gap

    def at_level(area: Area, level: float) -> list[FloatArray]:
        area = area.simplify(min(step.least / 400, gap / 20))
        area = shapely.segmentize(area, max(_SIDE * step.least, site.rules.height))
        return [np.column_stack([ring, np.full(len(ring), level)]) for ring in rings_of(area)]

    toes, crests = at_level(toe, site.levels[bench]), at_level(crest, site.levels[bench + 1])
    edges = [np.vstack([road.edge(-1), road.edge(1)[::-1], road.edge(-1)[:1]]) for road in roads]
    rings, tried = [*toes, *crests, *edges], []
    for _ in range(_ROUNDS):
        corners, steepness = _flipped(site, between(rings))
        face = _Face(rings, len(toes), len(crests), corners)
        if steepness.max() <= 1:
            return face
        if eased := _eased(site, face, neighbours):
            return eased
        tried.append((float(steepness.max()), face))
        # A triangle that runs straight down the face has the face's own slope.
        steep = face.corners[steepness > 1]
        points = np.concatenate([steep, (steep + np.roll(steep, 1, 1)) / 2]).reshape(-1, 3)
        rings = [with_feet(ring, points, 1.5 * step.most + 4 * gap, gap / 4) for ring in rings]
    return min(tried, key=lambda pair: pair[0])[1]  # The design's check will report it.


def _flipped(site: Site, corners: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Swap the side between two triangles wherever that flattens one that is too steep.

    Return the new corners, and the steepness of each triangle.
    """
    steepness = _steepness(site, corners)
    waiting = np.flatnonzero(steepness > 1).tolist()
    for _ in range(_FLIPS):
        if not waiting:
            break
        one, tails = waiting.pop(), keys_of(corners.reshape(-1, 3)).reshape(-1, 3)
        heads, swaps = np.roll(tails, -1, axis=1), []
        for side in range(3):
            tail, head, apex = np.roll(corners[one], -side, axis=0)
            for other, at in np.argwhere((tails == heads[one, side]) & (heads == tails[one, side])):
                far = corners[other, (at + 2) % 3]
                pair = np.array([[apex, tail, far], [far, head, apex]])
                slopes = _steepness(site, pair)
                is_solid = normals_of(pair)[:, 2].min() > site.walls.gap**2 / 100
                if is_solid and slopes.max() < steepness[[one, other]].max():
                    swaps.append((float(slopes.max()), [one, int(other)], pair, slopes))
        if swaps and steepness[one] > 1:
            _, both, pair, slopes = min(swaps, key=lambda swap: swap[0])
            corners[both], steepness[both] = pair, slopes
            waiting += [own for own in both if steepness[own] > 1]
    return corners, steepness


def _eased(site: Site, face: _Face, neighbours: list[Area]) -> _Face | None:
    """Widen the face slightly at its triangles that are too steep, if that mends them all."""
    known = np.vstack([ring[:-1] for ring in face.rings])
    starts = np.cumsum([0, *(len(ring) - 1 for ring in face.rings)])
    triangles = numbers_in(known, face.corners.reshape(-1, 3)).reshape(-1, 3)
    points, pushes = known.copy(), np.zeros(len(known))
    for _ in range(_NUDGES):
        steepness = _steepness(site, points[triangles])
        if np.isinf(steepness).any() or pushes.max() > 4 * site.walls.gap:
            return None
        if not (is_steep := steepness > 1).any():
            rings = [np.vstack([part, part[:1]]) for part in np.split(points, starts[1:-1])]
            lines = shapely.MultiLineString([ring[:, :2] for ring in rings])
            if not lines.is_simple or shapely.intersects(lines, neighbours).any():
                return None
            return face._replace(rings=rings, corners=points[triangles])
        steep = triangles[is_steep]
        normals, heights = normals_of(points[steep]), points[steep, 2]
        runs = np.ptp(heights, axis=1) * normals[:, 2] / np.hypot(*normals[:, :2].T)
        # Moving the corner that is alone at its height turns no side. If it is a road's, or has no
        # room, the other two move.
        lone = steep[np.arange(len(steep)), abs(heights.T - heights.mean(axis=1)).argmax(axis=0)]
        needs = runs * (steepness[is_steep] - 0.996)
        room = shapely.distance(shapely.points(points[lone, :2])[:, None], neighbours).min(axis=1)
        can_move = (lone < starts[face.first_road]) & ~(room < needs + site.walls.gap / 2)
        others = np.where(steep == lone[:, None], np.roll(steep, 1, axis=1), steep)
        lacks = np.zeros(len(known))
        np.maximum.at(lacks, np.where(can_move[:, None], lone[:, None], others), needs[:, None])
        for number, ring in enumerate(face.rings[: face.first_road]):
            own = slice(starts[number], starts[number + 1])
            if lacks[own].any():
                pushes[own] = tapered_round(pushes[own] + lacks[own], ring, _NUDGE_TAPER)
                way = -1 if number < face.toes else 1
                points[own, :2] = ring[:-1, :2] + way * pushes[own, None] * _outwards(ring)
    return None


def _outwards(ring: FloatArray) -> FloatArray:
    """Return the move of each corner that moves both of its sides out by one unit."""
    sides = np.diff(ring[:, :2], axis=0)
    sides /= np.hypot(*sides.T)[:, None]
    ahead = sides + np.roll(sides, 1, axis=0)
    return np.asarray(ahead[:, ::-1] * (2, -2) / (ahead**2).sum(axis=1, keepdims=True).clip(1))


def _steepness(site: Site, corners: FloatArray) -> FloatArray:
    """Return each triangle's slope as a share of the slope of its face angle."""
    normals, rules = normals_of(corners), site.rules
    azimuths = whole_azimuths(-normals[:, 0], -normals[:, 1])
    limits = rules.faces[rules.zones_at(corners.mean(axis=1)), azimuths]
    rises = np.hypot(normals[:, 0], normals[:, 1]) * cot(limits) * _FLATTER
    # What is well up in the air is cut away later, and so may have any slope.
    reach = np.ptp(corners[..., :2], axis=1).max(axis=1)
    rises[site.ground.at(corners[:, 0]) + 2 * reach < corners[..., 2].min(axis=1)] = 0
    return np.asarray(np.where(normals[:, 2] < 0, np.inf, rises / normals[:, 2].clip(1e-12)))
