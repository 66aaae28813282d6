"""The tables of the slope audit."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from pitviz.model.settings.slopes import MAIN_ZONE
from pitviz.optimize.verify.sectors import SlopeCheck
from pitviz.study.result import Result
from pitviz.views.tables.table_types import Cell, Heading, ResultTable
from pitviz.views.text import number_format

LISTED = 1000  # the most violations that a table lists
ACROSS_ZONES = "A line that climbs through several zones has the overall design dip of them all."
_FEW_DIPS = 20  # Of a column with more dips than this, those with no wall share one row.
_ANGLES = (Heading("Design dip", "angle", "°"), Heading("Achieved", "angle", "°"))
_EXCESS = Heading("Difference", "turn", "°")


def sector_table(result: Result, check: SlopeCheck) -> ResultTable:
    is_zoned = result.study.slopes.is_zoned
    headings = [Heading("Zone", "text")] if is_zoned else []
    headings += [Heading("Wall", "text"), *_ANGLES, _EXCESS]
    headings += [Heading("Over", "plain", result.model.grid.unit), Heading("Violations", "count")]
    rows: list[Sequence[Cell]] = [
        (
            *([s.zone] if is_zoned else []),
            s.sector,
            s.design,
            s.achieved,
            s.achieved - s.design,
            s.height,
            s.violations,
        )
        for s in check.sectors
    ]
    if is_zoned:
        rows += _unmeasured_zones(result, check)
    return ResultTable("Slope check", headings, rows)


def _unmeasured_zones(result: Result, check: SlopeCheck) -> Iterator[Sequence[Cell]]:
    """Yield a row for each zone that no line starts in, which says why."""
    zone_map, slopes = result.zone_map, result.study.slopes
    assert zone_map is not None
    named = {zone.name: slopes.rose(zone.pairs) for zone in slopes.zones}
    roses = dict(zip(zone_map.names, zone_map.roses, strict=True)) | named
    of_column = roses.keys() - {MAIN_ZONE, *named}
    measured, unlisted = {sector.zone for sector in check.sectors}, Counter[str]()
    for name, rose in roses.items():
        if name in measured:
            continue
        reason = "No wall in this pit" if name in zone_map.names else "Holds no rock"
        if name in check.walled:
            reason = "Checked from other zones"
        if name in of_column and len(of_column) > _FEW_DIPS:
            unlisted[reason] += 1
        else:
            design = rose.flattest if rose.flattest == rose.steepest else None
            yield name, reason, design, None, None, None, None
    for reason, count in unlisted.items():
        yield f"{slopes.column}: {count} more", reason, None, None, None, None, None


def violation_table(result: Result, check: SlopeCheck) -> ResultTable:
    grid = result.model.grid
    lines = check.audit.violations.where(np.arange(min(check.violations, LISTED)))
    headings = [Heading(name, "place") for name in number_format.axis_names(grid)]
    headings += [Heading("Azimuth", "angle", "°"), _ANGLES[1], _EXCESS]
    columns = (grid.centres(lines.feet), lines.azimuths, lines.dips, lines.excess)
    return ResultTable("Violations", headings, np.column_stack(columns).tolist())
