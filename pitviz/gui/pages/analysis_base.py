"""The base class of the pages whose work is long, and so waits for a Run button."""

from collections.abc import Callable, Iterable
from typing import Any, ClassVar

from PySide6.QtWidgets import QPushButton, QWidget

from pitviz.gui.pages.page import Page
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.chart import Chart
from pitviz.gui.widgets.fields import Label, commit_typing, stacked
from pitviz.gui.widgets.table import TableView
from pitviz.study.renaming import with_naming
from pitviz.study.result import Result
from pitviz.support.progress import Progress

OUT_OF_DATE = "Out of date: run it again."


class AnalysisPage(Page):
    """A page that shows each finding as it comes, and is dimmed once the study has changed."""

    invitation: ClassVar[str]  # what the page says until it has been run

    def __init__(self, workspace: Workspace, about: str, settings: list[QWidget]) -> None:
        super().__init__()
        self._workspace = workspace
        self._of: Result | None = None
        self.findings: list[Any] = []
        self.body: list[QWidget] = []  # the widgets that show the findings
        self.run = QPushButton("Run")
        self.note = Label(about, "faint", wrap=True)
        self._about = about
        side = stacked([self.run, *settings, self.note], gap=4)
        side.setFixedWidth(124)
        self.row.addWidget(side)
        self.run.clicked.connect(self._start)
        workspace.state_changed.connect(self._show_state)
        workspace.model_changed.connect(self._forget)
        workspace.naming_changed.connect(self._show_findings)

    def why_empty(self, workspace: Workspace) -> str:
        if (why := super().why_empty(workspace)) or self._has_findings:
            return why
        return "Waiting for the run in hand…" if workspace.analyst.busy else self.invitation

    @property
    def findings_area(self) -> list[QWidget]:
        return self.body

    @property
    def _has_findings(self) -> bool:
        """Whether there are findings to show, or the first of them is on its way."""
        return bool(self.findings) or (self._of is not None and self._workspace.analyst.busy)

    def _work(self, result: Result) -> Callable[[Progress], Iterable[Any]]:
        """Return the job that yields the findings. It runs off the GUI thread."""
        raise NotImplementedError

    def _show(self, result: Result) -> None:
        """Show ``findings``. This is called at the start of a run and after each finding."""
        raise NotImplementedError

    def _start(self) -> None:
        commit_typing()
        workspace = self._workspace
        if (result := workspace.result) is None or not workspace.is_current(result):
            return

        def take(finding: Any) -> None:
            if not workspace.is_current(result):
                workspace.analyst.cancel()
                return
            self.findings.append(finding)
            self._show_findings()

        self._of, self.findings = result, []
        self._show_findings()
        workspace.analyst.start(self._work(result), take, workspace.failed.emit)

    def _show_findings(self) -> None:
        if self._of is not None:
            self._show(with_naming(self._of, self._workspace.study.naming))

    def _forget(self) -> None:
        """Clear the findings, which would otherwise pass for those of the new model."""
        if self._of is None:
            return
        self._of, self.findings = None, []
        for part in self.body:
            if isinstance(part, Chart):
                part.show_chart(None)
            elif isinstance(part, TableView):
                part.show_table(None)
            elif isinstance(part, Label):
                part.clear()
        self._show_state()

    def _show_state(self) -> None:
        workspace = self._workspace
        is_current = workspace.is_current(self._of)
        self.run.setEnabled(
            workspace.is_current(workspace.result)
            and not workspace.analyst.busy
            and not workspace.solving
        )
        self.note.setText(self._about if is_current or self._of is None else OUT_OF_DATE)
        for part in self.body:
            part.setEnabled(is_current)
