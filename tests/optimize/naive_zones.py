"""The rules of slope zones, applied to every pair of blocks in turn without the engine."""

import itertools
import math

import numpy as np

from tests.optimize.naive import SLACK, dip_towards


def _weights(height):
    return [0.5, *[1] * (height - 1), 0.5]


def exact_arcs(dips, block_size, levels):
    """Yield the arcs at no tolerance: a cell needs each one that the runs on their line reach."""
    number = np.arange(dips.size).reshape(dips.shape)
    dx, dy, dz = block_size
    for (z, y, x), (to_z, to_y, to_x) in itertools.product(np.ndindex(dips.shape), repeat=2):
        height, north, east = to_z - z, to_y - y, to_x - x
        if 0 < height <= levels:
            line = (
                dips[z + up, y + round(north * up / height), x + round(east * up / height)]
                for up in range(height + 1)
            )
            runs = [dz / (math.tan(math.radians(dip)) - SLACK) for dip in line]
            if np.dot(_weights(height), runs) >= math.hypot(east * dx, north * dy):
                yield number[z, y, x], number[to_z, to_y, to_x]


def violations(mined, rock, roses, zones, block_size, steeper):
    """Return the cells of the mined blocks that have unmined rock too steeply above them."""
    dx, dy, dz = block_size

    def is_too_steep(z, y, x, to_z, to_y, to_x):
        height, north, east = to_z - z, to_y - y, to_x - x
        azimuth = math.degrees(math.atan2(east * dx, north * dy))
        runs = []
        for up in range(height + 1):
            rows, columns = (
                {start + math.floor(way * up / height), start + math.ceil(way * up / height)}
                for start, way in ((y, north), (x, east))
            )
            passed = (roses[zones[z + up, row, column]] for row in rows for column in columns)
            dip = max(dip_towards(pairs, azimuth) for pairs in passed)
            runs.append(dz / math.tan(math.radians(dip + steeper)))
        return np.dot(_weights(height), runs) > math.hypot(east * dx, north * dy) * (1 + SLACK)

    standing = np.argwhere(rock & ~mined).tolist()
    return {
        int(np.ravel_multi_index(foot, mined.shape))
        for foot in np.argwhere(rock & mined).tolist()
        if any(head[0] > foot[0] and is_too_steep(*foot, *head) for head in standing)
    }
