"""A pit's value across the outcomes, as facts and sentences."""

from pitviz.study.result import Result
from pitviz.study.risk_result import Candidate, RiskResult
from pitviz.support.arrays import FloatArray
from pitviz.views.text import number_format

MEASURES = ("Mean", "VaR", "CVaR")  # the names of the first three fields of a Spread


def spread_facts(found: RiskResult, outcomes: FloatArray) -> list[tuple[str, str]]:
    *amounts, chance = found.spread(outcomes)
    level = f"{100 * found.settings.confidence:g} %"
    facts = [
        (name if name == "Mean" else f"{name} {level}", number_format.money(amount))
        for name, amount in zip(MEASURES, amounts, strict=True)
    ]
    return [*facts, ("Chance of loss", f"{100 * chance:.3g} %")]


def headline_facts(result: Result) -> list[tuple[str, str]]:
    """Return the risk's lines for the first page of a report. There are none without a run."""
    if (found := result.risk_result) is None:
        return []
    spread = spread_facts(found, found.cvar_pit.outcomes)
    return [("CVaR pit", "  ·  ".join(f"{name} {fact}" for name, fact in spread))]


def cvar_pit_sentence(pit: Candidate) -> str:
    return (
        f"At a weight of {pit.weight:g} the CVaR pit scores "
        f"{number_format.money(pit.score, digits=4)}; "
        f"the upper bound is {number_format.money(pit.upper_bound, digits=4)}, a gap of "
        f"{pit.gap_percent:.2f} %."
    )


def investment_sentence(found: RiskResult) -> str:
    """Describe the safest pit that repays the capital, or return "" if no capital is given."""
    capital, rate, pit = found.settings.capital, found.settings.required_return, found.investment
    if capital is None:
        return ""
    asked = f"an expected return of {100 * rate:g} % on {number_format.money(capital)}"
    if pit is None:
        return f"No pit qualifies: none gives {asked}."
    loss = capital - found.spread(pit.outcomes).cvar
    worst = (
        f"loses {number_format.money(loss)}"
        if loss > 0
        else f"still gains {number_format.money(-loss)}"
    )
    return f"The safest pit found with {asked} {worst} on average in the worst cases."
