"""The main window, which creates the parts and lays them out."""

from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QShowEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QTabWidget, QWidget

from pitviz.gui.actions.cures import apply_cure
from pitviz.gui.actions.export import Exporter
from pitviz.gui.actions.menus import Menus
from pitviz.gui.actions.open_files import FileOpener
from pitviz.gui.actions.scenarios import Scenarios
from pitviz.gui.appearance import colour_application, style_window
from pitviz.gui.economics.panel import EconomicsPanel
from pitviz.gui.help.menu import HelpMenu
from pitviz.gui.layout.keeper import LayoutKeeper
from pitviz.gui.layout.results_pane import ResultsPane
from pitviz.gui.layout.saved_layout import SavedLayout, read_layout
from pitviz.gui.pages.tabs import PageTabs
from pitviz.gui.panels.layers import LayersPanel
from pitviz.gui.panels.model import ModelPanel
from pitviz.gui.panels.picked import PickedPanel
from pitviz.gui.panels.result import ResultPanel
from pitviz.gui.panels.result_column import ResultColumn
from pitviz.gui.panels.series_slider import ShellSlider
from pitviz.gui.panels.solver_and_shells import FactorsPanel, SolverPanel
from pitviz.gui.pit_design.commands import DesignCommands
from pitviz.gui.pit_design.tab import DesignTab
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
from pitviz.gui.widgets.settings_form import SettingsForm, forms_of
from pitviz.gui.widgets.status import Notice, Status
from pitviz.model.settings.ranges import OF_ECONOMICS, OF_VALUES
from pitviz.views.style.themes import LIGHT, set_theme, theme


