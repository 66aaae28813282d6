"""A surface or outlines from a Surpac string file."""

from pathlib import Path

import numpy as np

from pitviz.model.caveats import GoTo, remark
from pitviz.readers.formats.surpac.records import Records, damaged, read_records
from pitviz.readers.geometry.companions import beside
from pitviz.readers.geometry.linework import Line, Linework, level_of
from pitviz.readers.geometry.surfaces import Surface, is_on_a_map
from pitviz.readers.ground.contours import surface_of_lines
from pitviz.readers.ground.parts import ALL_PARTS, choose_parts
from pitviz.readers.text.decoding import Report
from pitviz.support.arrays import FloatArray


def read_string_surface(path: Path, part: str | None, report: Report) -> Surface:
    records, warnings = read_records(path, report)
    segments = _segments(records)
    strings = dict.fromkeys(string for string, _ in segments)
    chosen = set(choose_parts(path.name, "string", strings, part or ALL_PARTS))
    surface = surface_of_lines(path.name, [line for s, line in segments if s in chosen])
    if dtm := beside(path, f"{path.stem}.dtm"):
        warnings += (
            remark(
                "Ground was joined afresh",
                f"The points of {path.name} were triangulated afresh. To use Surpac's own "
                f"triangles, choose {dtm.name}.",
                GoTo("source.topography"),
            ),
        )
    return surface._replace(warnings=(*warnings, *surface.warnings))


def read_string_outlines(path: Path, report: Report) -> Linework:
    """Surpac has no flag for a closed segment. It repeats the first point."""
    records, warnings = read_records(path, report)
    if not is_on_a_map(records.points[records.is_point]).all():
        raise damaged(path)
    lines = [
        Line(line[:, :2], None, string, elevation=level_of(line[:, 2]))
        for string, line in _segments(records)
    ]
    return Linework(lines, warnings)


def _segments(records: Records) -> list[tuple[str, FloatArray]]:
    """Return the string number and the points of each run of records."""
    starts = np.flatnonzero(np.diff(records.strings, prepend=-1))
    runs = zip(records.strings[starts].tolist(), np.split(records.points, starts)[1:], strict=True)
    return [(str(int(string)), points) for string, points in runs if string]
