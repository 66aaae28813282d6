"""Charts, which a worker draws, and tables, whose cells are made as they come into sight."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from pitviz.gui.widgets.table import TableView


def wheel(chart, place, notches):
    keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    turn = QWheelEvent(place, place, QPoint(), QPoint(0, 120 * notches), *keys, False)
    QApplication.sendEvent(chart, turn)


def test_a_chart_is_drawn_off_the_gui_thread_once_in_sight_and_at_its_size(user):
    chart, threads = user.window.pages.pattern.trade, []

    def draw(figure):
        threads.append(threading.current_thread())
        figure.add_subplot()

    user.open_page("Pattern")
    chart.hide()
    chart.show_chart(draw)
    user.settle()
    assert not threads
    chart.show()
    user.settle()
    assert threads and threading.main_thread() not in threads
    narrow = chart.picture.image.deviceIndependentSize().toSize()
    user.window.resize(1600, 700)
    user.wait(lambda: chart.width() > narrow.width())
    user.settle()
    assert chart.picture.image.deviceIndependentSize().toSize() == chart.size()


def test_a_chart_that_is_withdrawn_while_it_is_drawn_never_shows(user):
    chart, begun, may_end = user.window.pages.shells.chart, threading.Event(), threading.Event()

    def draw(figure):
        begun.set()
        may_end.wait(60)
        figure.add_subplot()

    chart.show_chart(draw)
    user.wait(begun.is_set)
    chart.show_chart(None)
    may_end.set()
    user.settle()
    assert chart.picture is None


def test_the_section_zooms_about_the_pointer_follows_a_drag_and_comes_back_whole(user):
    user.open_page("Section")
    chart = user.window.pages.section.chart
    whole, at = chart.picture.limits, chart.place_of(512_040, 1020)
    wheel(chart, at, 3)
    user.settle()
    across, up = (np.diff(chart.picture.limits) / np.diff(whole)).ravel()
    assert across == pytest.approx(up) and up < 0.8
    assert chart.point_at(at) == pytest.approx((512_040, 1020), abs=0.3)
    user.drag(chart, at, at + QPointF(30, -10))
    user.settle()
    assert chart.point_at(at + QPointF(30, -10)) == pytest.approx((512_040, 1020), abs=0.3)
    assert user.window.display.layers.block is None  # A drag is not a click.
    user.bot.mouseClick(chart, Qt.MouseButton.RightButton)
    user.settle()
    assert chart.picture.limits == pytest.approx(whole, abs=1e-6)


def test_every_cell_in_sight_holds_its_text_however_the_table_is_moved(application, qtbot):
    def check(name):
        application.processEvents()
        last = table.rowAt(table.viewport().height() - 1)
        rows = range(table.rowAt(0), (len(table.rows) - 1 if last < 0 else last) + 1)
        assert [table.model().index(row, 1).data() for row in rows] == [f"{name}{n}" for n in rows]
        return rows

    table = TableView()
    qtbot.addWidget(table)
    table.show_rows(["Row", "Name"], [[str(n), f"a{n}"] for n in range(1000)])
    table.resize(300, 150)
    table.show()
    assert 0 in check("a")
    table.mark(600)
    assert 600 in check("a")
    table.resize(300, 600)
    assert len(check("a")) > 25
    table.show_rows(["Row", "Name"], [[str(n), f"b{n}"] for n in range(700)])
    check("b")
    table.scrollToBottom()
    assert 699 in check("b")
    table.show_rows(["Row", "Name"], [[str(n), f"c{n}"] for n in range(3)])
    assert check("c") == range(3)


@pytest.mark.parametrize("width", range(200, 420, 37))
def test_a_table_that_scrolls_starts_with_no_figure_cut_short(application, qtbot, width):
    qtbot.addWidget(table := TableView())
    table.resize(width, 120)
    table.show()
    table.show_rows(list("ABCDEFGH"), [["1,234,567.8"] * 8])
    application.processEvents()
    edge = table.viewport().width()
    last = table.columnAt(edge - 1)
    in_sight = edge - table.columnViewportPosition(last)
    assert last < 7 and (in_sight >= table.columnWidth(last) or in_sight < 6)
