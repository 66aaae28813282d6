"""What a file that came without a role, as a dropped one does, most likely holds."""

from pathlib import Path
from typing import get_args

from pitviz.model.settings.source import Source
from pitviz.readers.columns.known_names import VALUES, axes_named, matching
from pitviz.readers.formats.catalogue.signs import first_rows
from pitviz.readers.formats.recognition import recognise
from pitviz.readers.formats.registry import Content, Format, UnreadFormat, resolve
from pitviz.readers.geometry.surfaces import read_surface
from pitviz.readers.text.decoding import Report, peek_lines
from pitviz.readers.text.numbers import is_number
from pitviz.support.errors import InputError, MissingSettingError

_POINT_SUFFIXES = (".xyz", ".asc")  # a table with one of these is usually a survey
_LARGEST_OUTLINES = 3_000_000  # bytes; a larger drawing is taken for a topography unread
_MOST_CORNERS = 300  # a longer list of X, Y and Z is taken for a topography


def likely_contents(path: Path, report: Report) -> tuple[Content, ...]:
    """Return the contents that the file could well hold, with the likeliest first."""
    try:
        row = recognise(Source(str(path)), "blocks")
    except InputError as fault:
        if isinstance(fault, UnreadFormat) and fault.row.usual_content != "blocks":
            raise UnreadFormat(path, fault.row, fault.row.usual_content) from None
        return ("blocks",)  # opening it as the model gives the cause
    held = tuple(content for content in get_args(Content) if row.holds(content))
    if row.contents:
        held = resolve(row.contents)(path, report)
    if held == ("surface", "outlines"):
        return _of_a_drawing(path, row, report)
    if len(held) == 1:
        return held
    return ("blocks",) if row.first_bytes else _of_a_table(path)


def _of_a_table(path: Path) -> tuple[Content, ...]:
    rows = first_rows(peek_lines(path))
    header = next((row for row in rows if axes_named(row) >= 2), [])
    numbers = [row for row in rows[:-1] or rows if all(map(is_number, row))]
    widths = {len(row) for row in numbers}
    if matching(header, VALUES):
        return ("blocks",)
    if path.suffix.lower() in _POINT_SUFFIXES:
        return ("surface",) if widths == {3} else ("surface", "blocks")
    if axes_named(header) == 3 and widths == {3}:
        return ("surface",) if len(numbers) > _MOST_CORNERS else ("surface", "outlines")
    # A section of a block model has two axes too, but it also has a value.
    return ("outlines",) if header and widths == {2} else ("blocks",)


def _of_a_drawing(path: Path, row: Format, report: Report) -> tuple[Content, ...]:
    """Tell faces, contours and outlines apart, in a format that can hold any of them."""
    if path.stat().st_size > _LARGEST_OUTLINES:
        return ("surface",)
    try:
        lines = resolve(row.outlines)(path, report).lines
    except InputError:
        lines = []
    if not lines:
        return ("surface",)
    try:
        surface = read_surface(path, None, report)
    except MissingSettingError:
        return ("surface",)
    except InputError:
        return ("outlines",)
    if len(surface.triangles) or not len(surface.points):
        return ("surface",)
    if not surface.points[:, 2].any():  # a plan has no elevations
        return ("outlines",)
    is_closed = all(line.closed or (line.points[0] == line.points[-1]).all() for line in lines)
    return ("surface", "outlines") if is_closed else ("surface",)
