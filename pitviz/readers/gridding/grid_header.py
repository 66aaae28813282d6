"""What a file says about its grid, apart from its rows."""

import re
from typing import NamedTuple

from pitviz.model.caveats import Caveat, GoTo, caution
from pitviz.model.grid import Triple
from pitviz.model.units import LengthUnit
from pitviz.readers.columns.unit_names import standard_unit
from pitviz.support.errors import InputError

_NUMBER = r"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"
_ENTRY = re.compile(r"^\W*([a-z][a-z -]*?)\s*[:=](.*)$", re.I)
_ROTATION = re.compile(
    rf"\b(?:azimuth|dip|pitch|plunge|bearing|rotation)\b\W*?[:=][\s,;]*({_NUMBER})", re.I
)
_LENGTH_UNITS: dict[str, LengthUnit] = {"m": "m", "ft": "ft"}


class GridHeader(NamedTuple):
    block_size: Triple | None = None  # the size of the parent blocks
    corner: Triple | None = None  # the grid's lowest corner, in the rows' own coordinates
    bearing: float | None = None
    # That corner in mine coordinates, if the rows are given along the grid's own axes.
    world_corner: Triple | None = None
    length_unit: LengthUnit | None = None
    to_centre: float = 0.0  # if the rows give corners, the share of a block on to its centre


def length_unit_named(text: str) -> LengthUnit | None:
    return _LENGTH_UNITS.get(standard_unit(text))


def tilted(place: str, degrees: float) -> InputError:
    return InputError(
        f"{place}: the grid is tilted by {abs(degrees):.4g}°, and a pit needs level benches. "
        "Regularise it onto a grid that is rotated only about z, and export that."
    )


def read_title(name: str, lines: list[str]) -> tuple[GridHeader, tuple[Caveat, ...]]:
    """Return the grid that the lines above a header state, as Leapfrog's do, and any warnings."""
    entries: dict[str, tuple[int, list[float]]] = {}
    unit = None
    for line, text in enumerate(lines, 1):
        if found := _ENTRY.match(text):
            label, given = found[1].lower(), found[2].partition("(")[0]
            given = re.sub(r"(?<=\d),(?=\d)", "." if given.count(" ") > 1 else " ", given)
            entries[label] = line, [float(number) for number in re.findall(_NUMBER, given)]
            if label in ("unit", "units", "length unit"):
                unit = length_unit_named(given.strip(' ,;"'))

    def three(*labels: str) -> Triple | None:
        found = (entries[label][1] for label in labels if label in entries)
        return next(((x, y, z) for x, y, z, *_ in (n for n in found if len(n) >= 3)), None)

    size, corner = three("parent block size", "block size"), three("minimum corner")
    if size is None or corner is None or min(size) <= 0:
        return GridHeader(length_unit=unit), _unapplied_rotation(name, lines)
    for line, angles in (entries.get(label, (0, [])) for label in ("dip", "pitch")):
        if angles and angles[0] % 360:
            raise tilted(f"{name}, line {line}", angles[0])
    bearing = next(iter(entries.get("azimuth", (0, []))[1]), None)
    return GridHeader(size, corner, bearing, None, unit), ()


def _unapplied_rotation(name: str, lines: list[str]) -> tuple[Caveat, ...]:
    for line, text in enumerate(lines, 1):
        if any(float(angle) % 360 for angle in _ROTATION.findall(text)):
            return (
                caution(
                    "A rotation was not used",
                    f"{name}, line {line} seems to give a rotation, which was not used. If the "
                    "centres are along the grid's own axes, give its bearing.",
                    GoTo("source.bearing"),
                ),
            )
    return ()
