"""The pit-by-pit graph, on which the final pit and the pushbacks are chosen."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QPushButton, QSizePolicy

from pitviz.gui.pages.page import Page, why_unfinished
from pitviz.gui.pages.shells import ShellChart
from pitviz.gui.pages.tick_column import TickColumn
from pitviz.gui.state.display import Display
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import Choice, Label, in_a_row, stacked
from pitviz.gui.widgets.table import TableView
from pitviz.study.plan_result import PushbackPlan
from pitviz.study.result import Result
from pitviz.support.errors import InputError
from pitviz.views.charts.plan_charts import draw_pit_by_pit
from pitviz.views.tables import plan_tables
from pitviz.views.text.plan_summary import pushback_sentence, width_note

_HINT = (
    "Click a bar to see its shell, and again to make it the final pit. "
    "Right-click to end a pushback there."
)


class PitByPitPage(Page):
    def __init__(self, workspace: Workspace, display: Display) -> None:
        super().__init__()
        self._workspace, self._display = workspace, display
        self._shown: Result | None = None  # the last result that had its cases
        self._marked: int | None = None  # the shell whose row is marked
        self.chart, self.table = ShellChart(display.chart_queue, draw_pit_by_pit), TableView()
        self.chart.setToolTip(
            "Best case: each shell is mined before the next. Worst case: the whole pit, bench by "
            "bench.\n"
            "A star marks the shell that is the final pit, and triangles mark the pushbacks."
        )
        self.summary, self.clear = Label(wrap=True), QPushButton("Clear")
        self.clear.setToolTip("Forget the final pit and the pushbacks.")
        self.pushbacks, self.moved = TableView(), Label(role="faint", wrap=True)
        self.shell_ticks = TickColumn(self.table, display, "shells")
        self.pushback_ticks = TickColumn(self.pushbacks, display, "pushbacks")
        self.shown_as = Choice("The table that is shown.", {"Shells": False, "Pushbacks": True})
        self.shown_as.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        top = in_a_row([self.summary, self.shown_as, self.clear], 0)
        self.row.addWidget(self.chart, 3)
        tables = in_a_row([self.table, self.pushbacks], 0, 1)
        self.row.addWidget(stacked([top, tables, self.moved], 1), 5)
        self.shown_as.activated.connect(self._show_table)
        self.table.row_picked.connect(lambda row: self._dig(row + 1))
        self.chart.picked.connect(self._pick)
        self.chart.toggled.connect(self._toggle)
        self.clear.clicked.connect(
            lambda: self._edit(final_shell=None, pushbacks=(), pushback_count=None)
        )
        display.layers_changed.connect(self._show)
        workspace.state_changed.connect(self._show)
        workspace.model_changed.connect(self._forget)
        self._show_table()

    def set_open(self, is_open: bool) -> None:
        super().set_open(is_open)
        self._show()

    def why_empty(self, workspace: Workspace) -> str:
        if not (workspace.study.most_shells or workspace.study.plan.has_pushbacks):
            return self._sentence(is_current=False)
        return super().why_empty(workspace)

    def _pick(self, shell: int) -> None:
        """Show a shell or, if it is already on show, make it the final pit."""
        result, display = self._workspace.result, self._display
        if result is None or not 1 <= shell <= len(result.factors):
            return
        if display.series == "shells" and shell == (display.layers.shell or result.own_shell):
            self._edit(final_shell=shell)
        else:
            self._dig(shell)

    def _dig(self, shell: int) -> None:
        self._display.show_series("shells")
        self._display.dig(shell)

    def _toggle(self, shell: int) -> None:
        """End a pushback at this shell, or remove the end that is there."""
        result = self._workspace.result
        if result is not None and 1 <= shell <= len(result.factors):
            plan, found = self._workspace.study.plan, result.pushback_plan
            ends = set(found.ends[:-1] if plan.pushback_count and found else plan.pushbacks)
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
        self.pushbacks.show_table(None)
        self.summary.clear()
        self._show_table()

    def _show_table(self) -> None:
        """Show the table of shells, unless there are pushbacks and theirs is chosen."""
        has_pushbacks = bool(self.pushbacks.rows)
        self.shown_as.setVisible(has_pushbacks)
        self.pushbacks.setVisible(has_pushbacks and self.shown_as.currentData())
        self.table.setVisible(self.pushbacks.isHidden())
        self.moved.say(width_note(self._shown) if self._shown and self.table.isHidden() else "")

    def _show(self) -> None:
        workspace, result = self._workspace, self._workspace.result
        if not self.is_open:
            return
        self.clear.setVisible(workspace.study.plan.has_pushbacks)
        if result is not None and result.pushback_plan is not None:
            self._take(result, result.pushback_plan)
        elif self._shown is not None and result is not None and not result.awaits_plan:
            self._forget()
        shown = self._shown
        is_current = result is shown and workspace.is_current(result)
        self.summary.setText(self._sentence(is_current))
        for table in (self.table, self.pushbacks):
            table.setEnabled(is_current)
        self.chart.dim(not is_current)
        # Old cases are dimmed, but their bars can be clicked while the shells are the same.
        has_bars = shown is not None and shown.study.nesting == workspace.study.nesting
        self.chart.setEnabled(has_bars and bool(workspace.shells))
        is_marked = result is not None and self._display.series == "shells"
        own = result.own_shell if result else None
        shell = (self._display.layers.shell or own) if is_marked else None
        self.chart.mark(shell)
        if shell != self._marked:
            self._marked = shell
            with QSignalBlocker(self.table):
                self.table.mark(None if shell is None else shell - 1)

    def _take(self, result: Result, pushback_plan: PushbackPlan) -> None:
        last, self._shown = self._shown, result
        if (
            last is None
            or last.pushback_plan is not pushback_plan
            or (last.factors, last.names) != (result.factors, result.names)
        ):
            self.chart.show_shells(result)
            self.table.show_table(plan_tables.pit_by_pit_table(result))
            self.pushbacks.show_table(plan_tables.pushback_table(result))
            self._marked = None
            self._show_table()

    def _sentence(self, is_current: bool) -> str:
        workspace, shown = self._workspace, self._shown
        if not workspace.study.most_shells:
            return "The graph needs shells. Give their factors in the Pits tab."
        if is_current and shown is not None and shown.pushback_plan is not None:
            return f"{pushback_sentence(shown) or _HINT} {shown.pushback_plan.note}"
        if workspace.has_failed:
            return "There is no NPV for these settings: see the message above the 3D view."
        if workspace.solving:
            return "Working out the NPVs…"
        return why_unfinished(workspace) or ("" if shown is None else "Out of date.")
