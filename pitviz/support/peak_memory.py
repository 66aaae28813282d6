"""Measuring the most memory that a piece of work holds at once.

Python's tracer counts every array that numpy allocates, on any system, and a kernel allocates
nothing. But the tracer cannot tell threads apart. So a measurement waits until no other job is
running, and gives way at once to any job that starts, to begin again after it.
"""

import threading
import time
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from pitviz.support.progress import Progress

_WAIT_SECONDS = 0.05
_tracing = threading.Lock()  # It is held for the length of a measurement.
_working: set[int] = set()  # the threads that have a job


class _DisturbedError(Exception):
    """Another job is waiting to start."""


@contextmanager
def background_job() -> Iterator[None]:
    """Mark a job that runs beside others, so that its arrays count in no other's measurement."""
    _working.add(threading.get_ident())
    try:
        with _tracing:  # Any measurement lets go of this at its next report.
            pass
        yield
    finally:
        _working.discard(threading.get_ident())


def peak_bytes(work: Callable[[Progress], object], progress: Progress) -> int:
    """Return the most that the work, with any threads of its own, adds to the memory in use.

    The work may be begun several times. Tracing slows it, so time it in another run.
    """
    own = {threading.get_ident()}

    def report(task: str, share: float | None) -> None:
        progress(task, share)
        if not _working <= own:
            raise _DisturbedError

    while True:
        with _tracing, suppress(_DisturbedError):
            if _working <= own:
                return _traced(lambda: work(report))
        progress("Waiting to measure the memory", None)
        time.sleep(_WAIT_SECONDS)


def _traced(work: Callable[[], object]) -> int:
    was_tracing = tracemalloc.is_tracing()
    tracemalloc.start()
    try:
        tracemalloc.reset_peak()
        before = tracemalloc.get_traced_memory()[0]
        work()
        return tracemalloc.get_traced_memory()[1] - before
    finally:
        if not was_tracing:
            tracemalloc.stop()
