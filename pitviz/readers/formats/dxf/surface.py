"""A surface from a DXF drawing."""

from pathlib import Path
from typing import Any

import numpy as np
from ezdxf.lldxf.const import DXFError
from ezdxf.render.mesh import MeshBuilder

from pitviz.readers.columns.roles import listing
from pitviz.readers.formats.dxf.drawing import entities_in, vertices_of
from pitviz.readers.geometry.surfaces import Surface, damaged_surface
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import InputError, MissingSettingError

_ALL_LAYERS = "*"  # DXF does not allow this as a layer's name


def read_dxf_surface(path: Path, layer: str | None, report: Report) -> Surface:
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
