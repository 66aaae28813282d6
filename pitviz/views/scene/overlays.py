"""The flat things that lie over a 3D view: caption, legends, labels, north arrow and scale."""

import math
import textwrap
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from matplotlib.colors import to_rgb
from PIL import Image, ImageDraw, ImageFont

from pitviz.views.scene.block_colours import Legend
from pitviz.views.style import fonts, palette
from pitviz.views.style.themes import Theme, theme
from pitviz.views.text import number_format

_OVERSAMPLING = 3  # Pillow does not smooth the edges of shapes.
_LONGEST = 26  # the most letters shown of the name of a column or a category
_CAPTION = 420  # the width, in points, at which a title wraps
_NOTE = 140  # the least width, in points, of a legend with a note
_ROW = 16  # points


class _Sheet:
    """A transparent picture to draw on. Lengths are in points, each of ``zoom`` pixels."""

    def __init__(self, width: float, height: float, zoom: float, backed: bool = False) -> None:
        self._zoom = zoom * _OVERSAMPLING
        size = (round(width * zoom) * _OVERSAMPLING, round(height * zoom) * _OVERSAMPLING)
        self._image = Image.new("RGBA", size)
        self._pen = ImageDraw.Draw(self._image)
        if backed:
            self._pen.rounded_rectangle((0, 0, *size), 7 * self._zoom, theme().sky[0] + "dd")

    def text(
        self,
        at: tuple[float, float],
        text: str,
        size: float = 11,
        ink: str | None = None,
        anchor: str = "l",
        bold: bool = False,
    ) -> None:
        x, y = at[0] * self._zoom, (at[1] + 0.36 * size) * self._zoom
        for file, part in fonts.runs(text, bold):
            font = _load(file, size * self._zoom)
            self._pen.text((x, y), part, ink or theme().ink, font, f"{anchor}s")
            x += font.getlength(part)

    def shape(self, corners: Sequence[tuple[float, float]], fill: str | tuple[int, ...]) -> None:
        self._pen.polygon([(x * self._zoom, y * self._zoom) for x, y in corners], fill)

    def box(
        self, x: float, y: float, width: float, height: float, fill: str | tuple[int, ...]
    ) -> None:
        self.shape([(x, y), (x + width, y), (x + width, y + height), (x, y + height)], fill)

    def finished(self) -> Image.Image:
        return self._image.reduce(_OVERSAMPLING)


def caption(title: str, details: Sequence[str], zoom: float) -> Image.Image:
    titles = _wrapped(title, 16, _CAPTION, bold=True)
    width = max([*(_width(t, 16, bold=True) for t in titles), *(_width(d, 11.5) for d in details)])
    top = 16 + 21 * len(titles)
    sheet = _Sheet(width + 24, top - 2 + 17 * len(details), zoom, backed=True)
    for row, line in enumerate(titles):
        sheet.text((11, 17 + 21 * row), line, 16, bold=True)
    for row, line in enumerate(details):
        sheet.text((11, top + 17 * row), line, 11.5, theme().faint)
    return sheet.finished()


def legend(key: Legend, zoom: float) -> Image.Image:
    fills = tuple(map(tuple, np.rint(key.colours * 255).astype(int).tolist()))
    marks = tuple((share, _short(label)) for share, label in key.marks)
    rest = key.swatches, key.is_of_lines, key.note
    return _legend(_short(key.title), fills, marks, *rest, zoom, theme())


