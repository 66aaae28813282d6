"""The table in which a polygon's corners are typed or pasted."""

from itertools import groupby

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QBrush, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from pitviz.gui.widgets.fields import FLAGGED_CELL
from pitviz.model.polygons import Polygon, of_rings, rings_of
from pitviz.model.settings.pasted_corners import read_coordinate
from pitviz.support.errors import InputError

_ROW = 22  # points
_AXES = ("east", "north")


class CornerTable(QTableWidget):
    """A row for each corner, and an empty one at the end in which to type the next."""

    edited = Signal()
    pasted = Signal(str)
    removing = Signal()

    def __init__(self, unit: str) -> None:
        super().__init__(0, 2)
        self.setHorizontalHeaderLabels([f"{axis.capitalize()} ({unit})" for axis in _AXES])
        self.setToolTip(
            "The corners, in order and in mine coordinates. Type the next one in the last row.\n"
            "Ctrl+V takes two columns from a spreadsheet, and Ctrl+C copies them all."
        )
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(_ROW)
        self.verticalHeader().setDefaultSectionSize(_ROW)
        self.verticalHeader().setMinimumWidth(26)
        self.verticalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self._rings: list[int] = []  # the ring of each row that is not new
        self.itemChanged.connect(self._note_edit)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            text, item = QGuiApplication.clipboard().text().strip(), self.currentItem()
            if (
                item is not None
                and len(text.split()) == 1
                and text.count(",") + text.count(";") == 0
            ):
                item.setText(text)
            else:
                self.pasted.emit(text)
        elif event.matches(QKeySequence.StandardKey.Copy):
            rows = (self._texts(row) for row in range(self.rowCount()))
            QGuiApplication.clipboard().setText("".join(f"{e}\t{n}\n" for e, n in rows if e or n))
        elif event.key() == Qt.Key.Key_Delete:
            self.removing.emit()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # Enter goes on to the next cell. It must not close the dialog.
            row, column = divmod(2 * self.currentRow() + self.currentColumn() + 1, 2)
            self.setCurrentCell(min(max(row, 0), self.rowCount() - 1), column)
        else:
            super().keyPressEvent(event)

    def show_polygon(self, polygon: Polygon) -> None:
        """Show every digit of the corners, so that reading the table gives the same polygon."""
        rings = rings_of(polygon)
        self._rings = [number for number, ring in enumerate(rings) for _ in ring]
        rows = [[repr(float(at)).removesuffix(".0") for at in c] for ring in rings for c in ring]
        with QSignalBlocker(self):
            self.setRowCount(len(rows) + 1)
            for row, texts in enumerate([*rows, ["", ""]]):
                if self.item(row, 0) is None or self._texts(row) != texts:
                    self._fill(row, texts)

    def polygon(self) -> Polygon:
        """Return the polygon, without empty rows. Flag every bad cell, and raise for the first."""
        corners, faults = [], []
        for row in range(self.rowCount()):
            texts, numbers = self._texts(row), []
            for column, text in enumerate(texts):
                background = QBrush()
                try:
                    if text:
                        numbers.append(read_coordinate(text))
                    elif any(texts):
                        raise InputError(f"Type its {_AXES[column]}, or remove it.")
                except InputError as fault:
                    faults.append(f"Corner {row + 1}: {fault}")
                    background = QBrush(FLAGGED_CELL)
                with QSignalBlocker(self):
                    self._cell(row, column).setBackground(background)
            if len(numbers) == 2:
                ring = self._rings[min(row, len(self._rings) - 1)] if self._rings else 0
                corners.append((ring, (numbers[0], numbers[1])))
        if faults:
            raise InputError(faults[0])
        rings = [tuple(c for _, c in own) for _, own in groupby(corners, lambda pair: pair[0])]
        if len(rings) > 1 and min(map(len, rings)) < 3:
            raise InputError("One of the rings has under three corners. Type them again.")
        return of_rings(rings)

    def clear_row(self, row: int) -> None:
        with QSignalBlocker(self):
            self._fill(row, ["", ""])
        self.edited.emit()

    def _note_edit(self) -> None:
        if any(self._texts(self.rowCount() - 1)):
            with QSignalBlocker(self):
                self.setRowCount(self.rowCount() + 1)
                self._fill(self.rowCount() - 1, ["", ""])
        self.edited.emit()

    def _cell(self, row: int, column: int) -> QTableWidgetItem:
        item = self.item(row, column)
        assert item is not None
        return item

    def _texts(self, row: int) -> list[str]:
        return [self._cell(row, column).text().strip() for column in (0, 1)]

    def _fill(self, row: int, texts: list[str]) -> None:
        for column, text in enumerate(texts):
            if self.item(row, column) is None:
                self.setItem(row, column, QTableWidgetItem())
            item = self._cell(row, column)
            item.setText(text)
            item.setBackground(QBrush())
            item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
