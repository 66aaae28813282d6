"""The report's chapters on the pushbacks, the tonnes, the schedule and the cash flow."""

from functools import partial

from pitviz.export.report.pdf_pages import Pages
from pitviz.study.result import Result
from pitviz.views.charts import plan_charts
from pitviz.views.tables import plan_tables, result_tables
from pitviz.views.tables.cash_flow_tables import lift_grid, statement
from pitviz.views.text.pit_names import pit_name
from pitviz.views.text.plan_summary import npv_basis, npv_facts, schedule_facts

_PERIODS = 10  # the periods that fit side by side in one table


def add_plan(pages: Pages, result: Result, shell: int | None, had_shells: bool) -> None:
    """Add the chapters. The tonnes are those of this shell, or of the pit if it is None."""
    subject = pit_name(result, shell)
    if result.pushback_plan is not None:
        pages.heading("Pit by pit", 300)
        specified = "is the worst until pushbacks are chosen"
        if result.pushback_plan.pushbacks:
            specified = "follows the pushbacks, which end at the triangles"
        pages.text(
            "The bars are ore and waste, and the lines NPV, after the capital and the fixed costs. "
            "In the best case each shell is mined before the next, and in the worst the pit is "
            f"mined bench by bench. The specified case {specified}; the star is the final pit. "
            f"{result.pushback_plan.note}"
        )
        if not had_shells:
            pages.text("The study makes no shells, so these were made for the report.")
        pages.charts([partial(plan_charts.draw_pit_by_pit, result=result)], 220)
        pages.table(plan_tables.pit_by_pit_table(result))
    for title, table in (
        ("Pushbacks", plan_tables.pushback_table(result)),
        (f"Tonnes by bench: {subject}", result_tables.bench_table(result, shell)),
        (f"By rock type: {subject}", result_tables.rock_table(result, shell)),
        (f"By destination: {subject}", result_tables.destination_table(result, shell)),
        ("Cut-off grades", result_tables.cutoff_table(result)),
    ):
        if table.rows:
            pages.heading(title, 70)
            pages.table(table)
    if (schedule := result.schedule) is not None:
        pages.heading("Schedule", 420)
        pages.facts(schedule_facts(schedule, result.currency))
        pages.charts([partial(plan_charts.draw_tonnes, schedule=schedule)], 150)
        grades = partial(plan_charts.draw_grades, schedule=schedule, names=result.names)
        cash = partial(plan_charts.draw_cash, schedule=schedule, currency=result.currency)
        pages.charts([grades, cash], 150)
        pages.table(plan_tables.period_table(result))
    _cash_flow(pages, result)


def _cash_flow(pages: Pages, result: Result) -> None:
    if (cash_flow := result.cash_flow) is None:
        return
    pages.heading("Cash flow", 200)
    pages.text(
        f"This is the cash flow of the final pit, from {npv_basis(result)}. It is before tax, and "
        f"each period's cash is counted at its {cash_flow.plan.cash_at}. The last period pays the "
        "fixed cost for the share of it that is worked."
    )
    pages.facts(npv_facts(cash_flow, result.currency))
    pages.table(statement(result, "production"))
    if len((sales := statement(result, "sales")).headings) > 2:  # It gives more than the revenue.
        pages.table(sales)
    pages.table(statement(result, "money"))
    if (benches := lift_grid(result, "rock")).rows:
        pages.heading("Rock by pushback, bench and period", 120)
        for first in range(1, len(benches.headings), _PERIODS):
            kept = slice(first, first + _PERIODS)
            rows = [[row[0], *row[kept]] for row in benches.rows if any(row[kept])]
            headings = [benches.headings[0], *benches.headings[kept]]
            pages.table(benches._replace(headings=headings, rows=rows))
