"""Pasted slopes, the bench calculator, sensitivity and sections."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pitviz
from pitviz.api.options import Options
from pitviz.api.solving import prepare
from pitviz.model.grid import Grid
from pitviz.model.sections import Line
from pitviz.model.settings.bench_geometry import Wall
from pitviz.model.settings.pasted_dips import pasted_pairs
from pitviz.study.analyses.sensitivity import sensitivity
from pitviz.support.errors import InputError
from pitviz.support.progress import silent
from pitviz.views.charts.wall_angles import wall_angles
from tests import deposit


@pytest.mark.parametrize(
    "text",
    [
        "0\t45.5\n90\t50\n180\t40\n",
        "\ufeffAzimuth (°)\tDip (°)\r\n0°\t45,5°\r\n\r\n90°\t50°\r\n180°\t40°\r\n",
        "Overall angle;Bearing\n45,5;0\n50;90\n40;180",
        "azimuth,dip\n0,45.5\n90,50\n180,40",
        "Domain\tAzimuth\tDip\nA\t0\t45.5\nB\t90\t50\nC\t180\t40",
        "N 45.5\nE 50\nSouth 40",
        "0\t90\t180\n45.5\t50\t40",
    ],
)
def test_slopes_are_pasted_as_people_copy_them(text):
    assert pasted_pairs(text) == ((0, 45.5), (90, 50), (180, 40))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no rows"),
        ("0\t45\n90", "not an azimuth and a dip"),
        ("45\t0\n50\t90", "cannot be mined"),
        ("Dip\tDip direction\n45\t10", "opposite"),
        ("0\tnan", "not a number"),
        ("0\t45\n" * 9999, "too many"),
    ],
    ids=range(6),
)
def test_a_bad_paste_says_why(text, cause):
    with pytest.raises(InputError, match=cause):
        pasted_pairs(text)


@given(st.text("0123456789 \t\n,;.-°Ndipaz", max_size=30))
def test_any_paste_gives_slopes_or_a_message(text):
    try:
        assert all(0 < dip < 90 for _, dip in pasted_pairs(text))
    except InputError as fault:
        assert "\n" not in str(fault)


def test_benches_give_their_dips_by_hand():
    # The wall is 150 m high, and runs over 150 m of faces, seven berms and two ramps.
    wall = Wall(15, 45, 5, 10, 30, 2)
    assert (wall.inter_ramp_dip, wall.overall_dip) == pytest.approx((36.870, 31.477), abs=1e-3)


def test_each_trial_is_the_pit_of_the_changed_settings(tmp_path):
    def priced(name, price=50.0, mining=2.0, cost=10.0, dip=0, **options):
        table = {
            **deposit.columns(),
            "Cost": [mining] * 858,
            "Dip": [40 + dip] * 429 + [50 + dip] * 429,
        }
        economics = {
            "mining_cost": "Cost",
            "product": [{**deposit.ECONOMICS["product"][0], "price": price, "selling_cost": 5.0}],
            "process": [{**deposit.ECONOMICS["process"][0], "cost": {"default": cost}}],
        }
        settings = {"economics": economics, "slopes": {"column": "Dip"}}
        return prepare(str(deposit.write(tmp_path / name, table)), settings, Options()).run()

    base = priced("base.csv")
    found = {trial[:2]: trial.pit.value for trial in sensitivity(base.model, base.study, silent)}
    assert len(found) == 11 + 3 * 5
    for trial, change in {
        ("Dip", -4): {"dip": -4},
        ("Price", 20): {"price": 60.0},
        ("Mining cost", -10): {"mining": 1.8},
        ("Process cost", 10): {"cost": 11.0},
    }.items():
        assert found[trial] == pytest.approx(priced("changed.csv", **change).pit.value)
        assert found[trial] != base.pit.value


def test_a_line_crosses_the_columns_that_hand_arithmetic_gives():
    edges, y, x = Line((-1.0, -0.25), (3.0, 1.75)).profile(Grid((2, 2, 1), (2.0, 3.0, 1.0)))
    assert (y.tolist(), x.tolist()) == ([0, 0, 1], [0, 1, 1])
    assert edges == pytest.approx([2.5, 5, 6.25, 7.5])


def test_wall_angles_run_through_the_middle_of_the_steps():
    floor = np.array([5, 4, 3, 2, 1, 1, 2, 2, 3, 3, 4, 4, 5])
    angles = wall_angles(np.arange(14) * 10.0, floor, np.full(13, 5), 10.0)
    assert [angle.dip for angle in angles] == pytest.approx([45, 26.565], abs=1e-3)


def test_a_drop_beyond_the_crest_is_no_part_of_the_wall():
    floor, ground = np.array([0, 5, 4, 3, 2, 3, 4, 5, 0]), np.array([0, *[7] * 7, 0])
    angles = wall_angles(np.arange(10) * 10.0, floor, ground, 10.0)
    assert [angle.dip for angle in angles] == pytest.approx([45, 45])


def test_the_audit_and_the_zones_are_in_the_json_and_the_workbook(tmp_path):
    import openpyxl

    path = deposit.write(
        tmp_path / "m.csv",
        {**deposit.columns(), "Value": deposit.values(), "Dip": [40] * 429 + [30] * 429},
    )
    solution = pitviz.solve(path, slope_column="dip", tolerance=0, levels=1, audit=True)
    summary = solution.to_dict()
    assert [(z["dips"], z["blocks"]) for z in summary["zones"]] == [
        ([[0, 30]], 429),
        ([[0, 40]], 429),
    ]
    audit = summary["audit"]
    assert audit["violations"] == sum(sector["violations"] for sector in audit["sectors"]) > 0
    east, north, up = np.subtract(audit["worst"][0]["rock"], audit["worst"][0]["block"])
    assert audit["worst"][0]["achieved"] == pytest.approx(
        np.degrees(np.arctan2(up, np.hypot(east, north)))
    )
    solution.save(tmp_path / "pit.xlsx")
    assert (
        openpyxl.load_workbook(tmp_path / "pit.xlsx")["Violations"].max_row
        == audit["violations"] + 1
    )
    mended = pitviz.solve(
        path, slope_column="dip", tolerance=0, levels=audit["levels_needed"], audit=True
    )
    assert mended.to_dict()["audit"]["violations"] == 0