@lru_cache(8)  # Most frames have the same legends as the frame before.
def _legend(
    title: str,
    fills: tuple[tuple[int, ...], ...],
    marks: tuple[tuple[float, str], ...],
    swatches: bool,
    is_of_lines: bool,
    note: str,
    zoom: float,
    _: Theme,
) -> Image.Image:
    height, indent = _ROW * len(marks) if swatches else 90, 26 if is_of_lines else 19
    widths = [_width(label, 11) + indent for _, label in marks]
    width = max([_width(title, 11.5, bold=True), *widths, _NOTE * bool(note)])
    notes = [row for line in note.splitlines() for row in _wrapped(line, 10, width)]
    sheet = _Sheet(
        width + 22, height + 39 + 13 * len(notes) + 4 * (not swatches), zoom, backed=True
    )
    sheet.text((11, 15), title, 11.5, bold=True)
    step, top = height / max(len(fills), 1), 28 if swatches else 32
    for row, fill in enumerate(fills if swatches else fills[::-1]):
        if is_of_lines:  # A line is shown on the colour of rock, as it is in the view.
            sheet.box(11, top + row * step + 2, 19, step - 4, palette.KEY_GROUND)
            sheet.box(11, top + (row + 0.5) * step - 1, 19, 2, fill)
        else:
            sheet.box(11, top + row * step + 2 * swatches, 12, step - 4 * swatches, fill)
    for share, label in marks:
        sheet.text((11 + indent, top + height * (share if swatches else 1 - share)), label)
    for row, line in enumerate(notes):
        sheet.text((11, top + height + 9 + 13 * row), line, 10, theme().faint)
    return sheet.finished()


@lru_cache(32)
def crest_label(text: str, colour: str, zoom: float) -> Image.Image:
    """Draw a label in the colour of its pit, made paler so that the text can be read."""
    width = _width(text, 10.5, bold=True) + 12
    sheet = _Sheet(width, 19, zoom)
    sheet.box(0, 0, width, 19, palette.NIGHT)
    sheet.box(1, 1, width - 2, 17, tuple(round(255 * (0.25 + 0.75 * c)) for c in to_rgb(colour)))
    sheet.text((6, 9.5), text, 10.5, palette.NIGHT, bold=True)
    return sheet.finished()


def compass(heading: float, a_point: float, unit: str, zoom: float) -> Image.Image:
    """Draw a north arrow and a scale bar for a camera that looks along ``heading``, in radians.

    ``a_point`` is the distance that one point of the screen covers.
    """
    decade = 10 ** math.floor(math.log10(110 * a_point))
    distance = max(step * decade for step in (1, 2, 5) if step * decade <= 110.01 * a_point)
    length, label = distance / a_point, f"{number_format.trimmed(distance)} {unit}"
    sheet = _Sheet(76 + max(length, _width(label, 11)), 58, zoom, backed=True)

    def turned(right: float, ahead: float) -> tuple[float, float]:
        sin, cos = math.sin(heading), math.cos(heading)
        return 29 + right * cos - ahead * sin, 29 - right * sin - ahead * cos

    sheet.shape([turned(0, 14), turned(-7, -11), turned(0, -6)], theme().ink)
    sheet.shape([turned(0, 14), turned(7, -11), turned(0, -6)], theme().faint)
    sheet.text(turned(0, 22), "N", anchor="m", bold=True)

    for part in range(4):
        sheet.box(66 + part * length / 4, 37, length / 4, 4, "#66748a" if part % 2 else theme().ink)
    sheet.text((66, 27), label)
    return sheet.finished()


def _wrapped(text: str, size: float, width: float, bold: bool = False) -> list[str]:
    """Break a text into lines that fit a width."""
    letters = int(len(text) * width / max(_width(text, size, bold), 1))
    while True:
        lines = textwrap.wrap(text, max(letters, 1)) or [""]
        if letters <= 1 or max(_width(line, size, bold) for line in lines) <= width:
            return lines
        letters -= 1


def _short(text: str) -> str:
    """Cut the middle from a long name, since similar names tend to differ at the end."""
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 11]}…{text[-10:]}"


def _width(text: str, size: float, bold: bool = False) -> float:
    return sum(_load(file, size * 4).getlength(part) for file, part in fonts.runs(text, bold)) / 4


@lru_cache(64)
def _load(file: str, size: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(file, size)
