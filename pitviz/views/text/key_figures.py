"""The few figures by which a client knows a pit."""

from pitviz.study.display_names import DisplayNames
from pitviz.valuation.pit_totals import Figures
from pitviz.views.text import number_format


def key_figures(pit: Figures, names: DisplayNames) -> list[tuple[str, str]]:
    facts = [
        (pit.value_name, number_format.money(pit.value, names.currency, digits=4)),
        ("Ore", number_format.rock(pit.ore, pit)),
        ("Waste", number_format.rock(pit.waste, pit)),
        ("Strip ratio", number_format.strip_ratio(pit)),
    ]
    heads = (names.head(head) for head in pit.heads if head.grade is not None)
    return facts + [(h.column[:30], number_format.grade(h.grade or 0, h.grade_unit)) for h in heads]
