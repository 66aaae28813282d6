"""The pattern inspector. While it is open, the 3D view shows the pattern's cone."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QPointF, QSignalBlocker

from pitviz.gui.pages.page import Page
from pitviz.gui.slopes.panel import SlopesPanel
from pitviz.gui.state.worker import Worker
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.viewport.view import View
from pitviz.gui.widgets.chart import Chart, ChartQueue
from pitviz.gui.widgets.fields import Label, Spin, stacked
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.views.charts import pattern_charts
from pitviz.views.charts.pattern_charts import PatternFacts
from pitviz.views.scene.frame import Frame
from pitviz.views.style.themes import LIGHT, theme

_MOST_LEVELS = 60


class PatternPage(Page):
    def __init__(
        self,
        workspace: Workspace,
        chart_queue: ChartQueue,
        worker: Worker,
        view: View,
        slopes: SlopesPanel,
    ) -> None:
        super().__init__()
        self._workspace, self._worker, self._view, self._slopes = workspace, worker, view, slopes
        self._wanted: object = None
        self.facts: PatternFacts | None = None
        self.levels = Spin("How high a cone is drawn. It does not change the pit.", " levels", 0, 1)
        self.levels.setRange(1, _MOST_LEVELS)
        with QSignalBlocker(self.levels):
            self.levels.setValue(8)
        self.top_view, self.trade = (
            Chart(chart_queue, (0, 0, 18, 0)),
            Chart(chart_queue, (56, 50, 10, 34)),
        )
        self.top_view.setToolTip(
            "The cone from above. Orange columns are the pattern's own offsets;\n"
            "the blue line is the true cone at the top level."
        )
        self.trade.setToolTip("The pattern at each tolerance. Click a bar to use it.")
        side = stacked([Label("Show", "faint"), self.levels])
        side.setFixedWidth(84)
        self.row.addWidget(side)
        self.row.addWidget(self.top_view, 4)
        self.row.addWidget(self.trade, 5)
        self.levels.valueChanged.connect(self._refresh)
        slopes.rose_changed.connect(self._refresh)
        self.trade.pressed.connect(self._use)

    def set_open(self, is_open: bool) -> None:
        super().set_open(is_open)
        self._wanted = None
        self._refresh()
        if not is_open:
            self._view.show_instead(None)

    def why_empty(self, workspace: Workspace) -> str:
        if (model := workspace.model) is None:
            return super().why_empty(workspace)
        return (
            ""
            if model.graph is None
            else "This model has its own precedence, so it has no pattern."
        )

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.StyleChange and self.is_open:
            self._refresh()  # The theme may have changed.

    def _refresh(self) -> None:
        model, rose = self._workspace.model, self._slopes.rose.rose
        self.setEnabled(model is not None and model.graph is None)
        if not self.is_open or model is None or model.graph is not None:
            return
        levels, name = round(self.levels.value()), self._slopes.zones.name
        if (wanted := (model, rose, levels, name, theme())) != self._wanted:
            self._wanted = wanted

            def inspect(progress: Progress) -> list[tuple[PatternFacts, Frame]]:
                facts = pattern_charts.inspect_pattern(rose, model.grid, levels, progress)
                return [(facts, pattern_charts.pattern_frame(facts, name))]

            self._worker.start(inspect, self._show, self._fail)

    def _fail(self, error: Exception) -> None:
        self.top_view.setEnabled(False)  # It is the cone of the last slopes that had a pattern.
        self.trade.setEnabled(False)
        self._workspace.failed.emit(error)

    def _show(self, found: tuple[PatternFacts, Frame]) -> None:
        if not self.is_open:
            return
        self.facts, frame = found
        layers = replace(frame.layers, light=theme() is LIGHT)
        self._view.show_instead(replace(frame, layers=layers))
        self.top_view.setEnabled(True)
        self.trade.setEnabled(True)
        self.top_view.show_chart(partial(pattern_charts.draw_pattern_top_view, seen=self.facts))
        self.trade.show_chart(partial(pattern_charts.draw_tolerances, seen=self.facts))

    def _use(self, place: QPointF) -> None:
        """Set both tolerances to that of the bar nearest to the click."""
        if self.facts is not None:
            at = self.trade.point_at(place)[0]
            tolerance = min(
                (trade.tolerance for trade in self.facts.trials), key=lambda t: abs(t - at)
            )
            try:
                self._workspace.edit(
                    slopes=replace(
                        self._workspace.study.slopes, steeper=tolerance, flatter=tolerance
                    )
                )
            except InputError as fault:
                self._workspace.failed.emit(fault)
