"""The lines up a design's walls along which its angles are measured, each with its limit."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from pitviz.design.geometry import FACE, Geometry, Ramp
from pitviz.design.offsets import lengths_along
from pitviz.design.wall_rules import AZIMUTHS, WallRules, cot
from pitviz.model.areas import Area, parts_of
from pitviz.support.arrays import BoolArray, FloatArray, IntArray

OVERALL_BENCHES = 2
"""A lower wall has no overall angle, since from toe to crest it is mostly face."""

_SLIVER = 1e-3  # of a bench's height. Rounding decides the dip of a thinner triangle.
_NO_WALL = 1 / 3  # A line under this share of its limit looks across the pit at a far wall.
_ASKEW = 10  # degrees
_NEAR = 1.5  # benches. A road shapes the berms for this far above it and below it.
_TOE_POINTS, _RIM_POINTS = 150, 500  # on each floor, and on all the rims
_ZONE_POINTS = 48  # along an overall line


class WallLines(NamedTuple):
    """Each array has an entry for each line. Angles are in degrees."""

    zones: IntArray  # at its foot
    azimuths: FloatArray  # in which it rises
    dips: FloatArray
    limits: FloatArray  # without any tolerance
    heights: FloatArray
    levels: FloatArray  # of its foot

    def where(self, which: BoolArray | IntArray | int) -> "WallLines":
        return WallLines._make(column[which] for column in self)


def face_lines(geometry: Geometry, rules: WallRules) -> WallLines:
    """Return the line of steepest rise in each triangle of a face."""
    surface = geometry.surface
    corners = surface.points[surface.triangles[surface.kinds == FACE]]
    edges = corners[:, [1, 2, 0]] - corners
    normals = np.cross(edges[:, 0], edges[:, 1])
    longest = np.linalg.norm(edges, axis=2).max(axis=1)
    is_wide = np.linalg.norm(normals, axis=1) > _SLIVER * rules.height * longest
    normals, heights = normals[is_wide], corners[is_wide, :, 2]
    zones, azimuths = rules.zones_at(corners[is_wide].mean(axis=1)), _azimuths(-normals)
    dips = np.degrees(np.arctan2(np.hypot(*normals[:, :2].T), normals[:, 2]))
    limits = _looked_up(rules.faces, zones, azimuths)
    return WallLines(zones, azimuths, dips, limits, np.ptp(heights, axis=1), heights.min(axis=1))


def inter_ramp_lines(geometry: Geometry, rules: WallRules) -> WallLines:
    """Return lines from each toe to the nearest toe that is one whole bench higher.

    A line that passes through several zones has the steepest of their limits. A ramp takes the
    place of the berms beside it, so a line that has an end there is not between ramps.
    """
    toes = [_spaced(bench.toes, rules.height / 6) for bench in geometry.benches]
    trees, limits, parts = [KDTree(toe[:, :2]) for toe in toes], rules.inter_ramp_dips, []
    for stack in np.unique(rules.stacks).tolist():
        found = [
            (lower[:-1:4], np.diff(lower, axis=0)[::4], upper[tree.query(lower[:-1:4, :2])[1]])
            for lower, upper, tree in zip(toes, toes[stack:], trees[stack:], strict=False)
            if len(lower) and len(upper)
        ]
        if not found:
            continue
        feet, along, heads = map(np.vstack, zip(*found, strict=True))
        lines, zones = _between(rules, feet, heads, 3 * stack)
        lines = lines._replace(limits=_looked_up(limits, zones, lines.azimuths).max(axis=0))
        # A line may be askew to its wall, and near a change of bench height the higher one counts.
        facing = lines.azimuths + (_azimuths(along) - lines.azimuths) % 180 - 90
        ways = (lines.azimuths, facing - _ASKEW, facing + _ASKEW)
        is_whole = np.max([_stacks(rules, zones, way) for way in ways], axis=(0, 1)) == stack
        reach = stack * rules.height * np.append(cot(limits[rules.stacks == stack].min()), 1)
        is_clear = _is_clear(geometry, feet, *reach) & _is_clear(geometry, heads, *reach)
        parts.append(lines.where(is_whole & is_clear))
    return _walls_among(parts)


def overall_lines(geometry: Geometry, rules: WallRules) -> WallLines:
    """Return lines from the toe of each floor to the rim, with the dips of the zones they climb."""
    rims, parts = _at_most(_RIM_POINTS, geometry.rims), []
    for floor in geometry.floors:
        toe = _at_most(_TOE_POINTS, list(_toes_of(floor.area, floor.level)))
        heads = rims[rims[:, 2] - floor.level > OVERALL_BENCHES * rules.height * (1 - 1e-9)]
        if not len(toe) or not len(heads):
            continue
        # Where the dip changes with the azimuth, the worst line may not be the shortest.
        apart = heads[:, None] - toe
        runs, flattest = np.hypot(apart[..., 0], apart[..., 1]), cot(rules.dips.min(axis=0))
        needs = flattest[np.rint(_azimuths(apart)).astype(np.intp) % 360]
        feet = toe[np.append(runs.argmin(axis=1), (runs / needs).argmin(axis=1))]
        lines, zones = _between(rules, feet, np.vstack([heads, heads]), _ZONE_POINTS)
        run = cot(_looked_up(rules.dips, zones, lines.azimuths)).mean(axis=0)
        benches = lines.heights / _stacks(rules, zones, lines.azimuths).mean(axis=0) / rules.height
        lines = lines._replace(limits=np.degrees(np.arctan2(1, run)))
        parts.append(lines.where(benches > OVERALL_BENCHES - 1e-6))
    return _walls_among(parts)


def _spaced(strings: Iterable[FloatArray], step: float) -> FloatArray:
    """Return points along these strings, evenly spaced and no more than a step apart in plan."""
    points = [np.zeros((0, 3))]
    for string in strings:
        along = lengths_along(string)
        places = np.linspace(0, along[-1], int(along[-1] / step) + 2)
        points.append(np.column_stack([np.interp(places, along, axis) for axis in string.T]))
    return np.vstack(points)


def _is_clear(geometry: Geometry, points: FloatArray, run: float, rise: float) -> BoolArray:
    """Return whether each point is clear of the roads, on a wall of this run and rise."""
    sides = (edge for ramp in geometry.ramps for edge in _edges_run_out(ramp))
    edges, is_clear = _spaced(sides, run / 4), np.ones(len(points), dtype=np.bool_)
    for level in np.unique(points[:, 2]):
        own, tree = (
            points[:, 2] == level,
            KDTree(edges[abs(edges[:, 2] - level) <= _NEAR * rise, :2]),
        )
        is_clear[own] = np.isinf(tree.query(points[own, :2], distance_upper_bound=run)[0])
    return is_clear


def _edges_run_out(ramp: Ramp) -> list[FloatArray]:
    """Return a ramp's edges, run on past its end by two widths, as its cutting may be."""
    east, north, _ = ramp.right[-1] - ramp.left[-1]
    ahead = 2 * np.array([-north, east, 0.0])
    return [np.vstack([edge, edge[-1] + ahead]) for edge in (ramp.left, ramp.right)]


