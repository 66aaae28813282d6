"""Results for people to read. Scripts use --json, so this layout is free to change."""

import shutil
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from rich import box
from rich.table import Table
from rich.text import Text

from pitviz.cli.cone_printout import cone_printout
from pitviz.cli.consoles import PlainConsole
from pitviz.cli.design_printout import design_printout
from pitviz.cli.risk_printout import risk_printout
from pitviz.cli.streams import one_line
from pitviz.export.data.json_summary import summarize_model, summarize_zones
from pitviz.model.settings.slopes import Slopes
from pitviz.optimize.slopes.pattern import SearchPattern
from pitviz.optimize.slopes.pattern_cone import ConePlan
from pitviz.study.analyses.cross_check import Run
from pitviz.study.result import Result
from pitviz.valuation.pit_totals import Figures
from pitviz.views.tables import plan_tables, result_tables, slope_tables
from pitviz.views.tables.cash_flow_tables import statement
from pitviz.views.tables.solver_table import cross_check_table
from pitviz.views.tables.table_types import Heading, ResultTable
from pitviz.views.text import number_format, outer_summary, pit_names
from pitviz.views.text.key_figures import key_figures
from pitviz.views.text.model_summary import value_source
from pitviz.views.text.plan_summary import pushback_sentence, schedule_facts, width_note
from pitviz.views.text.short_tons import short_ton_note

# Tables may be this many columns wide, because rich would cut digits off to fit a narrow terminal.
_WIDE = 200


def print_result(result: Result, written: Sequence[Path], runs: Sequence[Run] = ()) -> None:
    facts = [*_model_facts(result), *_pit_facts(result)]
    facts += [("Written", str(path)) for path in written]
    for label, fact in facts:
        print(f"{label:<9}{one_line(fact)}", flush=True)
    if result.slope_check is not None and result.slope_check.sectors:
        print("\nWalls, at their steepest against the design dip")
        _print_table(slope_tables.sector_table(result, result.slope_check))
    if result.shells is not None:
        print("\nShells, valued at factor 1")
        _print_table(_shell_table(result, result.shells.figures))
        for shell in result.shells.gaps:
            print(f"Shell {shell} adds far more than its share; --split-gaps cuts it into parts.")
    tables = [plan_tables.pit_by_pit_table(result)] if result.requested_plan else []
    tables += [plan_tables.pushback_table(result), plan_tables.period_table(result)]
    for table in (*tables, statement(result, "money")):
        if table.rows:
            print(f"\n{table.title}")
            _print_table(table)
    for part in (*risk_printout(result), *design_printout(result)):
        if isinstance(part, str):
            print(*map(one_line, part.split("\n")), sep="\n")
        else:
            _print_table(part)
    if runs:
        print("\nCross-check of the optimal pit")
        _print_table(cross_check_table(runs, result.currency))


def print_pattern(pattern: SearchPattern, cone: ConePlan | None, levels: int) -> None:
    print(f"{_pattern_size(pattern)}\n\nLevel  Blocks (east, north)")
    for level, offsets in groupby(pattern.offsets.tolist(), key=lambda offset: offset[0]):
        print(f"{level:>5} ", *(f"({east},{north})" for _, east, north in offsets))
    if cone is not None:
        width = shutil.get_terminal_size((_WIDE, 0)).columns
        print("", *cone_printout(cone, levels, width), sep="\n")


def _model_facts(result: Result) -> Iterator[tuple[str, str]]:
    model, summary = result.model, summarize_model(result)
    valued_by = "the economics" if result.study.economics else f"its {value_source(model)}"
    yield "Model", f"{model.name}, valued by {valued_by}"
    size = f"{summary['blocks']:,} blocks"
    if summary["tonnes"] is not None:
        size += f" ({number_format.tonnes(summary['tonnes'])})"
    if model.located:
        size += f" of {number_format.times(model.grid.block_size)} {model.grid.unit}"
        size += f", on a grid of {number_format.times(model.grid.shape)}"
        if model.grid.bearing:
            size += f" with a bearing of {model.grid.bearing:g}°"
    yield "", size
    if note := short_ton_note(result):
        yield "Units", note
    if model.parcels is not None:
        yield "", f"selectivity by the {model.selectivity}"
    if result.pattern is None:
        yield "Slopes", "the file's own precedence"
    else:
        yield "Slopes", _slopes(result.study.slopes)
        if not result.study.slopes.is_zoned:
            yield "Pattern", _pattern_size(result.pattern)
            return
        for at, zone in enumerate(summarize_zones(result)):
            size = f"{zone['blocks']:,} blocks; {zone['arcs']:,} arcs"
            yield "" if at else "Zones", f"{zone['name']}: {_dips(zone['dips'])}; {size}"


