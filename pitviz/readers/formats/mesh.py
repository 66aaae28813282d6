"""A surface from a Wavefront OBJ or an STL file."""

import io
from pathlib import Path

import numpy as np
import trimesh

from pitviz.readers.geometry.surfaces import NO_POINTS, NO_TRIANGLES, Surface, damaged_surface
from pitviz.readers.text.decoding import Report, load_text


def read_mesh(path: Path, part: str | None, report: Report) -> Surface:
    kind, data = path.suffix[1:].lower(), path.read_bytes()
    is_binary = kind == "stl" and len(data) == 84 + 50 * int.from_bytes(data[80:84], "little")
    if not is_binary:
        data = b"".join(piece.data for piece in load_text(path, report).pieces)
    try:
        scene = trimesh.load_scene(io.BytesIO(data), kind, process=False, skip_materials=True)
    except (ValueError, IndexError, KeyError, TypeError):
        raise damaged_surface(path) from None
    meshes = list(scene.geometry.values())
    triangles = np.concatenate(
        [NO_TRIANGLES, *(getattr(mesh, "triangles", NO_TRIANGLES) for mesh in meshes)]
    )
    points = np.concatenate([NO_POINTS, *(mesh.vertices for mesh in meshes)])
    step = float(np.spacing(np.float32(abs(points).max(initial=0))))
    warning = f"{path.name} is a binary STL, whose coordinates are good only to {step:g}."
    return Surface(triangles, points, (warning,) if is_binary and step > 0.1 else ())
