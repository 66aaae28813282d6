"""A read-only table of figures."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QSizePolicy, QTableView

from pitviz.views import tables

_Index = QModelIndex | QPersistentModelIndex
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_WIDEST = str.maketrans("0123456789", "4" * 10)
_ROOT = QModelIndex()


class _Rows(QAbstractTableModel):
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    left: Sequence[int] = ()  # the columns of text

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self.headings)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.rows[index.row()][index.column()]
        return self._alignment(index.column(), role)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        is_heading = orientation == Qt.Orientation.Horizontal and section < len(self.headings)
        if is_heading and role == Qt.ItemDataRole.DisplayRole:
            return self.headings[section]
        return self._alignment(section, role)

    def _alignment(self, column: int, role: int) -> Any:
        if role != Qt.ItemDataRole.TextAlignmentRole:
            return None
        return _LEFT if column in self.left else _RIGHT


class Table(QTableView):
    row_picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._rows = _Rows(self)
        self.setModel(self._rows)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(20)
        self.verticalHeader().setDefaultSectionSize(20)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.selectionModel().selectionChanged.connect(self._pick)

    @property
    def rows(self) -> Sequence[Sequence[str]]:
        return self._rows.rows

    def show_table(self, table: tables.Table | None) -> None:
        headings = () if table is None else table.headings
        left = [at for at, heading in enumerate(headings) if heading.kind == "text"]
        names = [heading.title for heading in headings]
        self.show_rows(names, () if table is None else table.texts(), left)

    def show_rows(
        self, headings: Sequence[str], rows: Sequence[Sequence[str]], left: Sequence[int] = ()
    ) -> None:
        self._rows.beginResetModel()
        self._rows.headings, self._rows.rows, self._rows.left = headings, rows, left
        self._rows.endResetModel()
        self._fit()

    def mark(self, row: int | None) -> None:
        if row is None:
            self.clearSelection()
        else:
            self.selectRow(row)
            self.scrollTo(self._rows.index(row, 0))

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        """No figure is ever cut short: spare room is shared out, and a narrow table scrolls."""
        columns = zip(self._rows.headings, *self._rows.rows, strict=True)
        measure = self.fontMetrics().size  # with every digit as wide as the widest
        shapes = ({text.translate(_WIDEST) for text in column} for column in columns)
        widths = [max(measure(0, text).width() for text in texts) + 12 for texts in shapes]
        spare = max(self.viewport().width() - sum(widths), 0) // max(len(widths), 1)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width + spare)

    def _pick(self) -> None:
        for index in self.selectionModel().selectedRows():
            self.row_picked.emit(index.row())
