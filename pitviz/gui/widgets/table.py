"""A read-only table of figures."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QHeaderView, QSizePolicy, QTableView

from pitviz.views.tables.table_types import ResultTable

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_WIDEST = str.maketrans("0123456789", "4" * 10)
_ROW = 20  # points


class TableView(QTableView):
    """A table of texts that makes its cells as they come into sight.

    It uses Qt's own model, because one in Python would wait for the GIL seven times for each cell
    that is painted.
    """

    row_picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.rows: Sequence[Sequence[str]] = ()
        self._left: Sequence[int] = ()  # the columns of text
        self._headings: Sequence[str] = ()
        self._cell_widths: list[int] = []  # the width that each column's cells need
        self._cells = QStandardItemModel(self)
        self.setModel(self._cells)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(_ROW)
        self.verticalHeader().setDefaultSectionSize(_ROW)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerItem)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.selectionModel().selectionChanged.connect(self._pick)
        self.verticalScrollBar().valueChanged.connect(self._fill)

    def show_table(self, table: ResultTable | None) -> None:
        headings = () if table is None else table.headings
        left = [at for at, heading in enumerate(headings) if heading.kind == "text"]
        names = [heading.title for heading in headings]
        self.show_rows(names, () if table is None else table.texts(), left)

    def show_rows(
        self, headings: Sequence[str], rows: Sequence[Sequence[str]], left: Sequence[int] = ()
    ) -> None:
        self.rows, self._left, self._headings = rows, left, headings
        self._cell_widths = [self._width(cells) for _, *cells in zip(headings, *rows, strict=True)]
        self._cells.clear()
        for column, heading in enumerate(headings):
            self._cells.setHorizontalHeaderItem(column, self._cell(column, heading))
        self._cells.setRowCount(len(rows))
        self._fit()

    def mark(self, row: int | None) -> None:
        if row is None:
            self.clearSelection()
        else:
            self.selectRow(row)
            self.scrollTo(self._cells.index(row, 0))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        """Size the columns so that no figure is cut: share out spare room, or else scroll.

        Long headings take two lines if that saves the scrolling.
        """
        # The room always allows for a scroll bar, since taller headings can bring one on.
        room = self.contentsRect().width() - self.verticalScrollBar().sizeHint().width()
        headings, widths = self._headings, self._widths(self._headings)
        folded = [
            _folded(heading) if width > needed else heading
            for heading, width, needed in zip(headings, widths, self._cell_widths, strict=True)
        ]
        if sum(narrow := self._widths(folded)) <= room < sum(widths):
            headings, widths = folded, narrow
        spare = max(self.viewport().width() - sum(widths), 0) // max(len(widths), 1)
        for column, (heading, width) in enumerate(zip(headings, widths, strict=True)):
            self._cells.setHeaderData(column, Qt.Orientation.Horizontal, heading)
            self.setColumnWidth(column, width + spare)
        self._fill()

    def _widths(self, headings: Sequence[str]) -> list[int]:
        return list(map(max, self._cell_widths, (self._width([text]) for text in headings)))

    def _width(self, texts: Sequence[str]) -> int:
        """Return the width that holds any of the texts, with every digit taken as the widest."""
        shapes, measure = {text.translate(_WIDEST) for text in texts}, self.fontMetrics().size
        return max((measure(0, shape).width() for shape in shapes), default=0) + 12

    def _fill(self) -> None:
        """Make only the cells that are in sight, since a table may have thousands."""
        first = self.verticalScrollBar().value()
        for row in range(first, min(first + self.height() // _ROW + 2, len(self.rows))):
            if self._cells.item(row) is None:
                for column, text in enumerate(self.rows[row]):
                    self._cells.setItem(row, column, self._cell(column, text))

    def _cell(self, column: int, text: str) -> QStandardItem:
        cell = QStandardItem(text)
        cell.setTextAlignment(_LEFT if column in self._left else _RIGHT)
        return cell

    def _pick(self) -> None:
        for index in self.selectionModel().selectedRows():
            self.row_picked.emit(index.row())


def _folded(heading: str) -> str:
    """Break a heading at the space that is nearest to its middle."""
    spaces = [at for at, letter in enumerate(heading) if letter == " "]
    at = min(spaces, key=lambda space: abs(2 * space - len(heading)), default=None)
    return heading if at is None else f"{heading[:at]}\n{heading[at + 1 :]}"
