"""Additions to a frame: bench contours, the crest, the grid and the exploded view."""

from dataclasses import replace

import numpy as np

from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.axis_labels import tick_places
from pitviz.views.scene.block_colours import Paint
from pitviz.views.scene.frame import Frame
from pitviz.views.scene.meshes import baked_light, vtk_meshes
from pitviz.views.scene.meshes.block_faces import block_faces
from pitviz.views.scene.meshes.ground_and_pit import Relief

_PARTS = 5  # An exploded view has at most this many parts, so more shells are grouped.
_APART = 0.8  # the spacing of those parts, as a share of the pit's depth


def with_lines(frame: Frame, relief: Relief, floor: IntArray) -> Frame:
    """Add the bench contours, the crest and the coordinate grid, if the layers ask for them."""
    model, layers, grid = frame.model, frame.layers, frame.model.grid
    shown = (frame.heights == floor) & (floor > 0)
    dug, intact = floor < model.ground, shown & (floor == model.ground)
    if layers.benches and dug.any():
        if layers.smooth:
            levels = np.arange(floor[dug].min(), model.ground.max()) + 0.5
            lines = vtk_meshes.level_lines(grid, relief.eased(floor), levels, dug & shown)
        else:
            lines = vtk_meshes.segments(grid, _step_edges(floor, dug, shown))
        frame.meshes["benches"] = lines
        frame.meshes["rim"] = vtk_meshes.crest_line(grid, dug, relief.smooth, frame.heights > 0)
    if layers.grid and layers.ground:
        grid_lines = []
        for axis in (0, 1):
            along = np.arange(grid.shape[1 - axis] + 1.0)
            for place in tick_places(grid, frame.box, axis) + frame.box[0, axis]:
                across = np.full(len(along), place / grid.block_size[axis])
                grid_lines.append(np.column_stack([across, along][:: 1 - 2 * axis]))
        frame.meshes["grid"] = vtk_meshes.draped(grid, grid_lines, relief.smooth, intact)
    return frame


def exploded(frame: Frame, kept: BoolArray, shells: Paint) -> Frame:
    """Add the dug shells floating above the pit, with the first shell highest."""
    result, grid = frame.result, frame.model.grid
    assert result is not None
    held = result.cells_in(frame.layers.shell) & result.values.rock
    numbers = np.where(held, shells.tones, 0).reshape(grid.array_shape)
    sizes = np.bincount(numbers.ravel())[1:].cumsum()
    if not len(sizes):
        return frame
    ends = np.unique([0, *sizes.searchsorted(np.linspace(0, sizes[-1], _PARTS + 1)[1:]) + 1])
    if len(present := np.unique(numbers)) <= _PARTS + 1:
        ends = present
    step = _APART * result.figures_of(frame.layers.shell).depth / grid.block_size[2]
    corners, colours = [], []
    for part in range(1, len(ends)):
        faces = block_faces((numbers > ends[part - 1]) & (numbers <= ends[part]) & kept)
        corners.append(faces.corners + np.array([0, 0, (len(ends) - part) * step]))
        colours.append(
            shells.colours(faces.cells) * baked_light.FACE_BRIGHTNESS[faces.facing][:, None]
        )
    frame.meshes["blocks"] = vtk_meshes.quads(
        grid, np.concatenate(corners), np.concatenate(colours)
    )
    headroom = (len(ends) - 1) * step * grid.block_size[2]
    legends = (shells.legend, *(key for key in frame.legends if key.title != shells.legend.title))
    return replace(frame, headroom=headroom, legends=legends)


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
