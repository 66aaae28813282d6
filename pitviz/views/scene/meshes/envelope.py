"""The bound, as a translucent envelope around the pit."""

import numpy as np
import pyvista as pv
import scipy
from matplotlib.colors import to_rgb

from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.meshes import sheets, vtk_meshes
from pitviz.views.scene.meshes.lattice import Lattice
from pitviz.views.style import palette

_BLUE = np.array(to_rgb(palette.BOUND))
_UNDER = 0.06  # cells by which it lies under the pit, where the two meet
_APART = 0.4  # Its contours are drawn only where it is this many cells under the pit.
_LID, _BAND, _BARE = 0.42, 0.3, 0.3  # opacities: the ground over it, a cut through it, and alone


class Envelope:
    def __init__(self, lattice: Lattice, depths: IntArray, top: int) -> None:
        """Make the envelope of a bound's depths, as far up as the level ``top``."""
        floor = np.minimum(lattice.grid.shape[2] - depths, lattice.model.ground)
        self._lattice, self.bowl = lattice, lattice.bowl(floor).under(top)
        self.inside = self.bowl.depth > 0
        everywhere, step = sheets.any_corner(self.inside), sheets.bench_step(self.bowl)
        self._contours = sheets.bench_contours(lattice, self.bowl, everywhere, step)
        x, y = (self._contours[..., :2].mean(axis=1) * lattice.fine).astype(np.intp).T
        self._squares = np.ravel_multi_index((y, x), everywhere.shape, mode="clip")
        # The surface is the same for every pit that lies inside it, so the last one is kept.
        self._last: tuple[object, pv.PolyData] | None = None

    def meshes(
        self, dug: FloatArray, kept: BoolArray, steps: IntArray | None, is_buried: bool
    ) -> dict[str, pv.PolyData]:
        """Return its surface and its outline, but not where a larger pit has dug them away.

        ``dug`` is the top of the standing rock, and ``steps`` the pit's floor if that is drawn as
        blocks. While it ``is_buried``, it is seen through the ground and on the cut faces.
        """
        lattice, grid, own = self._lattice, self._lattice.grid, self.bowl.surface
        kept = kept & (lattice.model.ground > 0)
        is_gone = own > dug + _UNDER
        drawn = lattice.squares(kept) & sheets.any_corner(self.inside & ~is_gone)
        heights = np.minimum(own, dug)
        if steps is not None:  # The corners of the steps reach under the pit's smooth surface.
            heights = np.minimum(heights, _lowest(lattice, steps))
        edge = sheets.cut_line(lattice, self.bowl, kept)
        below = vtk_meshes.heights_at(dug, edge[..., :2] * lattice.fine) + 2 * _UNDER
        standing = lattice.squares(kept) & ~sheets.any_corner(is_gone)
        lines = [sheets.crest(lattice, self.bowl, standing), edge[(edge[..., 2] <= below).all(1)]]
        apart = standing & ~sheets.any_corner(own > dug - _APART)
        parts = {
            "bound": self._surface(heights - _UNDER, drawn, is_buried),
            "bound outline": vtk_meshes.segments(grid, np.concatenate(lines)),
            "bound contours": vtk_meshes.segments(grid, self._contours[apart.take(self._squares)]),
        }
        if is_buried and len(edge):
            band = sheets.cut_band(lattice, own, dug, kept, np.append(_BLUE, _BAND))
            parts["bound band"] = band.mesh(grid)
        return parts

    def _surface(self, heights: FloatArray, drawn: BoolArray, is_buried: bool) -> pv.PolyData:
        key = heights.tobytes(), drawn.tobytes(), is_buried
        if self._last is not None and self._last[0] == key:
            return self._last[1]
        lattice, depth = self._lattice, self.bowl.depth
        colours = _BLUE * sheets.wall_light(lattice, self.bowl)[..., None]
        if is_buried:
            # It darkens quickly with depth, or it would look like water on the ground. Its rim is
            # not trimmed, or it would stand out of a pit's crest.
            shade = 0.3 + 0.7 * np.exp(-6 * depth.clip(0) / max(depth.max(), 1))
            sheet = sheets.Sheet(heights, colours * shade[..., None])
        else:
            colours = np.dstack([colours, np.full(depth.shape, _BARE)])
            sheet = sheets.Sheet(heights - np.minimum(depth, 0), colours, depth)
        self._last = key, sheet.patch(lattice, drawn).mesh(lattice.grid)
        return self._last[1]


def as_lid(colours: FloatArray, is_glass: BoolArray) -> FloatArray:
    """Return the ground's colours with an opacity, so that the bound shows through the glass."""
    return np.concatenate([colours, np.where(is_glass, _LID, 1.0)[..., None]], axis=-1)


def _lowest(lattice: Lattice, floor: IntArray) -> FloatArray:
    """Return the height of the lowest dug column at each corner, on the lattice."""
    dug = np.where(floor < lattice.model.ground, floor, lattice.grid.shape[2])
    edged = np.pad(dug, ((0, 1), (0, 1)), mode="edge")
    return lattice.refined(scipy.ndimage.minimum_filter(edged, 2, mode="nearest").astype(float))
