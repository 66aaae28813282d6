"""Each outcome's own optimal pit, and from those the odds that a block is mined."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pitviz.optimize.solvers.closure import Closure
from pitviz.planning.risk.executors import SolverInputs, optima
from pitviz.planning.risk.outcome_store import OutcomeStore
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.progress import Progress

_TASK = "Solving the outcomes"


class SolvedOutcomes(NamedTuple):
    optima: FloatArray  # by outcome: the cash of its own optimal pit
    times_mined: IntArray  # by cell of the region: how many of those pits hold it


def solve_outcomes(
    inputs: SolverInputs,
    outcomes: Iterable[tuple[FloatArray, FloatArray]],
    store: OutcomeStore,
    cash_store: OutcomeStore,
    prove: Callable[[FloatArray, Closure, Progress], None],
    scheduler: str | None,
    progress: Progress,
) -> SolvedOutcomes:
    """Find and prove the optimal pit for each outcome's values, and add those to the store.

    Each outcome comes with its cash. ``cash_store`` takes that, unless it is the same store.
    """
    best, times_mined, done = np.zeros(store.count), np.zeros(store.cells, dtype=np.uint16), 0
    under_way: dict[int, FloatArray] = {}

    def stored() -> Iterator[FloatArray]:
        for number, (values, cash) in enumerate(outcomes):
            store.add(values)
            if cash_store is not store:
                cash_store.add(cash)
            under_way[number] = cash
            yield values

    def report(*_: object) -> None:
        progress(_TASK, done / store.count)

    for number, values, pit in optima(inputs, stored(), scheduler, report):
        prove(values, pit, report)
        best[number], done = under_way.pop(number)[pit.mined].sum(), done + 1
        times_mined += pit.mined
    return SolvedOutcomes(best, times_mined)


def odds_reached(times_mined: IntArray, count: int, odds: Sequence[int]) -> IntArray:
    """Return by cell how many of the probability shells hold it.

    Each shell holds the cells that are mined in at least its ``odds``, in per cent, of the
    ``count`` outcomes.
    """
    percent = 100 * times_mined.astype(np.int64)
    return np.asarray(np.sum([percent >= least * count for least in odds], axis=0))
