"""The cash-flow statement of a column of four blocks, worked by hand."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from tests.cli.test_cases import FOLDER

SETTINGS = """
[economics]
mining_cost = 2
dilution = 0.1
royalty = 0.04
bench_discount = 0.07
[[economics.product]]
column = "Au"
grade_unit = "g/t"
price = 50
price_unit = "g"
selling_cost = 3
[[economics.process]]
name = "Mill"
cost = 20
recovery = { Au = 0.9 }
[plan]
mining_capacity = 2500
capital = 100000
fixed_cost = 7000
period_price_factors = { Au = [3, 1.2] }
period_mining_factors = [1, 1.5]
period_processing_factors = 1.1
period_fixed_factors = [1, 2]
time_limit = 0.2
"""
MODEL = "column.csv --block-size 10 10 10 --settings gold.toml"
# Period 1 strips 2,000 t. Period 2 mills 2,200 t for 5,400 g at $60, in 0.8 of its time.
SALES, ROYALTY, SELLING, MINING, MILLING, FIXED = 324_000, 12_960, 16_200, 6_000, 48_400, 11_200
FLOWS = -11_000, 229_240
NPV = -100_000 + FLOWS[0] / 1.1 + FLOWS[1] / 1.21


@pytest.fixture(autouse=True)
def _files(cli):
    shutil.copy(FOLDER / "column.csv", ".")
    Path("gold.toml").write_text(SETTINGS)


def sheet(name):
    names, *rows = openpyxl.load_workbook("plan.xlsx")[name].values
    return [dict(zip(names, row, strict=True)) for row in rows]


def test_the_json_gives_each_period_s_money_and_the_returns(cli):
    schedule = cli(f"schedule {MODEL} --periods 2 --json").json["schedule"]
    keys = ("revenue", "mining_cost", "processing_cost", "fixed_cost", "cash_flow")
    first, second = ([period[key] for key in keys] for period in schedule["periods"])
    assert first == pytest.approx([0, 4_000, 0, 7_000, FLOWS[0]])
    assert second == pytest.approx([SALES - ROYALTY - SELLING, MINING, MILLING, FIXED, FLOWS[1]])
    assert schedule["npv"] == pytest.approx(-4_000 / 1.1 + (FLOWS[1] + FIXED) / 1.21)
    assert schedule["npv_after_costs"] == pytest.approx(NPV)
    growth = (-11 + (11**2 + 4 * 100 * 229.24) ** 0.5) / 200
    assert schedule["irr"] == pytest.approx(growth - 1)
    assert schedule["payback"] == pytest.approx(1 + 0.8 * 111_000 / FLOWS[1])


def test_the_workbook_has_the_statement_and_the_benches(cli):
    assert cli(f"schedule {MODEL} --periods 2 --out plan.xlsx").code == 0
    start, _, second, total = sheet("Cash flow")
    assert (start["Period"], start["Cash flow ($)"]) == (0, -100_000)
    production = [2, 2_000, 2_200, -200, 6 / 2.2, 5_400 / 31.1034768, 60]
    money = [SALES, ROYALTY, SELLING, SALES - ROYALTY - SELLING, MINING, MILLING, FIXED, None]
    assert list(second.values()) == pytest.approx(
        [*production, *money, FLOWS[1], FLOWS[1] / 1.21, NPV]
    )
    assert [total["Discounted ($)"], sheet("NPV")[0]["NPV ($)"]] == pytest.approx([NPV, NPV])
    lifts = [list(row.values())[:4] for row in sheet("Benches by period")]
    assert lifts == [[1, 30, 1, 1000], [1, 20, 1, 1000], [1, 10, 2, 1000], [1, 0, 2, 1000]]


def test_pushbacks_split_a_bench_between_periods_at_each_one_s_price(cli):
    plan = cli(f"solve {MODEL} --factors 0.01,1 --final-shell 2 --out plan.xlsx --json").json[
        "plan"
    ]
    # Half of the 2 g/t bench, 900 g, is sold at $150. The other 4,500 g are sold at $60.
    first = 900 * (150 * 0.96 - 3) - 2_500 * 2 - 550 * 22 - 7_000
    second = 4_500 * (60 * 0.96 - 3) - 1_500 * 3 - 1_650 * 22 - 0.6 * 14_000
    npv = -100_000 + first / 1.1 + second / 1.21
    assert plan["npv"] == pytest.approx(npv)
    empty, final = plan["cases"]
    assert empty == {"best": -100_000, "worst": -100_000, "specified": -100_000, "life": 0}
    assert list(final.values()) == pytest.approx([npv, npv, npv, 1.6])
    assert [row["Rock (t)"] for row in sheet("Benches by period")] == [1000, 1000, 500, 500, 1000]


def test_the_last_fixed_cost_is_the_same_for_pushbacks_and_their_schedule(cli):
    found = cli(f"schedule {MODEL} --factors 1 --final-shell 1 --mining-capacity 5000 --json").json
    assert found["schedule"]["periods"][0]["fixed_cost"] == pytest.approx(0.8 * 7_000)
    assert found["schedule"]["npv_after_costs"] == pytest.approx(found["plan"]["npv"])


def test_a_column_of_values_has_no_revenue_and_takes_no_price_factors(cli):
    reply = cli("schedule section.csv --period-price-factors 1.2 --time-limit 0.1 --json")
    period = reply.json["schedule"]["periods"][0]
    assert (period["revenue"], period["cash_flow"]) == (None, period["value"])
    assert "factors by period were not used" in reply.err


@pytest.mark.parametrize(
    ("factors", "said"),
    [("Ag:1.2", '"Ag", which is not a product'), ("120", "0 to 10"), ("1;Au:2", "Cu:1.2,1")],
)
def test_price_factors_that_cannot_be_meant_are_refused(cli, factors, said):
    assert said in cli(f"schedule {MODEL} --period-price-factors '{factors}'").refusal()


def test_the_workbook_words_a_return_without_limit_as_the_printout_does(cli):
    # The first period's cash is counted on the day of the capital, and more than repays it.
    reply = cli(f"schedule {MODEL} --cash-at start --mining-capacity 5000 --out plan.xlsx")
    summary = dict(openpyxl.load_workbook("plan.xlsx")["Summary"].values)
    assert "IRR no limit" in reply.out and summary["IRR"] == "no limit"
