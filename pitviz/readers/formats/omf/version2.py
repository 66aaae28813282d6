"""A project from OMF 2, as the Global Mining Guidelines Group specifies it."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import polars as pl

from pitviz.model.block_model import Column, Labels
from pitviz.readers.columns.known_names import distinct
from pitviz.readers.formats.omf.archive import Archive
from pitviz.readers.formats.omf.project import (
    MAX_VERTICES,
    Attribute,
    Blocks,
    Damaged,
    Element,
    Mesh,
    Project,
    SubBlocks,
    grid_mesh,
    one_size,
    picked,
    too_large,
)
from pitviz.readers.text.decoding import Report
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.size_limits import MAX_CELLS, require_grid

_USUAL_AXES = {"u": (1, 0, 0), "v": (0, 1, 0), "w": (0, 0, 1)}
_MOST_CATEGORIES = 1_000_000


def open_project(path: Path, file: BinaryIO, report: Report) -> Project:
    return _File(Archive(path.name, file, report)).project()


class _File:
    def __init__(self, archive: Archive) -> None:
        self._archive, self._root = archive, archive.index()

    def project(self) -> Project:
        project = Project(str(self._root.get("units") or ""), [], [], [], [])
        meshes = {
            "Surface": project.surfaces,
            "GridSurface": project.surfaces,
            "LineSet": project.lines,
            "PointSet": project.points,
        }
        elements = list(_flattened(self._root, ()))
        uses = Counter(_name(element) for element, _ in elements)
        for element, groups in elements:
            name, kind = _name(element), element["geometry"]["type"]
            if uses[name] > 1:
                name = "/".join([*groups, name])
            if kind == "BlockModel":
                project.models.append(Element(name, partial(self._blocks, element), groups))
            elif kind in meshes:
                meshes[kind].append(Element(name, partial(self._mesh, element), groups))
            else:
                raise Damaged(f'"{name}" is of a kind that OMF 2.0 does not have')
        return project

    def _blocks(self, element: Any) -> Blocks:
        geometry = element["geometry"]
        grid = geometry["grid"]
        if grid["type"] == "Regular":
            nu, nv, nw = _counts(grid["count"])
            widths = list(np.array(grid["size"], dtype=np.float64).reshape(3, 1))
        else:
            widths = self._widths(grid, "uvw")
            nu, nv, nw = map(len, widths)
        sizes = tuple(one_size(self._archive.name, along) for along in widths)
        require_grid((nu, nv, nw))
        lengths, sub_blocks = {"Primitives": nu * nv * nw}, None
        if geometry.get("subblocks"):
            sub_blocks = self._sub_blocks(geometry["subblocks"])
            lengths["Subblocks"] = len(sub_blocks.parents)
        attributes, unread = [], []
        for attribute in element.get("attributes", ()):
            place = attribute["location"]
            found = self._attributes(attribute, lengths[place]) if place in lengths else []
            attributes += [one._replace(on_sub_blocks=place == "Subblocks") for one in found]
            if not found:
                unread.append(_name(attribute))
        corner, axes = self._origin(geometry["orient"]), _axes(geometry["orient"])
        return Blocks(corner, axes, (nu, nv, nw), sizes, attributes, unread, sub_blocks)

    def _sub_blocks(self, listed: Any) -> SubBlocks:
        frame = self._archive.frame(listed["subblocks"], MAX_CELLS, "the list of sub-blocks")
        parents, lows, highs = (
            _numbers(frame, *(f"{field}_{axis}" for axis in "uvw"))
            for field in ("parent", "corner_min", "corner_max")
        )
        steps = {"Regular": listed.get("count"), "Freeform": (1, 1, 1)}[listed["type"]]
        across = np.array(_counts(steps), dtype=np.float64).reshape(3)
        return SubBlocks(parents.astype(np.int64), lows / across, highs / across)

    def _attributes(self, attribute: Any, count: int) -> list[Attribute]:
        """Return the columns that an attribute makes. Colours, vectors and dates make none."""
        name, data, unit = _name(attribute), attribute["data"], str(attribute.get("units") or "")
        if data["type"] not in ("Number", "Boolean", "Text", "Category"):
            return []
        what = f'the attribute "{name}"'
        if data["values"]["item_count"] != count:
            raise Damaged(f"{what} does not have one entry for each block")
        (cells,) = self._archive.frame(data["values"], count, what)
        if data["type"] == "Category":
            return self._categories(name, data, cells)
        if cells.dtype.is_temporal():
            return []
        column = _labels(cells) if data["type"] == "Text" else cells.cast(pl.Float64).to_numpy()
        return [Attribute(name, column, unit.strip())]

    def _categories(self, name: str, data: Any, cells: pl.Series) -> list[Attribute]:
        """Return a column of the categories, and one for each attribute of the categories."""
        (texts,) = self._archive.frame(data["names"], _MOST_CATEGORIES, f'the legend of "{name}"')
        names = distinct(texts.fill_null("").to_list())
        rows: IntArray = cells.cast(pl.Int64).fill_null(-1).to_numpy()
        if ((rows < -1) | (rows >= len(names))).any():
            raise Damaged(f'the attribute "{name}" has a category with no name')
        found = [Attribute(name, Labels(rows.astype(np.int32), names))]
        for attribute in data.get("attributes", ()):
            found += [
                Attribute(f"{name}: {own.name}", picked(own.cells, rows), own.unit)
                for own in self._attributes(attribute, len(names))
            ]
        return found

    def _mesh(self, element: Any) -> Mesh:
        geometry, what = element["geometry"], f'"{_name(element)}"'
        if geometry["type"] == "GridSurface":
            return self._grid_surface(geometry, what)
        vertices = self._archive.frame(geometry["vertices"], MAX_VERTICES, what)
        points = _numbers(vertices, *"xyz") + self._origin(geometry)
        if geometry["type"] == "PointSet":
            return Mesh(points)
        key, corners = ("triangles", "abc") if geometry["type"] == "Surface" else ("segments", "ab")
        links = self._archive.frame(geometry[key], 2 * MAX_VERTICES, what)
        return Mesh(points, _numbers(links, *corners).astype(np.int64))

    def _grid_surface(self, geometry: Any, what: str) -> Mesh:
        grid, orient, heights = geometry["grid"], geometry["orient"], None
        is_regular = grid["type"] == "Regular"
        counts = _counts(grid["count"] if is_regular else [grid[a]["item_count"] for a in "uv"])
        if (count := math.prod(along + 1 for along in counts)) > MAX_VERTICES:
            raise too_large(self._archive.name, what, f"{MAX_VERTICES:,} points")
        if is_regular:
            widths = [np.full(n, float(size)) for n, size in zip(counts, grid["size"], strict=True)]
        else:
            widths = self._widths(grid, "uv")
        if geometry.get("heights"):
            heights = _numbers(self._archive.frame(geometry["heights"], count, what), "scalar")[
                :, 0
            ]
        return grid_mesh(self._origin(orient), _axes(orient)[:2], widths, heights)

    def _widths(self, grid: Any, axes: str) -> list[FloatArray]:
        frames = (self._archive.frame(grid[axis], MAX_VERTICES, "a grid") for axis in axes)
        return [_numbers(frame, "scalar")[:, 0] for frame in frames]

    def _origin(self, owner: Any) -> FloatArray:
        return _triple(self._root, "origin", (0, 0, 0)) + _triple(owner, "origin", (0, 0, 0))


def _flattened(owner: Any, groups: tuple[str, ...]) -> Iterator[tuple[Any, tuple[str, ...]]]:
    """Yield each element that is no composite, with the names of the composites that hold it."""
    for element in owner.get("elements", ()):
        if element["geometry"]["type"] == "Composite":
            yield from _flattened(element["geometry"], (*groups, _name(element)))
        else:
            yield element, groups


def _name(owner: Any) -> str:
    return " ".join(str(owner["name"]).split())


def _counts(given: Any) -> list[int]:
    if not all(isinstance(count, int) and 0 < count < 2**32 for count in given):
        raise Damaged("a grid has an impossible number of cells")
    return list(given)


def _triple(owner: Any, key: str, usual: tuple[int, ...]) -> FloatArray:
    return np.array(owner.get(key, usual), dtype=np.float64).reshape(3)


def _axes(orient: Any) -> FloatArray:
    return np.array([_triple(orient, key, usual) for key, usual in _USUAL_AXES.items()])


def _numbers(frame: pl.DataFrame, *names: str) -> FloatArray:
    return frame.select(pl.col(names).cast(pl.Float64)).to_numpy()


def _labels(texts: pl.Series) -> Column:
    texts = texts.cast(pl.String).str.strip_chars().replace("", None)
    names = texts.drop_nulls().unique().sort()
    codes = texts.cast(pl.Enum(names)).to_physical().cast(pl.Int32).fill_null(-1)
    return Labels(codes.to_numpy(), tuple(names))
