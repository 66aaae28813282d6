"""The dialog that says which rock a slope zone holds."""

import math
from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.fields import Choice, Label, line_edit, read_number
from pitviz.gui.widgets.messages import MessageLine
from pitviz.gui.widgets.number_field import NumberField
from pitviz.gui.widgets.polygon_field import PolygonField
from pitviz.model.block_model import Labels
from pitviz.model.settings.slopes import Pairs, Span, Zone
from pitviz.support.errors import InputError
from pitviz.valuation.per_block_inputs import full_name, labels_named

_LISTED = 40  # A numeric column with at most this many distinct values is listed as codes.


class SpanField(QWidget):
    """Two fields for the ends of a range. An empty field leaves its end open."""

    def __init__(self, tip: str, span: Span | None, unit: str = "") -> None:
        super().__init__()
        self.setToolTip(tip)
        self.ends = [
            NumberField(end if math.isfinite(end) else None, tip, unit, "any")
            for end in span or (math.inf, math.inf)
        ]
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for part in (self.ends[0], Label("to", "faint"), self.ends[1]):
            row.addWidget(part)

    def span(self, what: str) -> Span | None:
        low, high = (
            read_number(field.text(), what) if field.text().strip() else endless
            for field, endless in zip(self.ends, (-math.inf, math.inf), strict=True)
        )
        return None if (low, high) == (-math.inf, math.inf) else (low, high)


class ZoneDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        zone: Zone | None,
        name: str,
        pairs: Pairs,
        take: Callable[[Zone], object],
    ) -> None:
        """``take`` may raise ``InputError``, which keeps the dialog open."""
        super().__init__(parent)
        assert workspace.model is not None
        self._model, self._zone, self._pairs, self._take = workspace.model, zone, pairs, take
        self._names = workspace.names
        self.setWindowTitle("Slope zone")
        grid = self._model.grid
        self.name = line_edit(name, "What the legend and the slope check call it.")
        self.column = Choice("The zone holds the blocks with certain entries in this column.")
        column = zone.column if zone else None
        with suppress(InputError):
            column = column and full_name(self._model, column, "")
        self.column.offer({"Any": "", **{n: n for n in self._model.columns}}, column or "")
        self.values = QListWidget()
        self.between = SpanField(
            "From the first number up to, but not including, the second.",
            zone.between if zone else None,
        )
        self.elevations = SpanField(
            "The zone holds the blocks whose centres lie between these.",
            zone.elevations if zone else None,
            grid.unit,
        )
        self.polygon = PolygonField(workspace, zone.polygon if zone else ())
        self.fault = MessageLine()
        self.polygon.faulted.connect(self.fault.say)
        self._form = form = QFormLayout()
        form.addRow(
            Label("A block is in the zone if it meets all that is given here.", "faint", wrap=True)
        )
        form.addRow("Name", self.name)
        form.addRow("Depth" if grid.z_down else "Elevation", self.elevations)
        form.addRow("Column", self.column)
        form.addRow("Entries", self.values)
        form.addRow("Range", self.between)
        row = QHBoxLayout()
        row.setSpacing(16)
        row.addLayout(form, 2)
        row.addWidget(self.polygon, 5)
        whole = QVBoxLayout(self)
        whole.addLayout(row, 1)
        whole.addWidget(dialogs.foot(self, self.fault))
        self.resize(1080, 560)
        self.column.activated.connect(self._show_column)
        self._show_column()

    def accept(self) -> None:
        column = self.column.currentData() or None
        items = (self.values.item(at) for at in range(self.values.count()))
        ticked = tuple(item.text() for item in items if item.checkState() == Qt.CheckState.Checked)
        try:
            between = self.between.span("range") if column and not self.values.count() else None
            elevations, polygon = self.elevations.span("elevation"), self.polygon.checked()
            self._take(
                Zone(
                    self.name.text().strip(),
                    self._pairs,
                    column,
                    ticked,
                    between,
                    elevations,
                    polygon,
                )
            )
        except InputError as fault:
            self.fault.say(str(fault))
        else:
            super().accept()

    def _show_column(self) -> None:
        column, zone = self.column.currentData(), self._zone
        is_own = zone is not None and (zone.column or "").casefold() == column.casefold()
        given = zone.values if zone and is_own else ()
        names: tuple[str, ...] = ()
        if column in self._model.columns and not (zone and is_own and zone.between):
            names = labels_named(self._model, column, "").names
            if len(names) > _LISTED and not isinstance(self._model.columns[column], Labels):
                names = ()
        for end in self.between.ends:
            end.set_unit(self._names.column(column).unit or column[:6])
        self.values.clear()
        listed = {name.casefold(): name for name in (*given, *names[:1000])}
        for plain, name in listed.items():
            is_ticked = plain in (value.casefold() for value in given)
            item = QListWidgetItem(name, self.values)
            item.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
        self._form.setRowVisible(self.values, bool(listed))
        self._form.setRowVisible(self.between, bool(column) and not listed)
