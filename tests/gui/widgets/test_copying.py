"""Tables are copied to a spreadsheet, and the table of shells stays when pushbacks are chosen."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QMenu

from pitviz.views.tables.result_tables import bench_table
from tests import deposit

CTRL = Qt.KeyboardModifier.ControlModifier


def pasted():
    return [line.split("\t") for line in QApplication.clipboard().text().splitlines()]


def click_row(user, table, row, keys=Qt.KeyboardModifier.NoModifier):
    place = table.visualRect(table.model().index(row, 2)).center()
    user.bot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, keys, place)
    user.settle()


def test_rows_or_the_whole_table_are_copied_in_full_with_the_users_decimal_mark(user):
    user.open_page("Benches")
    table, usual = user.window.pages.tables["Benches"].table, QLocale()
    assert table.model().horizontalHeaderItem(2).text() == "Ore (kt)"
    click_row(user, table, 0)
    click_row(user, table, 1, CTRL)
    try:
        QLocale.setDefault(QLocale(QLocale.Language.German))
        user.bot.keyClick(table, Qt.Key.Key_C, CTRL)
    finally:
        QLocale.setDefault(usual)
    headings, first, second = pasted()
    assert headings == ["Bench floor (m)", "Value ($)", "Ore (t)", "Waste (t)", "Strip"]
    on_bench = user.workspace.result.mined & (deposit.indices()[:, 2] == 5)
    ore = (deposit.values()[on_bench] > 0).sum()
    assert (first[0], first[2], second[0]) == ("1040", str(2400 * ore), "1032")
    assert float(first[4]) == (on_bench.sum() - ore) / ore
    strips = [row[4] for row in bench_table(user.workspace.result, None).rows]
    assert second[4] == repr(strips[1]).replace(".", ",") and len(second[4]) > 12

    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, QPoint(9, 9), QPoint(9, 9))
    QApplication.sendEvent(table.viewport(), event)
    menu = table.findChild(QMenu)
    menu.actions()[1].trigger()
    menu.close()
    *_, total = every = pasted()
    assert len(every) == len(table.rows) + 1 and total[0] == "Total"
    value = deposit.values()[user.workspace.result.mined].sum()
    assert QLocale().toDouble(total[1])[0] == pytest.approx(value, rel=1e-12)


def test_proposed_pushbacks_are_marked_in_the_table_of_shells(user):
    workspace, page = user.workspace, user.window.pages.pit_by_pit
    workspace.edit(
        factors=(0.13, 0.2, 0.4, 1), plan=replace(workspace.study.plan, pushback_count=2)
    )
    user.open_page("Pit by pit")
    first, last = workspace.result.pushback_plan.ends
    assert page.table.isVisible() and not page.pushbacks.isVisible() and len(page.table.rows) == 4
    marked = {row[0]: row[2] for row in page.table.rows if row[2]}
    assert marked == {str(first): "1", str(last): "2"}
    assert f"ending at shells {first} and {last}" in page.summary.text()
    click_row(user, page.table, 1)
    assert user.window.display.layers.shell == 2

    user.choose(page.shown_as, True)
    assert page.pushbacks.isVisible() and not page.table.isVisible()
    assert [row[1] for row in page.pushbacks.rows] == [str(first), str(last), ""]
    user.click(page.clear)
    user.settle()
    assert page.table.isVisible() and not page.shown_as.isVisible()
