"""Building one ramp upwards, a bench at a time."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from scipy.ndimage import maximum_filter1d

from pitviz.design.geometry import Ramp
from pitviz.design.layout.steering import WIDER, Driver, Guide, Pose, Stretch, clearances
from pitviz.design.offsets import (
    NOTHING,
    closed,
    joined,
    lengths_along,
    offset,
    rings_of,
    swept,
    tapered,
    unit,
)
from pitviz.design.site import SKIN, Site
from pitviz.design.walls import Step
from pitviz.model.areas import Area, parts_of
from pitviz.model.settings.pit_design import Route
from pitviz.support.arrays import FloatArray, IntArray

_TRIES = 7  # times that a stretch is steered again, further out
_ACROSS = np.radians([55, 90, 125, 235, 270, 305])  # the ways that a face beside a road may rise


class NoRoom(Exception):
    """A layout cannot be built. ``cause`` is "floor", "turn", "sector", "limits" or "branch"."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause


class Climb(NamedTuple):
    """What a ramp asks of one bench."""

    road: Stretch  # the part that climbs
    level: Area  # the level road that leads to it
    dug: Area  # more ground to dig down to the bench's floor
    support: Area  # the ground that must stay, to carry the road
    cut: Area  # the ground that is open at the top of the bench, because of the road


