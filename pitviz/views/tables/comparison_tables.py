"""The tables of scenarios side by side, and of a sensitivity run."""

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pitviz.model.caveats import Caveat, Severity
from pitviz.model.settings.plan import CAPACITIES
from pitviz.planning.cash_flow import CashFlow
from pitviz.study.analyses.sensitivity import DIP, Trial
from pitviz.study.display_names import DisplayNames
from pitviz.study.pit_warnings import all_warnings
from pitviz.study.result import Result
from pitviz.support.arrays import Bits
from pitviz.valuation.pit_totals import Figures
from pitviz.views.tables.result_tables import figures_table, rock_heading
from pitviz.views.tables.table_types import Cell, Heading, ResultTable
from pitviz.views.text.design_summary import followed_name
from pitviz.views.text.pit_names import short_name, value_name
from pitviz.views.text.plan_summary import irr_text, npv_basis

_FINAL, _BASIS = Heading("Final pit", "text"), Heading("NPV of", "text")
# These are given their currency when the table is made.
_NPV, _DESIGN = Heading("NPV", "money"), Heading("Design's value", "money")
_ORDER, _DOUBT = Heading("Mined", "text"), Heading("In doubt", "text")
_ALONE = Heading("Blocks only it mines", "count")


class Compared(NamedTuple):
    """What is compared of one scenario. It is small, so that many can be held at once."""

    name: str
    cells: Mapping[Heading, Cell]
    pit: Figures | None = None  # the final pit
    rock: Bits | None = None  # one packed bit for each cell: whether it is rock of the final pit
    doubts: tuple[Caveat, ...] = ()  # the warnings that make the final pit unfit to rely on

    @classmethod
    def unknown(cls, name: str, why: str) -> "Compared":
        return cls(name, {_FINAL: why})

    @classmethod
    def of(cls, result: Result) -> "Compared":
        """The result must be the last of its run."""
        cells = _npv_cells(result)
        if "schedule" in result.outdated:
            cells[Heading("Schedule", "text")] = "out of date"
        if result.design is not None:
            figures = result.design.reconciliation.design
            cells[Heading("Design of", "text")] = followed_name(result)
            cells[_DESIGN] = figures.value
            cells[rock_heading(figures, "Design's ore")] = figures.ore
            cells[rock_heading(figures, "Design's waste")] = figures.waste
        return cls._with_final_pit(result, cells)

    @classmethod
    def of_failed(cls, name: str, result: Result | None) -> "Compared":
        """Give the final pit of a run that failed, if it had got as far as that."""
        if result is None or result.lacks_final_shell:
            return cls.unknown(name, "not found")
        return cls._with_final_pit(result, {_NPV: None, _BASIS: "no plan was found"})

    @classmethod
    def _with_final_pit(cls, result: Result, npv_cells: Mapping[Heading, Cell]) -> "Compared":
        final = result.final_shell
        cells: dict[Heading, Cell] = {_FINAL: short_name(result, final)}
        doubts = tuple(own for own in all_warnings(result, final) if own.severity is Severity.GRAVE)
        if doubts:
            cells[_DOUBT] = doubts[0].headline + (f" (+{len(doubts) - 1})" if doubts[1:] else "")
        rock = np.packbits(result.cells_in(final) & result.values.rock)
        return cls(
            result.study.name, {**cells, **npv_cells}, result.figures_of(final), rock, doubts
        )

    def named_cells(self, names: DisplayNames) -> dict[Heading, Cell]:
        named = {heading: heading._replace(unit=names.currency) for heading in (_NPV, _DESIGN)}
        cells = {named.get(heading, heading): cell for heading, cell in self.cells.items()}
        if self.pit is not None:
            table = figures_table("Pit", [], names, self.pit, [((), self.pit)])
            cells.update(zip(table.headings, table.rows[0], strict=True))
        return cells


