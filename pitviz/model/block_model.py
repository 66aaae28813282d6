"""A block model: the rows of a file, each placed in a cell of a grid."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from math import isqrt
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from pitviz.model.caveats import Caveat
from pitviz.model.grid import Grid
from pitviz.model.units import CUBIC_METRES, TONNES, ValuePer
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError

Missing: TypeAlias = Literal["waste", "air"]
"""This says what fills the cells under the ground that the file does not list."""

Selectivity: TypeAlias = Literal["parent", "sub-block"]
"""This says what is sent to one destination in a sub-blocked model."""

DROPPED_ROW, AIR_ROW = -1, -2
_OF_EACH_PARCEL = ("columns", "tonnes", "scales", "filled")


class Labels(NamedTuple):
    """A column of text, such as rock types."""

    codes: IntArray  # index into names; -1 for an empty cell
    names: tuple[str, ...]


Column: TypeAlias = FloatArray | IntArray | Labels
"""A column has one entry for each row. NaN means that the row has no value."""


class Graph(NamedTuple):
    """Explicit, acyclic precedence: row r needs rows ``heads[first[r]:first[r + 1]]``."""

    first: IntArray
    heads: IntArray


class ScheduleTerms(NamedTuple):
    """The discount rate and resource limits of a file that states its own scheduling problem."""

    discount_rate: float  # for one period
    uses: FloatArray  # [resource, block]
    lower: FloatArray  # [resource, period]; infinite where there is no limit
    upper: FloatArray


class InputRows(NamedTuple):
    """The file's own rows, kept if any were dropped, joined or changed to make the blocks.

    The rows that have a block are the model's parcels, in the same order.
    """

    columns: Mapping[str, Column]  # as the file has them
    blocks: IntArray  # by row: the block that took it in, or else DROPPED_ROW or AIR_ROW


class Scales(NamedTuple):
    """What each row's amounts were multiplied by to leave out its air. None stands for 1."""

    tonnes: FloatArray | None = None  # The tonnes hold it already. Metal and volumes do not.
    values: FloatArray | None = None


class Parcels(NamedTuple):
    """The sub-blocks that were joined to make the blocks. Each array has one entry a parcel."""

    blocks: IntArray  # the block that it lies in
    columns: Mapping[str, Column]
    tonnes: FloatArray | None
    scales: Scales
    shares: FloatArray  # its share of its block's volume
    centres: tuple[FloatArray, ...]  # along x, y and z: its place in its block, from 0 to 1
    sizes: tuple[FloatArray | float, ...]  # its lengths along x, y and z
    filled: FloatArray | None = None  # the share of it that is rock, if the file gives less
    kept: FloatArray | None = None  # the share of its rock that is under the ground, if not all


class Roles(NamedTuple):
    """The columns that say where a block is and what it weighs."""

    centres: tuple[str, ...] = ()
    sizes: tuple[str, ...] = ()
    tonnes: str | None = None
    density: str | None = None
    volume: str | None = None
    volume_unit: float = 1.0  # in m³
    under_ground: str | None = None
    places: tuple[str, ...] = ()  # indices, row numbers and the grid's own fields

    def names(self) -> set[str | None]:
        amounts = (self.tonnes, self.density, self.volume, self.under_ground)
        return {*self.centres, *self.sizes, *amounts, *self.places}


