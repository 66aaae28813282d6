"""The shells as a chart and a table."""

from collections.abc import Callable

from matplotlib.axes import Axes
from matplotlib.backend_bases import MouseEvent
from matplotlib.figure import Figure
from PySide6.QtCore import QRectF, QSignalBlocker, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QPushButton

from pitviz.gui.chart import Chart
from pitviz.gui.design import Design
from pitviz.gui.display import Display
from pitviz.gui.fields import stacked
from pitviz.gui.pages.page import SHORT, Leaf
from pitviz.gui.table import Table
from pitviz.study.figures import Figures
from pitviz.study.result import Result
from pitviz.views import charts, tables


class ShellChart(Chart):
    picked = Signal(int)
    toggled = Signal(int)  # by the right button

    def __init__(self, draw: Callable[[Figure, Result], Axes]) -> None:
        super().__init__()
        self._draw = draw
        self.setToolTip("What each shell holds, and its value at factor 1. Click one to dig it.")
        self._axes: Axes | None = None
        self._marked: int | None = None
        self.mpl_connect("button_press_event", self._pick)

    def show_shells(self, result: Result | None) -> None:
        self.clear()
        self._axes = self._draw(self.figure, result) if result and result.shells else None
        self.refresh()

    def mark(self, shell: int | None) -> None:
        self._marked = shell
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        # Painted here because matplotlib would redraw the whole chart at each step of the slider.
        if self._axes is not None and self._marked is not None:
            sides = [(self._marked - 0.5, 0), (self._marked + 0.5, 0)]
            left, right = self._axes.transData.transform(sides)[:, 0] / self.device_pixel_ratio
            bottom, top = self._axes.bbox.intervaly / self.device_pixel_ratio
            with QPainter(self) as painter:
                band = QRectF(left, self.height() - top, max(right - left, 2), top - bottom)
                painter.fillRect(band, QColor(255, 255, 255, 80))

    def _pick(self, event: object) -> None:
        if self._axes is not None and isinstance(event, MouseEvent) and event.xdata is not None:
            (self.toggled if event.button == 3 else self.picked).emit(round(event.xdata))


class ShellsPage(Leaf):
    share = SHORT

    def __init__(self, design: Design, display: Display) -> None:
        super().__init__()
        self._design, self._display = design, display
        self._shells: tuple[Figures, ...] = ()
        self.chart, self.table = ShellChart(charts.draw_shells), Table()
        self.row.addWidget(self.chart, 9)
        self.split = QPushButton("A shell adds far more than its share: split the gap")
        self.split.setToolTip(
            "Cut it into parts that obey the slopes. The parts are not optimal pits."
        )
        self.split.hide()
        self.split.clicked.connect(lambda: design.edit(**design.study.renumbering(split_gaps=True)))
        self.row.addWidget(stacked([self.split, self.table], stretch=1), 10)
        self.chart.picked.connect(self._dig)
        self.table.row_picked.connect(lambda row: self._dig(row + 1))
        display.layers_changed.connect(self._show)
        design.state_changed.connect(self._show_state)

    def _dig(self, shell: int) -> None:
        if 1 <= shell <= len(self._shells):
            self._display.show_stage("shells")
            self._display.dig(shell)

    def _show(self) -> None:
        result = self._design.result
        if result is not None and result.awaits_shells:
            return  # the last shells stay, dimmed, until the new ones come
        shells = result.shells.figures if result and result.shells else ()
        if shells != self._shells:
            self._shells = shells
            self.chart.show_shells(result)
            self.table.show_table(tables.shell_table(result) if result else None)
        self.split.setVisible(bool(result and result.shells and result.shells.gaps))
        shell = self._display.layers.shell or (result.own_shell if result else None)
        shell = shell if self._display.stage == "shells" else None
        self.chart.mark(shell)
        with QSignalBlocker(self.table):
            self.table.mark(None if shell is None else shell - 1)

    def _show_state(self) -> None:
        result = self._design.result
        self.setEnabled(self._design.is_current(result) and bool(result and result.shells))
