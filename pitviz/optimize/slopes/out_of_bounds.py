"""The ground that a floor, a lease or an exclusion puts out of bounds."""

import math
from itertools import chain

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.caveats import Caveat, GoTo, caution
from pitviz.model.grid import Grid
from pitviz.model.polygons import DEGREES, Polygon, corners_on, rings_of, seems_in_degrees
from pitviz.model.settings.limits import Limits
from pitviz.optimize.slopes.assign_zones import columns_inside
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.errors import InputError

# A line that is within this share of a block from the block's side does not cross it.
_TOUCH = 1e-6
SEAM = 0.02  # Outlines of a lease that are nearer than this length share their border.
_LISTED = 8


def barred_heights(model: BlockModel, limits: Limits) -> tuple[IntArray, list[Caveat]]:
    """Return how many cells of each column may not be mined, and any warnings.

    The cells are counted from the bottom, and the array is indexed by [y, x].
    """
    grid, ground, warnings = model.grid, model.ground, []
    barred = np.zeros(ground.shape, dtype=np.int32)
    if limits.ground == Limits():
        return barred, []
    if not model.located:
        raise InputError(f"{model.name} has no coordinates, so it can have no floor or polygons.")
    if limits.floor is not None:
        level = float(grid.from_mine(np.array([*grid.origin[:2], limits.floor]))[2])
        if level - _TOUCH > ground.max() - 1:
            highest = grid.to_mine(np.array([0.0, 0.0, ground.max() - 1]))[2]
            raise InputError(
                f"A floor at {limits.floor:g} leaves nothing to mine: the highest bench "
                f"starts at {highest:g}. Move the floor down."
            )
        barred[:] = np.minimum(max(math.ceil(level - _TOUCH), 0), ground)
    is_out = np.zeros(ground.shape, dtype=np.bool_)
    if limits.lease:
        is_out = ~_held(grid, limits.lease)
        if is_out.all() and all(seems_in_degrees(grid, part) for part in limits.lease):
            raise InputError(f"The lease holds no block of the model. It seems to be {DEGREES}")
        if is_out.all():
            raise InputError(
                "The lease holds no whole block of the model. Check that both are in the same "
                "coordinates."
            )
    outside, in_degrees = [], []
    for number, polygon in enumerate(limits.exclusions, 1):
        touched = columns_inside(grid, polygon) | _crossed(grid, polygon)
        is_out |= touched
        if seems_in_degrees(grid, polygon):
            in_degrees.append(number)
        elif not touched.any():
            outside.append(number)
    if in_degrees:
        warnings.append(
            caution(
                "Exclusion is in degrees",
                f"Exclusion {in_degrees[0]} seems to be {DEGREES}",
                GoTo("limits.exclusions"),
            )
        )
    if len(outside) == 1:
        warnings.append(
            caution(
                "Exclusion has no effect",
                f"Exclusion {outside[0]} lies outside the model, so it has no effect.",
                GoTo("limits.exclusions"),
            )
        )
    elif outside:
        listed = ", ".join(map(str, outside[:_LISTED])) + (", …" if outside[_LISTED:] else "")
        warnings.append(
            caution(
                "Exclusions have no effect",
                f"{len(outside):,} exclusions lie outside the model, so they have no effect: "
                f"{listed}.",
                GoTo("limits.exclusions"),
            )
        )
    if is_out[ground > 0].all():
        raise InputError("The exclusions leave no ground to mine. Check their outlines.")
    return np.where(is_out, ground, barred).astype(np.int32), warnings


def _held(grid: Grid, lease: tuple[Polygon, ...]) -> BoolArray:
    """Return a mask of the columns that lie wholly within the lease's outlines, taken together."""
    held = np.zeros(grid.array_shape[1:], dtype=np.bool_)
    parts = lease
    if len(lease) > 1:
        from pitviz.model.areas import merged

        parts += (merged(lease, SEAM),)
    for part in parts:
        held |= columns_inside(grid, part) & ~_crossed(grid, part)
    return held


def _crossed(grid: Grid, polygon: Polygon) -> BoolArray:
    """Return a mask of the columns that the outline passes through."""
    rings, size = [corners_on(grid, ring) for ring in rings_of(polygon)], np.array(grid.shape[:2])
    crossed = np.zeros(grid.array_shape[1:], dtype=np.bool_)
    sides = (zip(ring, np.roll(ring, -1, axis=0) - ring, strict=True) for ring in rings)
    for start, run in chain.from_iterable(sides):
        lines = (
            (np.arange(size[axis] + 1) - start[axis]) / run[axis] for axis in np.flatnonzero(run)
        )
        cuts = np.unique(np.concatenate([[0.0, 1.0], *lines]).clip(0, 1))
        points = start + (cuts[1:] + cuts[:-1])[:, None] / 2 * run
        within = (abs(points - points.round()) > _TOUCH) & (points > 0) & (points < size)
        x, y = points[within.all(axis=1)].astype(np.intp).T
        crossed[y, x] = True
    return crossed
