"""The choice of what goes to one destination in a sub-blocked model."""

from pitviz.gui.widgets.fields import Choice


def selectivity_choice() -> Choice:
    return Choice(
        "Sub-block: each goes to its own best destination. That is the most that grade control "
        "could achieve.\nParent: each parent block goes whole, so its waste dilutes its ore.",
        {"Each sub-block": "sub-block", "The whole parent": "parent"},
    )
