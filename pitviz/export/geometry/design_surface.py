"""The surface of a pit design, with its toe, crest and ramp strings, in mine coordinates."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from pitviz.export.geometry.named_surface import Line, NamedSurface, StringKind, facing_the_air
from pitviz.support.arrays import FloatArray

if TYPE_CHECKING:  # It needs shapely, which is slow to load.
    from pitviz.design.geometry import Geometry

DESIGN = "DESIGN"
_DECIMALS = 10  # These keep every digit of a UTM northing, so a thin triangle keeps its slope.


def design_surface(geometry: "Geometry") -> NamedSurface:
    def lines(strings: Iterable[FloatArray]) -> list[Line]:
        found = (_line(geometry.to_mine(string)) for string in strings)
        return [line for line in found if len(line.points) > 1]

    surface, benches, ramps = geometry.surface, geometry.benches, geometry.ramps
    strings: dict[StringKind, list[Line]] = {
        "TOE": lines(toe for bench in benches for toe in bench.toes),
        "CREST": lines(crest for bench in benches for crest in bench.crests),
        "RAMP_CENTRE": lines(ramp.centre for ramp in ramps),
        "RAMP_EDGE": lines(edge for ramp in ramps for edge in (ramp.left, ramp.right)),
    }
    triangles = facing_the_air(surface.triangles, geometry.grid)
    return NamedSurface(DESIGN, geometry.to_mine(surface.points), triangles, strings, _DECIMALS)


def _line(string: FloatArray) -> Line:
    """Leave out repeated points, which mining packages take for faults."""
    points = string[np.diff(string, axis=0, prepend=np.nan).any(axis=1)]
    is_closed = len(points) > 2 and bool((points[0] == points[-1]).all())
    return Line(points[:-1] if is_closed else points, is_closed)
