"""Precedence on a grid with slope zones.

Cells with the same zones above them share a group of arcs. Group z + 1 is the plain pattern of zone
z, and the later groups are for cells where zones meet. A cell's group is worked out when the cone
of some ore first reaches it, since most of a grid is never near the pit.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from pitviz.model.grid import Triple
from pitviz.model.zone_map import ZoneMap
from pitviz.optimize.slopes.column_cones import depths_of
from pitviz.optimize.slopes.pattern import SearchPattern
from pitviz.optimize.slopes.precedence import Arcs, Region
from pitviz.optimize.slopes.zone_boundary_arcs import arcs_of, choose_columns, rule_on
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.jit import kernel
from pitviz.support.progress import Progress
from pitviz.support.size_limits import require_memory

_TASK = "Joining the slope zones"
_SLICE = 300_000  # columns tried between two reports
_UNKNOWN = 0  # the group of a cell that no cone has reached; it has no arcs


class ZonedPrecedence:
    """Its places number a grid with a margin all round and on top, which no arc leaves."""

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
        nz, ny, nx = zone_map.numbers.shape
        self.shape = (nz, ny, nx)
        self._ground = ground
        self._levels = levels = max(min(zone_map.roses[0].levels, nz - 1), 1)
        columns = choose_columns(zone_map, patterns, block_size, levels, progress)
        self.margin = margin = int(np.abs([*columns.east, *columns.north, 1]).max())
        self.padded_shape = (nz + levels, ny + 2 * margin, nx + 2 * margin)
        row, plane = self.padded_shape[2], self.padded_shape[1] * self.padded_shape[2]
        if plane * (nz + levels) >= 2**31:
            raise InputError("The pattern is too wide for a grid of this size. Use fewer levels.")
        require_memory(16 * plane * (nz + levels), "Joining the slope zones")
        self.row = row
        self._rule = rule_on(columns, block_size, row, plane)
        self._zones = np.pad(zone_map.numbers, ((0, levels), (margin,) * 2, (margin,) * 2), "edge")
        self._inside = np.s_[margin : margin + ny, margin : margin + nx]
        self._barred = np.pad(ground * closed, margin, mode="edge")
        self._barred[self._inside] = 0 if barred is None else barred
        # These are the places of the columns on the lowest level, indexed by [y, x].
        self._base_places = np.arange(plane).reshape(-1, row)[self._inside]
        self._groups = np.zeros(self.padded_shape, dtype=np.uint32)
        own = [p.offsets[p.offsets[:, 0] <= levels] @ (plane, 1, row) for p in patterns]
        self._first = np.cumsum([0, 0, *map(len, own)]).astype(np.uint32)
        self._steps = np.concatenate(own).astype(np.int32)  # Its end may later be spare room.

    @property
    def arcs(self) -> Arcs:
        """The arcs of the cells in every region or cone that has been asked for so far."""
        steps = self._steps[: self._first[-1]]
        return Arcs(self._first, steps, self._groups.ravel(), self._groups.size)

    def close(self, depths: IntArray, known: IntArray | None, progress: Progress) -> IntArray:
        nz, plane = self.shape[0], self._rule.plane
        needed = np.zeros(self.padded_shape, dtype=np.uint16)
        grown = np.array(depths, dtype=np.int32, order="C")
        deepest = int(grown.max())
        for level in range(nz - deepest, nz):
            grown[(needed[level][self._inside] > 0) & (grown < nz - level)] = nz - level
            fresh = grown >= nz - level
            if known is not None:
                fresh &= known < nz - level
            if fresh.any():
                share = 1 - ((nz - level) / deepest) ** 0.5  # Cones widen upwards.
                progress(_TASK, None)
                self._assign_groups(level, fresh, partial(progress, _TASK, share))
                needed[level][self._inside][fresh] = 1
                _pass_up(self.arcs, level * plane + self._base_places[fresh], needed.ravel())
        return grown

    def shrink(self, pit: IntArray, allowed: IntArray, progress: Progress) -> IntArray:
        kept_out = self._needing(np.pad(self.shape[0] - allowed, self.margin), pit, progress)
        return np.asarray(np.minimum(pit, (~kept_out).sum(axis=0, dtype=np.int32)))

    def ore_cones(self, ore: BoolArray, progress: Progress) -> IntArray:
        ore = ore.reshape(self.shape)
        cones = self.close(depths_of(ore), None, progress)
        if self._barred.any():
            allowed = ore & ~self._needing(self._barred, cones, progress)
            cones = self.close(depths_of(allowed), None, progress)
        return cones

    def region(self, ore: BoolArray, progress: Progress) -> Region:
        return self.within(self.ore_cones(ore, progress), progress)

    def within(self, cones: IntArray, progress: Progress) -> Region:
        nz = self.shape[0]
        # Air matters to a solver only where it leads to rock.
        matters = self._needing(np.pad(self._ground, self.margin), cones, progress)
        cells = np.flatnonzero(matters & (np.arange(nz)[:, None, None] >= nz - cones))
        level, column = np.divmod(cells, self._base_places.size)
        places = level * self._rule.plane + self._base_places.ravel()[column]
        return Region(cells.astype(np.uint32), places.astype(np.uint32))

    def add_needed_air(self, pits: IntArray, progress: Progress) -> None:
        held = np.zeros(self.padded_shape, dtype=np.uint16)
        inside = held[(slice(self.shape[0]), *self._inside)]
        inside[:] = pits.reshape(self.shape)
        for level in range(max(int(self._ground.min()) - self._levels, 0), self.shape[0]):
            progress(_TASK, None)
            places = level * self._rule.plane + self._base_places[inside[level] > 0]
            _pass_up(self.arcs, places, held.ravel())
        pits[:] = inside.ravel()

    def levels_to(self, east: int, north: int) -> int:
        step = north * self.padded_shape[2] + east
        return _highest_arc(self.arcs, step, self._rule.plane, self.shape[0] + 1)

    def _needing(self, heights: IntArray, cones: IntArray, progress: Progress) -> BoolArray:
        """Mark the cells of these cones that are under the padded heights, or need one that is."""
        nz = self.shape[0]
        marked = np.arange(self.padded_shape[0])[:, None, None] < heights
        for level in range(nz - 1, -1, -1):
            progress(_TASK, None)
            places = level * self._rule.plane + self._base_places[cones >= nz - level]
            _pass_down(self.arcs, places, marked.ravel())
        return np.asarray(marked[(slice(nz), *self._inside)])

    def _assign_groups(self, level: int, wanted: BoolArray, report: Callable[[], object]) -> None:
        """Give these cells of a level their groups. A cancelled call changes none."""
        groups = self._groups[level][self._inside]
        wanted = wanted & (groups == _UNKNOWN)
        if not wanted.any():
            return
        is_mixed, alike = self._surroundings(level)
        mixed = wanted & is_mixed
        distinct, which = np.unique(alike[mixed], return_inverse=True)
        first_new = len(self._first) - 1
        self._add_groups(level * self._rule.plane + distinct, report)
        groups[mixed] = first_new + which
        groups[wanted & ~mixed] = self._zones[level][self._inside][wanted & ~mixed] + np.uint32(1)

    def _surroundings(self, level: int) -> tuple[BoolArray, IntArray]:
        """Return whether each column's arcs may meet another zone, and a place with the same arcs.

        Where the zones nearby do not change eastward or northward, a cell has the arcs of the one
        before it. The places are given on the lowest level.
        """
        # This is slow to load, and most runs have no zones.
        from scipy.ndimage import maximum_filter

        above = self._zones[level : level + self._levels + 1]

        def changes_near(axis: int) -> BoolArray:
            differs = (np.diff(above, axis=axis, prepend=above.take([0], axis)) != 0).any(axis=0)
            return np.asarray(maximum_filter(differs, 2 * self.margin + 1)[self._inside])

        upward, northward, eastward = map(changes_near, range(3))
        rows, columns = np.indices(self._base_places.shape)
        x = np.maximum.accumulate(columns * eastward, axis=1)
        y = np.maximum.accumulate(rows * northward, axis=0)[rows, x]
        return upward | northward | eastward, self._base_places[y, x]

    def _add_groups(self, places: IntArray, report: Callable[[], object]) -> None:
        """Work out the arcs of each of these places, and add them as a new group."""

        def list_arcs(batch: IntArray) -> tuple[IntArray, IntArray]:
            report()
            return arcs_of(self._rule, self._zones.ravel(), batch)

        batches = np.array_split(places, len(places) * len(self._rule.across) // _SLICE + 1)
        with ThreadPoolExecutor(os.cpu_count(), "pitviz-zones") as threads:
            counts, steps = map(np.concatenate, zip(*threads.map(list_arcs, batches), strict=True))
        start = int(self._first[-1])
        if (end := start + len(steps)) > len(self._steps):
            if end >= 2**32:
                raise InputError("The slope zones meet in too many places. Use larger blocks.")
            require_memory(8 * end, "Joining the slope zones")
            self._steps = np.concatenate([self._steps[:start], np.empty(end, dtype=np.int32)])
        self._steps[start:end] = steps
        self._first = np.append(self._first, start + counts.cumsum()).astype(np.uint32)


@kernel
def _pass_up(arcs: Arcs, places: IntArray, held: IntArray) -> None:
    """Raise ``held`` at each cell that these places need to at least the place's own."""
    for place in places:
        group = arcs.group_at[place]
        for arc in range(arcs.first[group], arcs.first[group + 1]):
            head = np.uint32(place + arcs.steps[np.uint32(arc)])
            held[head] = max(held[head], held[place])


@kernel
def _pass_down(arcs: Arcs, places: IntArray, marked: BoolArray) -> None:
    """Mark each of these places that needs a marked one."""
    for place in places:
        group = arcs.group_at[place]
        for arc in range(arcs.first[group], arcs.first[group + 1]):
            if marked[place]:
                break
            marked[place] = marked[place + arcs.steps[arc]]


@kernel
def _highest_arc(arcs: Arcs, step: int, plane: int, unlimited: int) -> int:
    """Return the greatest level, over all the groups, of the arc that makes this horizontal step.

    Return ``unlimited`` if some group has no such arc.
    """
    highest = 0
    for group in range(1, len(arcs.first) - 1):
        level = unlimited
        for arc in range(arcs.first[group], arcs.first[group + 1]):
            if (arcs.steps[arc] - step) % plane == 0:
                level = (arcs.steps[arc] - step) // plane
                break
        highest = max(highest, level)
    return highest
