"""A cross-check of solvers, as a table."""

from collections.abc import Sequence

from pitviz.study.analyses.cross_check import Run
from pitviz.views.tables.table_types import Cell, Heading, ResultTable
from pitviz.views.text import number_format, pit_names


def cross_check_table(runs: Sequence[Run], currency: str) -> ResultTable:
    headings = [Heading("Solver", "text"), Heading("Bound", "text")]
    names = ("Value", "Blocks", "Time (s)", "Bound (s)", "r (%)", "τ (%)")
    headings += [*(Heading(name, "plain") for name in names), Heading("Same blocks", "text")]
    rows: list[list[Cell]] = []
    for run in runs:
        times = (run.seconds, run.bound_seconds)
        shares = (run.reduction_percent, run.tightness_percent)
        rows.append(
            [
                pit_names.SOLVERS[run.solver],
                "with" if run.with_bound else "without",
                None if run.value is None else number_format.exact_money(run.value, currency),
                run.blocks,
                *(None if time is None else f"{time:.3f}" for time in times),
                *(None if share is None else f"{share:.1f}" for share in shares),
                run.refusal or ("yes" if run.same_blocks else "no"),
            ]
        )
    return ResultTable("Cross-check", headings, rows)
