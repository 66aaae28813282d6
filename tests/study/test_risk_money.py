"""The money of the risk: true prices, the capital, the NPV of each outcome, and a kept run."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook

from pitviz.export import write
from pitviz.export.data.json_risk import summarize_risk
from pitviz.export.options import ExportOptions
from pitviz.model.settings.economics import Economics, Process, Product
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.risk import Risk
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.planning.pushbacks.pit_by_pit import Benches, bench_totals
from pitviz.planning.risk import outcome_benches
from pitviz.study.runner import run
from pitviz.study.stages.pit import values_of
from pitviz.study.stages.risk import assessed
from pitviz.study.stages.risk_figures import risk_inputs, risk_under
from pitviz.support.progress import silent
from pitviz.views.tables import risk_tables
from pitviz.views.text import risk_summary

# From the top, the column has 1,000 t each of waste, waste, 2 g/t and 4 g/t.
COLUMN = Source(str(Path(__file__).parents[1] / "cli/cases/column.csv"), block_size=(10, 10, 10))
GOLD = Economics(2.0, (Product("Au", "g/t", 50.0, "g"),), (Process("Mill", 20.0, (("Au", 0.9),)),))
A_BLOCK_A_PERIOD = Plan(mining_capacity=(1000.0,))


def column(economics=GOLD, plan=A_BLOCK_A_PERIOD, **risk):
    return Study(COLUMN, economics=economics, plan=plan, risk=Risk(**risk))


def risk_of(study, frontier=False):
    return assessed(run(study), silent, frontier, None).risk_result


def discounted(*flows):
    return sum(flow / 1.1**period for period, flow in enumerate(flows, 1))


def said(found):
    return " ".join([*risk_summary.sentences(found), *found.notes])


def test_a_price_factor_moves_the_royalty_and_not_the_selling_cost():
    # 5,400 g are sold, and the costs are 48,000. At $50, a gram nets 50 × 0.9 − 10.
    sold = replace(GOLD, products=(Product("Au", "g/t", 50.0, "g", 10.0),), royalty=0.1)
    by_price, by_revenue = (risk_of(column(sold, **{n: (2,)})) for n in ("price_factors", "prices"))
    assert by_price.final.outcomes == pytest.approx([5400 * (100 * 0.9 - 10) - 48_000])
    assert by_revenue.final.outcomes == pytest.approx([5400 * 2 * 35 - 48_000])


def test_a_price_below_the_selling_cost_leaves_only_waste():
    sold = replace(GOLD, products=(Product("Au", "g/t", 50.0, "g", 10.0),))
    found = risk_of(column(sold, price_factors=(0.1,)))
    assert (found.final.outcomes.tolist(), found.optima.tolist()) == ([-8000], [0])


@pytest.mark.parametrize("noise", [0, 1e-9])
def test_a_cheaper_cost_finds_ore_that_the_study_has_not(noise):
    dear = replace(GOLD, processes=(Process("Mill", 200.0, (("Au", 0.9),)),))
    found = risk_of(column(dear, cost_factors=(1, 0.5), noise=noise, noise_count=1))
    assert found.optima == pytest.approx([0, 180_000 - 100_000 - 4000])


def test_each_outcome_has_its_own_ore_life_and_npv():
    # At a fifth of the price, 2 g/t is waste, so the mill needs one period and not two.
    plan = Plan(processing_capacity=(1000.0,), fixed_cost=3000, capital=50_000)
    found = risk_of(column(plan=plan, price_factors=(0.2, 1), confidence=0.5))
    low = discounted(36_000 - 20_000 - 8000 - 3000) - 50_000
    high = discounted(70_000 - 6000 - 3000, 160_000 - 2000 - 3000) - 50_000
    assert found.final.npvs == pytest.approx([low, high])
    assert found.npv_spread == pytest.approx(((low + high) / 2, low, low, 0.5))


def test_the_chance_of_a_loss_is_after_the_risk_s_capital_or_else_the_plan_s():
    # The values are 87,000 and 222,000.
    study = column(plan=replace(A_BLOCK_A_PERIOD, capital=100_000), prices=(0.5, 1))
    for capital, chance in ((None, 0.5), (0.0, 0), (87_000.0, 0), (250_000.0, 1)):
        found = risk_of(replace(study, risk=replace(study.risk, capital=capital)), frontier=True)
        risk = summarize_risk(found)
        for pit in (
            risk,
            risk["final_pit"],
            *risk["odds"],
            *risk["frontier"],
            *risk["by_aversion"],
        ):
            assert pit["chance_of_loss"] == chance
        assert {row[5] for row in risk_tables.risk_table(found).rows[1:]} == {100 * chance}
        assert ("the plan's is $100,000" in said(found)) == (capital is not None)
        wanted = discounted(-2000, -2000, 68_000, 158_000) - risk["capital"]
        assert found.final.npvs[1] == pytest.approx(wanted)


def test_a_return_that_undiscounted_value_meets_can_be_missed_by_the_npv():
    found = risk_of(column(prices=(1,), capital=150_000, required_return=0.2))
    share = discounted(-2000, -2000, 68_000, 158_000) / 150_000 - 1
    assert found.investment is not None and "a mean undiscounted return of 20 %" in said(found)
    assert found.discounted_return == pytest.approx(share) and "misses the required" in said(found)
    assert risk_of(column(prices=(1,), capital=150_000, required_return=0.03)).meets_return


def test_what_cannot_be_used_gets_a_note():
    notes = " ".join(risk_of(column(price_spread=0.3, price_count=1, required_return=0.1)).notes)
    assert "30 % comes out as 0 %" in notes and "required return was not used" in notes


def test_the_bench_discount_is_in_the_score_alone():
    study = column(replace(GOLD, bench_discount=0.5), prices=(1,), capital=200_000)
    found = risk_of(study, frontier=True)
    pits = found.final, found.cvar_pit, found.investment, *found.frontier
    values = [found.optima, *found.outcomes.values(), *(pit.outcomes for pit in pits)]
    assert np.concatenate([own.ravel() for own in values]) == pytest.approx(222_000)
    assert found.final.npvs == pytest.approx([discounted(-2000, -2000, 68_000, 158_000) - 200_000])
    shaped = -2000 - 2000 / 1.5 + 68_000 / 1.5**2 + 158_000 / 1.5**3
    assert found.cvar_pit.score == pytest.approx(shaped) and "bench discount" in said(found)


@pytest.fixture(scope="module")
def deposit(tmp_path_factory):
    """A study with sub-blocks, two products, two processes and every kind of cost."""
    random, path = np.random.default_rng(4), tmp_path_factory.mktemp("risk") / "deposit.csv"
    rows = ["x,y,z,dx,dy,dz,density,Au,Cu"]
    for x, y, z in np.ndindex(24, 12, 5):
        richness = 2.5 * np.exp(-((x / 2 - 5.5) ** 2 + (y - 5.5) ** 2) / 12)
        au, cu = richness * random.lognormal(0, 0.6, 2) * (1, 0.3)
        rows.append(f"{5 * x + 2.5},{10 * y + 5},{10 * z + 5},5,10,10,2.5,{au:.3f},{cu:.3f}")
    path.write_text("\n".join(rows))
    products = Product("Au", "g/t", 14.0, "g", 3.0), Product("Cu", "%", 2500.0, "t", 700.0)
    processes = (
        Process("Mill", 11.0, (("Au", 0.9), ("Cu", 0.85))),
        Process("Leach", 4.0, (("Au", 0.55),)),
    )
    economics = Economics(2.0, products, processes, 0.04, 0.08, 0.95, 0.01, bench_discount=0.03)
    plan = Plan(processing_capacity=(150e3,), fixed_cost=1e5, capital=2e6, final_shell=4)
    return Study(
        Source(str(path), block_size=(10, 10, 10)),
        factors=(0.4, 0.5, 0.6, 0.8, 1, 1.2),
        economics=economics,
        plan=replace(plan, pushbacks=(2,)),
        risk=Risk(prices=(1,)),
    )


def with_plan(study, **changes):
    return replace(study, plan=replace(study.plan, **changes))


BY_PERIOD = {
    "period_price_factors": (("Au", (1.3, 0.9)), ("Cu", (0.7, 1.0, 1.2))),
    "period_mining_factors": (1.0, 1.4),
    "period_processing_factors": (1.2, 0.8),
}


@pytest.mark.parametrize("selectivity", ["parent", "sub-block"])
def test_each_outcome_is_what_the_study_gives_at_those_prices_and_costs(deposit, selectivity):
    risk = Risk(price_factors=(0.6, 1, 1.5), cost_factors=(1, 1.3))
    study = replace(deposit, source=replace(deposit.source, selectivity=selectivity), risk=risk)
    result = run(study := with_plan(study, **BY_PERIOD, min_mining_width=20))
    found, base = assessed(result, silent, False, None).risk_result, study.economics
    numbers = result.pushback_plan.pushbacks.numbers
    for at, (price, cost) in enumerate((p, c) for p in (0.6, 1, 1.5) for c in (1, 1.3)):
        economics = replace(
            base,
            products=tuple(replace(own, price=own.price * price) for own in base.products),
            processes=tuple(replace(own, cost=own.cost * cost) for own in base.processes),
            mining_cost=base.mining_cost * cost,
            depth_cost=base.depth_cost * cost,
        )
        repriced = replace(study, economics=economics, factors=(), plan=Plan())
        values = values_of(result.model, repriced, silent)
        benches = Benches(bench_totals(values, result.model.grid, numbers, 2, True), study.plan)
        assert found.final.npvs[at] == pytest.approx(benches.npv([1, 2])[0])
        assert found.final.outcomes[at] == pytest.approx(values.cash(numbers > 0).sum())
        assert found.optima[at] == pytest.approx(run(repriced).pit.cash)
    assert found.final.npvs[2] == pytest.approx(result.cash_flow.npv)
    assert found.final.pushbacks == 2 and "factors by period are in the NPV" in said(found)


def test_a_constrained_pit_is_the_subject_though_the_cvar_pit_takes_its_place(deposit, tmp_path):
    result = run(replace(with_plan(deposit, final_shell=None), limits=Limits(tonnage=600e3)))
    chosen = assessed(result, silent, False, None)
    found = chosen.risk_result
    assert found.final.figures.tonnes <= 600e3 < chosen.pit.tonnes
    assert found.final.npvs == pytest.approx([result.cash_flow.npv])
    first = risk_tables.risk_table(found).rows[0]
    assert first[:3] == ("Final pit (constrained pit)", "NPV", pytest.approx(result.cash_flow.npv))
    (name, line), (other, _) = risk_summary.headline_facts(chosen)
    assert "constrained pit" in name and "CVaR pit" in other and "NPV" not in line
    for subject, name in (("final", "Constrained pit"), (None, "CVaR pit")):
        write(chosen, tmp_path / "pit.xlsx", options=ExportOptions(subject=subject))
        assert dict(load_workbook(tmp_path / "pit.xlsx")["Summary"].values)["Pit"] == name


@pytest.mark.parametrize(
    "changes",
    [
        {"capital": 5e6, "fixed_cost": 3e5, "discount_rate": 0.2},
        {"final_shell": 6, "pushbacks": (1, 3)},
        {"mining_capacity": (1e5,), "pushback_count": 2},
    ],
)
def test_a_kept_run_follows_the_plan(deposit, changes):
    before, after = run(deposit), run(with_plan(deposit, **changes))
    assert hash(risk_inputs(before)) == hash(risk_inputs(after))
    found = risk_under(after, risk_of(deposit))
    assert found.final.npvs == pytest.approx([after.cash_flow.npv])
    assert found.final.outcomes == pytest.approx([after.final_pit.cash])
    assert found.capital == after.plan.capital and after.cash_flow.npv != before.cash_flow.npv


@pytest.mark.parametrize("changes", [{"min_mining_width": 30}, BY_PERIOD])
def test_a_kept_run_gives_no_npv_that_it_cannot_know(deposit, changes):
    found = risk_under(run(with_plan(deposit, **changes)), risk_of(deposit))
    assert found.final.npvs is None and "Run it again" in said(found)
    assert summarize_risk(found)["final_pit"]["npv"] is None


def test_a_large_run_keeps_only_the_totals_of_its_own_pushbacks(deposit, monkeypatch):
    monkeypatch.setattr(outcome_benches, "_MOST_TOTALS", 1)
    found = risk_of(deposit)
    assert found.final.npvs == pytest.approx([run(deposit).cash_flow.npv])
    assert risk_under(run(with_plan(deposit, final_shell=3)), found).final.npvs is None


def test_a_kept_run_follows_the_risk_s_own_capital(deposit):
    def asking(capital):
        economics = replace(deposit.economics, bench_discount=0.0)
        risk = Risk(prices=(0.5, 1, 1.6), confidence=2 / 3, capital=capital)
        return replace(deposit, economics=economics, risk=risk)

    most = risk_of(asking(None)).cvar_pit.outcomes.mean()
    kept = risk_of(asking(0.97 * most), frontier=True)
    assert risk_inputs(run(asking(None))) == risk_inputs(run(asking(most)))
    assert risk_under(run(asking(0.97 * most)), kept).investment is kept.investment
    for capital in (None, 1.001 * most):
        assert risk_under(run(asking(capital)), kept).investment is None
    for capital in (0.1 * most, 0.9 * most, 0.99 * most):
        found, fresh = risk_under(run(asking(capital)), kept), risk_of(asking(capital)).investment
        pit = found.investment
        assert pit.outcomes.mean() >= capital and pit.score == pytest.approx(pit.outcomes.min())
        assert pit.upper_bound >= fresh.score - 1e-3
        assert pit.score >= 0.999 * fresh.score or "Run the risk again" in said(found)
