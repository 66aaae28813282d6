"""A connection to a Dask cluster, on which every failure ends soon and in one sentence."""

import asyncio
import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from typing import Any

from pitviz.support.errors import Cancelled, InputError

PATIENCE = 15.0  # seconds for a scheduler to answer, or to have a worker
_INTERVAL = 0.25  # seconds between two questions to the scheduler
_CLOSING = 2  # seconds to take leave of a scheduler
_FAULTS = {
    "absent": "No Dask scheduler answers at {}, so check that it runs and that the address is "
    "like tcp://HOST:8786.",
    "lost": "The Dask scheduler at {} stopped answering, so start it again or leave out "
    "--scheduler.",
    "no workers": "The Dask scheduler at {} has no workers, so start some or leave out "
    "--scheduler.",
}


class Cluster:
    """A client that is kept by a thread of its own, and what its scheduler last said.

    Dask itself waits for ever on a scheduler that is silent, or has lost all its workers.
    """

    def __init__(self, address: str, connect: Callable[[], Any]) -> None:
        self.client: Any = None  # until it has connected
        self.threads = 0  # of all the workers
        self._address, self._fault, self._start = address, "", time.monotonic()
        self._stop = threading.Event()
        threading.Thread(target=self._keep, args=(connect,), daemon=True).start()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        """Start a call on a worker.

        Dask's own executor fails if a worker dies just as its result is being fetched.
        """
        remote = self.client.submit(function, *arguments, pure=False)
        local: Future[Any] = Future()

        def fetch() -> None:
            try:
                local.set_result(self.client.gather(remote))
            except (OSError, CancelledError, asyncio.CancelledError):
                local.set_exception(self.error("lost"))
            except BaseException as fault:
                local.set_exception(fault)

        threading.Thread(target=fetch, daemon=True).start()
        return local

    def check(self) -> None:
        """Raise if the cluster has been given up."""
        if self.client is None and time.monotonic() - self._start > PATIENCE:
            raise self.error("absent")
        if self._fault:
            raise self.error(self._fault)

    def error(self, fault: str) -> InputError:
        return InputError(_FAULTS[fault].format(self._address))

    def close(self) -> None:
        self._stop.set()
        if self.client is not None:
            with suppress(OSError):  # That includes a timeout.
                self.client.close(_CLOSING)

    def _keep(self, connect: Callable[[], Any]) -> None:
        try:
            client = connect()
            if self._stop.is_set():  # The scheduler has answered too late.
                client.close(_CLOSING)
                return
            self.client = client
            self._watch()
        except BaseException:  # Dask raises many kinds here, among them asyncio's cancel.
            self._fault = "absent" if self.client is None else "lost"

    def _watch(self) -> None:
        """Keep asking the scheduler for its workers, until it has been too long without any."""
        unstaffed = 0.0
        while unstaffed < PATIENCE:
            self.threads = sum(self.client.nthreads(callback_timeout=PATIENCE).values())
            unstaffed = 0.0 if self.threads else unstaffed + _INTERVAL
            if self._stop.wait(_INTERVAL):
                return
        self._fault = "no workers"


@contextmanager
def connected(address: str, report: Callable[[], object]) -> Iterator[Cluster]:
    """Yield the cluster at this address once it has a worker. Call its ``check`` often."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            'A scheduler needs Dask. Install it with: pip install "pitviz[cluster]"'
        ) from None
    with _without_dask_log():
        cluster = Cluster(address, lambda: Client(address, timeout=PATIENCE, set_as_default=False))
        try:
            while not cluster.threads:
                report()
                cluster.check()
                time.sleep(0.02)
            yield cluster
        except (KilledWorker, ImportError) as fault:
            raise InputError(
                f"The workers at {address} could not do the work ({type(fault).__name__}), so "
                "check that each has this version of pitviz, and enough memory."
            ) from None
        except (InputError, Cancelled):
            raise
        except Exception as fault:
            # Dask cancels the work that is under way when it loses its scheduler.
            is_cut_off = cluster.client is not None and cluster.client.status != "running"
            if is_cut_off or isinstance(fault, CancelledError):
                raise cluster.error("lost") from None
            raise
        finally:
            cluster.close()


@contextmanager
def _without_dask_log() -> Iterator[None]:
    """Keep Dask from printing tracebacks about the failures that are reported here."""
    levels = {
        log: log.level for log in map(logging.getLogger, ("distributed", "distributed.client"))
    }
    for log in levels:
        log.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for log, level in levels.items():
            log.setLevel(level)
