"""The result's tables as an Excel workbook."""

from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

import xlsxwriter

from pitviz.export.options import ExportOptions
from pitviz.study.analyses.breakdown import grade_columns, grade_tonnage
from pitviz.study.file.saving import study_text
from pitviz.study.result import Result
from pitviz.support.progress import Progress
from pitviz.views.tables import plan_tables, result_tables, risk_tables, slope_tables
from pitviz.views.tables.table_types import Cell, Heading, ResultTable
from pitviz.views.text import pit_names
from pitviz.views.text.plan_summary import schedule_facts

_NUMBER_FORMATS = {
    **dict.fromkeys(("count", "money", "tonnes", "metal"), "#,##0"),
    **dict.fromkeys(("angle", "turn", "place"), "0.00"),
    **{"ratio": "0.00#", "grade": "0.000#", "plain": "General", "text": "@"},
}
_WIDEST = 110  # the greatest width of a column, in letters


def write_workbook(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    shell = options.shell
    sheets = [
        result_tables.shell_table(result),
        result_tables.bench_table(result, shell),
        result_tables.rock_table(result, shell),
        result_tables.destination_table(result, shell),
        result_tables.cutoff_table(result),
        *_curves(result, shell),
        *plan_tables.all_tables(result),
        *(risk_tables.all_tables(result.risk_result) if result.risk_result else ()),
        *_slope_check(result, shell),
        _settings(result),
    ]
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        formats = {kind: book.add_format({"num_format": f}) for kind, f in _NUMBER_FORMATS.items()}
        _write_summary(book, formats, result, shell)
        for table in sheets:
            progress("Writing the tables", None)
            if table.rows:
                _write_table(book, formats, table)


def _curves(result: Result, shell: int | None) -> Iterator[ResultTable]:
    products = [head.column for head in result.pit.heads]
    for number, column in enumerate(grade_columns(result)[: max(len(products), 3)], 1):
        table = result_tables.grade_tonnage_table(grade_tonnage(result, column, shell))
        yield table._replace(title=f"{table.title} {number}") if number > 1 else table


def _slope_check(result: Result, shell: int | None) -> Iterator[ResultTable]:
    if result.slope_check is not None and (check := result.slope_check_of(shell)) is not None:
        yield slope_tables.sector_table(result, check)
        yield slope_tables.violation_table(result, check)


def _settings(result: Result) -> ResultTable:
    lines = study_text(result.study, {}, Path(result.study.source.path).parent).splitlines()[1:]
    return ResultTable(
        "Settings", [Heading("The study, as its file has it", "text")], [(t,) for t in lines]
    )


def _proof(result: Result, shell: int | None) -> str:
    if not result.proven or result.figures_of(shell).is_cut:
        return "NO"
    return "Yes" if shell or result.is_optimal else f"No: {pit_names.standing(result).lower()}"


def _title(heading: Heading) -> str:
    return f"{heading.name} ({heading.unit})" if heading.unit else heading.name


def _put(sheet: Any, row: int, column: int, cell: Cell, look: Any) -> None:
    # The plain write() is never used, because it turns a user's text into formulas and links.
    if isinstance(cell, str):
        sheet.write_string(row, column, cell, look)
    elif cell is not None:
        sheet.write_number(row, column, cell, look)


def _write_summary(book: Any, formats: dict[str, Any], result: Result, shell: int | None) -> None:
    sheet, pit = book.add_worksheet("Summary"), result_tables.pit_table(result, shell)
    bold = book.add_format({"bold": True, "valign": "top"})
    words = book.add_format({"text_wrap": True, "valign": "top", "num_format": "@"})
    facts = [
        ("Model", result.model.name),
        ("Pit", pit_names.pit_name(result, shell)),
        ("Proven optimal", _proof(result, shell)),
        *(pit_names.compromise_facts(result) if shell is None else []),
        ("Made by", f"pitviz {version('pitviz')}"),
    ]
    if result.schedule is not None:
        facts += [(f"Schedule: {name}", fact) for name, fact in schedule_facts(result.schedule)]
    rows: list[tuple[str, Cell, Any]] = [(name, fact, words) for name, fact in facts]
    for heading, cell in zip(pit.headings, pit.rows[0], strict=True):
        look = book.add_format({"num_format": _NUMBER_FORMATS[heading.kind], "align": "left"})
        rows.append((_title(heading), cell, look))
    rows += [("Warning", warning, words) for warning in result.warnings]
    for row, (name, cell, look) in enumerate(rows):
        _put(sheet, row, 0, name, bold)
        _put(sheet, row, 1, cell, look)
    sheet.set_column(0, 0, min(max(len(name) for name, _, _ in rows) + 3, _WIDEST))
    sheet.set_column(1, 1, 90)


def _write_table(book: Any, formats: dict[str, Any], table: ResultTable) -> None:
    sheet = book.add_worksheet(table.title)
    for column, heading in enumerate(table.headings):
        side = "left" if heading.kind == "text" else "right"
        top = book.add_format({"bold": True, "bottom": 1, "align": side})
        _put(sheet, 0, column, _title(heading), top)
        cells = [row[column] for row in table.rows]
        for row, cell in enumerate(cells, 1):
            _put(sheet, row, column, cell, formats[heading.kind])
        shown = (c if isinstance(c, str) else f"{c or 0:,.2f}" for c in [_title(heading), *cells])
        sheet.set_column(column, column, min(max(map(len, shown)) + 3, _WIDEST))
    sheet.freeze_panes(1, 0)
