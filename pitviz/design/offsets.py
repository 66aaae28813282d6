"""Moving outlines in plan: by one distance, or by one that varies along them."""

import math
from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np
import shapely

from pitviz.model.areas import Area, parts_of
from pitviz.support.arrays import FloatArray, IntArray

ZonesAt: TypeAlias = Callable[[FloatArray, FloatArray], IntArray]
"""A function from places on a wall, and the unit directions in which it rises, to the zones that a
step from each would cross. They come as [sample, place]."""

NOTHING = shapely.Polygon()

_ARC_SIDES = 8  # to a right angle
_ARC_STEP = math.pi / 2 / _ARC_SIDES
TAPER = 0.12  # the most that a varying distance changes in one unit of length along an outline


def offset(area: Area, distance: float) -> Area:
    with np.errstate(all="ignore"):  # GEOS harmlessly divides by zero at some corners.
        return shapely.buffer(area, distance, quad_segs=_ARC_SIDES)


def opened(area: Area, radius: float) -> Area:
    """Return the parts of the area that a circle of this radius can reach."""
    return offset(offset(area, -radius), radius)


def closed(area: Area, radius: float) -> Area:
    """Return the area with its noses of rock rounded to this radius."""
    with np.errstate(all="ignore"):
        # Mitred corners come back exactly where they were.
        wide = shapely.buffer(area, radius, join_style="mitre", mitre_limit=2)
    return offset(wide, -radius)


def joined(areas: Iterable[Area]) -> Area:
    solid = [area for area in areas if not area.is_empty]
    return solid[0] if len(solid) == 1 else shapely.union_all(solid) if solid else NOTHING


def without_specks(area: Area, least: float) -> Area:
    """Return the area without its parts and its holes that are smaller than ``least``."""
    if area.geom_type == "Polygon" and not shapely.get_num_interior_rings(area):
        return area if area.area >= least else NOTHING
    return joined(
        shapely.Polygon(
            part.exterior, [hole for hole in part.interiors if shapely.Polygon(hole).area >= least]
        )
        for part in parts_of(area)
        if part.area >= least
    )


def rings_of(area: Area) -> list[FloatArray]:
    """Return the outlines with the area on their left. Each ends on its first point."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area)))
    return [shapely.get_coordinates(ring) for ring in rings]


def lengths_along(line: FloatArray) -> FloatArray:
    """Return the distance in plan from a line's start to each of its points."""
    return np.append(0.0, np.hypot(*np.diff(line[:, :2], axis=0).T).cumsum())


def tapered(distances: FloatArray, along: FloatArray, taper: float = TAPER) -> FloatArray:
    """Raise distances at these lengths along a line, until they change no faster than ``taper``."""
    slope = taper * along
    from_before = np.maximum.accumulate(distances + slope) - slope
    from_after = np.maximum.accumulate((distances - slope)[::-1])[::-1] + slope
    return np.asarray(np.maximum(from_before, from_after))


def tapered_round(distances: FloatArray, ring: FloatArray, taper: float) -> FloatArray:
    """Taper the distances at the corners of a ring, which ends on its first corner."""
    along, count = lengths_along(ring), len(distances)
    thrice = np.concatenate([along[:-1] + lap * along[-1] for lap in range(3)])
    return tapered(np.tile(distances, 3), thrice, taper)[count : 2 * count]


def offset_by(
    area: Area, table: FloatArray, zones_at: ZonesAt, spacing: float, taper: float
) -> Area:
    """Move each side out by the distance of its zone and its azimuth.

    ``table`` is indexed by [zone, whole degrees]. The zones are looked up at about this spacing,
    and the distance of one fades into the next by ``taper``.
    """
    grown, least = [], math.inf
    area = without_specks(area, 1e-6).simplify(1e-6)
    for part in parts_of(shapely.segmentize(area, min(spacing, 1e9))):
        moved = [_moved(ring, table, zones_at, taper) for ring in rings_of(part)]
        least = min(least, *(distance for _, distance in moved))
        # A buffer of nothing keeps what the rings wind round, and so drops their loops.
        grown.append(offset(shapely.Polygon(moved[0][0], [ring for ring, _ in moved[1:]]), 0))
    parts = parts_of(joined(grown))

    def is_real(hole: Area) -> bool:
        """A hole that shrinks past nothing comes back inside out, and too near the area."""
        return bool(shapely.Polygon(hole).point_on_surface().distance(area) > 0.98 * least)

    return joined(shapely.Polygon(p.exterior, list(filter(is_real, p.interiors))) for p in parts)


