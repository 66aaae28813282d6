"""Surfaces and outlines from a DXF drawing."""

import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf import recover
from ezdxf.filemanagement import readfile
from ezdxf.lldxf.const import DXFError
from ezdxf.path import make_path
from ezdxf.render.mesh import MeshBuilder

from pitviz.model.polygons import Polygon
from pitviz.readers.columns.roles import listing
from pitviz.readers.geometry.surfaces import Surface, damaged_surface
from pitviz.readers.text.decoding import Report, load_text
from pitviz.support.errors import InputError, MissingSettingError

_ALL_LAYERS = "*"  # DXF does not allow this as a layer's name


def read_dxf_surface(path: Path, layer: str | None, report: Report) -> Surface:
    faces: dict[str, list[Any]] = {}
    points: dict[str, list[Any]] = {}
    try:
        for at, entity in enumerate(_entities_in(path, report)):
            if at % 2000 == 0:
                report()
            for face in _faces(entity):
                fan = [(face[0], face[at - 1], face[at]) for at in range(2, len(face))]
                faces.setdefault(entity.dxf.layer, []).extend(fan)
            if vertices := _vertices_of(entity):
                points.setdefault(entity.dxf.layer, []).extend(vertices)
    except InputError:
        raise
    except (DXFError, OSError, ValueError, IndexError, StopIteration):
        raise damaged_surface(path) from None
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
        (warning,) if layer is None and len(layers) > 1 else (),
    )


def read_dxf_outlines(path: Path, report: Report) -> list[Polygon]:
    try:
        lines = [_vertices_of(entity) for entity in _entities_in(path, report)]
    except InputError:
        raise
    except (DXFError, OSError, ValueError, IndexError, StopIteration):
        raise InputError(f"{path.name} is damaged or cut off. Export it again.") from None
    outlines = [tuple((x, y) for x, y, _ in line) for line in lines if len(line) > 2]
    # If any line is closed, the open ones are taken for roads, arrows and the like.
    return [outline for outline in outlines if outline[0] == outline[-1]] or outlines


def _faces(entity: Any) -> list[list[tuple[float, ...]]]:
    kind = entity.dxftype()
    if kind == "3DFACE":
        # A triangle is stored with four corners, one of them repeated.
        return [list(dict.fromkeys(c.xyz for c in entity.wcs_vertices()))]
    if kind == "MESH":
        mesh = MeshBuilder.from_mesh(entity)
    elif kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh):
        mesh = MeshBuilder.from_polyface(entity)
    else:
        return []
    return [[corner.xyz for corner in face] for face in mesh.faces_as_vertices()]


def _vertices_of(entity: Any) -> list[tuple[float, ...]]:
    kind = entity.dxftype()
    if kind == "POINT":
        return [entity.dxf.location.xyz]
    is_line = kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline)
    if is_line or kind in ("LINE", "LWPOLYLINE", "SPLINE"):
        return [vertex.xyz for vertex in make_path(entity).flattening(0.5)]
    return []


def _entities_in(path: Path, report: Report) -> Iterator[Any]:
    return _expand_inserts(_modelspace(path, report))


def _modelspace(path: Path, report: Report) -> Iterable[Any]:
    with suppress(DXFError, OSError):
        return readfile(path).modelspace()
    # Many packages write less than the standard asks, and editors change the text.
    text = b"".join(piece.data for piece in load_text(path, report).pieces)
    return recover.read(io.BytesIO(re.sub(rb"[ \t\r]+\n", b"\n", text)))[0].modelspace()


def _expand_inserts(entities: Iterable[Any], depth: int = 0) -> Iterator[Any]:
    for entity in entities:
        if entity.dxftype() != "INSERT":
            yield entity
        elif depth < 8:  # a block can hold itself
            yield from _expand_inserts(entity.virtual_entities(), depth + 1)
