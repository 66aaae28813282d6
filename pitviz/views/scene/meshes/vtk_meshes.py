"""Faces and lines as coloured VTK meshes.

Points are metres from the grid's corner: VTK draws in float32, whose steps are 0.5 m at a UTM
northing.
"""

from typing import Any

import contourpy
import numpy as np
import pyvista as pv
import scipy
from matplotlib.ticker import MaxNLocator

from pitviz.model.grid import Grid
from pitviz.model.polygons import Polygon, corners_on, rings_of
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.meshes.block_faces import Corners

_LIFT = 0.12  # A line is lifted by this many blocks, so that it does not sink into its surface.


def quads(grid: Grid, corners: Corners, colours: FloatArray | IntArray) -> pv.PolyData:
    """Make a mesh of faces whose ``corners`` are in cells.

    ``colours`` are RGB, from 0 to 1 or as bytes, for each face or for each corner.
    """
    if not len(corners):
        return pv.PolyData()
    points = np.multiply(corners.reshape(-1, 12), np.tile(grid.block_size, 4), dtype=np.float32)
    mesh = pv.PolyData(points.reshape(-1, 3), faces=_in_groups(4 * len(points), 4))
    if colours.dtype != np.uint8:
        colours = np.clip(colours * 255, 0, 255).astype(np.uint8)
    by_corner = np.broadcast_to(colours.reshape(len(corners), -1, 3), corners.shape)
    mesh.point_data["colour"] = np.array(by_corner, order="C").reshape(-1, 3)
    return mesh


def crest_line(grid: Grid, inside: BoolArray, smooth: FloatArray, drawn: BoolArray) -> pv.PolyData:
    """Make the outline of these columns, draped on the ground."""
    eased = scipy.ndimage.gaussian_filter(
        np.pad(inside.astype(np.float64), 1), 0.8, mode="constant"
    )
    outlines = [line - 0.5 for line in _contours(eased, 0.4)]
    return draped(grid, outlines, smooth, drawn, 3 * _LIFT)


def section_line(grid: Grid, row: int, heights: FloatArray, drawn: BoolArray) -> pv.PolyData:
    """Make a line on the south face of a row, through heights at the corners of its columns."""
    x = (np.flatnonzero(drawn)[:, None] + (0, 1)).ravel()
    return segments(grid, np.column_stack([x, np.full(len(x), row - _LIFT), heights[x].clip(0)]))


def ground_contours(grid: Grid, smooth: FloatArray) -> list[FloatArray]:
    """Return the ground's contours at round elevations, as lines of (x, y) in cells."""
    elevations = grid.corner[2] + smooth * grid.block_size[2]
    low, high = elevations.min(), elevations.max()
    if high - low < 2 * grid.block_size[2]:
        return []
    levels = MaxNLocator(16, steps=[1, 2, 5, 10]).tick_values(low, high)
    return [line for level in levels for line in _contours(elevations, level + 1e-6)]


def level_lines(
    grid: Grid, smooth: FloatArray, levels: FloatArray, drawn: BoolArray
) -> pv.PolyData:
    """Make the contours of a surface at these heights, which are in cells."""
    lines = [line for level in levels for line in _contours(smooth, level + 1e-6)]
    return draped(grid, lines, smooth, drawn)


def level_outline(inside: BoolArray, height: float, drawn: BoolArray) -> FloatArray:
    """Return the ends of level segments around these columns, in cells."""
    lines = [line - 0.5 for line in _contours(np.pad(inside.astype(np.float64), 1), 0.5)]
    return np.pad(_ends(lines, drawn), ((0, 0), (0, 0), (0, 1)), constant_values=height)


def segments(grid: Grid, ends: FloatArray) -> pv.PolyData:
    """Make a mesh of line segments whose ``ends`` are (n, 2, 3), in cells."""
    if not len(ends):
        return pv.PolyData()
    points = (ends.reshape(-1, 3) * grid.block_size).astype(np.float32)
    return pv.PolyData(points, lines=_in_groups(len(points), 2))


def _ends(lines: list[FloatArray], drawn: BoolArray) -> FloatArray:
    if not lines:
        return np.zeros((0, 2, 2))
    ends = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
    ny, nx = drawn.shape
    middle: IntArray = np.clip(ends.mean(axis=1).astype(np.intp), 0, (nx - 1, ny - 1))
    return np.asarray(np.clip(ends[drawn[middle[:, 1], middle[:, 0]]], 0, (nx, ny)))


def outline(
    grid: Grid, polygons: tuple[Polygon, ...], smooth: FloatArray, drawn: BoolArray
) -> pv.PolyData:
    """Drape the polygons on the ground, leaving out the parts that are off the grid."""
    lines = []
    for ring in (ring for polygon in polygons for ring in rings_of(polygon)):
        corners = corners_on(grid, (*ring, ring[0]))
        along = np.append(0, np.hypot(*np.diff(corners, axis=0).T).cumsum())
        places = np.union1d(along, np.linspace(0, along[-1], min(int(along[-1]) + 2, 20_000)))
        points = np.column_stack([np.interp(places, along, axis) for axis in corners.T])
        is_over = np.asarray(((points >= 0) & (points <= grid.shape[:2])).all(axis=1))
        runs = np.split(np.arange(len(points)), np.flatnonzero(np.diff(is_over)) + 1)
        lines += [points[run] for run in runs if is_over[run[0]]]
    return draped(grid, lines, smooth, drawn, 3 * _LIFT)


def _contours(field: FloatArray, level: float) -> list[FloatArray]:
    lines = contourpy.contour_generator(z=field, line_type="Separate").lines(level)
    return [np.asarray(line, dtype=np.float64) for line in lines]


def draped(
    grid: Grid, lines: list[FloatArray], smooth: FloatArray, drawn: BoolArray, lift: float = _LIFT
) -> pv.PolyData:
    """Lay lines of (x, y) in cells on a surface, over the columns that are drawn."""
    xy = _ends(lines, drawn).reshape(-1, 2)
    height = scipy.ndimage.map_coordinates(smooth, xy.T[::-1], order=1, mode="nearest") + lift
    return segments(grid, np.column_stack([xy, height]))


def _in_groups(points: int, size: int) -> pv.CellArray:
    groups: Any = np.arange(points).reshape(-1, size)  # pyvista's type hint rejects numpy ints.
    return pv.CellArray.from_regular_cells(groups)
