"""Precedence as the solvers see it: implicit on a grid, or an explicit graph."""

from typing import NamedTuple, Protocol

import numpy as np

from pitviz.model.block_model import Graph
from pitviz.optimize.slopes.column_cones import close_depths, heights_needing
from pitviz.optimize.slopes.pattern import SearchPattern
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.jit import kernel
from pitviz.support.progress import Progress

_TASK = "Preparing the blocks"


class Arcs(NamedTuple):
    """The cell at place p needs the cells at ``p + steps[first[g]:first[g + 1]]``.

    Here the group g is ``group_at[p]``, or 0 if that array is empty and all places share one
    pattern. A step never leaves the ``size`` places. One that lands outside the region being solved
    is ignored.
    """

    first: IntArray  # uint32, by group, with one more entry for the end
    steps: IntArray  # int32, by arc
    group_at: IntArray  # uint32, by place
    size: int


class Lattice(NamedTuple):
    """One pattern on a grid. The cell (z, y, x) has the place ``z * plane + y * row + x``."""

    shape: tuple[int, int, int]  # nz, ny, nx
    row: int  # places in one padded row
    plane: int  # places in one padded level
    offsets: IntArray  # rows of (level, east, north)

    def levels_to(self, east: int, north: int) -> int:
        """Return the level of the offset to this column; past the top if there is none."""
        in_line = (self.offsets[:, 1:] == (east, north)).all(axis=1)
        return int(self.offsets[in_line, 0].min(initial=self.shape[0] + 1))


class Region(NamedTuple):
    """The cells given to a solver. What they need outside the region counts as already mined."""

    cells: IntArray  # uint32
    places: IntArray  # uint32

    def where(self, keep: BoolArray | IntArray) -> "Region":
        return Region(self.cells[keep], self.places[keep])


class Precedence(Protocol):
    def arcs_among(self, places: IntArray, progress: Progress) -> Arcs:
        """Return arcs that hold all the needs of these places. With slope zones that is slow."""

    def region(self, ore: BoolArray, progress: Progress) -> Region:
        """Return cells that hold all the rock of the smallest optimal pit for this ore."""

    def add_needed_air(self, pits: IntArray, progress: Progress) -> None:
        """Add to the pits the air that they need and that the regions left out.

        ``pits`` counts the pits that hold each cell, and is changed in place.
        """


class SlopePrecedence(Precedence, Protocol):
    """Precedence on a grid, where a pit is a depth in each column, in cells from the top."""

    shape: tuple[int, int, int]  # nz, ny, nx
    row: int  # the step from a cell's place to that of the next cell north
    plane: int  # the step to that of the cell above
    size: int  # the number of places

    def close(self, depths: IntArray, known: IntArray | None, progress: Progress) -> IntArray:
        """Return the smallest pit that holds these depths. A pit within them may be ``known``."""

    def close_roughly(
        self, depths: IntArray, known: IntArray | None, progress: Progress
    ) -> IntArray:
        """Do as ``close`` does, but with only the arcs that all cells share. That is quick."""

    def shrink(self, pit: IntArray, allowed: IntArray, progress: Progress) -> IntArray:
        """Return the largest pit that lies within this one and within the allowed depths."""

    def ore_cones(self, ore: BoolArray, progress: Progress) -> IntArray:
        """Return the depths of the cones of all the ore that may be mined."""

    def within(self, cones: IntArray, progress: Progress) -> Region:
        """Return the region inside these cones, without the air that leads to no rock."""

    def levels_to(self, east: int, north: int) -> int:
        """Return the most levels by which the column at this offset may be shallower."""


class GraphPrecedence:
    """An explicit graph, whose places are its rows."""

    def __init__(self, graph: Graph, cells: IntArray, barred: BoolArray | None = None) -> None:
        """``barred`` marks the rows that may not be mined. Rows that need them are left out too."""
        rows = np.arange(len(cells), dtype=np.uint32)
        steps = np.empty(len(graph.heads), dtype=np.int32)
        first = graph.first.astype(np.uint32)
        _steps_to(first, np.ascontiguousarray(graph.heads, np.int64), steps)
        self.arcs = Arcs(first, steps, rows, len(rows))
        # The region is in the order of the cells, so that the solver takes the ore from the top.
        order = np.argsort(cells)
        self._region = Region(cells.astype(np.uint32), rows).where(order)
        if barred is not None and barred.any():
            tails, barred = graph.heads - steps, barred.copy()
            while len(needing := tails[barred[graph.heads] & ~barred[tails]]):
                barred[needing] = True
            self._region = self._region.where(~barred[order])

    def arcs_among(self, places: IntArray, progress: Progress) -> Arcs:
        return self.arcs

    def region(self, ore: BoolArray, progress: Progress) -> Region:
        return self._region

    def add_needed_air(self, pits: IntArray, progress: Progress) -> None:
        """A graph has no air."""


