"""The lines on the rock: the contours of the ground and the benches, the crest and the grid."""

import numpy as np
import pyvista as pv

from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.axis_labels import coordinate_along, round_step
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
    """Return lines of round eastings and northings, which cross a rotated model at an angle."""
    grid, parts = relief.model.grid, []
    y, x = np.indices(relief.smooth.shape)
    corners = grid.to_mine(np.stack([x, y, relief.smooth], axis=-1))
    for axis in (0, 1):
        field, step = corners[..., coordinate_along(grid, axis)], round_step(grid, box, axis)
        parts.append(contours(field, _intact(relief, digging), field.min() // step * step, step))
    ends = np.concatenate(parts)
    ends[..., 2] = vtk_meshes.heights_at(relief.smooth, ends[..., :2]) + vtk_meshes.LIFT
    return vtk_meshes.segments(grid, ends)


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
