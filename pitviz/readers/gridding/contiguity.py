"""A test of whether blocks touch one another, as those of a regular model do.

Sub-blocks, rotated blocks and scattered points can all fit a grid that is fine enough, but they
leave it mostly empty, or empty in a telltale way.
"""

import numpy as np

from pitviz.model.grid import Grid
from pitviz.support.arrays import BoolArray, IntArray

_SAMPLE = 50_000  # blocks
_FEWEST = 12  # blocks; a smaller model shows nothing either way
_TOUCHING = 0.03  # the least share of blocks with a neighbour along each axis
_REACH = 9  # cells
_FEWEST_PARENTS = 4
_FEWEST_SPLIT = 3  # parents along an axis


def is_contiguous(grid: Grid, cells: IntArray, listed: BoolArray) -> bool:
    """Return whether the blocks touch. ``listed`` is a flat grid that is true at ``cells``."""
    if len(cells) < _FEWEST or len(cells) == grid.size:
        return True
    if len(cells) > _SAMPLE:
        cells = cells[np.random.default_rng(0).integers(len(cells), size=_SAMPLE)]
    nx, ny, _ = grid.shape
    for count, stride in zip(grid.shape, (1, nx, nx * ny), strict=True):
        if count <= 2:
            continue
        ahead, behind = (_distances(listed, cells, count, stride, way) for way in (1, -1))
        if np.mean((ahead == 1) | (behind == 1)) < _TOUCHING:
            return False
        # If sub-blocks are a third or a fifth of a parent, then whole parents lie on their fine
        # grid too, every three or five cells.
        # Rows missing by chance leave fewer wide gaps than narrow ones.
        evenly = np.bincount(ahead[ahead == behind], minlength=_REACH + 1)
        narrow = np.count_nonzero((ahead == 2) & (behind == 2))
        if evenly[3::2].max() >= _FEWEST_PARENTS + 3 * narrow + 2 * evenly[4]:
            return False
    return True


def is_split_in_odd_parts(rows: IntArray) -> bool:
    """Return whether the counts of rows in the planes along an axis are those of thirds or fifths.

    Whole parents share a plane with the middle part, and the other parts are equally many.
    """
    for parts in (3, 5):
        if len(rows) % parts == 0 and len(rows) >= _FEWEST_SPLIT * parts:
            parents = rows.reshape(-1, parts)
            others = np.delete(parents, parts // 2, axis=1)
            if (others == others[:, :1]).all() and (parents[:, parts // 2] > others[:, 0]).all():
                return True
    return False


def _distances(listed: BoolArray, cells: IntArray, count: int, stride: int, way: int) -> IntArray:
    """Return the cells from each block to the next along one axis, or 0 if none is within reach."""
    index = cells // stride % count
    distances = np.zeros(len(cells), dtype=np.int64)
    for distance in range(_REACH, 0, -1):
        step = way * distance
        inside = (index + step >= 0) & (index + step < count)
        distances[inside & listed.take(cells + step * stride, mode="clip")] = distance
    return distances
