"""The rule of the slope zones laid on a grid, in the form that the kernels read.

The grid has a margin all round, which no arc leaves. Its columns are numbered row by row, and its
zones are stored column by column, so that the cells of a stack lie together.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pitviz.optimize.slopes.precedence import Lattice
from pitviz.optimize.warm_start.coarse_blocks import COARSE
from pitviz.optimize.zones.columns import Columns
from pitviz.optimize.zones.lanes import CLASSES, LANES
from pitviz.support.arrays import BoolArray, FloatArray, IntArray

_SLACK = 1e-6  # This keeps the limits of a sum of bytes clear of rounding errors.


class Lines(NamedTuple):
    """The lines from a cell to each column that it may need.

    There is a line for each level from the column's ``lowest`` to its ``highest``. A class stands
    for one zone, or for several of like dip if there are many. The tables are by class, and laid
    out for ``lanes_reaching``. Their first limit marks what is sure, and their second what may be.
    """

    zones: IntArray  # uint8, at ``start + column * height + level``
    classes: IntArray  # uint8, in the same order
    start: int
    height: int
    across: IntArray  # by column: the step to it
    lowest: IntArray
    highest: IntArray
    sure: IntArray
    first_line: IntArray  # by column: its line at the lowest level; the higher ones follow it
    is_shared: BoolArray  # by column: whether every zone tries it
    tried_by: BoolArray  # [column, zone]
    tried_tables: IntArray  # by column
    shares: FloatArray  # [line, zone]
    share_tables: IntArray  # by line
    paths: IntArray  # int32, at ``line * length + level``: the step to the line's cell there
    length: int


class ZonedGrid:
    """The lines of one grid. The cell at level z of column c has the place ``z * plane + c``."""

    def __init__(self, columns: Columns, numbers: IntArray) -> None:
        """``numbers`` has the zone of each cell, indexed by [z, y, x]."""
        self.columns, self.numbers, self.margin = columns, numbers, columns.reach
        self.height, ny, nx = numbers.shape
        self.row = nx + 2 * self.margin
        self.plane = self.row * (ny + 2 * self.margin)
        self.size = self.plane * (self.height + columns.levels)  # the number of places
        self.lattice = Lattice(numbers.shape, self.row, self.plane, columns.steepest_offsets())
        self.corner = np.uint32(self.margin * (self.row + 1))  # the place of the first cell

    def padded(self, by_column: IntArray, outside: int = 0) -> IntArray:
        """Return an array that is indexed by [y, x] as one that is by column."""
        padded = np.full((self.plane // self.row, self.row), outside, dtype=np.int32)
        self.inside(padded)[:] = by_column
        return padded.ravel()

    def inside(self, by_column: NDArray[Any]) -> NDArray[Any]:
        """Return a view without the margin, indexed by [y, x]."""
        within = slice(self.margin, -self.margin)
        return by_column.reshape(-1, self.row)[within, within]

    def steps_of(self, offsets: IntArray) -> IntArray:
        """Return the steps between places for these rows of (level, east, north)."""
        return offsets @ (self.plane, 1, self.row)

    @cached_property
    def coarse(self) -> "ZonedGrid":
        """The grid of coarse blocks, each of which has the zone of its middle cell."""
        middles = (
            (np.arange(0, count, COARSE) + COARSE // 2).clip(max=count - 1)
            for count in self.numbers.shape
        )
        return ZonedGrid(self.columns, self.numbers[np.ix_(*middles)])

    @cached_property
    def upward(self) -> Lines:
        """The lines from a cell to those that it needs."""
        columns, height = self.columns, self.height
        highest = np.minimum(columns.sure, columns.levels)
        counts = highest + 1 - columns.lowest
        first_line = counts.cumsum() - counts
        column = np.repeat(np.arange(len(counts)), counts)
        top = np.arange(len(column)) - first_line[column] + columns.lowest[column]
        level = np.minimum(np.arange(columns.levels + 1), top[:, None])
        east, north = (
            np.rint(along[column, None] * level / top[:, None]).astype(np.int32)
            for along in (columns.east, columns.north)
        )
        # A stack may stick out of its column, so the zones have spare room at both ends.
        start = columns.levels + LANES
        zones = np.zeros(self.plane * height + 2 * start, dtype=np.uint8)
        around = (self.margin,) * 2
        by_column = np.pad(self.numbers.transpose(1, 2, 0), (around, around, (0, 0)), "edge")
        zones[start:-start] = by_column.ravel()
        shares = np.ascontiguousarray(columns.shares[column, top])
        class_of = _classes_of(columns)
        return Lines(
            zones,
            zones if len(class_of) <= CLASSES else class_of[zones],
            start,
            height,
            across=columns.north * self.row + columns.east,
            lowest=columns.lowest,
            highest=highest,
            sure=columns.sure,
            first_line=first_line,
            is_shared=np.asarray(columns.tried_by.all(axis=0)),
            tried_by=np.ascontiguousarray(columns.tried_by.T),
            tried_tables=_tried_tables(columns.tried_by.T, class_of),
            shares=shares,
            share_tables=_share_tables(shares, top, class_of),
            paths=((north * self.row + east) * height + level).astype(np.int32).ravel(),
            length=columns.levels + 1,
        )

    @cached_property
    def downward(self) -> Lines:
        """The lines from a cell to those that need it, in the grid turned through its centre.

        There the steps between columns are the same, and each path starts at its far end.
        """
        lines = self.upward
        paths, zones = lines.paths.reshape(-1, lines.length), lines.zones[::-1].copy()
        classes = zones if lines.classes is lines.zones else lines.classes[::-1].copy()
        return lines._replace(zones=zones, classes=classes, paths=(paths[:, -1:] - paths).ravel())


def _classes_of(columns: Columns) -> IntArray:
    count = len(columns.tried_by)
    if count <= CLASSES:
        return np.arange(count, dtype=np.uint8)
    ranks = columns.shares[:, -1].sum(axis=0).argsort().argsort()
    return np.asarray(ranks * CLASSES // count, dtype=np.uint8)


def _ranges(by_zone: FloatArray, class_of: IntArray) -> tuple[FloatArray, FloatArray]:
    """Return the least and the most that each row has for the zones of each class."""
    order = np.argsort(class_of)
    starts, ordered = np.unique(class_of[order], return_index=True)[1], by_zone[:, order]
    return np.minimum.reduceat(ordered, starts, 1), np.maximum.reduceat(ordered, starts, 1)


def _tables(entries: FloatArray, limits: FloatArray) -> IntArray:
    tables = np.zeros((len(entries), CLASSES + 4), dtype=np.uint8)
    tables[:, : entries.shape[1]] = entries
    tables[:, CLASSES:] = limits.clip(0, 2**16 - 1).astype(np.uint16).view(np.uint8)
    return tables


def _tried_tables(tried_by: BoolArray, class_of: IntArray) -> IntArray:
    """Return tables for a path of one cell. It counts twice, since it is at both ends."""
    by_all, by_any = _ranges(tried_by.astype(np.float64), class_of)
    return _tables(by_all + by_any, np.tile((4.0, 2.0), (len(tried_by), 1)))


def _share_tables(shares: FloatArray, levels: IntArray, class_of: IntArray) -> IntArray:
    """Return tables of how far each class's least share is above the line's, in whole units.

    The entries are rounded down, so a sum that reaches what is needed is sure. One that falls short
    by less than all the rounding must be worked out exactly.
    """
    least, most = _ranges(shares, class_of)
    base = least.min(axis=1, keepdims=True)
    units = np.minimum(255, 2**15 // levels - 1)[:, None]  # No sum may pass 16 bits.
    unit = np.maximum(most.max(axis=1, keepdims=True) - base, _SLACK * base) / units
    entries = np.floor((least - base) / unit)
    lost = ((most - base) / unit - entries).max(axis=1, keepdims=True)
    needed, halves = 2 * (1 - levels[:, None] * base) / unit, 2 * levels[:, None]
    return _tables(entries, np.ceil(np.hstack([needed + 0.01, needed - halves * lost - 0.01])))
