"""The page that optimizes the schedule and shows its periods."""

from collections.abc import Callable, Iterable
from functools import partial

from pitviz.gui.pages.analysis_base import AnalysisPage
from pitviz.gui.state.display import Display
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.chart import Chart
from pitviz.gui.widgets.fields import Choice, Label, in_a_row, stacked
from pitviz.gui.widgets.table import TableView
from pitviz.study.plan_result import Schedule
from pitviz.study.result import Result
from pitviz.support.progress import Progress
from pitviz.views.charts import plan_charts
from pitviz.views.tables import plan_tables
from pitviz.views.text.plan_summary import schedule_facts


class SchedulePage(AnalysisPage):
    def __init__(self, workspace: Workspace, display: Display) -> None:
        self.shown_as = Choice(
            "How the periods are shown.", {"As charts": False, "As a table": True}
        )
        super().__init__(
            workspace,
            "Its limits are in the Plan tab. Cancel keeps the best so far.",
            [self.shown_as],
        )
        self._display = display
        self.summary, self.table = Label(role="strong", wrap=True), TableView()
        self.summary.setToolTip(
            "The NPV is of the block values. No schedule within the limits can pass the upper "
            "bound.\nAfter costs takes off the capital and the fixed costs."
        )
        self.charts = {
            plan_charts.draw_tonnes: Chart(display.chart_queue, (52, 6, 20, 34)),
            plan_charts.draw_grades: Chart(display.chart_queue, (40, 34, 20, 34)),
            plan_charts.draw_cash: Chart(display.chart_queue, (62, 6, 20, 34)),
        }
        self.body += [self.summary, *self.charts.values(), self.table]
        self.row.addWidget(
            stacked([self.summary, in_a_row(self.body[1:], 0, 1, 2, 3)], stretch=1), 1
        )
        self.shown_as.activated.connect(self._show_charts_or_table)
        self._show_charts_or_table()

    def _work(self, result: Result) -> Callable[[Progress], Iterable[Schedule]]:
        def work(progress: Progress) -> Iterable[Schedule]:
            # It is imported here because scipy.optimize is slow to load.
            from pitviz.study.stages.schedule import schedules

            return schedules(result, progress)

        return work

    def _show_charts_or_table(self) -> None:
        for part in self.body[1:]:
            part.setVisible((part is self.table) == self.shown_as.currentData())

    def _show(self, result: Result) -> None:
        del self.findings[:-1]
        schedule = next(iter(self.findings), None)
        last = self._workspace.result
        is_new = (
            schedule is None
            or last is None
            or last.schedule is None
            or last.schedule.pits is not schedule.pits
        )
        self._workspace.attach(schedule=schedule)
        facts = schedule_facts(schedule) if schedule else []
        notes = " ".join(schedule.notes) if schedule else ""
        self.summary.setText("     ".join([*(f"{name} {fact}" for name, fact in facts), notes]))
        if not is_new:
            return
        if schedule is not None and (last is None or last.schedule is None):
            self._display.show_series("periods")
            self._display.dig(1)  # With the last period dug, no rock would be left to colour.
        self.table.show_table(plan_tables.period_table(self._workspace.result or result))
        for draw, chart in self.charts.items():
            chart.show_chart(partial(draw, schedule=schedule) if schedule else None)
