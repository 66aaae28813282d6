"""The page that shows what a degree of dip, or a per cent of price or cost, is worth."""

from collections.abc import Callable, Iterable
from functools import partial

from pitviz.gui.pages.analysis_base import AnalysisPage
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.chart import Chart, ChartQueue
from pitviz.gui.widgets.fields import Choice, Label, in_a_row, stacked
from pitviz.gui.widgets.table import TableView
from pitviz.study.analyses.sensitivity import Trial, sensitivity, trial_solver
from pitviz.study.result import Result
from pitviz.study.stages.solver_notes import unused_solver
from pitviz.support.progress import Progress
from pitviz.views.charts.sensitivity_chart import draw_dips, draw_money
from pitviz.views.tables.comparison_tables import sensitivity_table
from pitviz.views.text.pit_names import short_name, value_name


class SensitivityPage(AnalysisPage):
    invitation = (
        "Press Run to see how the pit's value changes with the dips, the price and the costs."
    )

    def __init__(self, workspace: Workspace, chart_queue: ChartQueue) -> None:
        self.shown_as = Choice("How the runs are shown.", {"As charts": False, "As a table": True})
        about = "Finds the optimal pit again with dips ±5°, and price and costs ±20\u00a0%."
        super().__init__(workspace, about, [self.shown_as])
        self.dips, self.money, self.table = (
            Chart(chart_queue, (70, 10, 34, 34)),
            Chart(chart_queue, (70, 14, 34, 34)),
            TableView(),
        )
        self.body += [self.dips, self.money, self.table]
        self.remark = Label(role="faint", wrap=True)
        self.remark.hide()
        self.row.addWidget(stacked([in_a_row(self.body, 0, 1, 2), self.remark], stretch=0), 1)
        self.shown_as.activated.connect(self._show_charts_or_table)
        self._show_charts_or_table()

    def _work(self, result: Result) -> Callable[[Progress], Iterable[Trial]]:
        return partial(sensitivity, result.model, result.study)

    def _show_charts_or_table(self) -> None:
        for part in self.body:
            part.setVisible((part is self.table) == self.shown_as.currentData())

    def _show(self, result: Result) -> None:
        self.table.show_table(sensitivity_table(self.findings, result.pit, result.currency))
        study = result.study
        is_replaced = trial_solver(study) != study.solver
        self.remark.say(" ".join(unused_solver(study, "these trials")) if is_replaced else "")
        trials = tuple(self.findings)
        of = f"the {short_name(result, None)}'s {value_name(result.pit)}".lower()
        for chart, draw in ((self.dips, partial(draw_dips, of=of)), (self.money, draw_money)):
            chart.show_chart(
                partial(draw, trials=trials, base=result.pit.value, currency=result.currency)
                if trials
                else None
            )
