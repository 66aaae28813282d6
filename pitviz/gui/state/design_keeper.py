"""The window's pit design, which is searched for on request and laid again while it is wanted."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from pitviz.gui.state.worker import Worker, explain
from pitviz.model.settings.naming import USUAL_NAMING, Naming
from pitviz.model.settings.pit_design import USUAL_DESIGN, Design, Layout
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.presentation import Presentation
from pitviz.model.settings.ranges import NO_RANGES
from pitviz.model.settings.risk import Risk
from pitviz.model.settings.study import FIRST_SCENARIO, Study
from pitviz.study.design_result import PitDesign
from pitviz.study.result import Result
from pitviz.support.progress import Progress

if TYPE_CHECKING:
    from pitviz.gui.state.workspace import Workspace

_REMEMBERED = 8  # Undo and a switch of scenarios show this many earlier designs at once.


class _Request(NamedTuple):
    """All that a design depends on, besides the model."""

    pit: Study
    settings: Design
    layout: Layout | None  # None asks for a search.
    naming: Naming  # The design's notes name money.


class _Made(NamedTuple):
    request: _Request
    design: PitDesign
    replaces_layout: bool = False  # The study's layout did not fit, so another was searched for.


def with_design(result: Result, progress: Progress) -> Result:
    """Return the result with its study's design. This runs off the GUI thread."""
    progress("Designing the pit", None)
    # It is imported here because shapely is slow to load.
    from pitviz.study.stages.pit_design import designed

    return designed(result, progress)


def without_design(result: Result) -> Result:
    if result.design is None:
        return result
    study = replace(result.study, design=USUAL_DESIGN, layout=None)
    warnings = tuple(text for text in result.warnings if text not in result.design.notes)
    return replace(result, study=study, design=None, warnings=warnings)


