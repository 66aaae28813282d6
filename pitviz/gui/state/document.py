"""The study as a document: its file, whether it is saved, and the files opened before it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QSettings, QTimer, Signal
from PySide6.QtWidgets import QWidget

from pitviz.export.study_file import save_study
from pitviz.gui.state.recovery import AUTOSAVE_DELAY_MS, RecoveryCopy
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.dialogs import Chooser, Role, ask
from pitviz.gui.widgets.fields import commit_typing
from pitviz.model.settings.source import STUDY_SUFFIX
from pitviz.model.settings.study import Study
from pitviz.study.kept.runs import KeptRun
from pitviz.study.kept.store import save_runs
from pitviz.support.errors import InputError

_RECENT = 10


class Document(QObject):
    changed = Signal()
    saved = Signal(object)  # the path

    def __init__(
        self, window: QWidget, workspace: Workspace, chooser: Chooser, folder: Path
    ) -> None:
        super().__init__(window)
        self.path: Path | None = None
        self._window, self._workspace, self._chooser = window, workspace, chooser
        self._unchanged: Study | None = workspace.study
        self._saved_runs: set[KeptRun] = set()
        # A search finds a new run every moment, so the recovery copy waits for it to end.
        self._settled_runs = workspace.keeper.runs
        self._settings = QSettings(str(folder / "recent.ini"), QSettings.Format.IniFormat, self)
        self._copy = RecoveryCopy.new(folder)
        self._pause = QTimer(self, singleShot=True, interval=AUTOSAVE_DELAY_MS)
        self._pause.timeout.connect(self.keep_copy)
        workspace.study_changed.connect(self._note_change)
        workspace.keeper.changed.connect(self._note_state)
        workspace.analyst.changed.connect(self._note_search)
        workspace.state_changed.connect(self._note_state)
        workspace.would_discard.connect(self._ask_to_discard)
        if recent := self.recent:
            chooser.folder = Path(recent[0]).parent

    @property
    def modified(self) -> bool:
        """Whether there is unsaved work: a setting, a run, or entries that are unfinished."""
        return bool(self._workspace.unfinished) or self._has_changes

    @property
    def _has_changes(self) -> bool:
        """Whether saving would keep anything new."""
        workspace, study = self._workspace, self._workspace.study
        runs = workspace.keeper.runs.of(study).by_key.values()
        is_saved = study == self._unchanged and self._saved_runs.issuperset(runs)
        return workspace.loaded is not None and not is_saved

    @property
    def name(self) -> str:
        model = self._workspace.model
        return self.path.name if self.path else model.name if model else ""

    @property
    def recent(self) -> list[str]:
        self._settings.sync()
        found = (self._settings.value(f"file{at}") for at in range(_RECENT))
        return [path for path in found if isinstance(path, str)]

    def begin(self, path: Path | None, unchanged: Study | None, has_runs: bool = True) -> None:
        """Start on a file. ``unchanged`` is the study that needs no saving, if there is one.

        ``has_runs`` says whether the workspace's runs are saved with it.
        """
        self.path, self._unchanged = path, unchanged
        self._settled_runs = runs = self._workspace.keeper.runs
        self._saved_runs = set(runs.by_key.values() if has_runs else ())
        self.keep_copy()
        self.changed.emit()

    def remember(self, path: Path) -> None:
        """Put a file at the head of the recent files."""
        paths = list(dict.fromkeys([str(path), *self.recent]))[:_RECENT]
        for at, recent in enumerate(paths):
            self._settings.setValue(f"file{at}", recent)
        self._settings.sync()
        self._chooser.folder = path.parent

    def save(self, then: Callable[[], object] = lambda: None) -> None:
        if self.path is None:
            self.save_as(then)
        elif self._can_save():
            self._write(self.path, then)

    def save_as(self, then: Callable[[], object] = lambda: None) -> None:
        if self._can_save():
            name = Path(self.path or self._workspace.study.source.path).stem + STUDY_SUFFIX
            self._chooser.new("Save the study", "Study", name, lambda path: self._write(path, then))

    def leave(self, then: Callable[[], object]) -> None:
        """Call ``then`` once any unsaved changes have been saved or given up."""
        commit_typing()
        if not self.modified:
            then()
            return
        if self._workspace.unfinished:
            self._ask_to_leave_unfinished(then)
            return
        answers = {
            "Save": (Role.AcceptRole, lambda: self.save(then)),
            "Don't save": (Role.DestructiveRole, then),
            "Cancel": (Role.RejectRole, None),
        }
        what = (
            f"the changes to {self.name}" if self.path else f"your work on {self.name} as a study"
        )
        ask(self._window, f"Save {what}?", answers)

    def keep_copy(self) -> bool:
        """Update the recovery copy, and return whether the work is now safe from a crash."""
        self._pause.stop()
        workspace, loaded = self._workspace, self._workspace.loaded
        if not workspace.analyst.busy:
            self._settled_runs = workspace.keeper.runs
        if loaded is None or not self._has_changes:
            self._copy.discard()
            return True
        try:
            runs = self._settled_runs.of(workspace.study)
            self._copy.keep(workspace.study, loaded.digests, runs, self.path)
        except (InputError, OSError):
            self._workspace.failed.emit(
                f"No copy for recovery can be kept in {self._copy.path.parent}. Save often."
            )
            return False
        return True

    def close(self) -> None:
        self._pause.stop()
        self._copy.discard()

    def _ask_to_leave_unfinished(self, then: Callable[[], object]) -> None:
        def save_the_rest() -> None:
            self._workspace.discard_entries()
            self.save(then)

        answers: dict[str, Any] = {"Cancel": (Role.RejectRole, None)}
        if self._has_changes:
            answers["Save the rest"] = Role.AcceptRole, save_the_rest
        answers["Don't save"] = Role.DestructiveRole, then
        ask(self._window, f"{self._unfinished()}, so they cannot be saved. Leave them?", answers)

    def _ask_to_discard(self, then: Callable[[], object]) -> None:
        def discard() -> None:
            self._workspace.discard_entries()
            then()

        answers = {"Cancel": (Role.RejectRole, None), "Discard": (Role.DestructiveRole, discard)}
        ask(self._window, f"{self._unfinished()}. Discard them?", answers)

    def _unfinished(self) -> str:
        return f"The entries under {' and '.join(self._workspace.unfinished)} are unfinished"

    def _can_save(self) -> bool:
        """Return whether every entry has reached the study, and warn of one that has not."""
        commit_typing()
        workspace = self._workspace
        # Economics that were never finished are not yet part of the study.
        faults = [
            f
            for p, f in workspace.faults.items()
            if p != "Economics" or not workspace.needs_economics
        ]
        if faults:
            workspace.failed.emit(f"The study was not saved. {faults[0]}")
        return not faults

    def _write(self, path: Path, then: Callable[[], object]) -> None:
        study, loaded = self._workspace.study, self._workspace.loaded
        assert loaded is not None
        if path.suffix.lower() != STUDY_SUFFIX:
            self._workspace.failed.emit(
                f"The study was not saved. End its name with {STUDY_SUFFIX}."
            )
            return
        runs = self._workspace.keeper.runs.of(study)
        try:
            save_study(study, loaded.digests, path, runs.latest)
        except InputError as fault:
            self._workspace.failed.emit(fault)
            return
        unsaved = save_runs(runs, path)
        self.begin(path, study, has_runs=not unsaved)
        self.remember(path)
        self.saved.emit(path)
        if self._workspace.unfinished:
            unsaved = f"{self._unfinished()}, so they were not saved. {unsaved}".strip()
        if unsaved:  # The window stays, so that the user sees this and can save elsewhere.
            self._workspace.failed.emit(unsaved)
        else:
            then()

    def _note_state(self) -> None:
        if self._workspace.loaded is not None:
            self.changed.emit()

    def _note_search(self) -> None:
        if not self._workspace.analyst.busy:
            self._note_change()

    def _note_change(self) -> None:
        if not self._pause.isActive():
            self._pause.start()
        self.changed.emit()
