"""A read-only table of figures, which can be copied to a spreadsheet."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, combinations, pairwise
from operator import itemgetter

from PySide6.QtCore import QItemSelectionModel, QLocale, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFont,
    QFontMetrics,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QResizeEvent,
    QStandardItem,
    QStandardItemModel,
)
from PySide6.QtWidgets import QHeaderView, QMenu, QSizePolicy, QTableView

from pitviz.views.tables.spreadsheet_text import spreadsheet_text
from pitviz.views.tables.table_types import Cell, ResultTable

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_WIDEST = str.maketrans("0123456789", "4" * 10)
_ROW = 20  # points
_PAD = 10  # points, for both sides of a cell
_UNIT = r"\([^()]*\)$"  # the brackets that end a heading
_MOST_WORDS = 12  # A longer heading is left on one line.


class TableView(QTableView):
    """A table of texts that makes its cells as they come into sight.

    It uses Qt's own model, because one in Python would wait for the GIL seven times for each cell
    that is painted.
    """

    row_picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.rows: Sequence[Sequence[str]] = ()
        self.total_row: int | None = None  # the row that adds up the others
        self._full_rows: Sequence[Sequence[Cell]] = ()  # the headings and the unrounded rows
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
        self.setSelectionMode(QTableView.SelectionMode.ExtendedSelection)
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
        table = table or ResultTable("", (), ())
        left = [at for at, heading in enumerate(table.headings) if heading.kind == "text"]
        self._full_rows = table.full_rows()
        self.total_row = len(table.rows) - 1 if table.has_total else None
        self._show(table.titles(), table.texts(), left)

    def show_rows(
        self, headings: Sequence[str], rows: Sequence[Sequence[str]], left: Sequence[int] = ()
    ) -> None:
        self._full_rows, self.total_row = [headings, *rows], None
        self._show(headings, rows, left)

    def _show(
        self, headings: Sequence[str], rows: Sequence[Sequence[str]], left: Sequence[int]
    ) -> None:
        self.rows, self._left, self._headings = rows, left, headings
        self._cell_widths = [self._width(cells) for _, *cells in zip(headings, *rows, strict=True)]
        if self.total_row is not None:
            bold = (QFontMetrics(self._bold).horizontalAdvance(text) + _PAD for text in rows[-1])
            self._cell_widths = list(map(max, self._cell_widths, bold))
        self._cells.clear()
        for column, heading in enumerate(headings):
            self._cells.setHorizontalHeaderItem(column, self._cell(column, heading))
        self._cells.setRowCount(len(rows))
        self._fit()

    def mark(self, row: int | None) -> None:
        if row is None:
            self.clearSelection()
        else:
            # selectRow() would add to the selection while Ctrl or Shift is held.
            flag, first = QItemSelectionModel.SelectionFlag, self._cells.index(row, 0)
            self.selectionModel().setCurrentIndex(first, flag.ClearAndSelect | flag.Rows)
            self.scrollTo(first)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy(self._selected_rows() or None)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu, selected = QMenu(self), self._selected_rows()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        some = menu.addAction("Copy the &selected rows", lambda: self.copy(selected))
        some.setEnabled(bool(selected))
        whole = menu.addAction("Copy the &whole table", lambda: self.copy(None))
        whole.setEnabled(bool(self.rows))
        (some if selected else whole).setShortcut(QKeySequence.StandardKey.Copy)
        menu.popup(event.globalPos())

    def copy(self, rows: Sequence[int] | None) -> None:
        """Copy the headings with these rows, or with all of them, unrounded."""
        if self.rows:
            headings, *every = self._full_rows
            chosen = every if rows is None else [every[row] for row in rows if row < len(every)]
            text = spreadsheet_text([headings, *chosen], QLocale().decimalPoint())
            QGuiApplication.clipboard().setText(text)

    def _selected_rows(self) -> list[int]:
        return sorted(index.row() for index in self.selectionModel().selectedRows())

    def _fit(self) -> None:
        """Size the columns so that no figure is cut: share out spare room, or else scroll.

        To save scrolling, the headings put their units on a second line, and then break further.
        """
        # The room always allows for a scroll bar, since taller headings can bring one on.
        room = self.contentsRect().width() - self.verticalScrollBar().sizeHint().width()
        whole = [re.sub(rf" ({_UNIT})", r"\n\1", heading) for heading in self._headings]
        layouts = [self._folded(1), (whole, self._widths(whole)), self._folded(2), self._folded(3)]
        # Three lines would cost a short table more of its rows than they are worth.
        narrowest = layouts[3 if self.height() > 8 * _ROW else 2]
        fits = (each for each in layouts if sum(each[1]) <= max(room, sum(narrowest[1])))
        headings, widths = next(fits)
        # The columns that fit fill the view, since part of a figure would read as another.
        ends = [end for end in accumulate(widths) if end <= self.viewport().width()]
        spare = (self.viewport().width() - ends[-1]) // len(ends) if ends else 0
        for column, (heading, width) in enumerate(zip(headings, widths, strict=True)):
            self._cells.setHeaderData(column, Qt.Orientation.Horizontal, heading)
            self.setColumnWidth(column, width + spare)
        self._fill()

    def _folded(self, lines: int) -> tuple[list[str], list[int]]:
        """Return the headings on at most this many lines, and the widths of their columns."""
        headings, widths = [], []
        for heading, needed in zip(self._headings, self._cell_widths, strict=True):
            ways = ((max(self._width([way]), needed), way) for way in _foldings(heading, lines))
            width, folded = min(ways, key=itemgetter(0))
            headings.append(folded)
            widths.append(width)
        return headings, widths

    def _widths(self, headings: Sequence[str]) -> list[int]:
        return list(map(max, self._cell_widths, (self._width([text]) for text in headings)))

    def _width(self, texts: Sequence[str]) -> int:
        """Return the width that holds any of the texts, with every digit taken as the widest."""
        shapes, measure = {text.translate(_WIDEST) for text in texts}, self.fontMetrics().size
        return max((measure(0, shape).width() for shape in shapes), default=0) + _PAD

    def _fill(self) -> None:
        """Make only the cells that are in sight, since a table may have thousands."""
        first = self.verticalScrollBar().value()
        for row in range(first, min(first + self.height() // _ROW + 2, len(self.rows))):
            if self._cells.item(row) is None:
                for column, text in enumerate(self.rows[row]):
                    cell = self._cell(column, text)
                    if row == self.total_row:
                        cell.setFont(self._bold)
                    self._cells.setItem(row, column, cell)

    @property
    def _bold(self) -> QFont:
        font = self.font()
        font.setBold(True)
        return font

    def _cell(self, column: int, text: str) -> QStandardItem:
        cell = QStandardItem(text)
        cell.setTextAlignment(_LEFT if column in self._left else _RIGHT)
        return cell

    def _pick(self) -> None:
        rows = self._selected_rows()
        if len(rows) == 1 and rows[0] != self.total_row:
            self.row_picked.emit(rows[0])


def _foldings(heading: str, lines: int) -> Iterator[str]:
    """Yield the ways to break a heading, the fewest lines first. Its unit is never broken."""
    words = re.findall(rf"{_UNIT}|\S+", heading)
    yield heading
    if lines > 1 and len(words) <= _MOST_WORDS:
        for count in range(1, lines):
            for breaks in combinations(range(len(words) - 1, 0, -1), count):
                spans = pairwise((0, *sorted(breaks), len(words)))
                yield "\n".join(" ".join(words[start:end]) for start, end in spans)
