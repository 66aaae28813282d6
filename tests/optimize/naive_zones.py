"""The rules of slope zones, applied to every pair of blocks in turn without the engine."""

import itertools
import math

import numpy as np
from scipy.ndimage import gaussian_filter

from tests.optimize.naive import SLACK, dip_towards


def random_dips(random, shape, choices=(35.0, 42.0, 50.0, 63.0)):
    """Return a dip for each cell, laid out as noise, blobs, layers or vertical bands."""
    blur = [(0, 0, 0), (2, 2, 2), (0, 99, 99), (99, 99, 1)][random.integers(4)]
    field = gaussian_filter(random.standard_normal(shape), np.minimum(blur, 9 * np.array(shape)))
    edges = np.quantile(field, np.linspace(0, 1, len(choices) + 1)[1:-1])
    return random.permutation(choices)[np.digitize(field, edges)]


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


def whole_rule(columns, zones, ground, closed):
    """Return the arcs that these tables name, and the cells that need rock beyond a side."""
    nz, ny, nx = zones.shape
    z, y, x = np.indices(zones.shape).reshape(3, -1)
    cells, arcs, barred = np.arange(zones.size), [], np.zeros(zones.size, dtype=bool)
    arcs.append(np.column_stack([cells, cells + ny * nx])[z < nz - 1])
    for way, (east, north) in enumerate(zip(columns.east, columns.north, strict=True)):
        for height in range(columns.lowest[way], min(columns.sure[way], columns.levels) + 1):
            total = 0
            for up, weight in enumerate(_weights(height)):
                to_y, to_x = y + round(north * up / height), x + round(east * up / height)
                at = (z + up).clip(0, nz - 1), to_y.clip(0, ny - 1), to_x.clip(0, nx - 1)
                total = total + weight * columns.shares[way, height, zones[at]]
            needs = (total >= 1) & columns.tried_by[zones.ravel(), way] & (z + height < nz)
            within = (at[1] == to_y) & (at[2] == to_x)
            heads = np.ravel_multi_index(at, zones.shape)
            arcs.append(np.column_stack([cells, heads])[needs & within])
            barred |= needs & ~within & closed & (z + height < ground[at[1:]])
    return np.concatenate(arcs), set(np.flatnonzero(barred).tolist())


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
