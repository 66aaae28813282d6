"""Checking rings, and nesting them into polygons with holes."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from pitviz.model.areas import Area, grown, parts_of, polygon_of
from pitviz.model.polygons import Polygon, check_polygon, rings_of
from pitviz.readers.geometry.joining import JOINING_GAP, Loop
from pitviz.readers.geometry.linework import SLACK, Line, Role
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError
from pitviz.support.size_limits import MAX_CORNERS

_MOST_TO_MEND = 10 * MAX_CORNERS  # A ring with more corners is neither mended nor thinned.
ENCLOSES_NOTHING = "encloses nothing"


class Ring(NamedTuple):
    loop: Loop
    corners: Polygon
    area: Area  # It is empty if there is a fault.
    fault: str = ""  # why it cannot be used; it follows "The outline"
    is_solid: bool = False  # It neither is a hole nor has one.

    @property
    def layer(self) -> str:
        return self.loop.line.layer

    @property
    def start(self) -> str:
        return place(self.corners[0])


class Nesting(NamedTuple):
    areas: list[Area]  # one for each ring that is not a hole, less its holes
    holes: list[int]  # the rings that are holes
    repeats: list[int]  # the rings that only repeat another
    inside: list[int]  # the rings that lie inside another of their layer, and yet are no holes


def place(point: Sequence[float] | FloatArray) -> str:
    east, north = (f"{number:.2f}".rstrip("0").rstrip(".") for number in point)
    return f"X = {east}, Y = {north}"


def ring_of(loop: Loop) -> Ring:
    corners = tuple(map(tuple, loop.line.points.tolist()))
    if len(corners) > 1 and corners[0] == corners[-1]:
        corners = corners[:-1]
    nothing = shapely.Polygon()
    if len(set(corners)) < 3 or not shapely.MultiPoint(corners).convex_hull.area:
        return Ring(loop, corners, nothing, ENCLOSES_NOTHING)
    drawn = shapely.Polygon(corners)
    if drawn.is_valid:
        return Ring(loop, corners, drawn)
    if not loop.is_open and (mended := _mended(drawn)) is not None:
        return Ring(loop, corners, mended, "" if mended.area else ENCLOSES_NOTHING)
    where = re.findall(r"-?\d[\d.e+-]*", shapely.is_valid_reason(drawn))
    crossing = place([float(number) for number in where[-2:]] or corners[0])
    return Ring(loop, corners, nothing, f"crosses itself at {crossing}")


def in_role(ring: Ring, role: Role) -> Ring:
    """Return the ring as its role reads it. An exclusion has only the holes that a file states."""
    line = ring.loop.line
    if role != "exclusion" or line.feature is not None:
        return ring
    if line.hatch is None:
        return ring._replace(is_solid=True)
    return ring._replace(loop=ring.loop._replace(line=line._replace(feature=line.hatch)))


def refuse_crossing(polygon: Polygon) -> None:
    for corners in rings_of(polygon):
        fault = ring_of(Loop(Line(np.array(corners)))).fault
        if fault not in ("", ENCLOSES_NOTHING):
            raise InputError(f"The outline {fault}. Move its corners there.")


def _mended(drawn: Area) -> Area | None:
    """Return the area of a ring that only touches itself or has a tiny knot, or else None."""
    if len(drawn.exterior.coords) > _MOST_TO_MEND:
        return None
    knot = min(JOINING_GAP**2, 1e-3 * drawn.envelope.area)
    parts = parts_of(shapely.make_valid(drawn))
    # Where a ring crosses itself, the ground is counted twice or negatively in its own area.
    if abs(sum(part.area for part in parts) - drawn.area) > 2 * knot:
        return None
    return shapely.MultiPolygon([part for part in parts if part.area > knot])


def nest(rings: Sequence[Ring]) -> Nesting:
    """Take a ring inside another of its layer as a hole, and one inside a hole as an island.

    Solid rings, and rings at different elevations, are not holes of one another.
    """
    edges = _edges_of_hatches(rings)
    groups = defaultdict(list)
    for at, ring in enumerate(rings):
        if at not in edges:
            groups[ring.layer, ring.loop.line.feature].append(at)
    areas: dict[int, Area] = {}
    holes, inside, repeats = [], [], list(edges)
    for members in groups.values():
        twice = _repeats([rings[at] for at in members])
        repeats += [members[at] for at in twice]
        # The largest comes first, so that a ring's depth is known before those inside it.
        kept = [member for at, member in enumerate(members) if at not in twice]
        kept.sort(key=lambda at: -rings[at].area.area)
        own = [rings[at] for at in kept]
        depths, within, covered = _depths(own)
        inside += [kept[at] for at in covered]
        for at, member in enumerate(kept):
            area, cut = own[at].area, [own[hole].area for hole in within[at]]
            if depths[at] % 2:
                holes.append(member)
            else:
                areas[member] = area.difference(shapely.union_all(cut)) if cut else area
    return Nesting([areas[at] for at in sorted(areas)], *map(sorted, (holes, repeats, inside)))


def _edges_of_hatches(rings: Sequence[Ring]) -> set[int]:
    """Return the solid rings that trace a hatch with islands, and so would fill its holes."""
    sizes = Counter(ring.loop.line.hatch for ring in rings)
    del sizes[None]
    edges = [ring.area for ring in rings if sizes[ring.loop.line.hatch] > 1]
    if not edges:
        return set()
    tree = KDTree(shapely.bounds(edges))
    return {
        at
        for at, ring in enumerate(rings)
        if ring.is_solid
        for edge in tree.query_ball_point(ring.area.bounds, SLACK, p=np.inf)
        if _are_alike(ring.area, edges[edge], _slack(ring.area))
    }


def _depths(rings: list[Ring]) -> tuple[list[int], list[list[int]], list[int]]:
    """Return each ring's depth, the rings directly inside each, and those that are only covered.

    The largest rings must come first.
    """
    depths = np.zeros(len(rings), dtype=np.int64)
    within: list[list[int]] = [[] for _ in rings]
    covered = []
    boxes = shapely.bounds([ring.area for ring in rings]) * (-1, -1, 1, 1)
    levels = np.array([ring.loop.line.elevation for ring in rings], dtype=np.float64)
    cover = cache(lambda at: widened(rings[at].area))
    for at, ring in enumerate(rings):
        around = np.flatnonzero((boxes[:at] >= boxes[at] - SLACK).all(axis=1))
        is_apart = (abs(levels[around] - levels[at]) > SLACK) | ring.is_solid
        around, apart = around[~is_apart], around[is_apart]
        for other in around[np.argsort(-depths[around])]:
            if depths[other] + 1 < depths[at]:
                break
            if cover(other).covers(ring.area):
                depths[at] = depths[other] + 1
                within[other].append(at)
        if not depths[at] and any(cover(other).covers(ring.area) for other in apart):
            covered.append(at)
    return depths.tolist(), within, covered


def widened(area: Area) -> Area:
    """Return the area with a margin, so that it covers what touches its edge from inside."""
    margin = grown(area, _slack(area))
    shapely.prepare(margin)
    return margin


def _slack(area: Area) -> float:
    return min(SLACK, 1e-3 * float(area.length))


def _repeats(rings: list[Ring]) -> set[int]:
    """Return the rings that double another. Of such rings, the first of the largest is kept."""
    if len(rings) < 2:
        return set()
    areas = [ring.area for ring in rings]
    bounds = shapely.bounds(areas)
    tree = KDTree(bounds)
    found: set[int] = set()
    for at, area in enumerate(areas):
        if at in found:
            continue
        is_drawn = rings[at].loop.line.feature is None
        reach = min(JOINING_GAP, 0.01 * area.length) if is_drawn else _slack(area)
        kept = at
        for other in sorted(tree.query_ball_point(bounds[at], reach, p=np.inf)):
            if other > at and other not in found and _are_alike(area, areas[other], reach):
                is_larger = areas[other].area > (1 + 1e-7) * areas[kept].area
                found.add(kept if is_larger else other)
                kept = other if is_larger else kept
    return found


def _are_alike(one: Area, other: Area, reach: float) -> bool:
    margins = shapely.buffer([one, other], reach, join_style="mitre")
    return bool(shapely.covers(margins, [other, one]).all())


def within_limit(area: Area, what: str) -> Polygon:
    """Return an area as one polygon, thinned by up to ``SLACK`` if it has too many corners."""
    polygon = polygon_of(area)
    for slack in (SLACK / 10, SLACK):
        if MAX_CORNERS < len(polygon) <= _MOST_TO_MEND:
            polygon = polygon_of(area.simplify(slack))
    check_polygon(polygon, what)
    return polygon
