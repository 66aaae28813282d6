"""The level road that links a branch to another ramp, on the bench where their pits meet."""

import math

import numpy as np

from pitviz.design.layout.ramps import NoRoom, RampBuilder, nose_radius
from pitviz.design.layout.steering import Guide, Stretch
from pitviz.design.offsets import closed, joined, lengths_along
from pitviz.model.areas import Area

# A link pushes out all the wall over it, and a ramp about half of that. So a link is made only if
# it is shorter than this share of a ramp to the ground.
_LONGEST = 0.7


def junction(main: RampBuilder, bench: int, wall: Area, below: Area) -> Stretch:
    """Return a level stretch of the main ramp that is long enough for a branch to merge into."""
    lead, driver = main.landing(bench), main.driver
    guide = main.guide(main.wall_ahead(bench, wall), lead.end)
    aim = guide.offset_of(lead.end.place) + 2 * main.gap
    return lead.then(main.level_along(bench, lead, guide, below, aim, 4 * driver.look_ahead)[0])


def link(
    branch: RampBuilder, main: RampBuilder, meeting: Stretch, bench: int, wall: Area, below: Area
) -> Area:
    """End the branch with a level road round the wall and into the junction. Return its area."""
    site, driver, level = branch.site, branch.driver, branch.site.levels[bench]
    road, beside = branch.landing(bench), [wall, main.above_road(bench)]
    if turns := branch.side != main.side:
        road = road.then(driver.turn_back(road.end, level, branch.side))
        beside.append(branch.above_road(bench))
    guide = main.guide(closed(joined(beside), nose_radius(site)), road.end)
    # The guide stops beside the main ramp's last climb, short of its top.
    near = meeting.edge(-main.side)[0, :2]
    apart = np.hypot(*(guide.points[: math.ceil(len(guide.points) / 1.5)] - near).T)
    last = int(apart.argmin())
    to_ground = (site.ground.at(road.centre)[-1] - level) / driver.road.grade
    if not 2 * driver.look_ahead <= last * driver.step <= _LONGEST * to_ground:
        raise NoRoom("branch")
    half = road.end.half
    berm = max(site.walls.least(bench - 1).least - site.walls.face(bench - 1).most, 0)
    narrowing = np.clip(np.arange(last, 0, -1) * driver.step / driver.length - 0.3, 0, 1)
    offsets = half + 3 * branch.gap - berm * narrowing
    ahead = meeting.centre[2:, :2]
    # Past the top it stays beside the main ramp for a road's width, and then draws in.
    shares = (1.5 - np.arange(len(ahead)) * driver.step / driver.look_ahead).clip(0, 1)
    ahead = (
        ahead - main.side * meeting.leftwards[2:] * (shares * (2 * half + 3 * main.gap))[:, None]
    )
    beyond = driver.straight(meeting.end, level, 2 * driver.look_ahead).centre[:, :2]
    points = [
        guide.points[:last] + guide.outwards[:last] * offsets[:, None],
        ahead,
        np.linspace(beyond[0], beyond[1], 12)[1:],
    ]
    path = Guide(np.vstack(points), main.side, driver.step)
    length = 1.3 * lengths_along(path.points)[-1]
    found, at = branch.level_along(bench, road, path, below, 0.0, length)
    found = found.part(slice(int(np.searchsorted(at, last + len(ahead) - 2)) + 1))
    road = road.then(found)
    if np.hypot(*(meeting.centre[:, :2] - road.end.place).T).min() > half / 2:
        raise NoRoom("branch")
    if branch.enters_barred(road) or branch.daylight(road) is not None:
        raise NoRoom("branch")
    branch.turns += [bench] if turns else []
    branch.stretches.append(road)
    branch.is_done, branch.joins = True, main
    return branch.level_area(road)
