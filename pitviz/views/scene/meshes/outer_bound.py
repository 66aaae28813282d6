"""The outer bound, as a tint on the ground inside its crest, or as a surface without the ground."""

import numpy as np
import pyvista as pv
from matplotlib.colors import to_rgb

from pitviz.views.scene.meshes import sheets, vtk_meshes
from pitviz.views.scene.meshes.ground_and_pit import Digging
from pitviz.views.scene.meshes.lattice import Bowl, Lattice
from pitviz.views.style import palette

_TINT, _BARE = 0.42, 0.25  # opacities: on the ground, and with no ground
_APART = 0.1  # cells by which it lies over the ground, or under a pit that shares its wall


def outer_meshes(
    lattice: Lattice, bowl: Bowl, digging: Digging, bound: Bowl | None, is_buried: bool
) -> dict[str, pv.PolyData]:
    """Return its meshes. The tint stops at the pit, and at any ``bound``, which has its own."""
    grid, rgb = lattice.grid, np.array(to_rgb(palette.OUTER))
    kept = digging.kept & (lattice.model.ground > 0)
    squares = lattice.squares(kept)
    edge = sheets.cut_line(lattice, bowl, kept)
    lines = np.concatenate([sheets.crest(lattice, bowl, squares), edge])
    meshes = {"outer crest": vtk_meshes.segments(grid, lines)}
    if not is_buried:
        lit = rgb * sheets.wall_light(lattice, bowl)[..., None]
        colours = np.dstack([lit, np.full(bowl.depth.shape, _BARE)])
        sheet = sheets.Sheet(bowl.walls - _APART, colours, bowl.depth)
        return meshes | {"outer": sheet.patch(lattice, squares).mesh(grid)}
    inner = [digging.bowl, *filter(None, [bound])]
    # The ring is above zero between its own crest and the crests inside it.
    ring = np.min([bowl.depth, *(-own.depth for own in inner)], axis=0)
    tint, ground = np.append(rgb, _TINT), np.minimum(lattice.ground, digging.top)
    heights = ground + _APART - np.minimum(ring, 0)
    sheet = sheets.Sheet(heights, np.tile(tint, (*ring.shape, 1)), ring)
    return meshes | {"outer ground": sheet.patch(lattice, squares).mesh(grid)}
