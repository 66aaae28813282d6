"""The ground and the pit from above, as shading and as lines that stay sharp at any size."""

from typing import NamedTuple

import contourpy
import numpy as np
from scipy.ndimage import gaussian_filter

from pitviz.model.block_model import BlockModel
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.meshes import baked_light
from pitviz.views.scene.meshes.block_faces import at_corners, smooth_ground

_MOST_COLUMNS = 240  # along a side. Of a larger grid, only every so many columns are drawn.
_MOST_CONTOURS = 18


class Relief(NamedTuple):
    """Its lines are rows of (x, y), in cells from the grid's corner."""

    shade: FloatArray  # from 0 to 1, at evenly spaced places from edge to edge, south row first
    land: list[FloatArray]  # the rings around the columns that hold rock
    crest: list[FloatArray]  # the rings around the pit
    contours: list[FloatArray]


def relief_of(model: BlockModel, floor: IntArray) -> Relief:
    every = -(-max(model.ground.shape) // _MOST_COLUMNS)
    ground, floor = model.ground[::every, ::every], floor[::every, ::every]
    stretch = np.divide(model.ground.shape, ground.shape)[::-1]
    dug = floor < ground
    walls = at_corners(gaussian_filter(np.where(dug, floor, ground + 0.5), 0.6, mode="nearest"))
    is_near_pit = at_corners(dug.astype(np.float64)) > 0
    heights = smooth_ground(ground)
    heights = np.where(is_near_pit, np.minimum(heights, walls), heights)
    dx, dy, dz = model.grid.block_size
    # The light is from the north-west, because a pit lit from the foot of a map looks like a hill.
    shade = baked_light.hillshade(heights[::-1], (dx * every, dy * every, dz))[::-1]
    is_off_land = at_corners((ground == 0).astype(np.float64)) > 0
    tracer = contourpy.contour_generator(z=np.ma.array(heights, mask=is_off_land))
    step = max(np.ceil(np.ptp(heights) / _MOST_CONTOURS), 1)
    levels = np.arange(np.floor(heights.min()) + 0.5, heights.max(), step)
    return Relief(
        (0.35 + 0.65 * shade).clip(0, 1),
        [ring * stretch for ring in _rings(ground > 0)],
        [ring * stretch for ring in _rings(dug)],
        [np.asarray(line) * stretch for level in levels for line in tracer.lines(level)],
    )


def _rings(inside: BoolArray) -> list[FloatArray]:
    """Return the rings around some columns, with their steps eased but no lone column lost."""
    eased = gaussian_filter(inside.astype(np.float64), 0.55, mode="nearest")
    # Rings are traced beyond the grid and then cut back, so that its own corners stay square.
    tracer = contourpy.contour_generator(z=np.pad(np.pad(eased, 2, mode="edge"), 1))
    return [(np.asarray(ring) - 2.5).clip(0, inside.shape[::-1]) for ring in tracer.lines(0.5)]
