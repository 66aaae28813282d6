"""A check of an exported design that shares no code with pitviz.

It works from the triangles of an OBJ file, the JSON and the model's rows. Every length is in the
model's unit, and z is up.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

DEGREES = 0.05  # An angle may pass its limit by this much.


class Rows(NamedTuple):
    """Boxes of rock. Their amounts are those of the whole box, even where some of it is air."""

    centres: np.ndarray
    sizes: np.ndarray
    tonnes: np.ndarray
    values: np.ndarray
    is_ore: np.ndarray
    bearing: float = 0.0


@dataclass(frozen=True)
class Asked:
    """What the design was asked to be."""

    ground: Callable  # from (n, 2) places to elevations
    face: Callable  # from (..., 3) points and azimuths to degrees
    dip: Callable
    bench: float
    width: float
    grade: float = 0.1
    radius: float = 0.0
    tolerance: float = 1.0
    floor: float = 0.0
    lane: tuple[float, float] = (0.0, 0.0)  # a single lane's width, and the height that it climbs
    ground_slack: float = 0.5  # how well the model knows its ground
    is_stepped: bool = False  # whether the rows themselves end at the ground
    lease: shapely.Polygon | None = None
    exclusion: shapely.Polygon | None = None
    barred: tuple[float, float] | None = None


def read_obj(path, name="DESIGN"):
    """Return the corners of one object's triangles, as (n, 3, 3)."""
    points, faces, current = [], [], None
    for kind, *rest in map(str.split, path.read_text().splitlines()):
        if kind == "o":
            current = rest[0]
        elif kind == "v":
            points.append(rest)
        elif kind == "f" and current == name:
            faces.append(rest)
    return np.array(points, dtype=float)[np.array(faces, dtype=int) - 1]


def azimuth_of(steps):
    return np.degrees(np.arctan2(steps[..., 0], steps[..., 1])) % 360


def plan_length(steps):
    return np.hypot(steps[..., 0], steps[..., 1])


def near(point):
    return "near ({:.1f}, {:.1f}, {:.1f})".format(*point)


class Mesh:
    def __init__(self, corners):
        self.corners = corners
        self.points, at = np.unique(corners.reshape(-1, 3).round(6), axis=0, return_inverse=True)
        self.edges = np.stack([at.reshape(-1, 3), np.roll(at.reshape(-1, 3), -1, axis=1)], axis=2)
        self.normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        self.tree = shapely.STRtree(shapely.polygons(corners[:, :, :2]))

    @cached_property
    def rim(self):
        """The edges that have a triangle on one side only, as (n, 2, 3)."""
        return self.points[self.outline(slice(None))]

    def outline(self, triangles):
        edges = self.edges[triangles].reshape(-1, 2)
        keys = [edges @ order for order in ((len(self.points), 1), (1, len(self.points)))]
        return edges[~np.isin(*keys)]

    def heights(self, places):
        """Return the surface's elevation over each place, or NaN where it has none."""
        asked, found = self.tree.query(shapely.points(places[:, :2]), predicate="intersects")
        is_solid = abs(self.normals[found, 2]) > 1e-9
        asked, found = asked[is_solid], found[is_solid]
        normals, first = self.normals[found], self.corners[found, 0]
        fall = ((places[asked, :2] - first[:, :2]) * normals[:, :2]).sum(axis=1) / normals[:, 2]
        heights = np.full(len(places), np.nan)
        heights[asked] = first[:, 2] - fall
        return heights

    @cached_property
    def floors(self):
        """The level and the area of each flat that has nothing lower beside it, deepest first."""
        levels = self.points[self.edges[:, :, 0], 2]
        flats = np.flatnonzero(np.ptp(levels, axis=1) == 0)
        ends = self.edges[flats].reshape(-1, 2).T
        links = coo_matrix((np.ones(ends.shape[1]), tuple(ends)), shape=(len(self.points),) * 2)
        groups = connected_components(links, directed=False)[1][self.edges[:, :, 0]]
        has_way_down = groups[levels > levels.min(axis=1, keepdims=True)]
        found = []
        for group in np.setdiff1d(groups[flats], has_way_down):
            own = flats[groups[flats, 0] == group]
            sides = shapely.linestrings(self.points[self.outline(own), :2])
            found.append((levels[own[0], 0], shapely.build_area(shapely.union_all(sides))))
        return sorted(found, key=lambda floor: (floor[0], -floor[1].area))


def faults_of(corners, design, rows, asked):
    """Return a line for each fault. Its first word names the rule that is broken."""
    mesh = Mesh(corners)
    return [
        *surface_faults(mesh, asked),
        *wall_faults(mesh, asked),
        *road_faults(mesh, design["ramps"], asked),
        *limit_faults(mesh, design["ramps"], asked),
        *amount_faults(mesh, design, rows, asked),
    ]


