"""The lines on the rock: the contours of the ground and the benches, the crest and the grid."""

import numpy as np
import pyvista as pv

from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.axis_labels import tick_places
from pitviz.views.scene.meshes import sheets, vtk_meshes
from pitviz.views.scene.meshes.ground_and_pit import Digging, Relief
from pitviz.views.scene.meshes.marching_squares import contours


def pit_lines(relief: Relief, digging: Digging, step: int | None) -> dict[str, pv.PolyData]:
    """Return the crest, and a contour every ``step`` benches, or else the edges of the steps."""
    lattice, ground = relief.lattice, relief.model.ground
    shown = digging.open_columns
    squares = lattice.squares(shown)
    if step:
        benches = sheets.bench_contours(lattice, digging.bowl, squares, step)
    else:
        benches = _step_edges(digging.floor, digging.floor < ground, shown)
    lines = {"benches": benches, "crest": sheets.crest(lattice, digging.bowl, squares)}
    return {name: vtk_meshes.segments(lattice.grid, ends) for name, ends in lines.items()}


def ground_contours(relief: Relief, digging: Digging) -> pv.PolyData:
    grid = relief.model.grid
    if not len(levels := (relief.contour_levels - grid.corner[2]) / grid.block_size[2]):
        return pv.PolyData()
    ends = contours(
        relief.smooth, _intact(relief, digging), levels[0] + 1e-6, levels[1] - levels[0]
    )
    return vtk_meshes.segments(grid, np.add(ends, (0, 0, vtk_meshes.LIFT)))


def coordinate_grid(relief: Relief, digging: Digging, box: FloatArray) -> pv.PolyData:
    grid, lines = relief.model.grid, []
    for axis in (0, 1):
        along = np.arange(grid.shape[1 - axis] + 1.0)
        for place in tick_places(grid, box, axis) + box[0, axis]:
            across = np.full(len(along), place / grid.block_size[axis])
            lines.append(np.column_stack([across, along][:: 1 - 2 * axis]))
    return vtk_meshes.draped(grid, lines, relief.smooth, _intact(relief, digging))


def _intact(relief: Relief, digging: Digging) -> BoolArray:
    """Return the columns where the ground still stands."""
    ground = relief.model.ground
    is_dug = sheets.any_corner(relief.lattice.at_corners(digging.bowl.depth) > 0.3)
    return np.asarray((digging.heights == ground) & (ground > 0) & ~is_dug)


def _step_edges(floor: IntArray, dug: BoolArray, shown: BoolArray) -> FloatArray:
    """Return the outer edge of every bench, as (n, 2 ends, 3) in cells."""
    ends = []
    for east, north in ((1, 0), (0, 1)):
        here, there = np.s_[: -north or None, : -east or None], np.s_[north:, east:]
        is_step = (floor[here] != floor[there]) & dug[here] & dug[there]
        y, x = np.nonzero(is_step & shown[here] & shown[there])
        z = np.maximum(floor[here], floor[there])[y, x] + 0.06
        ends.append(np.array([[x + east, y + north, z], [x + 1, y + 1, z]]).transpose(2, 0, 1))
    return np.concatenate(ends)
