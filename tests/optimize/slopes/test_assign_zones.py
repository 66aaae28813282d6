"""Which zone a block is in, and how zones and scenarios are saved."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import pitviz
from pitviz.model.settings.slopes import Slopes, Zone
from pitviz.model.settings.source import Source
from pitviz.optimize.slopes.assign_zones import lay_zones
from pitviz.readers import read_model
from pitviz.study.file.loading import load_study
from pitviz.study.file.saving import study_text
from pitviz.support.errors import InputError
from tests import deposit
from tests.optimize.models import grid_model

FIXTURE = Path(__file__).parents[2] / "study" / "fixtures" / "zones-and-scenarios.pitviz"
FLAT = ((0.0, 30.0),)


def names_by_cell(model, **slopes):
    zone_map = lay_zones(model, Slopes(**slopes))
    return np.array(zone_map.names)[zone_map.numbers]


def test_conditions_combine_and_the_first_zone_wins_on_a_rotated_grid(tmp_path):
    model = read_model(Source(str(deposit.write_valued(tmp_path / "m.csv", 25))))
    west = deposit.turned(np.array([(0, 0, 0), (40, 0, 0), (40, 132, 0), (0, 132, 0)]), 25)
    zones = (
        Zone("Rich", FLAT, "au", between=(2, math.inf)),
        Zone("West oxide", FLAT, "Rock", (" oxide",), polygon=tuple(map(tuple, west[:, :2]))),
        Zone("Deep", FLAT, elevations=(-math.inf, 1012)),  # The second level's centres are at 1012.
    )
    x, _, z = deposit.indices().T
    expected = np.select(
        [deposit.grades() >= 2, (z > 3) & (x < 4), z == 0],
        [zone.name for zone in zones],
        "Main slopes",
    )
    assert names_by_cell(model, zones=zones).ravel().tolist() == expected.tolist()


def test_unlisted_cells_take_the_nearest_dip_and_empty_ones_the_main_slopes():
    values = np.array([[1, 1, 1, 1], [1, np.nan, np.nan, 1], [np.nan] * 4]).reshape(3, 1, 4)
    dips = np.array([[50, 50, np.nan, 60], [50, 0, 0, 60], [0] * 4]).reshape(3, 1, 4)
    model = grid_model(values, (1.0, 1.0, 2.0), dip=dips)
    names = names_by_cell(model, column="dip")[:, 0]
    assert names[0].tolist() == ["dip 50°", "dip 50°", "Main slopes", "dip 60°"]
    assert names[1].tolist() == names[2].tolist() == ["dip 50°"] * 2 + ["dip 60°"] * 2
    assert "empty in 1 blocks" in lay_zones(model, Slopes(column="dip")).warnings[0]


def test_very_many_dips_are_rounded_down():
    dips = np.linspace(40, 41.9, 400).reshape(4, 10, 10)
    zone_map = lay_zones(grid_model(-np.ones(dips.shape), dip=dips), Slopes(column="dip"))
    assert [rose.steepest for rose in zone_map.roses] == [40, 40.5, 41, 41.5]
    assert "rounded down" in zone_map.warnings[0]


@pytest.mark.parametrize(
    ("slopes", "cause"),
    [
        ({"column": "Au"}, "Au is 0 in the block at"),
        ({"column": "Rock"}, "cannot give the dips"),
        ({"column": "dip"}, 'no column "dip"'),
        ({"zone": [{"name": "A", "dips": 40}]}, "has no rule"),
        ({"zone": [{"name": "A", "dips": 40, "column": "Rock"}]}, "its values or a range"),
        ({"zone": [{"name": "A", "dips": 40, "elevations": [9, 1]}]}, "lower first"),
        ({"zone": [{"name": "A", "dips": 40, "polygon": [[0, 0], [1, 1]]}]}, "encloses nothing"),
        ({"zone": [{"name": "A", "dips": 89.5, "elevations": [0, 1]}]}, "vertical"),
        ({"zone": [{"name": "A", "dip": 40}]}, "Did you mean dips"),
        ({"zone": [{"name": n, "dips": 40, "elevations": [0, 1]} for n in "Aa"]}, "Rename one"),
    ],
)
def test_a_bad_zone_is_refused_by_name(tmp_path, slopes, cause):
    with pytest.raises(InputError, match=cause):
        pitviz.solve(deposit.write_valued(tmp_path / "m.csv"), settings={"slopes": slopes})


def test_a_zone_that_holds_nothing_is_warned_of(tmp_path):
    zone = {"name": "Clay", "dips": 30, "column": "Rock", "values": ["Clay"]}
    solution = pitviz.solve(
        deposit.write_valued(tmp_path / "m.csv"), settings={"slopes": {"zone": [zone]}}
    )
    assert any("Clay holds no rock" in warning for warning in solution.warnings)


def test_saved_zones_and_scenarios_open_whole_and_save_the_same():
    study, digests = load_study(FIXTURE)
    assert (study.name, study.audit, study.slopes.column) == ("Weathered", True, "dip")
    assert study.slopes.zones == (
        Zone("Oxide", ((0, 35), (180, 38)), "rock", ("OX", "2"), elevations=(1200, math.inf)),
        Zone("Fault", FLAT, "rqd", between=(0, 25), polygon=((0, 0), (90.5, 0), (0, 90))),
    )
    (other,) = study.others
    assert (other.name, other.slopes.zones[0].name, other.economics.mining_cost) == (
        "Base",
        "Top",
        2,
    )
    assert replace(other, source=study.source) == other
    assert study_text(study, digests, FIXTURE.parent) == FIXTURE.read_text(encoding="utf-8")
    with pytest.raises(InputError, match="Choose from Base, Weathered"):
        pitviz.solve(FIXTURE, scenario="Steep")
