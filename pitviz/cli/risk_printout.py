"""What the command line prints of a risk analysis."""

from collections.abc import Iterator

from pitviz.study.result import Result
from pitviz.views.tables import risk_tables
from pitviz.views.tables.table_types import ResultTable
from pitviz.views.text import risk_summary


def risk_printout(result: Result) -> Iterator[str | ResultTable]:
    """Yield the lines and the tables in their order, or nothing if the risk was not run."""
    if (found := result.risk_result) is None:
        return
    yield (
        f"\nRisk, over {len(found.optima):,} outcomes at a confidence of "
        f"{found.settings.confidence:g}"
    )
    yield risk_tables.risk_table(found)
    yield risk_summary.cvar_pit_sentence(found.cvar_pit)
    if sentence := risk_summary.investment_sentence(found):
        yield sentence
