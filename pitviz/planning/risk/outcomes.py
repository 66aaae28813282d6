"""The outcomes of a study under uncertainty. Each is one realisation at one price."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_OUTCOMES


class Realisation(Protocol):
    """The block values of one realisation, at any price. A price is a revenue factor."""

    def ore(self, price: float, /) -> BoolArray: ...

    def at(self, price: float, cells: IntArray, /) -> FloatArray: ...


class Realisations(NamedTuple):
    """Realisations that are made one at a time, so that memory need not hold them all."""

    number: int
    # This yields each realisation with its ground, and may be called again.
    each: Callable[[], Iterator[tuple[Realisation, IntArray]]]
    note: str = ""


class Outcomes:
    """Every realisation at every price. The prices run within each realisation."""

    def __init__(self, realisations: Realisations, prices: Sequence[float]) -> None:
        self._realisations, self._prices = realisations, prices
        self.count = realisations.number * len(prices)
        if self.count > MAX_OUTCOMES:
            raise InputError(
                f"That makes {self.count:,} outcomes, and the limit is {MAX_OUTCOMES:,}. Use "
                "fewer prices or realisations."
            )

    def extent(
        self, ore: BoolArray, ground: IntArray, progress: Progress
    ) -> tuple[BoolArray, IntArray]:
        """Return this ore with the ore of every outcome added, and the highest of the grounds."""
        ore = ore.copy()
        for done, (values, own_ground) in enumerate(self._realisations.each()):
            progress("Looking through the realisations", done / self._realisations.number)
            ore |= values.ore(max(self._prices))
            ground = np.maximum(ground, own_ground)
        return ore, ground

    def values(self, cells: IntArray) -> Iterator[FloatArray]:
        """Yield the values of these cells in each outcome."""
        for realisation, _ in self._realisations.each():
            for price in self._prices:
                yield realisation.at(price, cells)