class Topography(NamedTuple):
    """The true ground, in cells above the grid's floor, at several points in each column."""

    heights: FloatArray  # (ny, nx, points)
    joined: tuple[int, int] = (1, 1)  # the columns that reblocking made into one, along y and x

    def in_rows(self, along_y: slice, along_x: slice) -> FloatArray:
        """Return these columns' points as they lie, indexed by [y, x, point's y, point's x]."""
        heights, (north, east) = self.heights[along_y, along_x], self.joined
        side = isqrt(heights.shape[2] // (north * east))
        nested = heights.reshape(*heights.shape[:2], north, east, side, side)
        return nested.swapaxes(3, 4).reshape(*heights.shape[:2], north * side, east * side)

    def by_column(self, columns: tuple[IntArray, ...] = ()) -> FloatArray:
        """Return the mean height of each column's points that have rock, or of all if none has.

        A reblocked column may hang over the side of the model, where there is no rock. Give
        ``columns``, as y and x, to work out only those.
        """
        heights = self.heights[columns]
        has_rock = heights > 0
        counted = has_rock | ~has_rock.any(axis=-1, keepdims=True)
        return np.asarray(heights.mean(axis=-1, where=counted))

    def share_under(self, cells: IntArray) -> FloatArray:
        """Return how much of each cell is under the ground, from 0 to 1."""
        heights = self.heights.reshape(-1, self.heights.shape[2])
        level, column = np.divmod(cells, len(heights))
        shares: FloatArray = (level + 1 <= heights.min(axis=1)[column]).astype(np.float64)
        cut = np.flatnonzero((shares == 0) & (level < heights.max(axis=1)[column]))
        shares[cut] = np.clip(heights[column[cut]] - level[cut, None], 0, 1).mean(axis=1)
        return shares


@dataclass(frozen=True, eq=False)
class BlockModel:
    """A model's blocks and their grid.

    Arrays with one entry a block are as the file gives them, before any cut by topography.
    """

    name: str
    grid: Grid
    cells: IntArray  # the cell of each block, in the file's order; no cell twice
    columns: Mapping[str, Column]  # every column of the file, in its order
    value_column: str | None  # numeric and finite; None if only economics can value the blocks
    ground: IntArray  # (ny, nx): cells of each column that are not air, counted from the bottom
    tonnes: FloatArray | None = None  # metric tonnes in each block
    no_tonnes: InputError | None = None  # why the file's tonnes or density could not be used
    graph: Graph | None = None  # the model's own precedence, which replaces the slopes
    schedule_terms: ScheduleTerms | None = None  # from a MineLib .cpit, in place of the plan's
    schedule_fault: str | None = None  # why the file's terms could not be read
    located: bool = True  # False for a graph without coordinates, whose grid is one long row
    synthetic: bool = False
    units: Mapping[str, str] = field(default_factory=dict)  # by column, where known
    files: tuple[Path, ...] = ()  # the files that were read, which no export may replace
    warnings: tuple[Caveat, ...] = ()
    rock_column: str | None = None  # the column of rock types: text, or whole-number codes
    roles: Roles = field(default_factory=Roles)
    # A column of whole numbers may hold amounts or codes, so joined blocks also keep its
    # commonest entry here.
    codes: Mapping[str, Labels] = field(default_factory=dict)
    rows: InputRows | None = None  # None if each block is one row, unchanged
    filled: FloatArray | None = None  # the share of each block that its tonnes and value are of
    # This is the share of each block that is under the ground. A topography takes its place.
    room: FloatArray | None = None
    topography: Topography | None = None
    padding: int = 0  # columns of waste added on each side of the grid
    parcels: Parcels | None = None
    selectivity: Selectivity = "parent"
    more_values: tuple[str, ...] = ()  # the value columns of other destinations
    rates: Mapping[str, ValuePer] = field(default_factory=dict)  # for values of less than a block
    scales: Scales = field(default_factory=Scales)
    lacks_ground: bool = False  # whether it seems to hold only an ore-body, and has no topography

    @property
    def by_parcel(self) -> "BlockModel":
        """The model with an entry for each parcel, so that a cell may come more than once.

        In a model without sub-blocks, each block is its own parcel.
        """
        return self if self.parcels is None else self._by_parcel

    @cached_property
    def _by_parcel(self) -> "BlockModel":
        assert self.parcels is not None
        shared = {name: getattr(self.parcels, name) for name in _OF_EACH_PARCEL}
        return replace(
            self, cells=self.cells[self.parcels.blocks], codes={}, room=None, parcels=None, **shared
        )

    def with_parcels(self, **changes: Any) -> "BlockModel":
        """Return the model with these changes to what ``by_parcel`` gives."""
        if self.parcels is None:
            return replace(self, **changes)
        return replace(self, parcels=self.parcels._replace(**changes))

    def joined(self, by_parcel: FloatArray | BoolArray) -> FloatArray:
        """Add up an amount of each parcel, to give the amount in each block."""
        if self.parcels is not None:
            return np.bincount(self.parcels.blocks, by_parcel, len(self.cells)).astype(np.float64)
        return np.asarray(by_parcel, dtype=np.float64)

    def attributes(self, numeric: bool) -> list[str]:
        """Return the columns of numbers, or else of text, that may hold grades or classes.

        Those that are known to be grades come first.
        """
        others = {*self.value_columns, self.rock_column if numeric else None, *self.roles.names()}
        found = [
            name
            for name, cells in self.columns.items()
            if name not in others and isinstance(cells, Labels) != numeric
        ]
        return sorted(found, key=lambda name: name not in self.units)

    @property
    def top(self) -> float:
        """The elevation of the top of the highest block, in mine coordinates."""
        levels = int(self.cells.max()) // self.ground.size + 1
        return round(float(self.grid.to_mine(np.array([0.0, 0.0, levels]))[2]), 6)

    @property
    def value_columns(self) -> tuple[str, ...]:
        return () if self.value_column is None else (self.value_column, *self.more_values)

    @property
    def values(self) -> FloatArray:
        """The value of each block at the best of its destinations, from the value columns."""
        each = (self.joined(self.parcel_values(name)) for name in self.value_columns)
        return reduce(np.maximum, each)

    def parcel_values(self, column: str) -> FloatArray:
        """Return the value of each whole parcel, from a column that may be for each tonne or m³."""
        parcels, per = self.by_parcel, self.rates.get(column, "block")
        values = np.asarray(parcels.columns[column], dtype=np.float64)
        if per in CUBIC_METRES:
            return values * self._parcel_volumes() / CUBIC_METRES[per]
        if per in TONNES:
            assert parcels.tonnes is not None
            return values * parcels.tonnes / TONNES[per]
        return values if parcels.scales.values is None else values * parcels.scales.values

    def _parcel_volumes(self) -> FloatArray | float:
        parcels = self.by_parcel
        boxes = self.grid.block_volume * (1.0 if self.parcels is None else self.parcels.shares)
        volumes = boxes if parcels.filled is None else boxes * parcels.filled
        if self.roles.volume is None:
            return volumes
        listed = np.asarray(parcels.columns[self.roles.volume]) * self.roles.volume_unit
        return np.asarray(np.fmin(listed, volumes))


def as_labels(column: Column) -> Labels:
    """Return the column as labels. Numbers become names, since rock codes are often numbers."""
    if isinstance(column, Labels):
        return column
    known = np.isfinite(column)
    numbers, found = np.unique(column[known], return_inverse=True)
    codes = np.full(len(column), -1, dtype=np.int32)
    codes[known] = found
    return Labels(codes, tuple(f"{number:.15g}" for number in numbers))


def ground_over(grid: Grid, cells: IntArray) -> IntArray:
    """Return the ground that lies on each column's highest listed cell."""
    listed = np.zeros(grid.size, dtype=np.bool_)
    listed[cells] = True
    from_top = listed.reshape(grid.array_shape)[::-1]
    return np.where(from_top.any(axis=0), len(from_top) - from_top.argmax(axis=0), 0)
