"""The colours that differ between a dark screen and a white page."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from pitviz.views.style import palette


class Theme(NamedTuple):
    """The style sheet knows each colour by its name in capitals, such as ``$INK``."""

    ink: str
    faint: str
    rule: str
    panel: str
    accent: str
    sky: tuple[str, str]  # top and bottom
    standing: str  # waste in a section
    mined: str
    ore: str  # This and the next three are for text and thin lines.
    mark: str  # what the user has drawn or picked
    fault: str
    good: str
    disabled: str
    field: str  # the background of a text field or a table
    stripe: str  # the background of a table's every other row
    button: str
    selection: str  # the background of selected text and rows
    pressed: str  # the background of a button that is on
    handle: str  # a scroll bar or a grip
    warning: str  # text on ``warning_fill``
    warning_fill: str
    fault_fill: str  # the background of a field with a wrong entry
    notice_fill: str  # the background of a failure's message


DARK = Theme(
    ink=palette.INK,
    faint=palette.FAINT_INK,
    rule=palette.RULE,
    panel=palette.PANEL,
    accent=palette.ACCENT,
    sky=(palette.NIGHT, "#2a3441"),
    standing=palette.STANDING,
    mined="#7d7468",
    ore=palette.ORE,
    mark=palette.MARK,
    fault="#ff8f8f",
    good="#6fdc9c",
    disabled="#657181",
    field=palette.FIELD,
    stripe="#161c24",
    button="#2b3542",
    selection="#1f6f9f",
    pressed="#1f4f6f",
    handle="#465364",
    warning="#f7d79a",
    warning_fill="#332b1c",
    fault_fill="#3d1a21",
    notice_fill="#5a1f29",
)
LIGHT = Theme(
    ink="#1b212a",
    faint="#56626f",
    rule="#d5dae0",
    panel="#ffffff",
    accent="#0b6fa4",
    sky=("#ffffff", "#ffffff"),
    standing="#c9c3ba",
    mined="#efe9df",
    ore="#a85a00",
    mark="#005a2e",
    fault="#b3202c",
    good="#14753f",
    disabled="#9aa3ad",
    field="#f7f9fb",
    stripe="#eef2f6",
    button="#eef1f4",
    selection="#b9dcf3",
    pressed="#cfe6f6",
    handle="#b4bcc6",
    warning="#654400",
    warning_fill="#fdf1d6",
    fault_fill="#fde7e9",
    notice_fill="#fbd5d9",
)

_CURRENT = ContextVar("theme", default=DARK)


def theme() -> Theme:
    """Return this thread's theme. On the GUI thread it is the window's."""
    return _CURRENT.get()


def set_theme(is_light: bool) -> None:
    """Make ``theme`` return the light or the dark theme from now on, on this thread."""
    _CURRENT.set(LIGHT if is_light else DARK)


@contextmanager
def themed(is_light: bool) -> Iterator[None]:
    """Make ``theme`` return the light or the dark theme within the block, on this thread."""
    token = _CURRENT.set(LIGHT if is_light else DARK)
    try:
        yield
    finally:
        _CURRENT.reset(token)
