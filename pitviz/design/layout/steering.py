"""Driving a road along a wall.

The road is steered as a truck would be: towards a point some way ahead, and never more tightly than
its least radius. So its curves are smooth, and each stretch starts as the last one ended.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely

from pitviz.design.offsets import lengths_along
from pitviz.design.wall_rules import Road
from pitviz.model.areas import Area
from pitviz.support.arrays import FloatArray, IntArray

# The road is this much wider and flatter than asked, since its curves are made of straight sides.
WIDER, _FLATTER = 1.004, 0.995


class Pose(NamedTuple):
    x: float
    y: float
    heading: float  # radians anticlockwise from the x axis
    half: float  # half of the road's width

    @property
    def place(self) -> FloatArray:
        return np.array([self.x, self.y])


class Stretch(NamedTuple):
    """Some level cross-sections of a road. Each row has the fields of a ``Pose``, and then z."""

    rows: FloatArray

    @property
    def centre(self) -> FloatArray:
        return self.rows[:, [0, 1, 4]]

    @property
    def end(self) -> Pose:
        return Pose(*self.rows[-1, :4].tolist())

    @property
    def leftwards(self) -> FloatArray:
        return np.column_stack([-np.sin(self.rows[:, 2]), np.cos(self.rows[:, 2])])

    def edge(self, side: int) -> FloatArray:
        """Return the left edge if ``side`` is 1, and the right one if it is -1."""
        points = self.centre
        points[:, :2] += self.leftwards * (side * self.rows[:, 3:4])
        return points

    def part(self, rows: slice) -> "Stretch":
        return Stretch(self.rows[rows])

    def then(self, other: "Stretch") -> "Stretch":
        """Add a stretch that starts at this one's last cross-section."""
        return Stretch(np.vstack([self.rows, other.rows[1:]]))


class Guide:
    """Evenly spaced points along a wall, in the order that a road passes them."""

    def __init__(self, points: FloatArray, side: int, spacing: float) -> None:
        """``side`` is 1 if the pit is on the road's left, and -1 if it is on its right."""
        self.points, self.side, self.spacing = points, side, spacing
        ahead = np.gradient(points, axis=0)
        ahead /= np.maximum(np.hypot(*ahead.T), 1e-12)[:, None]
        self.outwards = side * np.column_stack([ahead[:, 1], -ahead[:, 0]])
        self.pushed = np.zeros(len(points))  # how much further out the road is aimed
        self.swerves = 0  # the steps at the start in which the road turns hard away from the pit

    @classmethod
    def along(cls, ring: FloatArray, near: FloatArray, side: int, spacing: float) -> "Guide":
        """Go round a ring that has the pit on its left, from its point nearest to a place."""
        along = lengths_along(ring)
        start = shapely.LineString(ring).project(shapely.Point(near))
        lengths = (start + side * np.arange(0, 1.5 * along[-1], spacing)) % along[-1]
        return cls(
            np.column_stack([np.interp(lengths, along, own) for own in ring.T]), side, spacing
        )

    def offset_of(self, place: FloatArray, at: int = 0) -> float:
        """Return how far a place is outside the wall, as seen from one of its points."""
        return float((place - self.points[at]) @ self.outwards[at])

    def push(self, beside: IntArray, shortfalls: FloatArray, reach: float) -> None:
        """Aim further out around the points beside which the road came too near to the pit."""
        apart = abs(np.arange(len(self.points))[:, None] - beside) * self.spacing
        self.pushed += (shortfalls * (2 - apart / reach).clip(0, 1)).max(axis=1)


