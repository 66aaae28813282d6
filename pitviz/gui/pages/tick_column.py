"""The tick boxes beside a table of pits, which choose the pits that are drawn together."""

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPainter, QPen, QShortcut
from PySide6.QtWidgets import QHeaderView, QMenu

from pitviz.gui.state.display import Display
from pitviz.gui.widgets.table import TableView
from pitviz.model.pit_series import SERIES
from pitviz.views.style import palette
from pitviz.views.style.themes import theme

_WIDTH, _BOX = 22, 13  # points
_TICK = ((0.22, 0.52), (0.43, 0.73), (0.8, 0.28))  # shares of the box


class TickColumn(QHeaderView):
    """Takes the place of a table's row numbers. The table's first row is the series' first pit."""

    def __init__(self, table: TableView, display: Display, series: str) -> None:
        super().__init__(Qt.Orientation.Vertical, table)
        self._table, self._display, self._series = table, display, series
        self._ticked: dict[int, str] | None = None
        row_height = table.verticalHeader().defaultSectionSize()
        self.setMinimumSectionSize(row_height)
        self.setDefaultSectionSize(row_height)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setFixedWidth(_WIDTH)
        self.setToolTip(
            f"Tick the {SERIES[series].title.lower()} to draw together in 3D and in sections.\n"
            "Space ticks the selected row. Right-click to start again."
        )
        table.setVerticalHeader(self)
        table.setCornerButtonEnabled(False)
        self.show()
        space = QShortcut(Qt.Key.Key_Space, table)
        space.setContext(Qt.ShortcutContext.WidgetShortcut)
        space.activated.connect(lambda: display.tick(series, table.currentIndex().row() + 1))
        display.layers_changed.connect(self._show)

    @property
    def ticked(self) -> dict[int, str]:
        """The colour of each ticked pit. It is worked out only once the boxes are in sight."""
        if self._ticked is None:
            self._ticked = self._display.ticked(self._series)
        return self._ticked

    def paintSection(self, painter: QPainter, rect: QRect, row: int) -> None:
        colour, box = self.ticked.get(row + 1), QRectF(0, 0, _BOX, _BOX)
        box.moveCenter(QRectF(rect).center())
        painter.fillRect(rect, QColor(theme().field))
        if row == self._table.total_row:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor(theme().faint))
        # A box has its pit's colour only while that colour is in the 3D view.
        is_filled = colour is not None and self._display.is_nesting(self._series)
        painter.setBrush(QColor(colour if colour and is_filled else theme().field))
        painter.drawRoundedRect(box, 2, 2)
        if colour is not None:
            painter.setPen(QPen(QColor(palette.NIGHT if is_filled else theme().faint), 1.8))
            painter.drawPolyline([box.topLeft() + QPointF(*at) * _BOX for at in _TICK])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._display.tick(self._series, self.logicalIndexAt(event.position().toPoint()) + 1)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu, display = QMenu(self), self._display
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Tick a &few, well spaced", lambda: display.set_ticks(self._series, None))
        menu.addAction("Tick &none", lambda: display.set_ticks(self._series, ()))
        menu.popup(event.globalPos())

    def _show(self) -> None:
        self._ticked = None
        self.viewport().update()
