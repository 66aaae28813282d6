"""The lines and curves of a drawing, as points seen from above.

ezdxf's own paths turn arcs into Bézier curves, which stray by 0.3 m on a radius of 1 km. Here every
point lies on the true curve.
"""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from ezdxf.entities.boundary_paths import ArcEdge, EllipseEdge, LineEdge, PolylinePath
from ezdxf.math import arc_angle_span_deg, bulge_to_arc, ellipse_param_span

from pitviz.readers.geometry.linework import level_of
from pitviz.support.arrays import FloatArray

SAG = 0.005  # how far a straight side may lie from its curve, in the drawing's unit
_FEWEST_SIDES, _MOST_SIDES = 72, 3600  # of a whole circle
_MOST_SPLINE_POINTS = 20_000
_STRAIGHT = 1e-9  # A smaller bulge is no arc.
_FRAME_VERTEX = 16  # This flag marks a control point of a smoothed polyline, which is off the line.
_TEXT_BOX = 8  # This flag marks the space that a hatch leaves around a label.

Curve = tuple[FloatArray, bool]  # points (n, 2), and whether the drawing says that it is closed


def curves_of(entity: Any) -> list[Curve] | None:
    """Return the entity's curves in world coordinates, or None if it is not made of lines."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return [(_plan([dxf.start, dxf.end]), False)]
    if kind == "LWPOLYLINE":
        points = _with_bulges(entity.get_points("xyb"), entity.closed)
        return [(_in_world(entity, points, dxf.elevation), entity.closed)]
    if kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        return [(_polyline(entity), entity.is_closed)]
    if kind in ("CIRCLE", "ARC"):
        start, end = (dxf.start_angle, dxf.end_angle) if kind == "ARC" else (0, 360)
        points = _arc_by_angles(dxf.center, dxf.radius, start, end)
        return [(_in_world(entity, points, dxf.center.z), kind == "CIRCLE")]
    if kind == "ELLIPSE":
        return [(_ellipse(entity.construction_tool()), False)]
    if kind == "SPLINE":
        return [(_spline(entity.construction_tool()), entity.closed)]
    if kind in ("HATCH", "MPOLYGON"):
        offset = _plan([dxf.offset_vector]) if kind == "MPOLYGON" else 0
        rings = (_boundary(path) for path in entity.paths if not path.path_type_flags & _TEXT_BOX)
        return [(_in_world(entity, ring + offset, dxf.elevation.z), True) for ring in rings]
    return None


def elevation_of(entity: Any) -> float | None:
    """Return the elevation of a level line. A hatch has none, as it is seldom given a true one."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return level_of([dxf.start.z, dxf.end.z])
    if kind == "SPLINE":
        return level_of([point[2] for point in (*entity.control_points, *entity.fit_points)])
    if kind == "POLYLINE" and entity.is_3d_polyline:
        return level_of([point.z for point in entity.points()])
    if kind in ("HATCH", "MPOLYGON") or not math.isclose(abs(up := entity.ocs().uz.z), 1):
        return None
    if kind == "ELLIPSE":
        return float(dxf.center.z)
    if kind == "POLYLINE":  # Some packages give the elevation only on the vertices.
        height = dxf.elevation.z or level_of([point.z for point in entity.points()])
    else:
        height = dxf.elevation if kind == "LWPOLYLINE" else dxf.center.z
    return None if height is None else float(up * height)


def _plan(points: Iterable[Any]) -> FloatArray:
    return np.array([(point[0], point[1]) for point in points], dtype=np.float64).reshape(-1, 2)


def _in_world(entity: Any, points: FloatArray, elevation: float) -> FloatArray:
    """Convert from the entity's own plane, which is mirrored if its extrusion points down."""
    plane = entity.ocs()
    if not plane.transform:
        return points
    east, north, up = _plan([plane.ux, plane.uy, plane.uz])
    return np.asarray(points[:, :1] * east + points[:, 1:] * north + elevation * up)


def _polyline(entity: Any) -> FloatArray:
    vertices = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _FRAME_VERTEX]
    if entity.is_3d_polyline:
        return _plan(vertex.location for vertex in vertices)
    corners = [(vertex.location.x, vertex.location.y, vertex.bulge) for vertex in vertices]
    return _in_world(entity, _with_bulges(corners, entity.is_closed), entity.dxf.elevation.z)


