"""Solving outcomes on local threads, or on a Dask cluster."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from pitviz.optimize.integer_values import exact_integers
from pitviz.optimize.slopes.precedence import Arcs, Lattice
from pitviz.optimize.solvers.closure import Closure
from pitviz.optimize.warm_start.two_sided_solve import pseudoflow_on
from pitviz.planning.risk.cluster import connected
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.progress import Progress, silent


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
            check()
            for future in wait(running, 0.05, FIRST_COMPLETED).done:
                yield *running.pop(future), future.result()

    pool = _threads(inputs, report) if scheduler is None else _cluster(inputs, scheduler, report)
    with pool as (submit, width, check):
        for number, values in enumerate(outcomes):
            running[submit(values)] = number, values
            yield from finished(2 * width)
        yield from finished(0)


class _Pool(NamedTuple):
    submit: Callable[[FloatArray], Future[Any]]  # It takes an outcome's values.
    threads: int
    check: Callable[[], object]  # It reports progress, and raises if the work cannot go on.


@contextmanager
def _threads(inputs: SolverInputs, report: Callable[[], object]) -> Iterator[_Pool]:
    def progress(task: str, share: float | None) -> None:
        report()

    width = os.cpu_count() or 1
    threads = ThreadPoolExecutor(width, "pitviz-risk")
    try:
        yield _Pool(lambda values: threads.submit(optimum, inputs, values, progress), width, report)
    finally:
        threads.shutdown(cancel_futures=True)


@contextmanager
def _cluster(inputs: SolverInputs, address: str, report: Callable[[], object]) -> Iterator[_Pool]:
    with connected(address, report) as cluster:

        def check() -> None:
            report()
            cluster.check()

        # Dask can remake a task's result when a worker dies, but not scattered data.
        parts = inputs.places, *inputs.arcs, *(inputs.lattice or ())
        shared = cluster.client.submit(_unpacked, *parts, pure=False)
        threads = max(cluster.threads, 1)
        yield _Pool(lambda values: cluster.submit(optimum, shared, values), threads, check)


def _unpacked(*parts: Any) -> SolverInputs:
    places, *rest = (np.array(part) if isinstance(part, np.ndarray) else part for part in parts)
    arcs, lattice = rest[: len(Arcs._fields)], rest[len(Arcs._fields) :]
    return SolverInputs(Arcs._make(arcs), places, Lattice._make(lattice) if lattice else None)
