"""The corners of an outline, as they are copied from a spreadsheet or a report."""

import math
import re

from pitviz.model.polygons import Polygon, check_polygon
from pitviz.support.errors import InputError

_EAST = re.compile(r"(x|e|east\w*|este|leste)(\W.*)?", re.IGNORECASE)
_NORTH = re.compile(r"(y|n|north\w*|norte|nord)(\W.*)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}((,\d{3})+\.\d*|(,\d{3}){2,})")
_REMEDY = "Copy two columns, east and north, or copy the headings too."


def read_coordinate(text: str) -> float:
    """Read a number with a decimal point or comma, and with or without marks for thousands."""
    plain = "".join(text.split()).replace("−", "-")
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", plain):
        raise InputError(
            f'"{plain}" could be thousands or a fraction. Give it without the comma, or with a '
            "point."
        )
    try:
        number = float(plain.replace(",", "" if _THOUSANDS.fullmatch(plain) else "."))
    except ValueError:
        number = math.nan
    if not abs(number) < 1e12:
        raise InputError(f'"{text.strip()[:30]}" is not a coordinate. Give a number.')
    return number


def pasted_corners(text: str) -> Polygon:
    """Read a row for each corner. Headings say which columns to take, if there are over two."""
    rows = [_cells(line) for line in text.lstrip("\ufeff").splitlines() if line.strip()]
    if not rows:
        raise InputError(f"The clipboard holds no rows. {_REMEDY}")
    columns, width = [0, 1], 2
    if not any(re.match(r"[-−+.\d]", cell) for cell in rows[0]):
        headings = rows.pop(0)
        found = [
            [at for at, heading in enumerate(headings) if axis.fullmatch(heading)]
            for axis in (_EAST, _NORTH)
        ]
        if [len(places) for places in found] != [1, 1]:
            raise InputError(
                "The headings do not say which columns to take. Head them East and North."
            )
        columns, width = [places[0] for places in found], len(headings)
    for row in rows:
        if len(row) != width:
            raise InputError(f'"{" ".join(row)[:40]}" is not an east and a north. {_REMEDY}')
    east, north = columns
    corners = tuple((read_coordinate(row[east]), read_coordinate(row[north])) for row in rows)
    check_polygon(corners, "The outline")
    return corners[:-1] if corners[-1] == corners[0] else corners


def _cells(line: str) -> list[str]:
    separator = next((mark for mark in ("\t", ";", ", ") if mark in line), None)
    if separator is None and len(line.split()) == 1:
        separator = ","
    return [cell.strip().strip('"') for cell in line.split(separator)]
