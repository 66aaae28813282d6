"""Outlines seen from above, in mine coordinates."""

import math
from typing import TypeAlias

import numpy as np

from pitviz.model.grid import Grid
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError
from pitviz.support.size_limits import MAX_CORNERS

Polygon: TypeAlias = tuple[tuple[float, float], ...]
"""Corners as (east, north). The last joins the first."""


def check_polygon(polygon: Polygon, what: str) -> None:
    if len(polygon) > MAX_CORNERS:
        raise InputError(
            f"{what} has {len(polygon):,} corners, and the limit is {MAX_CORNERS:,}. Simplify it."
        )
    if not all(math.isfinite(east) and math.isfinite(north) for east, north in polygon):
        raise InputError(f"{what} has a corner that is not a number. Correct it.")
    if len(set(polygon)) < 3:
        raise InputError(f"{what} encloses nothing. Give it three corners or more.")


def corners_on(grid: Grid, polygon: Polygon) -> FloatArray:
    """Return the polygon's corners as (x, y), in cells from the grid's corner."""
    return grid.from_mine(
        np.pad(np.reshape(polygon, (-1, 2)).astype(np.float64), ((0, 0), (0, 1)))
    )[:, :2]
