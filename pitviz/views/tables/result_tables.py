"""A result's tables, with their numbers unrounded, for the window and for exports."""

from collections.abc import Sequence
from typing import TypeAlias

from pitviz.study.analyses import breakdown
from pitviz.study.display_names import DisplayNames
from pitviz.study.result import Result
from pitviz.valuation.pit_totals import Figures, added_up
from pitviz.views.tables.table_types import TOTAL, Cell, Heading, ResultTable
from pitviz.views.text import pit_names

Rows: TypeAlias = Sequence[
    tuple[Sequence[Cell], Figures]
]  # each row's first cells, and its figures


def shell_table(result: Result) -> ResultTable:
    shells = () if result.shells is None else result.shells.figures
    rows = [
        ((n, "cut" if shell.is_cut else shell.factor), shell) for n, shell in enumerate(shells, 1)
    ]
    kind = result.study.shells_by
    per = "block" if result.pit.tonnes is None else "t"
    unit = {"bench": result.model.grid.unit, "cost": f"{result.currency}/{per}"}.get(kind, "")
    factor = Heading(
        pit_names.FACTORS[kind], "plain" if kind == "bench" else "factor", unit, is_bare=True
    )
    first = [Heading("Shell", "count"), factor]
    return figures_table("Shells", first, result.names, result.pit, rows)._replace(is_nested=True)


def bench_table(result: Result, shell: int | None) -> ResultTable:
    benches = breakdown.by_bench(result, shell) if result.model.located else []
    first = Heading("Bench floor", "plain", result.model.grid.unit)
    return parts_table("Benches", [first], result, [((z,), bench) for z, bench in benches])


def rock_table(result: Result, shell: int | None) -> ResultTable:
    rows = [((name,), figures) for name, figures in breakdown.by_rock(result, shell)]
    return parts_table("Rock types", [Heading("Rock type", "text")], result, rows)


def destination_table(result: Result, shell: int | None) -> ResultTable:
    rows = [((name,), figures) for name, figures in breakdown.by_destination(result, shell)]
    return parts_table("Destinations", [Heading("Destination", "text")], result, rows)


def pit_table(result: Result, shell: int | None) -> ResultTable:
    return figures_table("Pit", [], result.names, result.pit, [((), result.figures_of(shell))])


def cutoff_table(result: Result) -> ResultTable:
    headings = [Heading(name, "text") for name in ("Process", "Product", "Rock type")]
    headings += [
        Heading("Best from", "grade"),
        Heading("Marginal", "grade"),
        Heading("Break-even", "grade"),
        Heading("Unit", "text"),
    ]
    cutoffs = map(result.names.cutoff, result.cutoffs)
    rows = [
        (process, name, rock or "all", "never" if best is None else best, marginal, whole, unit)
        for process, name, unit, rock, marginal, whole, best in cutoffs
    ]
    return ResultTable("Cut-off grades", headings, rows, grouped_by=(1, 6))


def grade_tonnage_table(curve: breakdown.GradeTonnage) -> ResultTable:
    headings = [
        Heading(f"{curve.name} cut-off", "plain", curve.unit),
        Heading("Rock above it", "tonnes", "t"),
        Heading(f"Mean {curve.name}", "grade", curve.unit),
    ]
    columns = (curve.cutoffs.tolist(), curve.tonnes.tolist(), curve.grades.tolist())
    rows = [(cut, t, grade if t else None) for cut, t, grade in zip(*columns, strict=True)]
    return ResultTable("Grade-tonnage", headings, rows)


def rock_heading(pit: Figures, name: str) -> Heading:
    """Return the heading of a column of tonnes, or of blocks if the model has no tonnes."""
    has_tonnes = pit.tonnes is not None
    return Heading(name, "tonnes", "t") if has_tonnes else Heading(name, "count", "blocks")


def figures_table(
    title: str, first: list[Heading], names: DisplayNames, pit: Figures, rows: Rows
) -> ResultTable:
    """Tabulate value, ore, waste, grades and metal, after the columns that ``first`` heads.

    ``pit`` is any pit of the same result, which tells what the columns are.
    """
    is_discounted = any(of.undiscounted is not None for _, of in rows)
    values = [pit.value_name, "Undiscounted value"] if is_discounted else ["Value"]
    is_short = any(of.waste < -1e-9 * of.size for _, of in rows)
    headings = [*first, *(Heading(name, "money", names.currency) for name in values)]
    headings += [rock_heading(pit, "Ore")]
    headings += [rock_heading(pit, "Waste, less dilution" if is_short else "Waste")]
    headings += [Heading("Strip", "ratio")]
    heads = [names.head(head) for head in pit.heads]
    headings += [Heading(head.column, "grade", head.grade_unit) for head in heads]
    headings += [Heading(f"{head.column} metal", "metal", head.metal_unit) for head in heads]
    cells = [
        [*labels, *(of.value, of.cash)[: len(values)], of.ore, of.waste, of.strip_ratio]
        + [head.grade for head in of.heads]
        + [names.head(head).metal for head in of.heads]
        for labels, of in rows
    ]
    return ResultTable(title, headings, cells)


def parts_table(title: str, first: list[Heading], result: Result, rows: Rows) -> ResultTable:
    """Tabulate the parts of a pit, with a last row of totals if there are several."""
    has_total = len(rows) > 1
    if has_total:
        labels: list[Cell] = [TOTAL]
        for at, heading in enumerate(first[1:], 1):
            amounts = (float(own[at] or 0) for own, _ in rows)
            labels.append(sum(amounts) if heading.kind == "money" else "")
        rows = [*rows, (labels, added_up([part for _, part in rows]))]
    table = figures_table(title, first, result.names, result.pit, rows)
    return table._replace(has_total=has_total)
