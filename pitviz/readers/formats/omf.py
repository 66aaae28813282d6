"""Block models and surfaces from Open Mining Format 1."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import omf

from pitviz.model.block_model import Column, Labels
from pitviz.model.grid import Grid, Shape
from pitviz.model.settings.source import Source
from pitviz.readers.columns.known_names import distinct
from pitviz.readers.columns.roles import listing
from pitviz.readers.geometry.surfaces import Surface, damaged_surface
from pitviz.readers.gridding.grid_header import GridHeader, length_unit_named, tilted
from pitviz.readers.gridding.implicit_centres import with_centres
from pitviz.readers.table import Table
from pitviz.readers.text.decoding import Report
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.size_limits import require_grid

_MAX_TILT = 1e-6  # radians
_CLEARLY_SMOOTHER = 0.9


def read_omf(path: Path, source: Source, report: Report) -> Table:
    project = _open_project(path)
    report()
    volumes = [element for element in project.elements if isinstance(element, omf.VolumeElement)]
    if not volumes and any(isinstance(element, omf.SurfaceElement) for element in project.elements):
        raise InputError(
            f"{path.name} holds a surface, but no block model. If it is the ground, open the "
            "model first, and give it as the topography."
        )
    element, parts = _choose_element(path.name, volumes, source.part, "block model", "part")
    grid, flips = _grid(path.name, element.geometry, np.asarray(project.origin))
    found = [(d.name, _column(d)) for d in element.data if d.location == "cells"]
    columns = [(name, cells) for name, cells in found if cells is not None]
    if not columns:
        raise InputError(f"{path.name}: the block model has no attributes. Export it with some.")
    entries = [cells.codes if isinstance(cells, Labels) else cells for _, cells in columns]
    if any(len(cells) != grid.size for cells in entries):
        raise InputError(f"{path.name}: an attribute does not fill the grid. Export it again.")
    table = Table(
        path.name,
        dict(zip(distinct(name for name, _ in columns), (c for _, c in columns), strict=True)),
        range(1, grid.size + 1),
        row_name="cell",
        stated=GridHeader(length_unit=length_unit_named(project.units)),
        parts=parts,
    )
    order = np.flip(_cell_order(table, entries, grid.shape), flips).ravel()
    return with_centres(table.take(order), grid)


def read_omf_surface(path: Path, part: str | None, report: Report) -> Surface:
    project = _open_project(path)
    elements = [e for e in project.elements if isinstance(e, omf.SurfaceElement)]
    elements = elements or [e for e in project.elements if not isinstance(e, omf.VolumeElement)]
    geometry = _choose_element(path.name, elements, part, "surface", "topography_part")[0].geometry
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
        raise damaged_surface(path)
    return Surface(points[corners])


def _open_project(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            return omf.OMFReader(file).get_project()
    except MemoryError:
        raise
    except Exception:  # the library lets through whatever its parsers raise
        raise InputError(
            f"{path.name} is a damaged or cut-off OMF file. Export it again."
        ) from None


def _choose_element(
    name: str, elements: list[Any], wanted: str | None, kind: str, setting: str
) -> tuple[Any, tuple[str, ...]]:
    """Return the wanted or only element, and the names of all that could have been chosen."""
    named = dict(zip(distinct(element.name for element in elements), elements, strict=True))
    if not named:
        raise InputError(f"{name} is an OMF file with no {kind} in it. Choose another file.")
    if wanted in named or (wanted is None and len(named) == 1):
        return named[wanted or next(iter(named))], tuple(named)
    cause = f"more than one {kind}" if wanted is None else f'no {kind} "{wanted}"'
    remedy = f"Choose with --{setting.replace('_', '-')} from {listing(named)}."
    raise MissingSettingError(f"{name} has {cause}.", remedy, setting, tuple(named))


def _grid(name: str, geometry: Any, shift: FloatArray) -> tuple[Grid, tuple[int, ...]]:
    """Return the grid, and the axes of (z, y, x) along which the file's cells run backward."""
    tensors = [np.asarray(t) for t in (geometry.tensor_u, geometry.tensor_v, geometry.tensor_w)]
    u, v, w = (np.asarray(axis) for axis in (geometry.axis_u, geometry.axis_v, geometry.axis_w))
    if (lean := math.atan2(math.hypot(w[0], w[1]), abs(w[2]))) > _MAX_TILT:
        raise tilted(name, math.degrees(lean))
    if any(not len(tensor) or np.ptp(tensor) > 1e-6 * tensor[0] for tensor in tensors):
        raise InputError(f"{name}: the blocks differ in size. Regularise the model, and export it.")
    nx, ny, nz = map(len, tensors)
    require_grid((nx, ny, nz))
    dx, dy, dz = (float(tensor[0]) for tensor in tensors)
    flips_x, flips_z = np.cross(u, v)[2] < 0, w[2] < 0
    steps = (nx - 0.5 if flips_x else 0.5) * dx, dy / 2, (nz - 0.5 if flips_z else 0.5) * dz
    x, y, z = (shift + geometry.origin + np.array(steps) @ np.array([u, v, w])).tolist()
    bearing = round(math.degrees(math.atan2(v[0], v[1])), 9) % 360
    flips = tuple(axis for axis, is_flipped in ((0, flips_z), (2, flips_x)) if is_flipped)
    return Grid((nx, ny, nz), (dx, dy, dz), (x, y, z), bearing), flips


def _column(data: Any) -> Column | None:
    cells = data.array.array
    if isinstance(data, omf.MappedData):
        texts = (key.values for key in data.legends if isinstance(key.values, omf.StringArray))
        if names := next((distinct(values.array) for values in texts), None):
            codes = np.asarray(cells).astype(np.int32)
            return Labels(np.where((codes >= 0) & (codes < len(names)), codes, -1), names)
        return np.where(np.asarray(cells) < 0, np.nan, cells)
    if isinstance(data, omf.StringData):
        found, which = np.unique(["", *cells], return_inverse=True)
        return Labels(which[1:].astype(np.int32) - 1, tuple(found[1:].tolist()))
    return np.asarray(cells, dtype=np.float64) if isinstance(data, omf.ScalarData) else None


def _cell_order(table: Table, entries: list[Any], shape: Shape) -> Any:
    """Return each cell's position in the file, as an array indexed by (z, y, x).

    OMF 1 does not fix the order, and writers differ. Read in the wrong one, a deposit is scrambled,
    so the order under which neighbours are most alike is the true one.
    """
    places = np.arange(math.prod(shape))
    z_fastest, x_fastest = places.reshape(shape).T, places.reshape(shape[::-1])
    if np.array_equal(z_fastest, x_fastest):
        return z_fastest

    def roughness(cells: Any, order: Any) -> float:
        filled = np.nan_to_num(cells.astype(np.float64), nan=-1, posinf=-1, neginf=-1)[order]
        return sum(float(np.sqrt(abs(np.diff(filled, axis=axis))).sum()) for axis in range(3))

    pairs = [(roughness(cells, x_fastest), roughness(cells, z_fastest)) for cells in entries[:8]]
    ratio = float(np.median([by_x / by_z for by_x, by_z in pairs if by_z] or [1.0]))
    if _CLEARLY_SMOOTHER < ratio < 1 / _CLEARLY_SMOOTHER:
        table.warnings.append(
            f"{table.name} does not show in which order its cells run, and was read with "
            f"{'x' if ratio < 0.99 else 'z'} fastest. Check the model in 3D, or export it as CSV."
        )
    return x_fastest if ratio < 0.99 else z_fastest
