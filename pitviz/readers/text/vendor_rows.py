"""The rows that Vulcan and Micromine write between the header and the blocks."""

import math
import re
from statistics import mode
from typing import NamedTuple

from pitviz.model.caveats import Caveat, GoTo, caution
from pitviz.readers.columns.known_names import key, unit_of
from pitviz.readers.columns.rates import stated_rate
from pitviz.readers.columns.unit_names import is_unit
from pitviz.readers.gridding.grid_header import GridHeader, tilted
from pitviz.support.errors import InputError

_VULCAN = re.compile(r"variable[\s_]+(description|type|default)s?\s*:", re.I)
# Micromine says which point of a block its coordinates give. From there, the centre lies this
# share of the block further east, north and up.
_TO_CENTRE = {"centre": 0.0, "center": 0.0, "bottomleft": 0.5, "topright": -0.5}
_TYPES = {"double", "float", "real", "numeric", "long", "short", "character", "integer", "string"}
_GRID_CELLS, _ROTATION_CELLS = 7, 6


class VulcanRows(NamedTuple):
    units: dict[str, str]  # by column, from its description
    no_value: dict[str, float]  # by column, the negative default of blocks without an estimate


class MicromineRows(NamedTuple):
    at: list[int]  # the indices of the rows
    stated: GridHeader
    warnings: tuple[Caveat, ...] = ()


def is_vulcan_row(row: list[str]) -> bool:
    return any(map(_VULCAN.match, (" ".join(row[:2]), *row)))


def is_row_of_types(row: list[str]) -> bool:
    return 2 * sum(cell.lower() in _TYPES for cell in row) > len(_filled(row))


def read_vulcan_rows(names: tuple[str, ...], rows: list[list[str]]) -> VulcanRows:
    found = VulcanRows({}, {})
    for row in rows:
        label = next(filter(None, map(_VULCAN.match, row)), None)
        if label is None or len(row) < len(names) or any(row[len(names) :]):
            continue  # its cells do not line up with the columns
        for name, cell in zip(names, row, strict=False):
            if label[1].lower() == "description" and is_unit(unit_of(cell)):
                found.units[name] = unit_of(cell)
            elif label[1].lower() == "description" and (per := stated_rate(cell)):
                found.units[name] = unit_of(cell) if stated_rate(unit_of(cell)) else f"$/{per}"
            elif label[1].lower() == "default" and (number := _number(cell)) < 0:
                found.no_value[name] = number
    return found


def read_micromine_rows(name: str, rows: list[list[str]]) -> MicromineRows | None:
    """Read the row that gives the origin and the parents' size, and any row of rotations.

    The first row reads: origin x, size x, origin y, size y, origin z, size z, CENTRE.
    """
    found = [at for at, row in enumerate(rows) if _is_grid_row(row)]
    if len(found) != 1 or (at := found[0]) == 0:
        return None
    above = next((row for row in reversed(rows[:at]) if any(row)), [])
    width = mode(len(row) for row in reversed(rows) if any(row))
    if len(rows[at]) == width and not is_row_of_types(above):
        return None  # it is a block, in a zone that is named Centre
    x, dx, y, dy, z, dz = map(_number, rows[at][:6])
    if min(dx, dy, dz) <= 0:
        raise InputError(f"{name}, line {at + 1}: the block size is not above zero. Correct it.")
    shift = _TO_CENTRE[key(rows[at][6])]
    back = 0.5 - shift
    corner = (x - back * dx, y - back * dy, z - back * dz)
    stated = GridHeader((dx, dy, dz), corner, to_centre=shift)
    following = rows[at + 1] if at + 1 < len(rows) else []
    if not _is_rotation_row(following, width, (x, y, z)):
        return MicromineRows([at], stated)
    place, (turn, *tilts) = f"{name}, line {at + 2}", map(_number, following[:3])
    for tilt in tilts:
        if tilt % 360:
            raise tilted(place, tilt)
    if not turn % 360:
        return MicromineRows([at, at + 1], stated)
    if shift:
        raise InputError(
            f"{place}: the grid is rotated, and the rows give the blocks' corners. "
            "Export it with the block origin at the centre."
        )
    warning = caution(
        "The bearing was inferred",
        f"{place} gives a rotation of {turn:g}°, but not its direction, so the bearing was taken "
        "from the centres. If they are along the grid's own axes, give its bearing.",
        GoTo("source.bearing"),
    )
    return MicromineRows([at, at + 1], stated._replace(corner=None), (warning,))


def _is_grid_row(row: list[str]) -> bool:
    return (
        len(row) >= _GRID_CELLS
        and key(row[6]) in _TO_CENTRE
        and not any(math.isnan(_number(cell)) for cell in row[:6])
    )


def _is_rotation_row(row: list[str], width: int, origin: tuple[float, ...]) -> bool:
    """Return whether the row holds three angles and a pivot, and not a block."""
    numbers = [_number(cell) for cell in _filled(row)]
    if len(numbers) != _ROTATION_CELLS or any(map(math.isnan, numbers)):
        return False
    angles, pivot = numbers[:3], numbers[3:]
    if max(map(abs, angles)) > 360:
        return False
    is_at_origin = math.dist(pivot, origin) < math.dist(angles, origin)
    return len(row) != width or (is_at_origin and 0 in angles[1:])


def _filled(row: list[str]) -> list[str]:
    """Return the row without the empty cells that a spreadsheet adds at its end."""
    return row[: max((at + 1 for at, cell in enumerate(row) if cell), default=0)]


def _number(cell: str) -> float:
    try:
        number = float(cell.replace(",", "."))
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan
