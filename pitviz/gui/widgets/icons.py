"""Icons that follow the theme."""

from typing import Literal, TypeAlias, get_args

import qtawesome
from PySide6.QtGui import QColor, QIcon

from pitviz.views.style.themes import theme

Ink: TypeAlias = Literal["ink", "faint", "accent", "ore", "good", "fault", "warning", "disabled"]

# An icon reads its colour whenever it is painted, so changing these changes every icon.
_COLOURS = {ink: QColor(getattr(theme(), ink)) for ink in get_args(Ink)}


def icon(name: str, ink: Ink = "ink") -> QIcon:
    """Return a Material Design icon, in the theme's colour of that name."""
    options = {"color": _COLOURS[ink], "color_disabled": _COLOURS["disabled"]}
    found: QIcon = qtawesome.icon(f"mdi6.{name}", **options)
    return found


def recolour_icons() -> None:
    for ink, colour in _COLOURS.items():
        colour.setRgb(QColor(getattr(theme(), ink)).rgb())
