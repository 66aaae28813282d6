"""The shells as a chart and a table."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QPushButton

from pitviz.gui.pages.page import Page
from pitviz.gui.pages.tick_column import TickColumn
from pitviz.gui.state.display import Display
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.chart import Chart, ChartQueue
from pitviz.gui.widgets.fields import stacked
from pitviz.gui.widgets.table import TableView
from pitviz.model.settings.notation import USUAL_FACTORS, parse_factors
from pitviz.study.result import Result
from pitviz.valuation.pit_totals import Figures
from pitviz.views.charts import shell_charts
from pitviz.views.style.themes import theme
from pitviz.views.tables import result_tables


class ShellChart(Chart):
    """A chart with one bar for each shell, which the user can click."""

    picked = Signal(int)  # the shell that was clicked
    toggled = Signal(int)  # the shell that was right-clicked

    def __init__(self, chart_queue: ChartQueue, draw: Callable[..., object]) -> None:
        super().__init__(chart_queue)
        self._draw_shells = draw
        self.setToolTip("What each shell holds, and its value at factor 1. Click one to dig it.")
        self._marked: int | None = None
        self.is_dimmed = False
        self.pressed.connect(self._pick)

    def show_shells(self, result: Result | None) -> None:
        has_shells = result is not None and result.shells is not None
        self.show_chart(partial(self._draw_shells, result=result) if has_shells else None)

    def mark(self, shell: int | None) -> None:
        self._marked = shell
        self.update()

    def dim(self, is_dimmed: bool) -> None:
        """Dim the chart as if it were disabled, while it still takes clicks."""
        self.is_dimmed = is_dimmed
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.is_dimmed and self.isEnabled():
            with QPainter(self) as painter:
                painter.setOpacity(0.6)
                painter.fillRect(self.rect(), QColor(theme().panel))
        # Qt paints the mark, as matplotlib would redraw the whole chart at each step of the slider.
        if self.picture is not None and self._marked is not None:
            left, right = (self.place_of(self._marked + side, 0).x() for side in (-0.5, 0.5))
            with QPainter(self) as painter:
                band = QRectF(left, self.box.top(), max(right - left, 2), self.box.height())
                painter.setOpacity(0.3)
                painter.fillRect(band, QColor(theme().ink))

    def _pick(self, place: QPointF, button: Qt.MouseButton) -> None:
        signal = self.toggled if button == Qt.MouseButton.RightButton else self.picked
        signal.emit(round(self.point_at(place)[0]))


class ShellsPage(Page):
    def __init__(self, workspace: Workspace, display: Display) -> None:
        super().__init__()
        self._workspace, self._display = workspace, display
        self._shells: tuple[Figures, ...] = ()
        self.chart, self.table = (
            ShellChart(display.chart_queue, shell_charts.draw_shells),
            TableView(),
        )
        self.row.addWidget(self.chart, 5)
        self.split = QPushButton("A shell adds far more than its share: split the gap")
        self.split.setToolTip(
            "Cut it into parts that obey the slopes. The parts are not optimal pits."
        )
        self.split.hide()
        self.split.clicked.connect(lambda: workspace.edit(split_gaps=True))
        self.ticks = TickColumn(self.table, display, "shells")
        self._body = self.chart, stacked([self.split, self.table], stretch=1)
        self.row.addWidget(self._body[1], 10)
        self.make = QPushButton("There are no shells yet: make them at the usual revenue factors")
        self.make.setToolTip("The Pits tab has their factors, and other ways to nest them.")
        self.make.hide()
        self.make.clicked.connect(
            lambda: workspace.edit(factors=parse_factors(USUAL_FACTORS), shells_by="revenue")
        )
        self.row.addWidget(self.make, 1, Qt.AlignmentFlag.AlignCenter)
        self.chart.picked.connect(self._dig)
        self.table.row_picked.connect(lambda row: self._dig(row + 1))
        display.layers_changed.connect(self._show)
        workspace.naming_changed.connect(self._forget)
        workspace.state_changed.connect(self._show_state)

    def _dig(self, shell: int) -> None:
        if 1 <= shell <= len(self._shells):
            self._display.show_series("shells")
            self._display.dig(shell)

    def _forget(self) -> None:
        self._shells = ()

    def _show(self) -> None:
        result = self._workspace.result
        if result is not None and result.awaits_shells:
            return  # The last shells stay, dimmed, until the new ones come.
        shells = result.shells.figures if result and result.shells else ()
        if shells != self._shells:
            self._shells = shells
            self.chart.show_shells(result)
            self.table.show_table(result_tables.shell_table(result) if result else None)
        self.split.setVisible(bool(result and result.shells and result.shells.gaps))
        shell = self._display.layers.shell or (result.own_shell if result else None)
        shell = shell if self._display.series == "shells" else None
        self.chart.mark(shell)
        with QSignalBlocker(self.table):
            self.table.mark(None if shell is None else shell - 1)

    def _show_state(self) -> None:
        result = self._workspace.result
        is_asked = result is None or bool(self._workspace.study.most_shells)
        self.make.setVisible(not is_asked)
        for part in self._body:
            part.setVisible(is_asked)
            part.setEnabled(self._workspace.is_current(result) and bool(result and result.shells))
