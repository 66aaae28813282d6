"""The lines of GIS features, whose geometries are laid out as in GeoJSON."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from pitviz.model.polygons import DEGREES
from pitviz.readers.columns.known_names import matching
from pitviz.readers.geometry.linework import Line, Linework, not_lines
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError

_NAMES = ("layer", "name", "nombre", "nome", "nom", "label")  # the attributes that name a feature


class Features:
    """Collects the lines of one file. A faulty geometry raises one of ``FAULTS``."""

    FAULTS = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)

    def __init__(self, name: str) -> None:
        self.name = name
        self.lines: list[Line] = []
        self.others: Counter[str] = Counter()

    @property
    def points(self) -> FloatArray:
        return np.concatenate([np.zeros((0, 2)), *(line.points for line in self.lines)])

    def add(self, geometry: Mapping[str, Any] | None, attributes: Mapping[str, Any]) -> None:
        named = (attributes[key] for key in matching(attributes, _NAMES))
        layer = " ".join(str(next((name for name in named if name not in (None, "")), "")).split())
        if geometry is None:
            self.others["without a shape"] += 1
        elif (kind := geometry["type"]) == "GeometryCollection":
            for part in geometry["geometries"]:
                self.add(part, attributes)
        elif kind in ("Polygon", "MultiPolygon"):
            for rings in _parts(geometry):
                feature = len(self.lines)
                self.lines += [Line(_plan(ring), True, layer, feature) for ring in rings]
        elif kind in ("LineString", "MultiLineString"):
            self.lines += [Line(_plan(line), False, layer) for line in _parts(geometry)]
        elif kind in ("Point", "MultiPoint"):
            self.others[kind] += 1
        else:
            raise ValueError(kind)

    def refuse_degrees(self) -> None:
        """Refuse a file that says it is in degrees, unless its numbers show that it is not."""
        if len(points := self.points) and abs(points).max() <= 360:
            raise InputError(f"{self.name} is {DEGREES}")

    def linework(self, *warnings: str) -> Linework:
        return Linework(self.lines, (*warnings, *not_lines(self.name, self.others)))


def _parts(geometry: Mapping[str, Any]) -> Any:
    coordinates = geometry["coordinates"]
    return coordinates if geometry["type"].startswith("Multi") else [coordinates]


def _plan(positions: Any) -> FloatArray:
    pairs = [(east, north) for east, north, *_ in positions]
    if any(isinstance(position, str) for position in positions):
        raise TypeError
    return np.array(pairs, dtype=np.float64).reshape(len(pairs), 2)
