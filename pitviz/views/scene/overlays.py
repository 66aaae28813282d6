"""The flat things that lie over a 3D view: caption, legends, north arrow and scale."""

import math
import textwrap
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from pitviz.views.scene.block_colours import Legend
from pitviz.views.style import fonts
from pitviz.views.style.themes import Theme, theme
from pitviz.views.text import number_format

_OVERSAMPLING = 3  # Pillow does not smooth the edges of shapes.
_LONGEST = 26  # the most letters shown of the name of a column or a category
_CAPTION = 420  # the width, in points, at which a title wraps


class _Sheet:
    """A transparent picture to draw on. Lengths are in points, each of ``zoom`` pixels."""

    def __init__(self, width: float, height: float, zoom: float, backed: bool = False) -> None:
        self._zoom = zoom * _OVERSAMPLING
        size = (round(width * zoom) * _OVERSAMPLING, round(height * zoom) * _OVERSAMPLING)
        self._image = Image.new("RGBA", size)
        self._pen = ImageDraw.Draw(self._image)
        if backed:
            self._pen.rounded_rectangle((0, 0, *size), 7 * self._zoom, theme().sky[0] + "bb")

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
    letters = int(len(title) * _CAPTION / max(_width(title, 16, bold=True), 1))
    titles = textwrap.wrap(title, max(letters, 1)) or [""]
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
    return _legend(_short(key.title), fills, marks, key.swatches, zoom, theme())


@lru_cache(6)  # Most frames have the same legends as the frame before.
def _legend(
    title: str,
    fills: tuple[tuple[int, ...], ...],
    marks: tuple[tuple[float, str], ...],
    swatches: bool,
    zoom: float,
    _: Theme,
) -> Image.Image:
    height = 17 * len(marks) if swatches else 104
    width = max([_width(title, 11.5, bold=True), *(_width(label, 11) + 20 for _, label in marks)])
    sheet = _Sheet(width + 22, height + 46, zoom, backed=True)
    sheet.text((11, 16), title, 11.5, bold=True)
    step = height / max(len(fills), 1)
    for row, fill in enumerate(fills if swatches else fills[::-1]):
        sheet.box(11, 33 + row * step + 2 * swatches, 12, step - 4 * swatches, fill)
    for share, label in marks:
        sheet.text((30, 33 + height * (share if swatches else 1 - share)), label)
    return sheet.finished()


def compass(heading: float, a_point: float, unit: str, zoom: float) -> Image.Image:
    """Draw a north arrow and a scale bar for a camera that looks along ``heading``, in radians.

    ``a_point`` is the distance that one point of the screen covers.
    """
    sheet = _Sheet(180, 58, zoom)

    def turned(right: float, ahead: float) -> tuple[float, float]:
        sin, cos = math.sin(heading), math.cos(heading)
        return 29 + right * cos - ahead * sin, 29 - right * sin - ahead * cos

    sheet.shape([turned(0, 14), turned(-7, -11), turned(0, -6)], theme().ink)
    sheet.shape([turned(0, 14), turned(7, -11), turned(0, -6)], theme().faint)
    sheet.text(turned(0, 22), "N", anchor="m", bold=True)

    decade = 10 ** math.floor(math.log10(110 * a_point))
    distance = max(step * decade for step in (1, 2, 5) if step * decade <= 110.01 * a_point)
    length = distance / a_point
    for part in range(4):
        sheet.box(66 + part * length / 4, 37, length / 4, 4, "#66748a" if part % 2 else theme().ink)
    sheet.text((66, 27), f"{number_format.trimmed(distance)} {unit}")
    return sheet.finished()


def _short(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def _width(text: str, size: float, bold: bool = False) -> float:
    return sum(_load(file, size * 4).getlength(part) for file, part in fonts.runs(text, bold)) / 4


@lru_cache(64)
def _load(file: str, size: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(file, size)
