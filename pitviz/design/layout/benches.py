"""Laying out a pit in plan, from its floor upwards.

Each toe is the crest under it plus a berm, joined with the shell's outline. A ramp climbs beside
it, and pushes the next toe out.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from pitviz.design.geometry import Floor
from pitviz.design.layout import branches
from pitviz.design.layout.ramps import Climb, NoRoom, RampBuilder, nose_radius
from pitviz.design.layout.steering import Stretch
from pitviz.design.offsets import NOTHING, closed, joined, offset, without_specks
from pitviz.design.site import Site
from pitviz.model.areas import Area, parts_of
from pitviz.model.settings.pit_design import Layout
from pitviz.support.arrays import FloatArray
from pitviz.support.progress import Progress

TASK = "Designing the pit"
_ROUNDS = 8  # times that the walls are drawn back from the limits


class Outlines(NamedTuple):
    """One bench in plan. The roads lie between its toe and its crest, and touch neither."""

    bench: int
    toe: Area
    crest: Area
    roads: list[Stretch]


class Plan(NamedTuple):
    layout: Layout
    benches: list[Outlines]  # from the lowest up
    ramps: list[RampBuilder]
    floors: list[Floor]
    unreached: list[tuple[int, Area]]  # by bench: the parts of the shell that no ramp leads to
    is_held_back: bool  # by the lease, an exclusion or the model's sides


def lay_out(site: Site, layout: Layout, progress: Progress) -> Plan:
    """Return the plan of a layout, or raise ``NoRoom``."""
    least = np.full(len(site.benches), site.walls.gap)
    margins = least if site.is_near_limits else None
    for done in range(1, _ROUNDS + 1):
        try:
            plan = _Digger(site, layout, margins).dig(progress)
        except _Trespass:
            margins = least
            continue
        except shapely.errors.GEOSException:  # It can fail on outlines that all but touch.
            raise NoRoom("turn") from None
        if margins is None:
            return plan
        # Each crossing of the ramp pushes the wall out, so the benches under it are drawn in.
        passed = np.zeros(len(margins))
        for bench, toe, crest, _ in plan.benches:
            passed[bench] = max(
                _depth_into(toe, site.least_keep_outs[bench]),
                _depth_into(crest, site.barred_rock[bench]),
            )
        if not passed.any():
            return plan
        pushes = np.diff(np.maximum.accumulate(passed), prepend=0)[::-1].cumsum()[::-1]
        step = site.rules.height / 10 * done
        margins = margins + np.where(pushes > 0, np.ceil(pushes / step + 0.5) * step, 0)
    raise NoRoom("limits")


def _depth_into(pit: Area, barred: Area) -> float:
    if not pit.intersects(barred):
        return 0.0
    both = pit & barred
    corners = shapely.points(shapely.get_coordinates(both))
    # Where a corner of the barred ground juts into the pit, the pit has no corner inside it.
    depths = shapely.distance(corners[:, None], [barred.boundary, pit.boundary])
    return max(float(depths.max()), 1e-3)


class _Trespass(Exception):
    """The pit has reached ground that may not be dug, so it must be laid out with the limits."""


class _Digger:
    def __init__(self, site: Site, layout: Layout, margins: FloatArray | None) -> None:
        self.site, self.layout, self.margins = site, layout, margins
        self.plan = Plan(layout, [], [], [], [], margins is not None)
        self.routes = list(layout.routes)  # those that have not started yet
        self.walled = NOTHING  # the last crest, as it would be without its ramps
        self.held = NOTHING  # the least that the last toe could be, with walls at their dips
        self.over_floors: list[tuple[int, Area]] = []  # the same, from each recent floor alone
        self.climbing: list[RampBuilder] = []

    def dig(self, progress: Progress) -> Plan:
        site, lift = self.site, self.layout.lift
        for bench in site.benches:
            progress(TASK, None)
            margin = None if self.margins is None else float(self.margins[bench])
            wanted = site.toe(bench, self.layout.inset, margin)
            if not self.plan.benches and (wanted.is_empty or (lift := lift - 1) >= 0):
                continue
            wanted = site.off_ledges(wanted, bench) if self.plan.benches else wanted
            crest = self._dig_bench(bench, wanted).crest
            if self.margins is None and site.trespasses(crest, bench):
                raise _Trespass
            top = site.levels[bench + 1]
            if top > site.highest_floor and not site.is_in_rock(crest, top).any():
                break
        if not self.plan.benches:
            raise NoRoom("floor")
        return self.plan

    def _dig_bench(self, bench: int, wanted: Area) -> Outlines:
        site, walls = self.site, self.site.walls
        below = self.plan.benches[-1].crest if self.plan.benches else NOTHING
        grown, above_roads = NOTHING, [ramp.above_road(bench) for ramp in self.climbing]
        if self.plan.benches:
            grown = walls.least(bench - 1).grow(self.plan.benches[-1].toe, site.tolerance)
            if not walls.face(bench - 1).is_even:  # A wide face may fade out past a narrow berm.
                grown |= offset(self.walled, walls.gap)
            if walls.may_be_too_steep:
                self.held = walls.at_dip(bench - 1).grow(self.held, site.tolerance)
            self.over_floors = [
                (floor, step.grow(area, site.tolerance))
                for floor, area in self.over_floors
                if (step := walls.over_floor(floor, bench - 1))
            ]
        over_floors = [area for _, area in self.over_floors]
        followed, floors = self._sorted(bench, wanted, [grown, self.held, *above_roads])
        followed += over_floors
        if walls.may_be_too_steep:
            followed = [joined([self.held, *followed])]
        wall = joined([grown, *followed])
        wall = closed(wall, nose_radius(site)).simplify(site.tolerance, preserve_topology=False)
        climbs, links = self._climbs(bench, wall, below)
        starts = [(floor, ramp and ramp.start(floor)) for floor, ramp in floors]
        climbs += [climb for _, climb in starts if climb]
        bottoms = [joined([floor, climb.dug]) if climb else floor for floor, climb in starts]
        toe = joined([wall, *above_roads, *links, *bottoms, *(climb.dug for climb in climbs)])
        # A small step in a toe would make a face steeper than its angle.
        toe = closed(toe, 1.2 * walls.face(bench).most) if climbs or above_roads else toe
        for climb in climbs:
            toe -= climb.support
        # A road can cut a pocket off from the pit, and no truck could reach that.
        reached = (p for p in parts_of(toe) if shapely.intersects(p, [below, *bottoms]).any())
        toe = without_specks(joined(reached), site.speck)
        self.walled = walls.face(bench).grow(toe)
        crest = without_specks(joined([self.walled, *(c.cut for c in climbs)]), site.speck)
        _check(toe, below, climbs, links)
        self.plan.floors.extend(Floor(float(site.levels[bench]), own & toe) for own in bottoms)
        self.over_floors += [(bench, own) for own in bottoms]
        if walls.may_be_too_steep:
            # One crossing of the ramp may be won back above it, but crossings do not add up.
            behind = offset(toe, -walls.credit)
            self.held = joined([*followed, *bottoms, behind]).simplify(site.tolerance)
        self.plan.benches.append(Outlines(bench, toe, crest, [climb.road for climb in climbs]))
        return self.plan.benches[-1]

    def _sorted(
        self, bench: int, wanted: Area, open_ground: list[Area]
    ) -> tuple[list[Area], list[tuple[Area, RampBuilder | None]]]:
        """Split the shell's toe into parts that widen the pit, and new floors with their ramps."""
        site, parts = self.site, parts_of(wanted)
        new = [part for part in parts if not shapely.intersects(part, open_ground).any()]
        followed = [part for part in parts if part not in new]
        floors: list[tuple[Area, RampBuilder | None]] = []
        if not self.plan.benches and self.routes:
            start = shapely.Point(site.to_local(self.routes[0].start)[:2])
            new.sort(key=start.distance)
        for part in new:
            if not site.rules.road.width or site.opens_onto_ground(part, site.levels[bench]):
                floors.append((part, None))
            elif (ramp := self._ramp_for(bench, part)) is None:
                self.plan.unreached.append((bench, part))
            else:
                part = closed(part, nose_radius(site))
                short = (ramp.least_floor_length - part.exterior.length) / math.tau
                floors.append((offset(part, short) if short > 0 else part, ramp))
                self.plan.ramps.append(ramp)
        return followed, floors

    def _ramp_for(self, bench: int, floor: Area) -> RampBuilder | None:
        """Return the main ramp for the first floor, and for another any that starts at its side."""
        for route in self.routes:
            start = shapely.Point(self.site.to_local(route.start)[:2])
            if not self.plan.ramps or floor.distance(start) <= self.site.rules.height / 2:
                self.routes.remove(route)
                return RampBuilder(self.site, route, bench, floor)
        return None

    def _climbs(self, bench: int, wall: Area, below: Area) -> tuple[list[Climb], list[Area]]:
        """Take each ramp up one bench, or link it to another. Return the climbs and the links."""
        climbs, links, going = [], [], []
        for main, *others in self._by_pit(wall):
            meeting, apart = None, [main]
            for branch in others:
                try:
                    level = meeting or branches.junction(main, bench, wall, below)
                    links.append(branches.link(branch, main, level, bench, wall, below))
                    meeting = level
                except NoRoom:  # It climbs on by itself, and tries again on the next bench.
                    apart.append(branch)
            roads = {ramp: ramp.above_road(bench) for ramp in apart} if apart[1:] else {}
            for ramp in apart:
                beside = [road for other, road in roads.items() if other is not ramp]
                own = closed(joined([wall, *beside]), nose_radius(self.site)) if beside else wall
                climbs.append(ramp.go_on(bench, own, below, meeting if ramp is main else None))
            going += apart
        self.climbing = going + [ramp for ramp in self.plan.ramps if ramp.first == bench]
        return climbs, links

    def _by_pit(self, wall: Area) -> Iterator[list[RampBuilder]]:
        """Yield the unfinished ramps of each separate pit, with the deepest first."""
        parts = parts_of(wall)
        pits: dict[int, list[RampBuilder]] = {}
        for ramp in self.plan.ramps:
            if ramp in self.climbing and not ramp.is_done:
                distances = shapely.distance(shapely.Point(ramp.head.place), parts)
                pits.setdefault(int(np.argmin(distances)), []).append(ramp)
        yield from pits.values()


def _check(toe: Area, below: Area, climbs: list[Climb], links: list[Area]) -> None:
    """Raise ``NoRoom`` if a road hangs over the pit below, or runs into another."""
    shapely.prepare(toe)
    if not below.is_empty and not toe.contains_properly(below):
        raise NoRoom("turn")
    for climb in climbs:
        others = [other for other in climbs if other is not climb]
        crossed = [*links, *(area for other in others for area in (other.level, other.cut))]
        # A link ends on the level road that leads to a climb, and so may touch the climb's foot.
        support = climb.support - offset(climb.level, climb.road.end.half / 4) if crossed else None
        if any(shapely.intersects(support, area) for area in crossed):
            raise NoRoom("branch")
