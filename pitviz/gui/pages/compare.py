"""The page that compares two scenarios. While it is open, the 3D view is split."""

from dataclasses import replace

from pitviz.gui.pages.page import Page
from pitviz.gui.state.display import Display
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import Choice, Label, check_box, stacked
from pitviz.gui.widgets.table import TableView
from pitviz.study.result import Result
from pitviz.study.runner import Runner
from pitviz.views.tables.comparison_tables import difference_table


class ComparePage(Page):
    def __init__(self, workspace: Workspace, display: Display) -> None:
        super().__init__()
        self._workspace, self._display = workspace, display
        # The page has its own runner, so that neither scenario evicts the other's cached stages.
        self._runner: Runner | None = None
        self._wanted: object = None
        self.rival: Result | None = None
        self.other = Choice("The scenario that is shown on the right.")
        self.differences = check_box(
            "Colour what differs",
            "In each view, the rock that only the other scenario mines.",
            True,
        )
        self.table = TableView()
        self.lacking = Label(
            "Duplicate this scenario (Ctrl+D) and change the copy, to compare the two.", "faint"
        )
        self._side = stacked([Label("Compare with", "faint"), self.other, self.differences], gap=6)
        self._side.setFixedWidth(150)
        for part, stretch in ((self.lacking, 1), (self._side, 0), (self.table, 1)):
            self.row.addWidget(part, stretch)
        self.other.activated.connect(self._refresh)
        self.differences.clicked.connect(
            lambda: display.change(differences=self.differences.isChecked())
        )
        workspace.study_changed.connect(self._refresh)
        workspace.result_changed.connect(self._tabulate)
        workspace.state_changed.connect(
            lambda: self.table.setEnabled(workspace.is_current(workspace.result))
        )

    def set_open(self, is_open: bool) -> None:
        super().set_open(is_open)
        self._refresh()

    def _refresh(self) -> None:
        workspace, model = self._workspace, self._workspace.model
        others, name = (
            {other.name: other for other in workspace.study.others},
            self.other.currentData(),
        )
        self.other.offer({name: name for name in others}, name if name in others else None)
        self.lacking.setVisible(not others)
        for part in (self._side, self.table):
            part.setVisible(bool(others))
        study = others[self.other.currentData()] if others and self.is_open else None
        if (model, study) == self._wanted:
            return
        self._wanted = model, study
        workspace.rival.cancel()
        self._take(None)
        if model is None or study is None:
            self._runner = None
            return
        if self._runner is None or self._runner.model is not model:
            self._runner = Runner.holding(model)
        runner, study = self._runner, replace(study, bound=model.graph is None, audit=False)
        workspace.rival.start(
            lambda progress: runner.results(study, progress), self._take, workspace.failed.emit
        )

    def _take(self, rival: Result | None) -> None:
        if rival is not self.rival:
            self.rival = rival
            self._display.compare(rival)
            self._tabulate()

    def _tabulate(self) -> None:
        ours, theirs = self._workspace.result, self.rival
        if ours is None or theirs is None or ours.model is not theirs.model:
            self.table.show_table(None)
        else:
            self.table.show_table(
                difference_table(ours, theirs, (ours.study.name, theirs.study.name))
            )
