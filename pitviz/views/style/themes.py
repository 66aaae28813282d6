"""The colours that differ between a dark screen and a white page."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from pitviz.views.style import palette


class Theme(NamedTuple):
    ink: str
    faint: str
    rule: str
    panel: str
    accent: str
    sky: tuple[str, str]  # top and bottom
    standing: str  # waste in a section
    mined: str


DARK = Theme(
    palette.INK,
    palette.FAINT_INK,
    palette.RULE,
    palette.PANEL,
    palette.ACCENT,
    (palette.NIGHT, "#2a3441"),
    palette.STANDING,
    "#7d7468",
)
LIGHT = Theme(
    "#1b212a", "#56626f", "#d5dae0", "#ffffff", "#0b6fa4", ("#ffffff",) * 2, "#c9c3ba", "#efe9df"
)

_CURRENT = ContextVar("theme", default=DARK)


def theme() -> Theme:
    return _CURRENT.get()


@contextmanager
def themed(is_light: bool) -> Iterator[None]:
    """Make ``theme`` return the light or the dark theme within the block, on this thread."""
    token = _CURRENT.set(LIGHT if is_light else DARK)
    try:
        yield
    finally:
        _CURRENT.reset(token)
