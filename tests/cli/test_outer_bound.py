"""The outer bound holds the optimal pit of every combination in the ranges."""

import itertools
import statistics
import tomllib
from pathlib import Path

import numpy as np
import pytest

import pitviz
from pitviz.api.options import Options
from pitviz.api.solving import prepare
from pitviz.model.settings.slopes import Slopes
from pitviz.support.progress import silent
from pitviz.valuation.best_values import best_of_columns, best_of_economics, least_median
from tests import deposit
from tests.cli import random_models as made
from tests.cli.models import write_graph, write_section
from tests.optimize.naive import Deposit, smallest_closure

GOLD = """
[economics]
mining_cost = 2
royalty = 0.1
product = [{ column = "Au", grade_unit = "g/t", price = 50, price_unit = "g", selling_cost = 5 }]
process = [{ name = "Mill", cost = 10, recovery = { Au = 0.8 } }]
"""
SELLING = 21  # It is so high that the lowest prices do not cover it.


def worth(row, price, grade, mining_cost, process_cost):
    """Return a row's value at waste, the mill and the leach, at these factors of ECONOMICS."""
    is_oxide, down = row["rock"] == "oxide", 3 - (row["z"] - 300) // 8
    metal = 0.94 * row["Au"] * grade * (row["class"] == "Measured")
    sales, feed = metal * (47 * price * 0.97 - SELLING), 0.94 * 1.07 * process_cost
    mill = sales * row["rec"] - feed * 19
    leach = sales * (0.6 if is_oxide else 0.35) - feed * (4 if is_oxide else 9)
    mining = ((1.7 if is_oxide else 2.3) + 0.011 * (down + 0.5) * 8) * mining_cost
    tonnes = row["dx"] * row["dy"] * row["dz"] * row["density"]
    return (np.array([0, mill, leach]) - mining) * tonnes / 1.02**down


