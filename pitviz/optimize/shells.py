"""Nested shells by revenue factor.

Values never fall as the factor grows, so a pit lies between the pits of a lower and a higher
factor. Each solve therefore sees only the ring between two known pits, and splits it into two
rings that are independent and go to separate threads.
"""

import bisect
import os
import threading
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np

from pitviz.model.arrays import IntArray
from pitviz.model.progress import Progress
from pitviz.optimize.nest import Flows, Nest
from pitviz.optimize.pit import Pit
from pitviz.optimize.precedence import Precedence, Region
from pitviz.optimize.scaling import ScaledValues
from pitviz.optimize.solvers.pseudoflow import Pseudoflow

_STAGE = "Nesting the shells"


class _Ring(NamedTuple):
    region: Region
    unsolved: range  # indices of the factors whose pits run through it


class _FlowTable:
    """The last arc that each cell was given."""

    def __init__(self, size: int, first: Flows) -> None:
        self._partners = np.zeros(size, dtype=np.uint32)
        self._amounts = np.zeros(size, dtype=np.int64)
        self.write(*first)

    def write(self, cells: IntArray, partners: IntArray, amounts: IntArray) -> None:
        self._partners[cells] = partners
        self._amounts[cells] = amounts

    def read(self, cells: IntArray) -> Flows:
        return Flows(cells, self._partners[cells], self._amounts[cells])


class _Nester:
    """Splits rings. Threads share its arrays safely because no two rings share a cell."""

    def __init__(
        self,
        precedence: Precedence,
        values: ScaledValues,
        pit: Pit,
        factors: tuple[float, ...],
        progress: Progress,
    ) -> None:
        self._arcs = precedence.arcs
        self._values = values
        self._factors = factors
        self._progress = progress
        self._local = threading.local()
        self.share = 0.0
        size = len(pit.mined)
        self.pits = np.zeros(size, dtype=np.uint16)
        self.pits[pit.region.cells] = len(factors) - factors.index(1.0)
        # A cell's last solve inside a pit is that of its own ring, and its last outside one is
        # that of the ring before: just the two sets of flows that the certificate needs.
        self.paying = _FlowTable(size, pit.flows)
        self.failing = _FlowTable(size, pit.flows)

    def split(self, ring: _Ring) -> list[_Ring]:
        region, unsolved = ring
        if not hasattr(self._local, "solver"):
            self._local.solver = Pseudoflow(self._arcs)
        # The largest pit goes first, since nothing yet limits the ring that it lies in.
        is_outermost = unsolved.stop == len(self._factors)
        index = unsolved[-1] if is_outermost else unsolved[len(unsolved) // 2]
        self._report(_STAGE, None)
        cells = region.cells.astype(np.intp)
        values = self._values.at(self._factors[index], cells)
        mined, partner, flow = self._local.solver.solve(region.places, values, _STAGE, self._report)

        inside, outside = np.flatnonzero(mined), np.flatnonzero(~mined)
        self.pits[cells[inside]] = len(self._factors) - index
        for table, side in ((self.paying, inside), (self.failing, outside)):
            table.write(cells[side], region.cells[partner[side]], flow[side])
        return [
            _Ring(region.where(inside), range(unsolved.start, index)),
            _Ring(region.where(outside), range(index + 1, unsolved.stop)),
        ]

    def _report(self, stage: str, share_of_ring: float | None) -> None:
        self._progress(_STAGE, self.share)


def solve_shells(
    precedence: Precedence,
    values: ScaledValues,
    pit: Pit,
    factors: Sequence[float],
    progress: Progress,
) -> Nest:
    """The pits at these factors and at factor 1, which is given."""
    nested = tuple(sorted({*factors, 1.0}))
    one = bisect.bisect_left(nested, 1.0)
    region = precedence.region(values.ore(nested[-1]), progress)
    rings = [
        _Ring(pit.region, range(one)),
        _Ring(region.where(~pit.mined[region.cells]), range(one + 1, len(nested))),
    ]
    nester = _Nester(precedence, values, pit, nested, progress)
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
    precedence.open_air(nester.pits, progress)
    cells = region.cells
    return Nest(nested, nester.pits, nester.paying.read(cells), nester.failing.read(cells))
