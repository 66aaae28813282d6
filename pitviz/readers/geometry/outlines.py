"""Outlines in plan, from DXF or from a table of corners."""

from contextlib import suppress
from itertools import groupby
from pathlib import Path

from pitviz.model.block_model import as_labels
from pitviz.model.polygons import Polygon, check_polygon
from pitviz.model.settings.source import Source
from pitviz.readers.columns import known_names
from pitviz.readers.formats.registry import load_table
from pitviz.readers.formats.unsupported import binary_kind
from pitviz.readers.geometry.dxf import entities_in, vertices_of
from pitviz.readers.table import Table
from pitviz.readers.text.decoding import Report, first_bytes, load_text
from pitviz.readers.text.header import find_layout
from pitviz.readers.text.parse_table import parse_table
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.progress import Progress, silent

_OUTLINES = ("polygon", "string", "stringid", "outline", "name")  # a column that tells them apart
_HEADLESS = (("X", "Y"), ("X", "Y", "Z"))


def read_polygons(path: Path, progress: Progress = silent) -> list[Polygon]:
    """At least one. A line that does not end where it began is closed."""
    report = Report(progress, f"Reading {path.name}")
    first_bytes(path)  # which says why a file cannot be opened
    outlines = _drawn(path, report) if path.suffix.lower() == ".dxf" else _listed(path, report)
    if not outlines:
        raise InputError(f"{path.name} holds no outline. Draw it as a closed polyline.")
    polygons = []
    for number, outline in enumerate(outlines, 1):
        corners = tuple(corner for corner, _ in groupby(outline))
        polygons.append(corners[:-1] if corners[0] == corners[-1] else corners)
        check_polygon(polygons[-1], path.name + f", outline {number}," * (len(outlines) > 1))
    return polygons


def _drawn(path: Path, report: Report) -> list[Polygon]:
    from ezdxf.lldxf.const import DXFError

    try:
        lines = [vertices_of(entity) for entity in entities_in(path, report)]
    except InputError:
        raise
    except (DXFError, OSError, ValueError, IndexError, StopIteration):
        raise InputError(f"{path.name} is damaged or cut off. Export it again.") from None
    outlines = [tuple((x, y) for x, y, _ in line) for line in lines if len(line) > 2]
    # Beside closed outlines, open lines are roads, arrows and the like.
    return [outline for outline in outlines if outline[0] == outline[-1]] or outlines


def _listed(path: Path, report: Report) -> list[Polygon]:
    table = _table(path, report)
    found = [known_names.matching(table.columns, usual) for usual in known_names.CENTRES[:2]]
    if not all(found):
        raise InputError(f"{path.name} has no X and Y columns. Head the corners X and Y.")
    try:
        corners = list(zip(*(table.numbers(rivals[0]).tolist() for rivals in found), strict=True))
    except MissingSettingError as lack:
        raise InputError(f"{lack.cause} Save the corners without thousands marks.") from None
    for column in known_names.matching(table.columns, _OUTLINES):
        codes = as_labels(table.columns[column]).codes.tolist()
        if len(set(codes)) < len(codes):  # or it names the corners
            runs = groupby(zip(codes, corners, strict=True), key=lambda row: row[0])
            return [tuple(corner for _, corner in run) for _, run in runs]
    return [tuple(corners)]


def _table(path: Path, report: Report) -> Table:
    if binary_kind(path, first_bytes(path)) and (table := load_table(Source(str(path)), report)):
        return table
    # Not through load_table, to which rows of two numbers are bare values.
    text = load_text(path, report)
    for columns in (None, *_HEADLESS):
        with suppress(InputError):
            layout = find_layout(path.name, text.head(), columns)
            break
    else:
        raise InputError(f"{path.name} is not a list of corners. Save them as CSV, headed X and Y.")
    return parse_table(text, layout, report)
