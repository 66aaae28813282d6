"""The Help menu, and its F1 key. The manual is loaded only when it is first asked for."""

from importlib.metadata import version
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QApplication, QMenu, QTabWidget, QWidget

from pitviz.gui.help.context import topic_of
from pitviz.gui.pages.tabs import PageTabs
from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.fields import Panel

if TYPE_CHECKING:
    from pitviz.gui.help.viewer import Viewer


class HelpMenu(QObject):
    def __init__(self, window: QWidget, tabs: QTabWidget, pages: PageTabs) -> None:
        super().__init__(window)
        self._window, self._tabs, self._pages = window, tabs, pages
        self.viewer: Viewer | None = None
        self.menu = menu = QMenu("&Help", window)
        self.here = menu.addAction("&Help on this", self._explain)
        self.here.setShortcut("F1")
        self.contents = menu.addAction("&Manual", lambda: self.open("README.md"))
        self.search = menu.addAction("&Search the manual…", self._search)
        menu.addAction("&Glossary", lambda: self.open("glossary.md"))
        menu.addSeparator()
        self.about = menu.addAction("&About pitviz", self._show_version)
        window.addAction(self.here)
        # A click must move the focus, or F1 would explain the field that was last typed in.
        for part in (tabs.tabBar(), pages.tabs, pages, *window.findChildren(Panel)):
            part.setFocusPolicy(Qt.FocusPolicy(part.focusPolicy() | Qt.FocusPolicy.ClickFocus))
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._offer_key)

    def open(self, address: str) -> "Viewer":
        """Show the manual at an address, such as "guide/export.md#export-the-blocks"."""
        from pitviz.gui.help.viewer import Viewer

        self.viewer = self.viewer or Viewer()
        self.viewer.open_at(address)
        return self.viewer

    def follow_theme(self) -> None:
        if self.viewer is not None:
            self.viewer.follow_theme()

    def close(self) -> None:
        if self.viewer is not None:
            self.viewer.close()
            self.viewer.deleteLater()
            self.viewer = None

    def _explain(self) -> None:
        self.open(topic_of(QApplication.focusWidget(), self._tabs, self._pages))

    def _search(self) -> None:
        self.open(self.viewer.browser.address if self.viewer else "README.md").query.setFocus()

    def _show_version(self) -> None:
        about = (
            f"pitviz {version('pitviz')}\nOptimal pits and nested shells, proven and shown in 3D."
        )
        dialogs.ask(self._window, about, {"Close": (dialogs.Role.AcceptRole, None)})

    def _offer_key(self, _: QWidget | None, focused: QWidget | None) -> None:
        """Give F1 to each of the window's dialogs, since a dialog blocks the window's own keys."""
        owner = top = focused.window() if focused is not None else None
        while owner is not None and owner is not self._window:
            owner = owner.parentWidget()
        if top is not None and owner is not None and self.here not in top.actions():
            top.addAction(self.here)
