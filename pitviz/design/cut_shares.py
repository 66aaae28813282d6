"""How much of each block or sub-block lies on each bench of a design, and how much of it is cut."""

from typing import NamedTuple

import numpy as np

from pitviz.design.height_samples import HeightSamples, runs
from pitviz.model.block_model import BlockModel
from pitviz.support.arrays import FloatArray, IntArray, batches

_BATCH = 1 << 16  # points that are worked on at once
_TRACE = 1e-12  # the least volume of a piece, so that each block has some bench


class Pieces(NamedTuple):
    """The parts into which benches divide some blocks. Volumes are in cells."""

    owners: IntArray  # the place of its block among those that were given
    benches: IntArray
    rock: FloatArray
    cut: FloatArray

    def as_shares(self) -> "Pieces":
        """Return the pieces with their volumes as shares of their blocks' rock."""
        whole = np.bincount(self.owners, self.rock)[self.owners]
        return self._replace(rock=self.rock / whole, cut=self.cut / whole)


def pieces_of_cells(
    model: BlockModel, samples: HeightSamples, levels: FloatArray, cells: IntArray
) -> Pieces:
    """Divide these cells at the levels between benches, which are given in cells."""
    level, column = np.divmod(cells, model.ground.size)
    low = level.astype(np.float64)
    room = model.filled if model.room is None else model.room
    if room is None or model.topography is not None:
        return _pieces(samples, levels, column, low, low + 1)
    return _pieces(samples, levels, column, low, low + _heights_of_rock(model, room)[cells])


def pieces_of_parcels(
    model: BlockModel,
    samples: HeightSamples,
    levels: FloatArray,
    entries: IntArray,
    cells: IntArray,
) -> Pieces:
    """Divide these entries of ``ParcelValues``, which are in order and lie in these cells."""
    parcels = model.parcels
    assert parcels is not None
    listed = entries[entries < len(parcels.blocks)]
    level, column = np.divmod(cells[: len(listed)], model.ground.size)
    sides = np.empty((3, 2, len(listed)))
    for axis, whole in enumerate(model.grid.block_size):
        half = np.broadcast_to(parcels.sizes[axis], parcels.blocks.shape)[listed] / whole / 2
        sides[axis] = (parcels.centres[axis][listed] + (-half, half)).clip(0, 1)
    low, high = (sides[2] + level).round(9)
    if parcels.filled is not None and model.topography is None:
        high = low + (high - low) * parcels.filled[listed]
    own = _pieces(samples, levels, column, low, high, sides[:2])
    if len(listed) == len(entries):
        return own

    # The waste that fills a cell lies wherever its parcels do not.
    filled = cells[len(listed) :]
    fill = pieces_of_cells(model, samples, levels, filled)
    places = np.full(model.grid.size, -1)
    places[filled] = np.arange(len(filled))
    keys = fill.owners * len(levels) + fill.benches
    sought = places[cells[own.owners]] * len(levels) + own.benches
    found = np.searchsorted(keys, sought).clip(0, len(keys) - 1)
    is_found = keys[found] == sought
    rock, cut = (
        whole - np.bincount(found, taken * is_found, len(keys))
        for whole, taken in ((fill.rock, own.rock), (fill.cut, own.cut))
    )
    rock = rock.clip(_TRACE)
    cut = np.where(fill.cut == fill.rock, rock, np.minimum(cut, fill.cut).clip(0, rock))
    fill = Pieces(fill.owners + len(listed), fill.benches, rock, cut)
    return Pieces._make(np.concatenate(both) for both in zip(own, fill, strict=True))


def _heights_of_rock(model: BlockModel, room: FloatArray) -> FloatArray:
    """Return by cell how high its rock stands, where no topography says so.

    Rock lies at the bottom of a block that is partly air, and all through one that is buried.
    """
    heights = np.ones(model.grid.size)
    heights[model.cells] = room
    heights = heights.reshape(model.grid.array_shape)
    is_whole = (heights >= 1) & (np.arange(len(heights))[:, None, None] < model.ground)
    heights[:-1][is_whole[1:]] = 1.0
    return heights.ravel()


def _pieces(
    samples: HeightSamples,
    levels: FloatArray,
    columns: IntArray,
    low: FloatArray,
    high: FloatArray,
    sides: FloatArray | None = None,
) -> Pieces:
    """Divide boxes. ``sides`` is indexed by [x or y, low or high, box], and None fills columns."""
    first = (np.searchsorted(levels, low, side="right") - 1).clip(0, len(levels) - 2)
    owners: IntArray = np.arange(len(low))
    benches: IntArray = first
    if (high > levels[first + 1]).any():
        ends = np.searchsorted(levels, high).clip(first + 1, len(levels) - 1)
        owners, benches = runs(first, ends - first)
        low, high = low[owners].clip(levels[benches]), high[owners].clip(None, levels[benches + 1])
    places = samples.places[columns[owners]]
    highest, ground = (heights[places] for heights in samples.clear)
    is_over, is_under = low >= highest, high <= samples.lowest[places]
    rock = high - low
    cut = rock * is_over
    crossed = np.flatnonzero((high > ground) | ~(is_over | is_under))
    down, across = samples.surface.shape[1:]
    for batch in batches(len(crossed), max(_BATCH // (down * across), 1)):
        which = crossed[batch]
        bottom, top = low[which, None, None], high[which, None, None]
        tops = samples.ground[places[which]].clip(bottom, top)
        thicknesses = tops - bottom, tops - samples.surface[places[which]].clip(bottom, tops)
        if sides is None:
            rock[which], cut[which] = (each.mean(axis=(1, 2)) for each in thicknesses)
            continue
        east, north = map(_weights, sides[:, :, owners[which]], (across, down))
        rock[which], cut[which] = (
            (north[:, None, :] @ each @ east[:, :, None]).ravel() for each in thicknesses
        )
    if sides is not None:
        areas = np.diff(sides, axis=1).prod(axis=(0, 1))[owners]
        rock, cut = rock * areas, cut * areas
    rock = rock.clip(_TRACE)
    return Pieces(owners, benches, rock, np.where(is_over, rock, cut))


def _weights(sides: FloatArray, count: int) -> FloatArray:
    """Return by box the share of its width that each of a column's points stands for."""
    widths = np.diff(np.linspace(0, 1, count + 1).clip(*sides[:, :, None]))
    return np.asarray(widths / widths.sum(axis=1, keepdims=True).clip(_TRACE))
