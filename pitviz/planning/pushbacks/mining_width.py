"""Giving each pushback room to work in.

On a bench, a pushback's block has room if it is within half the mining width of a place where a
circle of that width fits in the pushback or the open air. Blocks without room join the pushback
before, with the walls that this needs; a floor too small for the circle waits for the one after.
"""

import math

import numpy as np
import scipy

from pitviz.model.grid import Grid
from pitviz.optimize.nested_pits import pit_numbers
from pitviz.optimize.slopes.precedence import SlopePrecedence
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.progress import Progress

_TASK = "Joining the slivers"


def join_slivers(
    precedence: SlopePrecedence,
    grid: Grid,
    ground: IntArray,
    numbers: IntArray,
    width: float,
    progress: Progress,
) -> IntArray:
    """Return each cell's pushback once every pushback has this width. The final pit is kept.

    ``numbers`` gives each cell's pushback, from 1, or 0 outside the final pit.
    """
    by_cell = numbers.reshape(grid.array_shape)
    pits = [
        ((by_cell > 0) & (by_cell <= number)).sum(axis=0, dtype=np.int32)
        for number in range(1, max(int(numbers.max()), 1) + 1)
    ]
    joined = _Slivers(precedence, grid, ground, width, progress).joined(pits)
    held_by = sum(grid.dug_to(pit).astype(np.int64) for pit in joined)
    return pit_numbers(np.asarray(held_by), len(pits))


class _Slivers:
    """Moves slivers between pushbacks. Pits are depths by column, in cells from the grid's top."""

    def __init__(
        self,
        precedence: SlopePrecedence,
        grid: Grid,
        ground: IntArray,
        width: float,
        progress: Progress,
    ) -> None:
        self._precedence, self._progress = precedence, progress
        self._air, self._width = grid.shape[2] - ground, width
        # The room on each bench is kept, since most benches do not change in a round.
        self._rooms: dict[tuple[int, bytes], BoolArray] = {}
        self._size = grid.block_size[1], grid.block_size[0]

    def joined(self, pits: list[IntArray]) -> list[IntArray]:
        """Return the nested pits with room in each pushback. The last pit stays as it is."""
        adjusted = [pits[-1]]
        for pit in reversed(pits[:-1]):
            outer = adjusted[0]
            inner = self._without_tips(np.minimum(pit, outer))
            while not np.array_equal(inner, grown := self._with_slivers(inner, outer)):
                inner = grown
            adjusted.insert(0, inner)
        return adjusted

    def _without_tips(self, pit: IntArray) -> IntArray:
        """Return the pit without the floors that are too small to work in."""
        kept = pit.copy()
        for depth in range(int(pit.max()), 0, -1):
            dug = (kept >= depth) & (self._air < depth)
            kept[
                dug
                & (kept == depth)
                & ~scipy.ndimage.binary_propagation(self._with_room(dug, depth), mask=dug)
            ] -= 1
        kept[kept <= self._air] = 0
        return self._precedence.close(kept, None, self._progress)

    def _with_slivers(self, inner: IntArray, outer: IntArray) -> IntArray:
        """Return the inner pit, grown by the blocks beside it that have no room in the outer."""
        grown = inner.copy()
        for depth in range(int(inner.max()), 0, -1):
            is_rock = self._air < depth
            ring = (outer >= depth) & (inner < depth) & is_rock
            narrow = ring & ~self._with_room(ring, depth)
            if not narrow.any():
                continue
            beside = scipy.ndimage.binary_dilation((inner >= depth) & is_rock, np.ones((3, 3)))
            slivers = scipy.ndimage.binary_propagation(narrow & beside, np.ones((3, 3)), narrow)
            grown[slivers] = np.maximum(grown[slivers], depth)
        return self._precedence.close(grown, inner, self._progress)

    def _with_room(self, cells: BoolArray, depth: int) -> BoolArray:
        """Return those of a bench's cells that have room."""
        self._progress(_TASK, None)
        if not cells.any():
            return cells
        key = depth, np.packbits(cells).tobytes()
        if key not in self._rooms:
            self._rooms[key] = self._find_room(cells, depth)
        return self._rooms[key]

    def _find_room(self, cells: BoolArray, depth: int) -> BoolArray:
        reach = [math.ceil(1.5 * self._width / size) + 1 for size in self._size]
        ends = zip(np.nonzero(cells), reach, strict=True)
        near = tuple(slice(max(at.min() - by, 0), at.max() + by + 1) for at, by in ends)
        # A model one block thick is a section, which is taken to carry on along that axis.
        margins = [(int(count > 1),) * 2 for count in cells.shape]
        free = np.pad(cells[near] | (self._air[near] >= depth), margins)
        centres = scipy.ndimage.distance_transform_edt(free, self._size) > self._width / 2 + 1e-9
        room = np.zeros_like(cells)
        if centres.any():
            is_near = scipy.ndimage.distance_transform_edt(~centres, self._size) <= self._width
            (top, _), (left, _), (rows, columns) = *margins, room[near].shape
            room[near] = cells[near] & is_near[top : top + rows, left : left + columns]
        return room
