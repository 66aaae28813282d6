"""A cross-check of solvers, as a table."""

from collections.abc import Sequence

from pitviz.model.solver_names import SOLVERS
from pitviz.study.analyses.cross_check import Run
from pitviz.views.tables.table_types import Heading, ResultTable


def cross_check_table(runs: Sequence[Run], currency: str) -> ResultTable:
    headings = [
        Heading("Solver", "text"),
        Heading("Bound", "text"),
        Heading("Same pit", "text"),
        Heading("Value", "money", currency, decimals=2),
        Heading("Blocks", "count"),
        Heading("Time", "plain", "s", decimals=3),
        Heading("Memory", "plain", "MB", decimals=2),
        Heading("Bound", "plain", "s", decimals=3),
        *(Heading(name, "plain", "%", decimals=1) for name in ("r", "τ")),
    ]
    if has_refusals := any(run.refusal for run in runs):
        headings.append(Heading("Why it refused", "text"))
    rows = [
        (
            SOLVERS[run.solver],
            "with" if run.with_bound else "without",
            "refused" if run.refusal else "yes" if run.same_blocks else "no",
            run.value,
            run.blocks,
            run.seconds,
            None if run.peak_bytes is None else run.peak_bytes / 1e6,
            run.bound_seconds,
            run.reduction_percent,
            run.tightness_percent,
            *([_cause(run.refusal or "")] if has_refusals else []),
        )
        for run in runs
    ]
    return ResultTable("Cross-check", headings, rows)


def _cause(refusal: str) -> str:
    """Return a refusal's first sentence. The advice after it is for a solve, and would not fit."""
    return refusal.partition(". ")[0].removesuffix(".")
