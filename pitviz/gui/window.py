"""The main window, which creates the parts and lays them out."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QMainWindow, QSplitter, QTabWidget, QWidget

from pitviz.gui.actions.export import Exporter
from pitviz.gui.actions.menus import Menus
from pitviz.gui.actions.open_files import FileOpener
from pitviz.gui.actions.scenarios import Scenarios
from pitviz.gui.appearance import colour_application, style_window
from pitviz.gui.economics.panel import EconomicsPanel
from pitviz.gui.pages.tabs import PageTabs
from pitviz.gui.panels.layers import LayersPanel
from pitviz.gui.panels.model import ModelPanel
from pitviz.gui.panels.picked import PickedPanel
from pitviz.gui.panels.result import ResultPanel
from pitviz.gui.panels.series_slider import ShellSlider
from pitviz.gui.panels.solver_and_shells import FactorsPanel, SolverPanel
from pitviz.gui.presenting.menus import Presenter
from pitviz.gui.presenting.slideshow import Slideshow
from pitviz.gui.slopes.panel import SlopesPanel
from pitviz.gui.state.display import Display
from pitviz.gui.state.document import Document
from pitviz.gui.state.recovery import orphan
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.viewport.view import View
from pitviz.gui.widgets.dialogs import Chooser
from pitviz.gui.widgets.fields import commit_typing, scrolling, stacked
from pitviz.gui.widgets.settings_form import forms_of
from pitviz.gui.widgets.status import Notice, Status
from pitviz.views.style.themes import LIGHT, set_theme, theme

_LEFT, _RIGHT, _PAGES = 276, 222, 138  # points


class Window(QMainWindow):
    def __init__(self, folder: Path) -> None:
        """``folder`` holds the list of recent files and the recovery copies."""
        super().__init__()
        colour_application(is_light=False)
        self._folder = folder
        self._may_close = False
        self.workspace = workspace = Workspace(self)
        self.display = display = Display(workspace)
        self.view = View(workspace, display)
        self.notice, self.status = Notice(), Status(workspace)
        self.model, self.slopes = ModelPanel(workspace), SlopesPanel(workspace)
        self.factors, self.economics = FactorsPanel(workspace), EconomicsPanel(workspace)
        self.solver = SolverPanel(workspace)
        self.result, self.layers = ResultPanel(workspace, display), LayersPanel(workspace, display)
        self.slider, self.picked = ShellSlider(workspace, display), PickedPanel(workspace, display)
        self.pages = PageTabs(workspace, display, self.view, self.slopes)
        self.scenarios = Scenarios(self, workspace, lambda: self.pages.open("Scenarios"))
        self.workers = (
            *workspace.workers,
            *(part.worker for part in (display, display.chart_queue, self.slopes, self.pages)),
        )
        chooser = Chooser(self)
        self.limits, self.plan, self.risk = (
            forms_of(workspace, chooser, section) for section in ("limits", "plan", "risk")
        )
        self.document = Document(self, workspace, chooser, folder)
        self.file_opener = FileOpener(self, workspace, self.document, chooser, self.notice)
        self.exporter = Exporter(workspace, display, self.view, self.status, chooser)
        self.tabs = QTabWidget(documentMode=True)
        panels = self._lay_out()
        self.menus = Menus(
            self,
            workspace,
            self.document,
            self.file_opener,
            self.exporter,
            self.view,
            self.status,
            panels,
        )
        self.menus.add_tools(display, self.scenarios, self.pages.open)
        others = (*panels, self.slider, self.status, self.notice, self.menus.top)
        slideshow = Slideshow(workspace, self.view, others)
        self.presenter = Presenter(workspace, display, self.view, self.exporter, slideshow)
        self.menus.add_presenter(self.presenter)
        self.pages.height_share_changed.connect(self._fit_page)
        self.setAcceptDrops(True)
        self.setWindowTitle("pitviz")
        self.resize(1366, 700)
        # The style sheet comes last, or each part would be restyled whenever it was given a parent.
        style_window(self)

        self.model.settings.clicked.connect(lambda: self.file_opener.edit_source())
        self.model.topography.clicked.connect(self.file_opener.choose_topography)
        self.model.no_topography.clicked.connect(lambda: self.file_opener.set_topography(None))
        self.result.pad.clicked.connect(self._pad)
        self.view.pointed.connect(self.status.place.setText)
        self.document.changed.connect(self._show_title)
        self.document.saved.connect(self._show_saved)
        display.layers_changed.connect(self._follow_theme)
        workspace.model_changed.connect(self._show_model)
        workspace.study_changed.connect(self.notice.hide)

    @property
    def busy(self) -> bool:
        return (
            self.workspace.solving
            or self.display.chart_queue.busy
            or any(w.busy for w in self.workers)
        )

    def start(self, path: str) -> None:
        """Open a model or a study, unless a crash left work that the user wants back."""

        def open_it() -> None:
            self.file_opener.open_path(path, review=False)

        if (copy := orphan(self._folder)) is None:
            open_it()
        else:
            self.file_opener.offer_recovery(copy, open_it)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.oldSize().height() != event.size().height() and self.pages.height():
            self._fit_page()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.file_opener.open_dropped([url.toLocalFile() for url in event.mimeData().urls()])
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        commit_typing()
        if self.document.modified and not self._may_close:
            event.ignore()
            self.document.leave(self.abandon)
            return
        self.hide()  # A first compilation cannot be stopped, so wait for it out of sight.
        self.document.close()
        self.workspace.cancel()
        for worker in self.workers:
            worker.close()
        self.view.plotter.close()
        set_theme(is_light=False)  # A script that opened the window goes on in this thread.
        super().closeEvent(event)

    def abandon(self) -> None:
        """Close without asking about unsaved changes."""
        self._may_close = True
        self.close()

    def _lay_out(self) -> list[QWidget]:
        """Place every part, and return those that the user can hide."""
        self.tabs.addTab(scrolling([self.model]), "Model")
        self.tabs.addTab(self.economics, "Economics")
        self.tabs.setCurrentIndex(self.tabs.addTab(scrolling([self.slopes]), "Slopes"))
        self.tabs.addTab(scrolling([self.factors, *self.limits.values(), self.solver]), "Pits")
        self.tabs.addTab(scrolling([*self.plan.values()]), "Plan")
        self.tabs.addTab(scrolling([*self.risk.values()]), "Risk")
        self.tabs.setMinimumWidth(_LEFT)
        self.tabs.tabBar().setDrawBase(False)
        right = stacked([scrolling([self.picked, self.result]), self.layers], stretch=0)
        right.setMinimumWidth(_RIGHT)
        self.layers.column.setContentsMargins(12, 10, 12, 10)
        strip = QWidget()
        row = QHBoxLayout(strip)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.pages.tabs)
        row.addWidget(self.slider, 1)
        middle = QSplitter(Qt.Orientation.Vertical)
        middle.addWidget(stacked([self.notice, self.view, strip], stretch=1))
        middle.addWidget(self.pages)
        _share(middle, [10_000, _PAGES], growing=0)
        self._middle = middle
        across = QSplitter()
        for part in (self.tabs, middle, right):
            across.addWidget(part)
        _share(across, [_LEFT, 10_000, _RIGHT], growing=1)
        self.setCentralWidget(across)
        self.setStatusBar(self.status)
        return [self.tabs, right, self.pages, self.pages.tabs]

    def _fit_page(self) -> None:
        """Give the open page its share of the window's height."""
        whole = sum(self._middle.sizes())
        wanted = max(round(self.height() * self.pages.height_share), _PAGES)
        self._middle.setSizes([max(whole - wanted, 1), wanted])

    def _follow_theme(self) -> None:
        """Keep the window in the theme of its 3D view."""
        is_light = self.display.layers.light
        if is_light != (theme() is LIGHT):
            colour_application(is_light)
            style_window(self)

    def _pad(self) -> None:
        if (padding := self.display.dug_warnings.padding) is not None:
            self.model.pad(padding)

    def _show_model(self) -> None:
        # A new topography also changes the model, but it leaves a step to undo or redo.
        is_new_work = not (self.workspace.earlier or self.workspace.later)
        if is_new_work and self.workspace.needs_economics:
            self.tabs.setCurrentWidget(self.economics)

    def _show_title(self) -> None:
        mark = " *" if self.document.modified else ""
        self.setWindowTitle(f"{self.document.name}{mark} – pitviz")

    def _show_saved(self, path: Path) -> None:
        self.notice.hide()
        self.status.say(f"Saved {path}")


def _share(splitter: QSplitter, sizes: list[int], growing: int) -> None:
    """Set the sizes of a splitter's parts. The part at index ``growing`` takes any spare room."""
    splitter.setHandleWidth(1)
    splitter.setStretchFactor(growing, 1)
    splitter.setCollapsible(growing, False)
    splitter.setSizes(sizes)
