"""Surfaces in the formats that mining packages take. Each keeps float64 coordinates."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from pitviz.export.geometry.pit_surfaces import NamedSurface, surfaces_of
from pitviz.export.options import ExportOptions
from pitviz.study.result import Result
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.progress import Progress

_POINT = "%.6f %.6f %.6f"
_FACET = f"facet normal {_POINT}\nouter loop\n" + f"vertex {_POINT}\n" * 3 + "endloop\nendfacet"
_DXF_COLOURS = (30, 2, 3, 4, 5, 6, 1)  # AutoCAD colour indices


def write_dxf(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    from ezdxf.addons.r12writer import r12writer

    with r12writer(path, fixed_tables=True) as dxf:
        for at, surface in enumerate(surfaces_of(result, options, progress)):
            colour = _DXF_COLOURS[at % len(_DXF_COLOURS)]
            for face, corners in enumerate(surface.points[surface.triangles].tolist()):
                if face % 10_000 == 0:
                    progress("Writing the faces", None)
                # Some readers need all four corners, so a triangle repeats its last.
                dxf.add_3dface([*corners, corners[2]], layer=surface.name, color=colour)
            for layer, rings in surface.lines:
                for ring in rings:
                    dxf.add_polyline(ring.tolist(), True, layer, colour)


def write_obj(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    first = 1
    with path.open("w", encoding="ascii") as file:
        for surface in surfaces_of(result, options, progress):
            file.write(f"o {surface.name}\n")
            np.savetxt(file, surface.points, f"v {_POINT}")
            np.savetxt(file, surface.triangles + first, "f %d %d %d")
            first += len(surface.points)
            for layer, rings in surface.lines:
                file.write(f"o {layer}\n")
                for ring in rings:
                    np.savetxt(file, ring, f"v {_POINT}")
                    print("l", *range(first, first + len(ring)), first, file=file)
                    first += len(ring)


def write_stl(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    """Write text STL, because binary STL holds float32, whose steps are 0.5 m at a UTM northing."""
    options = replace(options, surfaces=options.surfaces or ("pit",))
    with path.open("w", encoding="ascii") as file:
        for surface in surfaces_of(result, options, progress):
            corners = surface.points[surface.triangles]
            normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
            normals /= np.linalg.norm(normals, axis=1, keepdims=True)
            file.write(f"solid {surface.name}\n")
            np.savetxt(file, np.column_stack([normals, corners.reshape(-1, 9)]), _FACET)
            file.write(f"endsolid {surface.name}\n")


def write_vtp(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    import pyvista as pv

    names: list[str] = []
    parts = []
    for surface in surfaces_of(result, options, progress):
        faces = np.pad(surface.triangles, [(0, 0), (1, 0)], constant_values=3).ravel()
        found = [pv.PolyData(surface.points, faces=faces)]
        for _, rings in surface.lines:
            points, segments = _segments(rings)
            lines = np.pad(segments, [(0, 0), (1, 0)], constant_values=2).ravel()
            found.append(pv.PolyData(points, lines=lines))
        for part in found:
            part.cell_data["surface"] = np.full(part.n_cells, len(names), dtype=np.int32)
        names.append(surface.name)
        parts += found
    mesh = parts[0].append_polydata(*parts[1:])
    mesh.field_data["surface_names"] = names
    # Python writes the file, because VTK would only log a write that fails.
    path.write_text(_as_xml(mesh), encoding="ascii")


def _as_xml(mesh: object) -> str:
    from vtkmodules.vtkIOXML import vtkXMLPolyDataWriter

    writer = vtkXMLPolyDataWriter()
    writer.SetInputData(mesh)
    writer.SetDataModeToBinary()
    writer.WriteToOutputStringOn()
    writer.Write()
    return str(writer.GetOutputString())


def write_omf(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    import omf

    def elements(surface: NamedSurface) -> Iterable[object]:
        shape = omf.SurfaceGeometry(vertices=surface.points, triangles=surface.triangles)
        yield omf.SurfaceElement(name=surface.name, geometry=shape)
        for layer, rings in surface.lines:
            points, segments = _segments(rings)
            lines = omf.LineSetGeometry(vertices=points, segments=segments)
            yield omf.LineSetElement(name=layer, geometry=lines)

    project = omf.Project(name=result.model.name, units=result.model.grid.unit)
    project.elements = [
        e for part in surfaces_of(result, options, progress) for e in elements(part)
    ]
    project.validate()
    omf.OMFWriter(project, str(path))


def _segments(rings: list[FloatArray]) -> tuple[FloatArray, IntArray]:
    points = np.concatenate(rings)
    starts = np.arange(len(points))
    ends = np.split(starts, np.cumsum([len(ring) for ring in rings])[:-1])
    return points, np.column_stack([starts, np.concatenate([np.roll(ring, -1) for ring in ends])])
