"""The table of bench heights, face angles and berms by slope zone and azimuth."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from html import escape
from itertools import pairwise
from typing import Any

from PySide6.QtWidgets import QDialog, QLineEdit, QVBoxLayout, QWidget

from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.fields import (
    Label,
    icon_button,
    in_a_row,
    read_number,
    restyle,
    scrolling,
)
from pitviz.gui.widgets.messages import MessageLine
from pitviz.gui.widgets.number_field import NumberField
from pitviz.model.settings.declaration import Setting, settings_of
from pitviz.model.settings.design_kinds import ByWall, NumberByWall, Rose
from pitviz.model.settings.pit_design import Design
from pitviz.model.settings.slopes import check_azimuth
from pitviz.support.errors import InputError

BY_WALL = {
    name: declared
    for name, declared in settings_of(Design).items()
    if isinstance(declared.kind, NumberByWall)
}
_ABOUT = (
    "An azimuth is the direction of a wall from the pit's floor, clockwise from north. Between "
    "azimuths the face angle and the berm change evenly, and the height is that of the nearest."
)
_ZONE, _CELL, _BUTTON = 130, 104, 24  # widths in points


class WallRow(QWidget):
    """The numbers of one zone, for all of its walls or for those at one azimuth."""

    def __init__(self, zone: str, label: str, unit: str) -> None:
        super().__init__()
        self.zone, self.name = zone, Label(label)
        self.name.setToolTip(f"<qt>{escape(label)}</qt>")
        self.azimuth = NumberField(None, "Leave it empty for every wall of the zone.", "°", "all")
        self.cells = {
            name: NumberField(None, declared.help, declared.kind.form_unit.format(length=unit))
            for name, declared in BY_WALL.items()
        }
        self.add = icon_button("plus", "Add an azimuth to this zone")
        self.remove = icon_button("close", "Remove this row")
        parts = [self.name, self.azimuth, *self.cells.values(), self.add, self.remove]
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(_in_columns(parts))


class WallDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        settings: Design,
        zones: Sequence[str],
        unit: str,
        defaults: Callable[[Design], Mapping[str, str]],
        take: Callable[[dict[str, ByWall]], object],
    ) -> None:
        """``defaults`` gives the text of each empty setting of a design."""
        super().__init__(parent)
        self.setWindowTitle("Benches by zone and azimuth")
        self._settings, self._unit, self._defaults, self._take = settings, unit, defaults, take
        given = [zone for name in BY_WALL for zone, _ in getattr(settings, name)]
        names: dict[str, str] = {}
        for zone in ("", *zones, *given):
            names.setdefault(zone.strip().casefold(), zone.strip())
        self._rest = "All other rock" if len(names) > 1 else "All rock"
        self.rows: list[WallRow] = []
        self.message, body = MessageLine(), QWidget()
        self._list = QVBoxLayout(body)
        self._list.setContentsMargins(0, 0, 0, 0)
        self._list.setSpacing(0)
        for zone in names.values():
            self._add_zone(zone)
        titles = ("Slope zone", "Azimuth", *(each.label for each in BY_WALL.values()), "", "")
        heading = _in_columns([Label(title, "faint") for title in titles])
        column = QVBoxLayout(self)
        column.addWidget(Label(_ABOUT, "faint", wrap=True))
        column.addWidget(heading)
        column.addWidget(scrolling([body]), 1)
        column.addWidget(dialogs.foot(self, self.message))
        self.setMinimumWidth(heading.sizeHint().width() + 36)
        self.resize(self.minimumWidth(), min(250 + 30 * len(self.rows), 560))
        self._show_defaults()

    def accept(self) -> None:
        for field in self.findChildren(QLineEdit):
            restyle(field, "flagged", False)
        try:
            walls = {name: self._read(declared) for name, declared in BY_WALL.items()}
        except _CellError as fault:
            restyle(fault.field, "flagged", True)
            fault.field.setFocus()
            self.message.say(str(fault))
            return
        self._take(walls)
        super().accept()

    def _add_zone(self, zone: str) -> None:
        cells: dict[float | None, dict[str, float]] = {}
        for name in BY_WALL:
            roses = {own.casefold(): rose for own, rose in getattr(self._settings, name)}
            for azimuth, number in (rose := roses.get(zone.casefold(), ())):
                cells.setdefault(azimuth if len(rose) > 1 else None, {})[name] = number
        for at in sorted(cells, key=lambda at: (at is not None, at)) or [None]:
            row = self._add_row(zone, len(self.rows))
            row.azimuth.setText("" if at is None else f"{at:.12g}")
            for name, number in cells.get(at, {}).items():
                row.cells[name].setText(f"{number:.12g}")

    def _add_row(self, zone: str, at: int) -> WallRow:
        row = WallRow(zone, zone or self._rest, self._unit)
        self.rows.insert(at, row)
        self._list.insertWidget(at, row)
        row.add.clicked.connect(partial(self._add_azimuth, row))
        row.remove.clicked.connect(partial(self._remove, row))
        for field in (row.azimuth, *row.cells.values()):
            field.textEdited.connect(self._show_defaults)
        fields = [field for row in self.rows for field in (row.azimuth, *row.cells.values())]
        for first, second in pairwise(fields):
            self.setTabOrder(first, second)
        return row

    def _add_azimuth(self, above: WallRow, *_: object) -> None:
        self._add_row(above.zone, self.rows.index(above) + 1).azimuth.setFocus()
        self._show_defaults()

    def _remove(self, row: WallRow, *_: object) -> None:
        """Remove a row. A zone's only row is emptied, so that it can be filled in again."""
        if sum(other.zone == row.zone for other in self.rows) == 1:
            for field in (row.azimuth, *row.cells.values()):
                field.clear()
        else:
            self.rows.remove(row)
            row.hide()
            row.deleteLater()
        self._show_defaults()

    def _show_defaults(self) -> None:
        """Say in each empty cell where its number comes from."""
        try:
            walls = {name: self._read(own) for name, own in BY_WALL.items()}
        except _CellError:
            walls = {}
        for name in BY_WALL:
            given = {row.zone for row in self.rows if row.cells[name].text().strip()}
            others: dict[str, Any] = {**walls, name: ()}
            usual = self._defaults(replace(self._settings, **others)).get(name, "")
            for row in self.rows:
                rest = "as the rest" if "" in given else usual
                row.cells[name].setPlaceholderText("" if row.zone in given else rest)

    def _read(self, declared: Setting) -> ByWall:
        filled: dict[str, list[WallRow]] = {}
        for row in self.rows:
            if row.cells[declared.name].text().strip():
                filled.setdefault(row.zone, []).append(row)
        walls = {zone: _rose(rows, declared) for zone, rows in filled.items()}
        before: ByWall = getattr(self._settings, declared.name)
        return before if dict(before) == walls else tuple(walls.items())


