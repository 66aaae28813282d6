"""The tables of two scenarios side by side, and of a sensitivity run."""

from collections.abc import Sequence

from pitviz.study.analyses.sensitivity import DIP, Trial
from pitviz.study.result import Result
from pitviz.valuation.pit_totals import Figures
from pitviz.views.tables.result_tables import pit_table
from pitviz.views.tables.table_types import Cell, Heading, ResultTable
from pitviz.views.text import number_format


def difference_table(one: Result, other: Result, names: tuple[str, str]) -> ResultTable:
    """Set the pits of two scenarios side by side, with their differences."""
    rows = []
    first, second = (pit_table(result, None) for result in (one, other))
    theirs = dict(zip(second.headings, second.rows[0], strict=True))
    for heading, ours in zip(first.headings, first.rows[0], strict=True):
        if heading in theirs:
            rows.append(_difference(heading, ours, theirs[heading]))
    rock = one.values.rock | other.values.rock
    alone = [int((a.mined & ~b.mined & rock).sum()) for a, b in ((one, other), (other, one))]
    rows.insert(3, _difference(Heading("Blocks only it mines", "count"), *alone))
    headings = [Heading("", "text"), *(Heading(name[:24], "plain") for name in names)]
    return ResultTable("Differences", [*headings, Heading("Difference", "plain")], rows)


def sensitivity_table(trials: Sequence[Trial], base: Figures) -> ResultTable:
    rows = [
        (
            trial.setting,
            f"{trial.change:+}{'°' if trial.setting == DIP else ' %'}".replace("-", "−"),
            trial.pit.value,
            _signed(
                number_format.money(abs(trial.pit.value - base.value)), trial.pit.value - base.value
            ),
            number_format.rock(trial.pit.ore, trial.pit),
            number_format.rock(trial.pit.waste, trial.pit),
        )
        for trial in trials
        if trial.change
    ]
    headings = [Heading("Setting", "text"), Heading("By", "plain")]
    headings += [Heading(base.value_name, "money", "$")]
    headings += [Heading(name, "plain") for name in ("Change", "Ore", "Waste")]
    return ResultTable("Sensitivity", headings, rows)


def _difference(heading: Heading, ours: Cell, theirs: Cell) -> tuple[str, ...]:
    change = "–"
    if isinstance(ours, int | float) and isinstance(theirs, int | float):
        change = _signed(heading.text(abs(ours - theirs)), ours - theirs)
    return heading.name, heading.text(ours), heading.text(theirs), change


def _signed(size: str, change: float) -> str:
    return ("+" if change > 0 else "−" if change < 0 else "") + size
