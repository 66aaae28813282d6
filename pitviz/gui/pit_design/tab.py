"""The Design tab: its buttons, and the forms of the benches, the ramp and the route."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtGui import QAction, QHideEvent, QShowEvent
from PySide6.QtWidgets import QAbstractButton, QLineEdit, QPushButton, QVBoxLayout, QWidget

from pitviz.gui.pit_design.commands import DesignCommands
from pitviz.gui.pit_design.defaults import route_defaults, rule_defaults
from pitviz.gui.pit_design.wall_dialog import BY_WALL, WallDialog
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.fields import Choice, commit_typing, icon, icon_button, in_a_row, scrolling
from pitviz.gui.widgets.settings_form import SettingsForm, forms_of
from pitviz.model.pit_series import SERIES
from pitviz.model.settings.declaration import Setting
from pitviz.model.settings.pit_design import Design
from pitviz.views.text.pit_names import pit_name

_PIT_SETTINGS = ("shell", "pushback")  # One list stands for both.


class DesignForm(SettingsForm):
    """A form whose empty fields show the numbers that stand in for them."""

    def __init__(
        self,
        workspace: Workspace,
        chooser: dialogs.Chooser,
        section: str,
        settings: Sequence[Setting],
    ) -> None:
        self._pits: dict[str, object] = {}
        super().__init__(workspace, chooser, section, settings)
        self.column.setContentsMargins(12, 6, 12, 0)
        self._usual = {name: field.placeholderText() for name, field in self.texts.items()}

    def field(self, name: str) -> QWidget:
        return self.pit if name in _PIT_SETTINGS else super().field(name)

    def show_defaults(self, texts: dict[str, str]) -> None:
        for name, field in self.texts.items():
            field.setPlaceholderText(texts.get(name, self._usual[name]))

    def _add_text(self, declared: Setting) -> None:
        if declared.name == _PIT_SETTINGS[0]:
            self.pit = Choice("The pit that the design follows.")
            self.pit.activated.connect(self._read_pit)
            self._workspace.study_changed.connect(self._list_pits)
            self._workspace.result_changed.connect(self._list_pits)
            self._add_row(declared, self.pit)
        elif declared.name not in _PIT_SETTINGS:
            super()._add_text(declared)
        if declared.name in BY_WALL:
            field = self.texts[declared.name]
            table = field.addAction(
                icon("table", "faint"), QLineEdit.ActionPosition.TrailingPosition
            )
            table.setToolTip("By slope zone and azimuth…")
            table.triggered.connect(self._ask_walls)
            field.setToolTip(
                f"{declared.help}\nThe small table gives it by slope zone and azimuth."
            )

    def _show_study(self, afresh: bool = False) -> None:
        super()._show_study(afresh)
        for field in self.texts.values():
            if not field.hasFocus():
                field.setCursorPosition(0)  # A long entry shows its beginning.

    def _list_pits(self) -> None:
        result, design = self._workspace.result, self._workspace.study.design
        pits: dict[str, object] = {"The final pit": ""}
        if result is not None:
            pushbacks = result.pits_of("pushbacks")
            for number in range(1, len(pushbacks.figures if pushbacks else ()) + 1):
                pits[SERIES["pushbacks"].pit_name.format(number)] = f"pushback {number}"
            for number in range(1, len(result.factors) + 1):
                pits[pit_name(result, number)] = f"shell {number}"
        chosen = next(
            (f"{n} {getattr(design, n)}" for n in _PIT_SETTINGS if getattr(design, n)), ""
        )
        if chosen not in pits.values():
            pits[chosen.capitalize()] = chosen
        if pits != self._pits:
            self._pits = pits
            self.pit.offer(pits)
        self.pit.choose(chosen)

    def _read_pit(self) -> None:
        name, _, number = self.pit.currentData().partition(" ")
        chosen = {own: int(number) if own == name else None for own in _PIT_SETTINGS}
        self._change(chosen)

    def _ask_walls(self) -> None:
        commit_typing()
        workspace, result = self._workspace, self._workspace.result
        zones = [zone.name for zone in workspace.study.slopes.zones]
        unit = workspace.model.grid.unit if workspace.model else "m"

        def defaults(settings: Design) -> dict[str, str]:
            return {} if result is None else rule_defaults(settings, result)

        dialogs.show(WallDialog(self.window(), self._values, zones, unit, defaults, self._change))

    def _change(self, changes: dict[str, Any]) -> None:
        self._workspace.edit(design=replace(self._values, **changes))


class DesignTab(QWidget):
    """The design is kept current for as long as this tab is in sight."""

    def __init__(
        self, workspace: Workspace, chooser: dialogs.Chooser, commands: DesignCommands
    ) -> None:
        super().__init__()
        self._workspace = workspace
        self._defaults_of: object = None
        self.forms = forms_of(workspace, chooser, "design", DesignForm)
        self.design, self.search = _button(commands.design), _button(commands.search)
        self.remove = icon_button("trash-can-outline", commands.remove.toolTip())
        _follow(self.remove, commands.remove)
        buttons = in_a_row([self.design, self.search, self.remove], 0)
        buttons.setContentsMargins(12, 4, 12, 0)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(buttons)
        column.addWidget(scrolling([*self.forms.values()]), 1)
        workspace.state_changed.connect(self._show_defaults)

    def showEvent(self, event: QShowEvent) -> None:
        self._workspace.designs.want(self, True)
        self._show_defaults()

    def hideEvent(self, event: QHideEvent) -> None:
        self._workspace.designs.want(self, False)

    def _show_defaults(self) -> None:
        workspace = self._workspace
        if not self.isVisible():
            return
        result = workspace.result if workspace.is_current(workspace.result) else None
        settings, design = workspace.study.design, workspace.designs.current
        if self._defaults_of == (subject := (settings, design, result and result.study)):
            return
        self._defaults_of = subject
        texts = {} if result is None else rule_defaults(settings, result)
        for form in self.forms.values():
            form.show_defaults(texts | (route_defaults(design) if design else {}))


def _button(action: QAction) -> QPushButton:
    button = QPushButton()
    action.changed.connect(partial(_name, button, action))
    _name(button, action)
    _follow(button, action)
    return button


def _name(button: QPushButton, action: QAction) -> None:
    button.setText(action.text().replace("&", ""))


def _follow(button: QAbstractButton, action: QAction) -> None:
    """Make a button do what a menu item does, whenever that can be done."""
    keys = action.shortcut().toString()
    button.setToolTip(f"{action.toolTip()} ({keys})" if keys else action.toolTip())
    button.setEnabled(action.isEnabled())
    action.enabledChanged.connect(button.setEnabled)
    button.clicked.connect(action.trigger)
