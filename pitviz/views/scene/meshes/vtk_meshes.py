"""Faces and lines as coloured VTK meshes.

Points are metres from the grid's corner: VTK draws in float32, whose steps are 0.5 m at a UTM
northing.
"""

from typing import NamedTuple

import contourpy
import numpy as np
import pyvista as pv
import scipy
from matplotlib.ticker import MaxNLocator
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray

from pitviz.model.grid import Grid
from pitviz.model.polygons import Polygon, corners_on, rings_of
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.meshes.block_faces import Corners

LIFT = 0.12  # A line is lifted by this many blocks, so that it does not sink into its surface.


class Patch(NamedTuple):
    """Coloured faces with four corners each, which may share their points."""

    points: Corners  # (n, 3), in cells
    faces: IntArray  # (m, 4)
    colours: IntArray  # RGB or RGBA bytes for each point

    @classmethod
    def of_quads(cls, corners: Corners, colours: FloatArray | IntArray) -> "Patch":
        """``colours`` run from 0 to 1 or are bytes, and are for each face or for each corner."""
        count, channels = len(corners), colours.shape[-1]
        colours = as_bytes(colours).reshape(count, 1 if colours.ndim == 2 else 4, channels)
        by_corner = np.broadcast_to(colours, (count, 4, channels)).reshape(-1, channels)
        return cls(corners.reshape(-1, 3), np.arange(4 * count).reshape(-1, 4), by_corner)

    @classmethod
    def joined(cls, parts: list["Patch"]) -> "Patch":
        parts = [part for part in parts if len(part.faces)]
        if not parts:
            return cls.of_quads(np.zeros((0, 4, 3)), np.zeros((0, 3)))
        starts = np.cumsum([0, *(len(part.points) for part in parts[:-1])])
        return cls(
            np.concatenate([part.points for part in parts], dtype=np.float32),
            np.concatenate([part.faces + at for part, at in zip(parts, starts, strict=True)]),
            np.concatenate([part.colours for part in parts]),
        )

    def mesh(self, grid: Grid) -> pv.PolyData:
        if not len(self.faces):
            return pv.PolyData()
        points = np.multiply(self.points, grid.block_size, dtype=np.float32)
        mesh = _with_points(points)
        mesh.SetPolys(_cells(self.faces))
        set_colours(mesh, self.colours)
        return mesh


def as_bytes(colours: FloatArray | IntArray) -> IntArray:
    """Return colours as bytes, whether they are bytes already or run from 0 to 1."""
    scaled = colours if colours.dtype == np.uint8 else np.clip(colours * 255, 0, 255)
    return scaled.astype(np.uint8, copy=False)


def quads(grid: Grid, corners: Corners, colours: FloatArray | IntArray) -> pv.PolyData:
    return Patch.of_quads(corners, colours).mesh(grid)


def contour_levels(grid: Grid, smooth: FloatArray) -> FloatArray:
    """Return round elevations for the ground's contours. Nearly level ground has none."""
    low, high = grid.corner[2] + np.array([smooth.min(), smooth.max()]) * grid.block_size[2]
    if high - low < 2 * grid.block_size[2]:
        return np.zeros(0)
    return np.asarray(MaxNLocator(16, steps=[1, 2, 5, 10]).tick_values(low, high))


def level_outline(inside: BoolArray, height: float, drawn: BoolArray) -> FloatArray:
    """Return the ends of level segments around these columns, in cells."""
    lines = [line - 0.5 for line in _contours(np.pad(inside.astype(np.float64), 1), 0.5)]
    return np.pad(ends_over(lines, drawn), ((0, 0), (0, 0), (0, 1)), constant_values=height)


def segments(grid: Grid, ends: FloatArray) -> pv.PolyData:
    """Make a mesh of line segments whose ``ends`` are (n, 2, 3), in cells."""
    if not len(ends):
        return pv.PolyData()
    points = (ends.reshape(-1, 3) * grid.block_size).astype(np.float32)
    mesh = _with_points(points)
    mesh.SetLines(_cells(np.arange(len(points)).reshape(-1, 2)))
    return mesh


def ends_over(lines: list[FloatArray], drawn: BoolArray) -> FloatArray:
    """Return the ends of the lines' segments that lie over the drawn squares."""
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
    return draped(grid, lines, smooth, drawn, 3 * LIFT)


def _contours(field: FloatArray, level: float) -> list[FloatArray]:
    lines = contourpy.contour_generator(z=field, line_type="Separate").lines(level)
    return [np.asarray(line, dtype=np.float64) for line in lines]


def draped(
    grid: Grid, lines: list[FloatArray], smooth: FloatArray, drawn: BoolArray, lift: float = LIFT
) -> pv.PolyData:
    """Lay lines of (x, y) in cells on a surface, over the columns that are drawn."""
    xy = ends_over(lines, drawn).reshape(-1, 2)
    return segments(grid, np.column_stack([xy, heights_at(smooth, xy) + lift]))


def heights_at(surface: FloatArray, places: FloatArray) -> FloatArray:
    """Return a surface's heights at places (x, y), which are counted in its own points."""
    rows_first = np.moveaxis(places[..., ::-1], -1, 0)
    return np.asarray(scipy.ndimage.map_coordinates(surface, rows_first, order=1, mode="nearest"))


def set_colours(mesh: pv.PolyData, colours: FloatArray | IntArray) -> None:
    """Give each point of a mesh its colour."""
    scalars = numpy_to_vtk(np.ascontiguousarray(as_bytes(colours)), deep=True)
    scalars.SetName("colour")
    mesh.GetPointData().SetScalars(scalars)


def _with_points(points: Corners) -> pv.PolyData:
    """Start a mesh through VTK itself, since PyVista's checks take a millisecond each time."""
    mesh, held = pv.PolyData(), vtkPoints()
    held.SetData(numpy_to_vtk(points, deep=True))
    mesh.SetPoints(held)
    return mesh


def _cells(groups: IntArray) -> vtkCellArray:
    cells, numbers = vtkCellArray(), groups.astype(np.int64, copy=False).ravel()
    starts = np.arange(0, len(numbers) + 1, groups.shape[1], dtype=np.int64)
    cells.SetData(*(numpy_to_vtkIdTypeArray(part, deep=True) for part in (starts, numbers)))
    return cells
