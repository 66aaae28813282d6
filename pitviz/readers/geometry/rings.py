"""Checking rings, and nesting them into polygons with holes."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from pitviz.model.areas import Area, grown, parts_of, polygon_of
from pitviz.model.polygons import Polygon, check_polygon, rings_of
from pitviz.readers.geometry.joining import JOINING_GAP, Loop
from pitviz.readers.geometry.linework import Line
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.size_limits import MAX_CORNERS

SLACK = 0.05  # Lines this near are the same line, and thinning moves a line no further.
_MOST_TO_MEND = 10 * MAX_CORNERS  # A ring with more corners is neither mended nor thinned.
ENCLOSES_NOTHING = "encloses nothing"


class Ring(NamedTuple):
    loop: Loop
    corners: Polygon
    area: Area  # It is empty if there is a fault.
    fault: str = ""  # why it cannot be used; it follows "The outline"

    @property
    def layer(self) -> str:
        return self.loop.line.layer

    @property
    def start(self) -> str:
        return place(self.corners[0])


class Nesting(NamedTuple):
    areas: list[Area]  # one for each ring that is not a hole, less its holes
    holes: list[int]  # the rings that are holes
    repeats: list[int]  # the rings that only repeat an earlier one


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
    """Take a ring inside another of its layer as a hole, and one inside a hole as an island."""
    groups = defaultdict(list)
    for at, ring in enumerate(rings):
        groups[ring.layer, ring.loop.line.feature].append(at)
    areas: dict[int, Area] = {}
    holes, repeats = [], []
    for members in groups.values():
        twice = _repeats([rings[at].area for at in members])
        repeats += [members[at] for at in twice]
        # The largest comes first, so that a ring's depth is known before those inside it.
        kept = [member for at, member in enumerate(members) if at not in twice]
        kept.sort(key=lambda at: -rings[at].area.area)
        own = [rings[at].area for at in kept]
        depths, within = _depths(own)
        for at, member in enumerate(kept):
            cut = [own[hole] for hole in within[at]]
            if depths[at] % 2:
                holes.append(member)
            else:
                areas[member] = own[at].difference(shapely.union_all(cut)) if cut else own[at]
    return Nesting([areas[at] for at in sorted(areas)], sorted(holes), sorted(repeats))


def _depths(areas: list[Area]) -> tuple[IntArray, list[list[int]]]:
    """Return how deep each area lies, and those directly inside each. The largest come first."""
    depths = np.zeros(len(areas), dtype=np.int64)
    within: list[list[int]] = [[] for _ in areas]
    boxes = shapely.bounds(areas) * (-1, -1, 1, 1)
    cover = cache(lambda at: widened(areas[at]))
    for at, area in enumerate(areas):
        around = np.flatnonzero((boxes[:at] >= boxes[at] - SLACK).all(axis=1))
        for other in around[np.argsort(-depths[around])]:
            if depths[other] + 1 < depths[at]:
                break
            if cover(other).covers(area):
                depths[at] = depths[other] + 1
                within[other].append(at)
    return depths, within


def widened(area: Area) -> Area:
    """Return the area with a margin, so that it covers what touches its edge from inside."""
    margin = grown(area, _slack(area))
    shapely.prepare(margin)
    return margin


def _slack(area: Area) -> float:
    return min(SLACK, 1e-3 * float(area.length))


def _repeats(areas: list[Area]) -> set[int]:
    if len(areas) < 2:
        return set()
    bounds = shapely.bounds(areas)
    tree = KDTree(bounds)
    found: set[int] = set()
    for at, area in enumerate(areas):
        if at not in found:
            for other in tree.query_ball_point(bounds[at], _slack(area), p=np.inf):
                if other > at and other not in found and _are_alike(area, areas[other]):
                    found.add(other)
    return found


def _are_alike(one: Area, other: Area) -> bool:
    return bool(widened(one).covers(other) and widened(other).covers(one))


def within_limit(area: Area, what: str) -> Polygon:
    """Return an area as one polygon, thinned by up to ``SLACK`` if it has too many corners."""
    polygon = polygon_of(area)
    for slack in (SLACK / 10, SLACK):
        if MAX_CORNERS < len(polygon) <= _MOST_TO_MEND:
            polygon = polygon_of(area.simplify(slack))
    check_polygon(polygon, what)
    return polygon
