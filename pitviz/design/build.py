"""From a plan to the geometry of a pit."""

import math

from pitviz.design.benches import Outlines, Plan
from pitviz.design.daylight import rims_of, strings_in_rock, under_ground
from pitviz.design.geometry import Bench, Geometry
from pitviz.design.offsets import without_specks
from pitviz.design.site import SKIN, Site
from pitviz.design.triangles import triangulate
from pitviz.support.progress import Progress


def geometry_of(site: Site, plan: Plan, progress: Progress) -> Geometry:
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
    if site.ground.by_column.min() <= floor + SKIN:
        rock = site.ground.between(floor + SKIN, math.inf)
        toe, crest = (without_specks(area & rock, site.speck) for area in (toe, crest))
    return Bench(floor, top, toes, crests, toe, crest)
