"""What the designer makes of its settings, on shells whose shape is known."""

import math
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
import shapely

from pitviz.design.offsets import offset_by
from pitviz.model.block_model import BlockModel, Topography
from pitviz.model.grid import Grid
from pitviz.model.settings.design_kinds import BERM, SECTORS, everywhere
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.pit_design import Design, Layout, Route
from pitviz.model.settings.slopes import Slopes, Zone
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.runner import Runner
from pitviz.study.stages.pit_design import designed
from pitviz.support.errors import Cancelled, InputError
from pitviz.support.progress import silent

MIDDLE = (300.0, 250.0)
ROAD = Design(ramp_width=12, min_floor=20)
NORTHWARDS = Layout(routes=(Route((300, 400), is_clockwise=True),))


def solved(*lobes, depth=8, reshaped=lambda model: model, **settings):
    """Return the pit over discs of rich ore at the bottom of a model of 10 m blocks of 2,500 t."""
    grid = Grid((60, 50, depth), (10.0, 10.0, 10.0), (5.0, 5.0, 5.0))
    x, y, z = grid.centres(np.arange(grid.size)).T
    values = np.full(grid.size, -1.0)
    for east, north, radius, level, worth in lobes or [(*MIDDLE, 50, 0, 900)]:
        values[(np.hypot(x - east, y - north) < radius) & (z == level + 5)] = worth
    ground, tonnes = np.full((50, 60), depth), np.full(grid.size, 2500.0)
    model = BlockModel("discs", grid, np.arange(grid.size), {"v": values}, "v", ground, tonnes)
    return Runner.holding(reshaped(model)).run(Study(Source("discs"), **settings))


@pytest.fixture(scope="module")
def cone():
    return solved()


def design_of(result, layout=NORTHWARDS, progress=silent, **changes):
    study = replace(result.study, design=replace(ROAD, **changes), layout=layout)
    return designed(replace(result, study=study), progress).design


def headlines(design):
    return [note.headline for note in design.notes]


def berms_of(design):
    pairs = pairwise(design.geometry.benches)
    return [under.crest_area.distance(over.toe_area.boundary) for under, over in pairs]


def test_benches_alone_hold_the_volume_of_their_stacked_frustums(cone):
    """The berm is wide enough to leave the shell behind, so only the floor comes from it."""
    sizes = {"face_angle": everywhere(65), "berm": everywhere(11), "ramp_width": 0, "inset": 0}
    design = design_of(cone, Layout(), **sizes)
    floor, run = design.geometry.floors[0].area, 10 / math.tan(math.radians(65))
    # A convex outline that moves out by d gains its length × d + π d² of area.
    toes = np.arange(8) * (run + 11)
    areas = (
        floor.area + floor.length * (toes + run / 2) + math.pi * (toes**2 + toes * run + run**2 / 3)
    )
    assert design.reconciliation.design.tonnes == pytest.approx(2.5 * 10 * areas.sum(), rel=0.01)
    assert math.sqrt(floor.area / math.pi) == pytest.approx(50, abs=6)
    assert berms_of(design) == pytest.approx([11] * 7, abs=0.1)


def test_the_usual_berm_keeps_the_dip_and_catch_berms_come_at_their_interval(cone):
    design = design_of(cone, Layout(), ramp_width=0, catch_berm=13, catch_berm_every=5)
    usual = 10 - 10 / math.tan(math.radians(70))
    assert berms_of(design)[4:] == pytest.approx([13, usual, usual], abs=0.15)
    assert max(wall.overall for wall in design.check.walls) <= 46


def test_benches_differ_by_zone_and_a_zone_that_is_not_there_is_named():
    upper = Zone("Oxide", ((0, 40),), elevations=(40, math.inf))
    heights = (("", ((0, 20),)), ("oxide", ((0, 10),)), ("Clay", ((0, 10),)))
    result = solved(slopes=Slopes(zones=(upper,)))
    design = design_of(result, Layout(), ramp_width=0, bench_height=heights)
    # The ledge of a double bench is far narrower than any berm.
    assert [berm < 1 for berm in berms_of(design)] == [
        True,
        False,
        True,
        False,
        False,
        False,
        False,
    ]
    assert design.check.faults == ()
    assert any("for Clay was not used" in note for note in design.notes)


@pytest.mark.parametrize("direction", ["clockwise", "anticlockwise"])
def test_a_ramp_starts_turns_and_narrows_as_it_is_told(cone, direction):
    pins = {"start": (100, 250), "direction": direction, "switchbacks": (41.0,)}
    (ramp,) = design_of(cone, single_lane_benches=2, single_lane_width=7, **pins).geometry.ramps
    east, north = (ramp.centre[:, :2] - MIDDLE).T
    azimuths, heights = np.unwrap(np.arctan2(east, north)), ramp.centre[:, 2]
    assert east[0] < -45 and abs(north[0]) < 15 and heights[[0, -1]] == pytest.approx([0, 80])
    low, turn, high = np.interp([0.01, 39.99, 79.9], heights, azimuths)
    assert (turn > low) == (high < turn) == (direction == "clockwise")
    assert ramp.switchbacks == (40,)
    widths = np.linalg.norm(ramp.left - ramp.right, axis=1)
    assert widths[heights < 14] == pytest.approx(7, rel=0.01)
    assert widths[heights >= 20] == pytest.approx(12, rel=0.01)


