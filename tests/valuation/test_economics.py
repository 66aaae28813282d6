"""Block values, destinations, figures and cut-offs, against hand arithmetic."""

import csv

import pytest

import pitviz
from pitviz.api.options import Options
from pitviz.api.solving import prepare
from pitviz.study.analyses.breakdown import grade_tonnage
from pitviz.study.runner import Runner
from tests import deposit

# This is one column of 10 m blocks, listed from the top. Each weighs 1,000 t.
COLUMN = """x,y,z,tonnes,Au,Cu,rock,class,haul
5,5,35,1000,0,0,cover,inferred,1
5,5,25,1000,0.4,0,oxide,inferred,2
5,5,15,1000,2,0.5,fresh,measured,3
5,5,5,1000,4,1,fresh,measured,4
"""
GOLD = {"column": "Au", "grade_unit": "g/t", "price": 50, "price_unit": "g"}
COPPER = {"column": "Cu", "grade_unit": "%", "price": 8000, "price_unit": "t"}
MILL = {"name": "Mill", "cost": 20, "recovery": {"Au": 0.9}}
LEACH = {"name": "Leach", "cost": 4, "recovery": {"Au": 0.5}}
BASE = {"mining_cost": 2, "product": [GOLD], "process": [MILL]}


@pytest.fixture
def solve(tmp_path):
    (tmp_path / "m.csv").write_text(COLUMN)

    def solve(factors=None, **changes):
        settings = {"economics": {**BASE, **changes}}
        return pitviz.solve(
            tmp_path / "m.csv", block_size=(10,) * 3, settings=settings, factors=factors
        )

    return solve


def exported(solution, folder, name):
    solution.save(folder / "out.csv")
    with (folder / "out.csv").open() as file:
        return [row[name] for row in csv.DictReader(file)]


# Values are $ a tonne. Under BASE a gram earns 45, so the blocks give -2, -2, 90-22 and 180-22.
@pytest.mark.parametrize(
    ("changes", "values"),
    [
        ({}, [-2, -2, 68, 158]),
        ({"product": [{**GOLD, "selling_cost": 10}]}, [-2, -2, 50, 122]),
        ({"royalty": 0.1}, [-2, -2, 59, 140]),
        ({"dilution": 0.25}, [-2, -2, 63, 153]),
        ({"mining_recovery": 0.5}, [-2, -2, 33, 78]),
        ({"depth_cost": 0.1}, [-2.5, -3.5, 65.5, 154.5]),
        ({"depth_cost": 0.1, "reference_elevation": 20}, [-2, -2, 67.5, 156.5]),
        ({"mining_cost": "haul"}, [-1, -2, 67, 156]),
        ({"mining_cost": {"Cover": 1, "default": 3}}, [-1, -3, 67, 157]),
        ({"bench_discount": 1}, [-2, -1, 17, 19.75]),
        ({"process": [MILL, LEACH]}, [-2, 4, 68, 158]),
        (
            {"process": [LEACH], "ore_filter": {"column": "class", "values": ["Measured"]}},
            [-2, -2, 44, 94],
        ),
        (
            {"process": [{**LEACH, "recovery": {"Au": {"oxide": 0.8, "fresh": 0.1}}}]},
            [-2, 10, 4, 14],
        ),
        (
            {"product": [GOLD, COPPER], "process": [{**MILL, "recovery": {"Au": 0.9, "Cu": 0.5}}]},
            [-2, -2, 88, 198],
        ),
    ],
)
def test_block_values(solve, tmp_path, changes, values):
    solution = solve(**changes)
    assert list(map(float, exported(solution, tmp_path, "value"))) == pytest.approx(
        [1000 * v for v in values]
    )
    assert solution.pit.value == pytest.approx(1000 * sum(values))


@pytest.mark.parametrize(
    ("grade_unit", "price_unit", "sold"),
    [
        ("g/t", "g", 6400),
        ("ppm", "oz", 6400 / 31.1034768),
        ("%", "t", 64),
        ("%", "lb", 64 * 2204.62262),
        ("oz/t", "oz", 6400),
        ("oz/ton", "oz", 6400 * 1.10231131),
    ],
)
def test_units(solve, grade_unit, price_unit, sold):
    product = {"column": "Au", "grade_unit": grade_unit, "price": 1, "price_unit": price_unit}
    free = {"name": "Mill", "cost": 0, "recovery": {"Au": 1}}
    pit = solve(mining_cost=0, product=[product], process=[free]).to_dict()["pit"]
    assert (pit["value"], pit["products"][0]["metal"]) == pytest.approx((sold, sold))