class _CellError(InputError):
    def __init__(self, message: str, field: QLineEdit) -> None:
        super().__init__(message)
        self.field = field


def _rose(rows: Sequence[WallRow], declared: Setting) -> Rose:
    """Return one zone's numbers for a setting, from the rows that give one."""
    rose: Rose = ()
    what = f"{rows[0].name.text()}: the {declared.noun}"
    for row in rows:
        field = row.azimuth
        try:
            if len(rows) == 1 and field.text().strip():
                raise InputError(
                    f"{what} has only one azimuth. Add another, or empty it to mean every wall."
                )
            if len(rows) > 1 and not field.text().strip():
                raise InputError(f"{what} is on several rows, so each of them needs an azimuth.")
            azimuth = read_number(field.text(), "azimuth") if len(rows) > 1 else 0.0
            check_azimuth(azimuth)
            field = row.cells[declared.name]
            rose += ((azimuth, read_number(field.text(), declared.noun)),)
            declared.kind.check(((row.zone, rose),), declared.noun)
        except InputError as fault:
            raise _CellError(str(fault), field) from None
    return rose


def _in_columns(parts: Sequence[QWidget]) -> QWidget:
    widths = (_ZONE, *[_CELL] * (1 + len(BY_WALL)), _BUTTON, _BUTTON)
    for part, width in zip(parts, widths, strict=True):
        part.setFixedWidth(width)
    return in_a_row([*parts, QWidget()], len(parts))
