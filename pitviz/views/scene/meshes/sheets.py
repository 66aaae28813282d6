"""Smooth surfaces on the lattice as coloured faces, and the lines that lie on them."""

import math
from typing import NamedTuple

import numpy as np
import pyvista as pv

from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.meshes import baked_light, vtk_meshes
from pitviz.views.scene.meshes.lattice import Bowl, Lattice
from pitviz.views.scene.meshes.marching_squares import contours
from pitviz.views.scene.meshes.vtk_meshes import LIFT, Patch

_MOST_CONTOURS = 40  # A deeper pit has a contour only on every second or third bench.
_PROUD = 0.04  # cells by which a band or a line stands out from a cut face


class Sheet(NamedTuple):
    """A surface with a height and a colour at each point of the lattice."""

    heights: FloatArray
    colours: FloatArray  # RGB or RGBA, from 0 to 1
    # If a pit's depth is given, the sheet ends at its crest, and its heights go on rising past it.
    depth: FloatArray | None = None

    def patch(self, lattice: Lattice, squares: BoolArray, every: int = 1) -> Patch:
        """Return the faces over these squares, made from only every so many points."""
        rows, columns = (np.append(np.arange(0, n, every), n) for n in squares.shape)
        squares = squares[::every, ::every]
        if self.depth is not None:
            squares = squares & any_corner((self.depth > 0)[rows][:, columns])
        is_used = any_corner(np.pad(squares, 1))
        first = np.flatnonzero(np.pad(squares, (0, 1)))  # the south-west point of each square
        numbers = is_used.cumsum() - 1
        faces = numbers[first[:, None] + (0, 1, len(columns) + 1, len(columns))]
        y, x = np.divmod(np.flatnonzero(is_used), len(columns))
        y, x = rows[y], columns[x]
        used = y * self.heights.shape[1] + x
        points = np.column_stack([x / lattice.fine, y / lattice.fine, self.heights.take(used)])
        if self.depth is not None:
            self._pull_to_crest(lattice, points, y, x)
        colours = self.colours.reshape(self.heights.size, -1).take(used, axis=0)
        return Patch(points, faces, vtk_meshes.as_bytes(colours))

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
        points[past, :2] = moved = moved.clip(0, lattice.grid.shape[:2])
        height, depth = (
            vtk_meshes.heights_at(of, moved * lattice.fine) for of in (self.heights, self.depth)
        )
        points[past, 2] = height + np.minimum(depth, 0)


def any_corner(by_point: BoolArray) -> BoolArray:
    """Return the squares that have one of these points at a corner."""
    return by_point[1:, 1:] | by_point[1:, :-1] | by_point[:-1, 1:] | by_point[:-1, :-1]


def wall_light(lattice: Lattice, bowl: Bowl) -> FloatArray:
    """Return the brightness of a pit's walls."""
    dx, dy, dz = lattice.grid.block_size
    return baked_light.hillshade(bowl.walls, (dx / lattice.fine, dy / lattice.fine, dz), 1.0)


def crest(lattice: Lattice, bowl: Bowl, drawn: BoolArray) -> FloatArray:
    """Return the ends of the segments where a pit meets the ground, over the drawn squares."""
    ends = contours(bowl.depth, drawn, 0, 1e30)  # No other level is within reach.
    ends[..., 2] = vtk_meshes.heights_at(bowl.walls, ends[..., :2]) + 3 * LIFT / lattice.fine
    return np.asarray(ends / (lattice.fine, lattice.fine, 1))


def bench_step(bowl: Bowl) -> int:
    """Return the number of benches from one contour of a pit to the next."""
    heights = bowl.walls[bowl.depth > 0]
    return max(math.ceil(np.ptp(heights) / _MOST_CONTOURS), 1) if len(heights) else 1


def bench_contours(lattice: Lattice, bowl: Bowl, drawn: BoolArray, step: int) -> FloatArray:
    """Return the ends of level segments through the middle of every ``step`` benches."""
    is_near = any_corner(bowl.depth > 0)
    ends = contours(bowl.walls, drawn & is_near, 0.5, step)
    ends = ends[vtk_meshes.heights_at(bowl.depth, ends[:, 0, :2] / 2 + ends[:, 1, :2] / 2) > 0.1]
    return np.asarray(ends / (lattice.fine, lattice.fine, 1) + (0, 0, LIFT))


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
        vtk_meshes.set_colours(mesh, colours)
    return mesh


def _on_cut_faces(lattice: Lattice, kept: BoolArray) -> tuple[IntArray, IntArray, FloatArray]:
    y, x, outward = lattice.edges(kept)
    return y, x, np.stack([x, y], axis=-1) / lattice.fine + _PROUD * outward[:, None]
