"""A field for a number or a list of numbers, which shows its unit whatever is typed."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QLineEdit

from pitviz.views.style.themes import theme

_GAP, _BUTTON = 5, 18  # points


class NumberField(QLineEdit):
    def __init__(self, given: float | None, tip: str, unit: str, empty: str = "") -> None:
        super().__init__("" if given is None else f"{given:.15g}")
        self.setToolTip(tip)
        self.setPlaceholderText(empty)
        self._unit = ""
        self.set_unit(unit)
        self.textChanged.connect(self._make_room)

    @property
    def unit(self) -> str:
        """The unit on show. After a tonnage that has its own, as 30 Mt has, it is only the rest."""
        if self._unit.partition("/")[0] == "t" and self.text().rstrip()[-1:] in tuple("tkKmMG"):
            return self._unit[1:]
        return self._unit

    def set_unit(self, unit: str) -> None:
        if unit != self._unit:
            self._unit = unit
            self._make_room()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._make_room()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        box = self.rect().adjusted(0, 0, -_GAP - _BUTTON * len(self.actions()), 0)
        with QPainter(self) as painter:
            painter.setPen(QColor(theme().faint if self.isEnabled() else theme().disabled))
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(box, right, self.unit)

    def _make_room(self) -> None:
        self.setTextMargins(0, 0, self.fontMetrics().horizontalAdvance(self.unit) + 2, 0)
        self.setAccessibleDescription(self.unit)
        self.update()

    def sizeHint(self) -> QSize:
        return self._without_unit(super().sizeHint())

    def minimumSizeHint(self) -> QSize:
        return self._without_unit(super().minimumSizeHint())

    def _without_unit(self, size: QSize) -> QSize:
        """Leave the unit out of a size, so that another unit does not move the form."""
        return size - QSize(self.textMargins().right(), 0)
