"""The regular grid that a block model sits on."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from pitviz.model.arrays import FloatArray, IntArray
from pitviz.model.errors import InputError

Shape: TypeAlias = tuple[int, int, int]
Triple: TypeAlias = tuple[float, float, float]


def check_shape(shape: Shape) -> None:
    if len(shape) != 3 or any(count < 1 for count in shape):
        raise InputError("The grid needs three counts of 1 or more: east, north and up.")


def check_block_size(block_size: Triple) -> None:
    if len(block_size) != 3 or not all(math.isfinite(size) and size > 0 for size in block_size):
        raise InputError("The block size needs three lengths above zero: east, north and up.")


@dataclass(frozen=True)
class Grid:
    """x is east, y north and z up. Cells are numbered x fastest, then y, then z from the bottom."""

    shape: Shape  # nx, ny, nz
    block_size: Triple = (1.0, 1.0, 1.0)
    origin: Triple = (0.0, 0.0, 0.0)  # centre of cell 0, in mine coordinates

    def __post_init__(self) -> None:
        check_shape(self.shape)
        check_block_size(self.block_size)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def array_shape(self) -> Shape:
        """The shape of a numpy array with one entry a cell: (nz, ny, nx)."""
        nx, ny, nz = self.shape
        return nz, ny, nx

    @property
    def corner(self) -> FloatArray:
        """The lowest south-west corner, in mine coordinates."""
        return np.asarray(np.subtract(self.origin, np.divide(self.block_size, 2)))

    def centres(self, cells: IntArray) -> FloatArray:
        """Mine coordinates of the cells, one row each."""
        z, y, x = np.unravel_index(cells, self.array_shape)
        centres: FloatArray = np.column_stack([x, y, z]) * np.array(self.block_size) + self.origin
        return centres
