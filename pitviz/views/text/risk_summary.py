"""A pit's value and NPV across the outcomes, as facts and sentences."""

from pitviz.planning.risk.measures import Spread
from pitviz.study.result import Result
from pitviz.study.risk_result import RiskResult
from pitviz.support.arrays import FloatArray
from pitviz.views.text import number_format

MEASURES = ("Mean", "VaR", "CVaR")  # the names of the first three fields of a Spread
NPV, UNDISCOUNTED = "NPV", "Undiscounted value"  # the two figures that an outcome has


def outcome_count(found: RiskResult) -> str:
    return "1 outcome" if len(found.optima) == 1 else f"{len(found.optima):,} outcomes"


def final_name(found: RiskResult) -> str:
    return f"Final pit ({found.final.name})"


def loss_label(found: RiskResult) -> str:
    return "Chance of loss after capital" if found.capital else "Chance of loss before any capital"


def spread_facts(found: RiskResult, outcomes: FloatArray) -> list[tuple[str, str]]:
    """Return the measures of a pit's undiscounted values."""
    return _facts(found, found.spread(outcomes), loss_label(found))


def npv_facts(found: RiskResult) -> list[tuple[str, str]]:
    """Return the measures of the final pit's NPV, or none if the run cannot give them."""
    spread = found.npv_spread
    return [] if spread is None else _facts(found, spread, "Chance of loss")


def headline_facts(result: Result) -> list[tuple[str, str]]:
    """Return the risk's lines for the first page of a report. There are none without a run.

    They leave the amounts of NPV to the risk's chapter, so that the page has only one.
    """
    if (found := result.risk_result) is None:
        return []
    name, count = f"Risk of the {final_name(found).lower()}", outcome_count(found)

    def undiscounted(outcomes: FloatArray) -> str:
        loss = loss_label(found).replace("of loss", "of an undiscounted loss")
        facts = _facts(found, found.spread(outcomes), loss)
        return f"{UNDISCOUNTED} over {count}: {in_a_line(facts)}"

    if (spread := found.npv_spread) is None:
        lines = [(name, undiscounted(found.final.outcomes))]
    else:
        chance = f"{100 * spread.chance_of_loss:.3g} %"
        capital = "the capital" if found.capital == result.plan.capital else _capital(found)
        basis = f"discounted, and after {capital} and the fixed costs"
        lines = [(name, f"Chance of loss {chance} over {count}, {basis}.")]
    if result.pit is found.cvar_pit.figures:
        lines.append(("Risk of the CVaR pit", undiscounted(found.cvar_pit.outcomes)))
    return lines


def in_a_line(facts: list[tuple[str, str]]) -> str:
    return "  ·  ".join(f"{name} {fact}" for name, fact in facts)


def sentences(found: RiskResult) -> list[str]:
    """Return what the risk found and what its figures mean, with the final pit first."""
    said = (
        npv_sentence(found),
        return_sentence(found),
        value_sentence(found),
        cvar_pit_sentence(found),
        investment_sentence(found),
    )
    return list(filter(None, said))


def sentences_beside(found: RiskResult, of: str, with_cvar_pit: bool) -> list[str]:
    """Return the fewer sentences that go with charts of the NPV or of an undiscounted value."""
    said = (
        npv_sentence(found) if of == NPV or found.final.npvs is None else "",
        return_sentence(found) if of == NPV else value_sentence(found),
        cvar_pit_sentence(found) if with_cvar_pit else "",
        investment_sentence(found),
    )
    return list(filter(None, said))


def npv_sentence(found: RiskResult) -> str:
    """Say how the NPV of each outcome is worked out, or why there is none."""
    final = found.final
    if final.npvs is None:
        return final.note
    way = "as one pushback" if final.pushbacks == 1 else f"in its {final.pushbacks} pushbacks"
    costs = "any fixed costs; no capital is given"
    if found.capital:
        costs = f"{_capital(found)} and any fixed costs"
    return f"The NPVs are of the final pit, mined {way}, after {costs}. {final.note}".strip()


def return_sentence(found: RiskResult) -> str:
    """Test the final pit's discounted value against the required return, if one is asked for."""
    share, risk = found.discounted_return, found.settings
    if share is None or (risk.capital is None and not risk.required_return):
        return ""
    return (
        f"The final pit's mean NPV is {number_format.trimmed(100 * share)} % of the capital, which "
        f"{'meets' if found.meets_return else 'misses'} the required return of "
        f"{100 * risk.required_return:g} %."
    )


def value_sentence(found: RiskResult) -> str:
    """Say what an undiscounted value and its chance of a loss leave out."""
    loss = f"does not repay {_capital(found)}" if found.capital else "is below zero"
    return (
        "An undiscounted value is before capital and fixed costs, and it counts as a loss if it "
        f"{loss}."
    )


def cvar_pit_sentence(found: RiskResult) -> str:
    pit = found.cvar_pit
    basis = "with the bench discount" if found.has_bench_discount else "undiscounted"
    score = number_format.money(pit.score, found.currency, digits=4)
    bound = number_format.money(pit.upper_bound, found.currency, digits=4)
    return (
        f"At a weight of {pit.weight:g} the CVaR pit scores {score}, {basis}; "
        f"the upper bound is {bound}, a gap of {pit.gap_percent:z.2f} %."
    )


def investment_sentence(found: RiskResult) -> str:
    """Describe the safest pit that repays the capital, or return "" if no capital is given."""
    capital, rate, pit = found.settings.capital, found.settings.required_return, found.investment
    if capital is None:
        return ""
    outlay = number_format.money(capital, found.currency)
    asked = f"a mean undiscounted return of {100 * rate:g} % on {outlay}"
    if pit is None:
        return f"No pit qualifies: none gives {asked}."
    loss = capital - found.spread(pit.outcomes).cvar
    worst = (
        f"loses {number_format.money(loss, found.currency)}"
        if loss > 0
        else f"still gains {number_format.money(-loss, found.currency)}"
    )
    return f"The safest pit found with {asked} {worst} on average in the worst cases."


def _capital(found: RiskResult) -> str:
    whose = "plan's" if found.settings.capital is None else "risk's"
    return f"the {whose} capital of {number_format.money(found.capital, found.currency)}"


def _facts(found: RiskResult, spread: Spread, loss: str) -> list[tuple[str, str]]:
    *amounts, chance = spread
    level = f"{100 * found.settings.confidence:g} %"
    facts = [
        (name if name == "Mean" else f"{name} {level}", number_format.money(amount, found.currency))
        for name, amount in zip(MEASURES, amounts, strict=True)
    ]
    return [*facts, (loss, f"{100 * chance:.3g} %")]
