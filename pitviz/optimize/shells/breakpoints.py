"""Every distinct pit between two steps of a family.

A ring between two known pits is worth nothing at just one step. If no part of it pays before the
whole does, there is no pit between them; otherwise that part is one, and both sides are searched.
"""

import heapq
from itertools import count
from typing import NamedTuple

from pitviz.optimize.shells.parametrisations import Family
from pitviz.optimize.slopes.precedence import Precedence, Region
from pitviz.optimize.solver_choice import SolverChoice
from pitviz.support.progress import Progress

_TASK = "Finding every distinct shell"
_CLOSE = 1e-10  # Pits that are closer together than this share of the range count as one.


class Breakpoints(NamedTuple):
    steps: list[float]  # rising: one for each pit, with as few digits as tell it apart
    is_complete: bool


def find_breakpoints(
    precedence: Precedence,
    family: Family,
    low: float,
    high: float,
    most: int,
    progress: Progress,
    choice: SolverChoice,
) -> Breakpoints:
    """Return a step for each distinct pit from ``low`` to ``high``.

    If there are more than ``most`` pits, only the largest rings are split.
    """
    region = precedence.region(family.ore(high), progress)
    solver, order = choice.on(precedence, region.places, progress), count()
    waiting: list[tuple[int, int, Region, float, float]] = []
    starts: list[float] = []

    def split(ring: Region, step: float) -> tuple[Region, Region]:
        share = (len(starts) + len(waiting)) / most
        scaled = family.at(step, ring.cells)
        progress(_TASK, share)
        mined = solver.solve(ring.places, scaled, _TASK, lambda *_: progress(_TASK, share)).mined
        return ring.where(mined), ring.where(~mined)

    def wait(ring: Region, before: float, after: float) -> None:
        if len(ring.cells):
            heapq.heappush(waiting, (-len(ring.cells), next(order), ring, before, after))

    smallest, ring = split(split(region, high)[0], low)
    wait(ring, low, high)
    while waiting and len(starts) + len(waiting) + 1 < most:
        *_, ring, before, after = heapq.heappop(waiting)
        step = _first_paying(family, ring, before, after, _CLOSE * (high - low))
        inside, outside = split(ring, step)
        if len(inside.cells) and len(outside.cells):
            wait(inside, before, step)
            wait(outside, step, after)
        else:
            starts.append(step)
    if waiting:
        return Breakpoints(sorted({low, *starts, *(ring[-1] for ring in waiting)}), False)
    starts = sorted(set(starts))
    steps = list(map(_shortest, starts, [*starts[1:], high]))
    if len(smallest.cells) or not starts:
        steps.insert(0, low)
    return Breakpoints(steps, True)


def _first_paying(family: Family, ring: Region, low: float, high: float, close: float) -> float:
    """Return the least step at which the whole ring pays, to within ``close``."""
    while high - low > close and low < (middle := (low + high) / 2) < high:
        if family.at(middle, ring.cells).sum(dtype=float) > 0:
            high = middle
        else:
            low = middle
    return high


def _shortest(start: float, end: float) -> float:
    """Return a step with few digits, well inside the range.

    It keeps away from the ends, since the next pit may begin a little before ``end``.
    """
    middle = (start + end) / 2
    rounded = (round(middle, digits) for digits in range(17))
    return next((step for step in rounded if abs(step - middle) <= (end - start) / 4), start)