def _with_bulges(corners: list[tuple[float, float, float]], is_closed: bool) -> FloatArray:
    points: list[Any] = []
    for at, (x, y, bulge) in enumerate(corners):
        points.append((x, y))
        following = corners[(at + 1) % len(corners)][:2]
        if abs(bulge) > _STRAIGHT and (is_closed or at + 1 < len(corners)) and following != (x, y):
            centre, _, _, radius = bulge_to_arc((x, y), following, bulge)
            start = math.atan2(y - centre.y, x - centre.x)
            points += _arc(centre, radius, start, 4 * math.atan(bulge))[1:-1].tolist()
    return _plan(points)


def _angles(radius: float, start: float, span: float) -> FloatArray:
    sides = min(max(math.pi * math.sqrt(abs(radius) / (2 * SAG)), _FEWEST_SIDES), _MOST_SIDES)
    return np.linspace(start, start + span, math.ceil(sides * abs(span) / math.tau) + 1)


def _arc(centre: Any, radius: float, start: float, span: float) -> FloatArray:
    angles = _angles(radius, start, span)
    offsets = abs(radius) * np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(_plan([centre]) + offsets)


def _arc_by_angles(centre: Any, radius: float, start: float, end: float) -> FloatArray:
    return _arc(centre, radius, math.radians(start), math.radians(arc_angle_span_deg(start, end)))


def _ellipse(ellipse: Any) -> FloatArray:
    span = ellipse_param_span(ellipse.start_param, ellipse.end_param)
    # Some packages write a full turn to only a few digits, which overshoots it.
    if abs(ellipse.end_param - ellipse.start_param - math.tau) < 1e-3:
        span = math.tau
    centre, major, minor = _plan([ellipse.center, ellipse.major_axis, ellipse.minor_axis])
    radius = max(ellipse.major_axis.magnitude, ellipse.minor_axis.magnitude)
    angles = _angles(radius, ellipse.start_param, span)[:, None]
    return np.asarray(centre + np.cos(angles) * major + np.sin(angles) * minor)


def _spline(spline: Any) -> FloatArray:
    """Halve every step until the new points lie within ``SAG`` of the sides between the old."""
    knots = np.array(spline.knots())
    steps = np.unique(knots[spline.degree : spline.count + 1])
    points = _plan(spline.points(steps))
    for halvings in range(16):
        middles = (steps[1:] + steps[:-1]) / 2
        between = _plan(spline.points(middles))
        sag = np.hypot(*(between - (points[1:] + points[:-1]) / 2).T).max(initial=0)
        if (halvings > 1 and not sag > SAG) or len(steps) > _MOST_SPLINE_POINTS:
            break
        places = np.arange(1, len(steps))
        steps, points = np.insert(steps, places, middles), np.insert(points, places, between, 0)
    return points


def _boundary(path: Any) -> FloatArray:
    if isinstance(path, PolylinePath):
        return _with_bulges(path.vertices, True)
    edges = [edge for edge in _edges(path) if len(edge)]
    # The edges follow each other, but each may run either way.
    for at, edge in enumerate(edges):
        if at:
            is_reversed = _gap(edge[-1], edges[at - 1][-1:]) < _gap(edge[0], edges[at - 1][-1:])
        else:
            following = edges[1 % len(edges)][[0, -1]]
            is_reversed = _gap(edge[0], following) < _gap(edge[-1], following)
        edges[at] = edge[::-1] if is_reversed else edge
    return np.concatenate([_plan([]), *edges])


def _gap(point: FloatArray, others: FloatArray) -> float:
    return float(np.hypot(*(others - point).T).min())


def _edges(path: Any) -> Iterator[FloatArray]:
    for edge in path.edges:
        if isinstance(edge, LineEdge):
            yield _plan([edge.start, edge.end])
        elif isinstance(edge, ArcEdge):
            yield _arc_by_angles(edge.center, edge.radius, edge.start_angle, edge.end_angle)
        elif isinstance(edge, EllipseEdge):
            yield _ellipse(edge.construction_tool())
        else:
            yield _spline(edge.construction_tool())
