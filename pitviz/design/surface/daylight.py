"""Cutting a design's surface and its strings off where they meet the ground."""

import numpy as np
import shapely

from pitviz.design.geometry import Surface
from pitviz.design.ground import Heights
from pitviz.design.offsets import rings_of
from pitviz.design.site import SKIN
from pitviz.model.areas import Area
from pitviz.support.arrays import BoolArray, FloatArray, IntArray

_HALVINGS = 8  # the most times that a long side near the ground is halved
_AT_END = 1e-3  # A crossing within this length of a corner is moved to the corner.


def under_ground(surface: Surface, ground: Heights) -> Surface:
    """Return the part of the surface that is in rock."""
    longest = min(ground.spacing)
    steepest = _steepest(ground)
    for _ in range(_HALVINGS):
        depths = _depths(surface.points, ground)[surface.triangles]
        corners = surface.points[surface.triangles]
        lengths = np.hypot(*np.moveaxis(np.roll(corners, -1, 1) - corners, -1, 0)[:2])
        # The ground might cross a large triangle between its corners.
        slack = steepest.at(corners.mean(axis=1)) * lengths.max(axis=1) / 2
        is_kept = depths.max(axis=1) > SKIN - slack
        is_long = (depths.min(axis=1) < slack)[:, None] & (lengths > longest)
        surface = _where(surface, is_kept)
        if not len(sides := _sides(surface.triangles, is_long[is_kept])):
            break
        surface = _split(surface, sides, surface.points[sides].mean(axis=1))
    depths = _depths(surface.points, ground)
    signs = np.where(abs(depths) <= SKIN, 0, np.sign(depths))
    by_corner = signs[surface.triangles]
    sides = _sides(surface.triangles, by_corner * np.roll(by_corner, -1, 1) < 0)
    crossings = _crossings(surface.points[sides[:, 0]], surface.points[sides[:, 1]], ground)
    is_at_end = np.linalg.norm(surface.points[sides] - crossings[:, None], axis=2) < _AT_END
    signs[sides[is_at_end]] = 0
    is_split = signs[sides].all(axis=1)
    surface = _split(surface, sides[is_split], crossings[is_split])
    by_corner = np.append(signs, np.zeros(is_split.sum()))[surface.triangles]
    surface = _where(surface, by_corner.max(axis=1) > 0)
    used, triangles = np.unique(surface.triangles, return_inverse=True)
    return surface._replace(points=surface.points[used], triangles=triangles.reshape(-1, 3))


def rims_of(surface: Surface) -> tuple[FloatArray, ...]:
    """Return the closed strings round the surface, with the pit on their left."""
    count = len(surface.points)
    tails, heads = surface.triangles.ravel(), np.roll(surface.triangles, -1, 1).ravel()
    is_rim = ~np.isin(tails * count + heads, heads * count + tails)
    onward: dict[int, list[int]] = {}
    for tail, head in zip(tails[is_rim].tolist(), heads[is_rim].tolist(), strict=True):
        onward.setdefault(tail, []).append(head)
    rims = []
    for start, heads_left in onward.items():
        while heads_left:
            ring = [start, heads_left.pop()]
            while ring[-1] != start:
                ring.append(onward[ring[-1]].pop())
            rims.append(surface.points[ring])
    return tuple(sorted(rims, key=len, reverse=True))


def strings_in_rock(area: Area, level: float, ground: Heights, skin: float) -> list[FloatArray]:
    """Return the stretches of an area's outlines that have more than ``skin`` of rock over them."""
    strings = []
    for ring in rings_of(shapely.segmentize(area, 2 * min(ground.spacing))):
        points = np.column_stack([ring, np.full(len(ring), level + skin)])
        is_in = _depths(points, ground) > 0
        changes = np.flatnonzero(is_in[1:] != is_in[:-1])
        ends = _crossings(points[changes], points[changes + 1], ground)
        points = np.insert(points, changes.repeat(2) + 1, ends.repeat(2, axis=0), axis=0)
        points[:, 2] = level
        runs = np.split(points, changes + 2 + 2 * np.arange(len(changes)))[int(not is_in[0]) :: 2]
        if is_in[0] and len(changes):  # The first run and the last are one.
            runs = [np.vstack([runs[-1], runs[0][1:]]), *runs[1:-1]]
        strings += runs
    return strings


def _steepest(ground: Heights) -> Heights:
    """Return the ground's steepest slope around each column."""
    from scipy.ndimage import maximum_filter

    rises = (abs(np.diff(ground.by_column, axis=axis, append=0)) for axis in (1, 0))
    east, north = (rise / size for rise, size in zip(rises, ground.spacing, strict=True))
    east[:, -1] = north[-1] = 0
    return Heights(maximum_filter(np.hypot(east, north), 7), ground.spacing)


def _depths(points: FloatArray, ground: Heights) -> FloatArray:
    return np.asarray(ground.at(points) - points[:, 2])


def _crossings(one: FloatArray, other: FloatArray, ground: Heights) -> FloatArray:
    """Return where the ground crosses each line from one point to another."""
    is_in, low, step = _depths(one, ground) > 0, np.zeros(len(one)), 1.0
    for _ in range(18 if len(one) else 0):
        step /= 2
        tried = one + (low + step)[:, None] * (other - one)
        low += step * ((_depths(tried, ground) > 0) == is_in)
    return np.asarray(one + (low + step / 2)[:, None] * (other - one))


def _where(surface: Surface, is_kept: BoolArray) -> Surface:
    points, *by_triangle = surface
    return Surface(points, *(own[is_kept] for own in by_triangle))


def _keys(tails: IntArray, heads: IntArray) -> IntArray:
    return np.asarray(np.minimum(tails, heads).astype(np.int64) << 32 | np.maximum(tails, heads))


def _sides(triangles: IntArray, is_chosen: BoolArray) -> IntArray:
    """Return the two ends of each chosen side, once and in order. A side follows its corner."""
    keys = np.unique(_keys(triangles, np.roll(triangles, -1, 1))[is_chosen])
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF])


def _split(surface: Surface, sides: IntArray, points: FloatArray) -> Surface:
    """Put a point into each of these sides, and split the triangles on both sides of it."""
    if not len(sides):
        return surface
    keys, triangles = _keys(*sides.T), surface.triangles
    places = np.vstack([surface.points, points])
    owners, done, done_owners = np.arange(len(triangles)), [], []
    while len(triangles):
        following = np.roll(triangles, -1, 1)
        own = _keys(triangles, following)
        found = np.searchsorted(keys, own).clip(None, len(keys) - 1)
        is_split = keys[found] == own
        rows = is_split.any(axis=1)
        done.append(triangles[~rows])
        done_owners.append(owners[~rows])
        # The longest side goes first, which keeps the triangles from growing thin.
        lengths = np.linalg.norm(places[following[rows]] - places[triangles[rows]], axis=2)
        side, rows = (lengths * is_split[rows]).argmax(axis=1), np.flatnonzero(rows)
        tail, head, apex = (triangles[rows, (side + turn) % 3] for turn in range(3))
        middle = len(surface.points) + found[rows, side]
        halves = np.column_stack([tail, middle, apex]), np.column_stack([middle, head, apex])
        triangles, owners = np.vstack(halves), np.tile(owners[rows], 2)
    owners = np.concatenate(done_owners)
    return Surface(places, np.vstack(done), surface.kinds[owners], surface.benches[owners])
