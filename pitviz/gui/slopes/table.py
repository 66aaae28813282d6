"""The table of azimuths and dips."""

import re

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QBrush, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from pitviz.gui.widgets.fields import FLAGGED_CELL, read_number
from pitviz.model.settings.slopes import Pairs, check_azimuth, check_dip
from pitviz.support.errors import InputError

_COLUMNS = (("azimuth", check_azimuth), ("dip", check_dip))
_ROW = 22  # points


class SlopeTable(QTableWidget):
    edited = Signal()
    pasted = Signal(str)

    def __init__(self) -> None:
        super().__init__(0, 2)
        self.setHorizontalHeaderLabels(["Azimuth (°)", "Dip (°)"])
        self.setToolTip(
            "The wall that lies in each direction from the pit's floor, clockwise from north,\n"
            "and its overall dip from the horizontal. Between azimuths the dip changes evenly.\n"
            "A steeper dip strips less waste, so the pit is worth more.\n"
            "Ctrl+V takes two columns from a spreadsheet."
        )
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(_ROW)
        self.verticalHeader().setDefaultSectionSize(_ROW)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.itemChanged.connect(self.edited)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.matches(QKeySequence.StandardKey.Copy):
            items = ((self.item(row, 0), self.item(row, 1)) for row in range(self.rowCount()))
            lines = (
                f"{azimuth.text()}\t{dip.text()}\n" for azimuth, dip in items if azimuth and dip
            )
            QGuiApplication.clipboard().setText("".join(lines))
        else:
            super().keyPressEvent(event)

    def paste(self) -> None:
        """Paste one number into the current cell, or several in place of the whole table."""
        text, item = QGuiApplication.clipboard().text(), self.currentItem()
        if item is not None and re.fullmatch(r"[-\d.]+(,\d)?°?", text.strip()):
            item.setText(text.strip())
        else:
            self.pasted.emit(text)

    def show_pairs(self, pairs: Pairs) -> None:
        with QSignalBlocker(self):
            self.setRowCount(0)
            for row, pair in enumerate(pairs):
                self._insert(row, pair)

    def pairs(self) -> Pairs:
        """Return the azimuths and dips. Flag every bad cell, and raise for the first."""
        numbers, faults = [], []
        for row in range(self.rowCount()):
            for column, (what, check) in enumerate(_COLUMNS):
                item, background = self.item(row, column), QBrush()
                assert item is not None
                try:
                    numbers.append(read_number(item.text(), what))
                    check(numbers[-1])
                except InputError as fault:
                    faults.append(fault)
                    background = QBrush(FLAGGED_CELL)
                    item.setSelected(False)  # The selection's colour would hide the flag.
                with QSignalBlocker(self):
                    item.setBackground(background)
        if faults:
            raise faults[0]
        return tuple(zip(numbers[::2], numbers[1::2], strict=True))

    def add_pair(self, pair: tuple[float, float], row: int) -> None:
        with QSignalBlocker(self):
            self._insert(row, pair)
        self.setCurrentCell(row, 1)
        self.edited.emit()

    def remove_pair(self) -> None:
        """Remove the current row, or the last if none is current."""
        self.removeRow(self.currentRow() if self.currentRow() >= 0 else self.rowCount() - 1)
        self._fit()
        self.edited.emit()

    def _insert(self, row: int, pair: tuple[float, float]) -> None:
        self.insertRow(row)
        for column, degrees in enumerate(pair):
            item = QTableWidgetItem(f"{degrees:.15g}")
            item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
            self.setItem(row, column, item)
        self._fit()

    def height_for(self, rows: int) -> int:
        """Return the height that shows this many rows, or as many as are shown at once."""
        self.horizontalHeader().ensurePolished()
        header = self.horizontalHeader().sizeHint().height()
        return header + _ROW * min(rows, 6) + 2

    def _fit(self) -> None:
        self.setFixedHeight(self.height_for(self.rowCount()))
