"""Choosing where the report's pages break.

The report is a column of strips, such as a heading, a row of a table or a picture. All the breaks
are chosen together, as Knuth and Plass choose those of a paragraph, so that the pages are evenly
full. Pictures and charts grow or shrink a little to help.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

# These are the costs of a break before a strip. A page that is a fifth empty costs 27.
AFTER_COVER, CHAPTER, SECTION, PART = -60.0, 0.0, 1.0, 3.0
IN_LONG_TABLE, IN_SHORT_TABLE = 8.0, 30.0
KEPT = 1e4  # The break is taken only if the strips would not fit on any page otherwise.

_SHRUNK, _STRETCHED = 4.0, 1.0  # the costs of using all of a page's shrink, or all of its stretch
_LAST_SLACK = 0.25  # the share of the last page that may be empty at no cost


class Place(NamedTuple):
    """Where a strip lies. Lengths are in points."""

    canvas: Any
    left: float
    bottom: float
    height: float

    @property
    def top(self) -> float:
        return self.bottom + self.height


class Strip(NamedTuple):
    """A part of a page that is as wide as the text, and is never split."""

    draw: Callable[[Place], object]
    height: float
    break_cost: float = PART
    gap: float = 0.0  # the space above it, unless it starts a page
    shrink: float = 0.0
    stretch: float = 0.0
    header: "Strip | None" = None  # It is repeated above this strip if that starts a page.


class Placed(NamedTuple):
    strip: Strip
    drop: float  # from the top of the page's text to the top of the strip
    height: float


def paginate(strips: Sequence[Strip], room: float) -> list[list[Placed]]:
    """Share the strips among pages that are ``room`` high, at the least cost."""
    best, starts = [0.0] + [math.inf] * len(strips), [0] * (len(strips) + 1)
    for start, first in enumerate(strips):
        for end, cost in _page_costs(strips, start, room):
            if (total := best[start] + first.break_cost + cost) < best[end]:
                best[end], starts[end] = total, start
    pages, end = [], len(strips)
    while end:
        pages.append(_set_page(strips[starts[end] : end], room))
        end = starts[end]
    return pages[::-1]


def _page_costs(strips: Sequence[Strip], start: int, room: float) -> Iterator[tuple[int, float]]:
    """Yield each end that a page with this start can have, and the cost of that page."""
    first, shrink, stretch = strips[start], 0.0, 0.0
    spare = room + first.gap - (first.header.height if first.header else 0)
    for end in range(start + 1, len(strips) + 1):
        strip = strips[end - 1]
        spare -= strip.gap + strip.height
        shrink, stretch = shrink + strip.shrink, stretch + strip.stretch
        if spare < -shrink:
            if end == start + 1:  # A strip that fits no page still needs one.
                yield end, KEPT
            return
        if spare < 0:
            yield end, _SHRUNK * (spare / shrink) ** 2
        elif spare < stretch:
            yield end, _STRETCHED * (spare / stretch) ** 2
        else:
            empty = (spare - stretch) / room - (_LAST_SLACK if end == len(strips) else 0)
            yield end, (_STRETCHED if stretch else 0) + (15 * max(empty, 0)) ** 3


def _set_page(strips: Sequence[Strip], room: float) -> list[Placed]:
    first, *others = strips
    strips = [*([first.header] if first.header else []), first._replace(gap=0), *others]
    spare = room + strips[0].gap - sum(strip.gap + strip.height for strip in strips)
    gives = [strip.stretch if spare > 0 else -strip.shrink for strip in strips]
    share = min(spare / sum(gives), 1) if any(gives) else 0
    placed, drop = [], -strips[0].gap
    for strip, give in zip(strips, gives, strict=True):
        placed.append(Placed(strip, drop + strip.gap, strip.height + share * give))
        drop += strip.gap + placed[-1].height
    return placed
