"""Sub-blocks are mined by the parent and valued by the part."""

import csv
from pathlib import Path

import numpy as np
import pytest

from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.readers import read_model
from pitviz.study.analyses.sensitivity import sensitivity
from pitviz.support.progress import silent
from tests.cli import random_models as made
from tests.optimize.naive import Deposit, smallest_closure

CASES = Path(__file__).with_name("cases")
VEIN = f"{CASES.as_posix()}/vein.csv --block-size 10 10 10"
GOLD = f"--settings {CASES.as_posix()}/recovery-by-column.toml"
PRICED = "--settings prices.toml"
SETTINGS = [
    "",
    PRICED,
    f"{PRICED} --topography ground.csv --pad 2 --slope-column dip",
    "--topography ground.csv --edges closed",
    f"{PRICED} --ground-level 337.3 --reblock 2 1 2",
]


@pytest.fixture(autouse=True)
def prices(cli):
    Path("prices.toml").write_text(made.ECONOMICS)


def rows_of(name):
    with Path(name).open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("selectivity", ["parent", "sub-block"])
@pytest.mark.parametrize("settings", SETTINGS)
@pytest.mark.parametrize("seed", range(2))
def test_splitting_blocks_into_equal_sub_blocks_changes_nothing(cli, seed, settings, selectivity):
    rng = np.random.default_rng([seed, len(settings)])
    blocks = made.blocks(rng)
    made.write_ground("ground.csv", rng)
    options = f"{made.BLOCK_SIZE} {settings} --selectivity {selectivity} --factors 0.4,0.7,1,1.6"
    made.write("m.csv", blocks)
    whole = made.numbers_in(cli(f"solve m.csv {options} --json").json)
    made.write("m.csv", [part for b in blocks for part in made.split(b, rng.choice([1, 2, 4], 3))])
    assert whole[".shells.3.value"]
    assert made.numbers_in(cli(f"solve m.csv {options} --json").json) == pytest.approx(whole)


def priced(row, factor):
    """Return a row's value at waste, the mill and the leach, by the terms of ECONOMICS."""
    tonnes = row["dx"] * row["dy"] * row["dz"] * row["density"]
    benches_down = 3 - (row["z"] - 300) // 8
    is_oxide = row["rock"] == "oxide"
    mining = (1.7 if is_oxide else 2.3) + 0.011 * (benches_down + 0.5) * 8
    metal = 0.94 * row["Au"] * (row["class"] == "Measured") * 47 * 0.97 * factor
    mill = metal * row["rec"] - 0.94 * 1.07 * 19
    leach = metal * (0.6 if is_oxide else 0.35) - 0.94 * 1.07 * (4 if is_oxide else 9)
    return (np.array([0, mill, leach]) - mining) * tonnes / 1.02**benches_down


