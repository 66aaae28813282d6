"""The few figures by which a client knows a pit."""

from pitviz.valuation.pit_totals import Figures
from pitviz.views.text import number_format


def key_figures(pit: Figures) -> list[tuple[str, str]]:
    facts = [
        (pit.value_name, number_format.money(pit.value, digits=4)),
        ("Ore", number_format.rock(pit.ore, pit)),
        ("Waste", number_format.rock(pit.waste, pit)),
        ("Strip ratio", number_format.strip_ratio(pit)),
    ]
    heads = (head for head in pit.heads if head.grade is not None)
    return facts + [(h.column[:30], number_format.grade(h.grade or 0, h.grade_unit)) for h in heads]
