"""What a design holds, beside the shell that it follows."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pitviz.design.cut_shares import Pieces, pieces_of_cells, pieces_of_parcels
from pitviz.design.geometry import Geometry
from pitviz.design.height_samples import sample_heights
from pitviz.model.block_model import BlockModel
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.valuation.block_values import BlockValues, ParcelValues
from pitviz.valuation.pit_totals import Figures, added_up, measure_groups, measure_pit

_NOISE = 1e-9  # A share under this is a rounding error.


class Cut(NamedTuple):
    """The rock that a design cuts. Each share is of the rock, from 0 to 1."""

    cells: IntArray  # sorted: the cells that are cut, in whole or in part
    shares: FloatArray  # by cell of those
    of_parcels: FloatArray | None  # by parcel of the model, if it has sub-blocks


class Difference(NamedTuple):
    """The rock that only one of the design and the shell holds."""

    ore: Figures
    waste: Figures
    cells: IntArray  # the cells to draw: of ore if it is left behind, and of waste if it is extra
    shares: FloatArray  # by cell of those


class BenchFigures(NamedTuple):
    floor: float  # in mine coordinates
    design: Figures
    shell: Figures


class Reconciliation(NamedTuple):
    """The design is the shell, less what is left behind, plus what is extra."""

    cut: Cut
    design: Figures
    shell: Figures
    benches: tuple[BenchFigures, ...]  # from the top down; they add up to the totals
    left_behind: Difference
    extra: Difference


class _Rock(NamedTuple):
    """The rock of the design and the shell, as cells or else as parcels. Each is an entry."""

    by_cell: BlockValues
    by_parcel: BlockValues | None
    entries: IntArray
    cells: IntArray  # by entry
    of_cell: FloatArray  # by entry: its share of its cell's rock

    def measured(
        self, which: IntArray, shares: FloatArray, groups: IntArray, count: int
    ) -> list[Figures]:
        """Return the figures of each group, which holds these shares of these entries."""
        if self.by_parcel is None:
            return measure_groups(self.by_cell, self.cells[which], groups, count, shares)
        of_cells = shares * self.of_cell[which]
        counts = measure_groups(self.by_cell, self.cells[which], groups, count, of_cells)
        amounts = measure_groups(self.by_parcel, self.entries[which], groups, count, shares)
        return [
            replace(own, blocks=counted.blocks, cells=counted.cells, ore_blocks=counted.ore_blocks)
            for own, counted in zip(amounts, counts, strict=True)
        ]

    def in_cells(self, which: IntArray, shares: FloatArray) -> tuple[IntArray, FloatArray]:
        """Return the cells that hold these shares of these entries, and the share of each."""
        if self.by_parcel is None:
            return self.cells[which], shares
        totals = np.bincount(self.cells[which], shares * self.of_cell[which])
        cells = np.flatnonzero(totals)
        return cells, _tidied(totals[cells].astype(np.float64))

    def difference(self, shares: FloatArray, draws_ore: bool) -> Difference:
        which = np.flatnonzero(shares)
        # Without tonnes, ore is counted in whole blocks, whatever their parcels are.
        if self.by_parcel is None or self.by_parcel.tonnes is None:
            is_ore = self.by_cell.destinations_of(self.cells[which]) > 0
        else:
            is_ore = self.by_parcel.destinations_of(self.entries[which]) > 0
        waste, ore = self.measured(which, shares[which], is_ore.astype(np.intp), 2)
        drawn = which[is_ore == draws_ore]
        return Difference(ore, waste, *self.in_cells(drawn, shares[drawn]))


def reconcile(
    model: BlockModel, values: BlockValues, geometry: Geometry, shell_cells: BoolArray
) -> Reconciliation:
    """Measure the rock over the design's triangles, and compare it with the shell's."""
    levels, height = _bench_levels(geometry), model.grid.block_size[2]
    samples = sample_heights(model, geometry, shell_cells)
    cells: IntArray = np.flatnonzero((shell_cells | samples.reaches()) & values.rock)
    bounds = (levels / height).round(9)
    if values.parcels is None:
        pieces = pieces_of_cells(model, samples, bounds, cells)
        rock = _Rock(values, None, cells, cells, np.ones(len(cells)))
    else:
        parcels = values.parcels()
        is_near = np.zeros(model.grid.size, dtype=np.bool_)
        is_near[cells] = True
        entries = np.flatnonzero(is_near[parcels.cells] & parcels.values.rock)
        cells = parcels.cells[entries]
        pieces = pieces_of_parcels(model, samples, bounds, entries, cells)
        volumes = np.bincount(pieces.owners, pieces.rock, len(cells))
        of_cell = volumes / np.bincount(cells, volumes)[cells]
        rock = _Rock(values, _as_in_cells(parcels, values), entries, cells, of_cell)

    pieces, in_shell = pieces.as_shares(), shell_cells[cells]
    shares = _tidied(np.bincount(pieces.owners, pieces.cut, len(cells)).astype(np.float64))
    dug = _by_bench(rock, pieces, pieces.cut, len(levels) - 1)
    held = _by_bench(rock, pieces, pieces.rock * in_shell[pieces.owners], len(levels) - 1)
    benches = [
        BenchFigures(geometry.elevation(max(floor, 0.0)), design, shell)
        for floor, design, shell in zip(levels, dug, held, strict=False)
        if design.blocks + shell.blocks > _NOISE
    ]
    of_parcels, which = None, np.flatnonzero(shares)
    if rock.by_parcel is not None:
        by_entry = np.bincount(rock.entries, shares, len(rock.by_parcel.base))
        of_parcels = by_entry[: len(model.by_parcel.cells)].astype(np.float64)
    cut = Cut(*rock.in_cells(which, shares[which]), of_parcels)
    return Reconciliation(
        cut,
        replace(added_up(dug), cells=len(cut.cells), depth=samples.depth * height),
        measure_pit(model, values, shell_cells),
        tuple(benches[::-1]),
        rock.difference((1 - shares) * in_shell, draws_ore=True),
        rock.difference(shares * ~in_shell, draws_ore=False),
    )


def _bench_levels(geometry: Geometry) -> FloatArray:
    """Return the levels between the design's benches, continued down and up through the model."""
    grid, benches = geometry.grid, geometry.benches
    own = [0.0, grid.block_size[2]]
    if benches:
        own = [*(bench.floor for bench in benches), benches[-1].top]
    step, top = min(np.diff(own)), grid.shape[2] * grid.block_size[2]
    under = own[0] - step * np.arange(math.ceil(own[0] / step), 0, -1)
    over = own[-1] + step * np.arange(1, math.ceil((top - own[-1]) / step) + 1)
    return np.concatenate([under, own, over])


def _as_in_cells(parcels: ParcelValues, by_cell: BlockValues) -> BlockValues:
    """Return the parcels' values, such that they add up to those of their cells.

    Where a column of values sends whole blocks to the process, their fill goes with them.
    """
    if by_cell.feed is not None:
        return parcels.values
    return replace(parcels.values, destinations=by_cell.destinations_of(parcels.cells))


def _by_bench(rock: _Rock, pieces: Pieces, shares: FloatArray, count: int) -> list[Figures]:
    which = np.flatnonzero(shares)
    return rock.measured(pieces.owners[which], shares[which], pieces.benches[which], count)


def _tidied(shares: FloatArray) -> FloatArray:
    shares[shares < _NOISE] = 0.0
    shares[shares > 1 - _NOISE] = 1.0
    return shares
