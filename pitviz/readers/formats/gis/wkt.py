"""Outlines written as well-known text (WKT), alone or in a column of a table."""

import re

import numpy as np
import shapely
from shapely.errors import ShapelyError

from pitviz.readers.formats.gis.features import Features
from pitviz.readers.geometry.linework import Linework
from pitviz.readers.text.decoding import Text
from pitviz.support.errors import InputError

_OPENING = r" ?(?:ZM|Z|M)? ?\((?=[\s(]*(?:[-\d]|[A-Z]+ ?[ZM]* ?\())"
_LINES = r"(?:MULTI)?(?:POLYGON|LINESTRING)|CIRCULARSTRING|CURVEPOLYGON|COMPOUNDCURVE"
_HAS_LINES = re.compile(rf"\b(?:{_LINES}){_OPENING}[\s(]*(?:[A-Z]|[-+\d.e]+ [-\d])", re.IGNORECASE)
_START = re.compile(rf"\b(?:{_LINES}|(?:MULTI)?POINT){_OPENING}", re.IGNORECASE)
_BRACKET = re.compile(r"[()]")


def holds_wkt(text: Text) -> bool:
    return _HAS_LINES.search(text.pieces[0].data.decode(errors="replace")) is not None


def read_wkt(text: Text) -> Linework:
    whole = b"".join(piece.data for piece in text.pieces).decode(errors="replace")
    features, end = Features(text.path.name), 0
    while start := _START.search(whole, end):
        end = _end_of(whole, start.end())
        try:
            with np.errstate(all="ignore"):
                geometry = shapely.from_wkt(whole[start.start() : end])
            features.add(geometry.__geo_interface__, {})
        except (ShapelyError, NotImplementedError, *Features.FAULTS):
            line = whole.count("\n", 0, start.start()) + 1
            raise InputError(
                f"{text.path.name}, line {line}: the WKT is cut off, is not closed or has curves. "
                "Export it again, as polygons with straight sides."
            ) from None
    return features.linework(*text.warnings)


def _end_of(text: str, start: int) -> int:
    """Return where the bracket closes that opened just before ``start``."""
    depth = 1
    for bracket in _BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "(" else -1
        if not 0 < depth < 10:
            return bracket.end()
    return len(text)
