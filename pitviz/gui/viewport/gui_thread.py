"""Lets a worker draw on the GUI thread, which OpenGL belongs to."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from pitviz.gui.state.worker import Worker
from pitviz.support.errors import Cancelled

Made = TypeVar("Made")


class GuiPainter(QObject):
    _posted = Signal(object, object)

    def __init__(self, worker: Worker) -> None:
        super().__init__(worker)
        self._worker = worker
        self._posted.connect(self._do, Qt.ConnectionType.QueuedConnection)

    def paint(self, work: Callable[[], Made]) -> Made:
        """Run ``work`` on the GUI thread, and wait for its result. The worker calls this."""
        future: Future[Made] = Future()
        self._posted.emit(work, future)
        while not wait([future], 0.05).done:
            # The job was cancelled, and the GUI thread may be waiting for this thread to end.
            if not self._worker.busy:
                raise Cancelled
        return future.result()

    def _do(self, work: Callable[[], Any], future: Future[Any]) -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)
