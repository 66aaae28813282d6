"""The lines that a file holds, before they are joined into outlines."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from pitviz.support.arrays import FloatArray

SLACK = 0.05  # Lines this near are the same line, and thinning moves a line no further.

Role = Literal["lease", "exclusion", "zone"]  # what the outlines are read for


class Line(NamedTuple):
    points: FloatArray  # (n, 2): east and north
    closed: bool | None = None  # None if the format has no flag for it
    layer: str = ""  # the layer, string number or name that the file gives the line
    # In a GIS, the number of the polygon that this ring is of. Only its own rings are its holes.
    feature: int | None = None
    is_hidden: bool = False  # Its layer is frozen or off.
    elevation: float | None = None  # None unless the line is known to be level
    hatch: int | None = None  # In a drawing, the number of the hatch that this ring is an edge of.


class Linework(NamedTuple):
    lines: list[Line]
    warnings: tuple[str, ...] = ()
    # In a plain list of corners, a line is an outline even if it does not end on its start.
    are_all_outlines: bool = False


def level_of(elevations: Sequence[float] | FloatArray) -> float | None:
    """Return the elevation of a line's points, or None if they are not level."""
    if len(elevations) and all(abs(z - elevations[0]) <= SLACK for z in elevations):
        return float(elevations[0])
    return None


def role_of(setting: str) -> Role:
    """Return the role of the outlines that a setting of the limits holds."""
    return "lease" if setting == "lease" else "exclusion"


def not_lines(name: str, counts: Mapping[str, int]) -> tuple[str, ...]:
    """Return a warning of what a file holds besides lines, from a count of each kind."""
    if not counts:
        return ()
    listed = ", ".join(f"{count:,} {kind}" for kind, count in sorted(counts.items()))
    return (f"{name}: left out what is not a line: {listed}.",)
