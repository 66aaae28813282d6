"""A splitter with a grip that can be seen and is easy to catch."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSplitter, QSplitterHandle

from pitviz.views.style.themes import theme

_THICKNESS, _LENGTH = 8, 56  # of the grip, in points


class Grip(QSplitterHandle):
    def __init__(self, parent: QSplitter, tip: str) -> None:
        super().__init__(parent.orientation(), parent)
        self.setToolTip(tip)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def paintEvent(self, event: QPaintEvent) -> None:
        bar = QRectF(0, 0, _LENGTH, 4)
        bar.moveCenter(QPointF(self.width() / 2, 5))
        with QPainter(self) as painter:
            painter.fillRect(0, 0, self.width(), 1, QColor(theme().rule))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(theme().accent if self.underMouse() else theme().disabled))
            painter.drawRoundedRect(bar, 2, 2)


class GripSplitter(QSplitter):
    """Holds one part above another, with a grip between them."""

    def __init__(self, tip: str) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._tip = tip
        self.setHandleWidth(_THICKNESS)
        self.setChildrenCollapsible(False)

    def createHandle(self) -> QSplitterHandle:
        return Grip(self, self._tip)
