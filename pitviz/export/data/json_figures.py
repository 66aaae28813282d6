"""The figures of a pit, or of a part of one, in the JSON object."""

from typing import Any

from pitviz.valuation.pit_totals import Figures


def summarize_rock(figures: Figures) -> dict[str, Any]:
    return {
        "value": figures.value,
        **({} if figures.undiscounted is None else {"undiscounted_value": figures.undiscounted}),
        "blocks": figures.blocks,
        "tonnes": figures.tonnes,
        "ore_tonnes": figures.ore_tonnes,
        "waste_tonnes": None if figures.tonnes is None else float(figures.waste),
        "strip_ratio": figures.strip_ratio,
        "products": [head._asdict() for head in figures.heads],
    }
