"""The tabs under the 3D view, each of which holds a group of pages."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QStackedWidget, QTabBar, QWidget

from pitviz.gui.pages.cash_flow import CashFlowPage
from pitviz.gui.pages.compare import ComparePage
from pitviz.gui.pages.cross_check import CrossCheckPage
from pitviz.gui.pages.empty_note import EmptyNote
from pitviz.gui.pages.page import Page
from pitviz.gui.pages.pattern import PatternPage
from pitviz.gui.pages.pit_by_pit import PitByPitPage
from pitviz.gui.pages.risk import RiskPage
from pitviz.gui.pages.schedule import SchedulePage
from pitviz.gui.pages.section import SectionPage
from pitviz.gui.pages.sensitivity import SensitivityPage
from pitviz.gui.pages.shells import ShellsPage
from pitviz.gui.pages.slope_check import SlopeCheckPage
from pitviz.gui.pages.tables import GradeTonnagePage, TablePage
from pitviz.gui.pit_design.page import DesignPage
from pitviz.gui.slopes.panel import SlopesPanel
from pitviz.gui.state.display import Display
from pitviz.gui.state.worker import Worker
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.viewport.view import View
from pitviz.views.tables import result_tables

_LEAST_HEIGHT = 130  # points
_NOTHING_MINED = (
    "This needs a pit that holds rock, in a model with coordinates. "
    "If nothing is worth mining, check the Economics tab."
)
_NO_ROCKS = (
    "This needs rock types, and a pit that holds rock. "
    "Choose the column of rock types under File > Review the import."
)


class PageTabs(QWidget):
    """Holds every page and shows the open one. The results pane places its ``tabs`` separately."""

    opened = Signal()

    def __init__(
        self, workspace: Workspace, display: Display, view: View, slopes: SlopesPanel
    ) -> None:
        super().__init__()
        self._workspace = workspace
        self.worker = Worker("pages", self)
        given = workspace, display, self.worker
        self.shells, self.curve = ShellsPage(workspace, display), GradeTonnagePage(*given)
        self.section, self.check = (
            SectionPage(workspace, display, view),
            SlopeCheckPage(*given, view),
        )
        self.pattern = PatternPage(workspace, display.chart_queue, self.worker, view, slopes)
        self.compare = ComparePage(workspace, display)
        self.sensitivity = SensitivityPage(workspace, display.chart_queue)
        self.cross_check = CrossCheckPage(workspace)
        self.pit_by_pit, self.schedule = (
            PitByPitPage(workspace, display),
            SchedulePage(workspace, display),
        )
        self.risk = RiskPage(workspace, display)
        self.design = DesignPage(workspace, display)
        self.cash_flow = CashFlowPage(*given)
        self.tables = {
            "Benches": TablePage(*given, result_tables.bench_table, _NOTHING_MINED),
            "Rocks": TablePage(*given, result_tables.rock_table, _NO_ROCKS),
            "Destinations": TablePage(*given, result_tables.destination_table, _NOTHING_MINED),
            "Cut-offs": TablePage(
                *given,
                lambda result, _: result_tables.cutoff_table(result),
                "Cut-offs need prices and costs. Give them in the Economics tab.",
            ),
        }
        self._groups: dict[str, dict[str, Page]] = {
            "Shells": {"Shells": self.shells},
            "Tables": {**self.tables, "Grade-tonnage": self.curve},
            "Section": {"Section": self.section},
            "Slopes": {"Walls": self.check, "Pattern": self.pattern},
            "Plan": {
                "Pit by pit": self.pit_by_pit,
                "Schedule": self.schedule,
                "Cash flow": self.cash_flow,
            },
            "Risk": {"Risk": self.risk},
            "Design": {"Design": self.design},
            "Compare": {
                "Scenarios": self.compare,
                "Sensitivity": self.sensitivity,
                "Cross-check": self.cross_check,
            },
        }
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self._contents, self._stack = QListWidget(), QStackedWidget()
        self._contents.setObjectName("contents")
        self._contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._last: dict[str, str] = {}  # the page that was last open in each group
        self._open: Page = self.shells
        for group, pages in self._groups.items():
            self.tabs.addTab(group)
            for page in pages.values():
                self._stack.addWidget(page)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self._contents)
        row.addWidget(self._stack, 1)
        self.setMinimumHeight(_LEAST_HEIGHT)
        self.tabs.currentChanged.connect(self._show_group)
        self._contents.currentTextChanged.connect(self._show_page)
        self.note = EmptyNote(self)
        for signal in (workspace.state_changed, workspace.result_changed, workspace.study_changed):
            signal.connect(self._show_note)
        self._show_group()

    @property
    def names(self) -> list[str]:
        return [name for pages in self._groups.values() for name in pages]

    @property
    def open_name(self) -> str:
        return self._last[self._group]

    @property
    def extra_height(self) -> int:
        return self._open.extra_height

    def open(self, name: str) -> None:
        for at, (group, pages) in enumerate(self._groups.items()):
            if name in pages:
                self._last[group] = name
                self.tabs.setCurrentIndex(at)
                self._contents.setCurrentRow(list(pages).index(name))

    @property
    def _group(self) -> str:
        return list(self._groups)[self.tabs.currentIndex()]

    def _show_group(self) -> None:
        names = list(self._groups[self._group])
        self._contents.blockSignals(True)
        self._contents.clear()
        self._contents.addItems(names)
        self._contents.blockSignals(False)
        self._contents.setFixedWidth(max(self._contents.sizeHintForColumn(0) + 4, 104))
        self._contents.setVisible(len(names) > 1)
        self._contents.setCurrentRow(names.index(self._last.get(self._group, names[0])))

    def _show_page(self, name: str) -> None:
        last, page = self._open, self._groups[self._group][name]
        self._last[self._group], self._open = name, page
        last.set_open(False)
        self._stack.setCurrentWidget(page)
        page.set_open(True)
        self.opened.emit()
        self._show_note()

    def _show_note(self) -> None:
        self.note.cover(self._open.findings_area, self._open.why_empty(self._workspace))
