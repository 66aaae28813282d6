"""Asking whether a model that has both is to be valued by its column or by its grades."""

import re
from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.dialogs import Role
from pitviz.model.block_model import BlockModel
from pitviz.model.elements import element_of
from pitviz.views.text.model_summary import value_source

# These are the headings of grades that name no single element, such as Grade, P2O5 and CuEq.
_GRADE = re.compile(r"grade|ley|teor|teneur|[a-z]{1,2}(\do\d?|o\d|_?eq)", re.IGNORECASE)
_NAMED = 3  # the most columns of grades that the question names
_LONGEST = 40  # letters of the value columns' names on a button


def ask_which_values(window: QWidget, model: BlockModel, price: Callable[[], object]) -> None:
    """Ask, if the model has both a value column and columns that are known to hold grades."""
    grades = [
        c
        for c in model.attributes(numeric=True)
        if c in model.units or element_of(c) or _GRADE.fullmatch(c)
    ]
    if model.value_column is None or not grades:
        return
    named = ", ".join(grades[:_NAMED]) + (", …" if grades[_NAMED:] else "")
    column = value_source(model)
    answers: dialogs.Answers = {
        f"Use the {column[:_LONGEST]}".replace("&", "&&"): (Role.RejectRole, None),
        "Price the grades": (Role.ActionRole, price),
    }
    question = (
        f"{model.name} has both block values, in the {column}, and grades ({named}). "
        "Which should value the blocks?\n\n"
        "The column holds the prices and costs of whoever made it, and they cannot be changed "
        "here. To price the grades, you give your own. You can switch later, in the Economics tab."
    )
    dialogs.ask(window, question, answers)
