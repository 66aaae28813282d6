"""A region split by a guessed pit into two sides, each in layers that follow the guess's wall."""

from typing import NamedTuple

import numpy as np

from pitviz.optimize.slopes.precedence import Lattice
from pitviz.optimize.solvers.pseudoflow_forest import Order
from pitviz.optimize.warm_start.arc_order import facings
from pitviz.support.arrays import IntArray
from pitviz.support.jit import kernel

# Each side has this many layers. The farthest takes all the rest, where the order matters little.
_LAYERS = 16


class Side(NamedTuple):
    """The cells of one side, sorted by layer, with the layer at the wall last.

    A cell's layer is its distance from the wall, up or down its column.
    """

    indices: IntArray  # in the whole region
    places: IntArray
    values: IntArray
    order: Order


class Sides:
    """The cells outside and inside the pit that has these depths. The places must be rising."""

    def __init__(
        self, places: IntArray, values: IntArray, depths: IntArray, lattice: Lattice
    ) -> None:
        nz, ny, nx = lattice.shape
        floor = np.zeros(lattice.plane, dtype=np.int32)
        floor.reshape(-1, lattice.row)[:ny, :nx] = nz - depths
        layers = np.empty_like(places)
        sizes = np.zeros(2 * _LAYERS, dtype=np.int64)
        _assign_layers(places, floor, layers, sizes)
        starts, self._indices = sizes.cumsum() - sizes, np.empty_like(places)
        _sort_by_layer(layers, starts.copy(), self._indices)
        self._starts = starts.reshape(2, -1)
        self.sizes = sizes.reshape(2, -1).sum(axis=1)  # outside, then inside
        self.is_inside_larger = bool(self.sizes.argmax())
        self._places, self._values, self._facings = places, values, facings(depths, lattice)

    def gather(self, is_inside: bool) -> Side:
        starts = self._starts[int(is_inside)]
        indices = self._indices[starts[0] :][: self.sizes[int(is_inside)]]
        order = Order(starts - starts[0], np.empty(len(indices), dtype=np.uint8))
        side = Side(indices, np.empty_like(indices), np.empty(len(indices), np.int64), order)
        _gather(self._places, self._values, self._facings, side)
        return side


@kernel
def _assign_layers(places: IntArray, floor: IntArray, layers: IntArray, sizes: IntArray) -> None:
    """Write the layer of each place, and count the size of each layer.

    The layers outside are numbered up towards the wall, and then those inside down towards it.
    """
    plane, count = len(floor), len(sizes) // 2
    start, z = -plane, 0  # the first place of the current level, and that level
    for index in range(len(places)):
        if not 0 <= places[index] - start < plane:
            z = places[index] // plane
            start = z * plane
        height = z - floor[np.uint32(places[index] - start)]
        layers[index] = max(count + height, 0) if height < 0 else max(2 * count - 1 - height, count)
        sizes[layers[index]] += 1


@kernel
def _sort_by_layer(layers: IntArray, cursors: IntArray, indices: IntArray) -> None:
    """List the indices layer by layer. ``cursors`` holds where each layer's next one goes."""
    for index, layer in enumerate(layers):
        indices[np.uint32(cursors[layer])] = index
        cursors[layer] += 1


@kernel
def _gather(places: IntArray, values: IntArray, facing: IntArray, side: Side) -> None:
    """Fill in the side's places, values and groups of arcs from its indices."""
    plane = np.uint32(len(facing))
    for at, index in enumerate(side.indices):
        side.places[at], side.values[at] = places[index], values[index]
        side.order.groups[at] = facing[np.uint32(places[index] % plane)]
