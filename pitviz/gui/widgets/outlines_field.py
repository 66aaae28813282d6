"""The list of a form's outlines, such as the lease, with the buttons that edit them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QDialog, QListWidget, QPushButton, QVBoxLayout, QWidget

from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.fields import icon_button, in_a_row
from pitviz.gui.widgets.messages import MessageLine
from pitviz.gui.widgets.polygon_field import PolygonField, corner_count
from pitviz.model.polygons import Polygon
from pitviz.model.settings.declaration import Setting
from pitviz.readers.geometry.linework import Role, role_of
from pitviz.support.errors import InputError


class OutlineDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        title: str,
        polygon: Polygon,
        take: Callable[[list[Polygon]], object],
        role: Role,
    ) -> None:
        """``take`` may raise ``InputError``, which keeps the dialog open."""
        super().__init__(parent)
        self.setWindowTitle(title)
        self._take = take
        self.polygon = PolygonField(workspace, polygon, self._finish, role)
        self.fault = MessageLine()
        column = QVBoxLayout(self)
        for part in (self.polygon, dialogs.foot(self, self.fault)):
            column.addWidget(part, int(part is self.polygon))
        self.polygon.faulted.connect(self.fault.say)
        self.resize(820, 580)

    def accept(self) -> None:
        try:
            self._finish([self.polygon.checked()])
        except InputError as fault:
            self.fault.say(str(fault))

    def _finish(self, polygons: list[Polygon]) -> None:
        self._take(polygons)
        super().accept()


class OutlinesField(QWidget):
    def __init__(self, workspace: Workspace, section: str, settings: Sequence[Setting]) -> None:
        super().__init__()
        self._workspace, self._section = workspace, section
        self._labels = {declared.name: declared.label for declared in settings}
        self.adds = {declared.name: QPushButton(f"{declared.label}…") for declared in settings}
        for declared in settings:
            self.adds[declared.name].setToolTip(f"Add an outline. {declared.help}")
            self.adds[declared.name].clicked.connect(partial(self._add, declared.name))
        self.change = icon_button("pencil", "Change the selected outline")
        self.remove = icon_button("minus", "Remove the selected outline")
        self.outlines = QListWidget()
        self.outlines.setFixedHeight(76)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        buttons = [*self.adds.values(), self.change, self.remove]
        column.addWidget(in_a_row(buttons, *range(len(self.adds))))
        column.addWidget(self.outlines)
        self.change.clicked.connect(lambda: self._ask(*self._listed[self.outlines.currentRow()]))
        self.outlines.itemDoubleClicked.connect(self.change.click)
        self.remove.clicked.connect(
            lambda: self._put(*self._listed[self.outlines.currentRow()], [])
        )
        workspace.study_changed.connect(self._show_outlines)
        self._show_outlines()

    def _polygons(self, name: str) -> list[Polygon]:
        return list(getattr(getattr(self._workspace.study, self._section), name))

    @property
    def _listed(self) -> list[tuple[str, int]]:
        """For each row of the list, the name of its setting and its place in that setting."""
        return [(name, at) for name in self._labels for at in range(len(self._polygons(name)))]

    def _add(self, name: str, *_: object) -> None:
        self._ask(name, len(self._polygons(name)))

    def _ask(self, name: str, at: int) -> None:
        polygon, take = [*self._polygons(name), ()][at], partial(self._put, name, at)
        title, role = self._labels[name], role_of(name)
        dialogs.show(OutlineDialog(self.window(), self._workspace, title, polygon, take, role))

    def _put(self, name: str, at: int, new: list[Polygon]) -> None:
        polygons = self._polygons(name)
        polygons[at : at + 1] = new
        values = getattr(self._workspace.study, self._section)
        self._workspace.edit(**{self._section: replace(values, **{name: tuple(polygons)})})

    def _show_outlines(self) -> None:
        self.outlines.clear()
        for name, label in self._labels.items():
            for number, polygon in enumerate(self._polygons(name), 1):
                self.outlines.addItem(f"{label} {number}: {corner_count(polygon)}")
        self.outlines.setCurrentRow(self.outlines.count() - 1)
        for part in (self.outlines, self.change, self.remove):
            part.setVisible(bool(self._listed))
        model = self._workspace.model
        for button in self.adds.values():
            button.setEnabled(model is not None and model.located)
