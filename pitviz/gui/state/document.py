"""The study as a document: its file, whether it is saved, and the files opened before it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, QTimer, Signal
from PySide6.QtWidgets import QWidget

from pitviz.export.study_file import save_study
from pitviz.gui.state.recovery import AUTOSAVE_DELAY_MS, RecoveryCopy
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.dialogs import Chooser, Role, ask
from pitviz.gui.widgets.fields import commit_typing
from pitviz.model.settings.source import STUDY_SUFFIX
from pitviz.model.settings.study import Study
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
        self._settings = QSettings(str(folder / "recent.ini"), QSettings.Format.IniFormat, self)
        self._copy = RecoveryCopy.new(folder)
        self._pause = QTimer(self, singleShot=True, interval=AUTOSAVE_DELAY_MS)
        self._pause.timeout.connect(self.keep_copy)
        workspace.study_changed.connect(self._note_change)
        if recent := self.recent:
            chooser.folder = Path(recent[0]).parent

    @property
    def modified(self) -> bool:
        return self._workspace.loaded is not None and self._workspace.study != self._unchanged

    @property
    def name(self) -> str:
        model = self._workspace.model
        return self.path.name if self.path else model.name if model else ""

    @property
    def recent(self) -> list[str]:
        self._settings.sync()
        found = (self._settings.value(f"file{at}") for at in range(_RECENT))
        return [path for path in found if isinstance(path, str)]

    def begin(self, path: Path | None, unchanged: Study | None) -> None:
        """Start on a file. ``unchanged`` is the study that needs no saving, if there is one."""
        self.path, self._unchanged = path, unchanged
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
        loaded = self._workspace.loaded
        if loaded is None or not self.modified:
            self._copy.discard()
            return True
        try:
            self._copy.keep(self._workspace.study, loaded.digests, self.path)
        except (InputError, OSError):
            self._workspace.failed.emit(
                f"No copy for recovery can be kept in {self._copy.path.parent}. Save often."
            )
            return False
        return True

    def close(self) -> None:
        self._pause.stop()
        self._copy.discard()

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
        try:
            save_study(study, loaded.digests, path)
        except InputError as fault:
            self._workspace.failed.emit(fault)
            return
        self.begin(path, study)
        self.remember(path)
        self.saved.emit(path)
        then()

    def _note_change(self) -> None:
        if not self._pause.isActive():
            self._pause.start()
        self.changed.emit()