def scenario_table(scenarios: Sequence[Compared], names: DisplayNames) -> ResultTable:
    """Set the final pits and the NPVs of scenarios side by side. Two also get their differences."""
    columns = [
        each.named_cells(names) | {_ALONE: _blocks_alone(each, scenarios)} for each in scenarios
    ]
    order = [_FINAL]
    for column in columns:  # A row that only some have goes after the row that it follows there.
        for before, heading in pairwise(column):
            if heading not in order:
                order.insert(order.index(before) + 1, heading)
    rows = []
    for heading in order:
        cells = [column.get(heading) for column in columns]
        change = [_difference(*cells)] if len(cells) == 2 else []
        rows.append([heading.name, *cells, *change])
    headings = [Heading("", "text"), *(Heading(each.name, "plain") for each in scenarios)]
    if len(columns) == 2:
        headings.append(Heading("Difference", "plain", is_signed=True))
    return ResultTable("Scenarios", headings, rows, row_headings=order)


def _npv_cells(result: Result) -> dict[Heading, Cell]:
    """Give the NPV and what it is of. With no plan, that is the pit-by-pit page's figure."""
    plan, shell, cash_flow = result.pushback_plan, result.own_shell, result.cash_flow
    if cash_flow is not None:
        cells = {_NPV: cash_flow.npv, **_basis_cells(result), **_return_cells(cash_flow)}
    elif plan is not None and shell is not None:
        npv = float(plan.cases.specified[shell - 1])
        cells = {_NPV: npv, _BASIS: "the whole pit", _ORDER: "bench by bench"}
    else:
        return {_NPV: None, _BASIS: "no pushbacks or schedule yet"}
    has_capacity = any(getattr(result.plan, name) for name in CAPACITIES)
    if not has_capacity and not (result.schedule and result.model.schedule_terms):
        cells[Heading("Mill rate", "text")] = "assumed"
    return cells


def _basis_cells(result: Result) -> dict[Heading, Cell]:
    """Say what the NPV is of in two short rows, since a long one would widen every column."""
    cells: dict[Heading, Cell] = {_BASIS: npv_basis(result).partition(", ")[0]}
    if result.schedule is None:
        cells[_ORDER] = "bench by bench"
    elif result.schedule.left:
        cells[rock_heading(result.pit, "Left unmined")] = result.schedule.left
    return cells


def _return_cells(cash_flow: CashFlow) -> dict[Heading, Cell]:
    cells: dict[Heading, Cell] = {}
    if (payback := cash_flow.payback) != 0:  # Without an outlay, neither has a meaning.
        irr, said = cash_flow.irr, irr_text(cash_flow)
        is_plain = irr is not None and said.endswith("%")
        cells[Heading("IRR", "ratio", "%", 1)] = 100 * (irr or 0) if is_plain else said
        cells[Heading("Payback", "ratio", "periods", 1)] = "never" if payback is None else payback
    return cells | {Heading("Life", "ratio", "periods", 1): cash_flow.life}


def _blocks_alone(one: Compared, scenarios: Sequence[Compared]) -> int | None:
    """Count the blocks that none of the others mines. It is None until all are known."""
    others = [other.rock for other in scenarios if other is not one and other.rock is not None]
    if one.rock is None or not others or len(others) < len(scenarios) - 1:
        return None
    return int(np.bitwise_count(one.rock & ~reduce(np.bitwise_or, others)).sum())


def sensitivity_table(trials: Sequence[Trial], base: Figures, currency: str) -> ResultTable:
    rows = [
        (
            f"{trial.setting} ({'°' if trial.setting == DIP else '%'})",
            trial.change,
            trial.pit.value,
            trial.pit.value - base.value,
            trial.pit.ore,
            trial.pit.waste,
        )
        for trial in trials
        if trial.change
    ]
    headings = [
        Heading("Setting", "text"),
        Heading("By", "plain", is_signed=True),
        Heading(value_name(base), "money", currency),
        Heading("Change", "money", currency, is_signed=True),
        *(rock_heading(base, name) for name in ("Ore", "Waste")),
    ]
    return ResultTable("Sensitivity", headings, rows)


def _difference(ours: Cell, theirs: Cell) -> Cell:
    return (
        ours - theirs if isinstance(ours, int | float) and isinstance(theirs, int | float) else ""
    )
