"""Cutting triangles along the sides of the blocks, so that each piece lies in one block."""

import math
from typing import NamedTuple

import numpy as np

from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.jit import kernel

_TOUCH = 1e-6  # A corner this near to a plane is not cut off by it.
_MOST_CORNERS = 16  # Six planes give a triangle at most nine. The rest is for rounding.


class Pieces(NamedTuple):
    corners: FloatArray  # (n, 4, 3); a triangle repeats its last corner
    sources: IntArray  # the triangle that each was cut from


def diced(triangles: FloatArray, fine: int = 1) -> Pieces:
    """Cut (n, 3, 3) triangles, given in cells, at each level and ``fine`` times in each column."""
    scale = np.array([fine, fine, 1.0])
    scaled, room = np.ascontiguousarray(triangles * scale), np.empty((5, _MOST_CORNERS, 3))
    pieces = _room_for(_dice(scaled, room, _room_for(0)))
    _dice(scaled, room, pieces)
    return pieces._replace(corners=pieces.corners / scale)


def _room_for(count: int) -> Pieces:
    return Pieces(np.empty((count, 4, 3)), np.empty(count, dtype=np.int64))


@kernel
def _dice(triangles: FloatArray, room: FloatArray, pieces: Pieces) -> int:
    """Write the pieces and return their number. If ``pieces`` is empty, they are only counted."""
    count = 0
    for source in range(len(triangles)):
        for corner in range(3):
            for axis in range(3):
                room[0, corner, axis] = triangles[source, corner, axis]
        whole = 3
        while whole:
            strip, whole = _peel(room, 0, whole)
            while strip:
                column, strip = _peel(room, 1, strip)
                while column:
                    corners, column = _peel(room, 2, column)
                    count = _write(room[3], corners, source, pieces, count)
    return count


@kernel
def _peel(room: FloatArray, axis: int, corners: int) -> tuple[int, int]:
    """Move the lowest slice of the polygon in ``room[axis]`` to the next row of ``room``.

    Return how many corners the slice has, and how many the rest has.
    """
    rest, part, whole = room[axis], room[axis + 1], room[4]
    low, high = math.inf, -math.inf
    for at in range(corners):
        low, high = min(low, rest[at, axis]), max(high, rest[at, axis])
        _blend(rest, at, at, 0.0, whole, at)
    plane = math.floor(low + _TOUCH) + 1.0
    if not high > plane + _TOUCH:
        plane = math.inf
    under = over = 0
    for at in range(corners):
        after = (at + 1) % corners
        here, there = whole[at, axis] - plane, whole[after, axis] - plane
        if here <= _TOUCH:
            under = _blend(whole, at, at, 0.0, part, under)
        if here >= -_TOUCH:
            over = _blend(whole, at, at, 0.0, rest, over)
        if min(here, there) < -_TOUCH and max(here, there) > _TOUCH:
            under = _blend(whole, at, after, here / (here - there), part, under)
            over = _blend(whole, at, after, here / (here - there), rest, over)
    return under, over


@kernel
def _blend(
    polygon: FloatArray, start: int, end: int, share: float, into: FloatArray, at: int
) -> int:
    """Write a point that is partway between two corners, and return the next free place."""
    at = min(at, _MOST_CORNERS - 1)
    for axis in range(3):
        into[at, axis] = polygon[start, axis] + share * (polygon[end, axis] - polygon[start, axis])
    return at + 1


@kernel
def _write(polygon: FloatArray, corners: int, source: int, pieces: Pieces, count: int) -> int:
    """Write a convex polygon as a fan of faces with four corners."""
    for second in range(1, corners - 1, 2):
        if len(pieces.sources):
            pieces.sources[count] = source
            for place, at in enumerate((0, second, second + 1, min(second + 2, corners - 1))):
                _blend(polygon, at, at, 0.0, pieces.corners[count], place)
        count += 1
    return count
