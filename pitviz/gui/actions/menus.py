"""The menus and the toolbar."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHBoxLayout,
    QMainWindow,
    QMenu,
    QMenuBar,
    QSizePolicy,
    QToolBar,
    QWidget,
)

from pitviz.export import FORMATS
from pitviz.gui.actions.export import Exporter
from pitviz.gui.actions.open_files import FileOpener
from pitviz.gui.actions.scenarios import Scenarios
from pitviz.gui.layout.results_pane import ResultsPane
from pitviz.gui.presenting.menus import Presenter
from pitviz.gui.state.display import Display
from pitviz.gui.state.document import Document
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.viewport.view import View
from pitviz.gui.widgets.fields import commit_typing
from pitviz.gui.widgets.icons import Ink, icon
from pitviz.gui.widgets.status import Status
from pitviz.model.settings.source import DEMO

_LOOKS = {
    "Iso": ("cube-outline", "Look down from the south-east"),
    "Top": ("map-outline", "Look straight down, with north up"),
    "North": ("arrow-up-thin", "Look north"),
    "East": ("arrow-right-thin", "Look east"),
}


class Menus(QObject):
    def __init__(
        self,
        window: QMainWindow,
        workspace: Workspace,
        document: Document,
        file_opener: FileOpener,
        exporter: Exporter,
        view: View,
        status: Status,
    ) -> None:
        super().__init__(window)
        self._window, self._workspace, self._document, self._file_opener = (
            window,
            workspace,
            document,
            file_opener,
        )
        self._floating: QWidget | None = None  # the window of the undocked results
        bar = QToolBar(movable=False, iconSize=QSize(16, 16))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        # The toolbar shares the menus' row, to leave more of a laptop's screen to the 3D view.
        menus = QMenuBar(nativeMenuBar=False)
        menus.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.top = top = QFrame(window)
        top.setObjectName("top")
        row = QHBoxLayout(top)
        row.setContentsMargins(0, 0, 0, 1)
        row.addWidget(menus)
        row.addSpacing(18)
        row.addWidget(bar, 1)
        window.setMenuWidget(top)

        self._add_file_menu(menus.addMenu("&File"), exporter)
        menu = menus.addMenu("&Edit")
        self.undo = self._add(menu, "&Undo", partial(self._after_typing, workspace.undo), "Ctrl+Z")
        self._add_icon(self.undo, "undo", "Take back the last change to a setting")
        self.redo = self._add(menu, "&Redo", partial(self._after_typing, workspace.redo))
        self.redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        self._add_icon(self.redo, "redo", "Make the change again")

        menu = self._pit_menu = menus.addMenu("&Pit")
        self.optimize = self._add(
            menu, "&Optimize", partial(self._after_typing, workspace.optimize), "F5"
        )
        self._add_icon(self.optimize, "play", "Find the pit, its shells and its bound", "ore")
        self.live = self._add(menu, "&Live", lambda: workspace.set_live(self.live.isChecked()))
        self._add_icon(self.live, "lightning-bolt", "Optimize again after every edit")
        self.live.setCheckable(True)
        self.live.setChecked(workspace.live)
        self.cancel = self._add(menu, "&Cancel", status.stop, "Esc")
        bar.addActions([self.open, self.save, self.undo, self.redo])
        # These icons are well known, so they go without text to save room.
        for action in bar.actions():
            action.setPriority(QAction.Priority.LowPriority)
        bar.addSeparator()
        bar.addActions([self.optimize, self.live])
        bar.addSeparator()

        menu = menus.addMenu("&View")
        self.looks = {}
        for number, (name, (picture, tip)) in enumerate(_LOOKS.items(), 1):
            self.looks[name] = self._add(menu, name, partial(view.look, name), f"Ctrl+{number}")
            self._add_icon(self.looks[name], picture, tip)
            bar.addAction(self.looks[name])
        menu.addSeparator()

        self._bar, self._menus, self._view_menu = bar, menus, menu
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._watch)
        workspace.state_changed.connect(self._enable)
        self._enable()

    def add_layout(
        self, panels: Sequence[QWidget], pane: ResultsPane, reset: Callable[[], object]
    ) -> None:
        def show_panels() -> None:
            for panel in panels:
                panel.setVisible(self.panels.isChecked())
            pane.put_away(not self.panels.isChecked())

        def reset_layout() -> None:
            self.panels.setChecked(True)
            show_panels()
            reset()

        def show_docking() -> None:
            self.docking.setText("Doc&k the results" if pane.is_floating else "Undoc&k the results")
            # A shortcut works only in the windows that hold its action.
            pane.floating.addActions(self._with_shortcuts())

        menu, self._floating = self._view_menu, pane.floating
        self.panels = self._add(menu, "&Panels", show_panels, "F9")
        self.panels.setCheckable(True)
        self.panels.setChecked(True)
        self.docking = self._add(menu, "", lambda: pane.set_floating(not pane.is_floating), "F8")
        self.reset_layout = self._add(menu, "&Reset layout", reset_layout)
        menu.addSeparator()
        pane.docking_changed.connect(show_docking)
        show_docking()

    def add_design(self, actions: Sequence[QAction]) -> None:
        self._pit_menu.addSeparator()
        self._pit_menu.addActions(actions)

    def add_tools(
        self, display: Display, scenarios: Scenarios, open_page: Callable[[str], object]
    ) -> None:
        self._pit_menu.addSeparator()
        for page in ("Pit by pit", "Schedule", "Cash flow", "Risk", "Cross-check", "Sensitivity"):
            self._add(self._pit_menu, page, partial(open_page, page))
        self.measure = self._add(
            self._view_menu, "&Measure", lambda: display.measure(self.measure.isChecked()), "Ctrl+M"
        )
        self._add_icon(
            self.measure, "ruler", "Click two points for their distance, azimuth and dip"
        )
        self.measure.setCheckable(True)
        self._bar.addAction(self.measure)
        self._bar.addSeparator()
        self._bar.addWidget(scenarios.button)
        self._menus.insertMenu(self._view_menu.menuAction(), scenarios.menu)

    def add_presenter(self, presenter: Presenter) -> None:
        presenter.add_finishes(self._view_menu)
        self._menus.addMenu(presenter.menu)
        self._bar.addSeparator()
        self._bar.addAction(presenter.start)

    def add_help(self, menu: QMenu) -> None:
        self._menus.addMenu(menu)

    def _add_file_menu(self, menu: QMenu, exporter: Exporter) -> None:
        file_opener, document = self._file_opener, self._document
        self.open = self._add(menu, "&Open…", file_opener.choose, "Ctrl+O")
        self._add_icon(
            self.open, "folder-open-outline", "Open a model or a study, or drop one here"
        )
        self.recent = menu.addMenu("Open &recent")
        menu.aboutToShow.connect(self.list_recent)
        self._add(menu, "Open the &demo", partial(file_opener.open_path, DEMO))
        menu.addSeparator()
        self.save = self._add(menu, "&Save", document.save, "Ctrl+S")
        self._add_icon(self.save, "content-save-outline", "Save every setting as a study")
        self.save_as = self._add(menu, "Save &as…", document.save_as, "Ctrl+Shift+S")
        self.exports = menu.addMenu("&Export")
        for _, kinds in groupby(FORMATS, key=lambda kind: kind.group):
            self.exports.addSeparator()
            for kind in kinds:
                text = f"{kind.description} ({kind.extension})…"
                self._add(self.exports, text, partial(exporter.choose, kind))
        menu.addSeparator()
        self._need_file = (
            self._add(menu, "Review the &import…", file_opener.edit_source),
            self._add(menu, "Re&link the model…", file_opener.relink_model),
        )
        topography = self._add(menu, "&Topography…", file_opener.choose_topography)
        self.settings = self._add(menu, "A&pply settings from a file…", file_opener.choose_settings)
        self._need_model = (self.save, self.save_as, topography, self.settings)
        menu.addSeparator()
        self._add(menu, "E&xit", self._window.close, "Ctrl+Q")

    def list_recent(self) -> None:
        self.recent.clear()
        for path in self._document.recent:
            self._add(
                self.recent, path.replace("&", "&&"), partial(self._file_opener.open_path, path)
            )
        self.recent.setEnabled(not self.recent.isEmpty())

    def _add(self, menu: QMenu, text: str, do: Callable[[], object], keys: str = "") -> QAction:
        action = menu.addAction(text)
        action.setShortcut(keys)
        action.triggered.connect(lambda: do())
        return action

    def _add_icon(self, action: QAction, picture: str, tip: str, ink: Ink = "ink") -> None:
        """Give an action the icon, short text and tooltip that the toolbar shows."""
        keys = action.shortcut().toString()
        action.setIcon(icon(picture, ink))
        action.setIconText(action.text().replace("&", "").removesuffix("…"))
        action.setIconVisibleInMenu(False)
        action.setToolTip(f"{tip} ({keys})" if keys else tip)

    def _with_shortcuts(self) -> list[QAction]:
        menus = self._window.findChildren(QMenu)
        return [action for menu in menus for action in menu.actions() if action.shortcuts()]

    def _after_typing(self, action: Callable[[], object]) -> None:
        """Run an action once the text that is being typed has been taken into the study."""
        commit_typing()
        action()

    def _watch(self, _: QWidget | None, focused: QWidget | None) -> None:
        if focused is not None and focused.window() in (self._window, self._floating):
            focused.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Keep undo and redo from a text field, which would change its text but not the study."""
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        keys = QKeySequence(event.keyCombination())
        return keys in (*self.undo.shortcuts(), *self.redo.shortcuts())

    def _enable(self) -> None:
        workspace = self._workspace
        for action in (self.optimize, *self._need_model):
            action.setEnabled(workspace.model is not None)
        for action in self._need_file:
            action.setEnabled(workspace.study.source.path != DEMO)
        self.undo.setEnabled(
            bool(
                workspace.earlier
                or workspace.unfinished
                or (workspace.faults and not workspace.needs_economics)
            )
        )
        self.redo.setEnabled(bool(workspace.later))
        self.exports.setEnabled(workspace.result is not None)
        # Cancel is off when nothing runs, or it would take Esc from a cell that is being edited.
        self.cancel.setEnabled(any(worker.busy for worker in workspace.workers))
