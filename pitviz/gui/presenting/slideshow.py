"""The presentation mode: the saved views or the tour, full screen."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject, QPoint, QRect, QTimer
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QToolTip, QWidget

from pitviz.export.options import ExportOptions
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.viewport.view import View
from pitviz.study.result import Result
from pitviz.support.progress import Progress
from pitviz.views.scene.saved_views import Shot, ShotBuilder, aim
from pitviz.views.style.themes import LIGHT, theme
from pitviz.views.tour import slides

_STEPS = {"Right": 1, "Down": 1, "Space": 1, "PgDown": 1, "Left": -1, "Up": -1, "PgUp": -1}
_LETTERING = 1.45  # how many times larger the text is in full screen
_HINT = "The arrow keys change the view. Esc ends."


class Slideshow(QObject):
    def __init__(self, workspace: Workspace, view: View, others: Sequence[QWidget]) -> None:
        """``others`` are the window's other parts, which are hidden during the slideshow."""
        super().__init__(view)
        self._workspace, self._view, self._others = workspace, view, others
        self.shots: list[Shot] = []
        self.at = 0
        self._hidden: list[QWidget] = []
        self._state = view.window().windowState()
        actions: dict[str, Callable[[], object]] = {"Esc": self.stop, "F11": self.stop}
        actions |= {key: partial(self._step, by) for key, by in _STEPS.items()}
        self._keys = [QShortcut(QKeySequence(key), view, do) for key, do in actions.items()]
        self._listen(False)
        # The hint waits 600 ms, for the window to fill the screen.
        self._hint = QTimer(self, singleShot=True, interval=600)
        self._hint.timeout.connect(self._show_hint)

    def start(self, result: Result, subject: int | None = None) -> None:
        """Build every view first, so that none keeps the audience waiting, then begin.

        ``subject`` takes the place of the final pit in the views that name no shell.
        """
        if not self._view.confirm_drawn():
            return
        runs, loaded = self._workspace.keeper.runs, self._workspace.loaded
        digests = loaded.digests if loaded else None
        # The tour takes the window's theme, while a saved view keeps its own.
        options = ExportOptions(light=theme() is LIGHT and not result.study.presentation.views)

        def work(progress: Progress) -> list[list[Shot]]:
            shot_builder = ShotBuilder(result, progress, subject, runs, digests)
            return [list(slides(shot_builder, result, subject, options.finished))]

        self._workspace.presenter.start(work, self._begin, self._workspace.failed.emit)

    def stop(self) -> None:
        self._listen(False)
        self._hint.stop()
        QToolTip.hideText()
        self.shots = []
        for part in self._hidden:
            part.show()
        self._view.scene.zoom = self._view.devicePixelRatioF()
        self._view.window().setWindowState(self._state)
        self._view.show_instead(None)

    def _begin(self, shots: list[Shot]) -> None:
        window = self._view.window()
        self.shots, self.at, self._state = shots, 0, window.windowState()
        self._hidden = [part for part in self._others if part.isVisible()]
        for part in self._hidden:
            part.hide()
        window.showFullScreen()
        self._view.scene.zoom *= _LETTERING
        self._listen(True)
        self._show()
        self._hint.start()

    def _show_hint(self) -> None:
        view = self._view
        left = (view.width() - view.fontMetrics().horizontalAdvance(_HINT)) // 2
        QToolTip.showText(
            view.mapToGlobal(QPoint(left, view.height() - 80)), _HINT, view, QRect(), 4000
        )

    def _step(self, by: int) -> None:
        if 0 <= self.at + by < len(self.shots):
            self.at += by
            self._show()

    def _show(self) -> None:
        frame, view = self.shots[self.at]
        self._view.show_instead(frame, may_turn=False)
        self._view.flight.to(lambda: aim(self._view.scene, view))

    def _listen(self, listens: bool) -> None:
        for key in self._keys:
            key.setEnabled(listens)
