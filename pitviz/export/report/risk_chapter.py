"""The report's chapter on the risk."""

from functools import partial

from pitviz.export.report.pdf_pages import Pages
from pitviz.study.result import Result
from pitviz.views.charts import risk_charts
from pitviz.views.tables import risk_tables
from pitviz.views.text import risk_summary


def add_risk(pages: Pages, result: Result) -> None:
    if (found := result.risk_result) is None:
        return
    pages.heading("Risk", 260)
    pages.text(
        " ".join(
            [
                risk_summary.cvar_pit_sentence(found.cvar_pit),
                risk_summary.investment_sentence(found),
                *found.notes,
            ]
        )
    )
    draws = (risk_charts.draw_histogram, risk_charts.draw_settling)
    pages.charts([partial(d, found=found, outcomes=found.cvar_pit.outcomes) for d in draws], 160)
    if found.frontier:
        pages.charts([partial(risk_charts.draw_frontier, found=found)], 160)
    pages.table(risk_tables.risk_table(found))
