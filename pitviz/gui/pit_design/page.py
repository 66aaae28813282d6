"""The Design page: the plan with its handles, and the design's figures beside it."""

from collections.abc import Callable
from html import escape

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QWidget

from pitviz.gui.pages.page import Page, why_unfinished
from pitviz.gui.pit_design.plan import HINT, DesignPlan
from pitviz.gui.pit_design.route_editor import RouteEditor
from pitviz.gui.state.display import Display
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import Choice, Label, in_a_row, restyle, stacked
from pitviz.gui.widgets.table import TableView
from pitviz.study.design_result import STUDY_LEVEL, PitDesign
from pitviz.study.result import Result
from pitviz.views.tables import design_tables
from pitviz.views.tables.table_types import ResultTable
from pitviz.views.text import design_summary, number_format

_TABLES: dict[str, tuple[Callable[[Result], ResultTable], str]] = {
    "Against the shell": (design_tables.reconciliation_table, design_tables.RECONCILIATION_NOTE),
    "By bench": (design_tables.design_bench_table, ""),
    "Wall angles": (design_tables.wall_angle_table, design_tables.WALLS_NOTE),
    "Ramps": (design_tables.ramp_table, ""),
    "Floors left out": (design_tables.left_out_table, "The floors that no ramp reaches."),
}
_INVITATION = (
    "Press F6, or Design the pit on the Design tab, to turn the pit into benches and a haul ramp."
)


