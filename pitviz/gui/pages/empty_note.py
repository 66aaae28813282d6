"""The sentence that stands in for the charts and tables of a page that has nothing to show."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, Qt
from PySide6.QtWidgets import QWidget

from pitviz.gui.widgets.fields import Label


class EmptyNote(Label):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(role="empty", wrap=True)
        self.setParent(parent)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._covered: Sequence[QWidget] = ()

    def cover(self, parts: Sequence[QWidget], text: str) -> None:
        """Lie over these parts of the parent, wherever they move. With no text, they show again."""
        for part in self._covered:
            part.removeEventFilter(self)
        self._covered = parts if text else ()
        for part in self._covered:
            part.installEventFilter(self)
        self._fit()
        self.say(text)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Move, QEvent.Type.Resize, QEvent.Type.Show):
            self._fit()
        return False

    def _fit(self) -> None:
        area, parent = QRect(), self.parentWidget()
        for part in self._covered:
            if parent is not None and part.isVisibleTo(parent):
                area = area.united(QRect(part.mapTo(parent, QPoint()), part.size()))
        self.setGeometry(area)
