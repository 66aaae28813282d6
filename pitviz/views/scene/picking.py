"""Finding the rock that lies under a point of the view."""

import numpy as np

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
        surface = frame.design.geometry.heights_at(points[:, :2])  # NaN is over no point.
        is_air = points[:, 2] > surface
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
