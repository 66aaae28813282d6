"""The contours of a surface at evenly spaced levels, as loose segments, in one pass."""

import math

import numpy as np

from pitviz.support.arrays import BoolArray, FloatArray
from pitviz.support.jit import kernel

_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])  # around a square, as (x, y)


def contours(field: FloatArray, squares: BoolArray, first: float, step: float) -> FloatArray:
    """Return the ends of the segments in these squares, as (n, 2, 3): x, y and the level.

    The levels are ``first`` and every ``step`` above it.
    """
    given = np.ascontiguousarray(field), np.ascontiguousarray(squares), float(first), float(step)
    ends = np.empty((_cross_sides(*given, np.empty((0, 3))), 3))
    _cross_sides(*given, ends)
    return ends.reshape(-1, 2, 3)


@kernel
def _cross_sides(
    field: FloatArray, squares: BoolArray, first: float, step: float, ends: FloatArray
) -> int:
    """Write each point where a level crosses a square's side. Two in a row make a segment.

    Return the number of points. If ``ends`` is empty, they are only counted.
    """
    count = 0
    for y in range(squares.shape[0]):
        for x in range(squares.shape[1]):
            if not squares[y, x]:
                continue
            corners = field[y, x], field[y, x + 1], field[y + 1, x + 1], field[y + 1, x]
            lowest = max(math.ceil((min(corners) - first) / step), 0)
            for number in range(lowest, math.floor((max(corners) - first) / step) + 1):
                level = first + number * step
                for side in range(4):
                    start, end = corners[side], corners[(side + 1) % 4]
                    if (start > level) == (end > level):
                        continue
                    if len(ends):
                        share = (level - start) / (end - start)
                        for axis, origin in enumerate((x, y)):
                            here, there = _CORNERS[side, axis], _CORNERS[side + 1, axis]
                            ends[count, axis] = origin + here + share * (there - here)
                        ends[count, 2] = level
                    count += 1
    return count
