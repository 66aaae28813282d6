"""The result by bench, rock type and destination, and its grade-tonnage curve."""

from collections.abc import Callable
from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from pitviz.gui.chart import Chart
from pitviz.gui.design import Design
from pitviz.gui.display import Display
from pitviz.gui.fields import Choice, Text
from pitviz.gui.panels.shells import ShellsPage
from pitviz.gui.table import Table
from pitviz.gui.worker import Worker
from pitviz.study import breakdown
from pitviz.study.result import Result
from pitviz.views import charts, tables


class Page(QWidget):
    """It is worked out off the GUI thread, and only while it is in sight."""

    def __init__(self, design: Design, display: Display, worker: Worker, lacking: str) -> None:
        super().__init__()
        self._design, self._display, self._worker = design, display, worker
        self._shown: object = None
        self.table, self.lacking = Table(), Text(lacking, "faint")
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(8, 0, 8, 4)
        self.row.addWidget(self.lacking)
        self.row.addWidget(self.table, 9)
        display.layers_changed.connect(self.refresh)
        design.state_changed.connect(self._dim)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._shown = None  # another page may have superseded its job
        self.refresh()

    def refresh(self) -> None:
        result, shell = self._design.result, self._display.layers.shell
        if not self.isVisible():
            return
        if result is None:
            self._worker.cancel()
            self._shown = None
            self._show(None)
            return
        work = self._work(result, shell)
        if (wanted := (result.model, result.study, shell)) != self._shown:
            self._shown = wanted
            self._worker.start(lambda _: [work()], self._show, self._design.failed.emit)

    def _work(self, result: Result, shell: int | None) -> Callable[[], Any]:
        raise NotImplementedError

    def _show(self, table: Any) -> None:
        self.table.show_table(table)
        self.table.setVisible(bool(self.table.rows))
        self.lacking.setVisible(not self.table.rows)

    def _dim(self) -> None:
        self.setEnabled(self._design.is_current(self._design.result))


class TablePage(Page):
    def __init__(
        self,
        design: Design,
        display: Display,
        worker: Worker,
        tabulate: Callable[[Result, int | None], tables.Table],
        lacking: str,
    ) -> None:
        super().__init__(design, display, worker, lacking)
        self._tabulate = tabulate

    def _work(self, result: Result, shell: int | None) -> Callable[[], tables.Table]:
        return lambda: self._tabulate(result, shell)


class GradeTonnagePage(Page):
    def __init__(self, design: Design, display: Display, worker: Worker) -> None:
        super().__init__(design, display, worker, "The curve needs a pit, tonnes and a grade.")
        self.chart = Chart()
        self.grade = Choice("The grade that the cut-offs apply to.")
        self.rock = Choice("The rock that is counted.", {"In the pit": False, "Whole model": True})
        self._side = side = QWidget()
        side.setFixedWidth(104)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 6, 0, 0)
        for choice in (self.grade, self.rock):
            column.addWidget(choice)
            choice.activated.connect(self._redraw)
        column.addStretch(1)
        self.row.insertWidget(0, side)
        self.row.insertWidget(1, self.chart, 13)

    def _redraw(self) -> None:
        self._shown = None
        self.refresh()

    def _work(self, result: Result, shell: int | None) -> Callable[[], Any]:
        columns, column = breakdown.grade_columns(result), self.grade.currentData()
        column = column if column in columns else next(iter(columns), None)
        self.grade.offer({name: name for name in columns}, column)
        is_whole = self.rock.currentData()
        return lambda: column and breakdown.grade_tonnage(result, column, shell, is_whole)

    def _show(self, curve: Any) -> None:
        self.chart.figure.clear()
        if curve:
            charts.draw_grade_tonnage(self.chart.figure, curve)
        for part in (self.chart, self._side):
            part.setVisible(bool(curve))
        self.chart.refresh()
        super()._show(tables.grade_tonnage_table(curve) if curve else None)


class Pages(QStackedWidget):
    """Its tabs are placed by the window."""

    def __init__(self, design: Design, display: Display) -> None:
        super().__init__()
        self.worker = Worker("tables", self)
        given = design, display, self.worker
        self.shells, self.curve = ShellsPage(design, display), GradeTonnagePage(*given)
        self.tables = {
            "Benches": TablePage(*given, tables.bench_table, "There is no pit with benches."),
            "Rocks": TablePage(*given, tables.rock_table, "This needs a pit, and rock types."),
            "Destinations": TablePage(*given, tables.destination_table, "There is no pit."),
            "Cut-offs": TablePage(
                *given,
                lambda result, _: tables.cutoff_table(result),
                "These need prices and costs.",
            ),
        }
        self.tabs = QTabBar(drawBase=False, expanding=False)
        for name, page in {
            "Shells": self.shells,
            **self.tables,
            "Grade-tonnage": self.curve,
        }.items():
            self.tabs.addTab(name)
            self.addWidget(page)
        self.tabs.currentChanged.connect(self.setCurrentIndex)
