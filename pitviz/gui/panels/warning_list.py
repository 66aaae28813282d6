"""A list of warnings, each of one line that opens to show its text and its cures."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from pitviz.gui.widgets.fields import Label
from pitviz.gui.widgets.icons import Ink, icon
from pitviz.model.caveats import Caveat, ChooseGround, Cure, Edit, Severity
from pitviz.views.style.themes import theme
from pitviz.views.text.controls import CONTROLS, without_flags

_HEIGHT, _ICON, _GAP, _LETTERS = 20, 14, 4, 11  # points

# Each severity has its own shape, as well as its own colour.
_LOOKS: dict[Severity, tuple[str, Ink, str]] = {
    Severity.GRAVE: ("alert-octagon", "fault", "Serious"),
    Severity.CAUTION: ("alert", "warning", "Warning"),
    Severity.REMARK: ("information-outline", "faint", "Note"),
}


class Headline(QAbstractButton):
    """The one line of a warning. It is checked while the warning is open."""

    def __init__(self, warning: Caveat) -> None:
        super().__init__(checkable=True)
        self._severity = warning.severity
        shape, self._ink, word = _LOOKS[warning.severity]
        self.setText(warning.headline)
        self.setIcon(icon(shape, self._ink))
        self.setAccessibleName(f"{word}: {warning.headline}")
        self.setToolTip(f"{word}. Click for the detail{' and the cure' if warning.cures else ''}.")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setFixedHeight(_HEIGHT)
        font = self.font()
        font.setPixelSize(_LETTERS)
        self.setFont(font)

    @property
    def text_box(self) -> QRect:
        return self.rect().adjusted(_ICON + 2 * _GAP, 0, -_ICON - 2, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        now, box, top = theme(), self.text_box, (_HEIGHT - _ICON) // 2
        fills = {Severity.GRAVE: now.fault_fill, Severity.CAUTION: now.warning_fill}
        mode = QIcon.Mode.Normal if self.isEnabled() else QIcon.Mode.Disabled
        chevron = icon("chevron-up" if self.isChecked() else "chevron-down", self._ink)
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, box.width())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(now.accent) if self.hasFocus() else Qt.PenStyle.NoPen)
            painter.setBrush(QColor(fills.get(self._severity, now.stripe)))
            painter.drawRoundedRect(self.rect(), 4, 4)
            for picture, left in ((self.icon(), _GAP), (chevron, box.right() + 1)):
                picture.paint(painter, QRect(left, top, _ICON, _ICON), mode=mode)
            painter.setPen(QColor(getattr(now, self._ink) if self.isEnabled() else now.disabled))
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)


class WarningRow(QWidget):
    def __init__(self, warning: Caveat) -> None:
        super().__init__()
        self.warning, self.headline = warning, Headline(warning)
        self.text = Label(without_flags(warning), "detail", wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.buttons = [QPushButton(cure_label(cure)) for cure in warning.cures]
        detail = QWidget()
        inner = QVBoxLayout(detail)
        inner.setContentsMargins(_GAP, _GAP, _GAP, 2 * _GAP)
        inner.setSpacing(_GAP)
        inner.addWidget(self.text)
        for button in self.buttons:
            button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            inner.addWidget(button)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.headline)
        column.addWidget(detail)
        detail.hide()
        self.headline.toggled.connect(detail.setVisible)


class WarningList(QWidget):
    cure_chosen = Signal(object)
    opened = Signal(QWidget)  # the row that the user has opened

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[WarningRow] = []
        self._open: str | None = None  # A warning stays open while edits change its figures.
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(2)
        self._column.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.hide()

    def show_warnings(self, warnings: Sequence[Caveat]) -> None:
        if list(warnings) == [row.warning for row in self.rows]:
            return
        for row in self.rows:
            self._column.removeWidget(row)
            row.hide()
            row.deleteLater()
        self.rows = [WarningRow(warning) for warning in warnings]
        for row in self.rows:
            self._column.addWidget(row)
            row.headline.clicked.connect(partial(self._take_click, row))
            for button, cure in zip(row.buttons, row.warning.cures, strict=True):
                button.clicked.connect(partial(self._choose, cure))
        for row in [row for row in self.rows if row.warning.headline == self._open][:1]:
            row.headline.setChecked(True)
        self.setVisible(bool(self.rows or self.minimumHeight()))

    def hold_height(self, is_held: bool) -> None:
        """Keep the list from shrinking, so that the figures under it stay still during a solve."""
        self.setMinimumHeight(self.height() if is_held and not self.isHidden() else 0)
        self.setVisible(bool(self.rows or self.minimumHeight()))

    def _take_click(self, clicked: WarningRow, *_: object) -> None:
        """Keep at most one warning open, since the card is short."""
        for row in self.rows:
            if row is not clicked:
                row.headline.setChecked(False)
        self._open = clicked.warning.headline if clicked.headline.isChecked() else None
        if self._open:
            self.opened.emit(clicked)

    def _choose(self, cure: Cure, *_: object) -> None:
        self.cure_chosen.emit(cure)


def cure_label(cure: Cure) -> str:
    if isinstance(cure, Edit):
        return cure.label
    if isinstance(cure, ChooseGround):
        return "Choose the ground's parts…"
    return f'Go to "{CONTROLS[cure.setting].label}"'
