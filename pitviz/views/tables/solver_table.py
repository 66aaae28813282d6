"""A cross-check of solvers, as a table."""

from collections.abc import Sequence

from pitviz.study.analyses.cross_check import Run
from pitviz.views.tables.table_types import Heading, ResultTable
from pitviz.views.text import pit_names


def cross_check_table(runs: Sequence[Run], currency: str) -> ResultTable:
    headings = [
        Heading("Solver", "text"),
        Heading("Bound", "text"),
        Heading("Value", "money", currency, decimals=2),
        Heading("Blocks", "count"),
        *(Heading(name, "plain", "s", decimals=3) for name in ("Time", "Bound")),
        *(Heading(name, "plain", "%", decimals=1) for name in ("r", "τ")),
        Heading("Same blocks", "text"),
    ]
    rows = [
        (
            pit_names.SOLVERS[run.solver],
            "with" if run.with_bound else "without",
            run.value,
            run.blocks,
            run.seconds,
            run.bound_seconds,
            run.reduction_percent,
            run.tightness_percent,
            run.refusal or ("yes" if run.same_blocks else "no"),
        )
        for run in runs
    ]
    return ResultTable("Cross-check", headings, rows)
