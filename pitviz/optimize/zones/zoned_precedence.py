"""Precedence on a grid with slope zones. No arc is listed until a method asks for it."""

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from pitviz.model.grid import Triple
from pitviz.model.zone_map import ZoneMap
from pitviz.optimize.slopes.column_cones import close_depths, depths_of
from pitviz.optimize.slopes.pattern import SearchPattern
from pitviz.optimize.slopes.precedence import Arcs, Region, deepest_ore, region_under
from pitviz.optimize.zones.columns import choose_columns
from pitviz.optimize.zones.floors import close_floors
from pitviz.optimize.zones.lines import ZonedGrid
from pitviz.optimize.zones.written_arcs import WrittenArcs
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import require_memory

_TASK = "Joining the slope zones"


class ZonedPrecedence:
    """Its places are those of its ``ZonedGrid``."""

    def __init__(
        self,
        zone_map: ZoneMap,
        patterns: Sequence[SearchPattern],
        block_size: Triple,
        ground: IntArray,
        closed: bool,
        progress: Progress,
        barred: IntArray | None = None,
    ) -> None:
        """``barred`` and ``closed`` are as for ``GridPrecedence``."""
        nz, ny, nx = zone_map.numbers.shape
        self.shape: tuple[int, int, int] = (nz, ny, nx)
        self._patterns, self._block_size = patterns, block_size
        levels = max(min(zone_map.roses[0].levels, nz - 1), 1)
        columns = choose_columns(zone_map, patterns, block_size, levels, progress)
        self.grid = grid = ZonedGrid(columns, zone_map.numbers)
        if grid.size >= 2**31:
            raise InputError("The pattern is too wide for a grid of this size. Use fewer levels.")
        require_memory(16 * grid.size, _TASK)
        self.row, self.plane, self.size = grid.row, grid.plane, grid.size
        self._last_cones: IntArray = np.zeros((ny, nx), dtype=np.int32)
        # Air matters to a solver only where it leads to rock.
        self._ceiling = self._needing(grid.padded(ground), progress)
        heights = np.pad(ground * closed, grid.margin, mode="edge").astype(np.int32).ravel()
        grid.inside(heights)[:] = 0 if barred is None else barred
        self.forbidden = self._needing(heights, progress)

    def arcs_among(self, places: IntArray, progress: Progress) -> Arcs:
        return self._written.among(places, progress)

    def close(self, depths: IntArray, known: IntArray | None, progress: Progress) -> IntArray:
        # The steepest dip's arcs are quick to follow, and leave the others less to do.
        depths = self.close_roughly(depths, known, progress)
        return self._closed(depths, 0 * depths, 0 * depths if known is None else known, progress)

    def close_roughly(
        self, depths: IntArray, known: IntArray | None, progress: Progress
    ) -> IntArray:
        return close_depths(depths, self.grid.lattice.offsets, _TASK, progress, known)

    def shrink(self, pit: IntArray, allowed: IntArray, progress: Progress) -> IntArray:
        nz = self.shape[0]
        return np.minimum(pit, nz - self._needing(self.grid.padded(nz - allowed), progress))

    def ore_cones(self, ore: BoolArray, progress: Progress) -> IntArray:
        depths = deepest_ore(ore.reshape(self.shape), self.forbidden)
        # The last cones are a closed pit, and one that is much like these saves most of the work.
        depths = self.close_roughly(depths, None, progress)
        self._last_cones = cones = self._closed(depths, 0 * depths, self._last_cones, progress)
        return cones.copy()

    def region(self, ore: BoolArray, progress: Progress) -> Region:
        return self.within(self.ore_cones(ore, progress), progress)

    def within(self, cones: IntArray, progress: Progress) -> Region:
        cells, places = region_under(self._ceiling, cones, self.grid.lattice)
        places += self.grid.corner
        return Region(cells, places)

    def add_needed_air(self, pits: IntArray, progress: Progress) -> None:
        lowest, nz = int(self._ceiling.min()), self.shape[0]
        if lowest >= nz:
            return
        # Only the levels that an arc can climb from matter, and each pit holds the one before.
        start = max(lowest - self.grid.columns.levels, 0)
        held, known = pits.reshape(self.shape)[start:], np.zeros_like(self._ceiling)
        heights = np.arange(start, nz)[:, None, None]
        for count in np.flatnonzero(np.bincount(held.ravel()))[::-1]:
            if count:
                depths = np.maximum(depths_of(held >= count), known)
                known = self._closed(depths, self._ceiling, known, progress)
                np.maximum(held, held.dtype.type(count), out=held, where=heights >= nz - known)

    def levels_to(self, east: int, north: int) -> int:
        return self.grid.lattice.levels_to(east, north)

    @cached_property
    def _written(self) -> WrittenArcs:
        return WrittenArcs(self.grid, self._patterns, self._block_size)

    def _closed(
        self, depths: IntArray, least: IntArray, known: IntArray, progress: Progress
    ) -> IntArray:
        """Return the depths with all that they need, down to the heights ``least``."""
        grid, nz = self.grid, self.shape[0]
        floors, least, known = (grid.padded(part, nz) for part in (nz - depths, least, nz - known))
        close_floors(grid.upward, floors, least, known, partial(progress, _TASK, None))
        return np.asarray(nz - grid.inside(floors))

    def _needing(self, heights: IntArray, progress: Progress) -> IntArray:
        """Return the heights of the cells that are under these padded ones, or need one that is."""
        grid, nz = self.grid, self.shape[0]
        inside = grid.inside(heights)
        # No cell needs one at its own level, so level heights need no search.
        if heights.max() <= inside.min() + 1:
            return inside.copy()
        floors, top = nz - heights[::-1], np.full_like(heights, nz)
        least = grid.padded(np.zeros_like(inside), nz)
        close_floors(grid.downward, floors, least, top, partial(progress, _TASK, None))
        return np.asarray(nz - grid.inside(floors[::-1]))
