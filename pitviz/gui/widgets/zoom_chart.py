"""A chart at true scale that can be zoomed and panned."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent

from pitviz.gui.widgets.chart import Chart, ChartQueue, Draw
from pitviz.support.arrays import FloatArray

_CLICK = 4  # pixels that the pointer may move in a click
_ZOOM = 1.25  # the factor for one notch of the wheel


class ZoomChart(Chart):
    """The wheel zooms, a drag pans and a right-click shows the whole."""

    def __init__(self, chart_queue: ChartQueue, margins: tuple[int, int, int, int]) -> None:
        super().__init__(chart_queue, margins)
        # While a button is down, this holds the place of the press and the axes' limits at that
        # time.
        self._held: tuple[QPointF, FloatArray] | None = None
        self._has_moved = False

    def show_chart(self, draw: Draw | None) -> None:
        super().show_chart(draw)
        if self.picture is None:
            self._held = None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.RightButton:
            self.zoom_to(None)
        elif self.box.contains(event.position()):
            self._held, self._has_moved = (event.position(), self.limits), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is not None:
            start, limits = self._held
            self._has_moved |= (event.position() - start).manhattanLength() > _CLICK
            if self._has_moved:
                shift = self.point_at(start, limits) - self.point_at(event.position(), limits)
                self.zoom_to(limits + shift[:, None])

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._held is not None and not self._has_moved:
            self._click(event.position())
        self._held = None

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.box.contains(event.position()):
            at = self.point_at(event.position(), self.limits)[:, None]
            self.zoom_to(at + (self.limits - at) * _ZOOM ** (-event.angleDelta().y() / 120))

    def _click(self, place: QPointF) -> None:
        """Answer a click within the axes."""
        raise NotImplementedError
