"""A matplotlib figure in the window."""

from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
from matplotlib.figure import Figure
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy

from pitviz.views import charts, style


class Chart(FigureCanvasQTAgg):
    def __init__(self, margins: tuple[int, int, int, int] = (66, 54, 20, 34)) -> None:
        """Left, right, top and bottom, in points. A layout engine would double each redraw."""
        super().__init__(Figure(facecolor=style.PANEL, dpi=96))  # type: ignore[no-untyped-call]
        self._margins = margins
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def clear(self) -> None:
        for axes in self.figure.axes:  # which spares making each one new before it is thrown away
            self.figure.delaxes(axes)
        self.figure.clear()

    def refresh(self) -> None:
        width, height = max(self.width(), 200), max(self.height(), 80)
        left, right, top, bottom = self._margins
        self.figure.subplots_adjust(
            left / width, bottom / height, 1 - right / width, 1 - top / height
        )
        self.draw_idle()  # type: ignore[no-untyped-call]

    def draw(self) -> None:
        with charts.chart_style():  # tick labels are made as they are drawn
            super().draw()  # type: ignore[no-untyped-call]

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)  # type: ignore[no-untyped-call]
        self.refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)  # type: ignore[no-untyped-call]
        if not self.isEnabled():
            veil = QColor(style.PANEL)
            veil.setAlpha(150)
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), veil)
