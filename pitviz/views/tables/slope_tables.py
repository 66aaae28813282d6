"""The tables of the slope audit."""

from collections.abc import Sequence

import numpy as np

from pitviz.optimize.verify.sectors import SlopeCheck
from pitviz.study.result import Result
from pitviz.views.tables.table_types import Cell, Heading, ResultTable
from pitviz.views.text import number_format

LISTED = 1000  # the most violations that a table lists
ACROSS_ZONES = "A line that climbs through several zones has the overall design dip of them all."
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
    return ResultTable("Slope check", headings, rows)


def violation_table(result: Result, check: SlopeCheck) -> ResultTable:
    grid = result.model.grid
    lines = check.audit.violations.where(np.arange(min(check.violations, LISTED)))
    headings = [Heading(name, "place") for name in number_format.axis_names(grid)]
    headings += [Heading("Azimuth", "angle", "°"), _ANGLES[1], _EXCESS]
    columns = (grid.centres(lines.feet), lines.azimuths, lines.dips, lines.excess)
    return ResultTable("Violations", headings, np.column_stack(columns).tolist())
