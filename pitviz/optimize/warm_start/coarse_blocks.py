"""A guess at a pit, from the same problem in coarser blocks."""

import numpy as np

from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.jit import kernel

COARSE = 3  # cells along each side of a coarse block
# The coarse pit's floor is raised by this many levels, because closing its stairs under the pattern
# widens it by about as much.
_RAISED = 2


class CoarseBlocks:
    """The coarse blocks that hold any of these places, which number a grid from its first cell."""

    def __init__(
        self, places: IntArray, values: IntArray, shape: tuple[int, ...], row: int, plane: int
    ) -> None:
        sums = np.zeros([-(-count // COARSE) for count in shape], dtype=np.int64)
        self._shape, self._is_used = shape, np.zeros(sums.shape, dtype=np.bool_)
        _coarsen(places, values, row, plane, sums, self._is_used)
        self.values = sums[self._is_used]

    def places(self, row: int, plane: int) -> IntArray:
        z, y, x = np.nonzero(self._is_used)
        return (z * plane + y * row + x).astype(np.uint32)

    def depths(self, mined: BoolArray) -> IntArray:
        """Return the depths, on the fine grid, of the pit that mines these coarse blocks."""
        (nz, ny, nx), dug = self._shape, np.zeros_like(self._is_used)
        dug[self._is_used] = mined
        floors = COARSE * dug.argmax(axis=0) + _RAISED
        depths = (dug.any(axis=0) * (nz - floors)).clip(0).repeat(COARSE, 0).repeat(COARSE, 1)
        return np.asarray(depths[:ny, :nx])


@kernel
def _coarsen(
    places: IntArray, values: IntArray, row: int, plane: int, sums: IntArray, is_used: BoolArray
) -> None:
    """Add each value to its coarse block in ``sums``, and mark that block as used."""
    # These are the first place of the current row, and that row's coarse z and y.
    start, coarse = -row, (np.uint32(0), np.uint32(0))
    for index in range(len(places)):
        if not 0 <= places[index] - start < row:
            z, y = places[index] // plane, places[index] % plane // row
            start = z * plane + y * row
            coarse = np.uint32(z // COARSE), np.uint32(y // COARSE)
        x = np.uint32(places[index] - start) // np.uint32(COARSE)
        sums[coarse[0], coarse[1], x] += values[index]
        is_used[coarse[0], coarse[1], x] = True
