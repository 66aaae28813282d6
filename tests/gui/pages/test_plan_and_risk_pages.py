"""Pushbacks, the schedule and risk, from the window."""

from PySide6.QtCore import Qt

import pitviz
from pitviz.views.text import number_format
from pitviz.views.text.picked_block import describe_block
from tests import deposit
from tests.gui.user import changed


def test_the_final_pit_and_a_pushback_are_picked_on_the_graph(user, tmp_path):
    user.open_page("Pit by pit")
    chart, display = user.window.pages.pit_by_pit.chart, user.window.display
    height = sum(chart.limits[1]) / 2
    user.click_chart(chart, (12, height))
    assert (display.layers.shell, user.workspace.study.plan.final_shell) == (12, None)
    user.click_chart(chart, (12, height))
    user.click_chart(chart, (1, height), Qt.MouseButton.RightButton)
    assert user.workspace.result.pushback_plan.ends == (1, 12)
    user.window.menus.save.trigger()
    user.choose_file(tmp_path / "plan.pitviz")
    assert pitviz.solve(tmp_path / "plan.pitviz").to_dict()["plan"]["pushback_shells"] == [1, 12]


def test_the_slider_digs_the_schedule_period_by_period(user, tmp_path):
    window = user.window
    user.type(window.plan["Each period"].texts["mining_capacity"], "60 kt")
    user.type(window.plan["Schedule"].texts["time_limit"], "0.5")
    user.open_page("Schedule")
    user.click(window.pages.schedule.run)
    user.settle()
    window.slider.slider.setValue(0)
    first = user.pixels()
    assert "eriod 1" in window.display.frame.caption[0]
    assert window.layers.boxes["shells"].text() == "Periods"
    assert all(p.figures.tonnes <= 60_000 for p in user.workspace.result.schedule.periods)
    cell = int((window.display.result.shells.numbers == 2).argmax())
    assert ("Period", "2") in describe_block(
        user.workspace.model, user.workspace.names, window.display.result, cell, None
    )
    assert "Upper bound" in window.pages.schedule.summary.text()
    window.slider.slider.setValue(window.slider.slider.maximum())
    assert changed(first, user.pixels()) > 0.01

    window.file_opener.open_path(str(deposit.write_valued(tmp_path / "other.csv")), review=False)
    user.answer("Don't save")
    user.settle()
    page = window.pages.schedule
    assert not page.summary.text() and not any(chart.picture for chart in page.charts.values())


def test_the_odds_are_drawn_and_a_point_of_the_frontier_is_dug(user):
    window, page = user.window, user.window.pages.risk
    user.type(window.risk["Prices"].texts["prices"], "0.05, 0.5, 1, 2")
    user.type(window.plan["Pushbacks"].texts["pushback_count"], "2")
    user.open_page("Risk")
    user.choose(window.slider.series, "pushbacks")
    assert window.slider.label.text() == "End of pushback 2"
    user.click(page.run)
    user.settle()
    assert window.display.frame.meshes["P10"].n_points and "CVaR" in page.summary.text()
    found = user.workspace.result.risk_result
    averse = found.spread(found.frontier[-1].outcomes)
    user.click_chart(page.frontier, (averse.cvar, averse.mean))
    assert window.display.result.pit.blocks == found.frontier[-1].figures.blocks < user.pit.blocks


def test_the_risk_page_starts_at_the_final_pit_and_follows_the_slider(user):
    window, page = user.window, user.window.pages.risk

    def summary():
        return " ".join(page.summary.text().split())

    user.type(window.risk["Prices"].texts["prices"], "1")
    user.type(window.plan["Pushbacks"].texts["final_shell"], "2")
    user.open_page("Risk")
    user.click(page.run)
    user.settle()
    result = user.workspace.result
    npv = number_format.money(result.cash_flow.npv, "$")
    assert summary().startswith(f"Final pit (shell 2), NPV: Mean {npv}")
    window.display.dig(1)
    value = number_format.money(result.figures_of(1).value, "$")
    assert summary().startswith("Shell 1, ")
    assert f"undiscounted value: Mean {value}" in summary()
    user.choose(page.subject, "value")
    assert summary().startswith("Final pit (shell 2), undiscounted value:")


def test_the_blocks_get_their_colours_back_when_the_risk_is_out_of_date(user):
    window, page = user.window, user.window.pages.risk
    user.type(window.layers.cutoff, "0.3")
    colouring = window.layers.colour.currentText()
    user.type(window.risk["Prices"].texts["prices"], "0.5, 1, 2")
    user.open_page("Risk")
    user.click(page.run)
    user.settle()
    assert window.layers.colour.currentText() == "Chance of mining"
    assert not window.layers.cutoff.text()
    user.type(window.risk["Prices"].texts["prices"], "0.5, 1")
    user.settle()
    assert (window.layers.colour.currentText(), window.layers.cutoff.text()) == (colouring, "0.3")
    assert window.display.frame.paint is not None and "Out of date" in page.note.text()


def test_typed_pushbacks_replace_a_proposal_and_follow_the_graph(user):
    texts = user.window.plan["Pushbacks"].texts
    user.type(texts["pushback_count"], "2")
    user.type(texts["final_shell"], "12")
    user.type(texts["pushbacks"], "1")
    user.open_page("Pit by pit")
    assert (user.workspace.result.pushback_plan.ends, texts["pushback_count"].text()) == (
        (1, 12),
        "",
    )
    chart = user.window.pages.pit_by_pit.chart
    user.click_chart(chart, (3, sum(chart.limits[1]) / 2), Qt.MouseButton.RightButton)
    assert texts["pushbacks"].text() == "1, 3"
