"""The overall angles of a pit's walls, as they appear in a section."""

import math
from typing import NamedTuple

import numpy as np

from pitviz.model.sections import Point
from pitviz.support.arrays import FloatArray, IntArray


class WallAngle(NamedTuple):
    """A line through the middles of a wall's lowest and highest steps.

    Its ends are (distance along the section, height in cells).
    """

    toe: Point
    crest: Point
    dip: float


def wall_angles(
    edges: FloatArray, floor: IntArray, ground: IntArray, bench: float
) -> list[WallAngle]:
    """Return the overall angle of both walls of each hole, as it appears in the section."""
    dug = np.pad(floor < ground, 1)
    holes = np.flatnonzero(dug[1:] != dug[:-1]).reshape(-1, 2)
    angles = []
    for start, stop in holes.tolist():
        deepest = start + np.flatnonzero(floor[start:stop] == floor[start:stop].min())
        for toe, crest in ((deepest[0], start), (deepest[-1] + 1, stop)):
            steps = np.arange(max(min(toe, crest), 1), min(max(toe, crest), len(floor) - 1) + 1)
            steps = steps[floor[steps] != floor[steps - 1]][:: 1 if crest > toe else -1]
            # A pit that breaks out of a hillside ends in a step down, which is no part of its wall.
            rising = np.flatnonzero((floor[steps] - floor[steps - 1]) * (crest - toe) > 0)
            steps = steps[: rising.max(initial=-1) + 1]
            if len(steps) < 3:
                continue
            low, high = (
                (float(edges[at]), float(floor[at - 1 : at + 1].mean())) for at in steps[[0, -1]]
            )
            dip = math.degrees(math.atan2((high[1] - low[1]) * bench, abs(high[0] - low[0])))
            angles.append(WallAngle(low, high, dip))
    return angles
