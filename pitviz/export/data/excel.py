"""The result's tables as an Excel workbook."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from importlib.metadata import version
from itertools import starmap, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter

from pitviz.export.client_text import left_out, listed_warnings, npv_sentence
from pitviz.export.options import ExportOptions
from pitviz.optimize.verify.sectors import SlopeCheck
from pitviz.study.analyses.breakdown import grade_columns, grade_tonnage
from pitviz.study.file.saving import study_text
from pitviz.study.result import Result
from pitviz.support.progress import Progress
from pitviz.views.tables import design_tables, plan_tables, result_tables, risk_tables, slope_tables
from pitviz.views.tables.table_types import Cell, Heading, ResultTable
from pitviz.views.text import design_summary, outer_summary, pit_names
from pitviz.views.text.plan_summary import irr_text, npv_facts, schedule_facts
from pitviz.views.text.short_tons import short_ton_note

_NUMBER_FORMATS = {
    **dict.fromkeys(("count", "money", "tonnes", "metal"), "#,##0"),
    **dict.fromkeys(("angle", "turn", "place"), "0.00"),
    **dict.fromkeys(("ratio", "factor"), "0.00#"),
    **{"grade": "0.000#", "plain": "General", "text": "@"},
}
_SHEETS = (
    "The benches, rock types, destinations, grade-tonnage and slope check are those of this pit. "
    "Any pushbacks, schedule and cash flow are those of the final pit."
)
_DESIGN_SHEETS = " In the design's sheets, the shell is the pit that the design follows."
_WIDEST = 110  # the greatest width of a column, in letters
# A cell holds 32,767 units of UTF-16, and a letter takes one or two. Longer text goes on below.
_LONGEST = 32_767 // 2


class _Fact(NamedTuple):
    """A row of the Summary sheet."""

    name: str
    cell: Cell
    number_format: str = _NUMBER_FORMATS["text"]


def write_workbook(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    pits, shell = options.pit_in(result)
    check = None if result.slope_check is None else pits.slope_check_of(shell, progress)
    sheets = [
        result_tables.shell_table(result),
        # A row of totals would be counted twice by anyone who adds up a column.
        result_tables.bench_table(pits, shell).without_total(),
        result_tables.rock_table(pits, shell).without_total(),
        result_tables.destination_table(pits, shell).without_total(),
        result_tables.cutoff_table(result),
        *_curves(pits, shell),
        *plan_tables.all_tables(result),
        *_note_if_outdated(result, "schedule"),
        *(risk_tables.all_tables(result.risk_result) if result.risk_result else ()),
        *_note_if_outdated(result, "risk"),
        *_slope_check(result, check),
        *_design_sheets(result),
        _settings(result),
    ]
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        look_of = cache(lambda pattern: book.add_format({"num_format": pattern}))
        _write_summary(book, _summary(result, pits, shell, check))
        for table in sheets:
            progress("Writing the tables", None)
            if table.rows:
                _write_table(book, look_of, table)


def _curves(result: Result, shell: int | None) -> Iterator[ResultTable]:
    products = [head.column for head in result.pit.heads]
    for number, column in enumerate(grade_columns(result)[: max(len(products), 3)], 1):
        table = result_tables.grade_tonnage_table(grade_tonnage(result, column, shell))
        yield table._replace(title=f"{table.title} {number}") if number > 1 else table


def _note_if_outdated(result: Result, chapter: str) -> Iterator[ResultTable]:
    if reason := left_out(result).get(chapter):
        rows = [(reason,)]
        yield ResultTable(chapter.capitalize(), [Heading("Out of date", "text")], rows)


def _slope_check(result: Result, check: SlopeCheck | None) -> Iterator[ResultTable]:
    if check is not None:
        yield slope_tables.sector_table(result, check)
        yield slope_tables.violation_table(result, check)


def _design_sheets(result: Result) -> Iterator[ResultTable]:
    if result.design is None:
        return
    from pitviz.export.report.design_settings import setting_facts  # It loads the report's fonts.

    yield from (table.without_total() for table in design_tables.all_tables(result))
    facts = [("Follows", design_summary.followed_name(result)), *setting_facts(result.design)]
    yield ResultTable("Design settings", [Heading("Setting", "text"), Heading("", "text")], facts)


def _settings(result: Result) -> ResultTable:
    study = result.saved_study
    lines = study_text(study, {}, Path(study.source.path).parent).split("\n")[1:-1]
    return ResultTable(
        "Settings", [Heading("The study, as its file has it", "text")], [(t,) for t in lines]
    )


def _proof(result: Result, shell: int | None) -> str:
    if not result.proven or result.figures_of(shell).is_cut:
        return "NO"
    if result.series != "shells":
        return "No: it is a stage of the plan"
    if doubt := pit_names.doubt_of(result, shell):
        return doubt
    return "Yes" if shell or result.is_optimal else f"No: {pit_names.standing(result).lower()}"


def _summary(
    result: Result, pits: Result, shell: int | None, check: SlopeCheck | None
) -> Iterator[_Fact]:
    """Yield the facts of a pit, where ``pits`` is the result with that pit's series."""
    yield _Fact("Model", result.model.name)
    yield _Fact("Pit", pit_names.pit_name(pits, shell))
    yield _Fact("Proven optimal", _proof(pits, shell))
    compromise = pit_names.compromise_facts(result) if shell is None else []
    if compromise and result.pit.undiscounted is not None:
        compromise = [(f"{name}, bench-discounted", fact) for name, fact in compromise]
    yield from starmap(_Fact, compromise)
    yield _Fact("Made by", f"pitviz {version('pitviz')}")
    yield _Fact("Sheets", _SHEETS + (_DESIGN_SHEETS if result.design else ""))
    if note := short_ton_note(result):
        yield _Fact("Units", note)
    yield from _npv(result)
    for chapter, reason in left_out(result).items():
        yield _Fact(chapter.capitalize(), reason)
    table = result_tables.pit_table(pits, shell)
    for heading, cell in zip(table.headings, table.rows[0], strict=True):
        yield _Fact(heading.full_title, cell, _pattern(heading, cell))
    is_plain = pits.figures_of(shell).undiscounted is None
    basis = "Undiscounted, and before" if is_plain else "Before"
    yield _Fact("The value is", f"{basis} the capital and the fixed costs")
    if result.outer_bound is not None:
        yield _Fact(
            outer_summary.NAME,
            ". ".join([outer_summary.size_line(result), *outer_summary.limit_lines(result)]),
        )
    if result.design is not None:
        yield _Fact("Design", design_summary.design_summary(result))
    for warning in listed_warnings(pits, shell, check):
        yield _Fact("Warning", warning)


