"""Outlines, as seen from above, from a file of any format that holds them."""

from itertools import groupby
from pathlib import Path

from pitviz.model.polygons import Polygon, check_polygon
from pitviz.model.settings.source import Source
from pitviz.readers.formats.recognition import format_of
from pitviz.readers.formats.registry import resolve
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress, silent


def read_polygons(path: Path, progress: Progress = silent) -> list[Polygon]:
    """Return the file's outlines, of which there is at least one. An open line is closed."""
    report = Report(progress, f"Reading {path.name}")
    row = format_of(Source(str(path)), "outlines")
    lines = resolve(row.outlines)(path, report).lines
    outlines: list[Polygon] = [tuple(map(tuple, line.points.tolist())) for line in lines]
    if not outlines:
        raise InputError(f"{path.name} holds no outline. Draw it as a closed polyline.")
    polygons = []
    for number, outline in enumerate(outlines, 1):
        corners = tuple(corner for corner, _ in groupby(outline))
        polygons.append(corners[:-1] if corners[0] == corners[-1] else corners)
        name = f"{path.name}, outline {number}," if len(outlines) > 1 else path.name
        check_polygon(polygons[-1], name)
    return polygons
