"""Each outcome's tonnes and cash by bench, from which its NPV follows under any plan."""

from typing import NamedTuple, Self

import numpy as np

from pitviz.model.grid import Grid
from pitviz.model.settings.economics import Product
from pitviz.model.settings.plan import Plan
from pitviz.planning.pushbacks.pit_by_pit import Benches
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.valuation.ledger import MINING, PROCESSING, SALES, VALUE, Ledger, row_count

_MOST_TOTALS = 8_000_000  # Past this many numbers, shells are not kept apart within a pushback.


class OutcomeBenches(NamedTuple):
    """Totals by piece. A piece is the cells of one bench that share a shell and a pushback."""

    cells: IntArray
    pieces: IntArray  # for each of those cells
    benches: IntArray  # for each piece, counted from the top
    # This is [outcome, row, piece]. The rows are the rock, the ore and the cash. If it is itemised,
    # the costs of mining and of processing follow, and each product's sales less the royalty.
    totals: FloatArray

    @classmethod
    def empty(
        cls,
        grid: Grid,
        cells: IntArray,
        shells: IntArray,
        pushbacks: IntArray,
        outcomes: int,
        products: int,
    ) -> Self:
        """``shells`` and ``pushbacks`` number those cells. With no products it is not itemised."""
        (nx, ny, nz), rows = grid.shape, PROCESSING + 1 + products if products else VALUE + 1
        coarse = pushbacks.astype(np.int64) * nz + nz - 1 - cells // (nx * ny)
        fine = coarse + shells.astype(np.int64) * nz * (int(pushbacks.max(initial=0)) + 1)
        keys, pieces = np.unique(fine, return_inverse=True)
        if outcomes * rows * len(keys) > _MOST_TOTALS:
            keys, pieces = np.unique(coarse, return_inverse=True)
        return cls(cells, pieces.astype(np.int32), keys % nz, np.zeros((outcomes, rows, len(keys))))

    @property
    def is_itemised(self) -> bool:
        return bool(self.totals.shape[1] > VALUE + 1)

    def put(self, outcome: int, rows: list[FloatArray]) -> None:
        """Add up an outcome's rows, which are given by cell."""
        self.totals[outcome] = [np.bincount(self.pieces, row, len(self.benches)) for row in rows]

    def npvs(
        self, numbers: IntArray, count: int, plan: Plan, products: tuple[Product, ...]
    ) -> FloatArray | None:
        """Return each outcome's NPV, or None if these pushbacks cut through the pieces.

        ``numbers`` gives each cell of the grid its pushback, from 1 to ``count``, or 0.
        """
        pushbacks = np.zeros(len(self.benches), dtype=np.intp)
        pushbacks[self.pieces] = numbers[self.cells]
        if (pushbacks[self.pieces] != numbers[self.cells]).any():
            return None
        products, depth = products if self.is_itemised else (), int(self.benches.max(initial=0)) + 1
        places = np.arange(row_count(len(products)))
        given = [*places[: VALUE + 1], MINING, PROCESSING, *places[SALES]] if products else places
        npvs = []
        for totals in self.totals:
            own = Ledger(totals).grouped(pushbacks * depth + self.benches, (count + 1) * depth)
            rows = np.zeros((len(places), count, depth))
            rows[given] = own.rows.reshape(-1, count + 1, depth)[:, 1:]
            npvs.append(Benches(Ledger(rows, products), plan).npv(range(1, count + 1))[0])
        return np.array(npvs)