@pytest.mark.parametrize("selectivity", ["parent", "sub-block"])
@pytest.mark.parametrize("seed", range(4))
def test_the_pits_are_those_of_pricing_each_row_and_solving_with_or_tools(cli, seed, selectivity):
    rng = np.random.default_rng(seed)
    parents = made.blocks(rng)
    parts = [list(made.split(b, rng.choice([1, 2], 3), lambda: made.rock(rng))) for b in parents]
    made.write("m.csv", rng.permutation([row for rows in parts for row in rows]).tolist())
    found = cli(
        f"solve m.csv {made.BLOCK_SIZE} {PRICED} --selectivity {selectivity} --missing air "
        "--factors 0.5,1,1.5 --out rows.csv --json"
    ).json

    def values_at(factor):
        listed = np.full(made.SHAPE[::-1], np.nan)
        for parent, rows in zip(parents, parts, strict=True):
            offers = np.array([priced(row, factor) for row in rows])
            best = offers.max(1).sum() if selectivity == "sub-block" else offers.sum(0).max()
            x, y, z = (([parent[a] for a in "xyz"] - made.CORNER) // made.SIZE).astype(int)
            listed[z, y, x] = best
        return listed

    arcs = Deposit(values_at(1), tuple(made.SIZE), Slopes(), "open", "air").arcs
    worth = np.nan_to_num(values_at(1)).ravel()
    for shell in found["shells"]:
        values = np.rint(np.nan_to_num(values_at(shell["factor"])).ravel() * 1e4).astype(int)
        assert shell["value"] == pytest.approx(worth[smallest_closure(values.tolist(), arcs)].sum())
    assert found["pit"]["value"] == found["shells"][1]["value"] > 0

    mined = [row for row in rows_of("rows.csv") if row["in_pit"] == "1"]
    assert sum(float(row["pitviz_value"]) for row in mined) == pytest.approx(found["pit"]["value"])
    ore = [row for row in mined if row["destination"] != "waste"]
    tonnes = [np.prod([float(row[n]) for n in ("dx", "dy", "dz", "density")]) for row in ore]
    assert found["pit"]["ore_tonnes"] == pytest.approx(sum(tonnes) * 0.94 * 1.07)
    for figure in ("value", "tonnes", "ore_tonnes", "blocks"):
        assert sum(of[figure] for of in found["rock_types"]) == pytest.approx(found["pit"][figure])


@pytest.mark.parametrize(
    ("selectivity", "wall_rock"), [("sub-block", ("waste", -4000)), ("parent", ("Mill", -44000))]
)
def test_each_row_and_rock_type_has_its_own_value(cli, selectivity, wall_rock):
    # The vein's 500 t earn 500 × (10 × 0.9 × 50 − 20 − 2). The 2,000 t beside it cost 2 or 22 each.
    found = cli(f"solve {VEIN} {GOLD} --selectivity {selectivity} --out rows.csv --json").json
    rows = [(row["destination"], float(row["value"])) for row in rows_of("rows.csv")]
    assert rows == [("Mill", 214000), wall_rock, ("waste", -5000)]
    by_rock = {of["name"]: (of["value"], of["tonnes"]) for of in found["rock_types"]}
    assert by_rock == {"vein": (214000, 500), "waste": (wall_rock[1], 2000)}
    assert any("$170,000" in note and "$210,000" in note for note in found["warnings"])


def test_the_two_selectivities_values_say_if_they_are_bench_discounted(cli):
    priced = Path(GOLD.partition(" ")[2]).read_text()
    Path("d.toml").write_text(priced.replace("[economics]", "[economics]\nbench_discount = 0.05"))
    for settings, says in ((GOLD, False), ("--settings d.toml", True)):
        warnings = cli(f"solve {VEIN} {settings} --json").json["warnings"]
        (note,) = (note for note in warnings if "selectivity matters" in note)
        assert ("With the bench discount" in note) == says


def test_the_other_selectivitys_pit_is_said_to_be_pseudoflows(cli):
    said = "The solver Dinic (PITOPTIM) was not used for the pit of the other selectivity."
    assert said in cli(f"solve {VEIN} {GOLD} --solver dinic").err
    assert "solver" not in cli(f"solve {VEIN} {GOLD}").err


def test_the_warning_gives_the_selective_pit_where_whole_parents_leave_none(cli):
    # At 1 g/t the vein alone earns 500 × (45 − 20) − 5,000, and the whole parent loses money.
    Path("m.csv").write_text((CASES / "vein.csv").read_text().replace("2.5,10,", "2.5,1,"))
    reply = cli(f"solve m.csv --block-size 10 10 10 {GOLD} --json")
    assert reply.json["pit"]["value"] == 0
    assert "$7,500 if each sub-block" in reply.err


def test_wall_rock_without_a_process_cost_is_milled_at_that_of_its_vein(cli):
    costs = (CASES / "recovery-by-column.toml").read_text().replace("= 20", "= { vein = 20 }")
    Path("s.toml").write_text(costs)
    assert cli(f"solve {VEIN} --settings s.toml --json").json["pit"]["value"] == 170000


def test_reblocking_mixes_but_lets_no_inferred_metal_through(cli):
    Path("m.csv").write_text("x,y,z,density,Au,class\n5,5,5,2,3,Measured\n15,5,5,1.5,9,Inferred\n")
    options = f"--block-size 10 10 10 --settings {CASES.as_posix()}/measured-only.toml"
    reply = cli(f"solve m.csv {options} --reblock 2 1 1 --selectivity sub-block --json")
    assert reply.json["pit"]["value"] == pytest.approx(2000 * 3 * 45 - 3500 * 22)
    assert "Reblocking mixes" in reply.err


def test_the_ground_cuts_each_sub_block_where_it_lies(cli):
    # The ore is the lower 4 m, so ground at 7 m takes only half of the waste above it.
    Path("m.csv").write_text("x,y,z,dx,dy,dz,sg,value\n5,5,2,10,10,4,3,700\n5,5,7,10,10,6,2,-60\n")
    pit = cli("solve m.csv --block-size 10 10 10 --ground-level 7 --json").json["pit"]
    assert (pit["value"], pit["tonnes"]) == pytest.approx((670, 1200 + 600))


def test_a_schedule_and_a_risk_follow_the_selectivity(cli):
    selective = f"{VEIN} {GOLD} --selectivity sub-block --json"
    schedule = cli(f"schedule {selective} --mining-capacity 3000 --time-limit 1").json["schedule"]
    assert (schedule["npv"], schedule["periods"][0]["ore_tonnes"]) == pytest.approx(
        (210000 / 1.1, 500)
    )
    # At 0.8 and 1.4 times the price, the vein's revenue of 225,000 changes by −45,000 and +90,000.
    assert cli(f"risk {selective} --prices 0.8,1.4").json["risk"]["mean"] == pytest.approx(232500)


def test_a_realisation_of_grade_is_priced_by_the_sub_block(cli):
    Path("m.csv").write_text(
        "x,y,z,dx,dy,dz,density,Au,rec,a,b\n1,5,5,2,10,10,2.5,10,0.9,8,14\n"
        "6,5,5,8,10,10,2.5,0,0.5,0.1,0\n"
    )
    line = f"risk m.csv --block-size 10 10 10 {GOLD} --selectivity sub-block --json"
    mean = cli(f"{line} --realisation-columns a,b").json["risk"]["mean"]
    assert mean == pytest.approx(500 * (11 * 45 - 20) - 5000)


def test_a_study_keeps_its_selectivity(cli):
    cli(f"solve {VEIN} {GOLD} --selectivity sub-block --out s.pitviz")
    assert cli("solve s.pitviz --json").json["pit"]["value"] == 210000
    assert cli("solve s.pitviz --selectivity parent --json").json["pit"]["value"] == 170000


def test_a_model_in_its_own_coordinates_is_cut_where_its_sub_blocks_lie(cli):
    # Z0 lifts the ore to 103 to 107, so ground at 110 again takes half of the waste.
    fields = "0,0,0,1,1,1,500,700,103"
    Path("m.csv").write_text(
        "XC,YC,ZC,XINC,YINC,ZINC,SG,VALUE,XMORIG,YMORIG,ZMORIG,NX,NY,NZ,X0,Y0,Z0\n"
        f"5,5,2,10,10,4,3,700,{fields}\n5,5,7,10,10,6,2,-60,{fields}\n"
    )
    pit = cli("solve m.csv --block-size 10 10 10 --ground-level 110 --json").json["pit"]
    assert (pit["value"], pit["tonnes"]) == pytest.approx((670, 1200 + 600))


@pytest.mark.parametrize(
    ("selectivity", "ore", "waste"),
    [("sub-block", 840 - 90, 700 - 108), ("parent", 1.2 * 640 - 30, 640 - 36)],
)
def test_the_sensitivity_scales_what_the_selectivity_calls_ore(cli, selectivity, ore, waste):
    Path("m.csv").write_text(
        "x,y,z,dx,dy,dz,value\n5,5,2,10,10,4,700\n5,5,7,10,10,6,-60\n5,5,15,10,10,10,-30\n"
    )
    source = Source("m.csv", selectivity=selectivity)
    trials = sensitivity(read_model(source), Study(source), silent)
    found = {trial.setting: trial.pit.value for trial in trials if trial.change == 20}
    assert found == pytest.approx({"Ore's value": ore, "Waste's cost": waste})
