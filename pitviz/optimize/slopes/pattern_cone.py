"""The cone that a pattern generates, to set beside the true one."""

from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Triple
from pitviz.optimize.slopes.column_cones import close_depths
from pitviz.optimize.slopes.pattern import SearchPattern
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.progress import Progress, silent


class ConePlan(NamedTuple):
    """A cone's array A as it lies on a map, without the rows and the columns that are empty."""

    east: list[int]  # by column, from the west: blocks from the apex
    north: list[int]  # by row, from the north
    levels: IntArray


def generated_cone(pattern: SearchPattern, levels: int, progress: Progress = silent) -> IntArray:
    """Return the level at which each column is first mined, or 0 if it never is.

    This is Giannini's array A (1990, §2.4). Rows run north and columns east, with the apex in the
    middle.
    """
    spread = np.abs(pattern.offsets[:, 1:] / pattern.offsets[:, :1]).max(axis=0)
    east, north = (spread * levels).astype(int) + 1
    depths = np.zeros((2 * north + 1, 2 * east + 1), dtype=np.int32)
    depths[north, east] = levels + 1
    depths = close_depths(depths, pattern.offsets, "Building the cone", progress)
    first = np.where(depths > 0, levels + 1 - depths, 0)
    first[north, east] = 1
    return first


def cone_plan(pattern: SearchPattern, levels: int, progress: Progress = silent) -> ConePlan:
    first = generated_cone(pattern, levels, progress)
    y, x = np.nonzero(first)
    rows, columns = np.arange(y.max(), y.min() - 1, -1), np.arange(x.min(), x.max() + 1)
    east, north = columns - first.shape[1] // 2, rows - first.shape[0] // 2
    return ConePlan(east.tolist(), north.tolist(), first[np.ix_(rows, columns)])


def achieved_dips(pattern: SearchPattern, block_size: Triple, azimuths: FloatArray) -> FloatArray:
    """Return the dip that a very high wall tends to, at each azimuth.

    It comes from the convex hull of how far each arc runs out for one unit of height.
    """
    from scipy.spatial import ConvexHull

    dx, dy, dz = block_size
    runs = pattern.offsets[:, 1:] * (dx, dy) / (pattern.offsets[:, :1] * dz)
    # These points give the hull an inside, even if all the arcs are in line.
    around_apex = 1e-9 * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
    sides = ConvexHull(np.concatenate([runs, around_apex])).equations
    ways = np.column_stack([np.sin(np.radians(azimuths)), np.cos(np.radians(azimuths))])
    tangents = (ways @ sides[:, :2].T / np.maximum(-sides[:, 2], 1e-12)).max(axis=1)
    return np.asarray(np.degrees(np.arctan(tangents)))
