"""The pit-by-pit graph, on which the final pit and the pushbacks are chosen."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QPushButton

from pitviz.gui.pages.page import Page
from pitviz.gui.pages.shells import ShellChart
from pitviz.gui.state.display import Display
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import Label, in_a_row, stacked
from pitviz.gui.widgets.table import TableView
from pitviz.support.errors import InputError
from pitviz.views.charts.plan_charts import draw_pit_by_pit
from pitviz.views.tables import plan_tables
from pitviz.views.text.plan_summary import pushback_sentence

_HINT = (
    "Click a bar to see its shell, and again to make it the final pit. "
    "Right-click to end a pushback there."
)


class PitByPitPage(Page):
    def __init__(self, workspace: Workspace, display: Display) -> None:
        super().__init__()
        self._workspace, self._display = workspace, display
        self._shown: object = None
        self.chart, self.table = ShellChart(display.chart_queue, draw_pit_by_pit), TableView()
        self.chart.setToolTip(
            "Best case: each shell is mined before the next. Worst case: the whole pit, bench by "
            "bench.\n"
            "The star is the final pit, and the triangles are pushbacks."
        )
        self.summary, self.clear = Label(wrap=True), QPushButton("Clear")
        self.clear.setToolTip("Forget the final pit and the pushbacks.")
        self.row.addWidget(self.chart, 3)
        self.row.addWidget(
            stacked([in_a_row([self.summary, self.clear], 0), self.table], stretch=1), 2
        )
        self.chart.picked.connect(self._pick)
        self.chart.toggled.connect(self._toggle)
        self.clear.clicked.connect(
            lambda: self._edit(final_shell=None, pushbacks=(), pushback_count=None)
        )
        display.layers_changed.connect(self._show)
        workspace.model_changed.connect(self._forget)

    def set_open(self, is_open: bool) -> None:
        super().set_open(is_open)
        self._show()

    def _pick(self, shell: int) -> None:
        """Show a shell or, if it is already on show, make it the final pit."""
        result, display = self._workspace.result, self._display
        if result is None or not 1 <= shell <= len(result.factors):
            return
        if display.series == "shells" and shell == (display.layers.shell or result.own_shell):
            self._edit(final_shell=shell)
        else:
            display.show_series("shells")
            display.dig(shell)

    def _toggle(self, shell: int) -> None:
        """End a pushback at this shell, or remove the end that is there."""
        result = self._workspace.result
        if (
            result is not None
            and result.pushback_plan is not None
            and 1 <= shell <= len(result.factors)
        ):
            plan = self._workspace.study.plan
            ends = set(result.pushback_plan.ends[:-1] if plan.pushback_count else plan.pushbacks)
            self._edit(pushbacks=tuple(ends ^ {shell}), pushback_count=None)

    def _edit(self, **changes: Any) -> None:
        try:
            self._workspace.edit(plan=replace(self._workspace.study.plan, **changes))
        except InputError as fault:
            self._workspace.failed.emit(fault)

    def _forget(self) -> None:
        self._shown = None
        self.chart.show_shells(None)
        self.table.show_table(None)
        self.summary.clear()

    def _show(self) -> None:
        result = self._workspace.result
        if not self.is_open:
            return
        self.clear.setVisible(self._workspace.study.plan.has_pushbacks)
        pushback_plan = result.pushback_plan if result else None
        if result is None or pushback_plan is None:
            if not self._workspace.solving:
                self._forget()
                self.summary.setText("The graph needs shells. Give their factors in the Pits tab.")
            return
        if pushback_plan is not self._shown:
            self._shown, pushbacks = pushback_plan, pushback_plan.pushbacks
            self.chart.show_shells(result)
            self.table.show_table(
                (plan_tables.pushback_table if pushbacks else plan_tables.pit_by_pit_table)(result)
            )
            self.summary.setText(f"{pushback_sentence(result) or _HINT} {pushback_plan.note}")
        is_shell = self._display.series == "shells"
        self.chart.mark((self._display.layers.shell or result.own_shell) if is_shell else None)
