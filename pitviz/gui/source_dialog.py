"""Asking for what a file does not say."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QWidget,
)

from pitviz.gui.fields import Text, read_number
from pitviz.model.errors import InputError
from pitviz.model.grid import Triple
from pitviz.model.source import Source


class _Triple(QWidget):
    def __init__(self, numbers: Triple | None, what: str, tip: str) -> None:
        super().__init__(toolTip=tip)
        self._what = what
        self.fields = [QLineEdit(placeholderText=axis) for axis in ("east", "north", "up")]
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for at, field in enumerate(self.fields):
            field.setText("" if numbers is None else f"{numbers[at]:.15g}")
            row.addWidget(field)
        self.setFocusProxy(self.fields[0])

    def numbers(self) -> Triple | None:
        if not any(field.text().strip() for field in self.fields):
            return None
        east, north, up = (read_number(field.text(), self._what) for field in self.fields)
        return east, north, up


class SourceDialog(QDialog):
    """``source`` holds the answer once it is accepted."""

    def __init__(
        self, parent: QWidget, source: Source, cause: str, setting: str, choices: tuple[str, ...]
    ) -> None:
        super().__init__(parent)
        self.source = source
        self.setWindowTitle(f"Import {Path(source.path).name}")
        self.setMinimumWidth(480)
        self.value = QComboBox(editable=True)
        self.value.setToolTip("What mining each block earns or costs, in $.")
        self.value.addItems(choices)
        self.value.setCurrentIndex(-1)
        self.value.setEditText(source.value or "")
        self.grid = _Triple(source.grid, "grid", "How many blocks the model has along each axis.")
        self.block_size = _Triple(
            source.block_size, "block size", "The slopes are laid out on blocks of this size."
        )
        self.columns = QLineEdit(", ".join(source.columns or ()), placeholderText="x, y, z, value")
        self.columns.setToolTip("A name for every column, for a file without a header.")
        self.fault = Text(role="fault", wrap=True)
        self.fault.hide()
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Open | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        form = QFormLayout(self)
        form.addRow(Text(f"{cause} Leave empty what the file itself says.".strip(), wrap=True))
        form.addRow("Value column ($)", self.value)
        form.addRow("Grid (blocks)", self.grid)
        form.addRow("Block size (m)", self.block_size)
        form.addRow("Column names", self.columns)
        form.addRow(self.fault)
        form.addRow(buttons)
        getattr(self, setting).setFocus()

    def accept(self) -> None:
        try:
            self.source = self._read()
        except InputError as fault:
            self.fault.say(str(fault))
        else:
            super().accept()

    def _read(self) -> Source:
        counts = self.grid.numbers()
        if counts is not None and any(count % 1 for count in counts):
            raise InputError("The grid counts whole blocks. Give three whole numbers.")
        names = self.columns.text()
        return replace(
            self.source,
            value=self.value.currentText() or None,
            grid=None if counts is None else (int(counts[0]), int(counts[1]), int(counts[2])),
            block_size=self.block_size.numbers(),
            columns=tuple(name.strip() for name in names.split(",")) if names.strip() else None,
        )