def values_by_hand(parents, parts, selectivity, factors):
    """Return the grid of values. A gap takes after the blocks of which no part pays."""
    values, waste = np.full(made.SHAPE[::-1], np.nan), []
    for parent, rows in zip(parents, parts, strict=True):
        offers = np.array([worth(row, *factors) for row in rows])
        x, y, z = (([parent[a] for a in "xyz"] - made.CORNER) // made.SIZE).astype(int)
        values[z, y, x] = offers.max(1).sum() if selectivity == "sub-block" else offers.sum(0).max()
        if not offers.argmax(1).any():
            densities = [row["density"] for row in rows]
            costs = [1.7 if row["rock"] == "oxide" else 2.3 for row in rows]
            waste.append((np.mean(densities) * 960, np.average(costs, weights=densities)))
    tonnes, cost = np.median(waste, axis=0)
    for z, y, x in np.argwhere(np.isnan(values)):
        if not np.isnan(values[z:, y, x]).all():
            mining = (cost + 0.011 * (3.5 - z) * 8) * factors[2]
            values[z, y, x] = -tonnes * mining / 1.02 ** (3 - z)
    return values


@pytest.mark.parametrize("selectivity", ["parent", "sub-block"])
@pytest.mark.parametrize("seed", range(3))
def test_every_pit_in_the_ranges_lies_inside_it(cli, seed, selectivity):
    rng = np.random.default_rng(seed)
    parents = made.blocks(rng)
    parts = [list(made.split(b, rng.choice([1, 2], 3), lambda: made.rock(rng))) for b in parents]
    made.write("m.csv", [row for rows in parts for row in rows])
    spans = np.column_stack([rng.uniform(0.4, 0.95, 4), rng.uniform(1.02, 1.2, 4)])
    spans[0, 0] = 0.4
    names = "prices", "grades", "mining_cost", "process_cost"
    settings = tomllib.loads(made.ECONOMICS)
    settings["economics"]["product"][0]["selling_cost"] = SELLING
    settings["ranges"] = dict(zip(names, spans.tolist(), strict=True))
    source = {"block_size": made.SIZE.tolist(), "selectivity": selectivity}
    result = prepare("m.csv", settings, Options(source=source)).run()
    study, outer = result.study, result.outer_bound.mined
    best = best_of_economics(
        result.model, study.economics, "waste", study.fill, study.ranges, silent
    )

    own = values_by_hand(parents, parts, selectivity, (1, 1, 1, 1))
    grid = Deposit(own, tuple(made.SIZE), Slopes(), "open", "air")
    reached, rock = np.zeros_like(outer), np.array(grid.rock)
    for factors in [*itertools.product(*spans), *rng.uniform(*spans.T, (6, 4))]:
        values = np.nan_to_num(values_by_hand(parents, parts, selectivity, factors)).ravel()
        assert (values <= best).all()
        reached |= smallest_closure(np.rint(values * 1e4).astype(int).tolist(), grid.arcs)
    # It is no larger than it must be, either.
    assert (reached & rock).tolist() == (outer & rock).tolist()
    assert result.pit.blocks < result.outer_bound.blocks < rock.sum()


@pytest.mark.parametrize(
    ("ranges", "blocks"),
    [
        # A tonne of the ore earns 0.5 × 0.8 × (45 − 5) − 10 = 6. Its cone of four blocks costs 8.
        ("--price-range 0.5,1.11", 0),  # 0.4 × (49.95 − 5) − 10 = 7.98
        ("--price-range Au:0.5,1.12", 4),  # 8.16
        ("--price-range Gold:0.5,1.12", 4),
        ("--price-range 0.5:1.12", 4),
        ("--price-range Au:0.5:1.11", 0),
        ("--grade-range 0.5,1.12", 0),  # 7.92
        ("--grade-range au:0.5,1.13", 4),  # 8.08
        ("--process-cost-range 0.81,3", 0),  # 7.9
        ("--process-cost-range 0.8,3", 4),  # It breaks even, and so could be mined.
        ("--mining-cost-range 0.76,3", 0),  # The cone costs 6.08.
        ("--mining-cost-range 0.9,1 --price-range 1,1.07", 4),  # 7.26 against 7.2
        ("--mining-cost-range 0.9,1 --price-range 1,1.07 --floor 30", 0),
    ],
)
def test_one_block_of_ore_comes_inside_once_it_can_pay_for_its_cone(cli, ranges, blocks):
    write_section(Path("m.csv"), "x,y,z,Au", [[0] * 7, [0, 0, 0, 0.5, 0, 0, 0], [0] * 7])
    Path("gold.toml").write_text(GOLD)
    line = "solve m.csv --settings gold.toml --density 2.5 --block-size 10 10 10"
    found = cli(f"{line} {ranges} --json").json
    assert found["pit"]["blocks"] == 0
    assert found["outer_bound"] == {
        "area": 300 if blocks else 0,
        "depth": 20 if blocks else 0,
        "tonnes": 2500 * blocks,
        "blocks": blocks,
        "reaches_sides": False,
        "reaches_floor": False,
    }


def test_it_allows_for_fill_that_is_lighter_at_a_lower_price(cli):
    # At the lowest price the four lean blocks are waste, and the gap takes their 1,000 t in place
    # of 4,000 t. The rich block then pays 1,000 × (0.9 × 0.8 × 35.5 − 12) = 13,560 for 2 × 6,000 t,
    # and at the highest price 16,800, which is too little for 2 × 9,000 t.
    top = ["15,5,35,0,4", "35,5,35,0,1", "5,5,35,0,4", "45,5,35,0,4"]
    light = [f"{x},5,25,0.33,1" for x in (5, 15, 35, 45)]
    Path("m.csv").write_text("\n".join(["x,y,z,Au,density", *top, *light, "25,5,25,0.9,1"]))
    Path("gold.toml").write_text(GOLD)
    Path("low.toml").write_text(GOLD.replace("price = 50", "price = 45"))
    line = "solve m.csv --block-size 10 10 10 --ground-level 40 --json"
    assert cli(f"{line} --settings low.toml").json["pit"]["blocks"] == 4
    found = cli(f"{line} --settings gold.toml --price-range 0.9,1").json
    assert (found["pit"]["blocks"], found["outer_bound"]["blocks"]) == (0, 4)


@pytest.mark.parametrize("selectivity", ["parent", "sub-block"])
@pytest.mark.parametrize("more", [{}, {"reblock": [2, 1, 1]}, {"value": ("a", "b")}])
def test_the_range_of_values_scales_each_row_before_rows_are_joined(cli, selectivity, more):
    rng = np.random.default_rng(3)
    # The rows are halves of blocks. One block is missing, and is filled with the median waste.
    places = [(x, z) for x in range(16) for z in range(3) if (x // 2, z) != (2, 1)]
    values = rng.uniform(-10, 9, (len(places), 2))

    def run(ore, waste):
        scaled = values * np.where(values > 0, ore, waste)
        rows = (
            f"{5 * x + 2.5},5,{10 * z + 5},5,10,10,{a},{b}"
            for (x, z), (a, b) in zip(places, scaled, strict=True)
        )
        Path("m.csv").write_text("\n".join(["x,y,z,dx,dy,dz,a,b", *rows]))
        source = {"block_size": [10] * 3, "selectivity": selectivity, "value": "a", **more}
        settings = {"ranges": {"ore_value": [0.7, 1.3], "waste_cost": [0.9, 1.2]}}
        return prepare("m.csv", settings, Options(source=source)).run()

    own = run(1, 1)
    best = best_of_columns(own.model, "waste", own.study.fill, own.study.ranges, silent)
    for factors in [(0.7, 1.2), (1.3, 1.2), (0.7, 0.9), (1.3, 0.9)]:
        moved = run(*factors)
        assert (moved.values.base <= best).all() and own.outer_bound.mined[moved.mined].all()
    listed = own.model.cells if "reblock" not in more else own.model.cells[own.model.filled > 0.99]
    assert best[listed] == pytest.approx(moved.values.base[listed], abs=1e-6)


def test_the_least_median_is_the_least_of_every_choice():
    rng = np.random.default_rng(5)
    for _ in range(60):
        sure, possible = rng.integers(0, 9, rng.integers(4)), rng.integers(0, 9, rng.integers(1, 6))
        choices = (c for n in range(6) for c in itertools.combinations(possible, n))
        least = min(statistics.median([*sure, *c]) for c in choices if len(sure) + len(c))
        assert least_median(sure * 1.0, possible * 1.0, silent) == least


@pytest.mark.parametrize(
    ("ranges", "blocks"),
    [("--ore-value-range 0.5,1.4", 3), ("--ore-value-range 1,1.4 --waste-cost-range 0.9,2", 5)],
)
def test_bare_values_have_ranges_of_their_own(cli, ranges, blocks):
    # Beside the pit, a block of 2 lies under one of -3. It needs a factor of 1.5 between them.
    write_graph(Path())
    outer = cli(f"solve graph.upit {ranges} --json").json["outer_bound"]
    # A block of 1 under one of -2 never pays.
    assert (outer["blocks"], outer["area"]) == (blocks, None)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--value Value --price-range 0.8,1.2", "range of the prices needs economics"),
        ("--ore-value-range 0.8,1.2", "is for a model without economics"),
        ("--grade-range Cu:0.8,1.2", "names Cu, which is not a product. Choose from Au"),
        ("--grade-range 'Gold:0.8,1.2;Au:1,2'", "names Gold twice"),
    ],
)
def test_a_range_that_does_not_fit_the_study_gives_no_bound_and_says_why(cli, options, said):
    deposit.write_valued(Path("m.csv"))
    Path("gold.toml").write_text(GOLD)
    found = cli(f"solve m.csv --settings gold.toml {options} --json").json
    assert "outer_bound" not in found and any(said in text for text in found["warnings"])


@pytest.mark.parametrize("text", ["80,130", "1.3,0.8", "1.1,1.3", "1.3", "nan,2", "Au:1,2;au:1,3"])
def test_an_impossible_range_is_refused(cli, text):
    assert "range of the prices" in cli(f"solve section.csv --price-range '{text}'").refusal()


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--ore-value-range 1,9", "cut short by the edge"),
        ("--ore-value-range 1,9 --edges closed", "cut short by the edge"),
        ("--ore-value-range 1,9", "outer bound reaches the model's floor"),
        ("--ore-value-range 1,1.1 --tonnage 16", "can pass it, and this one does."),
        ("--ore-value-range 1,1.1 --tonnage 2", "though this one does not"),
        ("--ore-value-range 1,1.1 --factors 1,9 --final-shell 2", "shell 2, passes the outer"),
        ("--ore-value-range 1,1.1 --factors 1,9 --shell 2 --out x.dxf", "from shell 2 on pass"),
    ],
)
def test_it_warns_where_it_is_less_sure_than_it_looks(cli, options, said):
    values = [[-1] * 7, [-1] * 7, [-1, -1, -1, 20, -1, -1, -1], [-1, -1, -1, 2, -1, -1, -1]]
    write_section(Path("m.csv"), values=values)
    assert "outer bound" not in cli("solve m.csv --ore-value-range 1,1.1").err
    assert said in cli(f"solve m.csv {options}").err


