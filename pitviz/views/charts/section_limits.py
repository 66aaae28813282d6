"""Where a section crosses the lease and the exclusions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Grid
from pitviz.model.polygons import Polygon
from pitviz.model.sections import Line
from pitviz.optimize.slopes.out_of_bounds import SEAM

_TOUCH = 1e-6  # Places that are nearer than this length are one.


class Crossing(NamedTuple):
    """Each number is a distance from the start of the section's line."""

    borders: list[float]
    barred: list[tuple[float, float]]  # the stretches that may not be mined


def crossing(grid: Grid, line: Line, polygons: Sequence[Polygon], is_lease: bool) -> Crossing:
    """Follow a line across the grid, through outlines that are taken together."""
    edges = line.profile(grid).edges
    if not polygons or not len(edges):
        return Crossing([], [])
    import shapely  # It is slow to load.

    from pitviz.model.areas import area_of, merged

    first, last = edges[[0, -1]].tolist()
    cells = np.pad(line.point_at(grid, edges[[0, -1]]), ((0, 0), (0, 1)))
    path = shapely.LineString(grid.to_mine(cells)[:, :2])
    within = path.intersection(area_of(merged(polygons, SEAM if is_lease else 0)))
    pieces = [piece for piece in shapely.get_parts(within) if piece.length]
    joined = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(pieces)))
    ends = sorted(first + path.project(end) for piece in joined for end in piece.boundary.geoms)
    cuts = [first, *ends, last] if is_lease else ends
    stretches = zip(cuts[::2], cuts[1::2], strict=True)
    return Crossing(
        [end for end in ends if first + _TOUCH < end < last - _TOUCH],
        [(start, end) for start, end in stretches if end - start > _TOUCH],
    )
