"""The lit colour of the rock, at each corner of each face."""

from typing import NamedTuple

import numpy as np

from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.jit import kernel
from pitviz.views.scene.block_colours import Paint, ramp
from pitviz.views.scene.meshes.block_faces import UP, Faces
from pitviz.views.style import palette

GROUND, PIT, SECTION = range(3)  # what has laid a face bare
_BARE, _PAINTED, _WALL = range(3)  # what colours a face


class Daylight(NamedTuple):
    """The light at each corner of the columns."""

    ground: FloatArray  # RGB, lit
    hillshade: FloatArray
    sky: FloatArray
    faces: FloatArray  # the brightness of a block's faces, by the way that they face


def rock_colours(
    faces: Faces,
    kinds: IntArray,
    ground: IntArray,
    daylight: Daylight,
    paint: Paint | None,
    walls: Paint | None,
) -> IntArray:
    """Return RGB bytes for each corner of each face. ``kinds`` holds GROUND, PIT or SECTION."""
    level, top = faces.cells // ground.size, max(int(ground.max()), 1)
    is_pit, levels = kinds == PIT, np.arange(top)
    deepest = int(level[is_pit].min(initial=top - 1))
    shades = [
        ramp(palette.SECTION, levels / top),
        ramp(palette.PIT_WALL, (levels - deepest) / (top - deepest)),
    ]
    rows, coats = level + top * is_pit, np.full(len(level), _BARE, dtype=np.uint8)
    for coat, layer in ((_PAINTED, paint), (_WALL, walls)):
        if layer:
            tones = layer.tones[faces.cells]
            # The last two corners are the high ones. Rock dug away to nothing has no colour.
            highest = np.maximum(faces.corners[:, 2, 2], faces.corners[:, 3, 2])
            covered = np.flatnonzero((tones > 0) & (is_pit if coat == _WALL else highest > 0))
            rows[covered] = tones[covered].astype(np.intp) + (sum(map(len, shades)) - 1)
            coats[covered] = coat
            shades.append(layer.legend.colours)
    colours = np.empty(faces.corners.shape, dtype=np.uint8)
    _light(
        faces,
        kinds,
        coats,
        rows,
        np.concatenate(shades),
        top,
        daylight,
        colours,
    )
    return colours


@kernel
def _light(
    faces: Faces,
    kinds: IntArray,
    coats: IntArray,
    rows: IntArray,
    shades: FloatArray,
    top: int,
    daylight: Daylight,
    colours: IntArray,
) -> None:
    for at in range(len(kinds)):
        kind, coat, is_top = kinds[at], coats[at], faces.facing[at] == UP
        is_grass = kind == GROUND and coat == _BARE
        for corner in range(4):
            x, y = np.uint32(faces.corners[at, corner, 0]), np.uint32(faces.corners[at, corner, 1])
            lit = daylight.faces[faces.facing[at]]
            if coat == _WALL:  # Deep shade would be misread as a different dip.
                lit = 0.55 + 0.45 * lit
            if is_grass:
                lit = 1.0 if is_top else 0.75
            elif kind == GROUND and is_top:
                lit = daylight.hillshade[y, x]
            sky = 1.0 if kind == SECTION else daylight.sky[y, x]
            # Painted faces are shaded less, so that they stay true to the legend.
            lit *= 255 * (sky if coat == _BARE else 0.55 + 0.55 * sky)
            row = rows[at]
            if kind == SECTION and coat == _BARE:  # One such face may span many levels.
                row = min(int(faces.corners[at, corner, 2]), top - 1)
            for channel in range(3):
                unlit = daylight.ground[y, x, channel] if is_grass else shades[row, channel]
                colours[at, corner, channel] = min(max(unlit * lit, 0.0), 255.0)
