"""The tonnes and the undiscounted money of cells, in a form that adds up by bench or by period."""

from typing import NamedTuple

import numpy as np

from pitviz.model.settings.economics import Product
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.valuation.block_values import BlockValues
from pitviz.valuation.pit_totals import amounts_of

# Every ledger has the first three rows. An itemised one has the next two, and then five for each
# product. Metal is in the unit of its price, and costs are positive.
ROCK, ORE, VALUE, MINING, PROCESSING = range(5)
CONTAINED, RECOVERED, SALES, ROYALTY, SELLING = (slice(5 + at, None, 5) for at in range(5))


def row_count(products: int) -> int:
    """Return how many rows a ledger has. With no products, it is not itemised."""
    return 5 + 5 * products if products else 3


class Ledger(NamedTuple):
    rows: FloatArray  # [row, entry]; an entry is a cell, a bench or a period
    products: tuple[Product, ...] = ()  # empty unless the ledger is itemised

    @classmethod
    def of(cls, values: BlockValues, cells: IntArray, itemised: bool = False) -> "Ledger":
        """Return the ledger of these cells. Only values from economics can be itemised."""
        rows = np.vstack([amounts_of(values, cells)[:2], values.cash(cells)])
        if not itemised or values.accounts is None:
            return cls(rows)
        products = tuple(metal.product for metal in values.metals)
        return cls(np.vstack([rows, values.accounts(cells)]), products)

    def grouped(self, groups: IntArray, count: int) -> "Ledger":
        """Add up the entries. ``groups`` gives the group of each, from 0 to under ``count``."""
        totals = [np.bincount(groups, row, count) for row in self.rows]
        return self._replace(rows=np.array(totals, dtype=np.float64))

    @property
    def revenue(self) -> FloatArray:
        """The sales of each entry, less the royalty and the selling cost. It must be itemised."""
        return np.asarray((self.rows[SALES] - self.rows[ROYALTY] - self.rows[SELLING]).sum(axis=0))
