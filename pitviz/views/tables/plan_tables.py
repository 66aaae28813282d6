"""The tables of a plan: pit by pit, pushbacks and periods."""

from pitviz.study.analyses.breakdown import by_shell
from pitviz.study.result import Result
from pitviz.views.tables.result_tables import figures_table, shell_table
from pitviz.views.tables.table_types import Heading, ResultTable


def all_tables(result: Result) -> list[ResultTable]:
    """Return the sheets that a plan adds to a workbook. Some may have no rows."""
    return [pit_by_pit_table(result), pushback_table(result), period_table(result)]


def pit_by_pit_table(result: Result) -> ResultTable:
    shells = shell_table(result)
    if result.pushback_plan is None:
        return shells._replace(title="Pit by pit", rows=[])
    best, worst, specified, lives = (case.tolist() for case in result.pushback_plan.cases)
    names = ("Best NPV", "Specified NPV", "Worst NPV")
    headings = [
        *shells.headings[:2],
        *(Heading(name, "money", "$") for name in names),
        Heading("Life", "ratio"),
        *shells.headings[3:5],
    ]
    rows = zip(shells.rows, best, specified, worst, lives, strict=True)
    return ResultTable(
        "Pit by pit",
        headings,
        [[*row[:2], *npvs, round(life, 2), *row[3:5]] for row, *npvs, life in rows],
    )


def pushback_table(result: Result) -> ResultTable:
    """Tabulate what each pushback adds to the one before it."""
    pushbacks = result.pushback_plan.pushbacks if result.pushback_plan else None
    rings = enumerate(by_shell(result, pushbacks) if pushbacks else (), 1)
    return figures_table(
        "Pushbacks", [Heading("Pushback", "count")], result, [((n,), ring) for n, ring in rings]
    )


def period_table(result: Result) -> ResultTable:
    periods = enumerate(result.schedule.active if result.schedule else (), 1)
    rows = [((n, period.figures.value * period.discount), period.figures) for n, period in periods]
    return figures_table(
        "Schedule", [Heading("Period", "count"), Heading("Discounted", "money", "$")], result, rows
    )