@pytest.mark.parametrize("azimuth", [40, 160, 280])
def test_a_ramp_ends_at_its_exit_and_its_layout_gives_it_again(cone, azimuth):
    way = np.array([math.sin(math.radians(azimuth)), math.cos(math.radians(azimuth))])
    exit = tuple(MIDDLE + 130 * way)
    design = design_of(cone, exit=exit)
    assert math.dist(design.geometry.ramps[0].centre[-1, :2], exit) < 40
    again = design_of(cone, design.layout, exit=exit)
    assert again.layouts_tried == 1 and again.reconciliation.design == design.reconciliation.design


def test_a_second_floor_gets_a_branch_or_is_named_with_what_it_holds():
    result = solved((235, 250, 40, 0, 4000), (370, 250, 36, 10, 4000), depth=14)
    main, other = Route((235, 300), True), Route((370, 265), True)
    alone = design_of(result, Layout(routes=(main,)))
    (floor,) = alone.left_out
    assert math.dist(floor.place, (370, 250, 10)) < 15
    # The second disc is 40 blocks of 2,500 t.
    assert floor.ore == pytest.approx(100_000, rel=0.2)
    assert "A floor was left out" in headlines(alone)
    assert type(floor.value) is type(floor.ore) is float  # The tables take no numpy numbers.
    both = design_of(result, Layout(routes=(main, other)))
    first, second = both.geometry.ramps
    assert both.left_out == () and both.check.faults == () and second.joins == 0
    assert np.linalg.norm(first.centre - second.centre[-1], axis=1).min() < 4
    assert both.geometry.heights_at(second.centre[1:, :2]) == pytest.approx(second.centre[1:, 2])
    assert both.reconciliation.design.value > 1.4 * alone.reconciliation.design.value


def test_a_layout_of_benches_alone_is_searched_anew_for_a_ramp(cone):
    design = design_of(cone, Layout(), start=(300, 400), switchbacks=(), inset=2)
    assert len(design.geometry.ramps) == 1 and "Ramp was searched anew" in headlines(design)


def test_narrow_berms_win_back_no_more_than_one_crossing_of_the_ramp():
    """Near a small floor the ramp crosses each wall several times, within a few benches."""
    deep = solved((*MIDDLE, 30, 0, 9000), depth=18)
    design = design_of(deep, ramp_width=16, berm=everywhere(2.5), ramp_grade=6)
    toes, crossing = [bench.toe_area for bench in design.geometry.benches], 16 - 6.3
    road = shapely.LineString(design.geometry.ramps[0].centre[:, :2]).buffer(14)
    # The berms beside the road taper, so they are left out.
    spare = [
        toes[low].buffer(-crossing).distance(toes[high].boundary - road) - 10 * (high - low)
        for low, high in combinations(range(len(toes)), 2)
    ]
    assert np.nanmin(spare) > -0.5


def with_old_pit(model):
    """Dig an old pit at 45° to the west, so that the new one breaks into its wall."""
    y, x = (np.indices(model.ground.shape) + 0.5) * 10
    heights = (np.hypot(x - 170, y - 250) / 10 - 3).clip(1, 8)
    ground = np.ceil(heights).astype(int)
    return replace(model, ground=ground, topography=Topography(heights[..., None]))


def test_a_road_turns_back_before_an_old_pit_or_the_check_says_that_it_leads_nowhere():
    result = solved(reshaped=with_old_pit)
    design = design_of(result, Layout(routes=(Route((300, 300), is_clockwise=True),)))
    (ramp,) = design.geometry.ramps
    assert ramp.centre[-1, 2] == pytest.approx(80) and ramp.switchbacks
    assert design.check.faults == ()
    ledge = solved((250, 250, 50, 30, 900), reshaped=with_old_pit)
    design = design_of(ledge, Layout(routes=(Route((150, 250)),)), start=(150, 250))
    assert "runs onto ground that is steeper than 30°" in design.check.verdict


def test_a_road_that_runs_out_along_a_hillside_says_how_much_fill_it_needs():
    def with_hillside(model):
        """The ground rises to the east, and to the north at nearly the road's grade."""
        y, x = (np.indices(model.ground.shape) + 0.5) * 10
        heights = ((45 + 0.08 * (y - 250) + 0.25 * (x - 300)) / 10).clip(1, 8)
        ground = np.ceil(heights).astype(int)
        return replace(model, ground=ground, topography=Topography(heights[..., None]))

    design = design_of(solved(reshaped=with_hillside), Layout(routes=(Route((300, 310)),)))
    (ramp,) = design.geometry.ramps
    x, y, z = np.vstack([ramp.left, ramp.right]).T
    over = z - (45 + 0.08 * (y - 250) + 0.25 * (x - 300))
    (note,) = (note for note in design.notes if "fill" in note)
    assert f"by up to {over.max():.1f} m" in note


