"""The result card over the picked block. The block covers the card's figures, not its warnings."""

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from pitviz.gui.panels.picked import PickedPanel
from pitviz.gui.panels.result import ResultPanel
from pitviz.gui.widgets.fields import scrolling

_LEAST = 110  # points that a picked block keeps, however many warnings there are
_MARGIN = 5  # points under the last warning


class ResultColumn(QWidget):
    def __init__(self, result: ResultPanel, picked: PickedPanel) -> None:
        super().__init__()
        self._result, self._picked = result, picked
        self.card, self.block = scrolling([result]), scrolling([picked])
        self.block.setObjectName("picked")
        self._due = QTimer(self, singleShot=True, interval=0)
        self._due.timeout.connect(self._share)
        for area in (self.card, self.block):
            area.setParent(self)
        for part in (result.warnings, picked):
            part.installEventFilter(self)
        self.block.hide()
        self.setMinimumHeight(2 * _LEAST)
        result.warnings.opened.connect(self._bring_into_sight)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = QEvent.Type
        if event.type() in (kind.ShowToParent, kind.HideToParent, kind.Resize, kind.LayoutRequest):
            self._due.start()
        return False

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share()

    def _share(self) -> None:
        """Give the block the room that it asks for, out of what the warnings leave."""
        width, height, warnings = self.width(), self.height(), self._result.warnings
        taken = 0
        if not self._picked.isHidden():
            last = self._result.proof if warnings.isHidden() else warnings
            spare = max(height - last.geometry().bottom() - _MARGIN, _LEAST)
            wanted = max(self._picked.heightForWidth(width), self._picked.sizeHint().height())
            taken = min(wanted + 2 * self.block.frameWidth(), spare)
            if self.block.isHidden():
                self.card.verticalScrollBar().setValue(0)
        self.card.setGeometry(0, 0, width, height - taken)
        self.block.setGeometry(0, height - taken, width, taken)
        self.block.setVisible(taken > 0)

    def _bring_into_sight(self, row: QWidget) -> None:
        # The row has its new height only after the card has been laid out again.
        QTimer.singleShot(50, row, lambda: self.card.ensureWidgetVisible(row, 0, _MARGIN))
