"""A surface from a Surpac DTM, whose triangles number the records of a string file.

The file has a header line, point records that trace the surface's edge, and then objects. Each
object has one or more trisolations, which are lists of triangles.
"""

import struct
from array import array
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from pitviz.readers.formats.surpac import records
from pitviz.readers.geometry.companions import string_file_of
from pitviz.readers.geometry.surfaces import NO_TRIANGLES, Surface, is_on_a_map
from pitviz.readers.ground.parts import choose_parts
from pitviz.readers.table import quoted
from pitviz.readers.text.decoding import Report
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError

# Each binary record starts with its kind, and ends with text and a zero byte.
_END, _OBJECT, _TRISOLATION, _TRIANGLE = -1, 1, 2, 3
_START = struct.Struct(">2i")  # the kind, and the object's, trisolation's or triangle's number
_CORNERS = struct.Struct(">6i")  # three points and three neighbours
_ROUNDING = 0.01  # One file of a pair may be text, which keeps three decimals.


class Triangulation(NamedTuple):
    objects: dict[str, "array[int]"]  # three record numbers for each triangle, counted from 1
    edge: FloatArray  # (n, 3): points that the string file must hold too


def read_dtm(path: Path, part: str | None, report: Report) -> Surface:
    body = records.binary_body(path)
    objects, edge = _from_text(path, report) if body is None else _from_binary(path, body, report)
    if (strings := string_file_of(path)) is None:
        raise InputError(
            f"{path.name} has only triangles, and their points are in {path.stem}.str, which is "
            "not beside it. Copy both files to one folder."
        )
    found, warnings = records.read_records(strings, report)
    chosen = choose_parts(path.name, "object", (name for name in objects if objects[name]), part)
    if not chosen:
        return Surface(NO_TRIANGLES)
    corners = np.concatenate([objects[name] for name in chosen]).reshape(-1, 3) - 1
    fits = 0 <= corners.min() <= corners.max() < len(found.points) and found.is_point[corners].all()
    if not fits or not _holds(found.points, edge):
        raise InputError(
            f"{path.name} uses points that {strings.name} does not have, so one was changed "
            "without the other. Make the DTM again in Surpac, and copy both files."
        )
    return Surface(found.points[corners], warnings=warnings)


def _holds(points: FloatArray, edge: FloatArray) -> bool:
    """Return whether every place on the edge is among the points."""
    if not len(edge) or not is_on_a_map(edge).all():
        return not len(edge)
    tree = KDTree(points[is_on_a_map(points), :2], balanced_tree=False)
    return bool((tree.query(edge[:, :2])[0] < _ROUNDING).all())


def _from_binary(path: Path, body: bytes, report: Report) -> Triangulation:
    edge, at = records.binary_records(path, body, report)
    objects: dict[str, array[int]] = {}
    corners = None
    try:
        while True:
            kind, number = _START.unpack_from(body, at)
            at += _START.size
            if kind == _END:
                return Triangulation(objects, edge.points[edge.is_point])
            if kind == _OBJECT:
                corners = objects.setdefault(str(number), array("i"))
            elif kind == _TRIANGLE and corners is not None:
                corners.extend(_CORNERS.unpack_from(body, at)[:3])
                at += _CORNERS.size
                if number % records.REPORT_EVERY == 0:
                    report(at / len(body))
            elif kind != _TRISOLATION:
                raise records.damaged(path)
            at = body.index(b"\0", at) + 1
    except InputError:
        raise
    except (struct.error, ValueError):
        raise records.damaged(path) from None


def _from_text(path: Path, report: Report) -> Triangulation:
    objects: dict[str, array[int]] = {}
    corners, edge = None, []
    rows = records.text_rows(path, report)
    next(rows, None)  # The first line names the string file.
    for row in rows:
        word = row.cells[0].strip().upper()
        if word == "OBJECT":
            corners = objects.setdefault("".join(row.cells[1:2]).strip() or "1", array("i"))
        elif corners is None:
            if not word.isdigit():
                break
            string, north, east, elevation = records.text_record(path, row)
            if string:
                edge.append((east, north, elevation))
        elif word == "END":
            if next(rows, None) is not None:
                raise records.damaged(path)
            return Triangulation(objects, np.reshape(edge, (-1, 3)))
        elif word != "TRISOLATION":
            try:
                _, first, second, third = map(int, row.cells[:4])
                corners.extend((first, second, third))
            except (ValueError, OverflowError):
                raise InputError(
                    f"{path.name}, line {row.line}: {quoted(','.join(row.cells).strip())} is not "
                    "a triangle. Save the DTM again from Surpac."
                ) from None
    if corners is None:
        raise InputError(
            f"{path.name} is cut off, or is not a Surpac DTM: it has no OBJECT line after its "
            "points. Export the topography again, as DXF if it is from another program."
        )
    raise records.damaged(path)
