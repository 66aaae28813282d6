"""The page that runs the same study through several solvers."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import get_args

from PySide6.QtWidgets import QGridLayout, QWidget

from pitviz.gui.pages.analysis_base import AnalysisPage
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import check_box, stacked
from pitviz.gui.widgets.table import TableView
from pitviz.model.settings.study import SolverName
from pitviz.model.solver_names import SOLVERS
from pitviz.study.analyses.cross_check import Run, cross_check
from pitviz.study.result import Result
from pitviz.support.progress import Progress
from pitviz.views.tables.solver_table import cross_check_table


class CrossCheckPage(AnalysisPage):
    invitation = (
        "Tick the solvers to compare, then press Run to see whether they find the same pit."
    )

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, "Finds the optimal pit with each solver, with and without the bound.", []
        )
        self.boxes = {
            name: check_box(
                SOLVERS[name].partition(" (")[0], checked=name in ("pseudoflow", "dinic", "lg")
            )
            for name in get_args(SolverName)
        }
        choices = QWidget()
        grid = QGridLayout(choices)
        grid.setContentsMargins(0, 3, 0, 3)
        grid.setVerticalSpacing(1)
        for at, box in enumerate(self.boxes.values()):
            grid.addWidget(box, at // 4, at % 4)
        self.table = TableView()
        self.table.setToolTip(
            "Memory is the most that the solver held at once, besides the model.\n"
            "r is the share of the grid that the bound rules out.\n"
            "τ is the share of the cells outside the pit that it keeps."
        )
        self.body.append(self.table)
        self.row.addWidget(stacked([choices, self.table], stretch=1), 1)

    def _work(self, result: Result) -> Callable[[Progress], Iterable[Run]]:
        solvers = [name for name, box in self.boxes.items() if box.isChecked()]
        return partial(cross_check, result.model, result.study, solvers)

    def _show(self, result: Result) -> None:
        self.table.show_table(cross_check_table(self.findings, result.currency))
