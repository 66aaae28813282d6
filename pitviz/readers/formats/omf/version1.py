"""A project from OMF 1: a header, arrays packed with zlib, and then JSON that describes them.

The omf package would unpack every array of the file, however large, so it is not used here.
"""

import json
import math
import uuid
import zlib
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from pitviz.model.block_model import Labels
from pitviz.readers.columns.known_names import distinct
from pitviz.readers.formats.omf.project import (
    MAX_VERTICES,
    Attribute,
    Blocks,
    Damaged,
    Element,
    Mesh,
    Project,
    grid_mesh,
    one_size,
    picked,
    too_large,
)
from pitviz.readers.text.decoding import Report
from pitviz.support.arrays import FloatArray
from pitviz.support.size_limits import require_grid, require_memory

_PROJECT_ID, _JSON_START = slice(36, 52), slice(52, 60)  # places in the header
_USUAL_AXES = {"axis_u": (1, 0, 0), "axis_v": (0, 1, 0), "axis_w": (0, 0, 1)}
_STEP = 16 << 20  # bytes that are unpacked between two chances to cancel
_MEMORY_PER_JSON_BYTE = 10


def open_project(path: Path, file: BinaryIO, report: Report) -> Project:
    return _File(path, file, report).project()


class _File:
    def __init__(self, path: Path, file: BinaryIO, report: Report) -> None:
        self._name, self._file, self._report = path.name, file, report
        self._size = path.stat().st_size
        header = file.read(_JSON_START.stop)
        start = int.from_bytes(header[_JSON_START], "little")
        require_memory((self._size - start) * _MEMORY_PER_JSON_BYTE, path.name)
        self._objects = json.loads(self._bytes(start, self._size - start))
        self._root = self._objects[str(uuid.UUID(bytes=header[_PROJECT_ID]))]

    def project(self) -> Project:
        project = Project(str(self._root.get("units") or ""), [], [], [], [])
        meshes = {
            "SurfaceElement": project.surfaces,
            "LineSetElement": project.lines,
            "PointSetElement": project.points,
        }
        for element in map(self._objects.__getitem__, self._root.get("elements", ())):
            if element["__class__"] == "VolumeElement":
                project.models.append(Element(_name(element), partial(self._blocks, element)))
            else:
                found = Element(_name(element), partial(self._mesh, element))
                meshes[element["__class__"]].append(found)
        return project

    def _blocks(self, element: Any) -> Blocks:
        geometry = self._objects[element["geometry"]]
        widths = [np.array(geometry[f"tensor_{axis}"], dtype=np.float64) for axis in "uvw"]
        sizes = tuple(one_size(self._name, along) for along in widths)
        nu, nv, nw = map(len, widths)
        require_grid((nu, nv, nw))
        listed = [self._objects[key] for key in element.get("data", ())]
        require_memory(16 * nu * nv * nw * len(listed), self._name)
        attributes, unread = [], []
        for data in listed:
            found = self._attributes(data, nu * nv * nw) if data["location"] == "cells" else []
            attributes += found
            if not found:
                unread.append(_name(data))
        corner, axes = self._origin(geometry), _axes(geometry)
        return Blocks(corner, axes, (nu, nv, nw), sizes, attributes, unread, order_is_known=False)

    def _attributes(self, data: Any, count: int) -> list[Attribute]:
        name, kind = _name(data), data["__class__"]
        if kind == "StringData":
            found, which = np.unique(["", *self._texts(data["array"])], return_inverse=True)
            codes = which[1:].astype(np.int32) - 1
            return [Attribute(name, Labels(codes, tuple(found[1:].tolist())))]
        if kind not in ("ScalarData", "MappedData"):
            return []
        numbers = self._numbers(data["array"], count, f'the attribute "{name}"')
        if kind == "ScalarData":
            return [Attribute(name, numbers)]
        return self._categories(name, numbers, [self._objects[k] for k in data.get("legends", ())])

    def _categories(self, name: str, numbers: FloatArray, legends: list[Any]) -> list[Attribute]:
        """Return a column of the categories, and one for each legend that gives them numbers."""

        def of_class(wanted: str) -> list[Any]:
            return [one for one in legends if self._objects[one["values"]]["__class__"] == wanted]

        def rows_in(count: int) -> Any:
            return np.where((numbers >= 0) & (numbers < count), numbers, -1).astype(np.int32)

        if names := next((distinct(self._texts(o["values"])) for o in of_class("StringArray")), ()):
            found = [Attribute(name, Labels(rows_in(len(names)), names))]
        else:
            found = [Attribute(name, np.where(numbers < 0, np.nan, numbers))]
        for legend in of_class("ScalarArray"):
            values = self._numbers(legend["values"], MAX_VERTICES, f'a legend of "{name}"')
            cells = picked(values, rows_in(len(values)))
            found.append(Attribute(f"{name}: {_name(legend) or 'number'}", cells))
        return found

    def _mesh(self, element: Any) -> Mesh:
        geometry, what = self._objects[element["geometry"]], f'"{_name(element)}"'
        origin = self._origin(geometry)
        if geometry["__class__"] == "SurfaceGridGeometry":
            widths = [np.array(geometry[f"tensor_{axis}"], dtype=np.float64) for axis in "uv"]
            count = math.prod(len(along) + 1 for along in widths)
            if count > MAX_VERTICES:
                raise too_large(self._name, what, f"{MAX_VERTICES:,} points")
            offsets = geometry.get("offset_w")
            heights = self._numbers(offsets, count, what) if offsets else None
            return grid_mesh(origin, _axes(geometry)[:2], widths, heights)
        points = self._numbers(geometry["vertices"], 3 * MAX_VERTICES, what).reshape(-1, 3) + origin
        for key, corners in (("triangles", 3), ("segments", 2)):
            if key in geometry:
                links = self._numbers(geometry[key], 2 * corners * MAX_VERTICES, what)
                return Mesh(points, links.astype(np.int64).reshape(-1, corners))
        return Mesh(points)

    def _origin(self, geometry: Any) -> FloatArray:
        both = [owner.get("origin", (0, 0, 0)) for owner in (self._root, geometry)]
        return np.asarray(np.array(both, dtype=np.float64).reshape(2, 3).sum(axis=0))

    def _texts(self, key: str) -> list[str]:
        return ["" if text is None else str(text) for text in self._objects[key]["array"]]

    def _numbers(self, key: str, most: int, what: str) -> FloatArray:
        """Unpack an array, and stop as soon as it proves to hold more than ``most`` numbers."""
        place = self._objects[key]["array"]
        if place["dtype"] not in ("<f8", "<i8"):
            raise Damaged
        packed, stream = self._bytes(place["start"], place["length"]), zlib.decompressobj()
        data = bytearray()
        while not stream.eof:
            self._report()
            if not (part := stream.decompress(packed, _STEP)) and not stream.eof:
                raise Damaged
            data += part
            packed = stream.unconsumed_tail
            if len(data) > 8 * most:
                raise too_large(self._name, what, f"{most:,} numbers")
        return np.frombuffer(data, place["dtype"]).astype(np.float64, copy=False)

    def _bytes(self, start: int, length: int) -> bytes:
        if not 0 <= start <= start + length <= self._size:
            raise Damaged
        self._file.seek(start)
        return self._file.read(length)


def _name(owner: Any) -> str:
    return " ".join(str(owner.get("name") or "").split())


def _axes(geometry: Any) -> FloatArray:
    given = [geometry.get(key, usual) for key, usual in _USUAL_AXES.items()]
    axes = np.array(given, dtype=np.float64).reshape(3, 3)
    return np.asarray(axes / np.linalg.norm(axes, axis=1, keepdims=True))
