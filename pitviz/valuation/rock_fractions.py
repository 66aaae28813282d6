"""How much of each cell is the file's rock, how much is waste that fills a gap, and what is air."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pitviz.model.block_model import BlockModel, Missing
from pitviz.support.arrays import BoolArray, FloatArray, IntArray

_NOISE = 1e-4  # Sub-blocks that fill all but this share of a block count as filling it.


@dataclass(frozen=True, eq=False)
class Rock:
    """Where the rock is, and how to spread the parcels' amounts over the cells."""

    model: BlockModel
    mask: BoolArray  # by cell: whether it holds any rock
    kept: FloatArray | BoolArray  # by parcel: the share of its rock that is under the ground
    gaps: IntArray  # the unlisted cells under the ground, except for padding
    fill: IntArray  # the cells that waste is put into
    fill_shares: FloatArray | float  # the share of each of those cells that the waste fills
    part_filled: IntArray | None = None  # those of them that also hold some of the file's rock

    @cached_property
    def _is_all_kept(self) -> bool:
        return self.kept.dtype == np.bool_ and bool(self.kept.all())

    @property
    def tonnes(self) -> FloatArray | None:
        """The tonnes of each parcel that are under the ground."""
        tonnes = self.model.by_parcel.tonnes
        return None if tonnes is None else self.cut(tonnes)

    def cut(self, amounts: FloatArray, parcels: slice = slice(None)) -> FloatArray:
        """Return the part of these parcels' amounts that is under the ground."""
        return amounts if self._is_all_kept else amounts * self.kept[parcels]

    def spread(self, by_parcel: FloatArray, whole_gap: float = 0.0) -> FloatArray:
        """Spread a quantity such as tonnes from the parcels to the cells.

        ``whole_gap`` is how much of it there is in a whole cell of the waste that fills gaps.
        """
        by_cell = np.zeros(len(self.mask))
        self.put(by_parcel, slice(None), by_cell)
        if whole_gap:
            by_cell[self.fill] += whole_gap * self.fill_shares
        return by_cell

    def put(self, amounts: FloatArray, parcels: slice, by_cell: FloatArray) -> None:
        """Put into these parcels' empty cells the part of their amounts that is under ground."""
        cells = self.model.by_parcel.cells[parcels]
        if self.model.parcels is None:
            by_cell[cells] = self.cut(amounts, parcels)
        else:
            np.add.at(by_cell, cells, self.cut(amounts, parcels))

    def typical(self, by_block: FloatArray, is_waste: BoolArray) -> float:
        """Return the median amount in a whole block of waste, or of any rock if none is waste."""
        if not len(self.fill):
            return 0.0
        whole = by_block if self.model.filled is None else by_block / self.model.filled
        return float(np.median(whole[is_waste] if is_waste.any() else whole))


def under_ground(model: BlockModel) -> BoolArray:
    """Return whether each cell is under the ground."""
    return (np.arange(model.grid.shape[2])[:, None, None] < model.ground).ravel()


def lay_rock(model: BlockModel, missing: Missing) -> Rock:
    mask = np.zeros(model.grid.size, dtype=np.bool_)
    mask[model.cells] = True
    # A graph lists all that must be mined, so it has no gaps.
    if model.graph is not None:
        none = np.zeros(0, dtype=np.int64)
        return Rock(model, mask, np.ones(len(model.cells), dtype=np.bool_), none, none, 1.0)

    is_under = under_ground(model)
    unlisted = np.flatnonzero(is_under & ~mask)
    mask &= is_under
    is_padding = _is_padding(model, unlisted)
    fill = unlisted if missing == "waste" else unlisted[is_padding]
    shares: FloatArray | float = 1.0
    kept: FloatArray | BoolArray = mask[model.cells]
    part_filled = None
    if model.topography is not None or model.filled is not None:
        listed = np.ones(len(model.cells)) if model.filled is None else model.filled
        room = _room(model, listed) * kept
        if (parcels := model.parcels) is None:
            kept = np.minimum(room / listed, 1.0)
        elif parcels.kept is None:
            kept = kept[parcels.blocks]
        else:
            kept = parcels.kept * kept[parcels.blocks]
            volumes = parcels.shares * (1.0 if parcels.filled is None else parcels.filled)
            listed = model.joined(volumes * kept)
        shares = (
            np.ones(len(fill)) if model.topography is None else model.topography.share_under(fill)
        )
        if missing == "waste":
            part_empty = np.flatnonzero(room - listed > _NOISE)
            part_filled = model.cells[part_empty]
            fill = np.append(fill, part_filled)
            shares = np.append(shares, (room - listed)[part_empty])
    mask[fill] = True
    return Rock(model, mask, kept, unlisted[~is_padding], fill, shares, part_filled)


def _room(model: BlockModel, listed: FloatArray) -> FloatArray:
    """Return the share of each block that is under the ground."""
    if model.topography is not None:
        return model.topography.share_under(model.cells)
    return listed if model.room is None else np.maximum(model.room, listed)


def _is_padding(model: BlockModel, cells: IntArray) -> BoolArray:
    ny, nx = model.ground.shape
    outside = np.ones((ny, nx), dtype=np.bool_)
    outside[model.padding : ny - model.padding, model.padding : nx - model.padding] = False
    return outside.ravel()[cells % outside.size]
