"""Smooth surfaces on the lattice as coloured faces, and the lines that lie on them."""

import math
from typing import NamedTuple

import contourpy
import numpy as np
import pyvista as pv

from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.meshes import baked_light, vtk_meshes
from pitviz.views.scene.meshes.lattice import Bowl, Lattice
from pitviz.views.scene.meshes.vtk_meshes import Patch

_MOST_CONTOURS = 40  # A deeper pit has a contour only on every second or third bench.
_LIFT = 0.1  # cells by which a line is lifted, so that it does not sink into its surface
_PROUD = 0.04  # cells by which a band or a line stands out from a cut face


class Sheet(NamedTuple):
    """A surface with a height and a colour at each point of the lattice."""

    heights: FloatArray
    colours: FloatArray  # RGB or RGBA, from 0 to 1
    depth: FloatArray | None = None  # If it is given, the sheet ends where this is zero.

    def patch(self, lattice: Lattice, squares: BoolArray, every: int = 1) -> Patch:
        """Return the faces over these squares, made from only every so many points."""
        rows, columns = (np.append(np.arange(0, n, every), n) for n in squares.shape)
        squares = squares[::every, ::every]
        if self.depth is not None:
            squares = squares & any_corner(self.depth[np.ix_(rows, columns)] > 0)
        is_used = any_corner(np.pad(squares, 1))
        y, x = np.nonzero(squares)
        first = y * len(columns) + x
        numbers = is_used.cumsum() - 1
        faces = numbers[first[:, None] + (0, 1, len(columns) + 1, len(columns))]
        y, x = np.nonzero(is_used)
        y, x = rows[y], columns[x]
        points = np.column_stack([x / lattice.fine, y / lattice.fine, self.heights[y, x]])
        if self.depth is not None:
            self._pull_to_crest(lattice, points, y, x)
        return Patch(points, faces, vtk_meshes.as_bytes(self.colours[y, x]))

    def _pull_to_crest(
        self, lattice: Lattice, points: FloatArray, y: IntArray, x: IntArray
    ) -> None:
        """Move the points that lie past the crest onto it, so that the rim is not jagged."""
        assert self.depth is not None
        past = np.flatnonzero(self.depth[y, x] < 0)
        at = y[past], x[past]
        slope = np.column_stack([part[at] for part in np.gradient(self.depth)[::-1]])
        step = -self.depth[at][:, None] * slope / (slope**2).sum(axis=1, keepdims=True).clip(1e-9)
        moved = points[past, :2] + step.clip(-1, 1) / lattice.fine
        points[past, :2] = moved.clip(0, lattice.grid.shape[:2])


def any_corner(by_point: BoolArray) -> BoolArray:
    """Return the squares that have one of these points at a corner."""
    return by_point[1:, 1:] | by_point[1:, :-1] | by_point[:-1, 1:] | by_point[:-1, :-1]


def wall_light(lattice: Lattice, bowl: Bowl) -> FloatArray:
    """Return the brightness of a pit's walls."""
    dx, dy, dz = lattice.grid.block_size
    return baked_light.hillshade(bowl.walls, (dx / lattice.fine, dy / lattice.fine, dz), 1.0)


def crest(lattice: Lattice, bowl: Bowl, drawn: BoolArray) -> FloatArray:
    """Return the ends of the segments where a pit meets the ground, over the drawn squares."""
    (lines,) = _contours(bowl.depth, [0.0])
    ends = vtk_meshes.ends_over(lines, drawn)
    heights = vtk_meshes.heights_at(bowl.walls, ends) + 3 * _LIFT / lattice.fine
    return np.concatenate([ends / lattice.fine, heights[..., None]], axis=-1)


def bench_step(bowl: Bowl) -> int:
    """Return the number of benches from one contour of a pit to the next."""
    heights = bowl.walls[bowl.depth > 0]
    return max(math.ceil(np.ptp(heights) / _MOST_CONTOURS), 1) if len(heights) else 1


def bench_contours(lattice: Lattice, bowl: Bowl, drawn: BoolArray, step: int) -> FloatArray:
    """Return the ends of level segments through the middle of every ``step`` benches."""
    is_dug = bowl.depth > 0
    if not (squares := drawn & any_corner(is_dug)).any():
        return np.zeros((0, 2, 3))
    y, x = np.nonzero(squares)
    corner, box = (x.min(), y.min()), np.s_[y.min() : y.max() + 2, x.min() : x.max() + 2]
    walls = np.ma.array(bowl.walls[box], mask=~is_dug[box])
    levels = np.arange(0.5, bowl.walls[is_dug].max(), step).tolist()
    parts = [np.zeros((0, 2, 3))]
    for level, lines in zip(levels, _contours(walls, levels), strict=True):
        ends = vtk_meshes.ends_over([line + corner for line in lines], drawn) / lattice.fine
        parts.append(np.concatenate([ends, np.full((len(ends), 2, 1), level + _LIFT)], axis=-1))
    return np.concatenate(parts)


def cut_line(lattice: Lattice, bowl: Bowl, kept: BoolArray) -> FloatArray:
    """Return the ends of the segments where a pit meets the cut faces around these columns."""
    y, x, places = _on_cut_faces(lattice, kept)
    ends = np.concatenate([places, bowl.surface[y, x, None]], axis=-1)
    return np.asarray(ends[(bowl.depth[y, x] > 0).any(axis=1)])


def cut_band(
    lattice: Lattice, low: FloatArray, high: FloatArray, kept: BoolArray, colour: FloatArray
) -> Patch:
    """Return the part of the cut faces around these columns that lies between two surfaces."""
    y, x, places = _on_cut_faces(lattice, kept)
    heights = np.concatenate([np.minimum(low, high)[y, x], high[y, x][:, ::-1]], axis=1)
    corners = np.concatenate([places[:, (0, 1, 1, 0)], heights[..., None]], axis=-1)
    corners = corners[(high[y, x] > low[y, x]).any(axis=1)]
    return Patch.of_quads(corners, np.tile(colour, (len(corners), 1)))


def coloured_lines(lattice: Lattice, parts: list[tuple[FloatArray, FloatArray]]) -> pv.PolyData:
    """Make one mesh of several sets of segments, each given as its ends and its colour."""
    mesh = vtk_meshes.segments(lattice.grid, np.concatenate([ends for ends, _ in parts]))
    if mesh.n_points:
        colours = np.repeat([colour for _, colour in parts], [2 * len(e) for e, _ in parts], axis=0)
        mesh.point_data["colour"] = vtk_meshes.as_bytes(colours)
    return mesh


def _on_cut_faces(lattice: Lattice, kept: BoolArray) -> tuple[IntArray, IntArray, FloatArray]:
    y, x, outward = lattice.edges(kept)
    return y, x, np.stack([x, y], axis=-1) / lattice.fine + _PROUD * outward[:, None]


def _contours(field: FloatArray, levels: list[float]) -> list[list[FloatArray]]:
    generator = contourpy.contour_generator(z=field, line_type="Separate")
    return [[np.asarray(line) for line in lines] for lines in generator.multi_lines(levels)]
