"""The cash-flow page, and the factors by period in the Plan tab."""

from dataclasses import replace

import pytest

import pitviz
from pitviz.model.settings.economics import Economics, Process, Product
from pitviz.model.settings.plan import CHANGES
from pitviz.views.text import number_format


def test_the_page_follows_the_plan_and_the_factors_are_saved(user, tmp_path):
    user.open_page("Cash flow")
    page, workspace = user.window.pages.cash_flow, user.workspace
    assert page.lacking.isVisible()
    gold = Product("Au", "g/t", 50.0, "g"), Process("Mill", 10.0, (("Au", 0.9),))
    plan = replace(workspace.study.plan, final_shell=12, capital=5e5)
    workspace.edit(plan=plan, economics=Economics(2.0, gold[:1], gold[1:]))
    user.settle()
    base = workspace.result.cash_flow.npv
    user.type(user.window.plan[CHANGES].texts["period_price_factors"], "Au: 1.3, 1")
    user.settle()
    npv = workspace.result.cash_flow.npv
    shown = number_format.money(npv, "$", digits=4)
    user.wait(lambda: f"NPV {shown}" in page.summary.text())
    assert npv > base and page.table.rows[-1][-1] == f"{npv / 1000:,.1f}"
    user.choose(page.shown_as, "Ore by bench")
    user.wait(lambda: page.table.rows[0][0].startswith("1  ·"))
    user.window.menus.save.trigger()
    user.choose_file(tmp_path / "plan.pitviz")
    assert pitviz.solve(tmp_path / "plan.pitviz").to_dict()["plan"]["npv"] == pytest.approx(npv)
