"""A name, a metal unit or a currency shows everywhere at once, and nothing is solved again."""

import numpy as np
from matplotlib.text import Text
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QWidget

from pitviz.gui.widgets.chart import Chart
from pitviz.gui.widgets.table import TableView
from pitviz.study.file.loading import load_study
from tests.gui.pages.test_slope_pages import name_scenario
from tests.gui.state.test_kept_runs import opened, run
from tests.study.kept.studies import write_study

PAGES = (
    *("Shells", "Benches", "Rocks", "Destinations", "Cut-offs", "Grade-tonnage", "Section"),
    *("Pit by pit", "Schedule", "Cash flow", "Risk", "Scenarios", "Sensitivity", "Cross-check"),
)


def on_page(user, name):
    """Return all the text in sight once a page is open, with that of its charts and tables."""
    user.open_page(name)
    frames = filter(None, (user.window.display.frame, user.window.display.rival_frame))
    texts = [str((frame.caption, [(k.title, k.marks) for k in frame.legends])) for frame in frames]
    for part in user.window.findChildren(QWidget):
        is_shown = part.isVisible() or not user.window.pages.isAncestorOf(part)
        texts += [part.toolTip(), getattr(part, "unit", "")] if is_shown else []
        if isinstance(part, QLabel | QAbstractButton) and is_shown:
            texts.append(part.text())
        elif isinstance(part, QComboBox) and is_shown:
            texts.append(part.currentText())
        elif isinstance(part, TableView) and part.parentWidget().isVisible():
            heads = map(part.model().horizontalHeaderItem, range(part.model().columnCount()))
            texts += [*(head.text() for head in heads), str(part.rows)]
        elif isinstance(part, Chart) and part.isVisible() and part.picture:
            texts += [text.get_text() for text in part.picture.figure.findobj(Text)]
    return " ".join(" ".join(texts).split())


def test_the_naming_reaches_every_page_and_keeps_every_run(new_user, tmp_path):
    path = write_study(tmp_path, risk={"capital": 650_000})
    user = opened(new_user, path)
    window, workspace, panel = user.window, user.workspace, user.window.economics.naming
    name_scenario(user, window.scenarios.duplicate, "Copy")
    for name in ("Schedule", "Risk", "Sensitivity"):
        run(user, name)
    window.display.show_series("shells")
    window.display.change(column="Au")
    window.display.pick(np.array([6.5, 5.5, 0.5]))
    assert all("$" in on_page(user, name) for name in PAGES)
    before, solves = workspace.result, []
    workspace.set_live(False)
    for worker in (workspace.solver, workspace.analyst):
        worker.changed.connect(lambda: solves.append(1))

    user.type(panel.currency, "R")
    user.type(panel.rows["Au"].name, "Oro")
    user.choose(panel.rows["Au"].metal_unit, "kg")
    for name in reversed(PAGES):
        text = on_page(user, name)
        assert "$" not in text and "Gold" not in text and "Oro" in text, name
    after = workspace.result
    assert not solves and workspace.is_current(after) and not after.outdated
    assert (
        after.schedule is before.schedule and after.risk_result.optima is before.risk_result.optima
    )
    assert "own capital of R650,000" in on_page(user, "Risk")
    assert "Oro metal (kg)" in on_page(user, "Shells") and "R/g" in text
    assert window.layers.colour.currentText() == "Oro"
    assert window.display.frame.legends[0].title == "Oro (g/t)"
    assert "Oro" in dict(window.picked.facts)

    window.menus.save.trigger()
    assert load_study(path).study.naming == workspace.study.naming
    reopened = opened(new_user, path).workspace.result
    assert reopened.schedule and reopened.risk_result.currency == "R" and not reopened.outdated


def test_a_study_of_values_takes_a_currency_and_a_bad_one_gives_way(user):
    panel, value = user.window.economics.naming, user.window.result.value
    user.type(panel.currency, "CHF")
    assert value.text().startswith("CHF ") and "$" not in on_page(user, "Shells")
    user.type(panel.currency, "100")
    assert "not a currency" in user.notice and panel.currency.text() == "CHF"
    user.workspace.undo()
    assert value.text().startswith("$") and panel.currency.text() == "$"
