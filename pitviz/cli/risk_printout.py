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
    count = risk_summary.outcome_count(found)
    yield f"\nRisk, over {count} at a confidence of {found.settings.confidence:g}"
    yield risk_tables.risk_table(found)
    yield from risk_summary.sentences(found)