def _pit_facts(result: Result) -> Iterator[tuple[str, str]]:
    pit = result.pit
    proof = pit_names.standing(result).lower() if result.proven else "NOT proven optimal"
    decimals = 2 if abs(pit.value) < 100_000 else 0
    yield "Pit", f"{pit.value_name.lower()} {pit.value:,.{decimals}f}, {proof}"
    yield "", f"{pit.blocks:,} blocks ({pit.cells:,} cells with air)"
    if pit.blocks:
        ore, waste = number_format.rock(pit.ore, pit), number_format.rock(pit.waste, pit)
        yield "", f"ore {ore}, waste {waste}, strip ratio {number_format.strip_ratio(pit)}"
    for head in map(result.names.head, pit.heads):
        if head.grade is not None:
            grade = number_format.grade(head.grade, head.grade_unit)
            yield "", f"{head.column} {grade}, {number_format.metal(head.metal, head.metal_unit)}"
    for at, (name, fact) in enumerate(pit_names.compromise_facts(result)):
        yield "" if at else "Against", f"{name.lower()} {fact}"
    for at, cut in enumerate(map(result.names.cutoff, result.cutoffs)):
        marginal, whole = (number_format.grade(g, cut.unit) for g in (cut.marginal, cut.break_even))
        what = f"{cut.column} to {cut.process}"
        if cut.rock:
            what += f" in {cut.rock}"
        grades = f"marginal {marginal}, break-even {whole}"
        if cut.starts_at is None:
            grades = f"never the best destination; {grades}"
        elif cut.starts_at != cut.marginal:
            grades = f"best from {number_format.grade(cut.starts_at, cut.unit)}; {grades}"
        yield "" if at else "Cut-offs", f"{what}: {grades}"
    if (bound := result.bound) is not None:
        shares = f"reduction {bound.reduction_percent:.1f} %"
        shares += f", tightness {bound.tightness_percent:.1f} %"
        yield "Bound", f"{bound.cells:,} cells, {shares}"
    if result.outer_bound is not None:
        yield "Outer", f"bound {outer_summary.size_line(result, ', ')}"
        yield from (("", line) for line in outer_summary.range_lines(result.study.ranges))
        yield from (("", line) for line in outer_summary.limit_lines(result))
    if result.slope_check is not None:
        yield "Audit", result.slope_check.verdict
    if result.final_shell is not None:
        figures = (
            f"{name.lower()} {fact}"
            for name, fact in key_figures(result.final_pit, result.names)[:3]
        )
        yield "Final", ", ".join([pit_names.pit_name(result, result.final_shell), *figures])
    if sentence := pushback_sentence(result):
        yield "Plan", sentence.removesuffix(".")
    if note := width_note(result):
        yield "", note
    if (schedule := result.schedule) is not None:
        facts = ", ".join(
            f"{name} {fact}" for name, fact in schedule_facts(schedule, result.currency)
        )
        yield "Schedule", f"{facts}; cash at each period's {schedule.plan.cash_at}"
    yield "Time", f"read {result.seconds['read']:.2f} s, solved {result.seconds['solve']:.2f} s"


def _shell_table(result: Result, shells: Sequence[Figures]) -> ResultTable:
    """Return the window's table of shells, with their blocks in place of their metal."""
    table = result_tables.shell_table(result)
    kept = slice(len(table.headings) - len(result.pit.heads))
    return table._replace(
        headings=[*table.headings[kept], Heading("Blocks", "count")],
        rows=[[*row[kept], pit.blocks] for row, pit in zip(table.rows, shells, strict=True)],
    )


def _print_table(given: ResultTable) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading, title in zip(given.headings, given.titles(), strict=True):
        name, unit = heading.name, title.removeprefix(heading.name).strip()
        text = Text(f"{one_line(name)[:40]}\n{unit}".strip())
        table.add_column(text, justify="left" if heading.kind == "text" else "right")
    for row in given.texts():
        table.add_row(*(Text(one_line(cell)[:100]) for cell in row))
    PlainConsole(width=_WIDE).print(table)


def _dips(pairs: Sequence[Sequence[float]]) -> str:
    if len({dip for _, dip in pairs}) == 1:
        return f"{pairs[0][1]:g}°"
    return ", ".join(f"{dip:g}° at azimuth {azimuth:g}°" for azimuth, dip in pairs)


def _slopes(slopes: Slopes) -> str:
    dips = "by zone" if slopes.is_zoned else _dips(slopes.pairs)
    tolerance = f"{slopes.steeper:g}°"
    if slopes.steeper != slopes.flatter:
        tolerance += f" steeper and {slopes.flatter:g}° flatter"
    return f"{dips}; tolerance {tolerance}; levels {slopes.levels}"


def _pattern_size(pattern: SearchPattern) -> str:
    arcs = "1 arc" if pattern.arcs == 1 else f"{pattern.arcs:,} arcs"
    return f"{arcs}, up to level {pattern.max_level}"
