"""The shape of a design as it is drawn, in pieces that each lie in one block."""

from typing import NamedTuple

import numpy as np
import scipy

from pitviz.design.geometry import Geometry
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.design.collar import collar_of
from pitviz.views.scene.design.dicing import Pieces, diced
from pitviz.views.scene.meshes.lattice import Bowl, Lattice


class Skin(NamedTuple):
    """Faces that each lie in one block, in cells."""

    corners: FloatArray  # (n, 4, 3)
    sources: IntArray  # the triangle that each was cut from
    x: IntArray  # x, y and z give the block of rock behind each
    y: IntArray
    z: IntArray

    def where(self, keep: BoolArray) -> "Skin":
        return self if keep.all() else Skin._make(part[keep] for part in self)

    def over(self, columns: BoolArray) -> "Skin":
        return self.where(columns[self.y, self.x])


class Excavation(NamedTuple):
    walls: Skin  # the design's surface
    collar: Skin
    hole: BoolArray  # (ny, nx): the columns that those two cover
    floor: IntArray  # (ny, nx): the cells of each column whose middles are not dug
    bowl: Bowl  # It lies just under the surface, so that nothing drawn on it shows through.


def excavation_of(lattice: Lattice, geometry: Geometry, fine: int) -> Excavation:
    """Cut the design into pieces, ``fine`` to the side of a column."""
    surface, ground = geometry.surface, lattice.model.ground
    walls = _skin(lattice, diced(geometry.to_cells(surface.points)[surface.triangles], fine))
    rims = [geometry.to_cells(rim) for rim in geometry.rims]
    hole, around = collar_of(lattice.ground, lattice.fine, rims)
    collar = _skin(lattice, diced(around, lattice.fine))
    return Excavation(walls, collar, hole, _floor(walls, collar, ground), _bowl(lattice, walls))


def _skin(lattice: Lattice, pieces: Pieces) -> Skin:
    # A berm on the top of a block belongs to that block, and not to the air over it.
    middles = (pieces.corners[:, 0] + pieces.corners[:, 1] + pieces.corners[:, 2]) / 3
    cells = (middles - (0, 0, 1e-4)).astype(np.intp).clip(0, np.subtract(lattice.grid.shape, 1))
    return Skin(*pieces, *cells.T)


def _floor(walls: Skin, collar: Skin, ground: IntArray) -> IntArray:
    volumes = np.zeros(ground.size)  # A column's area is 1, so these are mean heights.
    for corners, _, x, y, _ in (walls, collar):
        one, other = corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]
        areas = abs(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]) / 2
        under = areas * corners[..., 2].mean(axis=1)
        volumes += np.bincount(y * ground.shape[1] + x, under, ground.size)
    floor = ground.copy()
    floor[walls.y, walls.x] = np.rint(volumes.reshape(ground.shape)[walls.y, walls.x])
    return np.minimum(floor, ground)


def _bowl(lattice: Lattice, walls: Skin) -> Bowl:
    lowest = np.full(lattice.model.ground.shape, np.inf)
    np.minimum.at(lowest, (walls.y, walls.x), walls.corners[..., 2].min(axis=1))
    by_square = np.pad(lowest.repeat(lattice.fine, 0).repeat(lattice.fine, 1), (0, 1), "edge")
    heights = scipy.ndimage.minimum_filter(by_square, 2, mode="nearest")
    heights = np.minimum(heights, lattice.ground + 1)
    return Bowl(heights, lattice.ground - heights)