class Driver:
    def __init__(self, road: Road, bench_height: float) -> None:
        self.road, self.length = road, bench_height / road.grade
        self.step = min(road.radius / 6, road.width / 4, self.length / 6)
        self.look_ahead = 1.4 * max(road.radius, 0.8 * road.width)

    def straight(self, start: Pose, level: float, length: float) -> Stretch:
        return Stretch(np.array([(*start, level), (*_advanced(start, length, 0), level)]))

    def turn_back(self, start: Pose, level: float, side: int) -> Stretch:
        """Return a level half circle that turns away from the pit."""
        return self.arc(start, level, -side / self.road.radius, math.pi * self.road.radius)

    def arc(self, start: Pose, level: float, bend: float, length: float) -> Stretch:
        count, poses = math.ceil(length / self.step), [start]
        for _ in range(count):
            poses.append(_advanced(poses[-1], length / count, bend))
        return Stretch(np.array([(*pose, level) for pose in poses]))

    def level(
        self, start: Pose, level: float, guide: Guide, offset: float, length: float
    ) -> tuple[Stretch, IntArray]:
        """Follow the guide at this offset. Also return its point beside each cross-section."""
        follower, rows, beside = _Follower(self, guide), [(*start, level)], [0]
        pose = start
        for _ in range(math.ceil(length / self.step)):
            pose = _advanced(pose, self.step, follower.bend(pose, offset))
            rows.append((*pose, level))
            beside.append(follower.nearest(pose))
            if beside[-1] == len(guide.points) - 1:
                break
        return Stretch(np.array(rows)), np.array(beside)

    def climb(
        self,
        start: Pose,
        levels: tuple[float, float],
        guide: Guide,
        offsets: tuple[float, float],
        last_half: float,
    ) -> tuple[Stretch, IntArray]:
        """Climb from one level to the next, while the offset and the width change evenly."""
        low, high = levels
        follower, rows, beside = _Follower(self, guide), [(*start, low)], [0]
        pose, done, lead = start, 0.0, self.look_ahead / self.length
        while done < 1 - 1e-9:
            bend = follower.bend(pose, offsets[0] + (offsets[1] - offsets[0]) * (done + lead))
            # The grade holds on the inside edge, which is shorter than the centre line.
            gain = self.step * (1 - max(pose.half, last_half) * abs(bend)) * _FLATTER / self.length
            left = (1 - done) / gain
            share = 1.0 if left >= 2 else left / 2 if left > 1 + 1e-9 else left
            done += gain * share
            pose = _advanced(pose, self.step * share, bend)
            if last_half != start.half and done > 0.5:
                pose = pose._replace(half=start.half + (last_half - start.half) * (2 * done - 1))
            rows.append((*pose, low + (high - low) * done))
            beside.append(follower.nearest(pose))
        rows[-1] = (*pose, high)
        return Stretch(np.array(rows)), np.array(beside)


class _Follower:
    """Keeps its place on a guide as the road goes on."""

    def __init__(self, driver: Driver, guide: Guide) -> None:
        self.driver, self.guide = driver, guide
        self.aim = self.beside = self.steps = 0
        self.points: list[list[float]] = []  # Plain numbers are quicker, and few are needed.

    def bend(self, pose: Pose, offset: float) -> float:
        """Return the curvature that leads to the point ahead. It is positive to the left."""
        most, self.steps = 1 / self.driver.road.radius, self.steps + 1
        while True:
            x, y, out_x, out_y, pushed = self._point(self.aim)
            east, north = (
                x + out_x * (offset + pushed) - pose.x,
                y + out_y * (offset + pushed) - pose.y,
            )
            distance = math.hypot(east, north)
            is_ahead = self.aim > self.beside + 1 and distance >= self.driver.look_ahead
            if is_ahead or self.aim == len(self.guide.points) - 1:
                break
            self.aim += 1
        turn = (math.atan2(north, east) - pose.heading + math.pi) % math.tau - math.pi
        sine = math.sin(turn) if abs(turn) < math.pi / 2 else math.copysign(1, turn)
        if self.steps <= self.guide.swerves:
            return -self.guide.side * most
        return max(-most, min(2 * sine / min(max(distance, 1e-9), 2 / most), most))

    def nearest(self, pose: Pose) -> int:
        points, at = self.points, self.beside
        least = math.hypot(points[at][0] - pose.x, points[at][1] - pose.y)
        while at < self.aim:
            distance = math.hypot(points[at + 1][0] - pose.x, points[at + 1][1] - pose.y)
            if distance > least:
                break
            at, least = at + 1, distance
        self.beside = at
        return at

    def _point(self, at: int) -> list[float]:
        if at >= (known := len(self.points)):
            guide, more = self.guide, slice(known, at + 64)
            self.points += np.column_stack(
                [guide.points[more], guide.outwards[more], guide.pushed[more]]
            ).tolist()
        return self.points[at]


def _advanced(pose: Pose, length: float, bend: float) -> Pose:
    """Return the pose after an arc of this length and curvature."""
    turn = length * bend
    chord = length if abs(turn) < 1e-9 else 2 * math.sin(turn / 2) / bend
    towards = pose.heading + turn / 2
    x, y = pose.x + chord * math.cos(towards), pose.y + chord * math.sin(towards)
    return Pose(x, y, pose.heading + turn, pose.half)


def clearances(stretch: Stretch, area: Area) -> FloatArray:
    """Return how far each cross-section's left and right ends are from an area, as [2, n].

    An end that is inside the area has a negative distance.
    """
    ends = np.vstack([stretch.edge(1), stretch.edge(-1)])[:, :2]
    outline = area.boundary
    shapely.prepare(outline)
    distances = shapely.length(shapely.shortest_line(outline, shapely.points(ends)))
    return np.asarray(np.where(shapely.contains_xy(area, ends), -1, 1) * distances).reshape(2, -1)
