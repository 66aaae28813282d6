"""A surface from a DXF drawing: its faces, or else its contours, strings and points."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf.path import make_path
from ezdxf.render.mesh import MeshBuilder

from pitviz.model.caveats import ChooseGround, caution, remark
from pitviz.readers.columns.roles import listing
from pitviz.readers.formats.dxf.drawing import Drawing, refusing_damage, vertices_of
from pitviz.readers.geometry.surfaces import Surface
from pitviz.readers.ground.contours import surface_of_lines
from pitviz.readers.ground.no_data import ROUNDING
from pitviz.readers.ground.parts import ALL_PARTS, choose_parts, which_part
from pitviz.readers.text.decoding import Report
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError

_ROUND = ("CIRCLE", "ARC", "ELLIPSE")
_WIDEST_SYMBOL = 20  # metres or feet; a smaller circle at 0 marks a tree, a peg or a manhole
_SIDES = 18  # of each quarter of a circle
# These have no shape that could be ground.
_NOTES = frozenset(
    ("TEXT", "MTEXT", "ATTRIB", "ATTDEF", "DIMENSION", "ARC_DIMENSION", "LEADER", "MLEADER")
) | {"MULTILEADER", "TOLERANCE", "VIEWPORT", "WIPEOUT", "ACAD_TABLE", "LIGHT"}


@dataclass
class _Layer:
    triangles: list[Any] = field(default_factory=list)
    lines: list[FloatArray] = field(default_factory=list)  # A point is a line of one vertex.
    unread: Counter[str] = field(default_factory=Counter)  # the entities left out, by kind


def read_dxf_surface(path: Path, part: str | None, report: Report) -> Surface:
    name, drawing = path.name, Drawing(path, report)
    with refusing_damage(path):
        shown, hidden = _layers(drawing)
    unread = _unread(shown, part)
    warnings = [*drawing.warnings]
    if unread:
        warnings.append(caution("Some ground was not read", f"{name}: {unread}"))
    shown, hidden = (
        {title: layer for title, layer in found.items() if layer.triangles or layer.lines}
        for found in (shown, hidden)
    )
    if unread and not shown and not hidden:
        raise InputError(f"{name} holds no triangles, contours or points, and {unread}")
    choose = ChooseGround(tuple(shown | hidden))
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
            caution(
                "The ground was hidden",
                f"{name} shows nothing that has an elevation, so the ground was taken from what is "
                f"frozen, off or invisible, on the layers {listing(layers)}.",
            )
        )
    if hidden:
        warnings.append(
            remark(
                "Hidden layers left out",
                f"{name}: what is frozen, off or invisible was left out, on the layers "
                f"{listing(hidden)}. To use such a layer, name it as the topography's part.",
                choose,
            )
        )
    faced = [layer for layer in layers if layers[layer].triangles]
    # Contours often lie on several layers, but a second layer of faces may well be a pit design.
    if not part and len(faced) > 1:
        raise which_part(f"{name} has faces on {len(faced)} layers.", faced)
    if faced:
        if unused := [layer for layer in layers if layer not in faced]:
            warnings.append(
                remark(
                    "Ground lines not used",
                    f"{name}: the ground is the faces on {listing(faced)}. The lines and points on "
                    f"{listing(unused)} were not used.",
                    choose,
                )
            )
        corners = [triangle for layer in faced for triangle in layers[layer].triangles]
        return Surface(np.array(corners, dtype=np.float64), warnings=tuple(warnings))
    if not part and len(layers) > 1:
        warnings.append(
            caution(
                "Every layer is ground",
                f"{name}: every layer was taken for the ground: {listing(layers)}.",
                choose,
            )
        )
    lines = [line for layer in layers.values() for line in layer.lines]
    surface = surface_of_lines(name, lines)
    return surface._replace(warnings=(*warnings, *surface.warnings))


def _unread(layers: dict[str, _Layer], part: str | None) -> str:
    """Return the words for what the layers show that is not read, if anything."""
    if part and part != ALL_PARTS:
        named = {title.strip().casefold() for title in (part, *part.split(","))}
        layers = {title: layers[title] for title in layers if title.casefold() in named}
    kinds = sum((layer.unread for layer in layers.values()), Counter[str]())
    if not kinds:
        return ""
    counts = ", ".join(f"{count:,} {kind}" for kind, count in sorted(kinds.items()))
    return (
        f"these were left out of the ground: {counts}. If any is ground, export it as 3D faces or "
        "polylines, with its elevations."
    )


def _layers(drawing: Drawing) -> tuple[dict[str, _Layer], dict[str, _Layer]]:
    """Return what each layer shows, and what it hides."""
    found: tuple[dict[str, _Layer], dict[str, _Layer]] = {}, {}
    for entity, is_hidden in drawing.drawn():
        fans = [(f[0], f[at - 1], f[at]) for f in _faces(entity) for at in range(2, len(f))]
        vertices = _vertices(entity)
        kind, line = entity.dxftype(), np.array(vertices, dtype=np.float64)
        if kind in _NOTES:
            continue
        layer = found[is_hidden].setdefault(entity.dxf.layer, _Layer())
        layer.triangles += fans
        if vertices and kind in _ROUND and _is_symbol(line):
            layer.unread[f"{kind} (small and 2D)"] += 1
        elif vertices:
            layer.lines.append(line)
        elif not fans and kind != "3DFACE":
            layer.unread[kind] += 1
    return found


def _is_symbol(curve: FloatArray) -> bool:
    is_small = np.ptp(curve, axis=0).max() < _WIDEST_SYMBOL
    return bool(is_small and abs(curve[:, 2]).max() <= ROUNDING)


def _has_elevations(layers: dict[str, _Layer]) -> bool:
    return any(
        layer.triangles or any(line[:, 2].any() for line in layer.lines)
        for layer in layers.values()
    )


def _vertices(entity: Any) -> list[tuple[float, ...]]:
    if entity.dxftype() in _ROUND:
        return [vertex.xyz for vertex in make_path(entity).approximate(_SIDES)]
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
