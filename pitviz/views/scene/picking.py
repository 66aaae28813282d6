"""Finding the rock that lies under a point of the view."""

from dataclasses import replace

import numpy as np

from pitviz.study.design_result import PitDesign
from pitviz.support.arrays import FloatArray
from pitviz.views.scene.frame import Frame


def first_rock(frame: Frame, start: FloatArray, direction: FloatArray) -> FloatArray | None:
    """Return the point, in cells, where a line of sight first meets the rock that is drawn.

    ``start`` is in metres from the grid's corner.
    """
    grid, heights = frame.model.grid, frame.heights
    extent = np.multiply(grid.shape, grid.block_size)
    nearest = start + direction * ((extent / 2 - start) @ direction)
    reach = float(np.linalg.norm(extent)) / 2
    steps = min(int(16 * reach / min(grid.block_size)), 40_000)
    points = nearest + np.linspace(-reach, reach, steps)[:, None] * direction
    points = points[((points >= 0) & (points < extent)).all(axis=1)]
    x, y, z = np.minimum(points // grid.block_size, np.array(grid.shape) - 1).astype(np.intp).T
    is_drawn = z < heights[y, x]
    if frame.design is not None:
        is_air = points[:, 2] > _heights_along(frame.design, start, direction, points)
        is_drawn &= ~is_air
        if not frame.layers.ground:
            is_drawn &= np.roll(is_air, 1)
    elif not frame.layers.ground:  # Without the ground, only the pit's own surface is drawn.
        is_drawn &= np.roll(~is_drawn & (z < frame.model.ground[y, x]), 1)
    for floor in frame.inner_floors:
        is_under = z < floor[y, x]
        is_drawn |= is_under & np.roll(~is_under & (z < frame.model.ground[y, x]), 1)
    if frame.loose is not None:
        is_drawn |= frame.loose[z, y, x]
    return np.asarray(points[is_drawn.argmax()] / grid.block_size) if is_drawn.any() else None


def _heights_along(
    design: PitDesign, start: FloatArray, direction: FloatArray, points: FloatArray
) -> FloatArray:
    """Return the design's height under these points of a line, or NaN where it cuts no rock."""
    # Only the triangles under the line are searched, since indexing all would stall the pointer.
    surface = design.geometry.surface
    across = (-direction[1], direction[0]) if direction[:2].any() else (1.0, 0.0)
    is_left = ((surface.points[:, :2] - start[:2]) @ across > 0)[surface.triangles]
    under = surface.triangles[(is_left[:, 0] != is_left[:, 1]) | (is_left[:, 0] != is_left[:, 2])]
    strip = replace(design.geometry, surface=surface._replace(triangles=under))
    return strip.heights_at(points[:, :2])