class DesignKeeper(QObject):
    """Makes the study's design, and puts it on each result whose pit it follows."""

    found = Signal()  # A search has ended, and its layout is in the study.
    refused = Signal(str)  # why the design is impossible

    def __init__(self, workspace: "Workspace", worker: Worker) -> None:
        super().__init__(workspace)
        self._workspace, self._worker = workspace, worker
        self.is_searching = False  # It is set from the request, which may wait for the pit.
        self._wanted_by: set[object] = set()
        self._made: dict[_Request, _Made] = {}
        self._last: _Made | None = None
        self._asked: _Request | None = None  # It is under way, or it failed or was cancelled.
        self._fault: tuple[_Request, str] | None = None
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._go_on)
        workspace.model_changed.connect(self._forget)
        workspace.study_replaced.connect(self._give_up_search)
        workspace.study_changed.connect(self._follow_study)
        workspace.keeper.finished.connect(self.try_again)
        workspace.state_changed.connect(self._ask_soon)

    @property
    def busy(self) -> bool:
        return self._worker.busy or self._soon.isActive()

    @property
    def was_cancelled(self) -> bool:
        return not (self._worker.busy or self.fault) and self._asked == self._request()

    @property
    def may_come(self) -> bool:
        """Whether the study has a design that has neither failed nor been cancelled."""
        return self._workspace.study.layout is not None and not (self.fault or self.was_cancelled)

    @property
    def fault(self) -> str:
        """Why the study as it now is has no design, or "" if nothing is known against it."""
        if self._fault is None:
            return ""
        (request, sentence), now = self._fault, self._request()
        return sentence if request in (now, now._replace(layout=None)) else ""

    @property
    def current(self) -> PitDesign | None:
        """The design of the result on show, if it is that of the entries as they now are."""
        result = self._workspace.result
        return result.design if result and self.is_current(result.design) else None

    def is_current(self, design: PitDesign | None) -> bool:
        workspace, last = self._workspace, self._last
        if last is None or design is not last.design:
            return False
        return last.request == self._request() and workspace.is_current(workspace.result)

    def staleness(self, design: PitDesign | None) -> str:
        """Say that a design which is drawn is out of date, or return "" if it is not."""
        if design is None or self.is_current(design):
            return ""
        if self.fault:
            return "The design is out of date: see the Design page"
        return f"The design is out of date: {'press F6' if self.was_cancelled else 'laying it…'}"

    def want(self, wanter: object, is_wanted: bool) -> None:
        """Note whether some part of the window shows the design. None is made while none does."""
        if is_wanted != (wanter in self._wanted_by):
            self._wanted_by ^= {wanter}
            if is_wanted:
                self.try_again()

    def search(self) -> None:
        """Search for a layout, once the pit is found, and record it as one step of undo."""
        workspace = self._workspace
        if not (workspace.solving or self.is_pit_ready):
            workspace.optimize()
        self.is_searching = workspace.solving or self.is_pit_ready
        self._fault = self._asked = None
        self._worker.cancel()
        workspace.state_changed.emit()

    def try_again(self) -> None:
        """Lay a design that was cancelled."""
        if not (self._worker.busy or self.fault):
            self._asked = None
            self._ask_soon()

    def cancel(self) -> None:
        self.is_searching, self._asked = False, self._request()

    def onto(self, result: Result) -> Result:
        """Return the result with the last design if that follows its pit, or else with none."""
        last = self._last if self._workspace.study.layout is not None else None
        if last is not None and not _follows(last, result):
            last = None
        if result.design is (last.design if last else None):
            return result
        result = without_design(result)
        if last is None:
            return result
        study = replace(result.study, design=last.request.settings, layout=last.request.layout)
        warnings = (*result.warnings, *last.design.notes)
        return replace(result, study=study, design=last.design, warnings=warnings)

    @property
    def is_pit_ready(self) -> bool:
        workspace = self._workspace
        has_ended = workspace.keeper.bare is not None and not workspace.solving
        return has_ended and workspace.is_current(workspace.result)

    def _request(self) -> _Request:
        study = self._workspace.study
        return _Request(_pit_of(study, study.design), study.design, study.layout, study.naming)

    def _next_job(self) -> _Request:
        return self._request()._replace(layout=None) if self.is_searching else self._request()

    def _forget(self) -> None:
        self._worker.cancel()
        self._made, self._last, self._asked, self._fault = {}, None, None, None

    def _give_up_search(self) -> None:
        """Stop a search at an undo or a switch of scenarios. After an edit, it starts again."""
        self.is_searching = False

    def _follow_study(self) -> None:
        if self._asked is not None and self._asked != self._next_job():
            self._asked = None
            self._worker.cancel()
        if self._workspace.study.layout is None:
            self._take(None)

    def _ask_soon(self) -> None:
        if self.is_searching or self._workspace.study.layout is not None:
            self._soon.start()

    def _go_on(self) -> None:
        workspace = self._workspace
        if self._worker.busy or workspace.solving:
            return
        if not self.is_pit_ready:
            if self.is_searching:  # The solve has failed, or Live is off and the pit has changed.
                self.is_searching = False
                workspace.state_changed.emit()
            return
        request = self._next_job()
        if not self.is_searching and request in self._made:
            self._take(self._made[request])
        elif not (self.is_searching or self._wanted_by):
            self._take(None)
        elif request != self._asked:
            self._start(request)

    def _start(self, request: _Request) -> None:
        assert self._workspace.result is not None
        bare = without_design(self._workspace.result)
        study = replace(bare.study, design=request.settings, layout=request.layout)

        def work(progress: Progress) -> list[_Made]:
            design = with_design(replace(bare, study=study), progress).design
            from pitviz.study.stages.design_notes import LAYOUT_FAILED

            assert design is not None
            # A place that was only dragged over must not cost the study its layout.
            is_placed = bool(request.settings.start or request.settings.exit)
            return [_Made(request, design, LAYOUT_FAILED in design.notes and not is_placed)]

        self._asked = request
        self._worker.start(work, self._land, partial(self._fail, request))

    def _land(self, made: _Made) -> None:
        is_search, self._asked = made.request.layout is None, None
        if is_search or made.replaces_layout:
            made = made._replace(request=made.request._replace(layout=made.design.layout))
            self.is_searching = False
            record = self._workspace.edit if is_search else self._workspace.amend
            record(layout=made.design.layout)
        self._made = dict([*self._made.items(), (made.request, made)][-_REMEMBERED:])
        self._take(made)
        if is_search:
            self.found.emit()

    def _fail(self, request: _Request, error: Exception) -> None:
        self.is_searching, self._fault = False, (request, explain(error))
        self._asked = self._request()
        self._workspace.state_changed.emit()
        self.refused.emit(self._fault[1])

    def _take(self, made: _Made | None) -> None:
        if made is not self._last:
            self._last = made
            self._workspace.attach()


def _pit_of(study: Study, settings: Design) -> Study:
    """Return the study without the settings that cannot change the pit that a design follows."""
    plan = study.plan if settings.pushback else Plan(final_shell=study.plan.final_shell)
    study = replace(study, others=(), name=FIRST_SCENARIO, presentation=Presentation(), plan=plan)
    study = replace(study, naming=USUAL_NAMING, bound=False, audit=False, ranges=NO_RANGES)
    return replace(study, risk=Risk(), design=USUAL_DESIGN, layout=None)


def _follows(made: _Made, result: Result) -> bool:
    """Return whether the result holds the very pit that a design follows."""
    has_pit = made.design.number is None or result.pits_of(made.design.series) is not None
    return has_pit and _pit_of(result.study, made.request.settings) == made.request.pit
