"""Surfaces in the formats that mining packages take. Each keeps float64 coordinates."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from pitviz.export.geometry.design_surface import DESIGN
from pitviz.export.geometry.named_surface import Line, NamedSurface
from pitviz.export.geometry.pit_surfaces import surfaces_of
from pitviz.export.options import ExportOptions
from pitviz.study.result import Result
from pitviz.support.arrays import FloatArray, IntArray, batches
from pitviz.support.progress import Progress

_DXF_COLOURS = (30, 2, 3, 4, 5, 6, 1)  # AutoCAD colour indices
# A design's strings lie on its surface, so they have colours of their own.
_DXF_STRING_COLOURS = {
    f"{DESIGN}_TOE": 5,
    f"{DESIGN}_CREST": 1,
    f"{DESIGN}_RAMP_CENTRE": 2,
    f"{DESIGN}_RAMP_EDGE": 7,
}
_BATCH = 10_000  # faces written between two reports of progress


def write_dxf(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    from ezdxf.addons.r12writer import r12writer

    with path.open("w", encoding="ascii") as file, r12writer(file, fixed_tables=True) as dxf:
        for at, surface in enumerate(surfaces_of(result, options, progress)):
            colour = _DXF_COLOURS[at % len(_DXF_COLOURS)]
            # ezdxf would round to six decimals, which tilts a thin triangle.
            codes = (10 * axis + corner for corner in range(4) for axis in (1, 2, 3))
            face = f"0\n3DFACE\n8\n{surface.name}\n62\n{colour}"
            face += "".join(f"\n{code}\n{surface.number_format}" for code in codes)
            for batch in batches(len(surface.triangles), _BATCH):
                progress("Writing the faces", None)
                # Some readers need all four corners, so a triangle repeats its last.
                corners = surface.points[surface.triangles[batch][:, (0, 1, 2, 2)]]
                np.savetxt(file, corners.reshape(-1, 12), face)
            for layer, lines in surface.layers:
                for points, is_closed in lines:
                    own = _DXF_STRING_COLOURS.get(layer, colour)
                    dxf.add_polyline(points.tolist(), is_closed, layer, own)


def write_obj(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    first = 1
    with path.open("w", encoding="ascii") as file:
        for surface in surfaces_of(result, options, progress):
            vertex = f"v {_point_format(surface)}"
            file.write(f"o {surface.name}\n")
            np.savetxt(file, surface.points, vertex)
            np.savetxt(file, surface.triangles + first, "f %d %d %d")
            first += len(surface.points)
            for layer, lines in surface.layers:
                file.write(f"o {layer}\n")
                for line in lines:
                    np.savetxt(file, line.points, vertex)
                    print("l", *(first + at for at in line.order), file=file)
                    first += len(line.points)


def _point_format(surface: NamedSurface) -> str:
    return " ".join([surface.number_format] * 3)


def write_stl(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    """Write text STL, because binary STL holds float32, whose steps are 0.5 m at a UTM northing."""
    options = replace(options, surfaces=options.surfaces or ("pit",))
    with path.open("w", encoding="ascii") as file:
        for surface in surfaces_of(result, options, progress):
            corners = surface.points[surface.triangles]
            normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
            normals /= np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-300)
            point = _point_format(surface)
            facet = f"facet normal {point}\nouter loop\n" + f"vertex {point}\n" * 3
            facet += "endloop\nendfacet"
            file.write(f"solid {surface.name}\n")
            np.savetxt(file, np.column_stack([normals, corners.reshape(-1, 9)]), facet)
            file.write(f"endsolid {surface.name}\n")


def write_vtp(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    import pyvista as pv

    names: list[str] = []
    parts = []
    for surface in surfaces_of(result, options, progress):
        faces = np.pad(surface.triangles, [(0, 0), (1, 0)], constant_values=3).ravel()
        found = [(surface.name, pv.PolyData(surface.points, faces=faces))]
        for layer, lines in surface.layers:
            points, segments = _segments(lines)
            cells = np.pad(segments, [(0, 0), (1, 0)], constant_values=2).ravel()
            # Only the design has several kinds of string to tell apart.
            name = layer if surface.name == DESIGN else surface.name
            found.append((name, pv.PolyData(points, lines=cells)))
        for name, part in found:
            if name not in names[-1:]:
                names.append(name)
            part.cell_data["surface"] = np.full(part.n_cells, len(names) - 1, dtype=np.int32)
            parts.append(part)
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
        for layer, lines in surface.layers:
            points, segments = _segments(lines)
            strings = omf.LineSetGeometry(vertices=points, segments=segments)
            yield omf.LineSetElement(name=layer, geometry=strings)

    project = omf.Project(name=result.model.name, units=result.model.grid.unit)
    project.elements = [
        e for part in surfaces_of(result, options, progress) for e in elements(part)
    ]
    project.validate()
    omf.OMFWriter(project, str(path))


def _segments(lines: list[Line]) -> tuple[FloatArray, IntArray]:
    firsts = np.cumsum([0, *(len(line.points) for line in lines)])
    orders = (first + np.array(line.order) for first, line in zip(firsts, lines, strict=False))
    segments = [np.column_stack([order[:-1], order[1:]]) for order in orders]
    return np.concatenate([line.points for line in lines]), np.concatenate(segments)
