"""The lines on the rock: the contours of the ground and the benches, the crest and the grid."""

import numpy as np
import pyvista as pv

from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.axis_labels import tick_places
from pitviz.views.scene.meshes import sheets, vtk_meshes
from pitviz.views.scene.meshes.ground_and_pit import Digging, Relief


def pit_lines(relief: Relief, digging: Digging, step: int | None) -> dict[str, pv.PolyData]:
    """Return the crest, and a contour every ``step`` benches, or else the edges of the steps."""
    lattice, ground = relief.lattice, relief.model.ground
    shown = digging.open_columns & (ground > 0)
    squares = lattice.squares(shown)
    if step:
        benches = sheets.bench_contours(lattice, digging.bowl, squares, step)
    else:
        benches = _step_edges(digging.floor, digging.floor < ground, shown)
    lines = {"benches": benches, "crest": sheets.crest(lattice, digging.bowl, squares)}
    return {name: vtk_meshes.segments(lattice.grid, ends) for name, ends in lines.items()}


def ground_contours(relief: Relief, digging: Digging) -> pv.PolyData:
    return _on_ground(relief, digging, relief.contours)


def coordinate_grid(relief: Relief, digging: Digging, box: FloatArray) -> pv.PolyData:
    grid, lines = relief.model.grid, []
    for axis in (0, 1):
        along = np.arange(grid.shape[1 - axis] + 1.0)
        for place in tick_places(grid, box, axis) + box[0, axis]:
            across = np.full(len(along), place / grid.block_size[axis])
            lines.append(np.column_stack([across, along][:: 1 - 2 * axis]))
    return _on_ground(relief, digging, lines)


def _on_ground(relief: Relief, digging: Digging, lines: list[FloatArray]) -> pv.PolyData:
    ground = relief.model.ground
    is_dug = sheets.any_corner(relief.lattice.at_corners(digging.bowl.depth) > 0.3)
    intact = (digging.heights == ground) & (ground > 0) & ~is_dug
    return vtk_meshes.draped(relief.model.grid, lines, relief.smooth, intact)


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
