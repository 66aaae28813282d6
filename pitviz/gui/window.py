"""The main window: where each part goes."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QFrame, QMainWindow, QScrollArea, QSplitter, QVBoxLayout, QWidget

from pitviz.gui.commands import Commands
from pitviz.gui.design import Design
from pitviz.gui.display import Display
from pitviz.gui.files import Files
from pitviz.gui.panels.factors import FactorsPanel
from pitviz.gui.panels.layers import LayersPanel
from pitviz.gui.panels.model import ModelPanel
from pitviz.gui.panels.result import ResultPanel
from pitviz.gui.panels.shell_slider import ShellSlider
from pitviz.gui.panels.shells import ShellsPage
from pitviz.gui.panels.slopes import SlopesPanel
from pitviz.gui.status import Notice, Status
from pitviz.gui.view import View

_SIDE = 228  # points


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.design = design = Design(self)
        self.display = display = Display(design)
        self.view = View(design, display)
        self.notice, self.status = Notice(), Status(design)
        self.model, self.slopes = ModelPanel(design), SlopesPanel(design)
        self.factors = FactorsPanel(design)
        self.result, self.layers = ResultPanel(design, display), LayersPanel(design, display)
        self.slider, self.shells = ShellSlider(design, display), ShellsPage(design, display)
        self.files = Files(self, design, self.view, self.status)

        left = _scrolling([self.model, self.slopes, self.factors])
        right = _column([_scrolling([self.result]), self.layers], stretch=0)
        self.layers.column.setContentsMargins(12, 10, 12, 10)
        middle = QSplitter(Qt.Orientation.Vertical)
        middle.addWidget(_column([self.notice, self.view, self.slider], stretch=1))
        middle.addWidget(self.shells)
        _share(middle, [10_000, 128], growing=0)
        across = QSplitter()
        for part in (left, middle, right):
            across.addWidget(part)
        _share(across, [_SIDE, 10_000, _SIDE], growing=1)
        self.setCentralWidget(across)
        self.setStatusBar(self.status)
        self.commands = Commands(
            self, design, self.files, self.view, self.status, (left, right, self.shells)
        )
        self.setAcceptDrops(True)
        self.setWindowTitle("pitviz")
        self.resize(1366, 700)

        self.model.settings.clicked.connect(self.files.edit_source)
        self.view.pointed.connect(self.status.place.setText)
        design.failed.connect(self.notice.warn)
        design.model_changed.connect(self._show_model)
        design.study_changed.connect(self.notice.hide)

    def open_path(self, path: str) -> None:
        self.files.open_path(path)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open_dropped([url.toLocalFile() for url in event.mimeData().urls()])
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.hide()  # a first compilation cannot be stopped, and is waited for out of sight
        self.design.close()
        self.display.worker.close()
        self.slopes.worker.close()
        self.view.plotter.close()
        super().closeEvent(event)

    def _show_model(self) -> None:
        assert self.design.model is not None
        self.setWindowTitle(f"{self.design.model.name} – pitviz")


def _column(parts: Sequence[QWidget], stretch: int | None = None) -> QWidget:
    widget = QWidget()
    column = QVBoxLayout(widget)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    for at, part in enumerate(parts):
        column.addWidget(part, int(at == stretch))
    if stretch is None:
        column.addStretch(1)
    return widget


def _scrolling(parts: Sequence[QWidget]) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setMinimumWidth(_SIDE)
    area.setWidget(_column(parts))
    return area


def _share(splitter: QSplitter, sizes: list[int], growing: int) -> None:
    splitter.setHandleWidth(1)
    splitter.setStretchFactor(growing, 1)
    splitter.setCollapsible(growing, False)
    splitter.setSizes(sizes)
