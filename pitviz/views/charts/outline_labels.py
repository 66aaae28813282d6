"""Labels on the outlines of a section, placed afresh at each drawing so that none hides another."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from pitviz.support.arrays import FloatArray
from pitviz.views.style import palette

_TRIED = 300  # the most places on an outline that are tried
_CLEAR = 2.5  # points between a label's letters and anything else


class Outline(NamedTuple):
    label: str
    colour: str
    segments: FloatArray  # (n, 2 ends, 2), on the axes


class OutlineLabels(Artist):
    """Puts each label on its own line, where that is farthest from the other lines.

    A label that finds no free place in sight is left out, and the legend still names its line.
    """

    zorder = 4  # It must run before the labels are drawn.

    def __init__(self, axes: Axes, outlines: Sequence[Outline]) -> None:
        super().__init__()
        self.set_in_layout(False)
        self._on, self._fixed = axes, list(axes.texts)
        middles = [
            outline.segments.mean(axis=1)[:: len(outline.segments) // _TRIED + 1]
            for outline in outlines
        ]
        self._labels = [
            (_label(axes, outline), _loneliest_first(middles[at], middles[:at] + middles[at + 1 :]))
            for at, outline in enumerate(outlines)
        ]
        axes.add_artist(self)

    def draw(self, renderer: Any) -> None:
        axes, clear = self._on, renderer.points_to_pixels(_CLEAR)
        taken = [text.get_window_extent(renderer).padded(clear) for text in self._fixed]
        for text, places in self._labels:
            text.set_visible(True)
            half = np.divide(text.get_window_extent(renderer).size, 2) + clear
            for place, middle in zip(places, axes.transData.transform(places), strict=True):
                box = Bbox([middle - half, middle + half])
                is_in_sight = axes.bbox.contains(*box.min) and axes.bbox.contains(*box.max)
                if is_in_sight and not box.count_overlaps(taken):
                    text.set_position(place)
                    taken.append(box)
                    break
            else:
                text.set_visible(False)


def _label(axes: Axes, outline: Outline) -> Text:
    plate = {"boxstyle": "round,pad=0.2", "fc": outline.colour, "ec": palette.NIGHT, "lw": 0.7}
    x, y = outline.segments[0, 0]
    text = axes.text(x, y, outline.label, ha="center", va="center", size=7, bbox=plate)
    text.set(color=palette.NIGHT, zorder=5, in_layout=False)
    return text


def _loneliest_first(places: FloatArray, others: Sequence[FloatArray]) -> FloatArray:
    """Sort places by their distance from the other lines, or else from the lowest up."""
    if not others:
        return places[places[:, 1].argsort(kind="stable")]
    apart = np.linalg.norm(places[:, None] - np.concatenate(others), axis=-1).min(axis=1)
    return np.asarray(places[(-apart).argsort(kind="stable")])
