"""The result by bench, rock type and destination, and its grade-tonnage curve."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QVBoxLayout, QWidget

from pitviz.gui.pages.page import ResultPage
from pitviz.gui.state.display import Display
from pitviz.gui.state.worker import Worker
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.chart import Chart
from pitviz.gui.widgets.fields import Choice
from pitviz.study.analyses import breakdown
from pitviz.study.result import Result
from pitviz.support.progress import Progress
from pitviz.views.charts import shell_charts
from pitviz.views.tables import result_tables
from pitviz.views.tables.table_types import ResultTable

_NO_CURVE = (
    "The curve needs a pit, tonnes and a grade. "
    "Choose the column of tonnes or density under File > Review the import."
)


class TablePage(ResultPage):
    def __init__(
        self,
        workspace: Workspace,
        display: Display,
        worker: Worker,
        tabulate: Callable[[Result, int | None], ResultTable],
        lacking: str,
    ) -> None:
        super().__init__(workspace, display, worker, lacking)
        self._tabulate = tabulate
        self.row.addWidget(self.table, 1)

    def _work(self, result: Result, shell: int | None) -> Callable[[Progress], ResultTable]:
        return lambda _: self._tabulate(result, shell)


class GradeTonnagePage(ResultPage):
    def __init__(self, workspace: Workspace, display: Display, worker: Worker) -> None:
        super().__init__(workspace, display, worker, _NO_CURVE)
        self.chart = Chart(display.chart_queue)
        self.grade = Choice("The grade that the cut-offs apply to.")
        self.rock = Choice("The rock that is counted.", {"In the pit": False, "Whole model": True})
        self._side = side = QWidget()
        side.setFixedWidth(104)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 6, 0, 0)
        for choice in (self.grade, self.rock):
            column.addWidget(choice)
            choice.activated.connect(self.redraw)
        column.addStretch(1)
        self.row.addWidget(side)
        self.row.addWidget(self.chart, 13)
        self.row.addWidget(self.table, 9)

    def _work(self, result: Result, shell: int | None) -> Callable[[Progress], Any]:
        columns, column = breakdown.grade_columns(result), self.grade.currentData()
        column = column if column in columns else next(iter(columns), None)
        self.grade.offer({result.names.column(own).name: own for own in columns}, column)
        is_whole = self.rock.currentData()
        return lambda _: column and breakdown.grade_tonnage(result, column, shell, is_whole)

    def _show(self, curve: Any) -> None:
        self.chart.show_chart(
            partial(shell_charts.draw_grade_tonnage, curve=curve) if curve else None
        )
        for part in (self.chart, self._side):
            part.setVisible(bool(curve))
        super()._show(result_tables.grade_tonnage_table(curve) if curve else None)
