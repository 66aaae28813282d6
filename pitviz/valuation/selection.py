"""Sending each parcel of a block to a destination of its own."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.valuation.block_values import BlockValues, Margins, ParcelMargins, ParcelValues
from pitviz.valuation.rock_fractions import Rock


class Candidates(NamedTuple):
    """The parcels that might be ore, in the order of their cells."""

    parcels: IntArray
    cells: IntArray
    first: IntArray  # The candidates in cell c are first[c]:first[c + 1].

    @classmethod
    def among(cls, rock: Rock, may_be_ore: BoolArray) -> "Candidates":
        parcels = np.flatnonzero(may_be_ore & (rock.kept > 0))
        cells = rock.model.by_parcel.cells[parcels]
        order = np.argsort(cells, kind="stable")
        counts = np.bincount(cells, minlength=len(rock.mask))
        return cls(parcels[order], cells[order], np.append(0, counts.cumsum()))

    def margins(
        self, dumped: FloatArray, revenues: list[FloatArray], costs: list[FloatArray]
    ) -> ParcelMargins:
        """Return the margins, given each cell's value as waste and each candidate's money."""
        parcels = Margins(np.zeros(len(self.cells)), revenues, costs)
        return ParcelMargins(dumped, self.first, self.cells, parcels)


def main_destinations(
    cells: IntArray, chosen: IntArray, weights: FloatArray, processes: int, size: int
) -> IntArray:
    """Return by cell the process that takes the most of its parcels, or 0 if none takes any."""
    main = np.zeros(size, dtype=np.uint8)
    if processes == 1:
        main[cells[chosen > 0]] = 1
        return main
    most = np.zeros(size)
    for process in range(1, processes + 1):
        taken = np.bincount(cells, weights * (chosen == process), size)
        main[taken > most] = process
        np.maximum(most, taken, out=most)
    return main


def at_destinations(chosen: IntArray, by_destination: Sequence[FloatArray]) -> FloatArray:
    """Return each entry's amount at its chosen destination, of which waste is the first."""
    amounts = by_destination[0].copy()
    for number, there in enumerate(by_destination[1:], 1):
        np.copyto(amounts, there, where=chosen == number)
    return amounts


def with_fill(rock: Rock, by_cell: BlockValues, by_parcel: BlockValues) -> ParcelValues:
    """Return the parcels' values, followed by what else the filled cells hold."""
    cells, fill = rock.model.by_parcel.cells, rock.fill

    def with_rest(of_parcels: FloatArray, of_cells: FloatArray | None) -> FloatArray:
        if of_cells is None:
            return np.append(of_parcels, np.zeros(len(fill)))
        listed = np.bincount(cells, of_parcels, len(of_cells))
        return np.append(of_parcels, of_cells[fill] - listed[fill])

    tonnes, feed, owners = by_parcel.tonnes, by_parcel.feed, np.append(cells, fill)
    values = BlockValues(
        base=with_rest(by_parcel.base, by_cell.base),
        rock=np.append(rock.kept > 0, np.ones(len(fill), dtype=np.bool_)),
        gaps=fill[:0],
        gap_value=None,
        tonnes=None if tonnes is None else with_rest(tonnes, by_cell.tonnes),
        destinations=np.pad(by_parcel.destinations_of(slice(None)), (0, len(fill))),
        feed=None if feed is None else with_rest(feed, None),
        processes=by_cell.processes,
        metals=tuple(m._replace(content=with_rest(m.content, None)) for m in by_parcel.metals),
        discounts=None if by_cell.discounts is None else by_cell.discounts[owners],
    )
    return ParcelValues(values, owners)