def test_an_edit_leaves_nothing_of_the_earlier_economics(tmp_path):
    # The second block is a gap, filled like the waste around it, which the price decides.
    (tmp_path / "m.csv").write_text(COLUMN.replace("5,5,35,1000", "5,5,45,3000"))
    edits = [
        {},
        {"product": [{**GOLD, "price": 500}]},
        {"product": [{**GOLD, "price": 5}]},
        {"product": [{**GOLD, "price": {"frehs": 50, "default": 5}}]},
        {"product": [{**GOLD, "price": {"fresh": 50, "default": 5}}]},
        {"dilution": 0.25},
        {"mining_cost": "haul"},
        {"mining_cost": "haul", "product": [{**GOLD, "price": 500}]},
        {"process": [LEACH, MILL], "bench_discount": 0.1},
        {"product": [COPPER], "process": [{**MILL, "recovery": {"Cu": 0.9}}]},
    ]
    used = None
    for changes in edits:
        fresh = pitviz.solve(
            tmp_path / "m.csv", block_size=(10,) * 3, settings={"economics": {**BASE, **changes}}
        )._result
        used = used or Runner.holding(fresh.model)
        again = used.run(fresh.study)
        assert again.values.base.tolist() == fresh.values.base.tolist()
        assert (again.pit, again.warnings) == (fresh.pit, fresh.warnings)


def test_costs_may_be_by_the_short_ton(solve):
    assert solve(cost_unit="ton").pit.value == pytest.approx(270_000 - 48_000 * 1.10231131)


def test_each_block_goes_to_its_best_destination(solve, tmp_path):
    destinations = exported(solve(process=[LEACH, MILL]), tmp_path, "destination")
    assert destinations == ["waste", "Leach", "Mill", "Mill"]


def test_a_factor_scales_revenue_and_chooses_the_destination_again(solve):
    # At 0.12 the mill earns 1.6 on the best block, which cannot pay 8 for mining the column.
    # Leaching earns 2 + 8, and can. At 0.1 it earns 1 + 6, and cannot.
    assert solve([0.12]).shells[0].blocks == 0
    assert [shell.blocks for shell in solve([0.1, 0.12], process=[MILL, LEACH]).shells] == [0, 4]


def test_figures_by_pit_bench_and_rock_type(solve):
    summary = solve(dilution=0.25, mining_recovery=0.8).to_dict()
    pit, (gold,) = summary["pit"], summary["pit"]["products"]
    assert (pit["ore_tonnes"], pit["waste_tonnes"], pit["strip_ratio"]) == (2000, 2000, 1)
    assert (gold["grade"], gold["metal"]) == pytest.approx((2.4, 4800))
    benches = [(b["floor"], b["ore_tonnes"], b["products"][0]["grade"]) for b in summary["benches"]]
    assert benches == [(30, 0, None), (20, 0, None), (10, 1000, 1.6), (0, 1000, 3.2)]
    rocks = {rock["name"]: rock["tonnes"] for rock in summary["rock_types"]}
    assert rocks == {"cover": 1000, "oxide": 1000, "fresh": 2000}


def test_cut_off_grades(solve):
    cutoffs = solve(process=[MILL, LEACH]).to_dict()["cutoffs"]
    grades = [grade for cut in cutoffs for grade in (cut["marginal"], cut["break_even"])]
    assert grades == pytest.approx([20 / 45, 22 / 45, 4 / 25, 6 / 25])


def test_the_grade_tonnage_curve(solve, tmp_path):
    result = prepare(str(tmp_path / "m.csv"), {"economics": BASE}, Options()).run()
    curve = grade_tonnage(result, "Au")
    points = dict(zip(curve.cutoffs, zip(curve.tonnes, curve.grades, strict=True), strict=True))
    assert [points[cutoff] for cutoff in (0, 0.5, 2, 2.1)] == [
        (4000, 1.6),
        (2000, 3),
        (2000, 3),
        (1000, 4),
    ]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"royalty": 3}, "share from 0 to 1"),
        ({"mining_cost": -1}, "zero or more"),
        ({"mining_cost": "fuel"}, 'no column "fuel"'),
        ({"mining_cost": {"cover": 1}}, "no number for"),
        ({"minning_cost": 1}, "Did you mean mining_cost?"),
        ({"product": [{**GOLD, "selling_cost": 60}]}, "costs more than its price"),
        ({"product": [COPPER]}, "Au, which is not a product"),
        ({"ore_filter": {"column": "class", "values": ["proven"]}}, "none could be ore"),
    ],
)
def test_bad_economics_are_refused_with_their_cause(solve, changes, cause):
    with pytest.raises(pitviz.InputError) as caught:
        solve(**changes)
    assert cause in str(caught.value)


def test_the_padding_that_a_warning_offers_brings_the_whole_pit_inside(tmp_path):
    path = deposit.write(tmp_path / "m.csv")
    result = prepare(str(path), {"economics": deposit.ECONOMICS}, Options(slopes=25)).run()
    padding = result.warnings[0].cures[0].value
    assert f"with {padding} blocks" in result.warnings[0]
    padded, roomy = (deposit.solve(path, {"pad": n}, slopes=25) for n in (padding, 30))
    assert not any("edge" in warning for warning in padded.warnings)
    assert padded.pit.value == pytest.approx(roomy.pit.value)
    assert padded.pit.value < result.pit.value
