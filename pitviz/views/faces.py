"""The visible faces of rock, in cells from the grid's lowest south-west corner."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter

from pitviz.model.arrays import BoolArray, FloatArray, IntArray

EAST, NORTH, WEST, SOUTH, UP, DOWN = range(6)
NORMALS = np.array([(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1)])
# A cell's corners on each face, anticlockwise from outside. On a side the lower two come first.
_CORNERS = np.array(
    [
        [(1, 0, 0), (1, 1, 0), (1, 1, 1), (1, 0, 1)],
        [(1, 1, 0), (0, 1, 0), (0, 1, 1), (1, 1, 1)],
        [(0, 1, 0), (0, 0, 0), (0, 0, 1), (0, 1, 1)],
        [(0, 0, 0), (1, 0, 0), (1, 0, 1), (0, 0, 1)],
        [(0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)],
        [(0, 0, 0), (0, 1, 0), (1, 1, 0), (1, 0, 0)],
    ],
    dtype=np.int32,
)
_SMOOTHING = 1.3  # blocks
_LEEWAY = 1.25  # blocks that smoothing may move a column's top, so that cliffs stay cliffs


class Faces(NamedTuple):
    corners: FloatArray  # (faces, 4, 3)
    cells: IntArray  # the rock behind each
    facing: IntArray

    def where(self, keep: BoolArray) -> "Faces":
        return Faces(self.corners[keep], self.cells[keep], self.facing[keep])


def smooth_ground(ground: IntArray) -> FloatArray:
    """Heights at the corners of the columns, without the steps that blocks put into hills."""
    weight = gaussian_filter((ground > 0).astype(np.float64), _SMOOTHING, mode="nearest")
    total = gaussian_filter(ground.astype(np.float64), _SMOOTHING, mode="nearest")
    return at_corners(total) / np.maximum(at_corners(weight), 1e-9)


def at_corners(by_column: FloatArray) -> FloatArray:
    edged = np.pad(by_column, 1, mode="edge")
    return (edged[1:, 1:] + edged[1:, :-1] + edged[:-1, 1:] + edged[:-1, :-1]) / 4


def block_faces(solid: BoolArray) -> Faces:
    """The faces of these cells, (nz, ny, nx), that no other covers."""
    edged = np.pad(solid, 1)
    nz, ny, nx = solid.shape
    parts = []
    for facing, (east, north, up) in enumerate(NORMALS + 1):
        beyond = edged[up : up + nz, north : north + ny, east : east + nx]
        cells = np.flatnonzero(solid & ~beyond)
        z, y, x = np.unravel_index(cells, solid.shape)
        parts.append(Faces(_corners(x, y, z, facing), cells, np.full(len(cells), facing)))
    return _joined(parts)


def relief_faces(
    heights: IntArray, ground: IntArray, smooth: FloatArray, is_true: bool = False
) -> Faces:
    """The surface of columns of these heights: smooth where it is the ground, else stepped.

    A smooth surface that ``is_true`` comes from a topography, and is followed wherever it goes.
    """
    ny, nx = heights.shape
    tops = np.zeros((ny + 2, nx + 2, 2, 2))  # [y, x, north corner, east corner]
    for north, east in np.ndindex(2, 2):
        eased = smooth[north : north + ny, east : east + nx]
        if not is_true:
            eased = np.clip(eased, np.maximum(heights - _LEEWAY, 0), heights + _LEEWAY)
        tops[1:-1, 1:-1, north, east] = np.where((heights == ground) & (ground > 0), eased, heights)

    y, x = np.nonzero(ground)
    z = np.maximum(heights[y, x] - 1, 0)
    corners = _corners(x, y, z, UP)
    corners[:, :, 2] = tops[y + 1, x + 1][:, _CORNERS[UP, :, 1], _CORNERS[UP, :, 0]]
    top = Faces(corners, (z * ny + y) * nx + x, np.full(len(x), UP))
    return _joined([top, *(_sides(heights, tops, side) for side in (EAST, NORTH, WEST, SOUTH))])


def _sides(heights: IntArray, tops: FloatArray, facing: int) -> Faces:
    """One face a cell, from each column's top down to that of its lower neighbour."""
    ny, nx = heights.shape
    east, north, _ = NORMALS[facing]
    beside = np.s_[1 + north : 1 + north + ny, 1 + east : 1 + east + nx]
    corner_x, corner_y = _CORNERS[facing, :2, 0], _CORNERS[facing, :2, 1]
    high = tops[1:-1, 1:-1][:, :, corner_y, corner_x]
    low = tops[beside][:, :, corner_y - north, corner_x - east]
    y, x = np.nonzero((high - low).sum(axis=2) > 1e-6)
    counts = np.maximum(heights[y, x] - np.pad(heights, 1)[beside][y, x], 1)

    y, x = y.repeat(counts), x.repeat(counts)
    under_top = np.arange(len(x)) - (counts.cumsum() - counts).repeat(counts)
    z = np.maximum(heights[y, x] - 1 - under_top, 0)
    high, low, level = high[y, x], low[y, x], z[:, None]
    is_first, is_last = under_top == 0, under_top == counts.repeat(counts) - 1
    corners = _corners(x, y, z, facing)
    corners[:, :2, 2] = np.where(is_last[:, None], low, np.clip(level, low, high))
    corners[:, :1:-1, 2] = np.where(is_first[:, None], high, np.clip(level + 1, low, high))
    return Faces(corners, (z * ny + y) * nx + x, np.full(len(x), facing))


def _corners(x: IntArray, y: IntArray, z: IntArray, facing: int) -> FloatArray:
    lowest = np.column_stack([x, y, z]).astype(np.float64)
    return np.asarray(lowest[:, None, :] + _CORNERS[facing])


def _joined(parts: list[Faces]) -> Faces:
    corners, cells, facing = (np.concatenate(field) for field in zip(*parts, strict=True))
    return Faces(corners, cells, facing)
