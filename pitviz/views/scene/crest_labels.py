"""Where the labels of the crests go on the screen: in a column, each with a line to its crest."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pitviz.support.arrays import FloatArray

Box = tuple[float, float, float, float]  # left, bottom, right and top, in pixels


class Placed(NamedTuple):
    right: float  # the middle of the label's right edge
    middle: float
    pin: FloatArray  # the end of its line


def place_labels(
    crests: Sequence[FloatArray], size: tuple[int, int], view: Box, room: tuple[float, float]
) -> list[Placed | None]:
    """Place a label for each crest, which is given in pixels. One that is out of view has none.

    The column runs upwards in the order of the crests. ``size`` is that of the largest label, and
    ``room`` gives the lowest and the highest pixel for the column.
    """
    width, height = size
    gap, wanted = 1.2 * height, [-np.inf]
    seen: dict[int, FloatArray] = {}
    for at, crest in enumerate(crests):
        if len(points := crest[((crest >= view[:2]) & (crest <= view[2:])).all(axis=1)]):
            seen[at], heights = points, points[:, 1]
            beside = heights[points[:, 0].argmin()]
            wanted.append(min(max(beside, wanted[-1] + gap), heights.max()))
    placed: list[Placed | None] = [None] * len(crests)
    if not seen:
        return placed
    right = max(min(points[:, 0].min() for points in seen.values()) - height, view[0] + width)
    middles = _spread(np.array(wanted[1:]), gap, room[0] + height / 2, room[1] - height / 2)
    for (at, points), middle in zip(seen.items(), middles.tolist(), strict=True):
        # Each line is kept nearly level, so that no two cross.
        pin = points[(abs(points - (right, middle)) @ (1, 3)).argmin()]
        placed[at] = Placed(right, middle, pin)
    return placed


def near_side(pins: FloatArray, whole: FloatArray) -> FloatArray:
    """Return a crest's pins, or the whole crest if a line to any of them would cross the pit."""
    across = whole[:, 0]
    return pins if pins[:, 0].min() <= across.min() + np.ptp(across) / 4 else whole


def _spread(wanted: FloatArray, gap: float, low: float, high: float) -> FloatArray:
    """Move places about as little as will make them rise by ``gap`` each, between two limits."""
    steps = gap * np.arange(len(wanted))
    starts = wanted - steps
    starts = (np.maximum.accumulate(starts) + np.minimum.accumulate(starts[::-1])[::-1]) / 2
    return np.asarray(np.minimum(np.maximum(starts, low), high - steps[-1]) + steps)
