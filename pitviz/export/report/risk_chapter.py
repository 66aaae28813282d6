"""The report's chapter on the risk."""

from functools import partial

from pitviz.export.client_text import left_out
from pitviz.export.report.pdf_pages import Pages
from pitviz.study.result import Result
from pitviz.views.charts import risk_charts
from pitviz.views.tables import risk_tables
from pitviz.views.text import risk_summary
from pitviz.views.text.controls import without_flags


def add_risk(pages: Pages, result: Result) -> None:
    if (found := result.risk_result) is None:
        if reason := left_out(result).get("risk"):
            pages.chapter("Risk")
            pages.text(reason)
        return
    pages.chapter("Risk")
    final = found.final
    facts = [(risk_summary.UNDISCOUNTED, risk_summary.spread_facts(found, final.outcomes))]
    charts = [(final.outcomes, risk_summary.UNDISCOUNTED)]
    if final.npvs is not None:
        facts.insert(0, ("NPV of the outcomes", risk_summary.npv_facts(found)))
        charts.insert(0, (final.npvs, risk_summary.NPV))
    pages.text(
        f"{risk_summary.final_name(found)}, over {risk_summary.outcome_count(found)}:", leads=True
    )
    pages.facts([(name, risk_summary.in_a_line(own)) for name, own in facts])
    draws = [partial(risk_charts.draw_histogram, found=found, outcomes=o, of=n) for o, n in charts]
    pages.charts(draws, 160)
    pages.text(" ".join([*risk_summary.sentences(found), *map(without_flags, found.notes)]))
    draws = [
        partial(risk_charts.draw_settling, found=found, outcomes=charts[0][0], of=charts[0][1])
    ]
    if found.frontier:
        draws.append(partial(risk_charts.draw_frontier, found=found))
    pages.charts(draws, 160)
    tables = {
        "The risk of each pit": risk_tables.risk_table(found),
        "The risk of each shell": risk_tables.shell_table(found),
    }
    pages.titled_tables(tables)
