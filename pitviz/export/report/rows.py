"""Paragraphs, lists of facts and tables, as strips that a page may break between."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, zip_longest
from typing import Any, NamedTuple

import numpy as np

from pitviz.export.report import page_breaks
from pitviz.export.report.lettering import UNBROKEN, paragraph, width_of
from pitviz.export.report.page_breaks import Place, Strip
from pitviz.views.style.themes import LIGHT
from pitviz.views.tables.table_types import ResultTable

BAND = "#f3f5f7"

_TOGETHER = 3  # the fewest rows of a table on one page
_SHORT = 16  # A table of no more rows than this is broken only with reluctance.
_TALLEST = 110  # points; a taller row is cut into pieces
_TABLE_FONT_SIZE, _PADDING, _WIDEST = 7.5, 4, 120
_LONGEST_HEADING = 120  # letters


class RowLook(NamedTuple):
    widths: Sequence[float]
    above: float = 0.0  # the padding above the text, and below it
    left: float = 0.0
    right: float = 0.0
    fill: str | None = None
    rule: tuple[float, str] | None = None  # the width and the colour of a line under the row
    is_low: bool = False  # Short cells stand at the foot of the row.


def row(cells: Sequence[Any], look: RowLook) -> list[Strip]:
    """Set paragraphs side by side. That takes one strip, unless they are very tall."""
    columns = [
        _pieces(cell, width - look.left - look.right)
        for cell, width in zip(cells, look.widths, strict=True)
    ]
    pieces, strips = list(zip_longest(*columns)), []
    for at, piece in enumerate(pieces, 1):
        own = look if len(pieces) == 1 else look._replace(above=0)
        own = own if at == len(pieces) else own._replace(rule=None)
        height = max(cell.height for cell in piece if cell) + 2 * own.above
        strip = Strip(partial(_draw_row, piece, own), height, page_breaks.IN_SHORT_TABLE)
        strips.append(strip._replace(shrink=own.above / 2, stretch=own.above))
    return strips


def stacked(strips: Sequence[Strip]) -> Strip:
    """Join strips into one of a fixed height."""

    def draw(place: Place) -> None:
        top = place.top
        for strip in strips:
            top -= strip.height
            strip.draw(place._replace(bottom=top, height=strip.height))

    return Strip(draw, sum(strip.height for strip in strips))


def joined(rows: Sequence[Sequence[Strip]], header: Strip | None = None) -> list[Strip]:
    """Join rows so that no page starts or ends with only one or two of them."""
    usual = page_breaks.IN_SHORT_TABLE if len(rows) <= _SHORT else page_breaks.IN_LONG_TABLE
    strips = [header] if header else []
    for at, (first, *others) in enumerate(rows):
        cost = usual if _TOGETHER <= at <= len(rows) - _TOGETHER else page_breaks.KEPT
        strips += [s._replace(header=header) for s in (first._replace(break_cost=cost), *others)]
    return strips


def fact_strips(facts: Sequence[tuple[str, str]], width: float) -> list[Strip]:
    look = RowLook([0.3 * width, 0.7 * width], 2.5, right=6, rule=(0.3, LIGHT.rule))
    return joined(
        [
            row([paragraph(name, 8.5, LIGHT.faint), paragraph(fact, 8.5)], look)
            for name, fact in facts
        ]
    )


def table_strips(table: ResultTable, width: float) -> Iterator[list[Strip]]:
    """Yield a table's strips. Columns that do not fit go to another, with the first one again."""
    if not table.rows:
        return
    titles, texts = list(map(_title, table.titles())), table.texts()
    total = len(texts) - 1 if table.has_total else None
    needs = [_need(title, column) for title, *column in zip(titles, *texts, strict=True)]

    def cells(words: Sequence[str], group: Sequence[int], bold: bool = False) -> list[Any]:
        rights = (table.headings[at].kind != "text" for at in group)
        return [
            paragraph(words[at], _TABLE_FONT_SIZE, bold=bold, right=right)
            for at, right in zip(group, rights, strict=True)
        ]

    for group in _column_groups(needs, width):
        widths = [needs[at] * width / sum(needs[own] for own in group) for at in group]
        look = RowLook(widths, 1.6, _PADDING, _PADDING)
        head = look._replace(rule=(0.6, LIGHT.ink), is_low=True)
        header = row(cells(titles, group, bold=True), head)[0]
        body = [
            row(cells(words, group, at == total), look._replace(fill=BAND if at % 2 else None))
            for at, words in enumerate(texts)
        ]
        yield joined(body, header)


def _column_groups(needs: Sequence[float], width: float) -> list[list[int]]:
    """Share the columns among the fewest tables that fit, with about as many in each."""
    others = np.arange(1, len(needs))
    for count in range(1, len(others) + 1):
        groups = [[0, *part.tolist()] for part in np.array_split(others, count)]
        if all(sum(needs[at] for at in group) <= width for group in groups):
            return groups
    return [[0]]


def _pieces(cell: Any, width: float) -> list[Any]:
    pieces = []
    while cell.wrap(width, _TALLEST)[1] > _TALLEST:
        first, cell = cell.split(width, 0.6 * _TALLEST)
        first.wrap(width, _TALLEST)
        pieces.append(first)
    return [*pieces, cell]


def _draw_row(cells: Sequence[Any], look: RowLook, place: Place) -> None:
    canvas, width = place.canvas, sum(look.widths)
    if look.fill:
        canvas.setFillColor(look.fill)
        canvas.rect(place.left, place.bottom, width, place.height, stroke=0, fill=1)
    if look.rule:
        canvas.setLineWidth(look.rule[0])
        canvas.setStrokeColor(look.rule[1])
        canvas.line(place.left, place.bottom, place.left + width, place.bottom)
    padding = (place.height - max(cell.height for cell in cells if cell)) / 2
    for cell, left in zip(cells, accumulate(look.widths, initial=place.left), strict=False):
        if cell:
            low = place.bottom + padding if look.is_low else place.top - padding - cell.height
            cell.drawOn(canvas, left + look.left, low)


def _title(title: str) -> str:
    """Cut a heading's name short, but keep its unit whole and on one line."""
    name, bracket, unit = title.rpartition(" (")
    if not bracket or len(unit) > _LONGEST_HEADING:
        return title[:_LONGEST_HEADING]
    return f"{name[:_LONGEST_HEADING]} (" + unit.replace(" ", UNBROKEN)


def _need(title: str, texts: Sequence[str]) -> float:
    """Return the width that holds a column's cells on one line, and its title on about three."""
    width = partial(width_of, size=_TABLE_FONT_SIZE, bold=True)
    widest = max(width(title) / 2.6, *map(width, (*title.split(" "), *texts)))
    return min(widest + 2.5 * _PADDING, _WIDEST)
