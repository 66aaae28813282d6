"""A risk analysis as JSON. Every key is a promise to scripts."""

from typing import Any

from pitviz.planning.risk.markets import markets_of
from pitviz.study.risk_result import Candidate, RiskResult
from pitviz.support.arrays import FloatArray
from pitviz.valuation.measured_pits import Shells
from pitviz.valuation.pit_totals import Figures


def summarize_risk(found: RiskResult) -> dict[str, Any]:
    def of(pit: Candidate) -> dict[str, Any]:
        scores = {
            "objective": pit.score,
            "upper_bound": pit.upper_bound,
            "gap_percent": pit.gap_percent,
        }
        return {
            "weight": pit.weight,
            **found.spread(pit.outcomes)._asdict(),
            **scores,
            **_sizes(pit.figures),
        }

    def nested(shells: Shells, outcomes: FloatArray, key: str) -> list[dict[str, Any]]:
        pits = zip(shells.figures, outcomes[1:], strict=True)
        return [
            {key: pit.factor, **found.spread(own)._asdict(), **_sizes(pit)} for pit, own in pits
        ]

    risk = {
        **of(found.cvar_pit),
        "confidence": found.settings.confidence,
        "outcomes": found.cvar_pit.outcomes.tolist(),
        "optima": found.optima.tolist(),
        "odds": nested(found.odds, found.outcomes["odds"], "percent"),
        "frontier": [of(pit) for pit in found.frontier],
        "by_aversion": nested(*found.by_aversion, "weight") if found.by_aversion else [],
        "capital": found.capital,
        "markets": [market._asdict() for market in markets_of(found.settings)],
        "final_pit": _final_pit(found),
        "shells": [found.spread(own)._asdict() for own in found.outcomes["shells"][1:]],
    }
    if (capital := found.settings.capital) is not None:
        pit = found.investment
        figures = (
            {**of(pit), "cvar_of_loss": capital - found.spread(pit.outcomes).cvar} if pit else {}
        )
        risk["investment"] = {"qualifies": pit is not None, **figures}
    return risk


def _final_pit(found: RiskResult) -> dict[str, Any]:
    final, spread, npv = found.final, found.npv_spread, None
    if final.npvs is not None and spread is not None:
        npv = {
            **spread._asdict(),
            "outcomes": final.npvs.tolist(),
            "pushbacks": final.pushbacks,
            "return": found.discounted_return,
            "meets_required_return": found.meets_return,
        }
    return {
        "shell": final.shell,
        **found.spread(final.outcomes)._asdict(),
        **_sizes(final.figures),
        "outcomes": final.outcomes.tolist(),
        "npv": npv,
    }


def _sizes(figures: Figures) -> dict[str, Any]:
    return {"blocks": figures.blocks, "tonnes": figures.tonnes}
