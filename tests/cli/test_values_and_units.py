"""Values for each tonne or destination, and grades in other units."""

import csv
from pathlib import Path

import pytest

SIZE = "--block-size 10 10 10"


@pytest.mark.parametrize(
    ("heading", "options", "value"),
    [
        ("Value ($/t)", "", 2500 * 7 - 2000 * 3),
        ("profit_per_tonne", "", 2500 * 7 - 2000 * 3),
        ("Valor US$/ton", "", 2500 * 7 - 2000 * 3),
        ("Value ($/st)", "", (2500 * 7 - 2000 * 3) / 0.90718474),
        ("Value ($/bcm)", "", 1000 * 7 - 1000 * 3),
        ("Valor (US$/TMS)", "", 2500 * 7 - 2000 * 3),
        ("ValuePerTonne", "", 2500 * 7 - 2000 * 3),
        ("NSR $/t milled", "", 2500 * 7 - 2000 * 3),
        ("Value ($/bcy)", "", (1000 * 7 - 1000 * 3) / 0.764554858),
        ("Value/Total", "", 7 - 3),
        ("margin", "--value-per t", 2500 * 7 - 2000 * 3),
        ("Value ($/t)", "--value-per block", 7 - 3),
        ("Profit/Loss", "", 7 - 3),
    ],
)
def test_a_value_is_of_what_its_heading_or_the_option_says(cli, heading, options, value):
    Path("m.csv").write_text(f"x,y,z,sg,{heading}\n5,5,5,2.5,7\n5,5,15,2,-3\n")
    found = cli(f"solve m.csv {SIZE} --value '{heading}' {options} --json").json
    assert found["pit"]["value"] == pytest.approx(value)


def test_a_value_for_each_tonne_needs_tonnes(cli):
    Path("m.csv").write_text("x,y,z,v ($/t)\n5,5,5,7\n5,5,15,-3\n")
    assert "--density" in cli(f"solve m.csv {SIZE} --value 'v ($/t)'").refusal()


@pytest.mark.parametrize(
    ("selectivity", "value", "ore", "destinations"),
    [
        ("sub-block", 90 + 12 - 2 - 7, 2500, ["mill", "leach", "leach", "waste"]),
        ("parent", 70 + 12 - 2 - 7, 2500, ["leach", "leach", "leach", "waste"]),
    ],
)
def test_a_block_takes_the_best_of_its_destinations(cli, selectivity, value, ore, destinations):
    Path("m.csv").write_text(
        "x,y,z,dx,dy,dz,sg,mill,leach,dump\n2.5,5,5,5,10,10,1,90,70,-4\n7.5,5,5,5,10,10,2,-35,12,-5\n"
        "5,5,15,10,10,10,1,-30,-2,-6\n5,5,25,10,10,10,1,-31,-9,-7\n"
    )
    options = f"--value mill --value leach --value dump --selectivity {selectivity}"
    cli(f"solve m.csv {SIZE} {options} --out s.pitviz")
    pit = cli("solve s.pitviz --out rows.csv --json").json["pit"]
    assert (pit["value"], pit["ore_tonnes"]) == (value, ore)
    with Path("rows.csv").open(newline="") as file:
        assert [row["destination"] for row in csv.DictReader(file)] == destinations


@pytest.mark.parametrize(
    ("unit", "cells"),
    [
        ("ppb", (3000, 500)),
        ("fraction", (3e-6, 5e-7)),
        ("g", (3000, 750)),
        ("kg", (3, 0.75)),
        ("oz", (3000 / 31.1034768, 750 / 31.1034768)),
    ],
)
def test_a_grade_gives_the_same_metal_in_any_unit(cli, unit, cells):
    # Two sub-blocks: 1,000 t at 3 g/t and 1,500 t at 0.5 g/t.
    Path("m.csv").write_text(
        f"x,y,z,dx,dy,dz,sg,Au\n2.5,5,5,5,10,10,2,{cells[0]}\n7.5,5,5,5,10,10,3,{cells[1]}\n"
    )
    prices = (Path(__file__).with_name("cases") / "prices.toml").read_text()
    Path("s.toml").write_text(prices.replace('"g/t"', f'"{unit}"'))
    pit = cli(f"solve m.csv {SIZE} --settings s.toml --json --out r.xlsx").json["pit"]
    assert pit["value"] == pytest.approx(3750 * 50 - 2500 * 12)
    assert pit["products"][0]["metal"] == pytest.approx(3750)


def test_a_value_for_each_cubic_metre_takes_the_volume_of_the_rock(cli):
    Path("m.csv").write_text("x,y,z,volume,v ($/m3)\n5,5,5,1000,7\n5,5,15,400,-3\n")
    assert cli(f"solve m.csv {SIZE} --value 'v ($/m3)' --json").json["pit"]["value"] == 5800


def test_a_unit_of_value_that_is_not_known_is_named(cli):
    Path("m.csv").write_text("x,y,z,v ($/wagon)\n5,5,5,7\n5,5,15,-3\n")
    assert "--value-per" in cli(f"solve m.csv {SIZE} --value 'v ($/wagon)'").err


def test_vulcan_gives_the_unit_of_a_value_in_its_description(cli):
    Path("m.csv").write_text(
        "x,y,z,density,value\nVariable descriptions:,,,,Net value per tonne\n"
        "5,5,5,2.5,7\n5,5,15,2,-3\n"
    )
    assert cli(f"solve m.csv {SIZE} --json").json["pit"]["value"] == 2500 * 7 - 2000 * 3


@pytest.mark.parametrize(
    ("own", "theirs", "mean"), [("v ($/t)", "r1,r2", 9 - 3), ("v", "r1 ($/t),r2 ($/t)", 16500)]
)
def test_a_realisation_has_the_unit_of_its_own_heading(cli, own, theirs, mean):
    Path("m.csv").write_text(f"x,y,z,sg,{own},{theirs}\n5,5,5,2.5,7,8,10\n5,5,15,2,-3,-2,-4\n")
    found = cli(f"risk m.csv {SIZE} --value '{own}' --realisation-columns 'r*' --json").json
    assert found["risk"]["mean"] == pytest.approx(mean)


def test_a_realisation_stands_for_the_first_process_and_leaves_the_others(cli):
    Path("m.csv").write_text("x,y,z,mill,leach,dump,r1,r2\n5,5,5,90,70,-4,50,110\n")
    values = "--value dump --value mill --value leach"
    found = cli(f"risk m.csv {SIZE} {values} --realisation-columns 'r*' --json").json
    assert found["risk"]["mean"] == pytest.approx((70 + 110) / 2)