def test_a_cvar_pit_that_passes_it_is_warned_of(cli):
    # The ore of 2.9 cannot pay for the 3 above it, but it can at these factors.
    write_section(Path("m.csv"), values=[[-1] * 7, [-1, -1, -1, 2.9, -1, -1, -1], [-1] * 7])
    line, said = "risk m.csv --prices 1.2,1.3 --ore-value-range", "CVaR pit passes the outer"
    assert said in cli(f"{line} 1,1.01").err and said not in cli(f"{line} 1,1.1").err


def test_it_says_what_holds_it_back_and_when_it_is_empty(cli):
    write_section(Path("m.csv"), values=[[-1] * 7, [-1, -1, -1, 9, -1, -1, -1], [-1] * 7])
    line = "solve m.csv --ore-value-range 1,1.1"
    assert "keeps to" not in cli(line).out
    assert "It keeps to the floor limit, and" in cli(f"{line} --floor 30").out
    assert "outer bound is empty" in cli(f"{line} --floor 30 --surfaces outer --out x.dxf").err


def test_ranges_are_saved_and_reach_the_api_and_the_web_page(cli):
    deposit.write(Path("m.csv"))
    Path("gold.toml").write_text(GOLD)
    ranges = "--price-range 0.8,1.5 --grade-range Au:0.9,1.1 --mining-cost-range 0.7,1.2"
    reply = cli(f"solve m.csv --settings gold.toml {ranges} --out s.pitviz --out s.html")
    stated = {"prices": [0.8, 1.5], "grades": {"Au": [0.9, 1.1]}, "mining_cost": [0.7, 1.2]}
    assert tomllib.loads(Path("s.pitviz").read_text())["ranges"] == stated
    outer = cli("solve s.pitviz --json").json["outer_bound"]
    by_api = pitviz.solve("m.csv", settings={**tomllib.loads(GOLD), "ranges": stated})
    assert by_api.to_dict()["outer_bound"] == outer and outer["blocks"] > by_api.pit.blocks
    assert f"bound {outer['area'] / 1e4:g} ha, {outer['depth']:g} m deep" in reply.out
    page = Path("s.html").read_text("utf-8")
    assert '"outlines":{"Outer bound":[[' in page and "Grades: Au 90 to 110 %" in page
    assert (
        "outer_bound"
        not in cli(
            "solve s.pitviz --price-range '' --grade-range '' --mining-cost-range '' --json"
        ).json
    )