def _at_most(count: int, strings: Sequence[FloatArray]) -> FloatArray:
    return _spaced(strings, sum(lengths_along(string)[-1] for string in strings) / count or 1.0)


def _toes_of(area: Area, level: float) -> Iterator[FloatArray]:
    for part in parts_of(area):
        for ring in (part.exterior, *part.interiors):
            yield np.insert(np.array(ring.coords)[:, :2], 2, level, axis=1)


def _between(
    rules: WallRules, feet: FloatArray, heads: FloatArray, count: int
) -> tuple[WallLines, IntArray]:
    """Return lines that have no limits yet, and the zones along them as [point, line]."""
    apart = heads - feet
    zones = rules.zones_at(feet + (np.arange(count)[:, None, None] + 0.5) / count * apart)
    dips = np.degrees(np.arctan2(apart[:, 2], np.hypot(apart[:, 0], apart[:, 1])))
    return WallLines(zones[0], _azimuths(apart), dips, dips, apart[:, 2], feet[:, 2]), zones


def _walls_among(parts: list[WallLines]) -> WallLines:
    if not parts:
        return WallLines(np.zeros(0, dtype=np.intp), *np.zeros((5, 0)))
    lines = WallLines._make(np.concatenate(columns) for columns in zip(*parts, strict=True))
    return lines.where(lines.dips > _NO_WALL * lines.limits)


def _azimuths(directions: FloatArray) -> FloatArray:
    return np.asarray(np.degrees(np.arctan2(directions[..., 0], directions[..., 1])) % 360)


def _stacks(rules: WallRules, zones: IntArray, azimuths: FloatArray) -> IntArray:
    return np.asarray(rules.stacks[zones, np.rint(azimuths).astype(np.intp) % len(AZIMUTHS)])


def _looked_up(table: FloatArray, zones: IntArray, azimuths: FloatArray) -> FloatArray:
    """Return a table's entries, which are linear between its whole degrees of azimuth."""
    whole = azimuths.astype(np.intp)
    before, after = (table[zones, (whole + step) % len(AZIMUTHS)] for step in (0, 1))
    return np.asarray(before + (after - before) * (azimuths - whole))
