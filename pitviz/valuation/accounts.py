"""The costs, the metal and the sales that make up the value of a cell."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pitviz.support.arrays import FloatArray, IntArray
from pitviz.valuation.per_block_inputs import ByBlock
from pitviz.valuation.rock_fractions import Rock
from pitviz.valuation.terms import Terms


class Accounts(NamedTuple):
    """All that is needed to itemise any cells. Nothing is worked out until it is asked for."""

    rock: Rock
    terms: Terms
    dumped: FloatArray  # by cell: its value as waste, with the bench discount
    discounts: FloatArray | None  # by cell: the factor of the bench discount
    sent: Callable[[], IntArray]  # It returns each parcel's process, from 1, or 0 for waste.

    def of(self, cells: IntArray) -> FloatArray:
        """Return the rows of an itemised ledger from the cost of mining on, as [row, cell]."""
        terms, by_parcel, sent = self.terms, self.rock.model.by_parcel, self.sent()
        places = np.full(len(self.dumped), -1, dtype=np.int32)
        places[cells] = np.arange(len(cells))
        places, tonnes = places[by_parcel.cells], self.rock.tonnes
        assert tonnes is not None
        rows = np.zeros((2 + 5 * len(terms.sales), len(cells)))
        rows[0] = -self.dumped[cells] / (1.0 if self.discounts is None else self.discounts[cells])
        for number in range(1, len(terms.routes) + 1):
            parcels = np.flatnonzero((sent == number) & (places >= 0))
            for row, amounts in enumerate(_treated(terms, number, parcels), 1):
                rows[row] += np.bincount(places[parcels], amounts * tonnes[parcels], len(cells))
        return rows


def _treated(terms: Terms, process: int, parcels: IntArray) -> list[ByBlock]:
    """Return, for a tonne of each parcel, the cost of processing and then each product's rows."""

    def of(amount: ByBlock) -> ByBlock:
        return amount if isinstance(amount, float) else amount[parcels]

    route = terms.routes[process - 1]
    rows = [of(route.cost)]
    for grade, recovery, sale in zip(terms.grades, route.recoveries, terms.sales, strict=True):
        contained = of(grade) * terms.may_be_ore[parcels] * of(terms.mining_recovery) * sale.metal
        recovered = contained * of(recovery)
        sales = recovered * of(sale.price)
        selling = recovered * of(sale.selling_cost)
        rows += [contained, recovered, sales, sales * of(terms.royalty), selling]
    return rows
