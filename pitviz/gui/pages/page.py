"""The base classes of the pages."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from pitviz.gui.pages.empty_note import EmptyNote
from pitviz.gui.state.display import Display
from pitviz.gui.state.worker import Worker
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.chart import Chart
from pitviz.gui.widgets.fields import Label
from pitviz.gui.widgets.table import TableView
from pitviz.study.result import Result
from pitviz.support.progress import Progress

# The last pit's figures are dimmed if the next take longer than this. Dimming them at once would
# make the page flicker under the slider.
_LATE_MS = 150


def why_unfinished(workspace: Workspace) -> str:
    """Say why the solve stopped before its end, or return "" if it did not."""
    if workspace.has_failed:
        return "The solve failed: see the message above the 3D view."
    return "The solve is unfinished: press Optimize (F5)." if workspace.is_cut_short else ""


def why_no_pit(workspace: Workspace) -> str:
    """Say what to do to get a first pit, or return "" if there is one."""
    if workspace.result is not None:
        return ""
    if workspace.solving:
        return "Finding the pit…"
    if workspace.model is None:
        is_opening = any(worker.busy for worker in workspace.workers)
        return "Opening the model…" if is_opening else "Open a block model or a study (Ctrl+O)."
    if workspace.needs_economics:
        return "There is no pit yet. Give the prices and costs in the Economics tab."
    if workspace.faults:
        return f"There is no pit yet. Correct the entry under {next(iter(workspace.faults))}."
    if workspace.has_failed:
        return "There is no pit: see the message above the 3D view."
    return "There is no pit yet. Press Optimize (F5)."


class Page(QWidget):
    """A page under the 3D view. It may change the view for as long as it is open."""

    extra_height = 0  # the points that it needs beyond the pane's usual height

    def __init__(self) -> None:
        super().__init__()
        self.is_open = False
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(8, 0, 8, 4)

    def set_open(self, is_open: bool) -> None:
        self.is_open = is_open

    def why_empty(self, workspace: Workspace) -> str:
        """Say what to do if the page has nothing to show, or else return ""."""
        return why_no_pit(workspace)

    @property
    def findings_area(self) -> list[QWidget]:
        """The parts that give way to that sentence."""
        return [self]


class ResultPage(Page):
    """A page about the pit on show, worked out off the GUI thread and only while in sight."""

    def __init__(
        self, workspace: Workspace, display: Display, worker: Worker, lacking: str
    ) -> None:
        """``lacking`` is the sentence that is shown when the table has no rows."""
        super().__init__()
        self._workspace, self._display, self._worker = workspace, display, worker
        self._shown: object = None
        self._late = QTimer(self, singleShot=True, interval=_LATE_MS)
        self._late.timeout.connect(lambda: self._dim_findings(True))
        self.table, self.lacking = TableView(), EmptyNote()
        self.lacking.setText(lacking)
        self.lacking.hide()
        self.row.addWidget(self.lacking, 1)
        display.layers_changed.connect(self.refresh)
        workspace.state_changed.connect(self._dim)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.redraw()  # The pages share a worker, so another may have superseded this one's job.

    def redraw(self) -> None:
        self._shown = None
        self.refresh()

    def refresh(self) -> None:
        result, shell = self._display.result, self._display.layers.shell
        if not self.isVisible():
            return
        if result is None:
            self._worker.cancel()
            self._shown = None
            self._take(None)
        elif (wanted := self._subject(result, shell)) != self._shown:
            self._shown, work = wanted, self._work(result, shell)
            self._worker.start(
                lambda progress: [work(progress)], self._take, self._workspace.failed.emit
            )
            if not self._late.isActive():
                self._late.start()

    def _subject(self, result: Result, shell: int | None) -> object:
        """Return what the page is about. It is worked out again only when this changes."""
        return result.model, result.study, result.figures_of(shell)

    def _work(self, result: Result, shell: int | None) -> Callable[[Progress], Any]:
        """Return the job that makes what ``_show`` takes. It runs off the GUI thread."""
        raise NotImplementedError

    def _take(self, found: Any) -> None:
        self._late.stop()
        self._show(found)
        self._dim_findings(False)

    def _dim_findings(self, is_dimmed: bool) -> None:
        for kind in (TableView, Chart, Label):
            for part in self.findChildren(kind):
                part.setEnabled(not is_dimmed)

    def _show(self, table: Any) -> None:
        self.table.show_table(table)
        self.table.setVisible(bool(self.table.rows))
        self.lacking.setVisible(not self.table.rows)

    def _dim(self) -> None:
        self.setEnabled(self._workspace.is_current(self._workspace.result))
