"""Surfaces and their strings as Surpac's text files, which list northing before easting."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TextIO

import numpy as np

from pitviz.export.geometry.design_surface import DESIGN
from pitviz.export.geometry.named_surface import NamedSurface
from pitviz.export.geometry.pit_surfaces import surfaces_of
from pitviz.export.options import ExportOptions
from pitviz.study.result import Result
from pitviz.support.arrays import FloatArray
from pitviz.support.progress import Progress

_BENCH_STRINGS = 10_000  # The outlines of surface n are string 10,000 + n.
_FIXED_STRINGS = {
    "OUTER_BOUND_CREST": 20_000,
    f"{DESIGN}_TOE": 20_001,
    f"{DESIGN}_CREST": 20_002,
    f"{DESIGN}_RAMP_CENTRE": 20_003,
    f"{DESIGN}_RAMP_EDGE": 20_004,
}
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_SEGMENT_END = "0, 0.000, 0.000, 0.000,\n"
_END = "0, 0.000, 0.000, 0.000, END\n"


def write_surpac(
    result: Result, drafts: dict[Path, Path], progress: Progress, options: ExportOptions
) -> None:
    """Write a .str, and its .dtm if that is among ``drafts``, which gives each file's draft."""
    files = {path.suffix.lower(): path for path in drafts}
    strings, has_triangles = files[".str"], ".dtm" in files
    surfaces = list(surfaces_of(result, replace(options, outlines=True), progress))
    with _open(drafts[strings]) as file:
        today = date.today()
        day = f"{today.day:02}-{_MONTHS[today.month - 1]}-{today:%y}"
        file.write(f"{_plain(strings.stem)},{day},pitviz,\n0{', 0.000' * 6}\n")
        for points, record in _segments(surfaces, has_triangles):
            progress("Writing the strings", None)
            np.savetxt(file, points[:, [1, 0, 2]], record)
            file.write(_SEGMENT_END)
        file.write(_END)
    if has_triangles:
        with _open(drafts[files[".dtm"]]) as file:
            file.write(f"{_plain(strings.name)},\n{_END}")
            _write_objects(file, surfaces, progress)


def _segments(
    surfaces: list[NamedSurface], has_triangles: bool
) -> Iterator[tuple[FloatArray, str]]:
    """Yield the points of each segment, and the format of its records."""
    if has_triangles:
        for number, surface in enumerate(surfaces, 1):
            yield surface.points, _record(number, surface, surface.name)
    for number, surface in enumerate(surfaces, 1):
        for layer, lines in surface.layers:
            record = _record(_FIXED_STRINGS.get(layer, _BENCH_STRINGS + number), surface, layer)
            yield from ((line.points[line.order], record) for line in lines)


def _record(string: int, surface: NamedSurface, description: str) -> str:
    return ", ".join([str(string), *[surface.number_format] * 3, description])


def _write_objects(file: TextIO, surfaces: Iterable[NamedSurface], progress: Progress) -> None:
    first = 1
    for number, surface in enumerate(surfaces, 1):
        progress("Writing the triangles", None)
        file.write(f"OBJECT, {number},\nTRISOLATION, 1, neighbours=no,validated=false,closed=no\n")
        rows = np.column_stack([np.arange(len(surface.triangles)) + 1, surface.triangles + first])
        np.savetxt(file, rows, "%d, %d, %d, %d, 0, 0, 0,")
        first += len(surface.points) + 1  # The record that ends a segment has a number too.
    file.write("END\n")


def _open(path: Path) -> TextIO:
    return path.open("w", encoding="utf-8", errors="replace", newline="\r\n")


def _plain(name: str) -> str:
    """Return a name that fits in one field of a header."""
    return " ".join(name.replace(",", " ").split())
