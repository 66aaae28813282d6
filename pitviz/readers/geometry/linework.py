"""The lines that a file holds, before they are joined into outlines."""

from collections.abc import Mapping
from typing import NamedTuple

from pitviz.support.arrays import FloatArray


class Line(NamedTuple):
    points: FloatArray  # (n, 2): east and north
    closed: bool | None = None  # None if the format has no flag for it
    layer: str = ""  # the layer, string number or name that the file gives the line
    # In a GIS, the number of the polygon that this ring is of. Only its own rings are its holes.
    feature: int | None = None
    is_hidden: bool = False  # Its layer is frozen or off.


class Linework(NamedTuple):
    lines: list[Line]
    warnings: tuple[str, ...] = ()
    # In a plain list of corners, a line is an outline even if it does not end on its start.
    are_all_outlines: bool = False


def not_lines(name: str, counts: Mapping[str, int]) -> tuple[str, ...]:
    """Return a warning of what a file holds besides lines, from a count of each kind."""
    if not counts:
        return ()
    listed = ", ".join(f"{count:,} {kind}" for kind, count in sorted(counts.items()))
    return (f"{name}: left out what is not a line: {listed}.",)
