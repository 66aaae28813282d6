"""The workbook's sheets on a pit design."""

from collections.abc import Iterator, Sequence

import numpy as np

from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.design_kinds import NumberByWall
from pitviz.model.settings.pit_design import Design
from pitviz.study.design_result import PitDesign
from pitviz.study.result import Result
from pitviz.support.arrays import FloatArray
from pitviz.views.tables import design_tables
from pitviz.views.tables.table_types import Cell, Heading, ResultTable


def design_sheets(result: Result) -> Iterator[ResultTable]:
    if result.design is not None:
        yield from (table.without_total() for table in design_tables.all_tables(result))
        yield _settings_table(result.design)


def _settings_table(design: PitDesign) -> ResultTable:
    """Set each setting as it was given beside what was used, where a default or a search chose."""
    rows: list[Sequence[Cell]] = []
    used, length = _used(design), design.rules.grid.unit
    for name, declared in settings_of(Design).items():
        kind, value = declared.kind, getattr(design.settings, name)
        given: Cell = declared.default_text or "none"
        if value is not None and (value != () or value != declared.default):
            is_one = isinstance(kind, NumberByWall) and isinstance(kind.to_file(value), float)
            plain = kind.to_file(value) if is_one else value
            given = plain if isinstance(plain, int | float) else kind.describe(value)
        unit = (declared.form_unit or kind.form_unit).format(length=length)
        rows.append((declared.label, unit, given, used.get(name)))
    headings = [Heading("Setting", "text"), Heading("Unit", "text")]
    headings += [Heading("Given", "plain"), Heading("Used", "plain")]
    return ResultTable("Design settings", headings, rows)


def _used(design: PitDesign) -> dict[str, Cell]:
    rules, road = design.rules, design.rules.road
    used: dict[str, Cell] = {
        "bench_height": _span(rules.height * rules.stacks.astype(np.float64)),
        "face_angle": _span(rules.faces),
        "berm": _span(np.where(np.isnan(rules.berms), rules.keeping_berms, rules.berms)),
        "min_floor": rules.min_floor,
        "ramp_width": road.width,
        "inset": design.layout.inset,
    }
    if not design.geometry.ramps:
        return used
    main, ends, declared = design.geometry.ramps[0], design.check.ramps[0], settings_of(Design)
    levels = tuple(map(design.geometry.elevation, main.switchbacks))
    return used | {
        "ramp_grade": design.settings.ramp_grade,
        "switchback_radius": road.radius,
        "single_lane_width": road.single_lane_width if road.single_lane_benches else None,
        "exit": declared["exit"].kind.describe(ends.end),
        "start": declared["start"].kind.describe(ends.start),
        "direction": "clockwise" if main.is_clockwise else "anticlockwise",
        "switchbacks": declared["switchbacks"].kind.describe(levels),
    }


def _span(by_wall: FloatArray) -> Cell:
    least, most = (round(float(number), 2) for number in (by_wall.min(), by_wall.max()))
    return least if least == most else f"{least:g} to {most:g}"
