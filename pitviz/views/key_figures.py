"""The few figures by which a client knows a pit."""

from pitviz.valuation.pit_totals import Figures
from pitviz.views import numbers


def key_figures(pit: Figures) -> list[tuple[str, str]]:
    facts = [
        ("Value", numbers.money(pit.value, digits=4)),
        ("Ore", numbers.rock(pit.ore, pit)),
        ("Waste", numbers.rock(pit.waste, pit)),
        ("Strip ratio", numbers.strip_ratio(pit)),
    ]
    heads = (head for head in pit.heads if head.grade is not None)
    return facts + [(h.column[:30], numbers.grade(h.grade or 0, h.grade_unit)) for h in heads]
