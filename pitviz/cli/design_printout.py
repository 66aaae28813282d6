"""What the command line prints of a pit design."""

from collections.abc import Iterator

from pitviz.study.result import Result
from pitviz.views.tables.table_types import ResultTable


def design_printout(result: Result) -> Iterator[str | ResultTable]:
    """Yield the lines and the tables in their order, or nothing if there is no design."""
    if result.design is None:
        return
    from pitviz.views.tables import design_tables
    from pitviz.views.text import design_summary

    for table in design_tables.all_tables(result):
        if table.rows:
            yield f"\n{table.title}"
            yield table
    yield ""
    yield from design_summary.design_sentences(result)
