"""The ore that a design leaves behind, and the waste that it adds, as colours and as cubes."""

from typing import NamedTuple

import numpy as np
import pyvista as pv

from pitviz.design.reconciliation import Reconciliation
from pitviz.model.grid import Grid
from pitviz.support.arrays import FloatArray
from pitviz.views.scene.block_colours import Legend, Paint
from pitviz.views.scene.layers import Layers
from pitviz.views.scene.meshes import baked_light, vtk_meshes
from pitviz.views.scene.meshes.block_faces import block_faces
from pitviz.views.scene.meshes.ground_and_pit import Digging
from pitviz.views.style import palette
from pitviz.views.text import number_format

_AS_BLOCK = 0.5  # A block is drawn if at least this share of it differs.
_NOTE = (
    "Walls are tinted over the ore and under the waste, by its thickness.\n"
    "A cube is a block of which half or more differs."
)


class Differences(NamedTuple):
    paint: Paint  # the blocks that mostly differ, for the cut faces
    stains: FloatArray  # (ny, nx, 4): RGBA for the design's surface
    cubes: pv.PolyData


def differences_of(
    grid: Grid, found: Reconciliation, layers: Layers, digging: Digging
) -> Differences:
    """The ore lies behind the walls, so the surface straight over it is coloured."""
    shown = {}
    if layers.ore_left:
        amount = number_format.rock(found.left_behind.ore.ore, found.shell)
        shown[f"Ore left, {amount}"] = palette.ORE_LEFT, found.left_behind
    if layers.extra_waste:
        amount = number_format.rock(found.extra.waste.waste, found.shell)
        shown[f"Extra waste, {amount}"] = palette.EXTRA_WASTE, found.extra
    legend = Legend.of_names("Against the shell", {name: own[0] for name, own in shown.items()})
    tones, columns = np.zeros(grid.size, dtype=np.uint8), digging.kept.size
    thickness = np.zeros((len(shown), columns))
    for at, (_, part) in enumerate(shown.values()):
        tones[part.cells[part.shares >= _AS_BLOCK]] = at + 1
        thickness[at] = np.bincount(part.cells % columns, part.shares, columns)
    colours = legend.colours[thickness.argmax(axis=0)]
    stains = np.column_stack([colours, np.sqrt(thickness.max(axis=0).clip(0, 1))])
    paint = Paint(tones, legend._replace(note=_NOTE))
    return Differences(paint, stains.reshape(*digging.kept.shape, 4), _cubes(grid, paint, digging))


def _cubes(grid: Grid, paint: Paint, digging: Digging) -> pv.PolyData:
    """Draw the blocks a little small, so that no face of one lies in a berm or a cut."""
    cells = np.flatnonzero(paint.tones)
    z, y, x = np.unravel_index(cells, grid.array_shape)
    stands = digging.kept[y, x] & (z < digging.top)
    cube = block_faces(np.ones((1, 1, 1), dtype=np.bool_))
    corners = np.column_stack([x, y, z])[stands, None, None] + 0.5 + 0.8 * (cube.corners - 0.5)
    light = baked_light.FACE_BRIGHTNESS[cube.facing, None]
    colours = paint.colours(cells[stands])[:, None] * light
    return vtk_meshes.quads(grid, corners.reshape(-1, 4, 3), colours.reshape(-1, 3))