class GridPrecedence:
    """A pattern on a grid. Places number a padded grid, so that no offset wraps onto a cell."""

    def __init__(
        self,
        pattern: SearchPattern,
        ground: IntArray,
        levels: int,
        closed: bool,
        progress: Progress,
        barred: IntArray | None = None,
    ) -> None:
        """``barred`` counts the cells of each column, from the bottom, that may not be mined.

        With ``closed`` edges, neither may a cell that needs rock beyond the sides.
        """
        ny, nx = ground.shape
        self.shape = (levels, ny, nx)
        self.offsets = pattern.offsets[(np.abs(pattern.offsets) < (levels, nx, ny)).all(axis=1)]
        pad_z, pad_x, pad_y = np.abs(self.offsets).max(axis=0, initial=0).tolist()
        self.row = row = nx + pad_x
        self.plane = plane = row * (ny + pad_y)
        self.lattice = Lattice(self.shape, row, plane, self.offsets)
        self.size = size = plane * (levels + pad_z + 1)
        if size >= 2**31:
            raise InputError("The pattern is too wide for a grid of this size. Use fewer levels.")
        steps = self.offsets @ (plane, 1, row)
        first = np.array([0, len(steps)], dtype=np.uint32)
        self.arcs = Arcs(first, steps.astype(np.int32), first[:0], size)

        # Air matters to a solver only where it leads to rock.
        self._ceiling = heights_needing(ground, self.offsets, _TASK, progress)
        barred = np.zeros((ny, nx), dtype=np.int32) if barred is None else barred
        if closed:
            barred = np.maximum(barred, _heights_needing_outside(ground, pattern.offsets, progress))
        self.forbidden = heights_needing(barred, self.offsets, _TASK, progress)

    def arcs_among(self, places: IntArray, progress: Progress) -> Arcs:
        return self.arcs

    def close(self, depths: IntArray, known: IntArray | None, progress: Progress) -> IntArray:
        return close_depths(depths, self.offsets, _TASK, progress, known)

    close_roughly = close

    def shrink(self, pit: IntArray, allowed: IntArray, progress: Progress) -> IntArray:
        nz = self.shape[0]
        return np.minimum(pit, nz - heights_needing(nz - allowed, self.offsets, _TASK, progress))

    def levels_to(self, east: int, north: int) -> int:
        return self.lattice.levels_to(east, north)

    def ore_cones(self, ore: BoolArray, progress: Progress) -> IntArray:
        return self.close(deepest_ore(ore.reshape(self.shape), self.forbidden), None, progress)

    def region(self, ore: BoolArray, progress: Progress) -> Region:
        return self.within(self.ore_cones(ore, progress), progress)

    def within(self, cones: IntArray, progress: Progress) -> Region:
        return region_under(self._ceiling, cones, self.lattice)

    def add_needed_air(self, pits: IntArray, progress: Progress) -> None:
        for level in range(max(1, int(self._ceiling.min())), self.shape[0]):
            progress(_TASK, None)
            _inherit_from_below(pits.reshape(self.shape), level, self.offsets)


def deepest_ore(ore: BoolArray, forbidden: IntArray) -> IntArray:
    """Return the depth of each column's lowest ore that is above the forbidden heights."""
    depths = np.zeros(ore.shape[1:], dtype=np.int32)
    _deepest_ore(ore, forbidden, depths)
    return depths


def region_under(ceiling: IntArray, depths: IntArray, lattice: Lattice) -> Region:
    """Return the cells within these depths that are under the heights ``ceiling``."""
    floor = lattice.shape[0] - depths
    count = int(np.maximum(ceiling - floor, 0).sum())
    region = Region(np.empty(count, dtype=np.uint32), np.empty(count, dtype=np.uint32))
    _list_cells(floor, ceiling, lattice.shape[0], lattice.row, lattice.plane, region)
    return region


def _heights_needing_outside(ground: IntArray, offsets: IntArray, progress: Progress) -> IntArray:
    """Return the heights of the cells that have an arc to rock beyond the sides.

    The ground out there is taken to be level with the nearest column.
    """
    ny, nx = ground.shape
    heights = np.zeros((ny, nx), dtype=np.int32)
    margin = int(np.abs(offsets[:, 1:]).max())
    outside = np.pad(ground.astype(np.int32), margin, mode="edge")
    outside[margin : margin + ny, margin : margin + nx] = 0
    for level, east, north in offsets.tolist():
        progress(_TASK, None)
        y, x = margin + north, margin + east
        np.maximum(heights, outside[y : y + ny, x : x + nx] - level, out=heights)
    return heights


@kernel
def _steps_to(first: IntArray, heads: IntArray, steps: IntArray) -> None:
    for row in range(len(first) - 1):
        for arc in range(first[row], first[row + 1]):
            steps[arc] = heads[arc] - row


@kernel
def _deepest_ore(ore: BoolArray, forbidden: IntArray, depths: IntArray) -> None:
    nz, ny, nx = ore.shape
    for z in range(nz):
        for y in range(ny):
            for x in range(nx):
                depth = nz - z if ore[z, y, x] & (z >= forbidden[y, x]) else 0
                depths[y, x] = max(depths[y, x], depth)


@kernel
def _list_cells(
    floor: IntArray, ceiling: IntArray, nz: int, row: int, plane: int, region: Region
) -> None:
    """Fill the region with each column's cells from its floor up to its ceiling, in order."""
    ny, nx = floor.shape
    count = 0
    for z in range(nz):
        for y in range(ny):
            for x in range(nx):
                if floor[y, x] <= z < ceiling[y, x]:
                    region.cells[count] = (z * ny + y) * nx + x
                    region.places[count] = z * plane + y * row + x
                    count += 1


@kernel
def _inherit_from_below(pits: IntArray, z: int, offsets: IntArray) -> None:
    """Put each cell of level z in at least as many pits as any cell that needs it."""
    _, ny, nx = pits.shape
    for arc in range(len(offsets)):
        level, east, north = offsets[arc, 0], offsets[arc, 1], offsets[arc, 2]
        if level > z:
            break
        start, stop = max(0, east), min(nx, nx + east)
        for y in range(max(0, north), min(ny, ny + north)):
            above = pits[z, y, start:stop]
            below = pits[z - level, y - north, start - east : stop - east]
            for x in range(len(above)):
                above[x] = max(above[x], below[x])
