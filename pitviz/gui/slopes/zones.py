"""The bar that selects the zone whose rose is on show, and adds, orders and removes zones."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QToolButton, QWidget

from pitviz.gui.slopes.zone_dialog import ZoneDialog
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.fields import Choice, icon_button
from pitviz.model.settings.pit_design import Design
from pitviz.model.settings.slopes import MAIN_ZONE, Slopes, Zone
from pitviz.study.renaming import with_zone_renamed
from pitviz.support.errors import InputError
from pitviz.valuation.per_block_inputs import rock_types


class ZoneBar(QWidget):
    changed = Signal()  # Another zone has been selected.

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._number: int | None = None
        self._main_name = MAIN_ZONE
        self.unfinished = ""  # why the selected zone's table cannot be used, if it cannot
        self.choice = Choice(
            "The zone whose dips are shown. A block is in the first zone that takes it;\n"
            "the main slopes hold for all the rest."
        )
        self.new = QPushButton("New zone…")
        self.new.setToolTip("Give part of the model its own slopes.")
        self.button = icon_button("dots-vertical", "Change, order and remove slope zones")
        self.button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        menu = QMenu(self)
        self.button.setMenu(menu)
        commands: dict[str, Callable[[], object]] = {
            "New zone…": lambda: self._ask(None),
            "A zone for each rock type": self._add_rock_types,
            "Change this zone…": lambda: self._ask(self.number),
            "Move it earlier": self._promote,
            "Remove it": self._remove,
        }
        self.commands = {
            text: menu.addAction(text, partial(self._once_entry_may_go, do))
            for text, do in commands.items()
        }
        menu.insertSeparator(self.commands["Change this zone…"])
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        row.addWidget(self.choice, 1)
        row.addWidget(self.new)
        row.addWidget(self.button)
        self.new.clicked.connect(self.commands["New zone…"].trigger)
        self.choice.activated.connect(self._choose)
        workspace.study_changed.connect(self._show)
        self._show()

    @property
    def number(self) -> int | None:
        """The selected zone's index. It is None for the main slopes, or if the zone has gone."""
        return None if self._number is None or self._number >= len(self._zones) else self._number

    @property
    def name(self) -> str:
        return self._main_name if self.number is None else self._zones[self.number].name

    @property
    def rose(self) -> Slopes:
        return self._workspace.study.slopes.rose(
            None if self.number is None else self._zones[self.number].pairs
        )

    def name_the_rest(self, name: str) -> None:
        """Set the name of what holds for the rock that no zone takes."""
        if name != self._main_name:
            self._main_name = name
            self._show()

    def with_rose(self, rose: Slopes) -> Slopes:
        """Return the study's slopes with the rose's tolerances, and its dips in this zone."""
        slopes = self._workspace.study.slopes
        if self.number is None:
            return replace(rose, zones=slopes.zones, column=slopes.column)
        zones = list(slopes.zones)
        zones[self.number] = replace(zones[self.number], pairs=rose.pairs)
        return replace(rose, pairs=slopes.pairs, zones=tuple(zones), column=slopes.column)

    @property
    def _zones(self) -> tuple[Zone, ...]:
        return self._workspace.study.slopes.zones

    def _choose(self) -> None:
        number = self.choice.currentData()
        self.choice.choose(self.number)
        if number != self.number:
            self._once_entry_may_go(partial(self._take, number))

    def _once_entry_may_go(self, step: Callable[[], object]) -> None:
        """Take a step that refills the table, but ask first if that holds a bad entry."""

        def discard() -> None:
            self.changed.emit()
            step()

        if not self.unfinished:
            step()
            return
        answers: dialogs.Answers = {
            "Go back": (dialogs.Role.RejectRole, None),
            "Discard": (dialogs.Role.DestructiveRole, discard),
        }
        question = f"An entry for {self.name} is unfinished. {self.unfinished}\n\nDiscard it?"
        dialogs.ask(self.window(), question, answers)

    def _take(self, number: int | None) -> None:
        self._number = number
        self._show()
        self.changed.emit()

    def _edit(self, zones: list[Zone], number: int | None, design: Design | None = None) -> None:
        study = self._workspace.study
        slopes = replace(study.slopes, zones=tuple(zones))
        self._workspace.edit(slopes=slopes, design=design or study.design)
        self._take(number)

    def _show(self) -> None:
        model, zones = self._workspace.model, self._zones
        self._number = self.number
        self.choice.offer({zone.name: at for at, zone in enumerate(zones)})
        self.choice.addItem(self._main_name, None)
        self.new.setEnabled(model is not None)
        self.choice.choose(self.number)
        is_zone = self.number is not None
        can = (model, model and model.rock_column, is_zone, self.number, is_zone)
        for action, is_possible in zip(self.commands.values(), can, strict=True):
            action.setEnabled(bool(is_possible))

    def _ask(self, number: int | None) -> None:
        zone = None if number is None else self._zones[number]

        def take(changed: Zone) -> None:
            at = len(self._zones) if number is None else number
            design = self._workspace.study.design
            if zone is not None:
                design = with_zone_renamed(design, zone.name, changed.name)
            self._edit([*self._zones[:at], changed, *self._zones[at + 1 :]], at, design)

        name = zone.name if zone else f"Zone {len(self._zones) + 1}"
        dialogs.show(ZoneDialog(self.window(), self._workspace, zone, name, self.rose.pairs, take))

    def _add_rock_types(self) -> None:
        model, pairs = self._workspace.model, self._workspace.study.slopes.pairs
        assert model is not None
        rocks, taken = rock_types(model), {zone.name.casefold() for zone in self._zones}
        names = {n.strip().casefold(): n for n in (rocks.names if rocks else ()) if n.strip()}
        try:
            added = [
                Zone(name, pairs, model.rock_column, (name,))
                for plain, name in names.items()
                if plain not in taken
            ]
            self._edit([*self._zones, *added], len(self._zones) if added else self.number)
        except InputError as fault:
            self._workspace.failed.emit(fault)

    def _promote(self) -> None:
        zones, at = list(self._zones), self.number or 0
        zones.insert(at - 1, zones.pop(at))
        self._edit(zones, at - 1)

    def _remove(self) -> None:
        self._edit([zone for at, zone in enumerate(self._zones) if at != self.number], None)
