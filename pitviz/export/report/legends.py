"""The legends under a picture, in as many lines as they need."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from matplotlib.colors import to_rgb

from pitviz.export.report.lettering import shortened, width_of, write_line
from pitviz.export.report.page_breaks import Place, Strip
from pitviz.views.scene.block_colours import Legend
from pitviz.views.style import palette
from pitviz.views.style.themes import LIGHT

_SIZE = 7  # of the letters; every length is in points
_LINE, _SCALE_LINE = 12, 21
_SCALE, _SWATCH = 130, 7
_LONGEST = 170
_BETWEEN = 14  # the gap between two legends on one line


class _Piece(NamedTuple):
    draw: Callable[[Any, float, float], None]  # It takes the canvas, its left and its baseline.
    width: float
    height: float = _LINE


def legend_strip(legends: Sequence[Legend], width: float) -> Strip:
    """Set every legend. One starts a line of its own unless all of it fits on the last."""
    lines: list[list[tuple[float, _Piece]]] = []
    across = width
    for legend in legends:
        pieces = list(_pieces(legend))
        across += _BETWEEN
        for at, piece in enumerate(pieces):
            if across + (piece.width if at else sum(own.width for own in pieces)) > width:
                lines.append([])
                across = pieces[0].width if at else 0
            lines[-1].append((across, piece))
            across += piece.width
    heights = [max(piece.height for _, piece in line) for line in lines]

    def draw(place: Place) -> None:
        top = place.top
        for line, height in zip(lines, heights, strict=True):
            for left, piece in line:
                piece.draw(place.canvas, place.left + left, top - 8)
            top -= height

    return Strip(draw, sum(heights))


def _pieces(legend: Legend) -> Iterator[_Piece]:
    title = shortened(legend.title, _SIZE, _LONGEST)
    yield _Piece(partial(_draw_title, title), width_of(title, _SIZE) + 8 if title else 0)
    if not legend.swatches:
        yield _Piece(partial(_draw_scale, legend), _SCALE + 16, _SCALE_LINE)
        return
    for colour, (_, name) in zip(legend.colours.tolist(), legend.marks, strict=True):
        name = shortened(name, _SIZE, _LONGEST)
        draw = partial(_draw_swatch, colour, name, legend.is_of_lines)
        yield _Piece(draw, _SWATCH + 11 + width_of(name, _SIZE))
    for line in legend.note.splitlines():
        yield _Piece(partial(_draw_title, line), width_of(line, _SIZE) + 10)


def _draw_title(title: str, canvas: Any, left: float, base: float) -> None:
    write_line(canvas, (left, base), title, _SIZE, LIGHT.faint)


def _draw_swatch(
    colour: Sequence[float], name: str, is_line: bool, canvas: Any, left: float, base: float
) -> None:
    """Draw a square of a colour, or a line of it on the colour of rock, and then its name."""
    canvas.setFillColorRGB(*(to_rgb(palette.KEY_GROUND) if is_line else colour))
    canvas.setStrokeColor(LIGHT.faint)
    canvas.setLineWidth(0.3)
    canvas.rect(left, base - 1, _SWATCH, _SWATCH, fill=1)
    if is_line:
        canvas.setFillColorRGB(*colour)
        canvas.rect(left, base + 1.8, _SWATCH, 1.4, stroke=0, fill=1)
    write_line(canvas, (left + _SWATCH + 3, base), name, _SIZE)


def _draw_scale(legend: Legend, canvas: Any, left: float, base: float) -> None:
    left, step, free = left + 6, _SCALE / len(legend.colours), -1.0
    # Each colour runs to the end and is covered by the next, so that no seams show.
    for at, colour in enumerate(legend.colours.tolist()):
        canvas.setFillColorRGB(*colour)
        canvas.rect(left + at * step, base - 1, _SCALE - at * step, _SWATCH, stroke=0, fill=1)
    for share, label in legend.marks:
        middle, half = left + share * _SCALE, width_of(label, _SIZE - 0.5) / 2
        if middle - half > free:
            write_line(canvas, (middle, base - 9), label, _SIZE - 0.5, anchor=0.5)
            free = middle + half + 3
