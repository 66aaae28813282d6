"""The report's chapters on the shells, pushbacks, tonnes, schedule and cash flow."""

from functools import partial

from pitviz.export.client_text import left_out
from pitviz.export.report.pdf_pages import Pages
from pitviz.export.report.view_chapters import Pictures
from pitviz.study.result import Result
from pitviz.views.charts import plan_charts
from pitviz.views.tables import plan_tables, result_tables
from pitviz.views.tables.cash_flow_tables import lift_summary, statement
from pitviz.views.text.pit_names import pit_name
from pitviz.views.text.plan_summary import npv_basis, npv_facts, schedule_facts, width_note
from pitviz.views.text.short_tons import short_ton_note


def add_plan(
    pages: Pages, pictures: Pictures, result: Result, shell: int | None, had_shells: bool
) -> None:
    """Add the chapters. The tonnes are those of this shell, or of the pit if it is None."""
    _shells(pages, pictures, result, had_shells)
    if (pushbacks := plan_tables.pushback_table(result)).rows:
        pages.chapter("Pushbacks")
        pictures.add_stop("pushbacks")
        pages.titled_tables({"What each pushback adds": pushbacks})
        if note := width_note(result):
            pages.caption(note)
    tables = {
        "By bench": result_tables.bench_table(result, shell),
        "By rock type": result_tables.rock_table(result, shell),
        "By destination": result_tables.destination_table(result, shell),
        "Cut-off grades": result_tables.cutoff_table(result),
    }
    if any(table.rows for table in tables.values()):
        pages.chapter("Tonnes and grades", pit_name(result, shell))
        if note := short_ton_note(result):
            pages.text(note, leads=True)
    pages.titled_tables(tables)
    _schedule(pages, pictures, result)
    _cash_flow(pages, result)


def _shells(pages: Pages, pictures: Pictures, result: Result, had_shells: bool) -> None:
    if result.pushback_plan is None:
        return
    pages.chapter("Nested shells")
    if not had_shells:
        pages.text("The study makes no shells, so these were made for the report.", leads=True)
    pictures.add_stop("shells")
    pages.section("Pit by pit")
    final, specified = result.plan.final_shell or result.own_shell, "follows the pushbacks"
    if not result.pushback_plan.pushbacks:
        specified = "is the worst until pushbacks are chosen"
    elif any(end != final for end in result.pushback_plan.ends):
        specified += ", which end at the triangles"
    star = "the star is the final pit" if final else "the final pit is none of these shells"
    pages.text(
        "The bars are ore and waste, and the lines NPV, after the capital and the fixed costs. "
        "In the best case each shell is mined before the next, and in the worst the pit is "
        f"mined bench by bench. The specified case {specified}; {star}. "
        f"{result.pushback_plan.note}",
        leads=True,
    )
    pages.charts([partial(plan_charts.draw_pit_by_pit, result=result)], 210)
    pages.titled_tables({"The NPV of each shell": plan_tables.pit_by_pit_table(result)})


def _schedule(pages: Pages, pictures: Pictures, result: Result) -> None:
    if (schedule := result.schedule) is not None:
        pages.chapter("Schedule")
        pages.facts(schedule_facts(schedule, result.currency))
        pictures.add_stop("periods")
        pages.charts([partial(plan_charts.draw_tonnes, schedule=schedule)], 150)
        grades = partial(plan_charts.draw_grades, schedule=schedule, names=result.names)
        cash = partial(plan_charts.draw_cash, schedule=schedule, currency=result.currency)
        pages.charts([grades, cash], 150)
        pages.titled_tables({"Period by period": plan_tables.period_table(result)})
    elif reason := left_out(result).get("schedule"):
        pages.chapter("Schedule")
        pages.text(reason)


def _cash_flow(pages: Pages, result: Result) -> None:
    if (cash_flow := result.cash_flow) is None:
        return
    pages.chapter("Cash flow")
    pages.text(
        f"This is the cash flow of the final pit, from {npv_basis(result)}. It is before tax, and "
        f"each period's cash is counted at its {cash_flow.plan.cash_at}. The last period pays the "
        "fixed cost for the share of it that is worked.",
        leads=True,
    )
    pages.facts(npv_facts(cash_flow, result.currency))
    pages.titled_tables({"Production": statement(result, "production")})
    if len((sales := statement(result, "sales")).headings) > 2:  # It gives more than the revenue.
        pages.titled_tables({"Sales": sales})
    pages.titled_tables({"Cash": statement(result, "money")})
    if (benches := lift_summary(result)).rows:
        pages.titled_tables({"Where each period mines": benches})
        pages.caption("The workbook gives the tonnes of each bench.")
