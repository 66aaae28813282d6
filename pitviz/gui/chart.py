"""A matplotlib figure in the window."""

from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
from matplotlib.figure import Figure
from PySide6.QtCore import QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy

from pitviz.views import charts, style

# Between building a chart, making its ticks and drawing it: together they would hold the window.
_WAIT_MS = 20


class Chart(FigureCanvasQTAgg):
    def __init__(self, margins: tuple[int, int, int, int] = (66, 54, 20, 34)) -> None:
        """Left, right, top and bottom, in points. A layout engine would double each redraw."""
        super().__init__(Figure(facecolor=style.PANEL, dpi=96))  # type: ignore[no-untyped-call]
        self._margins = margins
        self._ticks_due = QTimer(self, singleShot=True, interval=_WAIT_MS)
        self._ticks_due.timeout.connect(self._make_ticks)
        self._due = QTimer(self, singleShot=True, interval=_WAIT_MS)
        self._due.timeout.connect(self.draw_idle)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def clear(self) -> None:
        for axes in self.figure.axes:  # which spares making each one new before it is thrown away
            self.figure.delaxes(axes)
        self.figure.clear()

    def refresh(self) -> None:
        self._lay_out()
        if not self._ticks_due.isActive():
            self._ticks_due.start()

    def _make_ticks(self) -> None:
        with charts.chart_style():
            for axes in self.figure.axes:
                for axis in (axes.xaxis, axes.yaxis):
                    if axes.axison and axis.get_visible():
                        axis.get_major_ticks()
        if not self._due.isActive():
            self._due.start()

    def _lay_out(self) -> None:
        width, height = max(self.width(), 200), max(self.height(), 80)
        left, right, top, bottom = self._margins
        self.figure.subplots_adjust(
            left / width, bottom / height, 1 - right / width, 1 - top / height
        )

    def draw(self) -> None:
        self._ticks_due.stop()
        self._due.stop()
        with charts.chart_style():  # tick labels are made as they are drawn
            super().draw()  # type: ignore[no-untyped-call]

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)  # type: ignore[no-untyped-call]
        self._lay_out()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)  # type: ignore[no-untyped-call]
        if not self.isEnabled():
            veil = QColor(style.PANEL)
            veil.setAlpha(150)
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), veil)
