"""A surface from DXF, OBJ, STL, OMF or a table of points."""

import io
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pitviz.model.settings.source import Source
from pitviz.readers.columns.roles import axis_columns, listing
from pitviz.readers.formats.registry import load_table
from pitviz.readers.formats.unsupported import binary_kind
from pitviz.readers.geometry.dxf import entities_in, vertices_of
from pitviz.readers.text.decoding import Report, first_bytes, load_text
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError, MissingSettingError

_NO_TRIANGLES, _NO_POINTS = np.zeros((0, 3, 3)), np.zeros((0, 3))
_ALL_LAYERS = "*"  # which no layer may be called


class Surface(NamedTuple):
    """In mine coordinates. Points count only where there are no triangles."""

    triangles: FloatArray = _NO_TRIANGLES  # (n, 3 corners, 3)
    points: FloatArray = _NO_POINTS
    warnings: tuple[str, ...] = ()


def read_surface(path: Path, part: str | None, report: Report) -> Surface:
    kind, suffix = binary_kind(path, first_bytes(path)), path.suffix.lower()
    if kind == "omf":
        surface = _read_omf(path, part)
    elif suffix == ".dxf":
        surface = _read_dxf(path, part, report)
    elif suffix in (".obj", ".stl"):
        surface = _read_mesh(path, report)
    else:
        surface = _read_points(path, report)
    if not len(surface.triangles) and len(surface.points) < 3:
        raise InputError(
            f"{path.name} holds no triangles, contours or points. Export the topography again."
        )
    if not (np.isfinite(surface.triangles).all() and np.isfinite(surface.points).all()):
        raise InputError(f"{path.name} has a point that is not a number. Export it again.")
    return surface


def _damaged(path: Path) -> InputError:
    return InputError(f"{path.name} is damaged or cut off. Export the topography again.")


def _read_points(path: Path, report: Report) -> Surface:
    table = None
    try:
        table = load_table(Source(str(path)), report)
    except MissingSettingError as lack:
        if lack.setting != "columns":
            raise InputError(f"{lack.cause} Save the points as CSV, headed X, Y and Z.") from None
    try:
        table = table or load_table(Source(str(path), columns=("X", "Y", "Z")), report)
        axes = None if table is None else axis_columns(table, None)
    except MissingSettingError:
        axes = None
    if table is None or axes is None:
        raise InputError(
            f"{path.name} is not a list of points. Give it three columns, or head them X, Y and Z."
        )
    return Surface(points=np.column_stack([table.numbers(name) for name in axes.columns]))


def _read_mesh(path: Path, report: Report) -> Surface:
    import trimesh

    kind, data = path.suffix[1:].lower(), path.read_bytes()
    is_binary = kind == "stl" and len(data) == 84 + 50 * int.from_bytes(data[80:84], "little")
    if not is_binary:
        data = b"".join(piece.data for piece in load_text(path, report).pieces)
    try:
        scene = trimesh.load_scene(io.BytesIO(data), kind, process=False, skip_materials=True)
    except (ValueError, IndexError, KeyError, TypeError):
        raise _damaged(path) from None
    parts = list(scene.geometry.values())
    triangles = np.concatenate(
        [_NO_TRIANGLES, *(getattr(p, "triangles", _NO_TRIANGLES) for p in parts)]
    )
    points = np.concatenate([_NO_POINTS, *(part.vertices for part in parts)])
    step = float(np.spacing(np.float32(abs(points).max(initial=0))))
    warning = f"{path.name} is a binary STL, whose coordinates are good only to {step:g}."
    return Surface(triangles, points, (warning,) * (is_binary and step > 0.1))


def _read_omf(path: Path, part: str | None) -> Surface:
    import omf

    from pitviz.readers.formats.omf import choose_element, open_project

    project = open_project(path)
    elements = [e for e in project.elements if isinstance(e, omf.SurfaceElement)]
    elements = elements or [e for e in project.elements if not isinstance(e, omf.VolumeElement)]
    geometry = choose_element(path.name, elements, part, "surface", "topography_part")[0].geometry
    origin = np.asarray(project.origin) + np.asarray(geometry.origin)
    if isinstance(geometry, omf.SurfaceGridGeometry):
        u, v = np.meshgrid(np.cumsum([0, *geometry.tensor_u]), np.cumsum([0, *geometry.tensor_v]))
        w = np.zeros(u.size) if geometry.offset_w is None else np.asarray(geometry.offset_w.array)
        axes = [geometry.axis_u, geometry.axis_v, np.cross(geometry.axis_u, geometry.axis_v)]
        return Surface(points=np.column_stack([u.ravel(), v.ravel(), w]) @ np.array(axes) + origin)
    points = np.asarray(geometry.vertices.array) + origin
    if not isinstance(geometry, omf.SurfaceGeometry):
        return Surface(points=points)
    corners = np.asarray(geometry.triangles.array)
    if corners.size and not 0 <= corners.min() <= corners.max() < len(points):
        raise _damaged(path)
    return Surface(points[corners])


def _read_dxf(path: Path, layer: str | None, report: Report) -> Surface:
    from ezdxf.lldxf.const import DXFError

    faces: dict[str, list[Any]] = {}
    points: dict[str, list[Any]] = {}
    try:
        for at, entity in enumerate(entities_in(path, report)):
            if at % 2000 == 0:
                report()
            for face in _faces(entity):
                fan = [(face[0], face[at - 1], face[at]) for at in range(2, len(face))]
                faces.setdefault(entity.dxf.layer, []).extend(fan)
            if vertices := vertices_of(entity):
                points.setdefault(entity.dxf.layer, []).extend(vertices)
    except InputError:
        raise
    except (DXFError, OSError, ValueError, IndexError, StopIteration):
        raise _damaged(path) from None
    layers = tuple(faces or points)
    # Contours often lie on several layers, but a second layer of faces may well be a pit design.
    if layer not in {_ALL_LAYERS, *faces, *points} and (layer is not None or len(faces) > 1):
        cause = f'{path.name} has nothing on a layer "{layer}".'
        raise MissingSettingError(
            cause if layer is not None else f"{path.name} has faces on {len(faces)} layers.",
            f"Choose the ground with --topography-part from {listing(layers)}, or * for all.",
            "topography_part",
            (*layers, _ALL_LAYERS),
        )
    chosen = {*faces, *points} if layer in (None, _ALL_LAYERS) else {layer}
    corners, places = (
        [item for name, items in found.items() if name in chosen for item in items]
        for found in (faces, points)
    )
    warning = f"{path.name}: every layer was taken for the ground: {listing(layers)}."
    return Surface(
        np.array(corners, dtype=np.float64).reshape(-1, 3, 3),
        np.array(places, dtype=np.float64).reshape(-1, 3),
        (warning,) * (layer is None and len(layers) > 1),
    )


def _faces(entity: Any) -> list[list[tuple[float, ...]]]:
    from ezdxf.render.mesh import MeshBuilder

    kind = entity.dxftype()
    if kind == "3DFACE":
        return [list(dict.fromkeys(c.xyz for c in entity.wcs_vertices()))]  # a triangle repeats one
    if kind == "MESH":
        mesh = MeshBuilder.from_mesh(entity)
    elif kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh):
        mesh = MeshBuilder.from_polyface(entity)
    else:
        return []
    return [[corner.xyz for corner in face] for face in mesh.faces_as_vertices()]
