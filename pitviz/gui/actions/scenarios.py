"""The menu that duplicates, renames and switches scenarios."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.fields import commit_typing, icon_button
from pitviz.model.settings.study import Study
from pitviz.study import scenarios
from pitviz.support.errors import InputError


class Scenarios(QObject):
    def __init__(
        self, window: QWidget, workspace: Workspace, compare: Callable[[], object]
    ) -> None:
        super().__init__(window)
        self._window, self._workspace = window, workspace
        self.menu = menu = QMenu("&Scenario", window)
        self.duplicate = menu.addAction("&Duplicate…", self._duplicate)
        self.duplicate.setShortcut("Ctrl+D")
        self.rename = menu.addAction("&Rename…", self._rename)
        self.delete = menu.addAction("De&lete", lambda: self._change(scenarios.without_current))
        self.compare = menu.addAction("&Compare", compare)
        menu.addSeparator()
        self.choices: dict[str, QAction] = {}
        self.button = icon_button(
            "source-branch", "The scenario in hand. Each has its own slopes and economics"
        )
        self.button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.button.setMenu(menu)
        workspace.study_changed.connect(self._show)
        self._show()

    def _change(self, change: Callable[[Study], Study], keeps_fields: bool = False) -> None:
        """With ``keeps_fields``, no setting changes, so any unfinished entries can stay."""
        commit_typing()
        try:
            study = change(self._workspace.study)
            if keeps_fields:
                self._workspace.edit(**vars(study))
            elif study != self._workspace.study:
                self._workspace.replace_study(study)
        except InputError as fault:
            self._workspace.failed.emit(fault)
        self._show()

    def _duplicate(self) -> None:
        def take(name: str) -> None:
            self._change(partial(scenarios.duplicated, name=name), keeps_fields=True)

        name = scenarios.free_name(self._workspace.study)
        dialogs.ask_name(self._window, "The name of the copy:", name, take)

    def _rename(self) -> None:
        def take(name: str) -> None:
            self._change(partial(scenarios.renamed, name=name), keeps_fields=True)

        dialogs.ask_name(self._window, "The scenario's name:", self._workspace.study.name, take)

    def _show(self) -> None:
        study = self._workspace.study
        if list(self.choices) != (names := scenarios.names_in(study)):
            for action in self.choices.values():
                self.menu.removeAction(action)
                action.deleteLater()
            self.choices = {
                name: self.menu.addAction(
                    _plain(name), partial(self._change, partial(scenarios.switched, name=name))
                )
                for name in names
            }
        for name, action in self.choices.items():
            action.setCheckable(True)
            action.setChecked(name == study.name)
        self.button.setText(f"{_plain(study.name[:16])} ▾")
        self.menu.setEnabled(self._workspace.model is not None)
        for action in (self.delete, self.compare):
            action.setEnabled(bool(study.others))


def _plain(name: str) -> str:
    """Return the name on one line, with its ampersands escaped for a menu."""
    return " ".join(name.split()).replace("&", "&&")
