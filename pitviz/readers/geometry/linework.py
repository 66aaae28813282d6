"""The lines that a file holds, before they are joined into outlines."""

from typing import NamedTuple

from pitviz.support.arrays import FloatArray


class Line(NamedTuple):
    points: FloatArray  # (n, 2): east and north
    closed: bool | None = None  # None if the format has no flag for it
    layer: str = ""  # the layer, string number or name that the file gives the line


class Linework(NamedTuple):
    lines: list[Line]
    warnings: tuple[str, ...] = ()
