"""Solving nested shells.

Values never fall as the step grows, so a pit lies between the pits of a lower and a higher step.
Each solve therefore sees only the ring between two known pits, and splits it into two rings that
are independent and go to separate threads. Pseudoflow starts each from the forest of the last.
"""

import bisect
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from functools import partial
from typing import NamedTuple

import numpy as np

from pitviz.optimize.methods import GuessingSolver, solver_for
from pitviz.optimize.nested_pits import Flows, Nest
from pitviz.optimize.pit import SolvedPit
from pitviz.optimize.shells.parametrisations import Family
from pitviz.optimize.slopes.precedence import Precedence, Region
from pitviz.optimize.solvers.closure import Solver
from pitviz.optimize.solvers.pseudoflow import Pseudoflow
from pitviz.support.progress import Progress

_TASK = "Nesting the shells"


class _Ring(NamedTuple):
    region: Region
    unsolved: range  # indices of the steps whose pits run through it
    earlier: Flows | None = None  # the flows of the solve that made it, by place and not by cell


class _Nester:
    """Splits rings. Threads share its arrays safely because no two rings share a cell."""

    def __init__(
        self,
        new_solver: Callable[[], Solver],
        values: Family,
        pit: SolvedPit,
        steps: tuple[float, ...],
        progress: Progress,
    ) -> None:
        self._new_solver, self._values, self._steps = new_solver, values, steps
        self._progress = progress
        self._local = threading.local()
        self.share = 0.0
        self.pits = np.zeros(len(pit.mined), dtype=np.uint16)
        self.pits[pit.region.cells] = len(steps) - steps.index(values.base)
        self._flows = {steps.index(values.base): pit.flows}  # by step

    def split(self, ring: _Ring) -> list[_Ring]:
        region, unsolved, earlier = ring
        if not hasattr(self._local, "solver"):
            self._local.solver = self._new_solver()
        # The largest pit goes first, since nothing yet limits the ring that it lies in. So does
        # the smallest, whose core every solve on the way down would otherwise see again.
        index = unsolved[len(unsolved) // 2] if unsolved.start else 0
        index = unsolved[-1] if unsolved.stop == len(self._steps) else index
        self._report(_TASK, None)
        cells = region.cells.astype(np.intp)
        values = self._values.at(self._steps[index], cells)
        solver = self._local.solver
        if isinstance(solver, GuessingSolver | Pseudoflow):
            mined, flows = solver.solve(region.places, values, _TASK, self._report, earlier)
            earlier = flows.between(region.places)
        else:
            mined, flows = solver.solve(region.places, values, _TASK, self._report)
        inside, outside = np.flatnonzero(mined), np.flatnonzero(~mined)
        self.pits[cells[inside]] = len(self._steps) - index
        self._flows[index] = flows.between(region.cells)
        return [
            _Ring(region.where(inside), range(unsolved.start, index), earlier),
            _Ring(region.where(outside), range(index + 1, unsolved.stop), earlier),
        ]

    def nest(self) -> Nest:
        """Return the nest. Each solve's flows prove that its ring pays and the next does not."""
        paying, failing = [], []
        while self._flows:
            index, flows = self._flows.popitem()
            held_by, count = self.pits[flows.cells], len(self._steps) - index
            paying.append(flows.where(held_by == count))
            failing.append(flows.where(held_by == count - 1))
        return Nest(self._steps, self.pits, Flows.joined(paying), Flows.joined(failing))

    def _report(self, task: str, share_of_ring: float | None) -> None:
        self._progress(_TASK, self.share)


def solve_shells(
    precedence: Precedence,
    values: Family,
    pit: SolvedPit,
    steps: Sequence[float],
    progress: Progress,
    solver: str = "pseudoflow",
) -> Nest:
    """Return the pits at these steps, nested with ``pit``, which is the pit at the base step."""
    nested = tuple(sorted({*steps, values.base}))
    base = bisect.bisect_left(nested, values.base)
    rings = [_Ring(pit.region, range(base))]
    if nested[-1] > values.base:
        region = precedence.region(values.ore(nested[-1]), progress)
        rings.append(_Ring(region.where(~pit.mined[region.cells]), range(base + 1, len(nested))))
    places = np.concatenate([ring.region.places for ring in rings])
    new_solver = partial(solver_for, precedence, solver, places, progress)
    nester = _Nester(new_solver, values, pit, nested, progress)
    with ThreadPoolExecutor(os.cpu_count(), "pitviz-shells") as threads:
        running = {}
        try:
            while True:
                for ring in rings:
                    if ring.unsolved and len(ring.region.cells):
                        running[threads.submit(nester.split, ring)] = len(ring.unsolved)
                if not running:
                    break
                nester.share = 1 - sum(running.values()) / len(nested)
                done, _ = wait(running, return_when=FIRST_COMPLETED)
                rings = [ring for future in done for ring in future.result()]
                running = {future: left for future, left in running.items() if future not in done}
        finally:
            threads.shutdown(cancel_futures=True)
    nest = nester.nest()
    precedence.add_needed_air(nest.pits, progress)
    return nest
