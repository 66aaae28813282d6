"""On random models, rock is ore plus waste, and the parts of every table add up to the whole."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

from tests.cli import random_models as models

PLAN = (
    "--factors 0.3,0.6,1,1.6 --final-shell 4 --pushbacks 2 --min-mining-width 20 --slopes 50 "
    "--mining-capacity 40000 --waste-capacity 35000 --fixed-cost 9000 --capital 70000"
)


def columns(book, name):
    """Return a sheet's numbers by the first word of each heading, without any row of totals."""
    names, *rows = book[name].values
    rows = [row for row in rows if row[0] != "Total"]
    found = {name: [row[at] or 0 for row in rows] for at, name in enumerate(names)}
    return {name.split(" (")[0].split(",")[0]: np.array(cells) for name, cells in found.items()}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("selectivity", [None, "parent", "sub-block"])
def test_the_parts_add_up_to_the_whole(cli, seed, selectivity):
    rng = np.random.default_rng(seed)
    rows = models.blocks(rng)
    if selectivity:
        rows = [
            own for row in rows for own in models.split(row, (2, 1, 2), lambda: models.rock(rng))
        ]
    models.write("model.csv", rows)
    models.write_ground("ground.csv", rng)
    Path("gold.toml").write_text(
        models.ECONOMICS.replace("price = 47", "price = 47\nselling_cost = 2")
    )
    model = f"model.csv {models.BLOCK_SIZE} --settings gold.toml --topography ground.csv"
    model += f" --selectivity {selectivity}" if selectivity else ""
    found = cli(f"schedule {model} {PLAN} --time-limit 0.1 --out plan.xlsx --json").json
    book, pit, final = openpyxl.load_workbook("plan.xlsx"), found["pit"], found["final_pit"]
    periods = found["schedule"]["periods"]
    assert 0 < pit["ore_tonnes"] < pit["tonnes"] <= final["tonnes"]

    for parts, whole in (
        (found["benches"], pit),
        (found["rock_types"], pit),
        (found["plan"]["pushbacks"], final),
        (periods, final),
    ):
        for part in (*parts, whole):
            assert part["tonnes"] == pytest.approx(part["ore_tonnes"] + part["waste_tonnes"])
        for key in ("tonnes", "ore_tonnes", "waste_tonnes", "blocks"):
            assert sum(part[key] for part in parts) == pytest.approx(whole[key])
        cash = sum(part.get("undiscounted_value", part["value"]) for part in parts)
        assert cash == pytest.approx(whole["undiscounted_value"])
        metal = sum(part["products"][0]["metal"] for part in parts)
        assert metal == pytest.approx(whole["products"][0]["metal"])

    for whole, names in (
        (pit, ("Benches", "Rock types", "Destinations")),
        (final, ("Pushbacks", "Schedule", "Cash flow", "Benches by period")),
    ):
        for table in (columns(book, name) for name in names):
            assert table["Ore"].sum() == pytest.approx(whole["ore_tonnes"])
            assert table["Waste"].sum() == pytest.approx(whole["waste_tonnes"])
    assert not columns(book, "Destinations")["Waste"][:-1].any()  # No process gets any waste.

    cash, lifts = columns(book, "Cash flow"), columns(book, "Benches by period")
    assert np.bincount(lifts["Period"], lifts["Rock"]) == pytest.approx(cash["Rock"])
    pushbacks = [own["tonnes"] for own in found["plan"]["pushbacks"]]
    assert np.bincount(lifts["Pushback"], lifts["Rock"])[1:] == pytest.approx(pushbacks)
    grams = 31.1034768 * cash["Gold recovered"]
    assert cash["Sales"] == pytest.approx(47 * grams)
    assert cash["Revenue"] == pytest.approx((47 * 0.97 - 2) * grams)
    costs = sum(cash[name] for name in ("Mining cost", "Processing cost", "Fixed cost", "Capital"))
    assert cash["Cash flow"] == pytest.approx(cash["Revenue"] - costs)
    npv = cash["Cash flow"] @ 1.1 ** -cash["Period"].astype(float)
    assert found["schedule"]["npv_after_costs"] == pytest.approx(npv)
    assert found["plan"]["cases"][-1]["specified"] == pytest.approx(found["plan"]["npv"])
