"""Polygons as shapely's areas, and back. Import it only when needed, as shapely is slow to load."""

from collections.abc import Iterable
from functools import reduce
from typing import Any, TypeAlias

import numpy as np
import shapely

from pitviz.model.polygons import Polygon, of_rings, rings_of

Area: TypeAlias = Any  # a valid Polygon or MultiPolygon of shapely's


def area_of(polygon: Polygon) -> Area:
    """Return the ground inside a polygon, even if that crosses itself."""
    areas = (shapely.make_valid(shapely.Polygon(ring)) for ring in rings_of(polygon))
    solid = (shapely.MultiPolygon(parts_of(area)) for area in areas)
    return reduce(shapely.symmetric_difference, solid)


def parts_of(geometry: Any) -> list[Area]:
    """Return the separate areas of a geometry, without its lines and points."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if part.area > 0]


def polygon_of(area: Area) -> Polygon:
    """Return an area, with all its parts and holes, as one polygon."""
    rings = (ring for part in parts_of(area) for ring in (part.exterior, *part.interiors))
    return of_rings([tuple(ring.coords)[:-1] for ring in rings])


def grown(area: Area, width: float) -> Area:
    """Return the area with its sides moved out by this width, and its corners kept sharp."""
    with np.errstate(all="ignore"):  # GEOS harmlessly divides by zero at some corners.
        return area.buffer(width, join_style="mitre")


def merged(polygons: Iterable[Polygon], seam: float = 0.0) -> Polygon:
    """Return the union of the polygons, with any gap narrower than ``seam`` filled."""
    union = shapely.union_all([area_of(polygon) for polygon in polygons])
    if seam:
        union = grown(grown(union, seam / 2), -seam / 2)
    return polygon_of(union)
