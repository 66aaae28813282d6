"""Outlines from a DXF drawing."""

from pathlib import Path

import numpy as np
from ezdxf.lldxf.const import DXFError

from pitviz.readers.formats.dxf.drawing import entities_in, vertices_of
from pitviz.readers.geometry.linework import Line, Linework
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import InputError


def read_dxf_outlines(path: Path, report: Report) -> Linework:
    try:
        lines = [vertices_of(entity) for entity in entities_in(path, report)]
    except InputError:
        raise
    except (DXFError, OSError, ValueError, IndexError, StopIteration):
        raise InputError(f"{path.name} is damaged or cut off. Export it again.") from None
    outlines = [tuple((x, y) for x, y, _ in line) for line in lines if len(line) > 2]
    # If any line is closed, the open ones are taken for roads, arrows and the like.
    closed = [outline for outline in outlines if outline[0] == outline[-1]]
    return Linework([Line(np.array(outline)) for outline in closed or outlines])
