"""The tables of a risk analysis: its pits, and its outcomes."""

from collections.abc import Iterable, Sequence

from pitviz.planning.risk.markets import Market, markets_of
from pitviz.planning.risk.measures import Spread
from pitviz.study.risk_result import ODDS, RiskResult
from pitviz.views.tables.result_tables import rock_heading
from pitviz.views.tables.table_types import Cell, Heading, ResultTable
from pitviz.views.text import risk_summary
from pitviz.views.text.controls import without_flags
from pitviz.views.text.risk_summary import MEASURES, NPV, UNDISCOUNTED


def all_tables(found: RiskResult) -> list[ResultTable]:
    """Return the sheets that a risk analysis adds to a workbook."""
    notes = [(text,) for text in (*risk_summary.sentences(found), *map(without_flags, found.notes))]
    return [
        risk_table(found),
        ResultTable("Risk notes", [Heading("What the risk's figures mean", "text")], notes),
        shell_table(found),
        outcome_table(found),
    ]


def risk_table(found: RiskResult) -> ResultTable:
    """Tabulate the measures of the final pit, and then of the pits that the risk found."""
    final, name = found.final, risk_summary.final_name(found)
    pits = [(name, final.figures, final.outcomes)]
    chosen = found.cvar_pit
    pits += [(f"CVaR pit, weight {chosen.weight:g}", chosen.figures, chosen.outcomes)]
    pits += [("Investment", pit.figures, pit.outcomes) for pit in [found.investment] if pit]
    pits += zip(
        (f"P{odds}" for odds in ODDS), found.odds.figures, found.outcomes["odds"][1:], strict=True
    )
    pits += [(f"Weight {pit.weight:g}", pit.figures, pit.outcomes) for pit in found.frontier]
    rows = [
        (pit, UNDISCOUNTED, *_cells(found.spread(outcomes)), figures.size)
        for pit, figures, outcomes in pits
    ]
    if (spread := found.npv_spread) is not None:
        rows.insert(0, (name, NPV, *_cells(spread), final.figures.size))
    size = rock_heading(final.figures, "Rock")
    names = [Heading("Pit", "text"), Heading("Figure", "text")]
    return ResultTable("Risk", [*names, *_headings(found, MEASURES), size], rows)


def shell_table(found: RiskResult) -> ResultTable:
    """Tabulate the measures of every shell, for a reader who would choose another final pit."""
    names = (f"{name}, undiscounted" for name in MEASURES)
    rows = [
        (shell, *_cells(found.spread(outcomes)))
        for shell, outcomes in enumerate(found.outcomes["shells"][1:], 1)
    ]
    headings = [Heading("Shell", "count"), *_headings(found, names)]
    return ResultTable("Risk by shell", headings, rows, is_nested=True)


def outcome_table(found: RiskResult) -> ResultTable:
    """Tabulate each outcome, with what the final pit, the CVaR pit and its own pit make in it."""
    markets, count = markets_of(found.settings), len(found.optima)
    columns: dict[Heading, Sequence[float]] = {
        Heading("Outcome", "count"): range(1, count + 1),
        Heading("Realisation", "count"): [at // len(markets) + 1 for at in range(count)],
    }
    for name, factors in zip(Market._fields, zip(*markets, strict=True), strict=True):
        if set(factors) != {1}:
            columns[Heading(f"{name.title()} factor", "factor")] = factors * (count // len(markets))
    money = {
        "Final pit, NPV": found.final.npvs,
        "Final pit, undiscounted": found.final.outcomes,
        "CVaR pit, undiscounted": found.cvar_pit.outcomes,
        "Its own optimum, undiscounted": found.optima,
    }
    for name, amounts in money.items():
        if amounts is not None:
            columns[Heading(name, "money", found.currency)] = amounts.tolist()
    return ResultTable("Outcomes", list(columns), list(zip(*columns.values(), strict=True)))


def _headings(found: RiskResult, measures: Iterable[str]) -> list[Heading]:
    loss = Heading(risk_summary.loss_label(found), "plain", "%", decimals=1)
    return [*(Heading(name, "money", found.currency) for name in measures), loss]


def _cells(spread: Spread) -> tuple[Cell, ...]:
    return *spread[:3], 100 * spread.chance_of_loss
