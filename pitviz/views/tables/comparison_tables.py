"""The tables of scenarios side by side, and of a sensitivity run."""

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pitviz.model.settings.plan import CAPACITIES
from pitviz.study.analyses.sensitivity import DIP, Trial
from pitviz.study.result import Result
from pitviz.support.arrays import Bits
from pitviz.valuation.pit_totals import Figures
from pitviz.views.tables.result_tables import pit_table
from pitviz.views.tables.table_types import Cell, Heading, ResultTable
from pitviz.views.text import number_format
from pitviz.views.text.pit_names import short_name, value_name
from pitviz.views.text.plan_summary import npv_basis, npv_facts

_FINAL, _BASIS = (
    Heading("Final pit", "text"),
    Heading("NPV of", "text"),
)
_ALONE = Heading("Blocks only it mines", "count")


class Compared(NamedTuple):
    """What is compared of one scenario. It is small, so that many can be held at once."""

    name: str
    cells: Mapping[Heading, Cell]
    rock: Bits | None = None  # one packed bit for each cell: whether it is rock of the final pit

    @classmethod
    def unknown(cls, name: str, why: str) -> "Compared":
        return cls(name, {_FINAL: why})

    @classmethod
    def of(cls, result: Result) -> "Compared":
        """The result must be the last of its run."""
        cells = _npv_cells(result)
        if "schedule" in result.outdated:
            cells[Heading("Schedule", "text")] = "out of date"
        return cls._with_final_pit(result, cells)

    @classmethod
    def of_failed(cls, name: str, result: Result | None) -> "Compared":
        """Give the final pit of a run that failed, if it had got as far as that."""
        if result is None or result.lacks_final_shell:
            return cls.unknown(name, "not found")
        return cls._with_final_pit(result, {_npv(result): None, _BASIS: "no plan was found"})

    @classmethod
    def _with_final_pit(cls, result: Result, npv_cells: Mapping[Heading, Cell]) -> "Compared":
        final, pit = result.final_shell, pit_table(result, result.final_shell)
        cells: dict[Heading, Cell] = {_FINAL: short_name(result, final), **npv_cells}
        cells.update(zip(pit.headings, pit.rows[0], strict=True))
        rock = np.packbits(result.cells_in(final) & result.values.rock)
        return cls(result.study.name, cells, rock)


def scenario_table(scenarios: Sequence[Compared]) -> ResultTable:
    """Set the final pits and the NPVs of scenarios side by side. Two also get their differences."""
    columns = [{**each.cells, _ALONE: _blocks_alone(each, scenarios)} for each in scenarios]
    order = [_FINAL]
    for column in columns:  # A row that only some have goes after the row that it follows there.
        for before, heading in pairwise(column):
            if heading not in order:
                order.insert(order.index(before) + 1, heading)
    rows = []
    for heading in order:
        cells = [column.get(heading) for column in columns]
        change = [_difference(heading, *cells)] if len(cells) == 2 else []
        rows.append([heading.name, *map(heading.text, cells), *change])
    names = [
        *(each.name[:24] for each in scenarios),
        *(["Difference"] if len(columns) == 2 else []),
    ]
    headings = [Heading("", "text"), *(Heading(name, "plain") for name in names)]
    return ResultTable("Scenarios", headings, rows)


def _npv(result: Result) -> Heading:
    return Heading("NPV", "money", result.currency)


def _npv_cells(result: Result) -> dict[Heading, Cell]:
    """Give the NPV and what it is of. With no plan, that is the pit-by-pit page's figure."""
    plan, shell, cash_flow = result.pushback_plan, result.own_shell, result.cash_flow
    if cash_flow is not None:
        cells: dict[Heading, Cell] = {_npv(result): cash_flow.npv, _BASIS: npv_basis(result)}
        cells |= {
            Heading(name, "text"): fact for name, fact in npv_facts(cash_flow, result.currency)[1:]
        }
    elif plan is not None and shell is not None:
        npv = float(plan.cases.specified[shell - 1])
        cells = {_npv(result): npv, _BASIS: "the whole pit, mined bench by bench"}
    else:
        return {_npv(result): None, _BASIS: "no pushbacks or schedule yet"}
    has_capacity = any(getattr(result.plan, name) for name in CAPACITIES)
    if not has_capacity and not (result.schedule and result.model.schedule_terms):
        cells[Heading("Mill rate", "text")] = "assumed"
    return cells


def _blocks_alone(one: Compared, scenarios: Sequence[Compared]) -> int | None:
    """Count the blocks that none of the others mines. It is None until all are known."""
    others = [other.rock for other in scenarios if other is not one and other.rock is not None]
    if one.rock is None or not others or len(others) < len(scenarios) - 1:
        return None
    return int(np.bitwise_count(one.rock & ~reduce(np.bitwise_or, others)).sum())


def sensitivity_table(trials: Sequence[Trial], base: Figures, currency: str) -> ResultTable:
    rows = [
        (
            trial.setting,
            f"{trial.change:+}{'°' if trial.setting == DIP else ' %'}".replace("-", "−"),
            trial.pit.value,
            _signed(
                number_format.money(abs(trial.pit.value - base.value), currency),
                trial.pit.value - base.value,
            ),
            number_format.rock(trial.pit.ore, trial.pit),
            number_format.rock(trial.pit.waste, trial.pit),
        )
        for trial in trials
        if trial.change
    ]
    headings = [Heading("Setting", "text"), Heading("By", "plain")]
    headings += [Heading(value_name(base), "money", currency)]
    headings += [Heading(name, "plain") for name in ("Change", "Ore", "Waste")]
    return ResultTable("Sensitivity", headings, rows)


def _difference(heading: Heading, ours: Cell, theirs: Cell) -> str:
    if isinstance(ours, int | float) and isinstance(theirs, int | float):
        return _signed(heading.text(abs(ours - theirs)), ours - theirs)
    return ""


def _signed(size: str, change: float) -> str:
    return ("+" if change > 0 else "−" if change < 0 else "") + size
