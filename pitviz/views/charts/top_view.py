"""The top view: a small picture of the ground and the pit from above, to draw on."""

import numpy as np
from matplotlib.colors import to_rgb

from pitviz.model.block_model import BlockModel
from pitviz.support.arrays import IntArray
from pitviz.views.scene.meshes import baked_light
from pitviz.views.scene.meshes.block_faces import at_corners, smooth_ground
from pitviz.views.style import palette


def top_view_picture(model: BlockModel, floor: IntArray) -> IntArray:
    """Return the top view as (ny, nx, RGBA) bytes, with the south row first."""
    dug = floor < model.ground
    heights = np.minimum(
        smooth_ground(model.ground), at_corners(np.where(dug, floor, model.ground + 1.0))
    )
    # The light is from the north-west, because a pit lit from the foot of a map looks like a hill.
    shade = baked_light.hillshade(heights[::-1], model.grid.block_size)[::-1][1:, 1:, None]
    colours = (
        np.where(dug[:, :, None], to_rgb(palette.PIT_WALL[1]), to_rgb(palette.GROUND[1])) * shade
    )
    pixels = np.dstack([colours.clip(0, 1), np.where(model.ground > 0, 1, 0.15)])
    return np.asarray(pixels * 255).astype(np.uint8)