class Window(QMainWindow):
    def __init__(self, folder: Path) -> None:
        """``folder`` holds the layout, the list of recent files and the recovery copies."""
        super().__init__()
        saved = read_layout(folder)
        colour_application(saved.is_light)
        self._folder = folder
        self._may_close = False
        self.workspace = workspace = Workspace(self)
        self.display = display = Display(workspace)
        display.starts_light = saved.is_light
        display.change(light=saved.is_light)
        self.view = View(workspace, display)
        self.notice, self.status = Notice(), Status(workspace)
        self.model, self.slopes = ModelPanel(workspace), SlopesPanel(workspace)
        self.factors, self.economics = FactorsPanel(workspace), EconomicsPanel(workspace)
        self.solver = SolverPanel(workspace)
        self.result, self.layers = ResultPanel(workspace, display), LayersPanel(workspace, display)
        self.slider, self.picked = ShellSlider(workspace, display), PickedPanel(workspace, display)
        self.pages = PageTabs(workspace, display, self.view, self.slopes)
        self.scenarios = Scenarios(self, workspace, lambda: self.open_page("Scenarios"))
        self.workers = (
            *workspace.workers,
            *(part.worker for part in (display, display.chart_queue, self.slopes, self.pages)),
        )
        chooser = Chooser(self)
        self.limits, self.ranges, self.plan, self.risk = (
            forms_of(workspace, chooser, name, SettingsForm)
            for name in ("limits", "ranges", "plan", "risk")
        )
        self.design_commands = DesignCommands(workspace, display, self.view, self.open_page)
        self.design_tab = DesignTab(workspace, chooser, self.design_commands)
        self.design = self.design_tab.forms
        self.document = Document(self, workspace, chooser, folder)
        self.file_opener = FileOpener(self, workspace, self.document, chooser, self.notice)
        self.exporter = Exporter(workspace, display, self.view, self.status, chooser)
        self.tabs = QTabWidget(documentMode=True)
        above = stacked([self.notice, self.view], stretch=1)
        self.pane = ResultsPane(above, self.pages, self.slider)
        across, panels = self._lay_out()
        self.resize(1366, 700)
        self.layout_keeper = LayoutKeeper(self, across, self.pane, folder, saved)
        self.menus = Menus(
            self,
            workspace,
            self.document,
            self.file_opener,
            self.exporter,
            self.view,
            self.status,
        )
        self.menus.add_layout(panels, self.pane, self.layout_keeper.reset)
        self.menus.add_design(self.design_commands.actions)
        self.menus.add_tools(display, self.scenarios, self.open_page)
        others = (*panels, *self.pane.parts, self.status, self.notice, self.menus.top)
        slideshow = Slideshow(workspace, self.view, others)
        self.presenter = Presenter(workspace, display, self.view, self.exporter, slideshow)
        self.menus.add_presenter(self.presenter)
        self.help = HelpMenu(self, self.tabs, self.pages)
        self.menus.add_help(self.help.menu)
        self.setAcceptDrops(True)
        self.setWindowTitle("pitviz")
        # The style sheet comes last, or each part would be restyled whenever it was given a parent.
        style_window(self)

        self.model.settings.clicked.connect(lambda: self.file_opener.edit_source())
        self.file_opener.pricing_chosen.connect(self._start_pricing)
        self.model.topography.clicked.connect(self.file_opener.choose_topography)
        self.model.no_topography.clicked.connect(lambda: self.file_opener.set_topography(None))
        self.result.warnings.cure_chosen.connect(lambda cure: apply_cure(self, cure))
        self.view.pointed.connect(self.status.place.setText)
        self.document.changed.connect(self._show_title)
        self.document.saved.connect(self._show_saved)
        display.layers_changed.connect(self._follow_theme)
        self.presenter.finishes["light"].triggered.connect(self._choose_theme)
        workspace.model_changed.connect(self._show_model)
        workspace.study_changed.connect(self.notice.hide)
        workspace.study_changed.connect(self._offer_ranges)

    @property
    def busy(self) -> bool:
        return (
            self.workspace.solving
            or self.workspace.designs.busy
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

    def show_as_left(self) -> None:
        """Show the window where it was last closed, or over the whole screen the first time."""
        if self.layout_keeper.has_place:
            self.show()
        else:
            self.showMaximized()

    def open_page(self, name: str) -> None:
        """Open a page of results, and bring its pane into sight."""
        if not (self.menus.panels.isChecked() or self.pane.is_floating):
            self.menus.panels.trigger()
        self.pane.bring_forward()
        self.pages.open(name)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        # A pane that was shown before the window would lie behind it.
        QTimer.singleShot(0, self, self.layout_keeper.restore_pane)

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
        self.layout_keeper.save()
        self.pane.floating.hide()
        self.help.close()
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

    def _offer_ranges(self) -> None:
        """Show the form of ranges that fits the study, and the other only if it has entries."""
        fitting = OF_VALUES if self.workspace.study.economics is None else OF_ECONOMICS
        for heading, form in self.ranges.items():
            form.setVisible(heading == fitting or any(f.text() for f in form.texts.values()))

    def _lay_out(self) -> tuple[QSplitter, list[QWidget]]:
        """Place every part, and return the splitter across the window and its side panels."""
        self.tabs.addTab(scrolling([self.model]), "Model")
        self.tabs.addTab(self.economics, "Economics")
        self.tabs.setCurrentIndex(self.tabs.addTab(scrolling([self.slopes]), "Slopes"))
        pits = [self.factors, *self.limits.values(), *self.ranges.values(), self.solver]
        self.tabs.addTab(scrolling(pits), "Pits")
        self.tabs.addTab(scrolling([*self.plan.values()]), "Plan")
        self.tabs.addTab(scrolling([*self.risk.values()]), "Risk")
        self.tabs.addTab(self.design_tab, "Design")
        self.tabs.setMinimumWidth(SavedLayout.left_width)
        self.tabs.tabBar().setDrawBase(False)
        right = stacked([ResultColumn(self.result, self.picked), self.layers], stretch=0)
        right.setMinimumWidth(SavedLayout.right_width)
        self.layers.column.setContentsMargins(12, 10, 12, 10)
        across = QSplitter(handleWidth=1, childrenCollapsible=False)
        for part in (self.tabs, self.pane, right):
            across.addWidget(part)
        across.setStretchFactor(1, 1)
        self.setCentralWidget(across)
        self.setStatusBar(self.status)
        return across, [self.tabs, right]

    def _choose_theme(self) -> None:
        """Remember the theme that the user has picked. A saved view's theme is not remembered."""
        self.display.starts_light = self.display.layers.light
        self.layout_keeper.save_theme(self.display.starts_light)

    def _follow_theme(self) -> None:
        """Keep the window in the theme of its 3D view."""
        is_light = self.display.layers.light
        if is_light != (theme() is LIGHT):
            colour_application(is_light)
            style_window(self)
            self.help.follow_theme()
            self.view.scene.follow_theme()

    def _show_model(self) -> None:
        # A new topography also changes the model, but it leaves a step to undo or redo.
        is_new_work = not (self.workspace.earlier or self.workspace.later)
        if is_new_work and self.workspace.needs_economics:
            self.tabs.setCurrentWidget(self.economics)

    def _start_pricing(self) -> None:
        self.tabs.setCurrentWidget(self.economics)
        self.economics.start_pricing()

    def _show_title(self) -> None:
        mark = " *" if self.document.modified else ""
        self.setWindowTitle(f"{self.document.name}{mark} – pitviz")

    def _show_saved(self, path: Path) -> None:
        self.notice.hide()
        self.status.say(f"Saved {path}")
