"""The tables of a pit design: against its shell, by bench, its walls and its ramps."""

import math
from collections.abc import Sequence

from pitviz.study.result import Result
from pitviz.valuation.pit_totals import Figures, added_up
from pitviz.views.tables.result_tables import rock_heading
from pitviz.views.tables.table_types import TOTAL, Cell, Heading, ResultTable
from pitviz.views.text import number_format, pit_names
from pitviz.views.text.design_summary import design_of

WALLS_NOTE = (
    "Each angle is the steepest against its limit in the walls that rise in that direction. "
    "Inter-ramp angles run from toe to toe, away from the road. Overall angles run from the toe "
    "of a floor to the rim. A wall of fewer than two benches has no overall angle."
)
RECONCILIATION_NOTE = "The design is the shell, less what is left behind, plus what is extra."


def all_tables(result: Result) -> list[ResultTable]:
    """Return the tables of a result's design. Some may have no rows."""
    return [
        reconciliation_table(result),
        design_bench_table(result),
        wall_angle_table(result),
        ramp_table(result),
        left_out_table(result),
    ]


def reconciliation_table(result: Result) -> ResultTable:
    """Set the design beside its shell, with the rock that only one of them holds."""
    found = design_of(result).reconciliation
    parts = [added_up([part.ore, part.waste]) for part in (found.left_behind, found.extra)]
    shell, design, left, extra = (_cells(result, of) for of in (found.shell, found.design, *parts))
    rows: list[Sequence[Cell]] = []
    for heading, before in shell.items():
        after = design[heading]
        change = None if before is None or after is None else after - before
        percent = None
        if change is not None and before:
            percent = number_format.percent_change(change / abs(before))
        # The strip ratio of a sliver of rock means nothing.
        apart = (None, None) if heading.kind == "ratio" else (left[heading], extra[heading])
        rows.append([heading.name, before, after, change, percent, *apart])
    headings = [Heading("", "text"), Heading("Shell", "plain"), Heading("Design", "plain")]
    headings += [Heading("Difference", "plain", is_signed=True), Heading("Change", "plain")]
    headings += [Heading("Left behind", "plain"), Heading("Extra", "plain")]
    return ResultTable("Design against shell", headings, rows, row_headings=list(shell))


def _cells(result: Result, of: Figures) -> dict[Heading, float | None]:
    cells: dict[Heading, float | None] = {
        Heading(pit_names.value_name(of), "money", result.currency): of.value,
        Heading("Undiscounted value", "money", result.currency): of.cash,
        rock_heading(of, "Ore"): of.ore,
        rock_heading(of, "Waste"): of.waste,
        rock_heading(of, "Rock"): of.size,
        Heading("Strip ratio", "ratio"): of.strip_ratio,
    }
    for head in map(result.names.head, of.heads):
        cells[Heading(head.column, "grade", head.grade_unit)] = head.grade
        cells[Heading(f"{head.column} metal", "metal", head.metal_unit)] = head.metal
    return cells


def design_bench_table(result: Result) -> ResultTable:
    """Tabulate the design's benches from the top down, each beside the shell's rock on it."""
    found = design_of(result).reconciliation
    pit, heads = found.shell, [result.names.head(head) for head in found.shell.heads]
    headings = [Heading("Bench floor", "plain", result.model.grid.unit)]
    headings += [Heading(pit.value_name, "money", result.currency)]
    headings += [rock_heading(pit, "Ore"), rock_heading(pit, "Waste"), Heading("Strip", "ratio")]
    headings += [Heading(head.column, "grade", head.grade_unit) for head in heads]
    headings += [Heading(f"{head.column} metal", "metal", head.metal_unit) for head in heads]
    headings += [Heading("Shell's value", "money", result.currency)]
    headings += [rock_heading(pit, "Shell's ore"), rock_heading(pit, "Shell's waste")]
    benches: list[tuple[Cell, Figures, Figures]] = [*found.benches]
    if has_total := len(benches) > 1:
        benches.append((TOTAL, found.design, found.shell))
    rows = [
        [floor, design.value, design.ore, design.waste, design.strip_ratio]
        + [head.grade for head in design.heads]
        + [result.names.head(head).metal for head in design.heads]
        + [shell.value, shell.ore, shell.waste]
        for floor, design, shell in benches
    ]
    return ResultTable("Design benches", headings, rows, has_total=has_total)


def wall_angle_table(result: Result) -> ResultTable:
    """Tabulate the measured angles beside their limits, by compass sector and slope zone."""
    angles = "Face", "Face limit", "Inter-ramp", "Inter-ramp limit", "Overall", "Design dip"
    headings = [Heading("Zone", "text"), Heading("Wall", "text")]
    headings += [Heading(name, "angle", "°") for name in angles]
    headings += [Heading("Over", "plain", result.model.grid.unit, 0), Heading("Holds", "text")]
    rows: list[Sequence[Cell]] = [
        (
            *(wall.zone, wall.sector, wall.face, wall.face_limit),
            *(wall.inter_ramp, wall.inter_ramp_limit, wall.overall, wall.design_dip),
            None if wall.overall is None else wall.height,
            _yes(wall.holds),
        )
        for wall in design_of(result).check.walls
    ]
    first = 0 if result.study.slopes.is_zoned else 1
    return ResultTable("Design walls", headings[first:], [row[first:] for row in rows])


def ramp_table(result: Result) -> ResultTable:
    design, grid = design_of(result), result.model.grid
    east, north, up = number_format.axis_names(grid)
    headings = [Heading("Ramp", "text")]
    headings += [Heading(name, "plain", grid.unit, 0) for name in ("Length", "Level", "Rise")]
    headings += [Heading(name, "plain", "%", 1) for name in ("Steepest", "Mean grade")]
    headings += [Heading(name, "plain", grid.unit, 1) for name in ("Least width", "Least radius")]
    headings += [Heading("Switchbacks", "count"), Heading("Ends at", "text")]
    places = f"From {up}", f"To {up}", f"End {east}", f"End {north}"
    headings += [*(Heading(name, "place", decimals=0) for name in places), Heading("Holds", "text")]
    rows: list[Sequence[Cell]] = [
        (
            *(_ramp_name(number), of.length, of.level_length, of.rise),
            *(of.steepest, of.mean_grade, of.least_width),
            of.least_radius if math.isfinite(of.least_radius) else None,
            of.switchbacks,
            "Ground" if ramp.joins is None else _ramp_name(ramp.joins),
            *(of.start[2], of.end[2], *of.end[:2], _yes(of.holds)),
        )
        for number, (ramp, of) in enumerate(
            zip(design.geometry.ramps, design.check.ramps, strict=True)
        )
    ]
    return ResultTable("Design ramps", headings, rows)


def left_out_table(result: Result) -> ResultTable:
    """Tabulate the floors of the shell that no ramp reaches, with what they hold."""
    grid = result.model.grid
    headings = [Heading(name, "place", decimals=0) for name in number_format.axis_names(grid)]
    headings += [Heading("Depth left", "plain", grid.unit)]
    headings += [Heading("Value", "money", result.currency), rock_heading(result.pit, "Ore")]
    rows = [(*each.place, each.depth, each.value, each.ore) for each in design_of(result).left_out]
    return ResultTable("Floors left out", headings, rows)


def _ramp_name(index: int) -> str:
    return f"Ramp {index + 1}" if index else "Main ramp"


def _yes(holds: bool) -> str:
    return "Yes" if holds else "NO"
