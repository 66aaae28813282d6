"""The regular grid that a block model sits on."""

import math
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from pitviz.model.units import METRES, LengthUnit
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError

Shape: TypeAlias = tuple[int, int, int]
Triple: TypeAlias = tuple[float, float, float]


def check_shape(shape: Shape) -> None:
    if len(shape) != 3 or any(count < 1 for count in shape):
        raise InputError("The grid needs three counts of 1 or more: east, north and up.")


def check_block_size(block_size: Triple) -> None:
    if len(block_size) != 3 or not all(math.isfinite(size) and size > 0 for size in block_size):
        raise InputError("The block size needs three lengths above zero: east, north and up.")


def axes_at(bearing: float) -> FloatArray:
    """Return the directions of x, y and z, one row each, in a grid of this bearing."""
    sin, cos = math.sin(math.radians(bearing)), math.cos(math.radians(bearing))
    return np.array([(cos, -sin, 0.0), (sin, cos, 0.0), (0.0, 0.0, 1.0)])


@dataclass(frozen=True)
class Grid:
    """At a bearing of 0, x is east, y north and z up. Cells count x fastest, then y, then z."""

    shape: Shape  # nx, ny, nz
    block_size: Triple = (1.0, 1.0, 1.0)
    origin: Triple = (0.0, 0.0, 0.0)  # centre of cell 0: east, north and elevation
    # The grid is turned about its origin, so that its y axis has this bearing.
    bearing: float = 0.0  # degrees clockwise from north
    unit: LengthUnit = "m"
    z_down: bool = False  # whether mine coordinates give depth, which is minus the elevation

    def __post_init__(self) -> None:
        check_shape(self.shape)
        check_block_size(self.block_size)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def array_shape(self) -> Shape:
        """The shape of a numpy array with an entry for each cell: (nz, ny, nx)."""
        nx, ny, nz = self.shape
        return nz, ny, nx

    @property
    def block_volume(self) -> float:
        """The volume of one block, in cubic metres."""
        return math.prod(self.block_size) * METRES[self.unit] ** 3

    @property
    def corner(self) -> FloatArray:
        """Where the lowest corner of cell 0 is: east, north and elevation."""
        return np.asarray(self.origin - np.divide(self.block_size, 2) @ self._axes)

    def moved(self, first_centre: FloatArray, **changes: Any) -> "Grid":
        """Return a grid whose cell 0 is centred on a point that is given in this one's cells."""
        x, y, z = (self.to_mine(first_centre) * self._signs).tolist()
        return replace(self, origin=(x, y, z), **changes)

    def centres(self, cells: IntArray) -> FloatArray:
        """Return the mine coordinates of the cells' centres, one row each."""
        z, y, x = np.unravel_index(cells, self.array_shape)
        return self.to_mine(np.column_stack([x, y, z]).astype(np.float64) + 0.5)

    def dug_to(self, depths: IntArray) -> BoolArray:
        """Return whether each cell is within these depths, which count cells from the top."""
        return (np.arange(self.shape[2])[:, None, None] >= self.shape[2] - depths).ravel()

    def to_mine(self, points: FloatArray) -> FloatArray:
        """Convert points (..., 3) from cells, counted from the corner, to mine coordinates."""
        upright = ((points - 0.5) * self.block_size) @ self._axes + self.origin
        return np.asarray(upright * self._signs)

    def from_mine(self, points: FloatArray) -> FloatArray:
        along_axes = (points * self._signs - self.origin) @ self._axes.T
        return np.asarray(along_axes / self.block_size + 0.5)

    @property
    def _axes(self) -> FloatArray:
        return axes_at(self.bearing)

    @property
    def _signs(self) -> Triple:
        return 1.0, 1.0, -1.0 if self.z_down else 1.0