def surface_faults(mesh, asked):
    if (is_over := mesh.normals[:, 2] < -1e-6).any():
        yield f"overhang: {is_over.sum()} triangles face down, {near(mesh.corners[is_over][0, 0])}"
    area = shapely.build_area(shapely.union_all(shapely.linestrings(mesh.rim[:, :, :2]))).area
    if abs((covered := abs(mesh.normals[:, 2]).sum() / 2) - area) > 1e-6 * area:
        yield f"overlap: the triangles cover {covered:.2f}, and their outline holds {area:.2f}"
    places = np.vstack([mesh.rim[:, 0], mesh.rim.mean(axis=1)])
    depths = asked.ground(places[:, :2]) - places[:, 2]
    if depths.max() > asked.ground_slack:
        yield f"hole: an open edge is {depths.max():.2f} deep, {near(places[depths.argmax()])}"
    places = np.vstack([mesh.points, mesh.corners.mean(axis=1)])
    heights = places[:, 2] - asked.ground(places[:, :2])
    if heights.max() > asked.ground_slack:
        yield f"air: it is {heights.max():.2f} over the ground, {near(places[heights.argmax()])}"


def wall_faults(mesh, asked):
    sides = np.linalg.norm(mesh.corners - np.roll(mesh.corners, 1, axis=1), axis=2)
    is_real = np.linalg.norm(mesh.normals, axis=1) > 1e-4 * sides.max(axis=1)
    normals, middles = mesh.normals[is_real], mesh.corners[is_real].mean(axis=1)
    dips = np.degrees(np.arctan2(plan_length(normals), normals[:, 2]))
    excess = dips - asked.face(middles, azimuth_of(-normals))
    if excess.max() > DEGREES:
        at, count = excess.argmax(), (excess > DEGREES).sum()
        yield f"face: {count} triangles are up to {excess[at]:.2f}° too steep, {near(middles[at])}"

    rim = mesh.rim[:: len(mesh.rim) // 400 + 1, 0]
    for level, area in mesh.floors:
        toe = shapely.line_interpolate_point(area.boundary, np.arange(80) / 80, normalized=True)
        toe = np.insert(shapely.get_coordinates(toe), 2, level, axis=1)
        lines = rim[rim[:, 2] >= level + 2 * asked.bench, None] - toe
        feet, lines = np.broadcast_to(toe, lines.shape).reshape(-1, 3), lines.reshape(-1, 3)
        along = feet + (np.arange(40)[:, None, None] + 0.5) / 40 * lines
        runs = 1 / np.tan(np.radians(asked.dip(along, azimuth_of(lines))))
        design = np.arctan2(1, np.broadcast_to(runs, along.shape[:2]).mean(axis=0))
        excess = np.degrees(np.arctan2(lines[:, 2], plan_length(lines)) - design)
        if excess.max(initial=0) > asked.tolerance + DEGREES:
            at = excess.argmax()
            yield (
                f"overall: a wall {lines[at, 2]:.0f} high is {excess[at]:.2f}° over its dip, "
                f"towards {azimuth_of(lines[at]):.0f}° from {near(feet[at])}"
            )


def road_faults(mesh, ramps, asked):
    lines = [np.array(ramp["centre_line"]) for ramp in ramps]
    for level, area in mesh.floors:
        rim = mesh.rim[abs(mesh.rim[:, 0, 2] - level) < 1e-5, 0, :2]
        if shapely.dwithin(area, shapely.points(rim), 1e-3).any():
            continue  # This floor opens on to the ground.
        where = near([*area.representative_point().coords[0], level])
        if area.buffer(-0.495 * asked.floor).is_empty:
            yield f"floor: it is under {asked.floor:g} wide, {where}"
        starts = [shapely.Point(line[0, :2]) for line in lines if abs(line[0, 2] - level) < 1e-3]
        if asked.width and not shapely.dwithin(area, starts, 1e-3).any():
            yield f"access: no ramp leaves the floor {where}"
    for number, line in enumerate(lines):
        yield from _one_road_faults(mesh, line, asked)
        end, others = line[-1], lines[:number] + lines[number + 1 :]
        is_joined = any(
            ((plan_length(own - end) < asked.width / 2) & (abs(own[:, 2] - end[2]) < 0.1)).any()
            for own in (_every(1.0, other) for other in others)
        )
        if asked.ground(end[None, :2])[0] - end[2] > asked.ground_slack and not (
            number and is_joined
        ):
            yield f"exit: ramp {number + 1} ends under the ground, {near(end)}"


def _every(step, line, *beside):
    """Return points about a step apart along a line, or along the lines that go with it."""
    along = np.append(0, plan_length(np.diff(line, axis=0)).cumsum())
    places = np.linspace(0.01, along[-1] - 0.01, int(along[-1] / step) + 2)
    found = [
        np.column_stack([np.interp(places, along, x) for x in own.T]) for own in beside or [line]
    ]
    return np.array(found) if beside else found[0]


def _one_road_faults(mesh, line, asked):
    line = line[np.append(True, plan_length(np.diff(line, axis=0)) > 1e-6)]
    steps = np.diff(line, axis=0)
    lengths, headings = plan_length(steps), np.unwrap(np.arctan2(steps[:, 1], steps[:, 0]))
    middles = lengths.cumsum() - lengths / 2
    turned = np.interp(middles + asked.radius, middles, headings) - headings
    if abs(turned).max() > 1.03:
        at = abs(turned).argmax()
        yield f"radius: the road turns in {asked.radius / abs(turned[at]):.1f}, {near(line[at])}"

    # Tracks run along the road, from one edge to the other.
    heading = np.interp(np.append(0, lengths.cumsum()), middles, headings)
    lane, lane_rise = asked.lane
    widths = np.where(line[:, 2] - line[0, 2] < lane_rise + 1e-3, lane or asked.width, asked.width)
    left = np.column_stack([-np.sin(heading), np.cos(heading), 0 * heading]) * widths[:, None]
    shares = np.linspace(-0.49, 0.49, 5)
    tracks = _every(asked.width / 12, line, *(line + share * left for share in shares))
    found = mesh.heights(tracks.reshape(-1, 3)).reshape(tracks.shape[:2])
    cover = asked.ground(tracks.reshape(-1, 3)[:, :2]).reshape(found.shape) - tracks[..., 2]
    # Where the road comes out of a hillside, a part of its width is in the open.
    is_open = np.isnan(found) & (cover < asked.ground_slack)
    is_off = ~(abs(found - tracks[..., 2]) < 0.01 * asked.width) & ~is_open
    if (is_gap := is_off[2] | (is_open[2] & (cover[2] < -asked.ground_slack))).any():
        yield f"gap: the centre line leaves the surface {near(tracks[2][is_gap][0])}"
    elif is_off.any():
        yield f"width: the road is too narrow at {is_off.sum()} places, {near(tracks[is_off][0])}"
    found[is_off] = np.nan
    grades = np.nan_to_num(abs(np.diff(found)) / plan_length(np.diff(tracks, axis=1)))
    if grades.max() > 1.02 * asked.grade:
        at = np.unravel_index(grades.argmax(), grades.shape)
        yield f"grade: the road climbs at {100 * grades[at]:.2f} %, {near(tracks[at])}"


def limit_faults(mesh, ramps, asked):
    if asked.lease and not asked.lease.buffer(0.01).covers(shapely.multipoints(mesh.points[:, :2])):
        yield "lease: the pit leaves the lease"
    if asked.exclusion and len(mesh.tree.query(asked.exclusion.buffer(-0.01), "intersects")):
        yield "exclusion: the pit cuts the exclusion"
    for ramp in ramps if asked.barred else ():
        line, (first, last) = shapely.LineString(ramp["centre_line"]), asked.barred
        start = shapely.Point(line.coords[0])
        floor = min((floor for _, floor in mesh.floors), key=start.distance)
        arc = np.radians(first + np.linspace(0, (last - first) % 360, 20))
        rays = np.vstack([(0, 0), 1e4 * np.c_[np.sin(arc), np.cos(arc)]])
        # The middle of a floor is known only to about a road's width.
        if shapely.Polygon(floor.centroid.coords[0] + rays).buffer(-asked.width).intersects(line):
            yield "barred: the road enters the barred sector"


def amount_faults(mesh, design, rows, asked):
    shares = shares_cut(mesh, rows, asked)
    amounts = {"tonnes": rows.tonnes, "ore_tonnes": rows.tonnes * rows.is_ore, "value": rows.values}
    for name, amount in amounts.items():
        if abs(design[name] - shares @ amount) > 0.01 * abs(shares @ amount):
            yield f"{name}: it is given as {design[name]:,.0f}, and is {shares @ amount:,.0f}"


def shares_cut(mesh, rows, asked, count=21, stride=13):
    """Return the share of each row's box that is between the surface and the ground.

    It is taken at a Fibonacci lattice of places, which lines up with no wall.
    """
    footprints = np.column_stack([rows.centres[:, :2], rows.sizes[:, :2]]).round(4)
    footprints, of_row = np.unique(footprints, axis=0, return_inverse=True)
    lattice = (np.arange(count)[:, None] * (1, stride) % count + 0.5) / count - 0.5
    sin, cos = np.sin(np.radians(rows.bearing)), np.cos(np.radians(rows.bearing))
    offsets = (lattice * footprints[:, None, 2:]) @ np.array([(cos, -sin), (sin, cos)])
    places = (footprints[:, None, :2] + offsets).reshape(-1, 2)
    surface = np.nan_to_num(mesh.heights(places), nan=np.inf).reshape(-1, count)[of_row]
    low, high = (rows.centres[:, 2:] + side * rows.sizes[:, 2:] / 2 for side in (-1, 1))
    if not asked.is_stepped:
        high = np.minimum(high, asked.ground(places).reshape(-1, count)[of_row])
    return (high - np.maximum(low, surface)).clip(0).mean(axis=1) / rows.sizes[:, 2]
