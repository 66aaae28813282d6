"""Small widgets that the panels share."""

import math
import re
from collections.abc import Mapping, Sequence

from PySide6.QtCore import QCoreApplication, QEvent, QLocale, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QValidator, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QScrollArea,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from pitviz.gui.widgets.icons import icon as icon
from pitviz.support.errors import InputError

FLAGGED_CELL = QColor(255, 60, 80, 100)  # It is translucent, so that it suits both themes.


def icon_button(name: str, tip: str) -> QToolButton:
    button = QToolButton()
    button.setIcon(icon(name))
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    return button


def check_box(text: str, tip: str = "", checked: bool = False, enabled: bool = True) -> QCheckBox:
    box = QCheckBox(text)
    box.setToolTip(tip)
    box.setChecked(checked)
    box.setEnabled(enabled)
    return box


def line_edit(given: float | str | None, tip: str, empty: str = "") -> QLineEdit:
    field = QLineEdit(f"{given:.15g}" if isinstance(given, int | float) else given or "")
    field.setToolTip(tip)
    field.setPlaceholderText(empty)
    return field


def read_number(text: str, what: str) -> float:
    """Read a number with a decimal point or a decimal comma. ``what`` names it in messages."""
    if re.fullmatch(r"[-−]?[1-9]\d{0,2},\d{3}", text.strip()):
        raise InputError(
            f'"{text.strip()}" could be thousands or a fraction. '
            f"Type the {what} without the comma, or with a point."
        )
    try:
        number = float(text.strip().removesuffix("°").replace(",", ".").replace("−", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        cause = f'"{text[:30]}" is not a number' if text.strip() else f"The {what} is empty"
        raise InputError(f"{cause}. Type a number for the {what}.")
    return number


def commit_typing() -> None:
    """Finish the entry that is being typed, by taking the focus from its field."""
    if typing := QApplication.focusWidget():
        typing.clearFocus()


def stacked(parts: Sequence[QWidget], stretch: int | None = None, gap: int = 0) -> QWidget:
    """Return the parts in a column. The part at index ``stretch`` takes the spare height."""
    widget = QWidget()
    column = QVBoxLayout(widget)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(gap)
    for at, part in enumerate(parts):
        column.addWidget(part, int(at == stretch))
    if stretch is None:
        column.addStretch(1)
    return widget


def in_a_row(parts: Sequence[QWidget], *stretched: int) -> QWidget:
    """Return the parts in a row. Those at the indices ``stretched`` take the spare width."""
    widget = QWidget()
    row = QHBoxLayout(widget)
    row.setContentsMargins(0, 3, 0, 3)
    for at, part in enumerate(parts):
        row.addWidget(part, int(at in stretched))
    return widget


def scrolling(parts: Sequence[QWidget]) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(stacked(parts))
    return area


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the style sheet selects on."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        # The widget takes its new padding only after this event.
        QCoreApplication.sendEvent(widget, QEvent(QEvent.Type.StyleChange))


class Label(QLabel):
    """A label that never takes its text for markup. ``role`` picks its look."""

    def __init__(self, text: str = "", role: str = "", wrap: bool = False) -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        if wrap:
            self.setWordWrap(True)
            self.setMinimumWidth(60)  # Without this, one long word would widen the panel.

    def say(self, text: str) -> None:
        """Show the text, and take no room if there is none."""
        self.setText(text)
        self.setVisible(bool(text))


class Choice(QComboBox):
    """A drop-down list, whose options map the text that is shown to a value."""

    def __init__(self, tip: str, options: Mapping[str, object] | None = None) -> None:
        super().__init__()
        self.setToolTip(tip)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.offer(options or {})

    def offer(self, options: Mapping[str, object], chosen: object = None) -> None:
        """Replace the options. A ``chosen`` value that is not among them is added."""
        self.clear()
        for text, value in options.items():
            self.addItem(text, value)
        if chosen is not None:
            if chosen not in options.values():
                self.addItem(str(chosen) or "None", chosen)
            self.choose(chosen)

    def choose(self, value: object) -> None:
        self.setCurrentIndex([self.itemData(at) for at in range(self.count())].index(value))

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, 480))
        super().showPopup()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint as Qt does, but end a long text in an ellipsis and not in half a letter."""
        look = QStyleOptionComboBox()
        self.initStyleOption(look)
        box, field = QStyle.ComplexControl.CC_ComboBox, QStyle.SubControl.SC_ComboBoxEditField
        room = self.style().subControlRect(box, look, field, self).width()
        text = self.currentText().strip()
        look.currentText = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room)
        with QPainter(self) as painter:
            self.style().drawComplexControl(box, look, painter, self)
            self.style().drawControl(QStyle.ControlElement.CE_ComboBoxLabel, look, painter, self)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling past a field must not change the study.


class Spin(QDoubleSpinBox):
    """A number field that takes a decimal comma, and ignores the wheel unless it has the focus."""

    def __init__(self, tip: str, unit: str, decimals: int, step: float) -> None:
        super().__init__(suffix=unit, decimals=decimals, singleStep=step, maximum=9999)
        self.setToolTip(tip)
        self.setLocale(QLocale.c())
        self.setKeyboardTracking(False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        return super().validate(text.replace(",", "."), position)

    def textFromValue(self, value: float) -> str:
        return f"{value:g}"

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class Panel(QWidget):
    """A heading over a column of widgets."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(12, 10, 12, 4)
        self.column.setSpacing(5)
        self.heading = Label(title, "heading")
        self.column.addWidget(self.heading)

    def add_form(self, rows: Mapping[str, QWidget]) -> QFormLayout:
        form = QFormLayout()
        form.setVerticalSpacing(4)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for name, field in rows.items():
            self.add_row(form, name, field)
        self.column.addLayout(form)
        return form

    def add_row(self, form: QFormLayout, name: str, field: QWidget) -> None:
        label = Label(name, "faint")
        label.setToolTip(field.toolTip())
        form.addRow(label, field)

    def show_facts(self, form: QFormLayout, facts: Sequence[tuple[str, str]]) -> None:
        """Replace the form's rows with these names and facts."""
        if form.property("facts") == repr(facts):
            return
        form.setProperty("facts", repr(facts))
        while form.rowCount():
            form.removeRow(0)
        for name, fact in facts:
            text = Label(fact[:60], wrap=True)
            text.setAlignment(Qt.AlignmentFlag.AlignRight)
            self.add_row(form, name[:14], text)

    def relabel(self, form: QFormLayout, field: QWidget, name: str) -> None:
        label = form.labelForField(field)
        assert isinstance(label, Label)
        label.setText(name)

    def add_buttons(self, *buttons: QToolButton) -> None:
        """Add buttons beside the heading."""
        top = QHBoxLayout()
        top.setSpacing(2)
        top.addWidget(self.heading, 1)
        for button in buttons:
            top.addWidget(button)
        self.column.insertLayout(0, top)

    def fields(self) -> list[QWidget]:
        return [w for w in self.findChildren(QWidget) if isinstance(w, QLineEdit | QComboBox)]

    def add_text(self, role: str) -> Label:
        text = Label(role=role, wrap=True)
        text.hide()
        self.column.addWidget(text)
        return text


def enable_form(form: QFormLayout, is_enabled: bool) -> None:
    """Dim or brighten every row of a form."""
    # itemAt is never used. PySide keeps its wrapper after the row has gone, and later crashes.
    panel = form.parentWidget()
    for widget in panel.findChildren(QWidget) if panel else ():
        if form.indexOf(widget) >= 0:
            widget.setEnabled(is_enabled)
