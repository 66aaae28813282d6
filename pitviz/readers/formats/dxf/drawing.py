"""The entities of a DXF drawing."""

import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ezdxf import recover
from ezdxf.filemanagement import readfile
from ezdxf.lldxf.const import DXFError
from ezdxf.path import make_path

from pitviz.readers.text.decoding import Report, load_text


def entities_in(path: Path, report: Report) -> Iterator[Any]:
    return _expand_inserts(_modelspace(path, report))


def vertices_of(entity: Any) -> list[tuple[float, ...]]:
    kind = entity.dxftype()
    if kind == "POINT":
        return [entity.dxf.location.xyz]
    is_line = kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline)
    if is_line or kind in ("LINE", "LWPOLYLINE", "SPLINE"):
        return [vertex.xyz for vertex in make_path(entity).flattening(0.5)]
    return []


def _modelspace(path: Path, report: Report) -> Iterable[Any]:
    with suppress(DXFError, OSError):
        return readfile(path).modelspace()
    # Many packages write less than the standard asks, and editors change the text.
    text = b"".join(piece.data for piece in load_text(path, report).pieces)
    return recover.read(io.BytesIO(re.sub(rb"[ \t\r]+\n", b"\n", text)))[0].modelspace()


def _expand_inserts(entities: Iterable[Any], depth: int = 0) -> Iterator[Any]:
    for entity in entities:
        if entity.dxftype() != "INSERT":
            yield entity
        elif depth < 8:  # a block can hold itself
            yield from _expand_inserts(entity.virtual_entities(), depth + 1)
