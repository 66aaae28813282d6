"""Outlines seen from above, in mine coordinates."""

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from pitviz.model.grid import Grid
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError
from pitviz.support.size_limits import MAX_CORNERS

Polygon: TypeAlias = tuple[tuple[float, float], ...]
"""Corners as (east, north). The last joins the first.

A polygon with holes, or in several parts, lists its rings one after another, as ``of_rings`` does.
A place is inside it if it is inside an odd number of its rings.
"""

DEGREES = (
    "in longitude and latitude, not in the model's coordinates. "
    "Reproject it to the model's grid in a GIS, and save it again."
)
_WIDEST_IN_DEGREES = 2.0  # about 200 km


def of_rings(rings: Sequence[Polygon]) -> Polygon:
    """Return one polygon that goes round each ring, and back to its first corner between them."""
    if len(rings) < 2:
        return rings[0] if rings else ()
    first, *others = rings
    return (*first, *(corner for ring in others for corner in (first[0], *ring, ring[0])))


def rings_of(polygon: Polygon) -> list[Polygon]:
    """Undo ``of_rings``. Any other polygon is a single ring."""
    if not polygon:
        return []
    rings, start = [], 0
    while start < len(polygon):
        try:
            end = polygon.index(polygon[start], start + 3)
        except ValueError:
            return [polygon]
        rings.append(polygon[start:end])
        start = end + (1 if len(rings) == 1 else 2)
    return rings if len(rings) > 1 and of_rings(rings) == polygon else [polygon]


def looks_like_degrees(corners: Polygon | FloatArray) -> bool:
    """Return whether the corners could be a mine's longitudes and latitudes, in either order."""
    points = np.reshape(corners, (-1, 2))
    if not len(points):
        return False
    reach = abs(points).max(axis=0)
    is_small = reach.max() <= 360 and np.ptp(points, axis=0).max() < _WIDEST_IN_DEGREES
    return bool(is_small and reach.min() <= 90)


def seems_in_degrees(grid: Grid, polygon: Polygon) -> bool:
    """Return whether the polygon looks like degrees, and is too small to be meant for the grid."""
    return looks_like_degrees(polygon) and min(grid.block_size[:2]) >= _WIDEST_IN_DEGREES


def check_polygon(polygon: Polygon, what: str) -> None:
    if len(polygon) > MAX_CORNERS:
        raise InputError(
            f"{what} has {len(polygon):,} corners, and the limit is {MAX_CORNERS:,}. Simplify it."
        )
    if not all(math.isfinite(east) and math.isfinite(north) for east, north in polygon):
        raise InputError(f"{what} has a corner that is not a number. Correct it.")
    if len(set(polygon)) < 3:
        raise InputError(f"{what} encloses nothing. Give it three corners or more.")


def is_over(grid: Grid, polygon: Polygon) -> bool:
    """Return whether the box around the polygon overlaps the grid."""
    cells = corners_on(grid, polygon)
    return bool((cells.max(axis=0) > 0).all() and (cells.min(axis=0) < grid.shape[:2]).all())


def corners_on(grid: Grid, polygon: Polygon) -> FloatArray:
    """Return the polygon's corners as (x, y), in cells from the grid's corner."""
    return grid.from_mine(
        np.pad(np.reshape(polygon, (-1, 2)).astype(np.float64), ((0, 0), (0, 1)))
    )[:, :2]
