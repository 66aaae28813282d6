"""The autosaved copy of unsaved work, which outlives a crash."""

import json
import secrets
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile

from pitviz.model.settings.source import DEMO, STUDY_SUFFIX
from pitviz.model.settings.study import Study
from pitviz.study.file.linked_files import Digests
from pitviz.study.file.loading import load_study
from pitviz.study.file.saving import study_text
from pitviz.study.kept.runs import KeptRun, KeptRuns
from pitviz.study.kept.store import save_runs, store_of
from pitviz.support.atomic_write import replacing
from pitviz.support.errors import InputError

AUTOSAVE_DELAY_MS = 1000  # the time from an edit to its recovery copy
_ORIGIN = "# Unsaved changes to: "


class RecoveryCopy:
    """A study file with absolute paths, and its runs. Its lock shows that a window owns it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = QLockFile(str(path.with_suffix(".lock")))
        self._stored: set[KeptRun] = set()  # the runs that are in the store beside it
        self._lock.setStaleLockTime(0)  # stale only once its process has gone

    @classmethod
    def new(cls, folder: Path) -> "RecoveryCopy":
        return cls(folder / f"unsaved-{secrets.token_hex(4)}{STUDY_SUFFIX}")

    def claim(self) -> bool:
        """Take the lock, and return False if another window holds it."""
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def keep(self, study: Study, digests: Digests, runs: KeptRuns, origin: Path | None) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.claim()
        heading = _ORIGIN + json.dumps(None if origin is None else str(origin))
        with replacing(self.path, ()) as draft:
            text = study_text(study, digests, None, runs.latest)
            draft.write_text(f"{heading}\n{text}", encoding="utf-8")
        if runs.latest and self._stored != (wanted := set(runs.by_key.values())):
            if fault := save_runs(runs, self.path):
                raise InputError(fault)
            self._stored = wanted

    def origin(self) -> Path | None:
        """Return the study's own file, or None if it was never saved."""
        with suppress(OSError, ValueError, TypeError), self.path.open(encoding="utf-8") as file:
            return Path(json.loads(file.readline().removeprefix(_ORIGIN)))
        return None

    def description(self) -> str:
        if (origin := self.origin()) is not None:
            return f"unsaved changes to {origin.name}"
        with suppress(InputError):
            path = load_study(self.path).study.source.path
            return f"unsaved work on {'the demo' if path == DEMO else Path(path).name}"
        return "unsaved work"

    def discard(self) -> None:
        self._stored = set()
        for path in (self.path, store_of(self.path)):
            with suppress(OSError):
                path.unlink()
        self.release()


def orphan(folder: Path) -> RecoveryCopy | None:
    """Claim and return the newest copy whose window has gone, if there is one."""
    with suppress(OSError):
        paths = sorted(folder.glob(f"unsaved-*{STUDY_SUFFIX}"), key=lambda p: -p.stat().st_mtime)
        return next((copy for copy in map(RecoveryCopy, paths) if copy.claim()), None)
    return None
