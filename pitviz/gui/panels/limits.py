"""What the pit must respect besides its slopes."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QDialog, QListWidget, QPushButton, QVBoxLayout, QWidget

from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.fields import Label, icon_button, in_a_row
from pitviz.gui.widgets.polygon_field import PolygonField
from pitviz.gui.widgets.settings_form import SettingsForm, number, tonnes
from pitviz.model.polygons import Polygon
from pitviz.support.errors import InputError

_KINDS = {"lease": "Lease", "exclusions": "Exclusion"}


class OutlineDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        title: str,
        polygon: Polygon,
        take: Callable[[Polygon], object],
    ) -> None:
        """``take`` may raise ``InputError``, which keeps the dialog open."""
        super().__init__(parent)
        self.setWindowTitle(title)
        self._take = take
        self.polygon, self.fault = PolygonField(workspace, polygon), Label(role="fault", wrap=True)
        column = QVBoxLayout(self)
        for part in (self.polygon, self.fault, dialogs.button_row(self)):
            column.addWidget(part, int(part is self.polygon))
        self.resize(560, 580)

    def accept(self) -> None:
        try:
            self._take(self.polygon.map.polygon)
        except InputError as fault:
            self.fault.say(str(fault))
        else:
            super().accept()


_SAME = "\nThe shells do not change."
_ENTRIES = {
    "tonnage": tonnes("Tonnage", f"The pit is the best one of this size, such as 250 Mt.{_SAME}"),
    "tonnage_of": ("Of", "What the tonnage counts.", {"Rock": "rock", "Ore": "ore"}),
    "min_bottom_width": number(
        "Bottom width ({unit})", f"Every floor of the pit holds a square this wide.{_SAME}"
    ),
    "floor": number("Floor ({unit})", "Nothing under this elevation is mined."),
}


class LimitsPanel(SettingsForm):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Limits", "limits", _ENTRIES)
        self.adds = {kind: QPushButton(f"{name}…") for kind, name in _KINDS.items()}
        self.adds["lease"].setToolTip("Add an outline that the pit must stay inside.")
        self.adds["exclusions"].setToolTip("Add an outline that the pit must stay out of.")
        self.change, self.remove = (
            icon_button("pencil", "Change the selected outline"),
            icon_button("minus", "Remove the selected outline"),
        )
        self.column.addWidget(in_a_row([*self.adds.values(), self.change, self.remove], 0, 1))
        self.outlines = QListWidget()
        self.outlines.setFixedHeight(76)
        self.column.addWidget(self.outlines)
        for kind, button in self.adds.items():
            button.clicked.connect(partial(self._add, kind))
        self.change.clicked.connect(lambda: self._ask(*self._listed[self.outlines.currentRow()]))
        self.outlines.itemDoubleClicked.connect(self.change.click)
        self.remove.clicked.connect(
            lambda: self._put(*self._listed[self.outlines.currentRow()], None)
        )
        workspace.study_changed.connect(self._show_outlines)
        self._show_outlines()

    @property
    def _listed(self) -> list[tuple[str, int]]:
        limits = self._workspace.study.limits
        return [(kind, at) for kind in _KINDS for at in range(len(getattr(limits, kind)))]

    def _add(self, kind: str, *_: object) -> None:
        self._ask(kind, len(getattr(self._workspace.study.limits, kind)))

    def _ask(self, kind: str, at: int) -> None:
        polygon = (*getattr(self._workspace.study.limits, kind), ())[at]
        dialogs.show(
            OutlineDialog(
                self.window(), self._workspace, _KINDS[kind], polygon, partial(self._put, kind, at)
            )
        )

    def _put(self, kind: str, at: int, polygon: Polygon | None) -> None:
        limits = self._workspace.study.limits
        polygons = list(getattr(limits, kind))
        polygons[at : at + 1] = [] if polygon is None else [polygon]
        change: Any = {kind: tuple(polygons)}
        self._workspace.edit(limits=replace(limits, **change))

    def _show_outlines(self) -> None:
        limits, model = self._workspace.study.limits, self._workspace.model
        self.outlines.clear()
        for kind, at in self._listed:
            self.outlines.addItem(
                f"{_KINDS[kind]} {at + 1}: {len(getattr(limits, kind)[at]):,} corners"
            )
        self.outlines.setCurrentRow(self.outlines.count() - 1)
        for part in (self.outlines, self.change, self.remove):
            part.setVisible(bool(self._listed))
        for button in self.adds.values():
            button.setEnabled(model is not None and model.located)
