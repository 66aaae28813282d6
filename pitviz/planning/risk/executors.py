"""Solving outcomes on local threads, or on a Dask cluster."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from pitviz.optimize.integer_values import exact_integers
from pitviz.optimize.slopes.precedence import Arcs, Lattice
from pitviz.optimize.solvers.closure import Closure
from pitviz.optimize.warm_start.two_sided_solve import pseudoflow_on
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress, silent

_PATIENCE = 10  # seconds for a cluster to answer, or to have a worker


class SolverInputs(NamedTuple):
    """What the solver needs besides the values, which is the same for every outcome."""

    arcs: Arcs
    places: IntArray
    lattice: Lattice | None = None


def optimum(inputs: SolverInputs, values: FloatArray, progress: Progress = silent) -> Closure:
    """Return the optimal pit for one set of values."""
    arcs, places, lattice = inputs
    return pseudoflow_on(arcs, lattice).solve(places, exact_integers(values), "", progress)


def optima(
    inputs: SolverInputs,
    outcomes: Iterable[FloatArray],
    scheduler: str | None,
    report: Callable[[], object],
) -> Iterator[tuple[int, FloatArray, Closure]]:
    """Yield each outcome's number, values and pit as soon as it is solved.

    Only a few are under way at once, so that memory need not hold them all.
    """
    running: dict[Future[Any], tuple[int, FloatArray]] = {}

    def finished(most: int) -> Iterator[tuple[int, FloatArray, Closure]]:
        while len(running) > most:
            report()
            for future in wait(running, 0.05, FIRST_COMPLETED).done:
                yield *running.pop(future), future.result()

    pool = _threads(inputs, report) if scheduler is None else _cluster(inputs, scheduler)
    with pool as (submit, width):
        for number, values in enumerate(outcomes):
            running[submit(values)] = number, values
            yield from finished(2 * width)
        yield from finished(0)


# A pool gives the function that submits an outcome's values, and its number of threads.
_Pool = Iterator[tuple[Callable[[FloatArray], Future[Any]], int]]


@contextmanager
def _threads(inputs: SolverInputs, report: Callable[[], object]) -> _Pool:
    def progress(task: str, share: float | None) -> None:
        report()

    width = os.cpu_count() or 1
    threads = ThreadPoolExecutor(width, "pitviz-risk")
    try:
        yield lambda values: threads.submit(optimum, inputs, values, progress), width
    finally:
        threads.shutdown(cancel_futures=True)


@contextmanager
def _cluster(inputs: SolverInputs, address: str) -> _Pool:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            'A scheduler needs Dask. Install it with: pip install "pitviz[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        raise InputError(
            f"No Dask scheduler answers at {address}. Check the address, such as tcp://HOST:8786."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, _PATIENCE)
        except TimeoutError:
            raise InputError(
                f"The Dask scheduler at {address} has no workers. Start some."
            ) from None
        # Dask can remake a task's result when a worker dies, but not scattered data.
        shared = client.submit(
            _unpacked, inputs.places, *inputs.arcs, *(inputs.lattice or ()), pure=False
        )
        executor: Executor = client.get_executor(pure=False)
        try:
            yield (
                lambda values: executor.submit(optimum, shared, values),
                max(sum(client.nthreads().values()), 1),
            )
        except (KilledWorker, ImportError) as fault:
            raise InputError(
                f"The workers at {address} could not do the work ({type(fault).__name__}). "
                "Check that each has this version of pitviz, and enough memory."
            ) from None
        finally:
            executor.shutdown(wait=False)


def _unpacked(*parts: Any) -> SolverInputs:
    places, *rest = (np.array(part) if isinstance(part, np.ndarray) else part for part in parts)
    arcs, lattice = rest[: len(Arcs._fields)], rest[len(Arcs._fields) :]
    return SolverInputs(Arcs._make(arcs), places, Lattice._make(lattice) if lattice else None)
