"""The bound, as a translucent envelope around the pit."""

from typing import NamedTuple

import numpy as np
import pyvista as pv
import scipy
from matplotlib.colors import to_rgb

from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.meshes import sheets, vtk_meshes
from pitviz.views.scene.meshes.lattice import Bowl, Lattice
from pitviz.views.style import palette

_BLUE = np.array(to_rgb(palette.BOUND))
_UNDER = 0.06  # cells by which it lies under the pit, where the two meet
_LID, _BAND, _BARE = 0.42, 0.3, 0.3  # opacities: the ground over it, a cut through it, and alone


class Envelope(NamedTuple):
    bowl: Bowl
    light: FloatArray

    @classmethod
    def of(cls, lattice: Lattice, depths: IntArray, top: int) -> "Envelope":
        """Make the envelope of a bound's depths, as far up as the level ``top``."""
        floor = np.minimum(lattice.grid.shape[2] - depths, lattice.model.ground)
        bowl = lattice.bowl(floor).under(top)
        return cls(bowl, sheets.wall_light(lattice, bowl))

    @property
    def inside(self) -> BoolArray:
        return self.bowl.depth > 0

    @property
    def _deepest(self) -> float:
        return max(float(self.bowl.depth.max()), 1.0)

    def meshes(
        self,
        lattice: Lattice,
        dug: FloatArray,
        kept: BoolArray,
        steps: IntArray | None,
        is_buried: bool,
    ) -> dict[str, pv.PolyData]:
        """Return its surface and its outline, but not where a larger pit has dug them away.

        ``dug`` is the top of the standing rock, and ``steps`` the pit's floor if that is drawn as
        blocks. While it ``is_buried``, it is seen through the ground and on the cut faces.
        """
        grid, own = lattice.grid, self.bowl.surface
        kept = kept & (lattice.model.ground > 0)
        is_gone = own > dug + _UNDER
        drawn = lattice.squares(kept) & sheets.any_corner(self.inside & ~is_gone)
        heights = np.minimum(own, dug)
        if steps is not None:  # The corners of the steps reach under the pit's smooth surface.
            heights = np.minimum(heights, _lowest(lattice, steps))
        colours = _BLUE * self.light[..., None]
        if is_buried:  # It darkens quickly with depth, or it would look like water on the ground.
            colours *= 0.3 + 0.7 * np.exp(-6 * self.bowl.depth.clip(0) / self._deepest)[..., None]
        # Under the ground its rim is not trimmed, or it would stand out of a pit's crest.
        sheet = sheets.Sheet(heights - _UNDER, colours)
        if not is_buried:
            rising = sheet.heights - np.minimum(self.bowl.depth, 0)
            sheet = sheets.Sheet(
                rising, np.dstack([colours, np.full(own.shape, _BARE)]), self.bowl.depth
            )
        edge = sheets.cut_line(lattice, self.bowl, kept)
        below = vtk_meshes.heights_at(dug, edge[..., :2] * lattice.fine) + 2 * _UNDER
        standing = lattice.squares(kept) & ~sheets.any_corner(is_gone)
        lines = [sheets.crest(lattice, self.bowl, standing), edge[(edge[..., 2] <= below).all(1)]]
        apart = standing & ~sheets.any_corner(own > dug - 0.4)
        contours = sheets.bench_contours(lattice, self.bowl, apart, sheets.bench_step(self.bowl))
        parts = {
            "bound": sheet.patch(lattice, drawn).mesh(grid),
            "bound outline": vtk_meshes.segments(grid, np.concatenate(lines)),
            "bound contours": vtk_meshes.segments(grid, contours),
        }
        if is_buried:
            band = sheets.cut_band(lattice, own, dug, kept, np.append(_BLUE, _BAND))
            parts["bound band"] = band.mesh(grid)
        return parts


def as_lid(colours: FloatArray, is_glass: BoolArray) -> FloatArray:
    """Return the ground's colours with an opacity, so that the bound shows through the glass."""
    return np.concatenate([colours, np.where(is_glass, _LID, 1.0)[..., None]], axis=-1)


def _lowest(lattice: Lattice, floor: IntArray) -> FloatArray:
    """Return the height of the lowest dug column at each corner, on the lattice."""
    dug = np.where(floor < lattice.model.ground, floor, lattice.grid.shape[2])
    edged = np.pad(dug, ((0, 1), (0, 1)), mode="edge")
    return lattice.refined(scipy.ndimage.minimum_filter(edged, 2, mode="nearest").astype(float))
