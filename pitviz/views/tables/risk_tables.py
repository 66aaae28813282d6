"""The tables of a risk analysis: its pits, and its outcomes."""

from pitviz.study.risk_result import ODDS, RiskResult
from pitviz.views.tables.table_types import Heading, ResultTable
from pitviz.views.text.risk_summary import MEASURES


def all_tables(found: RiskResult) -> list[ResultTable]:
    """Return the sheets that a risk analysis adds to a workbook."""
    return [risk_table(found), outcome_table(found)]


def risk_table(found: RiskResult) -> ResultTable:
    pits = [
        (
            f"CVaR pit, weight {found.cvar_pit.weight:g}",
            found.cvar_pit.figures,
            found.cvar_pit.outcomes,
        )
    ]
    pits += [("Investment", pit.figures, pit.outcomes) for pit in [found.investment] if pit]
    pits += zip(
        (f"P{odds}" for odds in ODDS), found.odds.figures, found.outcomes["odds"][1:], strict=True
    )
    pits += [(f"Weight {pit.weight:g}", pit.figures, pit.outcomes) for pit in found.frontier]
    headings = [Heading("Pit", "text"), *(Heading(name, "money", "$") for name in MEASURES)]
    size = (
        Heading("Rock", "count", "blocks")
        if found.cvar_pit.figures.tonnes is None
        else Heading("Rock", "tonnes", "t")
    )
    headings += [Heading("Chance of loss", "plain", "%"), size]
    spreads = ((name, found.spread(outcomes), figures) for name, figures, outcomes in pits)
    rows = [
        (name, *of[:3], round(100 * of.chance_of_loss, 1), figures.size)
        for name, of, figures in spreads
    ]
    return ResultTable("Risk", headings, rows)


def outcome_table(found: RiskResult) -> ResultTable:
    """Tabulate the CVaR pit's value in each outcome, beside that outcome's own optimum."""
    headings = [
        Heading("Outcome", "count"),
        *(Heading(n, "money", "$") for n in ("CVaR pit", "Its own optimum")),
    ]
    rows = zip(
        range(1, len(found.optima) + 1),
        found.cvar_pit.outcomes.tolist(),
        found.optima.tolist(),
        strict=True,
    )
    return ResultTable("Outcomes", headings, list(rows))
