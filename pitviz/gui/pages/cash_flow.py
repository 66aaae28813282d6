"""The page that shows the cash-flow statement, and the tonnes by bench and period."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QSizePolicy

from pitviz.gui.pages.page import ResultPage, why_unfinished
from pitviz.gui.state.display import Display
from pitviz.gui.state.worker import Worker
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import Choice, Label, in_a_row, stacked
from pitviz.study.result import Result
from pitviz.support.progress import Progress
from pitviz.views.tables.cash_flow_tables import lift_grid, statement
from pitviz.views.tables.table_types import ResultTable
from pitviz.views.text.plan_summary import npv_basis, npv_facts

_TABLES: dict[str, Callable[[Result], ResultTable]] = {
    "Money": partial(statement, part="money"),
    "Tonnes and metal": partial(statement, part="production"),
    "Sales": partial(statement, part="sales"),
    "Rock by bench": partial(lift_grid, amount="rock"),
    "Ore by bench": partial(lift_grid, amount="ore"),
    "Waste by bench": partial(lift_grid, amount="waste"),
}
_LACKING = "A cash flow needs a final pit, pushbacks or a schedule. Choose them under Pit by pit."


class CashFlowPage(ResultPage):
    def __init__(self, workspace: Workspace, display: Display, worker: Worker) -> None:
        super().__init__(workspace, display, worker, _LACKING)
        self.summary = Label(role="strong", wrap=True)
        self.summary.setToolTip("The NPV is after the capital and the fixed costs, and before tax.")
        self.shown_as = Choice("The table that is shown.", {name: name for name in _TABLES})
        self.shown_as.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.shown_as.activated.connect(self.redraw)
        self._body = stacked([in_a_row([self.summary, self.shown_as], 0), self.table], stretch=1)
        self.row.addWidget(self._body, 1)
        workspace.result_changed.connect(self.refresh)
        workspace.state_changed.connect(self._show_lack)

    def _show_lack(self) -> None:
        usual = "Working out the cash flow…" if self._workspace.solving else _LACKING
        self.lacking.setText(why_unfinished(self._workspace) or usual)

    def _subject(self, result: Result, shell: int | None) -> object:
        return result.cash_flow, result.names

    def _work(
        self, result: Result, shell: int | None
    ) -> Callable[[Progress], tuple[str, ResultTable] | None]:
        tabulate = _TABLES[self.shown_as.currentData()]

        def work(_: Progress) -> tuple[str, ResultTable] | None:
            if result.cash_flow is None:
                return None
            facts = (
                f"{name} {fact}" for name, fact in npv_facts(result.cash_flow, result.currency)
            )
            table = tabulate(result)
            lacks = [] if table.rows else ["This model cannot give that table."]
            basis = " ".join([f"This is the cash flow of {npv_basis(result)}.", *lacks])
            return "     ".join(facts) + f"\n{basis}", table

        return work

    def _show(self, found: tuple[str, ResultTable] | None) -> None:
        self.summary.setText(found[0] if found else "")
        self.table.show_table(found[1] if found else None)
        self._body.setVisible(found is not None)
        self.lacking.setVisible(found is None)
