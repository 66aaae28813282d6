"""The visible faces of rock, in cells from the grid's lowest south-west corner."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
import scipy
from numpy.typing import NDArray

from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.jit import kernel

EAST, NORTH, WEST, SOUTH, UP, DOWN = range(6)
NORMALS = np.array([(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1)])
# Each face lists its corners anticlockwise from outside. On a side, the lower two come first.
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
_NO_TONES = np.zeros(0, dtype=np.uint8)
_SMOOTHING = 1.3  # blocks
_LEEWAY = 1.25  # Smoothing moves a column's top by at most this many blocks, so cliffs remain.


# The shape is (faces, 4, 3). Convert before adding a northing, which float32 cannot hold exactly.
Corners: TypeAlias = NDArray[np.floating[Any]]


class Faces(NamedTuple):
    corners: Corners
    cells: IntArray  # the cell of rock behind each face
    facing: IntArray  # EAST to DOWN

    def where(self, keep: BoolArray) -> "Faces":
        return Faces(self.corners[keep], self.cells[keep], self.facing[keep])

    def across(self, by_column: BoolArray | IntArray, beyond: int = 0) -> Any:
        """Look up a byte or a flag for each face, in an array with one for each column.

        A side takes the entry of the column that it faces, and a top that of its own column. A side
        that faces out of the grid takes ``beyond``.
        """
        found = np.empty(len(self.cells), dtype=np.uint8)
        _look_across(self, np.ascontiguousarray(by_column, np.uint8), beyond, found)
        return found.view(by_column.dtype)

    def stretched(self, every: int, shape: tuple[int, int, int]) -> "Faces":
        """Scale faces that were made from only every so many columns to fit the whole grid."""
        nz, ny, nx = shape
        z, y, x = np.unravel_index(self.cells, (nz, -(-ny // every), -(-nx // every)))
        corners = np.minimum(self.corners * (every, every, 1), (nx, ny, np.inf), dtype=np.float32)
        return Faces(corners, (z * ny + y * every) * nx + x * every, self.facing)


def smooth_ground(ground: IntArray) -> FloatArray:
    """Return heights at the corners of the columns, without the steps that blocks give hills."""
    weight = scipy.ndimage.gaussian_filter(
        (ground > 0).astype(np.float64), _SMOOTHING, mode="nearest"
    )
    total = scipy.ndimage.gaussian_filter(ground.astype(np.float64), _SMOOTHING, mode="nearest")
    return at_corners(total) / np.maximum(at_corners(weight), 1e-9)


def at_corners(by_column: FloatArray) -> FloatArray:
    """Return, at each corner of the columns, the mean of the four columns around it."""
    edged = np.pad(by_column, 1, mode="edge")
    return (edged[1:, 1:] + edged[1:, :-1] + edged[:-1, 1:] + edged[:-1, :-1]) / 4


def block_faces(solid: BoolArray) -> Faces:
    """Return the faces of the solid cells that no other covers. ``solid`` is (nz, ny, nx)."""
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
    heights: IntArray,
    has_top: BoolArray,
    is_eased: BoolArray | None = None,
    smooth: FloatArray | None = None,
    is_true: bool = False,
    tones: IntArray | None = None,
) -> Faces:
    """Return the sides of columns of these heights, and the tops of those that have one.

    The eased columns end at ``smooth``, the heights at their corners. If ``is_true``, it is
    followed exactly, as a topography must be. Otherwise it is held close to the columns' tops.
    If the ``tones`` of a paint are given, unpainted cells in a row down a side share one face.
    """
    ny, nx = heights.shape
    tops = np.zeros((ny + 2, nx + 2, 2, 2))  # [y, x, north corner, east corner]
    for north, east in np.ndindex(2, 2):
        tops[1:-1, 1:-1, north, east] = heights
        if smooth is not None and is_eased is not None:
            eased = smooth[north : north + ny, east : east + nx]
            if not is_true:
                eased = np.clip(eased, np.maximum(heights - _LEEWAY, 0), heights + _LEEWAY)
            np.copyto(tops[1:-1, 1:-1, north, east], eased, where=is_eased)
    has_faces = np.ones(heights.shape, dtype=np.bool_)
    if is_true and is_eased is not None:  # No side shows between two columns on one surface.
        has_faces = has_top | ~scipy.ndimage.binary_erosion(is_eased)

    columns = (
        heights.astype(np.int64),
        np.ascontiguousarray(has_top),
        np.flatnonzero(has_faces),
        tops,
        _NO_TONES if tones is None else tones.astype(np.uint8, copy=False),
    )
    count = _lay_faces(*columns, _room_for(0))
    _lay_faces(*columns, faces := _room_for(count))
    return faces


def _room_for(count: int) -> Faces:
    corners = np.empty((count, 4, 3), dtype=np.float32)
    return Faces(corners, np.empty(count, dtype=np.int64), np.empty(count, dtype=np.int64))


@kernel
def _lay_faces(
    heights: IntArray,
    has_top: BoolArray,
    columns: IntArray,
    tops: FloatArray,
    tones: IntArray,
    faces: Faces,
) -> int:
    """Write the top of each of these columns, and a face for each cell down to a lower neighbour.

    Return the number of faces. If ``faces`` is empty, they are only counted.
    """
    ny, nx = heights.shape
    count, corners = 0, faces.corners
    for column in columns:
        y, x = divmod(column, nx)
        for facing in range(UP + 1):
            east, north = NORMALS[facing, 0], NORMALS[facing, 1]
            x0, y0 = _CORNERS[facing, 0, 0], _CORNERS[facing, 0, 1]
            x1, y1 = _CORNERS[facing, 1, 0], _CORNERS[facing, 1, 1]
            own, beside = tops[y + 1, x + 1], tops[y + 1 + north, x + 1 + east]
            high = own[y0, x0], own[y1, x1]
            low = beside[y0 - north, x0 - east], beside[y1 - north, x1 - east]
            cells = int(has_top[y, x])
            if facing != UP:
                is_inside = 0 <= x + east < nx and 0 <= y + north < ny
                drop = heights[y, x] - (heights[y + north, x + east] if is_inside else 0)
                cells = max(drop, 1) if high[0] - low[0] + high[1] - low[1] > 1e-6 else 0
            under = 0
            while under < cells:
                z, run = max(heights[y, x] - 1 - under, 0), 1
                cell = (z * ny + y) * nx + x
                while len(tones) and under + run < cells:
                    if tones[cell] or tones[cell - run * ny * nx]:
                        break
                    run += 1
                if len(corners):
                    faces.cells[count], faces.facing[count] = cell, facing
                    for corner in range(4):
                        right, up = _CORNERS[facing, corner, 0], _CORNERS[facing, corner, 1]
                        corners[count, corner, 0], corners[count, corner, 1] = x + right, y + up
                        corners[count, corner, 2] = own[up, right]
                    for end in range(0 if facing == UP else 2):
                        foot = min(max(z + 1 - run, low[end]), high[end])
                        top = min(max(z + 1, low[end]), high[end])
                        corners[count, end, 2] = low[end] if under + run == cells else foot
                        corners[count, 3 - end, 2] = top if under else high[end]
                count, under = count + 1, under + run
    return count


@kernel
def _look_across(faces: Faces, by_column: IntArray, beyond: int, found: IntArray) -> None:
    ny, nx = by_column.shape
    for at in range(len(found)):
        y, x = divmod(faces.cells[at] % (ny * nx), nx)
        x, y = x + NORMALS[faces.facing[at], 0], y + NORMALS[faces.facing[at], 1]
        found[at] = by_column[y, x] if 0 <= x < nx and 0 <= y < ny else beyond


def _corners(x: IntArray, y: IntArray, z: IntArray, facing: int) -> FloatArray:
    lowest = np.column_stack([x, y, z]).astype(np.float64)
    return np.asarray(lowest[:, None, :] + _CORNERS[facing])


def _joined(parts: list[Faces]) -> Faces:
    corners, cells, facing = (np.concatenate(field) for field in zip(*parts, strict=True))
    return Faces(corners, cells, facing)
