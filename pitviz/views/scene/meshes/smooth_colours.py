"""The lit colour of the smooth ground and walls, at each point of the lattice."""

import numpy as np
import scipy

from pitviz.support.arrays import FloatArray, IntArray
from pitviz.views.scene.block_colours import Paint, ramp
from pitviz.views.scene.meshes import sheets
from pitviz.views.scene.meshes.lattice import Bowl, Lattice
from pitviz.views.scene.meshes.rock_colours import Daylight
from pitviz.views.style import palette

_WALL_SHADES = ramp(palette.PIT_WALL, np.linspace(0, 1, 64))


def smooth_colours(
    lattice: Lattice,
    bowl: Bowl,
    floor: IntArray,
    daylight: Daylight,
    paint: Paint | None,
    walls: Paint | None,
) -> FloatArray:
    """Return RGB for each point as ground, and as wall, with the shape (2, rows, columns, 3).

    A paint shows the highest block that stands in each column.
    """
    light = np.stack([lattice.refined(daylight.hillshade), sheets.wall_light(lattice, bowl)])
    # The light from the sky comes from the block steps, whose pattern must not show.
    sky = lattice.refined(scipy.ndimage.gaussian_filter(daylight.sky, 1.2, mode="nearest"))
    heights = bowl.walls[bowl.depth > 0] if (bowl.depth > 0).any() else bowl.walls
    shares = np.clip((bowl.walls - heights.min()) / max(np.ptp(heights), 1), 0, 1)
    shades = _WALL_SHADES[(shares * (len(_WALL_SHADES) - 1)).astype(np.intp)]
    colours = np.stack([lattice.refined(daylight.ground), shades * light[1, ..., None]])
    colours *= sky[..., None]
    # Painted rock is shaded less, so that it stays true to the legend.
    light *= 0.55 + 0.55 * sky
    if paint:
        _coat(lattice, colours, paint, floor, light)
    if walls:  # Deep shade would be misread as a different dip.
        dug = floor * (floor < lattice.model.ground)
        _coat(lattice, colours[1:], walls, dug, 0.55 + 0.45 * light[1:])
    return colours


def _coat(
    lattice: Lattice, colours: FloatArray, paint: Paint, floor: IntArray, light: FloatArray
) -> None:
    """Lay a paint over the colours. Amounts blend from block to block, and names do not."""
    cells = (floor.astype(np.intp) - 1) * floor.size + np.arange(floor.size).reshape(floor.shape)
    tones = np.where(floor > 0, paint.tones[cells], 0)
    cover = lattice.spread((tones > 0).astype(np.float64))
    # The paint fades out over about one square of the lattice, halfway between the blocks.
    opacity = np.clip(0.5 + (cover - 0.45) * 1.5 * lattice.fine, 0, 1)
    if not (at := opacity > 0).any():
        return
    if paint.legend.swatches:
        present = np.unique(tones[tones > 0])
        shares = [lattice.spread((tones == tone).astype(np.float64))[at] for tone in present]
        rows = present[np.argmax(shares, axis=0)].astype(np.intp)
    else:
        rows = np.rint(lattice.spread(tones.astype(np.float64))[at] / cover[at]).astype(np.intp)
    painted = paint.legend.colours[rows - 1] * light[:, at, None]
    colours[:, at] += (painted - colours[:, at]) * opacity[at][:, None]
