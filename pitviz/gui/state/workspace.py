"""The workspace: the model, the study and the result. Widgets show it and edit it."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from PySide6.QtCore import QObject, QTimer, Signal

from pitviz.gui.state.design_keeper import DesignKeeper
from pitviz.gui.state.loaded_model import Loaded, load
from pitviz.gui.state.run_keeper import Finished, RunKeeper, would_blink
from pitviz.gui.state.worker import Worker
from pitviz.model.block_model import BlockModel
from pitviz.model.settings.naming import USUAL_NAMING
from pitviz.model.settings.notation import USUAL_FACTORS, parse_factors
from pitviz.model.settings.pit_design import USUAL_DESIGN
from pitviz.model.settings.presentation import Presentation
from pitviz.model.settings.source import DEMO, Source
from pitviz.model.settings.study import Study
from pitviz.study.display_names import DisplayNames
from pitviz.study.kept.runs import KeptRuns
from pitviz.study.renaming import with_naming
from pitviz.study.result import Result
from pitviz.study.scenarios import names_in
from pitviz.study.shell_choice import with_choice_recorded
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.valuation.pit_totals import Figures

Fail: TypeAlias = Callable[[Exception], object]

_DRAWING = 0.15  # the most seconds that a solve waits for its pit's frame to be built
_PAUSE_MS = 10  # Live mode waits this long after an edit, so that a burst is solved once.


class Workspace(QObject):
    """Holds the study and its undo history, and keeps the result current."""

    model_changed = Signal()
    study_changed = Signal()
    # Opening or undoing replaces the study, which also discards what is half typed.
    study_replaced = Signal()
    result_changed = Signal()
    # The names or the currency have changed. It comes before the result is shown with them.
    naming_changed = Signal()
    # Work has started or stopped, or the result has gone stale or become current.
    state_changed = Signal()
    failed = Signal(object)  # an exception, or a sentence
    # A step would discard unfinished entries. It is sent along, to be taken if the user agrees.
    would_discard = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.study = Study(Source(DEMO), factors=parse_factors(USUAL_FACTORS))
        self.loaded: Loaded | None = None
        self.result: Result | None = None
        self.live = True
        self.has_failed = False  # whether solving this very study gave an error
        self.pit_drawn = threading.Event()
        self.faults: dict[str, str] = {}  # for each panel, why its entries are not in the study
        self._mistyped: list[str] = []  # the panels whose fault lies in what the user entered
        self._awaits_source = False  # whether the model is being read for a change to its source
        self.earlier: list[Study] = []  # the studies that undo goes back to
        self.later: list[Study] = []  # the studies that redo goes on to
        names = ("writer", "reader", "solver", "rival", "designer", "analyst", "presenter")
        self.workers = tuple(Worker(name, self) for name in names)
        self.writer, self.reader, self.solver, self.rival, *later = self.workers
        self.designer, self.analyst, self.presenter = later
        self.keeper = RunKeeper(self)
        self.designs = DesignKeeper(self, self.designer)
        self._dragged_from: Study | None = None
        self._dragged_to: dict[str, Any] = {}  # changes that wait for the pit of the previous ones
        self.reader.changed.connect(self._note_reading)
        for worker in self.workers:
            worker.changed.connect(self.state_changed)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._solve)

    @property
    def model(self) -> BlockModel | None:
        return None if self.loaded is None else self.loaded.runner.model

    @property
    def currency(self) -> str:
        return self.study.naming.currency

    @property
    def names(self) -> DisplayNames:
        if self.model is None:
            return DisplayNames(self.currency)
        return DisplayNames.of(self.model, self.study.economics, self.study.naming)

    @property
    def solving(self) -> bool:
        return self.solver.busy or self._pause.isActive()

    @property
    def is_cut_short(self) -> bool:
        """Whether the result is current, but its solve was cancelled before the end."""
        has_ended = self.solving or self.has_failed or self.keeper.bare is not None
        return not has_ended and self.is_current(self.result)

    @property
    def unfinished(self) -> list[str]:
        """The panels that hold entries of the user's which are not yet in the study."""
        return [*self._mistyped, "Model"] if self._awaits_source else self._mistyped

    @property
    def needs_economics(self) -> bool:
        model = self.model
        return model is not None and model.value_column is None and self.study.economics is None

    @property
    def shells(self) -> tuple[Figures, ...]:
        """The shells of the study as it now is, or none if they are not yet known."""
        result = self.result
        if result is None or result.shells is None or result.study.nesting != self.study.nesting:
            return ()
        return result.shells.figures

    def is_current(self, result: Result | None) -> bool:
        """Return whether a result belongs to the model and the entries as they now are."""
        if result is None or self.faults:
            return False
        solved = replace(result.study, naming=USUAL_NAMING, design=USUAL_DESIGN, layout=None)
        return result.model is self.model and solved == self._to_run()

    def open(self, study: Study, loaded: Loaded, runs: KeptRuns | None = None) -> None:
        """Begin work on another study and its kept runs, and clear the undo history."""
        self.analyst.cancel()
        self.keeper.begin(runs or KeptRuns())
        self.earlier, self.later = [], []
        self._take_study(study, loaded, replacing=True)

    def edit(self, **changes: Any) -> None:
        """Change anything but the source."""
        self._advance(replace(self.study, **changes), None, replacing=False)

    def amend(self, **changes: Any) -> None:
        """Add to the last step of undo something that follows from it."""
        self._take_study(replace(self.study, **changes), None, replacing=False)

    def drag(self, **changes: Any) -> None:
        """Make one of a run of edits that are undone together.

        In Live mode, each edit waits until the pit of the one before it has been found.
        """
        self._dragged_to = changes
        if self._dragged_from is None or not self.solver.busy or self.is_current(self.result):
            self._follow_drag()

    def drop(self) -> None:
        """End a run of edits made by ``drag``."""
        self._follow_drag()
        if self._dragged_from == self.study:
            self.earlier.pop()
        self._dragged_from = None

    def _follow_drag(self) -> None:
        study, self._dragged_to = replace(self.study, **self._dragged_to), {}
        if study == self.study:
            return
        if self._dragged_from is None:
            self._dragged_from = self.study
            self._advance(study, None, replacing=False)
        else:
            self._take_study(study, None, replacing=False)
        if self._pause.isActive():
            self._solve()

    def replace_study(self, study: Study) -> None:
        """Replace the study as one step of undo. The old one stays until the model is read."""
        take = partial(self._advance, study, replacing=True)
        self.once_entries_may_go(lambda: self._with_loaded(study.source, take))

    def once_entries_may_go(self, step: Callable[[], object]) -> None:
        """Take a step that resets the fields, but ask first if any entries are unfinished."""
        if self.unfinished:
            self.would_discard.emit(step)
        else:
            step()

    def change_source(
        self, source: Source, fail: Fail | None = None, model: BlockModel | None = None
    ) -> None:
        """Read the model from this source, and keep any edits that are made meanwhile."""

        def take(loaded: Loaded | None) -> None:
            self._awaits_source = False
            self._advance(replace(self.study, source=source), loaded, replacing=False)

        self._with_loaded(source, take, fail, model)
        self._awaits_source = self.reader.busy

    def discard_entries(self) -> None:
        """Give up the unfinished entries, so that every field shows the study."""
        if self._awaits_source:
            self.reader.cancel()
        self.study_replaced.emit()

    def _note_reading(self) -> None:
        self._awaits_source &= self.reader.busy

    def undo(self) -> None:
        if "Economics" in self.unfinished and self.study.economics is None:
            self.would_discard.emit(lambda: None)  # A whole form would be lost, with no redo.
        elif self.faults and not self.needs_economics:
            self.study_replaced.emit()  # A bad entry never reached the study.
        else:
            self._step(self.earlier, self.later)

    def redo(self) -> None:
        self.once_entries_may_go(lambda: self._step(self.later, self.earlier))

    def flag(self, panel: str, fault: str, is_typed: bool = True) -> None:
        """Note why a panel's entries are not in the study. An empty ``fault`` clears the note.

        Without ``is_typed``, the panel holds nothing of the user's that could be lost.
        """
        last = self.faults.pop(panel, None)
        self._mistyped = [other for other in self._mistyped if other != panel]
        if fault:
            self.faults[panel] = fault
        if fault and is_typed:
            self._mistyped.append(panel)
        if fault or last:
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

    def attach(self, **findings: Any) -> None:
        """Add to the result what a long analysis has found."""
        if self.result is not None:
            self.show(replace(self.result, **findings))

    def write(self, work: Callable[[Progress], object], done: Callable[[Any], object]) -> None:
        if self.writer.busy:  # A newer job would cancel the one that is writing.
            self.failed.emit("Another file is being written. Wait for it, then try again.")
        else:
            self.writer.start(lambda report: [work(report)], done, self.failed.emit)

    def cancel(self) -> None:
        self._pause.stop()
        self.designs.cancel()
        for worker in self.workers:
            worker.cancel()
        self.state_changed.emit()

    def _with_loaded(
        self,
        source: Source,
        take: Callable[[Loaded | None], object],
        fail: Fail | None = None,
        model: BlockModel | None = None,
    ) -> None:
        """Read the source and pass it to ``take``, or pass None if it is already loaded."""

        def read(progress: Progress) -> Iterator[Loaded]:
            yield load(source, progress, model)

        if model is None and self.loaded is not None and source == self.loaded.source:
            self.reader.cancel()
            take(None)
        else:
            self.reader.start(read, take, fail or self.failed.emit)

    def _advance(self, study: Study, loaded: Loaded | None, replacing: bool) -> None:
        """Take a study as a new step of the undo history."""
        if study != self.study:
            if study.name not in names_in(self.study):
                is_renamed = self.study.name not in names_in(study)
                self.keeper.copy_runs(self.study.name, study.name, is_renamed)
            self.earlier.append(self.study)
            self.later.clear()
        elif loaded is None:
            return
        self._take_study(study, loaded, replacing)

    def _step(self, towards: list[Study], behind: list[Study]) -> None:
        """Undo or redo: take the last study of ``towards``, and push this one on ``behind``."""
        if not towards:
            return
        study, left = towards[-1], self.study

        def take(loaded: Loaded | None) -> None:
            if self.study is left:  # An edit made while the model was read cancels the step.
                towards.pop()
                behind.append(left)
                self._take_study(study, loaded, replacing=True)

        self._with_loaded(study.source, take)

    def _take_study(self, study: Study, loaded: Loaded | None, replacing: bool) -> None:
        is_renamed = study.naming != self.study.naming
        last, self.study = self._to_run(), study
        # Some edits, such as saving a view, change nothing that is solved.
        is_changed = loaded is not None or last != self._to_run()
        if is_changed:
            self.has_failed = False
            self.solver.cancel()
        if loaded is not None:
            self.loaded, self.result = loaded, None
            # The solve waits, as the panels are rebuilt sooner with the processor to themselves.
            self._pause.start()
            self.model_changed.emit()
            self.result_changed.emit()
        elif self.live and is_changed:
            self._pause.start()
        self.study = with_choice_recorded(self.study, self.shells)
        if replacing:
            self.study_replaced.emit()
        self.study_changed.emit()
        if is_renamed:
            self.naming_changed.emit()
            self.attach()
        self.state_changed.emit()

    def _to_run(self) -> Study:
        """Return the study as the window solves it, without scenarios, views, naming or design.

        The window always shows the bound and the audit of a model with slopes, whatever the study
        asks of the command line.
        """
        has_slopes = self.model is not None and self.model.graph is None
        alone = replace(self.study, others=(), presentation=Presentation(), naming=USUAL_NAMING)
        return replace(alone, bound=has_slopes, audit=has_slopes, design=USUAL_DESIGN, layout=None)

    def _solve(self) -> None:
        self._pause.stop()
        if self.loaded is None or self.needs_economics:
            self.state_changed.emit()
            return
        study, (_, runner, digests), last = self._to_run(), self.loaded, self.result
        self.pit_drawn = drawn = threading.Event()

        def solve(progress: Progress) -> Iterator[Result | Finished]:
            held = None
            try:
                for at, result in enumerate(runner.results(study, progress)):
                    # The pushbacks come last, and wait for any kept schedule, whose NPV is shown.
                    held = result if result.pushback_plan or would_blink(last, result) else None
                    if held is None:
                        yield result
                        if at == 0:  # Wait for the picture, as the shells would take every core.
                            drawn.wait(_DRAWING)
            except InputError:
                if held is not None:  # The pit is current, although its plan has failed.
                    yield held
                raise
            yield self.keeper.finish(result, digests, progress)

        def take(found: Result | Finished) -> None:
            if isinstance(found, Finished):
                self.keeper.take_finished(found._replace(bare=self._follow_choice(found.bare)))
            else:
                self.keeper.take_unfinished(self._follow_choice(found))

        def fail(error: Exception) -> None:
            self.has_failed = True
            self.state_changed.emit()
            self.failed.emit(error)

        self.has_failed = False
        self.solver.start(solve, take, fail)

    def _follow_choice(self, result: Result) -> Result:
        """Write the chosen shells' new numbers into the study, and return the result for it."""
        if result.shells is None:
            return result
        last, choice = self.study, result.choice
        study = last if choice is None else choice.written_into(last)
        self.study = with_choice_recorded(study, result.shells.figures)
        if self.study != last:
            self.study_changed.emit()
        said = self.result.choice.warnings if self.result and self.result.choice else ()
        if choice is not None and choice.warnings and choice.warnings != said:
            self.failed.emit(" ".join(choice.warnings))
        return result if self.is_current(result) else replace(result, study=self._to_run())

    def show(self, result: Result) -> None:
        """Make a result the one on show, with the study's names, currency and design."""
        self.result = self.designs.onto(with_naming(result, self.study.naming))
        self.result_changed.emit()
        self.state_changed.emit()
        self._follow_drag()
