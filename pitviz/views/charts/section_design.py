"""Where a section cuts a pit design, and its road."""

from typing import TYPE_CHECKING

import numpy as np

from pitviz.model.sections import Bench, Line, Section
from pitviz.support.arrays import FloatArray

if TYPE_CHECKING:
    from pitviz.design.geometry import Geometry


def design_profile(geometry: "Geometry", section: Section) -> tuple[FloatArray, FloatArray]:
    """Return the segments of the surface and of the road that lie in a section.

    Each array is (n, 2 ends, 3), in cells. A bench is cut at the middle of its blocks.
    """
    surface, strips = geometry.surface, [np.zeros((0, 3, 3))]
    for _, left, right, *_ in geometry.ramps:
        strips.append(np.stack([left[:-1], right[:-1], right[1:]], axis=1))
        strips.append(np.stack([left[:-1], right[1:], left[1:]], axis=1))
    walls, road = surface.points[surface.triangles], np.concatenate(strips)
    return _cut(geometry.to_cells(walls), section), _cut(geometry.to_cells(road), section)


def _cut(triangles: FloatArray, section: Section) -> FloatArray:
    if isinstance(section, Bench):
        return _crossings(triangles, triangles[..., 2] - (section.level + 0.5))
    east, north = np.subtract(section.end, section.start)
    beyond = (triangles[..., :2] - section.start) @ (-north, east)
    return _between_ends(_crossings(triangles, beyond), section)


def _crossings(triangles: FloatArray, beyond: FloatArray) -> FloatArray:
    """Return where triangles cross a plane. ``beyond`` is how far past it each corner lies."""
    at, corner = np.nonzero((beyond > 0) != np.roll(beyond > 0, -1, axis=1))
    here, there = (at, corner), (at, (corner + 1) % 3)
    share = (beyond[here] / (beyond[here] - beyond[there]))[:, None]
    points = triangles[here] + share * (triangles[there] - triangles[here])
    return np.asarray(points.reshape(-1, 2, 3))


def _between_ends(segments: FloatArray, line: Line) -> FloatArray:
    run = np.subtract(line.end, line.start)
    shares = (segments[..., :2].mean(axis=1) - line.start) @ run / (run @ run)
    return np.asarray(segments[(shares >= 0) & (shares <= 1)])
