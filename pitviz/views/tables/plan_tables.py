"""The tables of a plan: pit by pit, pushbacks and periods."""

from pitviz.study.analyses.breakdown import by_shell
from pitviz.study.result import Result
from pitviz.views.tables.cash_flow_tables import lift_table, returns_table, statement
from pitviz.views.tables.result_tables import figures_table, rock_heading, shell_table
from pitviz.views.tables.table_types import Heading, ResultTable


def all_tables(result: Result) -> list[ResultTable]:
    """Return the sheets that a plan adds to a workbook. Some may have no rows."""
    return [
        pit_by_pit_table(result),
        pushback_table(result),
        period_table(result),
        statement(result),
        returns_table(result),
        lift_table(result),
    ]


def pit_by_pit_table(result: Result) -> ResultTable:
    shells = shell_table(result)
    if result.pushback_plan is None or result.shells is None:
        return shells._replace(title="Pit by pit", rows=[])
    best, worst, specified, lives = (case.tolist() for case in result.pushback_plan.cases)
    names = ("Best NPV", "Specified NPV", "Worst NPV")
    headings = [
        *shells.headings[:2],
        *(Heading(name, "money", result.currency) for name in names),
        Heading("Life", "ratio"),
        *(rock_heading(result, name) for name in ("Ore", "Waste")),
    ]
    rows = zip(shells.rows, result.shells.figures, best, specified, worst, lives, strict=True)
    return ResultTable(
        "Pit by pit",
        headings,
        [[*row[:2], *npvs, round(life, 2), pit.ore, pit.waste] for row, pit, *npvs, life in rows],
    )


def pushback_table(result: Result) -> ResultTable:
    """Tabulate what each pushback adds to the one before it."""
    pushbacks = result.pushback_plan.pushbacks if result.pushback_plan else None
    rings = enumerate(by_shell(result, pushbacks) if pushbacks else (), 1)
    return figures_table(
        "Pushbacks", [Heading("Pushback", "count")], result, [((n,), ring) for n, ring in rings]
    )


def period_table(result: Result) -> ResultTable:
    """Tabulate what each period mines. Its values leave out the fixed cost and the capital."""
    periods = enumerate(result.schedule.active if result.schedule else (), 1)
    rows = [((n, period.figures.value * period.discount), period.figures) for n, period in periods]
    name = "Discounted, before fixed cost" if result.plan.fixed_cost else "Discounted"
    return figures_table(
        "Schedule",
        [Heading("Period", "count"), Heading(name, "money", result.currency)],
        result,
        rows,
    )
