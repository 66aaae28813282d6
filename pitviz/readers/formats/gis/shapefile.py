"""Outlines from an ESRI shapefile. Only the .shp file is needed."""

import codecs
import io
import logging
import re
import struct
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import shapefile

from pitviz.model.caveats import remark
from pitviz.readers.formats.gis.features import Features
from pitviz.readers.geometry.linework import Linework
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import Cancelled, InputError
from pitviz.support.size_limits import require_memory

_FILE_CODE = struct.pack(">i", 9994)
_HEADER_BYTES = 100
_MEMORY_PER_BYTE = 12  # pyshp keeps each point as a tuple
_POLYGONS = (shapefile.POLYGON, shapefile.POLYGONM, shapefile.POLYGONZ)
_POLYLINES = (shapefile.POLYLINE, shapefile.POLYLINEM, shapefile.POLYLINEZ)
_MULTIPOINTS = (shapefile.MULTIPOINT, shapefile.MULTIPOINTM, shapefile.MULTIPOINTZ)
_GEOGRAPHIC = re.compile(rb"\W*GEO(?:GCS|GCRS|DCRS)", re.IGNORECASE)

logging.getLogger("shapefile").addHandler(logging.NullHandler())


def read_shapefile(path: Path, report: Report) -> Linework:
    features, notes = Features(path.name), []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The faults that pyshp warns of are checked here.
        shapes = _shapes(path, report)
        records = _records(path, len(shapes))
    if records is None:
        notes.append(
            remark(
                "Shapes have no names",
                f"{path.name}: its .dbf file is damaged, so the shapes have no names.",
            )
        )
    for at, shape in enumerate(shapes):
        report()
        attributes = records[at] if records else {}
        if attributes is None:
            features.others["marked as deleted"] += 1
        elif shape.shapeType in _POLYGONS:
            features.add({"type": "Polygon", "coordinates": _parts(shape)}, attributes)
        elif shape.shapeType in _POLYLINES:
            features.add({"type": "MultiLineString", "coordinates": _parts(shape)}, attributes)
        else:
            features.others[shape.shapeTypeName] += 1
    if _GEOGRAPHIC.match(_beside(path, ".prj")):
        features.refuse_degrees()
    return features.linework(*notes)


def _parts(shape: Any) -> list[Any]:
    ends = [*shape.parts[1:], len(shape.points)]
    return [shape.points[start:end] for start, end in zip(shape.parts, ends, strict=False)]


def _shapes(path: Path, report: Report) -> list[Any]:
    require_memory(path.stat().st_size * _MEMORY_PER_BYTE, path.name)
    data = path.read_bytes()
    shapes: list[Any] = []
    if not data.startswith(_FILE_CODE):
        raise InputError(f"{path.name} is not an ESRI shapefile. Export it again from the GIS.")
    try:
        count = _count_records(data)
        with shapefile.Reader(shp=io.BytesIO(data)) as reader:
            for shape in reader.iterShapes():
                report(len(shapes) / count)
                shapes.append(shape)
    except (Cancelled, MemoryError):
        raise
    except Exception as error:  # pyshp raises errors of many types for a faulty file.
        raise InputError(f"{path.name} is damaged or cut off. Export it again.") from error
    return shapes


def _count_records(data: bytes) -> int:
    """Count the records, and raise an error for any whose sizes do not fit. pyshp trusts those."""
    at, count = _HEADER_BYTES, 0
    if 2 * struct.unpack_from(">i", data, 24)[0] > len(data):
        raise ValueError
    while at < len(data):
        size = 2 * struct.unpack_from(">i", data, at + 4)[0]
        kind = struct.unpack_from("<i", data, at + 8)[0]
        if not 4 <= size <= len(data) - at - 8:
            raise ValueError
        if kind in (*_POLYGONS, *_POLYLINES, shapefile.MULTIPATCH):
            parts, points = struct.unpack_from("<2I", data, at + 44)
            if 44 + 4 * parts + 16 * points > size:
                raise ValueError
            starts = struct.unpack_from(f"<{parts}I", data, at + 52)
            if any(starts[:1]) or [*starts, points] != sorted([*starts, points]):
                raise ValueError
        elif kind in _MULTIPOINTS and 16 * struct.unpack_from("<I", data, at + 44)[0] > size:
            raise ValueError
        at, count = at + 8 + size, count + 1
    return count


def _records(path: Path, count: int) -> list[dict[str, Any] | None] | None:
    """Return each shape's attributes, with None for a deleted one. Return None if damaged."""
    if not (data := _beside(path, ".dbf")):
        return []
    with (
        suppress(Exception),
        shapefile.Reader(
            dbf=io.BytesIO(data), encoding=_encoding(path), encodingErrors="replace"
        ) as reader,
    ):
        if reader.numRecords == count:
            records = reader.iterRecords(deleted_as_None=True)
            return [None if record is None else record.as_dict() for record in records]
    return None


def _encoding(path: Path) -> str:
    stated = _beside(path, ".cpg").decode("ascii", "ignore").strip()
    with suppress(LookupError, ValueError):
        return codecs.lookup(re.sub(r"^(?:ANSI )?(\d+)$", r"cp\1", stated)).name
    return "utf-8"


def _beside(path: Path, suffix: str) -> bytes:
    """Return the content of the file of the same name with this suffix, or nothing."""
    for spelling in (suffix, suffix.upper()):
        with suppress(OSError):
            return path.with_suffix(spelling).read_bytes()
    return b""
