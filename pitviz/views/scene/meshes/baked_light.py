"""Daylight, worked out once for each surface, so that turning the view costs nothing extra."""

import math

import numpy as np

from pitviz.model.grid import Triple
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.views.scene.meshes.block_faces import NORMALS, at_corners

_SUN = np.array([-0.42, -0.5, 0.76])  # the direction to the sun, high in the south-west
# A second light makes the faces that are turned from the sun differ from one another.
_FILL = np.array([0.85, 0.3, 0.43])
_REACH = (1, 2, 4, 7, 12, 20)  # distances, in blocks, at which the horizon is sampled


def brightness(normals: FloatArray) -> FloatArray:
    sun, fill = np.maximum(normals @ _SUN, 0), np.maximum(normals @ _FILL, 0)
    return np.asarray(0.46 + 0.56 * sun + 0.24 * fill)


FACE_BRIGHTNESS = brightness(NORMALS.astype(np.float64))


def hillshade(heights: FloatArray, block_size: Triple, relief: float = 1.6) -> FloatArray:
    """Return the brightness of a smooth surface whose heights are in blocks.

    The heights are multiplied by ``relief``, or low hills would look flat.
    """
    dx, dy, dz = block_size
    north, east = np.gradient(heights * dz * relief, dy, dx)
    normals = np.stack([-east, -north, np.ones_like(east)], axis=-1)
    return brightness(normals / np.linalg.norm(normals, axis=-1, keepdims=True))


def open_sky(heights: IntArray, block_size: Triple) -> FloatArray:
    """Return the share of the sky's light, up to 1, that reaches each corner of the columns."""
    dx, dy, dz = block_size
    ny, nx = heights.shape
    margin = _REACH[-1]
    own = (heights * dz).astype(np.float32)
    edged = np.pad(own, margin, mode="edge")
    hidden = np.zeros_like(own)
    for east, north in ((1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)):
        horizon = np.zeros_like(own)
        for reach in _REACH:
            y, x = margin + north * reach, margin + east * reach
            run = reach * math.hypot(east * dx, north * dy)
            np.maximum(horizon, (edged[y : y + ny, x : x + nx] - own) / run, out=horizon)
        towards_sun = max(0.0, (east * _SUN[0] + north * _SUN[1]) / math.hypot(east, north))
        hidden += horizon / np.sqrt(horizon**2 + 1) * (0.05 + 0.11 * float(towards_sun))
    return at_corners(1.0 - hidden.astype(np.float64))
