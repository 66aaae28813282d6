"""The 3D view as a coloured model, for slide programs and viewers."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import trimesh
from trimesh.exchange.gltf import export_glb

from pitviz.export.media.offscreen import chosen_shot
from pitviz.export.options import ExportOptions
from pitviz.model.pit_series import SERIES
from pitviz.study.result import Result
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.views.scene.design.on_show import why_hidden
from pitviz.views.scene.frame import SURFACES

_UNLIT = "KHR_materials_unlit"  # The light is already baked into the colours.


def write_glb(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    """Write the view centred on the model, with y up and north along -z, as glTF expects."""
    frame, view = chosen_shot(result, progress, options)
    if frame.result is not None and frame.result.series != view.series:
        raise InputError(  # The file has no caption in which to say that another pit stands in.
            f"The view's series, {SERIES[view.series].title}, is out of date or has not been made. "
            "Make it, or export another view."
        )
    if frame.result is not None and (why := why_hidden(frame.result, frame.layers)):
        raise InputError(f"{why} Export a view without it.")
    grid, scene = result.model.grid, trimesh.Scene()
    translucent = set()
    for name in SURFACES:
        if (mesh := frame.meshes.get(name)) is not None and mesh.n_points:
            places = grid.to_mine(np.asarray(mesh.points, dtype=np.float64) / grid.block_size)
            places -= grid.to_mine(frame.box.mean(axis=0) / grid.block_size)
            east, north, up = (places * frame.stretch).T
            points = np.column_stack([east, -up if grid.z_down else up, -north])
            triangles = np.asarray(mesh.regular_faces)[:, (0, 1, 2, 0, 2, 3)].reshape(-1, 3)
            linear = np.array(mesh.point_data["colour"])
            linear[:, :3] = np.rint(255 * (linear[:, :3] / 255) ** 2.2)
            if linear.shape[1] == 4:
                translucent.add(name)
            part = trimesh.Trimesh(points, triangles, vertex_colors=linear, process=False)
            scene.add_geometry(part, geom_name=name)
    if not scene.geometry:
        raise InputError("The view shows nothing to export. Turn on the ground or the pit.")
    finish = partial(_make_matt, translucent=translucent)
    path.write_bytes(export_glb(scene, tree_postprocessor=finish))  # type: ignore[no-untyped-call]


def _make_matt(tree: dict[str, Any], translucent: set[str]) -> None:
    """Give every mesh a matt material, because glTF takes a surface without one for metal."""
    matt = {"metallicFactor": 0, "roughnessFactor": 1}
    opaque = {"pbrMetallicRoughness": matt, "doubleSided": True, "extensions": {_UNLIT: {}}}
    tree["materials"] = [opaque, {**opaque, "alphaMode": "BLEND"}]
    tree["extensionsUsed"] = [_UNLIT]
    for mesh in tree["meshes"]:
        for primitive in mesh["primitives"]:
            primitive["material"] = int(mesh["name"] in translucent)
