"""Listed air, level ground, blocks that are cut already, and the waste that fills gaps."""

import csv
import itertools
from pathlib import Path

import numpy as np
import pytest

from tests.cli import random_models as made

SIZE = "--block-size 10 10 10"
AIR = {"density 0": {"density": 0}, "rock": {"rock": " AIR"}, "no data": {"value": -9966699}}
PRICES = f"--settings {Path(__file__).with_name('cases').as_posix()}/prices.toml"


@pytest.mark.parametrize("sign", AIR)
@pytest.mark.parametrize(
    "settings",
    ["--edges closed", "--settings prices.toml --pad 2", "--topography ground.csv --reblock 2 2 2"],
)
def test_listing_the_air_changes_nothing(cli, sign, settings):
    rng = np.random.default_rng([len(sign), len(settings)])
    Path("prices.toml").write_text(made.ECONOMICS)
    made.write_ground("ground.csv", rng)
    rock, line = made.blocks(rng), f"solve m.csv {settings} --factors 0.5,1,9 --json"
    rock[14] |= {"value": 90000.5, "Au": 70.5, "class": "Measured"}
    made.write("m.csv", rock)
    without = made.numbers_in(cli(line).json)
    taken = {(row["x"], row["y"], row["z"]) for row in rock}
    # The air reaches beyond the rock on every side but the floor.
    steps = itertools.product(range(-1, 8), range(-2, 6), range(6))
    centres = (made.CORNER + (np.array(step) + 0.5) * made.SIZE for step in steps)
    air = [
        made.row(c, made.SIZE, made.rock(rng) | AIR[sign]) for c in centres if tuple(c) not in taken
    ]
    made.write("m.csv", [*air[::2], *rock, *air[1::2]])
    reply = cli(f"{line} --out rows.csv")
    assert without[".shells.2.blocks"]
    assert made.numbers_in(reply.json) == pytest.approx(without)
    assert f"{len(air)} rows are air" in reply.err
    with Path("rows.csv").open(newline="") as file:
        rows = [r for r in csv.DictReader(file) if tuple(float(r[a]) for a in "xyz") not in taken]
    assert {(row["destination"], row["in_pit"]) for row in rows} == {("air", "0")}


def column(heading, *rows):
    """Write one column of 10 m blocks, from the bottom up."""
    lines = [f"5,5,{5 + 10 * at},{row}" for at, row in enumerate(rows)]
    Path("m.csv").write_text("\n".join([f"x,y,z,{heading}", *lines]) + "\n")


def pit_of(cli, options=""):
    pit = cli(f"solve m.csv {SIZE} {options} --json").json["pit"]
    return pytest.approx((pit["value"], pit["tonnes"]))


@pytest.mark.parametrize(
    ("heading", "rows"),
    [
        ("sg,value,TOPO", ["2.5,900,100", "2.5,-70,100", "2.5,-70,30", "2.5,-70,0"]),
        ("sg,value,pct_below_topo", ["2.5,900,1", "2.5,-70,1", "2.5,-21,0.3"]),
        ("sg,value,Air %", ["2.5,900,0", "2.5,-70,0", "2.5,-70,70"]),
        ("tonnes,value,Topo (%)", ["2500,900,100", "2500,-70,100", "750,-21,30"]),
        ("tonnes,value,Topo (%)", ["2500,900,100", "2500,-70,100", "2500,-70,30"]),
    ],
)
@pytest.mark.parametrize("ground", ["", "--ground-level 23", "--ground-level 23 --reblock 1 1 2"])
def test_a_share_under_the_ground_is_applied_once(cli, heading, rows, ground):
    column(heading, *rows)
    assert pit_of(cli, ground) == (900 - 70 - 21, 5750)


def test_a_column_of_ground_elevations_is_no_share(cli):
    column("sg,value,topo", "2.5,900,23", "2.5,-70,23", "2.5,-70,23")
    assert pit_of(cli) == (760, 7500)
    assert "topo does not look like" in cli(f"solve m.csv {SIZE}").err


@pytest.mark.parametrize(
    ("heading", "rows"),
    [
        ("tonnes,value", ["2500,900", "2500,-70", "2000,-56"]),
        ("sg,volume,value", ["2.5,1000,900", "2.5,1000,-70", "2.5,800,-56"]),
        ("sg,value", ["2.5,900", "2.5,-70", "2.5,-56"]),
        ("tonnes,value", ["2500,900", "2500,-70", "2500,-70"]),
    ],
)
def test_the_ground_cuts_only_what_is_not_cut_already(cli, heading, rows):
    column(heading, *rows)
    assert pit_of(cli, "--ground-level 28") == (900 - 70 - 56, 7000)


def test_light_overburden_is_cut_and_the_user_can_say_otherwise(cli):
    column("sg,value", "2.5,900", "2.5,-70", "2,-56")
    assert pit_of(cli, "--ground-level 28") == (900 - 70 - 44.8, 6600)
    assert pit_of(cli, "--ground-level 28 --already-cut") == (900 - 70 - 56, 7000)
    column("tonnes,value", "2500,900", "2500,-70", "2000,-56")
    assert pit_of(cli, "--ground-level 28 --whole-blocks") == (900 - 70 - 44.8, 6600)


def test_filled_waste_has_the_density_and_cost_that_are_given(cli):
    # One block of 4,000 t at 2 g/t earns 4,000 × (100 − 10 − 2), under 15 m of waste.
    column("density,Au", "4,2")
    level = f"{PRICES} --ground-level 25"
    assert pit_of(cli, level) == (352000 - 6000 * 2, 10000)
    assert "took the ore's density of 4 t/m³" in cli(f"solve m.csv {SIZE} {level}").err
    cli(f"solve m.csv {SIZE} {level} --fill-density 2.2 --fill-cost 1.3 --out s.pitviz")
    pit = cli("solve s.pitviz --json").json["pit"]
    assert (pit["value"], pit["tonnes"]) == pytest.approx((352000 - 3300 * 1.3, 7300))


def test_filled_waste_among_values_is_never_free_in_silence(cli):
    column("value", "9000")
    line = f"solve m.csv {SIZE} --ground-level 25"
    assert "filled waste is free" in cli(line).err
    assert "--fill-density" in cli(f"{line} --fill-cost 1.3").refusal()
    found = cli(f"{line} --fill-cost 1.3 --fill-density 2.2 --json").json
    assert found["pit"]["value"] == pytest.approx(9000 - 3300 * 1.3)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--ground-level -3", "under all of m.csv, which runs from 0 to 10"),
        ("--ground-level 9000", "far above"),
        ("--ground-level nan", "ground level"),
        ("--ground-level 5 --topography m.csv", "both level and a topography"),
        ("--fill-density 2700", "t/m³"),
    ],
)
def test_impossible_ground_is_refused(cli, options, words):
    column("value", "9000")
    assert words in cli(f"solve m.csv {SIZE} {options}").refusal()


@pytest.mark.parametrize(
    "options", ["--fill-cost 2", "--selectivity sub-block", "--already-cut", "--topography-part A"]
)
def test_a_setting_that_has_nothing_to_act_on_is_named(cli, options):
    column("value", "9000", "-5")
    plain = cli(f"solve m.csv {SIZE} --json").json["warnings"]
    (note,) = set(cli(f"solve m.csv {SIZE} {options} --json").json["warnings"]) - set(plain)
    assert "no effect" in note or "not used" in note
