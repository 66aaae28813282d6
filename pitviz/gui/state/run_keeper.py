"""The window's kept runs, which join each result that they fit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from pitviz.study.file.linked_files import Digests, RunKind
from pitviz.study.kept.inputs import have_same_inputs
from pitviz.study.kept.runs import FIELDS, KeptRun, KeptRuns, Restored
from pitviz.study.result import Result
from pitviz.study.scenarios import names_in
from pitviz.support.progress import Progress

if TYPE_CHECKING:
    from pitviz.gui.state.workspace import Workspace


class Finished(NamedTuple):
    """The last result of a solve, both without the kept runs and with them."""

    bare: Result
    restored: Restored
    runs: KeptRuns  # those that were looked through


def would_blink(shown: Result | None, growing: Result) -> bool:
    """Return whether a growing result would only take the runs away from the pit on show."""
    has_runs = shown is not None and bool(shown.schedule or shown.risk_result)
    return has_runs and shown is not None and shown.mined is growing.mined


class RunKeeper(QObject):
    """Holds the study's runs. Only ``finish`` may be called off the GUI thread."""

    changed = Signal()  # A search has added a run.
    finished = Signal()  # The result on show is now the last of its solve.

    def __init__(self, workspace: "Workspace") -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._renamed: dict[str, str] = {}  # A search may end after its scenario was renamed.
        self.begin(KeptRuns())
        workspace.study_changed.connect(self._catch_up)
        workspace.model_changed.connect(lambda: self.begin(self.runs))

    def begin(self, runs: KeptRuns) -> None:
        self.runs = runs
        self.bare: Result | None = None  # the result on show, once it is the last of its solve
        self.keys: Mapping[RunKind, str] = {}  # those of that result, as far as they are known
        self._is_behind = False  # whether a run has come that may fit that result

    def copy_runs(self, scenario: str, name: str, is_renamed: bool) -> None:
        self.runs = self.runs.copied(scenario, name)
        if is_renamed:
            earlier = [old for old, new in self._renamed.items() if new == scenario]
            self._renamed |= dict.fromkeys((scenario, *earlier), name)

    def finish(self, bare: Result, digests: Digests, progress: Progress) -> Finished:
        runs = self.runs
        return Finished(bare, runs.restore(bare, digests, progress), runs)

    def take_unfinished(self, result: Result) -> None:
        """Show a result that is still growing. No run is known to fit it yet."""
        self.begin(self.runs)
        kinds = self.runs.kinds_of(result.study.name)
        self._workspace.show(replace(result, outdated=kinds) if kinds else result)

    def take_finished(self, finished: Finished) -> None:
        self.bare, (result, self.keys) = finished.bare, finished.restored
        self._is_behind = finished.runs is not self.runs
        self.runs = self.runs.using(self.keys.values(), result.study.name)
        if result.study is not self.bare.study:  # Its chosen shells have been renumbered.
            result = replace(result, study=self.bare.study)
        if result is not self._workspace.result:
            self._workspace.show(result)
        self.finished.emit()
        self._catch_up()

    def keep(self, run: KeptRun, made_for: Result, finding: Any) -> None:
        """Keep a run that a search has found for the result that was ``bare`` at its start.

        ``finding`` is the run as that result would hold it.
        """
        self.runs = self.runs.adding(run, name := made_for.study.name)
        if name not in names_in(self._workspace.study) and name in self._renamed:
            self.runs = self.runs.adding(run, self._renamed[name])
        if made_for is self.bare and (shown := self._workspace.result) is not None:
            self.keys = {**self.keys, run.kind: run.key}
            outdated = tuple(kind for kind in shown.outdated if kind != run.kind)
            lost = tuple(kind for kind in shown.lost if kind != run.kind)
            warnings = tuple(text for text in shown.warnings if lost or text != self.runs.fault)
            added = {FIELDS[run.kind]: finding}
            self._workspace.attach(**added, outdated=outdated, lost=lost, warnings=warnings)
        elif self.may_fit(run):
            self._is_behind = True
            self._catch_up()
        self.changed.emit()

    def may_fit(self, run: KeptRun) -> bool:
        """Return False if the result on show is known to have other inputs than the run."""
        return have_same_inputs(self.keys.get(run.kind, run.key), run.key)

    def _catch_up(self) -> None:
        """Look through the runs again, if one came while the settings were being changed."""
        workspace, bare = self._workspace, self.bare
        if self._is_behind and bare and workspace.loaded and workspace.is_current(bare):
            digests = workspace.loaded.digests
            workspace.solver.start(
                lambda progress: [self.finish(bare, digests, progress)],
                self.take_finished,
                workspace.failed.emit,
            )
