"""Runs jobs off the GUI thread. A newer job supersedes the one before it."""

import logging
import os
import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import TypeVar
from weakref import WeakSet

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from pitviz.support.errors import Cancelled, InputError
from pitviz.support.heap import give_back_memory
from pitviz.support.peak_memory import background_job
from pitviz.support.progress import Progress
from pitviz.views.text.controls import without_flags

Item = TypeVar("Item")
_REPORT_SECONDS = 0.05  # the least time between two reports of one task
REST_MS = 1500  # the wait after the last job, before its memory is given back
_unrested: "WeakSet[Worker]" = WeakSet()  # the workers that are busy, or were within REST_MS


def explain(error: BaseException) -> str:
    """Return the message that tells the user about an error."""
    if isinstance(error, InputError):
        return without_flags(str(error))
    if isinstance(error, MemoryError):
        return "The computer ran out of memory. Close other programs, or use larger blocks."
    return (
        f"pitviz met a fault of its own ({type(error).__name__}: {str(error)[:200]}). "
        "Your work is unchanged; please report this."
    )


def _give_way() -> None:
    """Lower the priority of this thread, and of those it starts, below the GUI thread's.

    Windows favours the GUI thread by itself.
    """
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(5)  # On Linux this affects only the calling thread.


class Worker(QObject):
    """Runs jobs on one thread. Nothing from a cancelled or superseded job is ever delivered."""

    changed = Signal()  # It is emitted when busy, task or share changes.
    _posted = Signal(object, object)

    def __init__(self, name: str, parent: QObject, is_urgent: bool = False) -> None:
        super().__init__(parent)
        self.task = ""
        self.share: float | None = None
        self._job: object | None = None
        self._thread = ThreadPoolExecutor(1, f"pitviz-{name}", None if is_urgent else _give_way)
        self._last: Future[None] | None = None
        self._closed = False
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._rest = QTimer(self, singleShot=True, interval=REST_MS)
        self._rest.timeout.connect(self._tidy)

    @property
    def busy(self) -> bool:
        return self._job is not None

    @property
    def stopped(self) -> bool:
        """Whether the thread itself has nothing left to do."""
        return self._last is None or self._last.done()

    def start(
        self,
        work: Callable[[Progress], Iterable[Item]],
        take: Callable[[Item], object],
        fail: Callable[[Exception], object],
    ) -> None:
        """Run ``work``. On the GUI thread, ``take`` gets each item and ``fail`` any error."""
        if self._closed:
            return
        self._job = job = object()
        _unrested.add(self)
        self._last = self._thread.submit(self._run, job, work, take, fail)
        self._report("Starting", None)

    def cancel(self) -> None:
        if self._job is not None:
            self._job = None
            self._rest.start()
            self.changed.emit()

    def close(self) -> None:
        self._closed = True
        _unrested.discard(self)
        self._job = None
        self._thread.shutdown(cancel_futures=True)

    def _run(
        self,
        job: object,
        work: Callable[[Progress], Iterable[Item]],
        take: Callable[[Item], object],
        fail: Callable[[Exception], object],
    ) -> None:
        last = ("", 0.0)

        def progress(task: str, share: float | None) -> None:
            nonlocal last
            if self._job is not job:
                raise Cancelled
            now = time.monotonic()
            if task != last[0] or now - last[1] > _REPORT_SECONDS:
                last = (task, now)
                self._posted.emit(job, partial(self._report, task, share))

        try:
            progress("Starting", None)
            with background_job():
                for item in work(progress):
                    self._posted.emit(job, partial(take, item))
            self._posted.emit(job, self.cancel)
        except Cancelled:
            pass
        except Exception as error:
            if not isinstance(error, InputError | MemoryError):
                logging.getLogger(__name__).exception("A job failed")
            self._posted.emit(job, partial(self._fail, fail, error))

    def _tidy(self) -> None:
        """Give freed memory back once the last worker has come to rest, as they share a heap."""
        if not (self.busy or self._closed):
            _unrested.discard(self)
            if not _unrested:
                self._last = self._thread.submit(give_back_memory)

    def _deliver(self, job: object, action: Callable[[], object]) -> None:
        if job is self._job:
            action()

    def _report(self, task: str, share: float | None) -> None:
        self.task, self.share = task, share
        self.changed.emit()

    def _fail(self, fail: Callable[[Exception], object], error: Exception) -> None:
        self.cancel()
        fail(error)
