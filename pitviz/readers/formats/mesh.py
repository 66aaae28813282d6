"""A surface from a Wavefront OBJ or an STL file."""

import io
import logging
import re
from pathlib import Path
from typing import Any

import numpy as np
import trimesh

from pitviz.model.caveats import ChooseGround, GoTo, caution
from pitviz.readers.columns.roles import listing
from pitviz.readers.geometry.surfaces import NO_POINTS, NO_TRIANGLES, Surface, damaged_surface
from pitviz.readers.ground.parts import ALL_PARTS, choose_parts, unused_part
from pitviz.readers.text.decoding import Report, load_text

_STL_HEADER, _STL_FACET = 84, 50  # bytes
_GROUP = re.compile(rb"^[og][ \t]+(\S.*?)[ \t\r]*$", re.MULTILINE)

# Without a handler, trimesh's remarks on a faulty file would be printed among pitviz's own.
logging.getLogger("trimesh").addHandler(logging.NullHandler())


def read_mesh(path: Path, part: str | None, report: Report) -> Surface:
    kind, data = path.suffix[1:].lower(), path.read_bytes()
    facets = int.from_bytes(data[_STL_HEADER - 4 : _STL_HEADER], "little")
    is_binary = kind == "stl" and len(data) == _STL_HEADER + _STL_FACET * facets
    if not is_binary:
        if kind == "stl" and b"\0\0\0" in data[:4096] and not data.startswith(b"\xff\xfe"):
            raise damaged_surface(path)
        data = b"".join(piece.data for piece in load_text(path, report).pieces)
    meshes = _meshes(path, kind, data)
    if len(meshes) == 1:
        warnings = () if part in meshes else unused_part(path.name, part)
    else:
        chosen = choose_parts(path.name, "group", meshes, part or ALL_PARTS)
        meshes = {name: meshes[name] for name in chosen}
        every = caution(
            "Every group is ground",
            f"{path.name}: every group was taken for the ground: {listing(meshes)}.",
            ChooseGround(tuple(meshes)),
        )
        warnings = (every,) if meshes and not part else ()
    triangles = np.concatenate([NO_TRIANGLES, *(faces for faces, _ in meshes.values())])
    points = np.concatenate([NO_POINTS, *(vertices for _, vertices in meshes.values())])
    if is_binary:
        step = float(np.spacing(np.float32(abs(points[abs(points) < 1e9]).max(initial=0))))
        if step > 0.1:
            warnings += (
                caution(
                    "The ground is rounded",
                    f"{path.name} is a binary STL, whose coordinates are good only to {step:g}.",
                    GoTo("source.topography"),
                ),
            )
    return Surface(triangles, points, warnings)


def _meshes(path: Path, kind: str, data: bytes) -> dict[str, tuple[Any, Any]]:
    """Return the triangles and vertices of each OBJ group or object, or each STL solid."""
    if kind == "obj":
        data = _GROUP.sub(rb"o \1", data)  # Mining packages name a surface with either.
    try:
        with np.errstate(all="ignore"):
            scene = trimesh.load_scene(
                io.BytesIO(data),
                kind,
                process=False,
                skip_materials=True,
                split_objects=True,
                group_material=False,
            )
            return {
                str(name): (
                    np.reshape(getattr(mesh, "triangles", NO_TRIANGLES), (-1, 3, 3)),
                    np.reshape(mesh.vertices, (len(mesh.vertices), 3)),
                )
                for name, mesh in scene.geometry.items()
            }
    except MemoryError:
        raise
    except Exception:  # The library lets through whatever its parsers raise.
        raise damaged_surface(path) from None