def test_a_road_ends_at_the_rock_in_blocks_that_are_partly_air():
    def with_low_tops(model):
        room = np.where(model.cells >= 7 * model.ground.size, 0.4, 1.0)
        return replace(model, room=room, filled=room)

    geometry = design_of(solved(reshaped=with_low_tops)).geometry
    tops = geometry.surface.points[:, 2].max(), geometry.ramps[0].centre[-1, 2]
    assert tops == pytest.approx((74, 74), abs=0.1)


def test_a_wall_of_two_benches_holds_its_dip_from_toe_to_crest(cone):
    changes = {"ramp_width": 0, "bench_height": everywhere(40), "catch_berm": 9}
    design = design_of(cone, Layout(), **changes)
    lower, upper = design.geometry.benches
    assert lower.toe_area.distance(upper.crest_area.boundary) >= 80 / math.tan(math.radians(46))
    assert "Catch berms are unused" in headlines(design)


@pytest.mark.parametrize(
    ("shape", "size", "said"), [((9, 1, 4), 10.0, "is a section"), ((9, 9, 4), 1.0, "--block-size")]
)
def test_a_model_that_has_no_room_or_no_lengths_is_refused(shape, size, said):
    grid, ground = Grid(shape, (size,) * 3), np.full(shape[1::-1], 4)
    model = BlockModel("bare", grid, np.arange(grid.size), {"v": np.ones(grid.size)}, "v", ground)
    with pytest.raises(InputError, match=said):
        design_of(Runner.holding(model).run(Study(Source("bare"))), None)


def test_the_last_bench_of_road_stays_in_the_lease():
    lease = shapely.box(165, 115, 435, 385)
    design = design_of(solved(limits=Limits(lease=(tuple(lease.exterior.coords[:-1]),))))
    assert shapely.contains_xy(lease, design.geometry.surface.points[:, :2]).all()
    assert "Limits hold design back" in headlines(design)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"berm": everywhere(1)}, r"A berm of 1 m breaks the dip.* 65°.* A berm of 6\.4 m keeps"),
        (
            {"min_floor": 600},
            r"No bench of the shell holds a floor 600 m wide\. Give a --min-floor",
        ),
        (
            {"barred_sectors": ((10, 5),)},
            "cannot fit outside the barred sectors: each bench takes 100",
        ),
        ({"barred_sectors": ((300, 60),), "start": (300, 300)}, "start is in a barred sector"),
        ({"ramp_width": 400}, "A ramp 400 m wide"),
        ({"switchback_radius": 5}, r"Give a radius of 7\.2 m or more"),
        ({"bench_height": (("", ((0, 10), (180, 15))),)}, "whole multiples of the least"),
        ({"shell": 2}, "The study has no shells"),
    ],
)
def test_an_impossible_design_says_why_and_what_would_do(cone, changes, said):
    with pytest.raises(InputError, match=said):
        design_of(cone, None, **changes)


def test_a_search_reports_its_progress_and_can_be_cancelled(cone):
    shares = []

    def progress(task, share):
        shares.append(share or 0)
        if shares[-1] > 0.2:
            raise Cancelled

    with pytest.raises(Cancelled):
        design_of(cone, None, progress)
    assert shares == sorted(shares) and len(set(shares)) > 3


@pytest.mark.parametrize("seed", range(6))
def test_an_outline_moves_out_as_far_as_the_cone_over_each_of_its_corners(seed):
    random = np.random.default_rng(seed)
    area = shapely.union_all(
        shapely.buffer(shapely.points(random.uniform(0, 90, (7, 2))), 18, quad_segs=3)
    )
    cone = (
        shapely.MultiPoint(
            random.uniform(-3, 3, (4, 2)) + 9 * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
        )
        .buffer(5)
        .convex_hull
    )
    corners, angles = shapely.get_coordinates(cone), np.radians(np.arange(360))
    table = (corners @ [np.sin(angles), np.cos(angles)]).max(axis=0)[None]
    found = offset_by(area, table, lambda places, _: np.zeros((1, len(places)), int), 99, 1)
    rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(area)))
    sides = [ring[at : at + 2] for ring in rings for at in range(len(ring) - 1)]
    swept = [shapely.MultiPoint(np.vstack(side[:, None] + corners)).convex_hull for side in sides]
    exact = shapely.union_all([area, *swept])
    assert (found ^ exact).area < 0.005 * exact.area


def test_numbers_by_wall_and_sectors_are_read_as_people_type_them():
    typed = BERM.parse("8 ; Upper oxide = 0:9, 180:11.5")
    assert typed == (("", ((0, 8),)), ("Upper oxide", ((0, 9), (180, 11.5))))
    assert BERM.parse(BERM.write(typed)) == BERM.from_file(BERM.to_file(typed)) == typed
    assert SECTORS.parse("300-60, 170 to 200; -20–10") == ((300, 60), (170, 200), (-20, 10))
