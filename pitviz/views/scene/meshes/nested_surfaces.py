"""Several pits at once, as smooth surfaces one inside another."""

from typing import NamedTuple

import numpy as np
import pyvista as pv
from matplotlib.colors import to_rgb

from pitviz.model.settings.presentation import Nesting
from pitviz.support.arrays import BoolArray, FloatArray
from pitviz.views.scene.meshes import sheets, vtk_meshes
from pitviz.views.scene.meshes.lattice import Bowl, Lattice
from pitviz.views.scene.meshes.vtk_meshes import Patch

_GAP = 0.05  # cells between two pits that share a wall, so that the inner one is seen
_CLEAR = 0.4  # cells between two crests that can be told apart
_APART = 0.55  # the spacing of exploded pits, as a share of the largest one's depth
_OPACITY = 0.58  # of each translucent pit


class NestedPit(NamedTuple):
    bowl: Bowl
    colour: str


class Nest(NamedTuple):
    meshes: dict[str, pv.PolyData]
    crests: list[FloatArray]  # the points of each pit's crest, in metres
    lift: float  # the cells by which the smallest pit is raised


def nest(
    lattice: Lattice,
    pits: list[NestedPit],
    kept: BoolArray,
    style: Nesting,
    step: int | None,
) -> Nest:
    """Draw pits that run from the smallest to the largest, with a contour every ``step`` benches.

    They are drawn only over the ``kept`` columns.
    """
    kept = kept & (lattice.model.ground > 0)
    squares, grid = lattice.squares(kept), lattice.grid
    apart = _APART * float(pits[-1].bowl.depth.max()) if style == "exploded" else _GAP
    patches, outlines, contours, crests = [], [], [np.zeros((0, 2, 3))], []
    # The outer pits come first, since translucent ones must be drawn from the back.
    for rank, (bowl, colour) in enumerate(reversed(pits)):
        lift, rgb = np.array([0, 0, _GAP + rank * apart]), np.array(to_rgb(colour))
        colours = _colours(lattice, bowl, rgb)
        if style == "translucent":
            colours = np.dstack([colours, np.full(bowl.depth.shape, _OPACITY if rank else 0.85)])
        sheet = sheets.Sheet(bowl.walls + lift[2], colours, bowl.depth)
        patches.append(sheet.patch(lattice, squares))
        crest = sheets.crest(lattice, bowl, squares) + lift
        edge = sheets.cut_line(lattice, bowl, kept) + lift
        outlines.append((np.concatenate([crest, edge]), 0.3 + 0.7 * rgb))
        points = (crest if len(crest) else edge)[:, 0] * grid.block_size
        if rank + 1 < len(pits) and style != "exploded":
            points = clear_of(lattice, points, pits[-rank - 2].bowl)
        crests.append(points)
        if step and (style != "translucent" or not rank):
            contours.append(sheets.bench_contours(lattice, bowl, squares, step) + lift)
    meshes = {
        "shells": Patch.joined(patches).mesh(grid),
        "shell crests": sheets.coloured_lines(lattice, outlines),
        "benches": vtk_meshes.segments(grid, np.concatenate(contours)),
    }
    return Nest(meshes, crests[::-1], (len(pits) - 1) * apart if style == "exploded" else 0.0)


def clear_of(lattice: Lattice, crest: FloatArray, inner: Bowl) -> FloatArray:
    """Return the points of a crest that an inner pit does not share, or all if it shares them all.

    A label that pointed at a shared crest would seem to name the inner pit.
    """
    places = crest[:, :2] / lattice.grid.block_size[:2] * lattice.fine
    is_clear = vtk_meshes.heights_at(inner.depth, places) < -_CLEAR
    return crest[is_clear] if is_clear.any() else crest


def _colours(lattice: Lattice, bowl: Bowl, rgb: FloatArray) -> FloatArray:
    """Light a pit's colour, and darken it with depth so that its shape is seen."""
    deep = np.clip(bowl.depth / max(float(bowl.depth.max()), 1e-9), 0, 1)
    light = (0.3 + 0.72 * sheets.wall_light(lattice, bowl)) * (1 - 0.3 * deep)
    return np.asarray(rgb * light[..., None])
