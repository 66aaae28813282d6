"""Exported designs, held to their rules by a checker that shares no code with the designer."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from pitviz.model.grid import Grid
from tests.design import checker, hand_made, public_pits
from tests.design.deposits import Deposit

DEPOSITS = {
    "long, with a barred sector": Deposit(1, "long", barred=(300, 30)),
    "two-lobed": Deposit(2, "two-lobed", berm=5),
    "on a hillside, in a lease": Deposit(3, hillside=0.3, limit="lease"),
    "rotated": Deposit(4, "long", bearing=33, dips=((0, 50), (90, 42), (180, 38), (270, 46))),
    "zoned by elevation": Deposit(5, zone="upper"),
    "zoned in plan": Deposit(6, zone="east", width=0),
    "in feet and depths, by an exclusion": Deposit(7, in_feet=True, z_down=True, limit="exclusion"),
    "sub-blocked, with a single lane": Deposit(8, has_sub_blocks=True, bench=8, lane_benches=2),
}


def assert_sound(found):
    assert found.faults == []
    assert found.summary["design"]["check"]["faults"] == []
    assert bool(found.summary["design"]["ramps"]) == bool(found.asked.width)


@pytest.mark.parametrize("name", DEPOSITS)
def test_the_design_of_a_seeded_deposit_keeps_every_rule(name, tmp_path):
    # The start and the switchbacks are searched for. The rest is given, to keep the search short.
    given = {"inset": 4 * DEPOSITS[name].metre, "direction": "clockwise"}
    found = replace(DEPOSITS[name], more=given).designed(tmp_path)
    assert_sound(found)
    assert found.summary["design"]["ore_tonnes"] > 0.6 * found.summary["pit"]["ore_tonnes"]


def assert_near_the_shell(found, least_value):
    assert_sound(found)
    design, shell = found.summary["design"], found.summary["pit"]
    assert design["value"] >= least_value * shell["value"]
    for name in ("ore_tonnes", "tonnes"):
        assert design[name] == pytest.approx(shell[name], rel=0.05)


def test_the_demo_keeps_98_percent_of_its_value(tmp_path):
    layout = {"inset": 13.3, "route": [{"start": [512_379, 7_204_244]}]}
    assert_near_the_shell(public_pits.demo(tmp_path, layout), 0.98)


def test_marvin_keeps_96_percent_of_its_value(tmp_path, data):
    layout = {"inset": 10, "route": [{"start": [721, 979]}]}
    assert_near_the_shell(public_pits.marvin(tmp_path, data, layout), 0.96)


def test_the_checker_finds_the_volume_of_a_cone():
    corners = np.take(*hand_made.cone(Grid((9, 9, 9)), (63, 57), 11, [7, 40]).surface[:2], axis=0)
    centres = (np.indices((12, 12, 5)).reshape(3, -1).T + 0.5) * 10
    rows = checker.Rows(centres, np.full(centres.shape, 10.0), None, None, None)
    asked = checker.Asked(lambda places: np.full(len(places), 33.0), None, None, 10, 0)
    volume = 1000 * checker.shares_cut(checker.Mesh(corners), rows, asked).sum()
    assert volume == pytest.approx(np.pi * (37**3 - 11**3) / 3, rel=1e-3)


@pytest.fixture(scope="module")
def round_pit(tmp_path_factory):
    return Deposit(0).designed(tmp_path_factory.mktemp("round"))


def broken(faults):
    return {fault.partition(":")[0] for fault in faults}


def centre_line(found):
    return np.array(found.summary["design"]["ramps"][0]["centre_line"])


def moved(corners, near, reach, by):
    """Return the triangles with every corner within reach of a place moved."""
    return corners + (np.linalg.norm(corners - near, axis=2) <= reach)[..., None] * np.array(by)


@pytest.mark.xdist_group("round pit")
class TestARoundPit:
    def test_it_keeps_every_rule(self, round_pit):
        assert_sound(round_pit)

    def test_a_spoiled_surface_fails(self, round_pit):
        corners, asked = round_pit.corners, round_pit.asked
        on_floor = np.flatnonzero(corners[:, :, 2].max(axis=1) == corners[:, :, 2].min())
        lowest = on_floor[shapely.area(shapely.polygons(corners[on_floor])).argmax()]
        point = corners[lowest, 0]
        for spoiled, rule in (
            (np.delete(corners, lowest, axis=0), "hole"),
            (moved(corners, point, 0, 3 * (corners[lowest].mean(axis=0) - point)), "overhang"),
            (np.vstack([corners, corners[lowest, None] + (0, 0, 1)]), "overlap"),
            (corners + np.array([0, 0, 1]), "air"),
        ):
            assert rule in broken(checker.surface_faults(checker.Mesh(spoiled), asked))

    def test_walls_that_are_made_steeper_fail(self, round_pit):
        middle = round_pit.corners.mean(axis=(0, 1))
        for share, rules in ((0.97, {"face"}), (0.7, {"face", "overall"})):
            mesh = checker.Mesh(middle + (round_pit.corners - middle) * (share, share, 1))
            assert broken(checker.wall_faults(mesh, round_pit.asked)) >= rules

    def test_a_spoiled_road_fails(self, round_pit):
        corners, asked, line = round_pit.corners, round_pit.asked, centre_line(round_pit)
        mesh, middle = checker.Mesh(corners), line[len(line) // 2]

        def rules(mesh=mesh, line=line, **changes):
            ramps = [{"centre_line": line}]
            return broken(checker.road_faults(mesh, ramps, replace(asked, **changes)))

        assert rules(checker.Mesh(moved(corners, middle, asked.width, (0, 0, 1)))) >= {"gap"}
        assert rules(line=line[: len(line) // 2]) == {"exit"}
        assert rules(line=line[len(line) // 2 :]) == {"access"}
        assert rules(width=1.15 * asked.width) >= {"width"}
        assert rules(grade=0.95 * asked.grade) == {"grade"}
        assert rules(radius=100) == {"radius"}
        assert rules(floor=100) == {"floor"}

    def test_a_pit_that_passes_its_limits_fails(self, round_pit):
        patch = shapely.Point(centre_line(round_pit)[-20, :2]).buffer(5)
        asked = replace(round_pit.asked, lease=patch, exclusion=patch, barred=(10, 280))
        ramps = round_pit.summary["design"]["ramps"]
        faults = checker.limit_faults(checker.Mesh(round_pit.corners), ramps, asked)
        assert broken(faults) == {"lease", "exclusion", "barred"}

    def test_figures_that_are_out_by_one_and_a_half_percent_fail(self, round_pit):
        names, design = {"tonnes", "ore_tonnes", "value"}, round_pit.summary["design"]
        spoiled = {name: 1.015 * design[name] for name in names}
        mesh = checker.Mesh(round_pit.corners)
        assert (
            broken(checker.amount_faults(mesh, spoiled, round_pit.rows, round_pit.asked)) == names
        )
