"""Outlines from a DXF drawing."""

from collections import Counter
from pathlib import Path

import numpy as np

from pitviz.readers.formats.dxf.curves import curves_of, elevation_of
from pitviz.readers.formats.dxf.drawing import Drawing, refusing_damage
from pitviz.readers.geometry.linework import Line, Linework, not_lines
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import InputError

MAX_POINTS = 10_000_000  # of all the lines of a drawing, with their curves made straight


def read_dxf_outlines(path: Path, report: Report) -> Linework:
    drawing = Drawing(path, report)
    lines: list[Line] = []
    others: Counter[str] = Counter()
    count = 0
    # A damaged number gives points that are not finite, and those are refused later by place.
    with refusing_damage(path), np.errstate(all="ignore"):
        for entity, is_hidden in drawing.drawn():
            curves = curves_of(entity)
            if curves is None:
                others["mesh" if entity.dxftype() == "POLYLINE" else entity.dxftype()] += 1
            hatch = len(lines) if entity.dxftype() in ("HATCH", "MPOLYGON") else None
            for points, is_closed in curves or ():
                layer, level = entity.dxf.layer, elevation_of(entity)
                lines.append(Line(points, bool(is_closed), layer, None, is_hidden, level, hatch))
                count += len(points)
            if count > MAX_POINTS:
                raise InputError(
                    f"{path.name} has more than {MAX_POINTS:,} points on its lines, which is the "
                    "limit. Save only the layers of the outlines."
                )
    return Linework(lines, (*drawing.warnings, *not_lines(path.name, others)))
