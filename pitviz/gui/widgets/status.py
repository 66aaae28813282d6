"""The status bar and the notice, which say what is running and what went wrong."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, Qt, QTimerEvent
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QStatusBar, QWidget

from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import Label, icon_button
from pitviz.views.style.themes import theme
from pitviz.views.text import number_format
from pitviz.views.text.controls import without_flags

_BEAT_MS = 300


class Notice(QFrame):
    """A strip above the 3D view that reports a failure, and leaves the work in sight."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("notice")
        self.text = Label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.remedy = QPushButton()
        self.remedy.clicked.connect(self._mend)
        self._action: Callable[[], object] = lambda: None
        dismiss = icon_button("close", "Dismiss")
        dismiss.clicked.connect(self.hide)
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 6, 6, 6)
        row.addWidget(self.text, 1)
        row.addWidget(self.remedy)
        row.addWidget(dismiss)
        self.hide()

    def warn(
        self, message: str, remedy: str = "", action: Callable[[], object] = lambda: None
    ) -> None:
        self.text.setText(without_flags(message))
        self.remedy.setText(remedy)
        self.remedy.setVisible(bool(remedy))
        self._action = action
        self.show()

    def _mend(self) -> None:
        self._action()


class Gauge(QWidget):
    """A progress bar.

    Qt's own bar repaints the window at each change, which starves the work if there is no GPU.
    """

    def __init__(self) -> None:
        super().__init__()
        self.share: float | None = None  # None while it is not known
        self._beats = 0
        self.setFixedSize(160, 6)
        self.startTimer(_BEAT_MS)

    def timerEvent(self, event: QTimerEvent) -> None:
        self._beats += 1
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        start, length = (self._beats % 5 / 5, 0.2) if self.share is None else (0, self.share)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            for colour, left, part in ((theme().rule, 0, 1), (theme().accent, start, length)):
                painter.setBrush(QColor(colour))
                bar = QRectF(left * self.width(), 0, part * self.width(), self.height())
                painter.drawRoundedRect(bar, 3, 3)


class Status(QStatusBar):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(sizeGripEnabled=False)
        self._workspace = workspace
        self._was_busy = False
        self._was_designing = False
        self.task, self.place = Label(role="faint"), Label(role="faint")
        self.task.setMinimumWidth(1)
        self.bar = Gauge()
        self.cancel = QPushButton("Cancel")
        self.cancel.setObjectName("cancel")
        self.cancel.setToolTip("Stop the work in hand (Esc). What is on screen stays.")
        self.cancel.clicked.connect(self.stop)
        for widget in (self.cancel, self.bar, self.task):
            self.addWidget(widget)
        self.addPermanentWidget(self.place)
        self.setFixedHeight(26)
        self.setContentsMargins(8, 0, 8, 0)
        workspace.state_changed.connect(self._show)
        self._show()

    def stop(self) -> None:
        if self._was_busy or self._workspace.solving:
            self._workspace.cancel()
            self.task.setText("Cancelled")

    def say(self, text: str) -> None:
        self._was_busy = False
        self.task.setText(text)

    def _show(self) -> None:
        workspace = self._workspace
        worker = next((worker for worker in workspace.workers if worker.busy), None)
        self.bar.setVisible(worker is not None)
        self.cancel.setVisible(worker is not None)
        if worker is not None:
            self.task.setText(f"{worker.task}…")
            self.bar.share, self._was_designing = worker.share, worker is workspace.designer
        elif self._was_busy:
            self.task.setText("" if self._was_designing else self._solve_summary())
        self._was_busy = worker is not None

    def _solve_summary(self) -> str:
        result = self._workspace.result
        if result is None or result.proven is None or not self._workspace.is_current(result):
            return ""
        if result.seconds["solve"] < 1e-3:  # nothing that the pit depends on has changed
            return ""
        shells = f" and {len(result.factors)} shells" if len(result.factors) > 1 else ""
        return f"Solved the pit{shells} in {number_format.rounded(result.seconds['solve'], 2)} s"
