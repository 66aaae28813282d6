"""A surface from a DXF drawing: its faces, or else its contours, strings and points."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf.render.mesh import MeshBuilder

from pitviz.readers.columns.roles import listing
from pitviz.readers.formats.dxf.drawing import Drawing, refusing_damage, vertices_of
from pitviz.readers.geometry.surfaces import Surface
from pitviz.readers.ground.contours import points_of_lines
from pitviz.readers.ground.parts import ALL_PARTS, choose_parts, which_part
from pitviz.readers.text.decoding import Report
from pitviz.support.arrays import FloatArray


@dataclass
class _Layer:
    triangles: list[Any] = field(default_factory=list)
    lines: list[FloatArray] = field(default_factory=list)  # A point is a line of one vertex.


def read_dxf_surface(path: Path, part: str | None, report: Report) -> Surface:
    name, drawing = path.name, Drawing(path, report)
    with refusing_damage(path):
        shown, hidden = _layers(drawing)
    warnings = list(drawing.warnings)
    if part and part != ALL_PARTS:
        # A layer that is named is read even if it is frozen.
        chosen = choose_parts(name, "layer", hidden | shown, part)
        layers = {layer: shown.get(layer) or hidden[layer] for layer in chosen}
        hidden = {layer: hidden[layer] for layer in chosen if layer in hidden and layer in shown}
    elif _has_elevations(shown) or not _has_elevations(hidden):
        layers = shown
    else:
        layers, hidden = hidden, {}
        warnings.append(
            f"{name} shows nothing that has an elevation, so the ground was taken from what is "
            f"frozen, off or invisible, on the layers {listing(layers)}."
        )
    if hidden:
        warnings.append(
            f"{name}: what is frozen, off or invisible was left out, on the layers "
            f"{listing(hidden)}. To use such a layer, name it as the topography's part."
        )
    faced = [layer for layer in layers if layers[layer].triangles]
    # Contours often lie on several layers, but a second layer of faces may well be a pit design.
    if not part and len(faced) > 1:
        raise which_part(f"{name} has faces on {len(faced)} layers.", faced)
    if faced:
        if unused := [layer for layer in layers if layer not in faced]:
            warnings.append(
                f"{name}: the ground is the faces on {listing(faced)}. The lines and points on "
                f"{listing(unused)} were not used."
            )
        corners = [triangle for layer in faced for triangle in layers[layer].triangles]
        return Surface(np.array(corners, dtype=np.float64), warnings=tuple(warnings))
    if not part and len(layers) > 1:
        warnings.append(f"{name}: every layer was taken for the ground: {listing(layers)}.")
    lines = [line for layer in layers.values() for line in layer.lines]
    points, strays = points_of_lines(name, lines)
    return Surface(points=points, warnings=(*warnings, *strays))


def _layers(drawing: Drawing) -> tuple[dict[str, _Layer], dict[str, _Layer]]:
    """Return what each layer shows, and what it hides."""
    found: tuple[dict[str, _Layer], dict[str, _Layer]] = {}, {}
    for entity, is_hidden in drawing.drawn():
        fans = [(f[0], f[at - 1], f[at]) for f in _faces(entity) for at in range(2, len(f))]
        vertices = _vertices(entity)
        if fans or vertices:
            layer = found[is_hidden].setdefault(entity.dxf.layer, _Layer())
            layer.triangles += fans
            if vertices:
                layer.lines.append(np.array(vertices, dtype=np.float64))
    return found


def _has_elevations(layers: dict[str, _Layer]) -> bool:
    return any(
        layer.triangles or any(line[:, 2].any() for line in layer.lines)
        for layer in layers.values()
    )


def _vertices(entity: Any) -> list[tuple[float, ...]]:
    if entity.dxftype() == "POLYLINE" and entity.is_2d_polyline:
        # Mining packages write strings with an elevation at each vertex, but without the 3D flag.
        places = [vertex.dxf.location for vertex in entity.vertices]
        heights = {place.z for place in places}
        if len(heights) > 1 or (any(heights) and not entity.dxf.elevation.z):
            return [place.xyz for place in entity.ocs().points_to_wcs(places)]
    return vertices_of(entity)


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
