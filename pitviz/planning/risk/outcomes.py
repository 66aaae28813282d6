"""The outcomes of a study under uncertainty. Each is one realisation in one market."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pitviz.model.caveats import Caveat
from pitviz.planning.risk.markets import Market
from pitviz.planning.risk.outcome_benches import OutcomeBenches
from pitviz.planning.risk.realisation import Realisation
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_OUTCOMES


class Realisations(NamedTuple):
    """Realisations that are made one at a time, so that memory need not hold them all."""

    number: int
    each: Callable[[], Iterator[Realisation]]  # It may be called again.
    notes: tuple[Caveat, ...] = ()


class Outcomes:
    """Every realisation in every market. The markets run within each realisation."""

    def __init__(self, realisations: Realisations, markets: Sequence[Market]) -> None:
        self._realisations, self._markets = realisations, markets
        self.count = realisations.number * len(markets)
        if self.count > MAX_OUTCOMES:
            raise InputError(
                f"That makes {self.count:,} outcomes, and the limit is {MAX_OUTCOMES:,}. Use "
                "fewer prices, costs or realisations."
            )

    def extent(
        self, ore: BoolArray, ground: IntArray, progress: Progress
    ) -> tuple[BoolArray, IntArray]:
        """Return this ore with the ore of every outcome added, and the highest of the grounds."""
        revenues, prices, costs = zip(*self._markets, strict=True)
        ore, best = ore.copy(), Market(max(revenues), max(prices), min(costs))
        for done, realisation in enumerate(self._realisations.each()):
            progress("Looking through the realisations", done / self._realisations.number)
            ore |= realisation.ore(best)
            ground = np.maximum(ground, realisation.ground)
        return ore, ground

    def values(
        self, cells: IntArray, benches: OutcomeBenches
    ) -> Iterator[tuple[FloatArray, FloatArray]]:
        """Yield for each outcome the values of these cells, and their cash. Fill in ``benches``.

        The cash is the values without any bench discount.
        """
        order = np.argsort(cells)
        places = order[np.searchsorted(cells, benches.cells, sorter=order)]
        outcomes = ((own, market) for own in self._realisations.each() for market in self._markets)
        for number, (realisation, market) in enumerate(outcomes):
            values = realisation.at(market, cells)
            cash = realisation.as_cash(values, cells)
            rock, ore, *items = realisation.amounts(market, benches.cells, benches.is_itemised)
            benches.put(number, [rock, ore, cash[places], *items])
            yield values, cash
