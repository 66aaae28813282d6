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
        ("sg,value,Rock %", ["2.5,900,100", "2.5,-70,100", "2.5,-70,30", "0,0,"]),
        ("sg,value,Volume (%)", ["2.5,900,100", "2.5,-70,100", "2.5,-70,30", "0,0,-99"]),
        ("sg,value,TOPO", ["2.5,900,100", "2.5,-70,100", "0.75,-21,30"]),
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


@pytest.mark.parametrize(("top", "share"), [("2250,-63", 29), ("2375,-66.5", 29.5)])
def test_a_block_that_is_nearly_whole_is_not_cut_twice(cli, top, share):
    column("tonnes,value", "2500,900", "2500,-70", top)
    tonnes, value = map(float, top.split(","))
    assert pit_of(cli, f"--ground-level {share}") == (830 + value, 5000 + tonnes)


@pytest.mark.parametrize(
    ("heading", "rows", "right"),
    [
        ("sg,value", ["2.5,900", "2.5,-70", "2.5,-52"], (830 - 52 * 0.7, 6750)),
        ("tonnes,value", ["2700,900", "2700,-70", "1950,-70"], (830 - 49, 5400 + 1365)),
        ("sg,value", ["1.9,900", "1.9,-70", "1.33,-49"], (830 - 34.3, 3800 + 931)),
    ],
)
def test_cheap_or_light_rock_at_level_ground_is_cut_with_a_word(cli, heading, rows, right):
    column(heading, *rows)
    assert pit_of(cli, "--ground-level 27") == right
    assert "--already-cut" in cli(f"solve m.csv {SIZE} --ground-level 27").err


@pytest.mark.parametrize("is_cut", [False, True])
def test_values_that_follow_a_hillside_are_known_to_be_cut(cli, is_cut):
    # The ground rises from 11 to 19 m, and the top bench is far cheaper than the one below.
    shares = 0.1 + 0.08 * (np.arange(10) + 0.5)
    top = -31 * (shares if is_cut else np.ones(10))
    rows = [
        (5 + 10 * at, z, v) for at in range(10) for z, v in ((-5, 9000), (5, -70), (15, top[at]))
    ]
    made.write("m.csv", [{"x": x, "y": 5, "z": z, "sg": 2.5, "value": v} for x, z, v in rows])
    Path("t.xyz").write_text("0 -9 11\n100 -9 19\n0 20 11\n100 20 19\n")
    assert pit_of(cli, "--topography t.xyz") == (89300 - 31 * 5, 25 * 2500)


def test_metal_is_cut_with_its_tonnes(cli):
    column("sg,Au,TOPO", "2.5,0,100", "2.5,5000,40")
    Path("s.toml").write_text(Path(PRICES.split(" ", 1)[1]).read_text().replace("g/t", "g"))
    assert pit_of(cli, "--settings s.toml") == (1000 * (2 * 50 - 12), 1000)


def test_saying_that_values_are_cut_leaves_a_plain_density_to_be_cut(cli):
    column("sg,value", "2.5,900", "2.5,-70", "2.5,-31")
    assert pit_of(cli, "--ground-level 25 --already-cut") == (830 - 31, 6250)


def test_sub_blocks_that_stop_at_the_ground_are_not_cut_by_their_parents_share(cli):
    Path("m.csv").write_text(
        "x,y,z,dx,dy,dz,sg,TOPO,value\n5,5,5,10,10,10,2,100,900\n5,5,12,10,10,4,2,43,-28\n"
    )
    assert pit_of(cli) == (872, 2800)


def test_a_flag_for_underground_mining_is_no_share(cli):
    column("sg,value,Underground", "2.5,900,1", "2.5,-70,0")
    assert pit_of(cli) == (830, 5000)


def test_realisations_may_differ_in_their_air(cli):
    Path("m.out").write_text("stack\n2\nsg\nvalue\n2 900\n2 -70\n2 700\n0 0\n")
    found = cli(f"risk m.out {SIZE} --grid 1 1 2 --realisations 2 --json").json
    assert (found["pit"]["value"], found["risk"]["mean"]) == (765, 765)


def test_realisation_files_may_differ_in_their_air(cli):
    column("sg,value", "2,700", "2,-30", "0,0")
    Path("m.csv").rename("low.csv")
    column("sg,value", "2,900", "2,-70", "2,-20")
    files = f"{SIZE} --realisation-file low.csv --realisation-file m.csv --json"
    assert cli(f"risk m.csv {files}").json["risk"]["mean"] == (670 + 810) / 2
    assert "--grid" in cli(f"risk low.csv {files}").refusal()
    assert cli(f"risk low.csv {files} --grid 1 1 3").json["risk"]["mean"] == (670 + 810) / 2


def test_a_minelib_block_with_no_share_under_the_ground_weighs_nothing(cli):
    Path("k.blocks").write_text("0 0 0 0 2.5 100 900\n1 0 0 1 2.5 40 -70\n2 0 0 2 2.5 0 -70\n")
    pit = cli(f"solve k.blocks --columns sg,topo,v --value v {SIZE} --json").json["pit"]
    assert (pit["value"], pit["tonnes"]) == pytest.approx((900 - 28, 3500))
