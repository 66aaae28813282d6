"""Asking for the ground of a model that holds only its ore-body."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.dialogs import Role
from pitviz.model.block_model import BlockModel


def ask_for_ground(
    window: QWidget,
    model: BlockModel,
    level_at: Callable[[float], object],
    choose_topography: Callable[[], object],
    go_on: Callable[[], object],
) -> None:
    answers: dialogs.Answers = {
        "Choose a topography…": (Role.ActionRole, choose_topography),
        f"Level ground at {model.top:,.10g} {model.grid.unit}": (
            Role.AcceptRole,
            lambda: level_at(model.top),
        ),
        "Go on without": (Role.RejectRole, go_on),
    }
    question = (
        f"{model.name} seems to hold only the ore-body. Without the ground, all around it is air, "
        "and the pit pays for no waste. Where is the ground?"
    )
    dialogs.ask(window, question, answers)
