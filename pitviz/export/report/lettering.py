"""Plain text in a PDF, in fonts that have its letters. It is never read as markup."""

import re
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

from matplotlib import font_manager
from reportlab import platypus
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from pitviz.views.style import fonts
from pitviz.views.style.themes import LIGHT

UNBROKEN = "\N{NO-BREAK SPACE}"
_SPACES = re.compile(rf"[^\S{UNBROKEN}]+")


def paragraph(
    text: str, size: float, ink: str = LIGHT.ink, bold: bool = False, right: bool = False
) -> Any:
    marked = "".join(
        f'<font name="{font}">{escape(part)}</font>' for font, part in _runs(text, bold)
    )
    look = ParagraphStyle(
        "", fontSize=size, leading=1.3 * size, textColor=ink, alignment=2 if right else 0
    )
    return platypus.Paragraph(marked, look)


def width_of(text: str, size: float, bold: bool = False) -> float:
    return sum(stringWidth(part, font, size) for font, part in _runs(text, bold))


def shortened(text: str, size: float, width: float) -> str:
    """Return the text, cut short with an ellipsis if it is wider than this."""
    if width_of(text, size) <= width:
        return text
    text = text[: int(width)]
    while text and width_of(f"{text}…", size) > width:
        text = text[:-1]
    return f"{text}…"


def write_line(
    canvas: Any,
    at: tuple[float, float],
    text: str,
    size: float,
    ink: str = LIGHT.ink,
    anchor: float = 0.0,
) -> None:
    """Write one line. ``anchor`` is the share of its width that lies to the left of ``at``."""
    line = canvas.beginText(at[0] - anchor * width_of(text, size), at[1])
    line.setFillColor(ink)
    for font, part in _runs(text, False):
        line.setFont(font, size)
        line.textOut(part)
    canvas.drawText(line)


def _runs(text: str, bold: bool) -> list[tuple[str, str]]:
    # A coordinate's thin gaps become the one space that reportlab does not break a line at.
    tidy = _SPACES.sub(" ", text.replace("\N{NARROW NO-BREAK SPACE}", UNBROKEN)).strip()
    # Only TrueType fonts can be embedded in the PDF.
    runs = fonts.runs(tidy, bold, truetype=True)
    return [(_font(file), part) for file, part in runs]


@cache
def _font(file: str) -> str:
    name = "".join(filter(str.isalnum, Path(file).stem))
    try:
        registerFont(TTFont(name, file))
    except TTFError:  # The font's licence forbids embedding.
        return _font(str(font_manager.findfont("DejaVu Sans")))
    return name
