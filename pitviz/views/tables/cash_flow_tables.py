"""The cash-flow statement, and the tonnes by bench, pushback and period."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from pitviz.model.units import GRAMS, GRAMS_A_TONNE, as_grade
from pitviz.planning.cash_flow import CashFlow
from pitviz.study.analyses.bench_plan import Lift, lifts
from pitviz.study.display_names import DisplayNames
from pitviz.study.result import Result
from pitviz.support.arrays import FloatArray
from pitviz.valuation import ledger as rows_of
from pitviz.views.tables.result_tables import rock_heading
from pitviz.views.tables.table_types import TOTAL, Cell, Heading, ResultTable
from pitviz.views.text import number_format
from pitviz.views.text.plan_summary import npv_basis

Part = Literal["all", "production", "sales", "money"]


class _Column(NamedTuple):
    heading: Heading
    cells: Sequence[Cell]  # by period, and then the total
    at_start: Cell = None  # in the row of the capital


def statement(result: Result, part: Part = "all") -> ResultTable:
    """Tabulate the study's cash flow by period, with a last row of totals. Costs are positive.

    The capital, if there is any, has a row of its own as period 0.
    """
    if (cash_flow := result.cash_flow) is None:
        return ResultTable("Cash flow", [], [])
    periods: list[Cell] = [*range(1, cash_flow.periods + 1), TOTAL]
    columns = [_Column(Heading("Period", "count"), periods, 0)]
    columns += _production(result, cash_flow) if part in ("all", "production") else ()
    columns += _sales(cash_flow, result.names) if part in ("all", "sales") else ()
    if part == "sales" and cash_flow.ledger.products:
        columns.append(_amounts("Revenue", result.currency, cash_flow.ledger.revenue))
    columns += _money(cash_flow, result.currency) if part in ("all", "money") else ()
    rows = list(zip(*(column.cells for column in columns), strict=True))
    if cash_flow.plan.capital and part in ("all", "money"):
        rows.insert(0, tuple(column.at_start for column in columns))
    headings, has_figures = [column.heading for column in columns], len(columns) > 1
    return ResultTable("Cash flow", headings, rows if has_figures else [], has_total=has_figures)


def returns_table(result: Result) -> ResultTable:
    """Tabulate, in one row, the figures that sum up the statement."""
    if (cash_flow := result.cash_flow) is None:
        return ResultTable("NPV", [], [])
    irr, basis = cash_flow.irr, npv_basis(result)
    columns: dict[Heading, Cell] = {
        Heading("Of", "text"): basis[0].upper() + basis[1:],
        Heading("NPV", "money", result.currency): cash_flow.npv,
        Heading("Discount rate", "ratio", "%"): 100 * cash_flow.plan.discount_rate,
        Heading("IRR", "ratio", "%"): None if irr is None else 100 * irr,
        Heading("Payback", "ratio", "periods"): cash_flow.payback,
        Heading("Life", "ratio", "periods"): cash_flow.life,
    }
    return ResultTable("NPV", list(columns), [list(columns.values())])


def lift_table(result: Result) -> ResultTable:
    """List the tonnes with a row for each bench of each pushback in each period."""
    floor = Heading("Bench floor", "plain", result.model.grid.unit)
    headings = [Heading("Pushback", "count"), floor, Heading("Period", "count")]
    headings += [rock_heading(result.pit, name) for name in ("Rock", "Ore", "Waste")]
    return ResultTable("Benches by period", headings, [(*own, own.waste) for own in lifts(result)])


def lift_summary(result: Result) -> ResultTable:
    """Tabulate the benches that each period works in each pushback, and the rock that it takes."""
    worked: dict[tuple[int, int], list[Lift]] = {}
    for lift in lifts(result):
        worked.setdefault((lift.period, lift.pushback), []).append(lift)
    headings = [Heading("Period", "count"), Heading("Pushback", "count")]
    headings += [
        Heading(f"{end} bench floor", "plain", result.model.grid.unit) for end in ("Top", "Bottom")
    ]
    rows = []
    for key, own in sorted(worked.items()):
        rock, ore = sum(lift.rock for lift in own), sum(lift.ore for lift in own)
        rows.append((*key, own[0].floor, own[-1].floor, rock, ore, rock - ore))
    is_short = any(waste < -1e-9 * rock for *_, rock, _, waste in rows)
    names = "Rock", "Ore", "Waste, less dilution" if is_short else "Waste"
    headings += [rock_heading(result.pit, name) for name in names]
    return ResultTable("Benches by period", headings, rows)


def lift_grid(result: Result, amount: Literal["rock", "ore", "waste"]) -> ResultTable:
    """Tabulate one amount, with a row for each bench of a pushback and a column for each period."""
    count = 0 if result.cash_flow is None else result.cash_flow.periods
    benches: dict[str, list[Cell]] = {}
    for lift in lifts(result):
        name = f"{lift.pushback}  ·  {number_format.trimmed(lift.floor, 6)}"
        benches.setdefault(name, [None] * count)[lift.period - 1] = getattr(lift, amount)
    headings = [Heading(f"Pushback · floor ({result.model.grid.unit})", "text")]
    headings += [rock_heading(result.pit, f"Period {number}") for number in range(1, count + 1)]
    return ResultTable("Benches by period", headings, [[n, *row] for n, row in benches.items()])


def _totalled(by_period: FloatArray) -> FloatArray:
    return np.append(by_period, by_period.sum())


def _ratios(amounts: FloatArray, bases: FloatArray) -> list[Cell]:
    pairs = zip(_totalled(amounts).tolist(), _totalled(bases).tolist(), strict=True)
    return [amount / base if base else None for amount, base in pairs]


def _production(result: Result, cash_flow: CashFlow) -> Iterator[_Column]:
    rows, products = cash_flow.ledger
    rock, ore = rows[rows_of.ROCK], rows[rows_of.ORE]
    for name, amounts in (("Rock", rock), ("Ore", ore), ("Waste", rock - ore)):
        yield _Column(rock_heading(result.pit, name), _totalled(amounts).tolist())
    for at, product in enumerate(products):
        own, grams = result.names.column(product.column), GRAMS[product.price_unit]
        grade_unit, unit = own.grade_unit(as_grade(product.grade_unit)), own.metal_unit
        contents = rows[rows_of.CONTAINED][at] * grams / GRAMS_A_TONNE[grade_unit]
        recovered = _totalled(rows[rows_of.RECOVERED][at] * (grams / GRAMS[unit]))
        yield _Column(Heading(own.name, "grade", grade_unit), _ratios(contents, ore))
        yield _Column(Heading(f"{own.name} recovered", "metal", unit), recovered.tolist())


def _sales(cash_flow: CashFlow, names: DisplayNames) -> Iterator[_Column]:
    """Yield the columns that lead to the revenue, if there is more to it than the base price."""
    rows, products = cash_flow.ledger
    for at, product in enumerate(products if cash_flow.plan.period_price_factors else ()):
        prices = _ratios(rows[rows_of.SALES][at], rows[rows_of.RECOVERED][at])
        name, per = names.column(product.column).name, f"{names.currency}/{product.price_unit}"
        yield _Column(Heading(f"{name} price", "plain", per), prices)
    charges = {"Royalty": rows[rows_of.ROYALTY], "Selling cost": rows[rows_of.SELLING]}
    if any(amounts.any() for amounts in charges.values()):
        for name, amounts in {"Sales": rows[rows_of.SALES], **charges}.items():
            if amounts.any():
                yield _amounts(name, names.currency, amounts.sum(axis=0))


def _amounts(
    name: str, currency: str, by_period: FloatArray, at_start: float | None = None
) -> _Column:
    cells = np.append(by_period, by_period.sum() + (at_start or 0)).tolist()
    return _Column(Heading(name, "money", currency), cells, at_start)


def _money(cash_flow: CashFlow, currency: str) -> Iterator[_Column]:
    ledger, capital, flows = cash_flow.ledger, cash_flow.plan.capital, cash_flow.flows
    if ledger.products:
        yield _amounts("Revenue", currency, ledger.revenue)
        yield _amounts("Mining cost", currency, ledger.rows[rows_of.MINING])
        yield _amounts("Processing cost", currency, ledger.rows[rows_of.PROCESSING])
    else:
        yield _amounts("Block values", currency, ledger.rows[rows_of.VALUE])
    yield _amounts("Fixed cost", currency, cash_flow.fixed_costs)
    if capital:
        yield _Column(
            Heading("Capital", "money", currency), [*[None] * len(flows), capital], capital
        )
    yield _amounts("Cash flow", currency, flows, -capital)
    yield _amounts("Discounted", currency, flows * cash_flow.discounts, -capital)
    so_far = cash_flow.npv_so_far.tolist()
    yield _Column(Heading("NPV so far", "money", currency), [*so_far, cash_flow.npv], -capital)