def _moved(
    ring: FloatArray, table: FloatArray, zones_at: ZonesAt, taper: float
) -> tuple[FloatArray, float]:
    """Return a ring moved to its right, which may cross itself, and its least move."""
    corners, sides = ring[:-1], np.diff(ring, axis=0)
    after = np.arctan2(-sides[:, 0], sides[:, 1])  # the direction out from the side that follows
    before = np.roll(after, 1)
    turns = (after - before + math.pi) % math.tau - math.pi
    # Each corner gives one mitred point, a fan of points, or a loop back through itself.
    is_slight = abs(turns) < _ARC_STEP
    counts = np.where(is_slight, 1, np.where(turns > 0, turns // _ARC_STEP + 2, 3)).astype(np.intp)
    corner = np.arange(len(corners)).repeat(counts)
    nth = np.arange(len(corner)) - (counts.cumsum() - counts)[corner]
    shares = np.where(is_slight[corner], 0.5, nth / np.maximum(counts[corner] - 1, 1))
    angles = before[corner] + turns[corner] * shares
    azimuths, crossed = 90 - np.degrees(angles), zones_at(corners, unit(before + turns / 2))
    distances, slides = np.full(len(corner), -np.inf), np.zeros(len(corner))
    for zone in np.unique(crossed):
        # A zone may end anywhere along a side, so both of the side's ends count as in it.
        is_in = (crossed == zone).any(axis=0)
        is_in |= np.roll(is_in, 1) | np.roll(is_in, -1)
        fading = tapered_round(np.where(is_in, 0.0, -1e9), ring, taper)[corner]
        own, ahead, behind = (
            np.interp(azimuths + step, np.arange(360), table[zone], period=360)
            for step in (0, -2, 2)
        )
        # Neighbouring sides that move by different distances meet further along the wall.
        slides = np.where(own + fading > distances, (ahead - behind) / math.radians(4), slides)
        distances = np.maximum(distances, own + fading)
    moves = unit(angles) * (distances / np.where(is_slight, np.cos(turns / 2), 1)[corner])[:, None]
    moves += unit(angles + math.pi / 2) * slides[:, None]
    moves[(turns[corner] <= -_ARC_STEP) & (nth == 1)] = 0
    return corners[corner] + moves, float(table[np.unique(crossed)].min())


def swept(left: FloatArray, right: FloatArray, on_left: FloatArray, on_right: FloatArray) -> Area:
    """Return the strip between two edges, widened all round by a distance at each point."""
    across = left[:, :2] - right[:, :2]
    across /= np.hypot(*across.T)[:, None]

    def end(at: int, first: FloatArray, last: FloatArray, radii: tuple[float, float]) -> FloatArray:
        """Go anticlockwise round the two corners at one end."""
        out = across[at] * (-1 if at else 1)
        is_small = max(radii) < math.dist(first[at, :2], last[at, :2]) / 20
        quarter = np.linspace(0, math.pi / 2, 3 if is_small else _ARC_SIDES + 1)
        angles = math.atan2(out[1], out[0]) + quarter
        return np.vstack(
            [
                first[at, :2] + radii[0] * unit(angles[1:]),
                last[at, :2] + radii[1] * unit(angles[:-1] + math.pi / 2),
            ]
        )

    ring = [
        right[:, :2] - across * on_right[:, None],
        end(-1, right, left, (on_right[-1], on_left[-1])),
        (left[:, :2] + across * on_left[:, None])[::-1],
        end(0, left, right, (on_left[0], on_right[0])),
    ]
    strip = shapely.Polygon(np.vstack(ring))
    return strip if strip.is_valid else offset(strip, 0)


def unit(angles: FloatArray) -> FloatArray:
    """Return the direction at each of these angles, which are radians from the x axis."""
    return np.column_stack([np.cos(angles), np.sin(angles)])
