"""A topography or outlines from the surfaces, lines and points of an OMF file."""

import numpy as np
import shapely

from pitviz.model.caveats import remark
from pitviz.readers.columns.roles import listing
from pitviz.readers.formats.omf.project import Damaged, Mesh
from pitviz.readers.geometry.linework import Line, Linework
from pitviz.readers.geometry.surfaces import Surface
from pitviz.support.arrays import FloatArray, IntArray


def surface_of(file: str, meshes: dict[str, Mesh]) -> Surface:
    """Join the meshes into one surface. They keep their triangles if all of them have some."""
    meshes = {name: _checked(name, mesh) for name, mesh in meshes.items()}
    triangles = {name: _triangles(mesh) for name, mesh in meshes.items()}
    loose = [name for name, corners in triangles.items() if corners is None]
    points = np.concatenate([_used_points(mesh) for mesh in meshes.values()])
    is_joined = not loose and not (len(meshes) == 1 and next(iter(meshes.values())).grid)
    # A corner that lacks only its height stays in its faces, so that the hole can be bridged.
    is_kept = ~np.isnan(points[:, : 2 if is_joined else 3]).any(axis=1)
    warnings = []
    if not is_kept.all():
        count = np.count_nonzero(~is_kept)
        warnings.append(
            remark(
                "Ground points left out",
                f"{file}: {count:,} points have no value, and were left out.",
            )
        )
    if loose and len(loose) < len(meshes):
        warnings.append(
            remark(
                "Ground was joined afresh",
                f"{file}: there are no triangles in {listing(loose)}, so the points of all the "
                "chosen elements were joined afresh.",
            )
        )
    if not is_joined:
        return Surface(points=points[is_kept], warnings=tuple(warnings))
    faces = np.concatenate(
        [meshes[name].points[corners] for name, corners in triangles.items() if corners is not None]
    )
    return Surface(faces[~np.isnan(faces[..., :2]).any(axis=(1, 2))], warnings=tuple(warnings))


def linework_of(line_sets: dict[str, Mesh]) -> Linework:
    """Return the lines that the segments make, each on a layer that is named for its element."""
    lines = []
    for name, mesh in line_sets.items():
        ends = mesh.points[_checked(name, mesh).links][..., :2].reshape(-1, 2, 2)
        if not np.isfinite(ends).all():
            raise Damaged(f'a point of "{name}" is not a number')
        if len(ends):
            merged = shapely.line_merge(shapely.multilinestrings(ends))
            lines += [
                Line(shapely.get_coordinates(line), line.is_closed, name)
                for line in shapely.get_parts(merged)
            ]
    return Linework(lines)


def _checked(name: str, mesh: Mesh) -> Mesh:
    if mesh.links is not None and ((mesh.links < 0) | (mesh.links >= len(mesh.points))).any():
        raise Damaged(f'"{name}" joins points that it does not have')
    return mesh


def _triangles(mesh: Mesh) -> IntArray | None:
    if mesh.grid is None:
        return mesh.links if mesh.links is not None and mesh.links.shape[1] == 3 else None
    across, along = mesh.grid
    corners = np.arange(across * along).reshape(along, across)[:-1, :-1].reshape(-1, 1)
    return np.asarray(corners + np.array([0, 1, across + 1, 0, across + 1, across])).reshape(-1, 3)


def _used_points(mesh: Mesh) -> FloatArray:
    """Return the points, without those that a triangulated surface lists and does not use."""
    if mesh.links is None or mesh.links.shape[1] == 2:
        return mesh.points
    is_used = np.zeros(len(mesh.points), dtype=np.bool_)
    is_used[mesh.links] = True
    return mesh.points[is_used]
