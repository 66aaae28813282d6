"""The tables of a plan: pit by pit, pushbacks and periods."""

from collections.abc import Sequence

from pitviz.study.analyses.breakdown import by_shell
from pitviz.study.result import Result
from pitviz.views.tables.cash_flow_tables import lift_table, returns_table, statement
from pitviz.views.tables.result_tables import Rows, parts_table, rock_heading, shell_table
from pitviz.views.tables.table_types import Cell, Heading, ResultTable


def all_tables(result: Result) -> list[ResultTable]:
    """Return the sheets that a plan adds to a workbook. Some may have no rows."""
    return [
        pit_by_pit_table(result),
        pushback_table(result).without_total(),
        period_table(result).without_total(),
        statement(result),
        returns_table(result),
        lift_table(result),
    ]


def pit_by_pit_table(result: Result) -> ResultTable:
    """Tabulate each shell's NPV cases, and mark the shells at which any pushbacks end."""
    shells, plan = shell_table(result), result.pushback_plan
    if plan is None or result.shells is None:
        return shells._replace(title="Pit by pit", rows=[])
    best, worst, specified, lives = (case.tolist() for case in plan.cases)
    cases = {"Best NPV": best, "Specified NPV": specified, "Worst NPV": worst}
    pits = result.shells.figures
    columns: dict[Heading, Sequence[Cell]] = {
        heading: [row[at] for row in shells.rows] for at, heading in enumerate(shells.headings[:2])
    }
    if plan.pushbacks is not None:
        ended = {end: number for number, end in enumerate(plan.last_shells, 1)}
        marks = [ended.get(shell, "") for shell in range(1, len(pits) + 1)]
        columns[Heading("Ends pushback", "count")] = marks
    columns |= {Heading(name, "money", result.currency): npvs for name, npvs in cases.items()}
    columns[Heading("Life", "ratio", "periods", is_bare=True)] = lives
    columns[rock_heading(result.pit, "Ore")] = [pit.ore for pit in pits]
    columns[rock_heading(result.pit, "Waste")] = [pit.waste for pit in pits]
    rows = list(zip(*columns.values(), strict=True))
    return ResultTable("Pit by pit", list(columns), rows, is_nested=True)


def pushback_table(result: Result) -> ResultTable:
    """Tabulate what each pushback adds to the one before it."""
    plan = result.pushback_plan
    rows: Rows = []
    if plan is not None and plan.pushbacks is not None:
        rings = zip(plan.last_shells, by_shell(result, plan.pushbacks), strict=True)
        rows = [((number, end or "final pit"), ring) for number, (end, ring) in enumerate(rings, 1)]
    first = [Heading("Pushback", "count"), Heading("Ends at shell", "count")]
    return parts_table("Pushbacks", first, result, rows)


def period_table(result: Result) -> ResultTable:
    """Tabulate what each period mines. Its values leave out the fixed cost and the capital."""
    periods = enumerate(result.schedule.active if result.schedule else (), 1)
    rows = [((n, period.figures.value * period.discount), period.figures) for n, period in periods]
    name = "Discounted, before fixed cost" if result.plan.fixed_cost else "Discounted"
    return parts_table(
        "Schedule",
        [Heading("Period", "count"), Heading(name, "money", result.currency)],
        result,
        rows,
    )
