"""The design being worked on: its model, settings and result. Widgets show it and edit it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from pitviz.gui.worker import Worker, explain
from pitviz.model.block_model import BlockModel
from pitviz.model.errors import MissingSettingError
from pitviz.model.progress import Progress
from pitviz.model.source import DEMO, Source
from pitviz.study.notation import parse_factors
from pitviz.study.result import Result
from pitviz.study.running import Runner
from pitviz.study.settings import Study

_FIRST_FACTORS = "0.1:1.4:0.05"
_PAUSE_MS = 120  # after an edit in Live mode, so that a burst of edits is solved once


class Design(QObject):
    model_changed = Signal()
    study_changed = Signal()
    result_changed = Signal()
    state_changed = Signal()  # what is running, or whether the result is stale
    failed = Signal(str)
    setting_needed = Signal(object, object)  # the source, and what it lacks

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.study = Study(Source(DEMO), factors=parse_factors(_FIRST_FACTORS))
        self.result: Result | None = None
        self.live = True
        self.faults: dict[str, str] = {}  # by panel: why its entries are not in the study
        self._runner: Runner | None = None
        self.reader, self.solver, self.writer = (
            Worker(name, self) for name in ("reader", "solver", "writer")
        )
        self.workers = (self.writer, self.reader, self.solver)
        for worker in self.workers:
            worker.changed.connect(self.state_changed)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._solve)

    @property
    def model(self) -> BlockModel | None:
        return None if self._runner is None else self._runner.model

    @property
    def solving(self) -> bool:
        return self.solver.busy or self._pause.isActive()

    def is_current(self, result: Result | None) -> bool:
        return result is not None and result.study == self.study and not self.faults

    def open(self, source: Source) -> None:
        """Read a model and optimize it. Until it is read, the last one stays."""

        def read(progress: Progress) -> Iterator[Runner]:
            yield Runner.reading(source, progress)

        def fail(error: Exception) -> None:
            if isinstance(error, MissingSettingError):
                self.setting_needed.emit(source, error)
            else:
                self._fail(error)

        self.reader.start(read, lambda runner: self._adopt(source, runner), fail)

    def edit(self, **changes: Any) -> None:
        study = replace(self.study, **changes)
        if study == self.study:
            return
        self.study = study
        self.solver.cancel()
        if self.live:
            self._pause.start()
        self.study_changed.emit()
        self.state_changed.emit()

    def flag(self, panel: str, fault: str) -> None:
        """Note that a panel holds a bad entry, or with no text that it no longer does."""
        self.faults.pop(panel, None)
        if fault:
            self.faults[panel] = fault
        self.state_changed.emit()

    def set_live(self, live: bool) -> None:
        self.live = live
        if not live:
            self._pause.stop()
        elif not self.is_current(self.result) and not self.solver.busy:
            self._solve()
        self.state_changed.emit()

    def optimize(self) -> None:
        if self.faults:
            self.failed.emit(next(iter(self.faults.values())))
        else:
            self._solve()

    def write(self, work: Callable[[Progress], object], done: Callable[[], object]) -> None:
        self.writer.start(lambda progress: [work(progress)], lambda _: done(), self._fail)

    def cancel(self) -> None:
        self._pause.stop()
        for worker in self.workers:
            worker.cancel()
        self.state_changed.emit()

    def close(self) -> None:
        self.cancel()
        for worker in self.workers:
            worker.close()

    def _adopt(self, source: Source, runner: Runner) -> None:
        self.solver.cancel()
        self._runner, self.result = runner, None
        self.study = replace(self.study, source=source, bound=runner.model.graph is None)
        self._solve()
        self.model_changed.emit()
        self.study_changed.emit()
        self.result_changed.emit()

    def _solve(self) -> None:
        self._pause.stop()
        study, runner = self.study, self._runner
        if runner is not None:
            self.solver.start(lambda report: runner.results(study, report), self._take, self._fail)

    def _take(self, result: Result) -> None:
        self.result = result
        self.result_changed.emit()
        self.state_changed.emit()

    def _fail(self, error: Exception) -> None:
        self.failed.emit(explain(error))
