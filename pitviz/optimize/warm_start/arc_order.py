"""Which way a guessed wall faces, so that cells near it try the arcs that follow it first.

Ore and waste are paired along the wall. A pair that crosses it is likely to be undone later.
"""

import numpy as np

from pitviz.optimize.slopes.precedence import Arcs, Lattice
from pitviz.support.arrays import IntArray

_SECTORS = 16  # directions that a wall can face
# A wall's facing is measured over this many columns to each side, which is enough to see past the
# stairs of coarse blocks.
_SPAN = 4
# Long arcs are favoured: one may stray this many levels from the wall for each level that it
# climbs.
_LONGER = 0.2


def in_orders(arcs: Arcs, offsets: IntArray) -> Arcs:
    """Return the same arcs several times over, in groups that differ only in their order.

    Group 0 keeps the pattern's order. Group s + 1 starts with the arcs that best follow a wall that
    rises towards sector s.
    """
    angles = np.arange(_SECTORS)[:, None] * (2 * np.pi / _SECTORS)
    level, east, north = offsets.T
    outward = east * np.cos(angles) + north * np.sin(angles)
    # This is how far the wall of each sector runs out in one level.
    run = np.maximum((outward / level).max(axis=1, keepdims=True), 1e-9)
    orders = np.argsort(level * (1 - _LONGER) - outward / run, kind="stable")
    first = np.arange(_SECTORS + 2, dtype=np.uint32) * np.uint32(len(offsets))
    return arcs._replace(first=first, steps=np.append(arcs.steps, arcs.steps[orders]))


def facings(depths: IntArray, lattice: Lattice) -> IntArray:
    """Return the group of arcs for each place of one level, given the depths of a guessed pit.

    The group is 0 where the pit is level.
    """
    ny, nx = depths.shape
    around, span = np.pad(depths.astype(np.float32), _SPAN, mode="edge"), 2 * _SPAN
    east = around[_SPAN:-_SPAN, :-span] - around[_SPAN:-_SPAN, span:]
    north = around[:-span, _SPAN:-_SPAN] - around[span:, _SPAN:-_SPAN]
    sectors = np.rint(np.arctan2(north, east) * (_SECTORS / 2 / np.pi)).astype(np.int8) % _SECTORS
    groups = np.zeros(lattice.plane, dtype=np.uint8)
    groups.reshape(-1, lattice.row)[:ny, :nx] = (sectors + 1) * ((east != 0) | (north != 0))
    return groups
