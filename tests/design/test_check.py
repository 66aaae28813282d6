"""The design's own check, on hand-made pits that keep or break each rule."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from pitviz.design.check import check_design
from pitviz.design.wall_rules import rules_of
from pitviz.model.grid import Grid
from pitviz.model.settings.design_kinds import everywhere
from pitviz.model.settings.pit_design import Design
from pitviz.model.settings.slopes import MAIN_ZONE, Slopes
from pitviz.model.zone_map import ZoneMap
from tests.design import hand_made

GRID, MIDDLE = Grid((40, 40, 10), (10.0, 10.0, 10.0), (5.0, 5.0, 505.0)), (200, 200)
RUN = 10 / math.tan(math.radians(70))


def rules(roses=None, grid=GRID, **settings):
    """A second rose is that of the rock over 40 m."""
    roses = roses or [((0, 45),)]
    numbers = np.zeros(grid.array_shape, dtype=np.uint8)
    numbers[4:] = len(roses) - 1
    slopes = tuple(Slopes(pairs).on_grid(grid.bearing) for pairs in roses)
    zones = ZoneMap((MAIN_ZONE, "Oxide")[: len(roses)], slopes, numbers)
    return rules_of(Design(**{"berm": everywhere(5)} | settings), grid, zones, None)


def pit(faces=(70,) * 6, berms=(8,) * 5, grid=GRID):
    return hand_made.round_pit(grid, MIDDLE, 20, 10, faces, berms)


def dip(rise, run):
    return math.degrees(math.atan2(rise, run))


def test_each_angle_of_a_sound_pit_is_measured_in_every_sector():
    check = check_design(pit(berms=(8, 6, 9, 8, 9)), rules())
    assert [wall.sector for wall in check.walls] == ["N", "NE", "E", "SE", "S", "SW", "W", "NW"]
    for wall in check.walls:
        assert wall[2:] == pytest.approx(
            (70, 70, dip(10, RUN + 6), dip(10, RUN + 5), dip(60, 6 * RUN + 40), 45, 60, True),
            abs=0.03,
        )
    assert check.verdict == "Every wall is within its angles."


@pytest.mark.parametrize(
    ("shape", "fault"),
    [
        ({"faces": (70, 70, 71, 70, 70, 70)}, r"A face .* from 540 m at 71.0°, .* than 70.0°\."),
        ({"berms": (9, 9, 9, 4.8, 9)}, r"From toe to toe.* from 550 m at 49.8°, .* than 49.2°\."),
        ({"berms": (7,) * 5}, r"From floor to rim.* 46.6°, .* 45.0° plus the tolerance of 1°\."),
    ],
)
def test_a_wall_that_breaks_one_rule_is_named(shape, fault):
    check = check_design(pit(**shape), rules())
    assert re.fullmatch(fault, check.verdict)
    assert not any(wall.holds for wall in check.walls)


def test_a_wall_of_one_bench_has_no_overall_angle_and_says_so():
    check = check_design(pit((70,), ()), rules())
    assert {wall.overall for wall in check.walls} == {None} and not check.faults
    assert "none has an overall angle" in check.verdict
    assert check_design(pit((70, 70), (5,)), rules()).faults


def test_sectors_are_those_of_the_compass_on_a_turned_grid():
    grid = replace(GRID, bearing=90.0)
    flat_east = [((0, 45), (70, 45), (90, 41), (110, 45))]
    faces = (("", ((0, 70), (160, 70), (180, 65), (200, 70))),)
    check = check_design(pit(grid=grid), rules(flat_east, grid, face_angle=faces))
    assert [wall.sector for wall in check.walls if not wall.holds] == ["E", "S"]
    assert "A face in the S " in check.faults[0] and "wall in the E " in check.faults[1]


def test_an_overall_line_has_the_dip_of_the_zones_that_it_climbs():
    faces = (*everywhere(70), ("Oxide", ((0, 60),)))
    zoned = rules([((0, 50),), ((0, 35),)], face_angle=faces)
    check = check_design(pit((70, 70, 60, 60, 60, 60), (9,) * 5), zoned)
    design = dip(60, 20 / math.tan(math.radians(50)) + 40 / math.tan(math.radians(35)))
    assert check.walls[0].design_dip == pytest.approx(design) and not check.faults
    assert [(wall.zone, wall.face_limit) for wall in check.walls[::8]] == [
        (MAIN_ZONE, 70),
        ("Oxide", 60),
    ]
    steep = check_design(pit((70, 70, 70, 60, 60, 60), (10,) * 5), zoned)
    assert [wall.holds for wall in steep.walls] == [True] * 8 + [False] * 8


@pytest.mark.parametrize(("berm", "holds"), [(12, True), (11.5, False)])
def test_doubled_benches_are_measured_over_the_whole_stack(berm, holds):
    heights = (*everywhere(20), ("Oxide", ((0, 10),)))
    doubled = rules([((0, 60),)] * 2, bench_height=heights, berm=everywhere(12))
    shape = hand_made.round_pit(GRID, MIDDLE, 0, 10, (70,) * 4, (0, berm, 0))
    wall = check_design(shape, doubled).walls[0]
    assert wall.inter_ramp == pytest.approx(dip(20, 2 * RUN + berm), abs=0.03)
    assert wall.holds == holds


def test_a_wall_is_doubled_only_on_the_side_that_is_asked_to_be():
    heights = (("", ((0, 20), (180, 10))),)
    north = rules([((0, 60),)], bench_height=heights, berm=everywhere(6))
    check = check_design(hand_made.round_pit(GRID, MIDDLE, 0, 10, (70,) * 4, (0, 12, 0)), north)
    assert [wall.sector for wall in check.walls if wall.holds] == ["N", "NE", "NW"]


def with_ramp(radius=60, widths=(25,) * 101, grade=0.1):
    return replace(pit(), ramps=(hand_made.spiral(MIDDLE, 20, radius, widths, grade, 20),))


def test_a_ramp_is_measured_on_its_edges_and_its_centre_line():
    check = check_design(with_ramp(), rules())
    run = 200 * 60 / 47.5
    assert check.ramps[0][:8] == pytest.approx(
        (math.hypot(run, 20), 0, 20, 10, 2000 / run, 25, 60, 0), rel=1e-3
    )
    assert check.ramps[0].start == pytest.approx((260, 200, 520))
    assert check.ramps[0].holds and not check.faults


@pytest.mark.parametrize(
    ("shape", "settings", "fault"),
    [
        ({"grade": 0.102}, {}, "climbs at 10.2 %, over its grade of 10 %"),
        ({"widths": [25] * 50 + [24.5] + [25] * 50}, {}, "narrows to 24.5 m where it should be 25"),
        ({"radius": 19}, {}, "turns in a radius of 19.0 m, which is under the least of 20 m"),
        ({"widths": [15] * 60 + [25] * 41}, {"single_lane_benches": 1}, "narrows to 15.0 m"),
        ({"widths": [14] * 40 + [25] * 61}, {"single_lane_benches": 1}, "should be 15 m wide"),
    ],
)
def test_a_ramp_that_breaks_one_rule_is_named(shape, settings, fault):
    check = check_design(with_ramp(**shape), rules(**settings))
    assert len(check.faults) == 1 and fault in check.verdict and not check.ramps[0].holds


def test_a_single_lane_may_serve_the_lowest_benches():
    shape = with_ramp(widths=[15] * 50 + [25] * 51)
    assert not check_design(shape, rules(single_lane_benches=1)).faults


def test_a_corner_between_two_straights_is_too_tight():
    centre = np.array([(100.0, 100, 20), (200, 100, 25), (200, 200, 30)])
    aside = np.array([(0, 12.5, 0), (-12.5, 12.5, 0), (-12.5, 0, 0)])
    ramp = with_ramp().ramps[0]._replace(centre=centre, left=centre + aside, right=centre - aside)
    assert "turns in a radius" in check_design(replace(pit(), ramps=(ramp,)), rules()).verdict


def test_a_ramp_takes_the_place_of_a_berm_only_on_the_wall_where_it_runs():
    # The road is 6 m wide, and runs for 154° from the east round by the north.
    ramp = hand_made.spiral(MIDDLE, 35, 44, [6] * 50, 0.1, 11)
    shape = replace(pit(berms=(12, 1, 12, 12, 12)), ramps=(ramp,))
    check = check_design(shape, rules(ramp_width=6))
    assert [wall.sector for wall in check.walls if wall.holds] == ["N", "NE", "NW"]