def _npv(result: Result) -> Iterator[_Fact]:
    if (cash_flow := result.cash_flow) is None:
        return
    irr, payback = cash_flow.irr, cash_flow.payback
    yield _Fact("The NPV is of", npv_sentence(result))
    yield _Fact(f"NPV ({result.currency})", cash_flow.npv, _NUMBER_FORMATS["money"])
    yield _Fact("IRR", irr_text(cash_flow) if irr is None else irr, "0.0%")
    yield _Fact("Payback (periods)", "never" if payback is None else payback, "0.0")
    yield _Fact("Life (periods)", cash_flow.life, "0.0")
    for name, fact in schedule_facts(result.schedule, result.currency) if result.schedule else ():
        if (name, fact) not in npv_facts(cash_flow, result.currency):
            yield _Fact(f"Schedule: {name}", fact)


def _pattern(heading: Heading, cell: Cell) -> str:
    """Return a cell's number format. A small grade or amount of metal keeps three digits."""
    small = {"grade": 0.01, "metal": 100}.get(heading.kind, 0)
    if isinstance(cell, float) and 1e-9 < abs(cell) < small:
        return "0." + "0" * (2 - math.floor(math.log10(abs(cell))))
    return _NUMBER_FORMATS[heading.kind]


def _pieces(cell: Cell) -> list[Cell]:
    """Split a text that is too long for one cell, after a space wherever it has one."""
    if not isinstance(cell, str):
        return [cell]
    pieces: list[Cell] = []
    start = 0
    while len(cell) - start > _LONGEST:
        end = cell.rfind(" ", start, start + _LONGEST) + 1 or start + _LONGEST
        pieces.append(cell[start:end])
        start = end
    return [*pieces, cell[start:]]


def _put_row(sheet: Any, row: int, cells: Sequence[Cell], looks: Sequence[Any]) -> int:
    """Write the cells on as many rows as their texts need, and return the next free row."""
    for pieces in zip_longest(*map(_pieces, cells)):
        for column, (cell, look) in enumerate(zip(pieces, looks, strict=True)):
            # The plain write() is never used, as it turns a user's text into formulas and links.
            if isinstance(cell, str):
                sheet.write_string(row, column, cell, look)
            elif cell is not None:
                sheet.write_number(row, column, cell, look)
        row += 1
    return row


def _write_summary(book: Any, facts: Iterable[_Fact]) -> None:
    sheet, bold = book.add_worksheet("Summary"), book.add_format({"bold": True, "valign": "top"})
    plain = {"text_wrap": True, "valign": "top", "align": "left"}
    row = widest = 0
    for name, cell, number_format in facts:
        look = book.add_format({**plain, "num_format": number_format})
        row, widest = _put_row(sheet, row, (name, cell), (bold, look)), max(widest, len(name))
    sheet.set_column(0, 0, min(widest + 3, _WIDEST))
    sheet.set_column(1, 1, 90)


def _write_table(book: Any, look_of: Callable[[str], Any], table: ResultTable) -> None:
    sheet, titles = (
        book.add_worksheet(table.title),
        [own.name if own.is_bare else own.full_title for own in table.headings],
    )
    sides = ("left" if heading.kind == "text" else "right" for heading in table.headings)
    tops = [book.add_format({"bold": True, "bottom": 1, "align": side}) for side in sides]
    row = _put_row(sheet, 0, titles, tops)
    sheet.freeze_panes(row, 0)
    rows = table.full_rows()[1:]
    for at, cells in enumerate(rows):
        kinds = [table.row_headings[at]] * len(cells) if table.row_headings else table.headings
        looks = [look_of(pattern) for pattern in map(_pattern, kinds, cells)]
        row = _put_row(sheet, row, cells, looks)
    for at, column in enumerate(zip(titles, *rows, strict=True)):
        shown = (c if isinstance(c, str) else f"{c or 0:,.2f}" for c in column)
        sheet.set_column(at, at, min(max(map(len, shown)) + 3, _WIDEST))
