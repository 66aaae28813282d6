"""From a plan to the geometry of a pit."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely

from pitviz.design.check import DesignCheck, check_design
from pitviz.design.geometry import Bench, Geometry
from pitviz.design.ground import STEEPEST_GROUND
from pitviz.design.layout.benches import Outlines, Plan, lay_out
from pitviz.design.layout.ramps import NoRoom
from pitviz.design.offsets import offset, without_specks
from pitviz.design.site import SKIN, Site
from pitviz.design.surface.daylight import rims_of, strings_in_rock, under_ground
from pitviz.design.surface.triangles import triangulate
from pitviz.support.progress import Progress

_NUDGES = (0, 0.5, -0.5, 1)  # gaps by which the inset is changed


class BuiltPit(NamedTuple):
    plan: Plan
    geometry: Geometry
    check: DesignCheck


def first_sound(site: Site, plans: list[Plan], progress: Progress) -> BuiltPit | None:
    """Build the first plan that passes its check, or else the one with the fewest faults.

    Return None if none of them cuts any rock.
    """
    best = None
    for built in _attempts(site, plans, progress):
        if best is None or len(built.check.faults) < len(best.check.faults):
            best = built
        if not best.check.faults:
            break
    if best is None:
        return None
    faults = (*best.check.faults, *_no_way_out(site, best.plan))
    return best._replace(check=best.check._replace(faults=faults))


def _attempts(site: Site, plans: list[Plan], progress: Progress) -> Iterator[BuiltPit]:
    """Build each plan, and then the same with its walls moved by a hand's width.

    Now and then a sliver of a face comes out too steep, and that move gives other triangles.
    """
    for plan, nudge in product(plans, _NUDGES):
        layout = replace(plan.layout, inset=plan.layout.inset + nudge * site.walls.gap)
        try:
            own = lay_out(site, layout, progress) if nudge else plan
            geometry = _geometry_of(site, own, progress)
        except (NoRoom, shapely.errors.GEOSException):
            continue
        if len(geometry.surface.triangles) and len(own.ramps) == len(plan.ramps):
            check = check_design(geometry, site.rules)
            faults = (*check.faults, *_trespass(site, geometry))
            yield BuiltPit(plan, geometry, check._replace(faults=faults))


def _trespass(site: Site, geometry: Geometry) -> list[str]:
    """Return a sentence if the surface lies on any ground that may not be dug."""
    corners = geometry.surface.points[geometry.surface.triangles, :2]
    allowed = offset(site.allowed, site.tolerance)
    outlines = (shapely.make_valid(shapely.Polygon(rim[:, :2])) for rim in geometry.rims)
    if all(map(allowed.covers, outlines)):
        return []
    shapely.prepare(allowed)
    if not len(outside := corners[~shapely.covers(allowed, shapely.polygons(corners))]):
        return []
    east, north, _ = site.to_mine(outside[0].mean(axis=0))
    is_modelled = site.modelled.covers(shapely.Polygon(outside[0]))
    limit = "the lease or an exclusion" if is_modelled else "the model's side"
    return [f"The design passes {limit} near {east:,.0f} E, {north:,.0f} N. Give a larger inset."]


def _no_way_out(site: Site, plan: Plan) -> list[str]:
    """Return a sentence for the first road that leads onto ground which a truck cannot leave."""
    ends = [ramp.whole().centre[-1] for ramp in plan.ramps if ramp.is_stranded]
    if site.rules.road.width and not plan.ramps and not site.has_way_out:
        ends = [np.append(floor.area.centroid.coords[0], floor.level) for floor in plan.floors]
    if not ends:
        return []
    east, north, level = site.to_mine(ends[0], ends[0][2])
    return [
        f"The way out of the pit, at {level:,.0f} near {east:,.0f} E, {north:,.0f} N, runs onto "
        f"ground that is steeper than {STEEPEST_GROUND:g}°, or is shut in by such ground. Move the "
        "exit, or plan a road on from there."
    ]


def _geometry_of(site: Site, plan: Plan, progress: Progress) -> Geometry:
    surface = under_ground(triangulate(site, plan, progress), site.ground)
    count = int(surface.benches.max(initial=-1)) + 1
    number_of = {ramp: number for number, ramp in enumerate(plan.ramps)}
    return Geometry(
        site.grid,
        surface,
        tuple(_bench(site, outlines) for outlines in plan.benches[:count]),
        tuple(ramp.finished(number_of) for ramp in plan.ramps),
        tuple(plan.floors),
        rims_of(surface),
        plan.ramps[0].middle if plan.ramps else plan.floors[0].area.centroid.coords[0],
    )


def _bench(site: Site, outlines: Outlines) -> Bench:
    bench, toe, crest, _ = outlines
    floor, top = site.levels[bench : bench + 2].tolist()
    toes = strings_in_rock(toe, floor, site.ground, SKIN)
    crests = strings_in_rock(crest, top, site.ground, -SKIN)
    if site.ground.least_in(crest.bounds) <= floor + SKIN:
        rock = site.ground.between(floor + SKIN, math.inf)
        toe, crest = (without_specks(area & rock, site.speck) for area in (toe, crest))
    return Bench(floor, top, toes, crests, toe, crest)
