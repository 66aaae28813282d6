"""Lines and dots that are drawn over the rock, so that it never hides them."""

from itertools import product

import numpy as np
import pyvista as pv

from pitviz.model.block_model import BlockModel
from pitviz.model.grid import Grid, Triple
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.meshes import vtk_meshes

_RINGS = 12
_DOTS = 5000
_CORNERS = np.array(list(product((0.0, 1.0), repeat=3)))
_EDGES = np.array(
    [(a, b) for a, b in product(_CORNERS, repeat=2) if (b - a).sum() == abs(b - a).sum() == 1]
)


def centres(grid: Grid, cells: IntArray) -> FloatArray:
    """Return the centres of these cells, measured in cells from the grid's corner."""
    return np.column_stack(np.unravel_index(cells, grid.array_shape)[::-1]).astype(np.float64) + 0.5


def cone_outline(model: BlockModel, cell: int, cone: BoolArray | None) -> pv.PolyData:
    """Return the block's edges, and rings around its cone up to the ground."""
    grid = model.grid
    parts = [_EDGES + centres(grid, np.array([cell])) - 0.5]
    if cone is not None:
        inside, ground = cone.reshape(grid.array_shape), model.ground
        lowest = cell // ground.size
        for level in range(lowest + 1, grid.shape[2], (grid.shape[2] - lowest) // _RINGS + 1):
            parts.append(vtk_meshes.level_outline(inside[level], level + 0.5, ground >= level))
    return vtk_meshes.segments(grid, np.concatenate(parts))


def dots(grid: Grid, points: FloatArray | tuple[Triple, ...]) -> pv.PolyData:
    if not len(points):
        return pv.PolyData()
    return pv.PolyData((np.array(points[:_DOTS]) * grid.block_size).astype(np.float32))
