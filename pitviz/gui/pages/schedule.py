"""The page that optimizes the schedule and shows its periods."""

from collections.abc import Callable, Iterable
from functools import partial

from pitviz.gui.pages.kept_run_base import KeptRunPage
from pitviz.gui.pages.tick_column import TickColumn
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
from pitviz.views.text.plan_summary import npv_facts, schedule_facts


class SchedulePage(KeptRunPage):
    kind = "schedule"
    invitation = (
        "Set the capacities in the Plan tab, then press Run to find when to mine each block."
    )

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
        self._drawn: object = None
        self.summary, self.table = Label(role="strong", wrap=True), TableView()
        self.ticks = TickColumn(self.table, display, "periods")
        self.summary.setToolTip(
            "The NPV is after the capital and the fixed costs.\nBefore them, no schedule within "
            "the limits can pass the upper bound."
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
        workspace.result_changed.connect(self._show_schedule)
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
        self._display.show_series("periods")

    def _show_schedule(self) -> None:
        result = self._workspace.result
        names = result.names if result else self._workspace.names
        schedule = None if result is None else result.schedule
        self.summary.setText(_summary(schedule, names.currency) if schedule else "")
        if self._drawn == (wanted := (schedule.cash_flow if schedule else None, names)):
            return  # Only the bound has changed.
        self._drawn = wanted
        self.table.show_table(plan_tables.period_table(result) if result and schedule else None)
        draws: list[Callable[..., None]] = [
            plan_charts.draw_tonnes,
            partial(plan_charts.draw_grades, names=names),
            partial(plan_charts.draw_cash, currency=names.currency),
        ]
        for draw, chart in zip(draws, self.charts.values(), strict=True):
            chart.show_chart(partial(draw, schedule=schedule) if schedule else None)


def _summary(schedule: Schedule, currency: str) -> str:
    """Give the NPV's figures a line and the bound's another, so that neither has to wrap."""
    facts = [f"{name} {fact}" for name, fact in schedule_facts(schedule, currency)]
    first = len(npv_facts(schedule.cash_flow, currency))
    lines = "     ".join(facts[:first]), "     ".join(facts[first:]), " ".join(schedule.notes)
    return "\n".join(filter(None, lines))
