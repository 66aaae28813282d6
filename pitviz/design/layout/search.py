"""The search for the layout of highest value.

It changes one thing at a time and keeps what is better: the start and the direction, the inset, a
branch to each other floor, the benches left at the bottom, and the switchbacks. It has no time
limit, so its answer does not depend on the computer's speed.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from pitviz.design.layout.benches import Plan, lay_out
from pitviz.design.layout.lobes import Lobe, lobes_of
from pitviz.design.layout.outline_values import OutlineValues
from pitviz.design.layout.ramps import NoRoom
from pitviz.design.site import Site
from pitviz.model.areas import Area, parts_of
from pitviz.model.settings.pit_design import Design, Layout, Route
from pitviz.support.arrays import FloatArray
from pitviz.support.progress import Progress

TASK = "Searching for the best ramp"

# A layout is marked down if its rock or its ore differs from the shell's by more than this share.
_SIZE_LEEWAY = 0.035
_TIE = 0.01  # the most of the optimal pit's value that is given up to stay near its size
_FILL = 0.002  # the mark-down for each ramp's width of road that has one edge above the ground
_NEAR_EXIT = 1.0  # ramp widths
_EXPECTED = 30  # about how many layouts a search tries
_MOST_BRANCHES = 4
_RUNNERS_UP = 4
_WORTH_A_BRANCH = 0.001  # of the shell's value


class Trial(NamedTuple):
    plan: Plan
    score: float
    miss: float  # how far the main ramp ends from the exit, if there is one


class Search:
    def __init__(
        self,
        site: Site,
        values: OutlineValues,
        shell: FloatArray,
        pins: Design,
        holds_size: bool,
        progress: Progress,
    ) -> None:
        """``shell`` is the shell's value, rock and ore. ``pins`` has what may not be changed.

        ``holds_size`` is true of a shell that is not the optimal pit, into which it must not grow.
        """
        self.holds_size = holds_size
        self.site, self.values, self.shell, self.pins = site, values, shell, pins
        self.progress = progress
        self.tried: dict[Layout, Trial | None] = {}
        self.failures: list[NoRoom] = []
        self.best: Trial | None = None
        self._rim = max(parts_of(site.footprint), key=lambda part: part.area).exterior
        self._exit, self._is_searching = None, False
        if pins.exit:
            wanted = shapely.Point(site.to_local(pins.exit)[:2])
            self._rim = min(
                (part.exterior for part in parts_of(site.footprint)), key=wanted.distance
            )
            self._exit = self._rim.interpolate(self._rim.project(wanted))

    def run(self) -> Plan | None:
        """Return the best plan, or None if no layout can be built."""
        width, height, self._is_searching = self.site.rules.road.width, self.site.rules.height, True
        step = max(width, height) / 5
        first = self.pinned(Layout(round(width / 3, 1)))
        for inset, lift in ((first.inset, 0), (0, 0), (0, 1), (-step, 2), (-2 * step, 4)):
            self._try_routes(self.pinned(Layout(inset, lift)))
            if self.best is not None:
                break
        else:
            return None
        self._climb_inset(step)
        self._add_branches()
        self._climb_lift()
        if width:
            self._try_switchbacks()
            self._shift_start()
        self._climb_inset(step / 2)
        return self.best.plan

    def follow(self, layout: Layout) -> Plan | None:
        """Return the plan of a known layout with the pins laid over it, or of one very like it."""
        if self.site.rules.road.width and not layout.routes:  # It was found for benches alone.
            return None
        wanted = self.pinned(layout)
        if wanted == layout:
            self._try(wanted)
        else:
            self._try_aimed(wanted, rounds=6)
        for nudge in (0.01, -0.01, 0.03, -0.03):
            if self.best is None and wanted.routes:
                self._try(self._started_at(wanted, self._share_of(wanted) + nudge))
        if self.best is not None and self._misses(self.best) and wanted != layout:
            # Where the ground rises ahead faster than the road does, only the other way gets out.
            self._improves([self._flipped(self._layout)], rounds=6)
            self._turn_to_exit()
        return self.best and self.best.plan

    def runners_up(self) -> list[Plan]:
        """Return the next best plans that were tried, in order."""
        trials = sorted(filter(None, self.tried.values()), key=lambda trial: -trial.score)
        return [trial.plan for trial in trials if trial is not self.best][:_RUNNERS_UP]

    def is_start_barred(self) -> bool:
        """Return whether a pinned start lies in a barred sector of the deepest floor."""
        floor = self._floor(self.pinned(Layout()))
        if not (self.pins.start and self.site.rules.road.width) or floor is None:
            return False
        start = self.site.to_local(self.pins.start)[None]
        return self.site.is_barred(start, floor.centroid.coords[0])

    def pinned(self, layout: Layout) -> Layout:
        pins, routes = self.pins, layout.routes if self.site.rules.road.width else ()
        if routes:
            main = routes[0]
            main = Route(
                pins.start or main.start,
                main.is_clockwise if pins.direction == "best" else pins.direction == "clockwise",
                main.switchbacks if pins.switchbacks is None else pins.switchbacks,
            )
            routes = (main, *routes[1:])
        inset = layout.inset if pins.inset is None else pins.inset
        return replace(layout, inset=inset, routes=routes, aimed_at=pins.exit)

    @property
    def _layout(self) -> Layout:
        assert self.best is not None
        return self.best.plan.layout

    def _try(self, layout: Layout) -> Trial | None:
        if layout not in self.tried:
            share = 1 - math.exp(-2 * len(self.tried) / _EXPECTED)
            try:
                plan = lay_out(self.site, layout, partial(self._report, share))
            except NoRoom as failure:
                self.failures.append(failure)
                self.tried[layout] = None
            else:
                self.tried[layout] = trial = self._scored(plan)
                if self.best is None or trial.score > self.best.score:
                    self.best = trial
        return self.tried[layout]

    def _report(self, share: float, task: str, _: float | None) -> None:
        self.progress(*((TASK, share) if self._is_searching else (task, None)))

    def _scored(self, plan: Plan) -> Trial:
        held = sum(
            self.values.inside(area, bench) / 2
            for bench, toe, crest, _ in plan.benches
            for area in (toe, crest)
        )
        value, *sizes = np.divide(held, np.maximum(abs(self.shell), 1e-9)).tolist()
        both = max(min(sizes) - 1, 1 - max(sizes))
        either = max(abs(size - 1) for size in sizes)
        score = value - min(0.1 * max(either - _SIZE_LEEWAY, 0), _TIE)
        score -= max(both - _SIZE_LEEWAY, 0) if self.holds_size else 0
        width = self.site.rules.road.width
        score -= sum(_FILL * max(ramp.fill()[0] / width - 0.5, 0) for ramp in plan.ramps)
        if self.site.has_way_out:
            score -= sum(ramp.is_stranded for ramp in plan.ramps)
        miss = 0.0
        if self._exit is not None and plan.ramps:
            miss = self._exit.distance(shapely.Point(plan.ramps[0].whole().end.place))
            score -= 0.02 * max(miss / width - _NEAR_EXIT, 0)
        return Trial(plan, score, miss)

    def _misses(self, trial: Trial) -> bool:
        return trial.miss > 2 * _NEAR_EXIT * self.site.rules.road.width

    def _improves(self, layouts: Iterable[Layout], rounds: int = 2) -> bool:
        before = self.best
        for layout in layouts:
            self._try_aimed(self.pinned(layout), rounds)
        return self.best is not before

    def _try_aimed(self, layout: Layout, rounds: int) -> None:
        """Try a layout. With an exit, turn its start round the floor until it ends there."""
        trial = self._try(layout)
        if self._exit is None or self.pins.start:
            return
        rim, share = self._rim, self._share_of(layout)
        # These are the last start that fell short and the last that went past, each with its miss.
        ends: dict[bool, tuple[float, float]] = {}
        for done in range(rounds):
            if trial is None or trial.miss <= _NEAR_EXIT * self.site.rules.road.width:
                return
            end = shapely.Point(trial.plan.ramps[0].whole().end.place)
            short = (rim.project(self._exit) - rim.project(end)) / rim.length
            short = ((short if rim.is_ccw else -short) + 0.5) % 1 - 0.5
            ends[short > 0] = share, short
            if len(ends) == 2:
                (before, lack), (after, excess) = ends[True], ends[False]
                share = before + (after - before) * min(max(lack / (lack - excess), 0.2), 0.8)
            else:
                share += short * (1 + done)
            trial = self._try(self._started_at(layout, share))

    def _try_routes(self, layout: Layout) -> None:
        if not self.site.rules.road.width:
            self._try(layout)
            return
        if (floor := self._floor(layout)) is None:
            self.failures.append(NoRoom("floor"))
            return
        for count in (4, 12) if self._exit is not None else (12,):
            if self.best is None:
                routed = (replace(layout, routes=(own,)) for own in self._routes(floor, count))
                self._improves(routed, rounds=4)

    def _routes(self, floor: Area, count: int) -> Iterator[Route]:
        """Yield routes from all round a floor, and from beside each barred sector."""
        for at in range(count):
            yield Route(self._place_on(floor, at / count), at % 2 == 0)
        middle, site = np.array(floor.centroid.coords[0]), self.site
        for sector in site.barred_sectors:
            for azimuth, way in zip(sector, (-1, 1), strict=True):
                angle = math.radians(azimuth - site.grid.bearing)
                ray = [middle, middle + floor.length * np.array([math.sin(angle), math.cos(angle)])]
                edge = shapely.shortest_line(floor, shapely.LineString(ray)).coords[0]
                share = floor.project(shapely.Point(edge), normalized=True)
                share -= way * 0.9 * site.rules.road.width / floor.length
                yield Route(self._place_on(floor, share), way == 1)

    def _climb_inset(self, step: float) -> None:
        for way in (step, -step):
            moves = 0
            while moves < 8 and self._improves(
                [replace(self._layout, inset=round(self._layout.inset + way, 1))]
            ):
                moves += 1
            if moves:
                return

    def _climb_lift(self) -> None:
        """Leave out more benches at the bottom, until two in a row gain nothing."""
        lift = self._layout.lift
        while (lift := lift + 1) <= self._layout.lift + 2:
            layout = replace(self._layout, lift=lift)
            if (floor := self._floor(layout)) is None:
                return
            beside = self._routes(floor, 0) if layout.routes else ()
            others = [replace(layout, routes=(own, *layout.routes[1:])) for own in beside]
            self._improves([layout, *others])

    def _shift_start(self) -> None:
        # Where the main ramp passes decides how long the links of its branches are.
        turns = (1 / 3, 1 / 6, 1 / 12) if self._layout.routes[1:] else (1 / 12, 1 / 24)
        for turn in turns if self._exit is None else ():
            layout = self._layout
            share = self._share_of(layout)
            self._improves(self._started_at(layout, share + way) for way in (turn, -turn))

    def _try_switchbacks(self) -> None:
        assert self.best is not None
        if self._misses(self.best):
            self._turn_to_exit()
        else:
            layout, benches = self._layout, self._climbed()
            chosen = benches[len(benches) // 4 :: max(len(benches) // 4, 1)][:3]
            self._improves(self._turned_at(layout, (bench,)) for bench in chosen)

    def _turn_to_exit(self) -> None:
        """Where no start leads to the exit, try a switchback on each of the upper benches."""
        layout, benches = self._layout, self._climbed()
        for bench in benches[::-1][: 20 if self.pins.start else 10]:
            assert self.best is not None
            if self._misses(self.best):
                self._improves([self._turned_at(layout, (bench,))], rounds=1)

    def _climbed(self) -> range:
        """Return the benches on which the best main ramp could turn back."""
        assert self.best is not None
        if not self.best.plan.ramps:
            return range(0)
        main = self.best.plan.ramps[0]
        return range(main.first + 1, main.first + len(main.stretches))

    def _flipped(self, layout: Layout) -> Layout:
        main = replace(layout.routes[0], is_clockwise=not layout.routes[0].is_clockwise)
        return replace(layout, routes=(main, *layout.routes[1:]))

    def _turned_at(self, layout: Layout, benches: tuple[int, ...]) -> Layout:
        main = replace(layout.routes[0], switchbacks=tuple(map(self.site.elevation_of, benches)))
        return replace(layout, routes=(main, *layout.routes[1:]))

    def _add_branches(self) -> None:
        passed: list[Area] = []
        for _ in range(_MOST_BRANCHES if self.site.rules.road.width else 0):
            assert self.best is not None
            lobes = [
                lobe
                for lobe in lobes_of(self.best.plan, self.values)
                if lobe.held[0] > _WORTH_A_BRANCH * abs(self.shell[0])
                and not any(lobe.outlines[0][1].intersects(area) for area in passed)
            ]
            if not lobes:
                return
            passed.append(lobes[0].outlines[0][1])
            layout = self._layout
            if not self._improves(self._branched(layout, lobes[0], 0), rounds=0):
                self._improves(self._branched(layout, lobes[0], 1), rounds=0)

    def _branched(self, layout: Layout, lobe: Lobe, lift: int) -> Iterator[Layout]:
        for _, floor in lobe.outlines[lift : lift + 1]:
            for route in self._routes(shapely.orient_polygons(floor).exterior, 8):
                yield replace(layout, routes=(*layout.routes, route))

    def _floor(self, layout: Layout) -> Area | None:
        """Return the outline of the deepest floor, as it would be without any limits."""
        toes = (self.site.toe(bench, layout.inset, None) for bench in self.site.benches)
        found = (toe for toe in toes if not toe.is_empty)
        for _ in range(layout.lift):
            next(found, None)
        parts = parts_of(next(found, shapely.Polygon()))
        if not parts:
            return None
        return shapely.orient_polygons(max(parts, key=lambda part: part.area)).exterior

    def _share_of(self, layout: Layout) -> float:
        """Return how far round the floor the main ramp starts, anticlockwise from 0 to 1."""
        if not layout.routes or (floor := self._floor(layout)) is None:
            return 0.0
        start = shapely.Point(self.site.to_local(layout.routes[0].start)[:2])
        return float(floor.project(start, normalized=True))

    def _started_at(self, layout: Layout, share: float) -> Layout:
        if not layout.routes or (floor := self._floor(layout)) is None:
            return layout
        main = replace(layout.routes[0], start=self._place_on(floor, share))
        return replace(layout, routes=(main, *layout.routes[1:]))

    def _place_on(self, ring: Area, share: float) -> tuple[float, float]:
        place = shapely.get_coordinates(ring.interpolate(share % 1, normalized=True))[0]
        return self.site.to_mine(place)[:2]
