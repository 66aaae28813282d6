"""Which way a guessed wall faces, so that cells near it try the arcs that follow it first.

Ore and waste are paired along the wall. A pair that crosses it is likely to be undone later.
"""

import numpy as np

from pitviz.optimize.slopes.precedence import Arcs, Lattice
from pitviz.support.arrays import IntArray

_SECTORS = 16
_SPAN = 4  # columns to each side: enough to see past the stairs of coarse blocks
_LONGER = 0.2  # levels that an arc may stray from the wall, for each that it climbs


def in_orders(arcs: Arcs, offsets: IntArray) -> Arcs:
    """The same arcs: as group 0 in their own order, and then in that of each facing."""
    angles = np.arange(_SECTORS)[:, None] * (2 * np.pi / _SECTORS)
    level, east, north = offsets.T
    outward = east * np.cos(angles) + north * np.sin(angles)
    run = np.maximum((outward / level).max(axis=1, keepdims=True), 1e-9)  # of the wall, by level
    orders = np.argsort(level * (1 - _LONGER) - outward / run, kind="stable")
    first = np.arange(_SECTORS + 2, dtype=np.uint32) * np.uint32(len(offsets))
    return arcs._replace(first=first, steps=np.append(arcs.steps, arcs.steps[orders]))


def facings(depths: IntArray, lattice: Lattice) -> IntArray:
    """The group for each place of a level. It is 0 where the pit is level."""
    ny, nx = depths.shape
    around, span = np.pad(depths.astype(np.float32), _SPAN, mode="edge"), 2 * _SPAN
    east = around[_SPAN:-_SPAN, :-span] - around[_SPAN:-_SPAN, span:]
    north = around[:-span, _SPAN:-_SPAN] - around[span:, _SPAN:-_SPAN]
    sectors = np.rint(np.arctan2(north, east) * (_SECTORS / 2 / np.pi)).astype(np.int8) % _SECTORS
    groups = np.zeros(lattice.plane, dtype=np.uint8)
    groups.reshape(-1, lattice.row)[:ny, :nx] = (sectors + 1) * ((east != 0) | (north != 0))
    return groups
