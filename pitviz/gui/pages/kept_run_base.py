"""The base class of the schedule's and the risk's pages, whose runs are kept with the study."""

from collections.abc import Iterator
from typing import Any, ClassVar

from pitviz.gui.pages.analysis_base import OUT_OF_DATE, AnalysisPage
from pitviz.gui.pages.page import why_unfinished
from pitviz.gui.widgets.fields import commit_typing
from pitviz.study.file.linked_files import RunKind
from pitviz.study.kept.inputs import key_of
from pitviz.study.kept.runs import FIELDS, KeptRun
from pitviz.study.result import Result
from pitviz.support.progress import Progress


class KeptRunPage(AnalysisPage):
    """A page about the run that the workspace's result holds, whether it is new or was kept."""

    kind: ClassVar[RunKind]

    def _show(self, result: Result) -> None:
        """Turn the 3D view to the run. This is called when a search gives a result its first."""
        raise NotImplementedError

    def _as_shown(self, finding: Any) -> Any:
        """Return a finding with whatever the user has picked in the one before it."""
        return finding

    @property
    def _found(self) -> Any:
        return getattr(self._workspace.result, FIELDS[self.kind], None)

    @property
    def _has_findings(self) -> bool:
        return self._found is not None

    def _start(self) -> None:
        commit_typing()
        workspace, keeper, kind = self._workspace, self._workspace.keeper, self.kind
        bare, result = keeper.bare, workspace.result
        if bare is None or result is None or not workspace.is_current(result):
            return
        assert workspace.loaded is not None
        search, digests = self._work(result), workspace.loaded.digests

        def work(progress: Progress) -> Iterator[tuple[KeptRun, Any]]:
            key, run = key_of(kind, bare, digests, progress), None
            for finding in search(progress):
                yield (run := KeptRun.of(key, finding)), finding
            if run is not None:
                _ = run.packed  # It is packed here, so that saving does not hold the window up.

        def take(found: tuple[KeptRun, Any]) -> None:
            (run, finding), had_none = found, self._found is None
            earlier = keeper.runs.by_key.get(run.key)
            if earlier is None or run.merit >= earlier.merit:  # A new search starts from nothing.
                keeper.keep(run, bare, self._as_shown(finding))
            if had_none and self._found is not None:
                self._show(result)
            # The search goes on behind another scenario, but not for settings that were given up.
            if not keeper.may_fit(run) and workspace.study.name == bare.study.name:
                workspace.analyst.cancel()

        workspace.analyst.start(work, take, workspace.failed.emit)

    def _show_state(self) -> None:
        workspace, result = self._workspace, self._workspace.result
        is_current = workspace.is_current(result)
        is_settled = is_current and not workspace.solving and workspace.keeper.bare is not None
        self.run.setEnabled(is_settled and not workspace.analyst.busy)
        # Until a solve ends, it is not known whether the kept run fits.
        has_ended = workspace.keeper.bare is not None and not workspace.solving
        if why := why_unfinished(workspace):
            self.note.setText(why)
        elif result is not None and self.kind in result.outdated and has_ended:
            self.note.setText(OUT_OF_DATE)
        else:
            is_stale = self._found is not None and not is_current
            self.note.setText("Out of date." if is_stale else self._about)
        for part in self.body:
            part.setEnabled(is_current)