class DesignPage(Page):
    """It keeps the last design in sight, marked as out of date, until there is another."""

    extra_height = 70

    def __init__(self, workspace: Workspace, display: Display) -> None:
        super().__init__()
        self._workspace = workspace
        self._result: Result | None = None  # the result of the design that is shown
        self._before: PitDesign | None = None  # the design that the change in value is from
        self._is_mid_drag = False  # whether the design that is shown was laid during a drag
        self.editor = RouteEditor(workspace)
        self.plan, self.table = DesignPlan(display.chart_queue, self.editor), TableView()
        self.name, self.change = Label(role="strong"), Label(role="good")
        self.change.setToolTip("The change in the design's value that the last edit made.")
        self.figures, self.state = Label(wrap=True), Label(wrap=True)
        self.hint, review = Label(HINT, "faint"), Label(STUDY_LEVEL, "faint")
        for label in (self.name, self.hint):
            label.setMinimumWidth(1)
        self.flip, self.free = QPushButton("Flip the direction"), QPushButton("Reset the route")
        self.flip.setToolTip("Make the main ramp climb the other way round.")
        self.free.setToolTip(
            "Go back to the start, direction and switchbacks that the search found."
        )
        self.shown_as = Choice("The table that is shown.", {name: name for name in _TABLES})
        self.shown_as.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        tools = in_a_row([self.flip, self.free, Label(), self.shown_as], 2)
        parts = [in_a_row([self.name, self.change], 0), self.figures, self.state, tools, self.table]
        top = QWidget()
        columns = QHBoxLayout(top)
        columns.setContentsMargins(0, 0, 0, 0)
        columns.addWidget(self.plan, 3)
        columns.addWidget(stacked(parts, stretch=4, gap=1), 5)
        self.row.addWidget(stacked([top, in_a_row([self.hint, review], 0)], stretch=0), 1)
        self.plan.hinted.connect(self.hint.setText)
        self.flip.clicked.connect(self._flip)
        self.free.clicked.connect(self.editor.free)
        self.shown_as.activated.connect(self._tabulate)
        workspace.state_changed.connect(self._refresh)
        workspace.model_changed.connect(lambda: self._take(None))
        workspace.designs.refused.connect(self._tell_of)

    def showEvent(self, event: QShowEvent) -> None:
        self._workspace.designs.want(self, True)
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._workspace.designs.want(self, False)
        self._take(None)

    def why_empty(self, workspace: Workspace) -> str:
        if why := super().why_empty(workspace):
            return why
        if self._result is not None or workspace.designs.current is not None:
            return ""
        return self._why_not_current()

    def _why_not_current(self) -> str:
        workspace, designs = self._workspace, self._workspace.designs
        if designs.is_searching:
            return "Searching for the benches and the ramp that are worth most…"
        if designs.fault:
            return designs.fault
        if workspace.study.layout is None:
            return _INVITATION
        if workspace.faults:
            return f"Correct the entry under {next(iter(workspace.faults))}."
        if not (workspace.solving or designs.is_pit_ready):
            return why_unfinished(workspace) or "The pit has changed: press Optimize (F5)."
        if designs.was_cancelled:
            return "The design was cancelled: press Show the design (F6)."
        return "Laying the design…"

    def _refresh(self) -> None:
        workspace, designs = self._workspace, self._workspace.designs
        if not self.isVisible():
            return
        if designs.current is not None and designs.current is not self.plan.design:
            self._take(workspace.result)
        elif workspace.study.layout is None and self._result is not None:
            self._take(None)
        if (design := self.plan.design) is None:
            return
        is_current = design is designs.current
        if is_current and not self.editor.is_dragging:
            self._is_mid_drag = False
        self._show_state(design, is_current)

    def _show_state(self, design: PitDesign, is_current: bool) -> None:
        workspace, designs = self._workspace, self._workspace.designs
        if designs.fault:
            text, role = designs.fault if is_current else f"Out of date. {designs.fault}", "fault"
        elif designs.is_searching or not is_current:
            text, role = (
                f"{'' if is_current else 'Out of date. '}{self._why_not_current()}",
                "stale",
            )
        elif design.check.faults:
            text, role = "It fails its check: see the warnings.", "stale"
        else:
            text, role = (
                f"✓ Walls{' and road' if design.geometry.ramps else ''} within their limits",
                "good",
            )
        self.state.setText(text)
        restyle(self.state, "role", role)
        is_bright = is_current or (self.editor.is_dragging and not designs.fault)
        for part in (self.name, self.change, self.figures, self.table):
            part.setEnabled(is_bright)
        can_edit = not designs.is_searching and workspace.is_current(workspace.result)
        self.plan.setEnabled(can_edit)
        self.flip.setEnabled(can_edit and bool(design.geometry.ramps))
        self.free.setEnabled(can_edit and self.editor.is_pinned)
        if self.plan.is_stale == is_bright:
            self.plan.is_stale = not is_bright
            self.plan.update()

    def _take(self, result: Result | None) -> None:
        if not self._is_mid_drag:
            self._before = self.plan.design
        self._result, self._is_mid_drag = result, self.editor.is_dragging
        self.plan.show_design(result)
        self._tabulate()
        if result is not None and result.design is not None:
            self._show_headline(result, result.design)

    def _show_headline(self, result: Result, design: PitDesign) -> None:
        ours, shell = design.reconciliation.design, design.reconciliation.shell
        self.name.setText(design_summary.design_name(result))
        self.name.setToolTip(f"<qt>{escape(design_summary.design_summary(result))}</qt>")
        value = number_format.money(ours.value, result.currency, digits=4)
        facts = [
            f"{name} {text}"
            + (f" ({number_format.percent_change(own / of - 1)})" if of > 0 else "")
            for name, text, own, of in (
                ("Value", value, ours.value, shell.value),
                ("Ore", number_format.rock(ours.ore, ours), ours.ore, shell.ore),
                ("Waste", number_format.rock(ours.waste, ours), ours.waste, shell.waste),
            )
        ]
        self.figures.setText("    ".join(fact.replace(" ", "\N{NO-BREAK SPACE}") for fact in facts))
        before = self._before and self._before.reconciliation
        change = (
            ours.value - before.design.value if before and before.shell.value == shell.value else 0
        )
        money = number_format.money(change, result.currency)
        self.change.setText(f"Last change {'+' if change > 0 else ''}{money}" if change else "")
        restyle(self.change, "role", "good" if change > 0 else "stale")

    def _flip(self) -> None:
        if self.plan.design is not None:
            self.editor.flip(self.plan.design)

    def _tabulate(self) -> None:
        tabulate, note = _TABLES[self.shown_as.currentData()]
        self.table.show_table(tabulate(self._result) if self._result else None)
        self.table.setToolTip(f"<qt>{note}</qt>" if note else "")

    def _tell_of(self, fault: str) -> None:
        """Say above the 3D view why a design is impossible, unless it is beside the plan."""
        if self._result is None:
            self._workspace.failed.emit(fault)
