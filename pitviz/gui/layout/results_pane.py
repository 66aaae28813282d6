"""The results pane, which lies under the 3D view or floats in a window of its own."""

from PySide6.QtCore import QByteArray, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from pitviz.gui.layout.splitter import GripSplitter
from pitviz.gui.pages.tabs import PageTabs
from pitviz.gui.widgets.fields import icon_button, stacked

# Until it is dragged, the pane has this many points and this share of the room. Every page then
# fits a laptop's screen, and the 3D view gets most of what a larger screen adds.
_BASE_HEIGHT, _GROWTH = 120, 0.2
_FLOATING_SIZE = QSize(1160, 460)  # points
_ROOM_FOR_TEXT = 860  # In a narrower pane, the Undock button leaves its text out.


class FloatingWindow(QWidget):
    closed = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Results – pitviz")
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)

    def closeEvent(self, event: QCloseEvent) -> None:
        super().closeEvent(event)
        self.closed.emit()


class ResultsPane(GripSplitter):
    """The middle of the window: the 3D view, and under it the slider and the pages.

    The slider shares the row of the pages' tabs, and stays under the view when they leave.
    """

    docking_changed = Signal()

    def __init__(self, above: QWidget, pages: PageTabs, slider: QWidget) -> None:
        super().__init__("Drag to make the results taller or shorter")
        self.share = 0.0  # of the room for the pane and the view; 0 until the user drags the grip
        self.is_floating = False
        self._is_put_away = False
        self._pages, self._slider = pages, slider
        self.floating = FloatingWindow(self)
        self._floating_place = QByteArray()
        self.undock = _button("open-in-new", "Undock", "Move the results to a window of their own")
        self.dock, self.recall = (
            _button("dock-bottom", text, "Put the results back under the 3D view")
            for text in ("Dock", "Dock the results")
        )
        self._header, self._tab_row = _row()
        self._tab_row.addWidget(pages.tabs)
        self._tab_row.addStretch(0)
        self._tab_row.addWidget(self.undock)
        self._tab_row.addWidget(self.dock)
        self._footer, self._slider_row = _row()
        self._slider_row.addWidget(self.recall)
        self.body = stacked([self._header, pages], stretch=1)
        self.addWidget(stacked([above, self._footer], stretch=0))
        self._arrange()

        self.undock.clicked.connect(lambda: self.set_floating(True))
        for signal in (self.dock.clicked, self.recall.clicked, self.floating.closed):
            signal.connect(lambda: self.set_floating(False))
        pages.opened.connect(self._fit)
        self.splitterMoved.connect(self._take_share)

    @property
    def parts(self) -> tuple[QWidget, ...]:
        """Everything but the 3D view, for the slide show to hide."""
        return self.floating, self.body, self._footer

    @property
    def floating_place(self) -> QByteArray:
        """Where the pane floats or last floated, in Qt's own encoding."""
        return self.floating.saveGeometry() if self.is_floating else self._floating_place

    def set_floating(self, is_floating: bool, place: QByteArray | None = None) -> None:
        """Undock or dock the pane. A ``place`` that cannot be used stands for the default."""
        self._floating_place = self.floating_place if place is None else place
        self.is_floating = is_floating
        # Qt moves a place that is on no screen, as when a monitor has gone, onto one that is there.
        if is_floating and not self.floating.restoreGeometry(self._floating_place):
            middle = QRect(QPoint(), _FLOATING_SIZE.boundedTo(self.window().size()))
            middle.moveCenter(self.window().geometry().center())
            self.floating.setWindowState(Qt.WindowState.WindowNoState)
            self.floating.setGeometry(middle)
        self._arrange()
        self.docking_changed.emit()

    def set_share(self, share: float) -> None:
        self.share = share
        self._fit()

    def put_away(self, is_put_away: bool) -> None:
        """Hide or show the docked pane. A floating one takes no room from the view, and stays."""
        self._is_put_away = is_put_away
        self._arrange()

    def bring_forward(self) -> None:
        if self.is_floating:
            state = self.floating.windowState() & ~Qt.WindowState.WindowMinimized
            self.floating.setWindowState(state)
            self.floating.show()
            self.floating.raise_()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._label_undock()
        self._fit()

    def _arrange(self) -> None:
        is_under_view = not (self.is_floating or self._is_put_away)
        if is_under_view:
            self._tab_row.insertWidget(2, self._slider, 1)
        else:
            self._slider_row.insertWidget(0, self._slider, 1)
        if self.is_floating:
            self.floating.column.addWidget(self.body)
        elif self.indexOf(self.body) < 0:
            self.addWidget(self.body)
        self._tab_row.setStretch(1, int(not is_under_view))
        self._footer.setVisible(not is_under_view)
        self.undock.setVisible(not self.is_floating)
        self.dock.setVisible(self.is_floating)
        self.recall.setVisible(self.is_floating)
        self.body.setVisible(self.is_floating or not self._is_put_away)
        self.floating.setVisible(self.is_floating)
        self._fit()

    def _label_undock(self) -> None:
        styles = Qt.ToolButtonStyle
        has_room = self.width() >= _ROOM_FOR_TEXT
        self.undock.setToolButtonStyle(
            styles.ToolButtonTextBesideIcon if has_room else styles.ToolButtonIconOnly
        )

    def _fit(self) -> None:
        room = self.height() - self.handleWidth()
        height = round(
            room * self.share or _BASE_HEIGHT + self._pages.extra_height + _GROWTH * room
        )
        self.setSizes([room - height, height])

    def _take_share(self) -> None:
        view, pane = self.sizes()
        self.share = pane / (view + pane)


def _button(picture: str, text: str, tip: str) -> QToolButton:
    button = icon_button(picture, tip)
    button.setText(text)
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


def _row() -> tuple[QWidget, QHBoxLayout]:
    widget = QWidget()
    row = QHBoxLayout(widget)
    row.setContentsMargins(0, 0, 4, 0)
    row.setSpacing(0)
    return widget, row
