"""What a person does at the window."""

import time

import numpy as np
from PySide6.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import (
    QDragEnterEvent,
    QDropEvent,
    QImage,
    QKeySequence,
    QMouseEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QDialog, QLineEdit, QMessageBox, QPushButton

from pitviz.gui.window import Window

LEFT = Qt.MouseButton.LeftButton
PATIENCE = 180  # The wait is this many seconds, because the first solve compiles.


def changed(before, after):
    """Return the share of pixels that plainly differ."""
    return float((abs(before - after).max(axis=2) > 30).mean())


class User:
    def __init__(self, qtbot, folder):
        self.bot, self.window = qtbot, Window(folder)
        self.workspace = self.window.workspace
        self.keeps_values = True  # whether to answer that a model's value column is to be used
        self.window.show()
        qtbot.waitExposed(self.window)
        QApplication.processEvents()

    @property
    def pit(self):
        assert self.workspace.is_current(self.workspace.result)
        assert self.workspace.result.proven
        return self.workspace.result.pit

    @property
    def notice(self):
        return self.window.notice.text.text() if self.window.notice.isVisible() else ""

    @property
    def warnings(self):
        """The rows of the result card's warnings by their headlines, from the top."""
        return {row.headline.text(): row for row in self.window.result.warnings.rows}

    def cure(self, headline, button=0):
        """Open a warning and press one of its buttons."""
        row = self.warnings[headline]
        if not row.headline.isChecked():
            self.click(row.headline)
        self.click(row.buttons[button])
        self.settle()

    def wait(self, condition):
        """Wait for a condition. qtbot's own wait would hold the GIL and starve the workers."""
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline
            QApplication.processEvents()
            time.sleep(0.002)

    def settle(self):
        QApplication.processEvents()
        for _ in range(2):  # A chart that comes into sight asks to be drawn, so wait twice.
            self.wait(lambda: not self.window.busy)
            self._keep_values()
            self.wait(lambda: not self.window.view.flight.busy)
            QApplication.processEvents()

    def _keep_values(self):
        for box in self.window.findChildren(QMessageBox) if self.keeps_values else ():
            if box.isVisible() and "Which should value the blocks?" in box.text():
                box.defaultButton().click()
                self.window.activateWindow()

    def click_chart(self, chart, point, button=LEFT):
        """Click a point of the chart's axes, placed by matplotlib's own transform."""
        self.settle()
        x, y = chart.picture.figure.axes[0].transData.transform(point) / chart.devicePixelRatioF()
        self.bot.mouseClick(chart, button, pos=QPointF(x, chart.height() - y).toPoint())
        self.settle()

    def pixels(self):
        self.settle()
        return np.asarray(self.window.view.picture()).astype(int)

    def look_at(self, widget):
        """Return the red, green and blue of a widget's pixels."""
        self.settle()
        image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
        pixels = np.array(image.constBits()).reshape(image.height(), image.width(), 4)
        return pixels[:, :, :3].astype(int)

    def focus(self, widget):
        widget.window().activateWindow()
        widget.setFocus()
        self.wait(widget.hasFocus)

    def press(self, keys):
        """Press keys, such as "Ctrl+Z", in whatever has the focus."""
        self.bot.keySequence(QApplication.focusWidget(), QKeySequence(keys))
        self.settle()

    def click(self, widget):
        tabs = self.window.tabs
        for page in map(tabs.widget, range(tabs.count())):
            if page.isAncestorOf(widget):
                tabs.setCurrentWidget(page)
        assert widget.isVisible() and widget.isEnabled()
        widget.click()

    def hover(self, widget, place):
        """Rest the pointer on a place. Moving the real pointer would report it only later."""
        at, none = QPointF(place), Qt.MouseButton.NoButton
        how = none, none, Qt.KeyboardModifier.NoModifier
        event = QMouseEvent(QEvent.Type.MouseMove, at, widget.mapToGlobal(at), *how)
        QApplication.sendEvent(widget, event)

    def drag(self, widget, *places, between=lambda: None):
        """Drag through the places with real mouse events, and call ``between`` after each move."""
        start, *rest = (QPointF(place).toPoint() for place in places)
        self.bot.mousePress(widget, LEFT, pos=start)
        for place in rest:
            self.bot.mouseMove(widget, place)
            between()
        self.bot.mouseRelease(widget, LEFT, pos=rest[-1])

    def turn_wheel(self, widget):
        """Turn the wheel forward by one notch, over the middle of a widget."""
        keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
        at = QPointF(widget.rect().center())
        QApplication.sendEvent(widget, QWheelEvent(at, at, QPoint(), QPoint(0, 120), *keys, False))

    def open_page(self, name):
        self.window.pages.open(name)
        self.settle()

    def type(self, field, text):
        assert field.isEnabled()
        field.selectAll()
        self.bot.keyClick(field, Qt.Key.Key_Delete)
        self.bot.keyClicks(field, text)
        if field.window() is self.window:
            self.bot.keyClick(field, Qt.Key.Key_Return)
        else:  # In a dialog, Return would also press the default button.
            field.editingFinished.emit()

    def choose(self, choice, value):
        choice.choose(value)
        choice.activated.emit(choice.currentIndex())

    def type_dip(self, text, row=0):
        table = self.window.slopes.table
        table.editItem(table.item(row, 1))
        editor = table.indexWidget(table.model().index(row, 1))
        self.type(editor, text)
        QApplication.processEvents()

    def drop(self, *paths):
        mime = QMimeData()
        mime.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        how = Qt.DropAction.CopyAction, mime, LEFT, Qt.KeyboardModifier.NoModifier
        at = self.window.rect().center()
        QApplication.sendEvent(self.window, QDragEnterEvent(QPointF(at), *how))
        QApplication.sendEvent(self.window, QDropEvent(QPointF(at), *how))

    def dialogs(self):
        self.settle()
        return [dialog for dialog in self.window.findChildren(QDialog) if dialog.isVisible()]

    def dialog(self):
        (dialog,) = self.dialogs()
        return dialog

    def answer(self, text):
        buttons = self.dialog().findChildren(QPushButton)
        (button,) = (button for button in buttons if button.text().replace("&", "") == text)
        self.click(button)

    def choose_file(self, path):
        dialog = self.dialog()
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()
        self.settle()

    def leave(self):
        for dialog in self.window.findChildren(QDialog):
            if dialog.isVisible():
                dialog.reject()
        if self.window.isVisible():
            self.window.abandon()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