class RampBuilder:
    """One ramp, as far as it has climbed."""

    def __init__(self, site: Site, route: Route, bench: int, floor: Area) -> None:
        self.middle: tuple[float, float] = floor.centroid.coords[0]
        self.site, self.route, self.first = site, route, bench
        self.driver, self.gap = Driver(site.rules.road, site.rules.height), site.walls.gap
        self.side = -1 if route.is_clockwise else 1  # 1 while the pit is on the left
        self.stretches: list[Stretch] = []
        self.turns: list[int] = []  # the benches that have a switchback
        self.is_done = False
        self.joins: RampBuilder | None = None
        self._climbed: Stretch | None = None
        self._wanted = {
            max(round((site.level_of(elevation) - site.levels[0]) / site.rules.height), bench + 1)
            for elevation in route.switchbacks
        }

    @property
    def head(self) -> Pose:
        return self.stretches[-1].end

    @property
    def least_floor_length(self) -> float:
        """The length round a floor that holds a bench of ramp, its landing, and room to pass it."""
        width, driver = 2 * self._half(self.first), self.driver
        passing = 1.2 * width + 2 * math.sqrt(driver.road.radius * width)
        return driver.length + passing

    @property
    def is_stranded(self) -> bool:
        """Whether the road meets the ground anywhere that a truck could not drive on."""
        return self._hangs(self.whole()) or not (
            self.joins or self.site.is_drivable(self.whole().centre[-1:]).all()
        )

    def fill(self) -> tuple[float, float]:
        """Return the length of road that has an edge above the ground, and its greatest height."""
        road = self.whole()
        edges = road.edge(1), road.edge(-1)
        heights = np.max([edge[:, 2] - self.site.ground.at(edge) for edge in edges], axis=0)
        lengths = np.diff(lengths_along(road.centre))
        return float(lengths[heights[1:] > 0].sum()), float(heights.max(initial=0))

    def above_road(self, bench: int, short_by: float = 0.0) -> Area:
        """Return the ground that the last climb opens on this bench, with its tapering berm."""
        assert self._climbed is not None
        road, walls = self._climbed, self.site.walls
        along = lengths_along(road.centre)
        road = road.part(slice(int(np.searchsorted(along, along[-1] - short_by, "right"))))
        if len(road.rows) < 2:
            return NOTHING
        return self._widened(
            road, 1 - self._risen(road, bench - 1), walls.least(bench - 1), 2 * self.gap
        )

    def start(self, floor: Area) -> Climb:
        """Leave the floor from a landing at its side. Widen it if barred sectors leave no room."""
        for share in (0, 0.1, 0.25, 0.45):
            wider = offset(floor, share * self.driver.length / math.pi) if share else floor
            if climb := self._start(wider):
                return climb._replace(dug=joined([climb.dug, wider])) if share else climb
        raise NoRoom("sector")

    def _start(self, floor: Area) -> Climb | None:
        site, half = self.site, self._half(self.first)
        ring, spacing = rings_of(floor)[0], self.driver.step
        near = site.to_local(self.route.start)[:2]
        guide = Guide.along(ring, near, self.side, spacing)
        behind = Guide.along(ring, guide.points[0], -self.side, spacing)
        out = guide.outwards[0]
        x, y = guide.points[0] + out * (half + 2 * self.gap)
        pose = Pose(x, y, math.atan2(out[1], out[0]) + self.side * math.pi / 2, half)
        lead = Stretch(self.driver.straight(pose, site.levels[self.first], -half).rows[::-1])
        mouth = (behind.points - behind.outwards * self.gap)[: math.ceil(2.4 * half / spacing) + 1]
        landing = shapely.MultiPoint([*mouth, *self._outline(lead)]).convex_hull
        if self.enters_barred(lead):
            raise NoRoom("sector")
        climb = self._climb(self.first, lead, floor, NOTHING)
        if self._is_barred(lead.then(climb.road)):
            return None
        return self._keep(lead, climb._replace(dug=joined([climb.dug, offset(landing, self.gap)])))

    def go_on(self, bench: int, wall: Area, below: Area, lead: Stretch | None = None) -> Climb:
        """Climb the next bench. Turn back first if that is wanted, or if the way on is closed.

        ``wall`` is the bench's toe without this ramp's last climb, and ``below`` is what is open at
        its floor already. ``lead`` is any level road that has been laid for a branch to join.
        """
        landing = lead or self.landing(bench)
        must_turn, side, chosen = bench in self._wanted, self.side, None
        for turns in (must_turn, not must_turn):
            self.side = -side if turns else side
            try:
                way = self._way_up(bench, wall, below, landing, turns)
            except NoRoom:
                if chosen is None:
                    raise
                break
            if way and not (self.site.has_way_out and self._is_in_air(way[0].then(way[1].road))):
                chosen = way, turns
                break
            chosen = chosen or (way and (way, turns))
        if chosen is None:
            raise NoRoom("sector")
        way, turns = chosen
        self.side = -side if turns else side
        self.turns += [bench] if turns else []
        return self._keep(*way)

    def _way_up(
        self, bench: int, wall: Area, below: Area, lead: Stretch, turns: bool
    ) -> tuple[Stretch, Climb] | None:
        """Return the level road and the climb of one bench, or None if they would be barred."""
        if turns:
            lead = lead.then(self.driver.turn_back(lead.end, self.site.levels[bench], -self.side))
            beside = joined([wall, self.above_road(bench)])
        else:
            beside = self.wall_ahead(bench, wall)
        if self.enters_barred(lead):
            return None
        lead = self._to_wall(bench, lead, beside, below)
        climb = self._climb(bench, lead, beside, below)
        if self._is_barred(lead.then(climb.road)):
            return None
        pad = climb.level.convex_hull - below if turns else NOTHING
        return lead, climb._replace(
            dug=joined([climb.dug, pad, NOTHING if beside is wall else beside])
        )

    def landing(self, bench: int) -> Stretch:
        return self.driver.straight(self.head, self.site.levels[bench], 6 * self.gap)

    def wall_ahead(self, bench: int, wall: Area) -> Area:
        """Return the wall to follow. Near a small floor the road comes round to its last climb."""
        driver, radius = self.driver, nose_radius(self.site)
        if len(self.guide(wall, self.head).points) * driver.step > 3 * driver.length + 6 * radius:
            return wall
        earlier = self.above_road(bench, radius + driver.road.width)
        return closed(joined([wall, earlier]), radius).simplify(self.site.tolerance)

    def guide(self, wall: Area, pose: Pose) -> Guide:
        place = shapely.Point(pose.place)
        part = min(parts_of(wall), key=place.distance)
        if part.interiors and part.boundary.distance(place) < part.exterior.distance(place):
            raise NoRoom("turn")  # The road is on an island in the pit.
        return Guide.along(rings_of(part)[0], pose.place, self.side, self.driver.step)

    def level_along(
        self, bench: int, lead: Stretch, guide: Guide, below: Area, aim: float, length: float
    ) -> tuple[Stretch, IntArray]:
        """Return a level road along a guide, which keeps clear of the pit below."""
        for _ in range(_TRIES):
            road, beside = self.driver.level(lead.end, self.site.levels[bench], guide, aim, length)
            short = (self.gap / 2 - clearances(road, below)).max(axis=0)
            if short.max() <= 0:
                return road, beside
            guide.push(beside[short > 0], short[short > 0] + self.gap, self.driver.look_ahead)
        raise NoRoom("turn")

    def enters_barred(self, road: Stretch) -> bool:
        """Return whether a road enters a barred sector, as seen from the middle of its floor."""
        return self.site.is_barred(self._outline(road), self.middle)

    def level_area(self, road: Stretch) -> Area:
        gaps = np.full(len(road.rows), self.gap / 4)
        return swept(road.edge(1), road.edge(-1), gaps, gaps)

    def finished(self, number_of: dict["RampBuilder", int]) -> Ramp:
        road = self.whole()
        return Ramp(
            road.centre,
            road.edge(1),
            road.edge(-1),
            self.driver.road.width,
            self.route.is_clockwise,
            tuple(float(self.site.levels[bench]) for bench in self.turns),
            None if self.joins is None else number_of[self.joins],
            self.middle,
        )

    def whole(self) -> Stretch:
        """Return the road up to where its centre line meets the ground."""
        rows = np.vstack([self.stretches[0].rows, *(own.rows[1:] for own in self.stretches[1:])])
        depths = self.site.ground.at(rows) - rows[:, 4]
        if len(out := np.flatnonzero(depths[1:] <= SKIN)):
            last = int(out[0]) + 1
            share = np.clip(depths[last - 1] / max(depths[last - 1] - depths[last], SKIN), 0, 1)
            if share < 0.2 and last > 1:  # So short a side would say nothing of the curve.
                return Stretch(rows[:last])
            rows[last] = rows[last - 1] + max(share, 0.2) * (rows[last] - rows[last - 1])
            rows = rows[: last + 1]
        return Stretch(rows)

    def _keep(self, lead: Stretch, climb: Climb) -> Climb:
        self.stretches.append(road := lead.then(climb.road))
        self._climbed = climb.road
        self.is_done = self.daylight(road) is not None
        return climb

    def _to_wall(self, bench: int, lead: Stretch, wall: Area, below: Area) -> Stretch:
        """Where the wall stands far back, cross the bench's floor to it before climbing."""
        guide, half = self.guide(wall, lead.end), lead.end.half
        if (away := -guide.offset_of(lead.end.place)) <= half:
            return lead
        road, beside = self.level_along(bench, lead, guide, below, half, 3 * away + 8 * half)
        offsets = ((road.centre[:, :2] - guide.points[beside]) * guide.outwards[beside]).sum(axis=1)
        if not (is_there := offsets > -half).any():
            raise NoRoom("turn")
        return lead.then(road.part(slice(int(is_there.argmax()) + 1)))

    def _climb(self, bench: int, lead: Stretch, wall: Area, below: Area) -> Climb:
        site, gap, start = self.site, self.gap, lead.end
        guide, face = self.guide(wall, start), site.walls.face(bench)
        levels, half = (site.levels[bench], site.levels[bench + 1]), self._half(bench + 1)
        # The road moves out from where it is, until the whole face lies between it and the toe.
        offsets = guide.offset_of(start.place) + gap, half + face.most + 3.5 * gap
        # At a floor there is no pit below, and the road must keep off the floor itself.
        kept_clear, spare = (offset(wall, -gap), 0.0) if below.is_empty else (below, gap / 3)
        for _ in range(_TRIES):
            road, beside = self.driver.climb(start, levels, guide, offsets, half)
            if (out := self.daylight(road)) is not None:
                road = road.part(slice(out + 2 + math.ceil(2 * half / self.driver.step)))
                beside = beside[: len(road.rows)]
            # The ground ahead is kept too, so that the next climb has a way clear of this bench.
            carried = road if out is not None else road.then(self._way_on(road))
            radii = self._radii(carried, self._risen(carried, bench), face, gap)
            for radius in radii:
                radius += gap * ((np.arange(len(radius)) - len(beside)) / 4 + 1).clip(0, 1)
            short = (np.array(radii) + spare - clearances(carried, kept_clear)).max(axis=0)
            support = swept(carried.edge(1), carried.edge(-1), *radii)
            if short.max() <= 0 and not support.intersects(below):
                break
            if short.max() <= 0:  # A corner of the pit juts in between two cross-sections.
                corner = shapely.get_coordinates(support & below)[0]
                short[np.hypot(*(carried.centre[:, :2] - corner).T).argmin()] = gap
            at = beside[np.flatnonzero(short > 0).clip(0, len(beside) - 1)]
            guide.push(at, 1.5 * short[short > 0] + gap, self.driver.look_ahead)
            guide.swerves += int(np.argmax(short > 0)) * self.driver.step < self.driver.look_ahead
        else:
            raise NoRoom("turn")
        if not shapely.is_simple(shapely.LinearRing(self._outline(road))):
            raise NoRoom("turn")
        # The ground between the wall and the road is dug too, so that no ridge is left there.
        inner = (guide.points - guide.outwards * 2 * gap)[: beside[-1] + 3]
        outer = np.vstack([lead.centre[-2:-1], carried.centre[: len(beside) + 2]])[:, :2]
        between = shapely.make_valid(shapely.Polygon([*outer, *inner[::-1]]))
        level = self.level_area(lead)
        return Climb(
            road,
            level,
            joined([*parts_of(between), level]),
            support,
            self._widened(road, 1 - self._risen(road, bench), face, gap),
        )

    def _way_on(self, road: Stretch) -> Stretch:
        """Return a landing at the top of a climb, and a gentle curve away from the pit."""
        level, radius = road.rows[-1, 4], 2 * self.driver.road.radius
        landing = self.driver.straight(road.end, level, 6 * self.gap)
        return landing.then(self.driver.arc(landing.end, level, -self.side / radius, radius / 2))

    def _is_barred(self, road: Stretch) -> bool:
        return bool(self.site.barred_sectors) and self.enters_barred(self._with_room(road))

    def _is_in_air(self, road: Stretch) -> bool:
        """Return whether the road runs out over steep ground, or has no room to turn before it."""
        return self._hangs(self._with_room(road))

    def _hangs(self, road: Stretch) -> bool:
        points = np.vstack([road.edge(1), road.centre, road.edge(-1)])
        is_out = self.site.ground.at(points) <= points[:, 2] + SKIN
        return not self.site.is_drivable(points[is_out]).all()

    def _with_room(self, road: Stretch) -> Stretch:
        """Return the road as far as the ground, or else with a switchback at its top."""
        if (out := self.daylight(road)) is not None:
            return road.part(slice(out + 1))
        landing = self.driver.straight(road.end, road.rows[-1, 4], 6 * self.gap)
        return road.then(landing).then(
            self.driver.turn_back(landing.end, road.rows[-1, 4], self.side)
        )

    def daylight(self, road: Stretch) -> int | None:
        """Return the first cross-section whose middle is at the ground, if any is."""
        is_out = self.site.ground.at(road.rows) <= road.rows[:, 4] + SKIN
        return int(is_out.argmax()) if is_out.any() else None

    def _half(self, bench: int) -> float:
        """Return half of the road's width at the floor of this bench."""
        road = self.driver.road
        stack = int(self.site.rules.stacks.max())
        is_single = bench - self.first < road.single_lane_benches * stack
        return (road.single_lane_width if is_single else road.width) / 2 * WIDER

    def _risen(self, road: Stretch, bench: int) -> FloatArray:
        return np.asarray((road.rows[:, 4] - self.site.levels[bench]) / self.site.rules.height)

    def _radii(
        self, road: Stretch, shares: FloatArray, step: Step, extra: float
    ) -> list[FloatArray]:
        """Return a share of a step, on the left and on the right of each cross-section."""
        found = []
        for side in (1, -1):
            widths = np.full(len(shares), step.most)
            if not step.is_even:
                edge, headings = road.edge(side)[:, :2], road.rows[:, 2]
                across = [step.at(edge, unit(headings + turn)) for turn in _ACROSS]
                widths = maximum_filter1d(np.max(across, axis=0), 3)
                widths = tapered(widths, lengths_along(edge))
            # A face beside the road is a little flatter, since its triangles run at a slant.
            found.append(shares * (widths + 1.5 * self.gap) + extra)
        return found

    def _widened(self, road: Stretch, shares: FloatArray, step: Step, extra: float) -> Area:
        return swept(road.edge(1), road.edge(-1), *self._radii(road, shares, step, extra))

    @staticmethod
    def _outline(road: Stretch) -> FloatArray:
        return np.vstack([road.edge(-1), road.edge(1)[::-1]])[:, :2]


def nose_radius(site: Site) -> float:
    """Return the least radius of a nose of rock, round which the road must be able to turn."""
    road, rules = site.rules.road, site.rules
    run = site.walls.face(0).most
    return road.radius + road.width / 2 + 2 * run if road.width else rules.height
