"""The menus and the toolbar."""

from collections.abc import Callable, Sequence
from functools import partial
from importlib.metadata import version

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHBoxLayout,
    QMainWindow,
    QMenu,
    QMenuBar,
    QMessageBox,
    QSizePolicy,
    QToolBar,
    QWidget,
)

from pitviz.export import FORMATS
from pitviz.gui.design import Design
from pitviz.gui.fields import icon
from pitviz.gui.files import Files
from pitviz.gui.status import Status
from pitviz.gui.view import View
from pitviz.model.source import DEMO
from pitviz.views import style

_LOOKS = {
    "Iso": ("cube-outline", "Look down from the south-east"),
    "Plan": ("map-outline", "Look straight down, with north up"),
    "North": ("arrow-up-thin", "Look north"),
    "East": ("arrow-right-thin", "Look east"),
}
_HELP = (
    "Drag to turn the view. Hold Shift and drag, or drag with the middle button, to move it. "
    "Turn the wheel to zoom.\n\nRest the pointer on any field to read what it does to the pit."
)


class Commands(QObject):
    def __init__(
        self,
        window: QMainWindow,
        design: Design,
        files: Files,
        view: View,
        status: Status,
        panels: Sequence[QWidget],
    ) -> None:
        super().__init__(window)
        self._window, self._design = window, design
        bar = QToolBar(movable=False, iconSize=QSize(16, 16))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        # On the menus' own row, which leaves the height of a laptop's screen to the 3D view.
        menus = QMenuBar(nativeMenuBar=False)
        menus.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        top = QFrame(window)
        top.setObjectName("top")
        row = QHBoxLayout(top)
        row.setContentsMargins(0, 0, 0, 1)
        row.addWidget(menus)
        row.addSpacing(18)
        row.addWidget(bar, 1)
        window.setMenuWidget(top)

        menu = menus.addMenu("&File")
        self.open = self._add(menu, "&Open…", files.choose_model, "Ctrl+O")
        self._dress(
            self.open, "folder-open-outline", "Open a block model, or drop one on the window"
        )
        self._add(menu, "Open the &demo", partial(files.open_path, DEMO))
        self.exports = menu.addMenu("&Export")
        for kind in FORMATS:
            text = f"{kind.description} ({kind.extension})…"
            self._add(self.exports, text, partial(files.choose_export, kind))
        menu.addSeparator()
        self._add(menu, "E&xit", window.close, "Ctrl+Q")

        menu = menus.addMenu("&Pit")
        self.optimize = self._add(menu, "&Optimize", self._optimize, "F5")
        self._dress(self.optimize, "play", "Find the pit, its shells and its bound", style.ORE)
        self.live = self._add(menu, "&Live", lambda: design.set_live(self.live.isChecked()))
        self._dress(self.live, "lightning-bolt", "Optimize again after every edit")
        self.live.setCheckable(True)
        self.live.setChecked(design.live)
        self.cancel = self._add(menu, "&Cancel", status.stop, "Esc")
        bar.addAction(self.open)
        bar.addSeparator()
        bar.addActions([self.optimize, self.live])
        bar.addSeparator()

        menu = menus.addMenu("&View")
        self.looks = {}
        for number, (name, (picture, tip)) in enumerate(_LOOKS.items(), 1):
            self.looks[name] = self._add(menu, name, partial(view.look, name), f"Ctrl+{number}")
            self._dress(self.looks[name], picture, tip)
            bar.addAction(self.looks[name])
        menu.addSeparator()

        def show_panels() -> None:
            for panel in panels:
                panel.setVisible(self.panels.isChecked())

        self.panels = self._add(menu, "&Panels", show_panels, "F9")
        self.panels.setCheckable(True)
        self.panels.setChecked(True)

        self._add(menus.addMenu("&Help"), "&Using pitviz", self._show_help, "F1")
        design.state_changed.connect(self._enable)
        self._enable()

    def _add(self, menu: QMenu, text: str, do: Callable[[], object], keys: str = "") -> QAction:
        action = menu.addAction(text)
        action.setShortcut(keys)
        action.triggered.connect(lambda: do())
        return action

    def _dress(self, action: QAction, picture: str, tip: str, colour: str = style.INK) -> None:
        keys = action.shortcut().toString()
        action.setIcon(icon(picture, colour))
        action.setIconText(action.text().replace("&", "").removesuffix("…"))
        action.setIconVisibleInMenu(False)
        action.setToolTip(f"{tip} ({keys})" if keys else tip)

    def _optimize(self) -> None:
        if typing := QApplication.focusWidget():
            typing.clearFocus()  # so that what is being typed counts
        self._design.optimize()

    def _enable(self) -> None:
        design = self._design
        self.optimize.setEnabled(design.model is not None)
        self.exports.setEnabled(design.result is not None)
        # Only while there is work to stop, or it would take Esc from a cell that is being edited.
        self.cancel.setEnabled(any(worker.busy for worker in design.workers))

    def _show_help(self) -> None:
        QMessageBox.about(self._window, f"pitviz {version('pitviz')}", _HELP)
