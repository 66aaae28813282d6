"""Errors and queries about what was typed. Showing one never moves a field."""

from collections.abc import Callable, Iterator, Mapping
from weakref import WeakSet

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent, QPolygonF
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)
from shiboken6 import isValid

from pitviz.gui.widgets.fields import Label, icon_button, restyle
from pitviz.views.style.themes import theme

_WIDTH, _TIP = 300, 8  # points
_MOVES = (QEvent.Type.Move, QEvent.Type.Resize, QEvent.Type.Show, QEvent.Type.Hide)
_balloons: "WeakSet[Balloon]" = WeakSet()


class MessageLine(QScrollArea):
    """Room for an error in a dialog, which is kept whether or not there is one."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self._label = Label(role="fault", wrap=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(self._label)
        self.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 2)

    def say(self, text: str) -> None:
        self._label.setText(text)

    def text(self) -> str:
        return self._label.text()


class Balloon(QWidget):
    """A message with buttons, that floats over its window and points at one side."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.label, self.dismiss = Label(wrap=True), icon_button("close", "Hide this message")
        self.dismiss.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.buttons: dict[str, QPushButton] = {}
        self.is_query = False
        self.target = QPoint()  # the place that it points at, in its window
        top, self._row, column = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        top.addWidget(self.label, 1)
        top.addWidget(self.dismiss, 0, Qt.AlignmentFlag.AlignTop)
        column.setContentsMargins(_TIP + 10, 7, _TIP + 4, 8)
        column.addLayout(top)
        column.addLayout(self._row)
        self._row.addStretch(1)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.hide()
        _balloons.add(self)

    def offer(self, answers: Mapping[str, Callable[[], object]]) -> None:
        for button in self.buttons.values():
            self._row.removeWidget(button)
            button.hide()
            button.deleteLater()
        self.buttons = {text: QPushButton(text.replace("&", "&&")) for text in answers}
        for at, (text, button) in enumerate(self.buttons.items()):
            button.setAutoDefault(False)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.clicked.connect(lambda _=False, answer=answers[text]: answer())
            self._row.insertWidget(at, button)
            button.show()

    def paintEvent(self, event: QPaintEvent) -> None:
        body, target = QRectF(self.rect()).adjusted(_TIP, 1, -_TIP, -1), self.target - self.pos()
        y = min(max(target.y(), body.top() + 12), body.bottom() - 12)
        base, tip = (body.left() + 1, 0) if target.x() <= _TIP else (body.right() - 1, self.width())
        outline, point = QPainterPath(), QPainterPath()
        outline.addRoundedRect(body, 5, 5)
        point.addPolygon(QPolygonF([QPointF(base, y - 7), QPointF(tip, y), QPointF(base, y + 7)]))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme().ore if self.is_query else theme().fault))
            painter.setBrush(QColor(theme().warning_fill if self.is_query else theme().fault_fill))
            painter.drawPath(outline.united(point))


class Callout(QObject):
    """A form's message. It floats beside the form and points at a field, while that is in sight."""

    def __init__(self, form: QWidget) -> None:
        super().__init__(form)
        self._form, self._text, self._is_dismissed = form, "", False
        self.field = form
        self.balloon: Balloon | None = None
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._place)

    def text(self) -> str:
        return self._text

    def say(
        self,
        text: str,
        field: QWidget | None = None,
        answers: Mapping[str, Callable[[], object]] | None = None,
    ) -> None:
        """Show an error, or a query if it has ``answers``. Empty text shows nothing."""
        if answers is None and (text, field or self._form) == (self._text, self.field):
            return
        self._text, self.field, self._is_dismissed = text, field or self._form, False
        if text and self.balloon is None:
            self.balloon = Balloon(self._form.window())
            self.balloon.dismiss.clicked.connect(self._dismiss)
        if self.balloon is None:
            return
        self.balloon.is_query = answers is not None
        self.balloon.dismiss.setVisible(answers is None)
        self.balloon.label.setText(text)
        restyle(self.balloon.label, "role", "fault" if answers is None else "query")
        self.balloon.offer(answers or {})
        self._place()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn and watched is self.field:
            self._is_dismissed = False
            self._soon.start()
        elif event.type() in _MOVES:
            self._soon.start()
        return False

    def _dismiss(self) -> None:
        self._is_dismissed = True
        self._place()

    def _place(self) -> None:
        balloon, window = self.balloon, self._form.window()
        assert balloon is not None
        field = self.field if isValid(self.field) and self.field.isVisible() else self._form
        # The field moves with any of its ancestors, as when the form is scrolled.
        for start in filter(isValid, (self.field, self._form)):
            for part in _up_to_window(start):
                (part.installEventFilter if self._text else part.removeEventFilter)(self)
        if not self._text or self._is_dismissed or not self._form.isVisible():
            balloon.hide()
            return
        if balloon.parentWidget() is not window:
            balloon.setParent(window)
        # The message of a field that is scrolled out of sight stays at the nearest edge.
        sight = QRect(self._form.mapTo(window, QPoint()), self._form.size())
        for part in _up_to_window(field):
            if isinstance(part, QScrollArea):
                sight = QRect(part.mapTo(window, QPoint()), part.size())
        y = field.mapTo(window, QPoint(0, min(field.height() // 2, 40))).y()
        y = min(max(y, sight.top() + 12), sight.bottom() - 12)
        is_right = sight.right() + _WIDTH <= window.width()
        balloon.target = QPoint(sight.right() - 6 if is_right else sight.left() + 6, y)
        box = QRect(0, y - 20, _WIDTH, balloon.heightForWidth(_WIDTH))
        box.moveLeft(balloon.target.x() - (0 if is_right else _WIDTH))
        box.moveBottom(min(box.bottom(), window.height() - 2))
        balloon.setGeometry(_clear_of_others(balloon, box))
        balloon.show()
        balloon.raise_()
        balloon.update()


def _up_to_window(widget: QWidget) -> Iterator[QWidget]:
    yield widget
    if not widget.isWindow() and (parent := widget.parentWidget()) is not None:
        yield from _up_to_window(parent)


def _clear_of_others(balloon: Balloon, box: QRect) -> QRect:
    """Move a balloon's box down, or else up, until it covers no other balloon."""
    window = balloon.window()
    others = [other for other in _balloons if isValid(other) and other is not balloon]
    taken = [o.geometry() for o in others if o.isVisible() and o.window() is window]
    tops = [
        box.top(),
        *(at.bottom() + 3 for at in taken),
        *(at.top() - box.height() for at in taken),
    ]
    for top in sorted(tops, key=lambda top: abs(top - box.top())):
        moved = box.translated(0, top - box.top())
        if window.rect().contains(moved) and not any(map(moved.intersects, taken)):
            return moved
    return box
