"""The Walls page, which checks the slopes of the pit on show."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtWidgets import QPushButton

from pitviz.gui.pages.page import ResultPage
from pitviz.gui.state.display import Display
from pitviz.gui.state.worker import Worker
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.viewport.view import View
from pitviz.gui.widgets.fields import Label, in_a_row, restyle, stacked
from pitviz.gui.widgets.table import TableView
from pitviz.optimize.verify.sectors import SlopeCheck
from pitviz.study.result import Result
from pitviz.support.progress import Progress
from pitviz.views.scene.meshes import markers
from pitviz.views.tables import slope_tables

_AROUND = 5  # blocks in sight around a violation


class SlopeCheckPage(ResultPage):
    def __init__(self, workspace: Workspace, display: Display, worker: Worker, view: View) -> None:
        super().__init__(
            workspace,
            display,
            worker,
            "There are no walls to check. The pit is empty, or the model has its own precedence.",
        )
        self._view = view
        self._check: SlopeCheck | None = None
        self.verdict, self.mend, self.violations = Label(wrap=True), QPushButton(), TableView()
        self.table.setToolTip(
            "For the walls in each direction, the line from a mined block up to unmined rock\n"
            "that is steepest against its design dip, centre to centre.\n"
            + slope_tables.ACROSS_ZONES
        )
        self.violations.setToolTip(f"The worst {slope_tables.LISTED:,}. Click one to fly to it.")
        tables = in_a_row([self.table, self.violations], 0, 1)
        self._body = stacked([in_a_row([self.verdict, self.mend], 0), tables], stretch=1)
        self.row.addWidget(self._body, 1)
        self.mend.clicked.connect(self._mend)
        self.violations.row_picked.connect(self._visit)

    def set_open(self, is_open: bool) -> None:
        super().set_open(is_open)
        if not is_open:
            self._display.change(walls="rock", ruler=())
        elif self._display.layers.walls == "rock":
            self._display.change(walls="difference")

    def _work(self, result: Result, shell: int | None) -> Callable[[Progress], Any]:
        return lambda progress: (result, result.slope_check_of(shell, progress))

    def _show(self, found: tuple[Result, SlopeCheck | None] | None) -> None:
        result, check = found or (None, None)
        self._check = check
        super()._show(slope_tables.sector_table(result, check) if result and check else None)
        self._body.setVisible(bool(self.table.rows))
        if result is None or check is None:
            return
        self.verdict.setText(check.verdict if check.violations else f"✓ {check.verdict}")
        restyle(self.verdict, "role", "fault" if check.violations else "good")
        self.mend.setText(f"Use {check.levels_needed} levels")
        self.mend.setVisible(check.levels_needed is not None)
        self.violations.show_table(slope_tables.violation_table(result, check))
        self.violations.setVisible(check.violations > 0)

    def _mend(self) -> None:
        if self._check is not None and (levels := self._check.levels_needed):
            self._workspace.edit(slopes=replace(self._workspace.study.slopes, levels=levels))

    def _visit(self, row: int) -> None:
        """Mark the violation in this row with the ruler, and fly to it."""
        assert self._check is not None and self._workspace.model is not None
        lines, grid = self._check.audit.violations, self._workspace.model.grid
        ends = markers.centres(grid, np.array([lines.feet[row], lines.heads[row]]))
        self._display.change(ruler=tuple(map(tuple, ends.tolist())), block=None, cutaway=False)
        box = np.array([ends.min(axis=0) - _AROUND, ends.max(axis=0) + _AROUND]) * grid.block_size
        self._view.fly_to(lines.azimuths[row] - grid.bearing + 30, 55, box)
