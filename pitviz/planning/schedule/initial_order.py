"""Nested pits for one resource at a time: a first order of mining, and a first upper bound."""

from typing import NamedTuple

import numpy as np

from pitviz.optimize.integer_values import as_integers
from pitviz.optimize.solvers.pseudoflow import Pseudoflow
from pitviz.planning.schedule.problem import Problem
from pitviz.support.arrays import FloatArray
from pitviz.support.progress import Progress

_TASK = "Ranking the blocks"
_FINEST = 0.06  # A ring that uses under this share of a period's capacity is not split.


class Ranking(NamedTuple):
    times: FloatArray  # by node: periods until its ring is half mined, were this the only limit
    ceilings: FloatArray  # by period: the most that can have been earned by its end, undiscounted


def rank_blocks(problem: Problem, progress: Progress) -> list[Ranking]:
    """Return a ranking for each resource that is limited in every period.

    Unless there is just one such resource, a last ranking is for all of them together.
    """
    is_limited = np.isfinite(problem.upper).all(axis=1) & (problem.uses >= 0).all(axis=1)
    limits = [
        (use / upper.mean(), upper / upper.mean())
        for use, upper in zip(problem.uses[is_limited], problem.upper[is_limited], strict=True)
        if upper.mean() > 0
    ]
    if len(limits) != 1:
        none = np.zeros(len(problem.values)), np.ones(problem.periods)
        limits.append(
            (
                np.mean([use for use, _ in limits or [none]], axis=0),
                np.mean([most for _, most in limits or [none]], axis=0),
            )
        )
    solver = Pseudoflow(problem.arcs(1))
    return [_rank(problem, solver, use, most.cumsum(), progress) for use, most in limits]


def _rank(
    problem: Problem, solver: Pseudoflow, use: FloatArray, room: FloatArray, progress: Progress
) -> Ranking:
    """Rank the blocks by nested pits. ``room`` is the capacity up to the end of each period."""
    values, times, ceilings = problem.values, np.zeros(len(use)), np.full(len(room), np.inf)
    rings = [(np.arange(len(use), dtype=np.uint32), 0.0, 0.0, True)]
    while rings:
        ring, earned, spent, is_whole = rings.pop()
        weight = float(use[ring].sum())
        times[ring] = np.interp(
            spent + weight / 2, [0, *room, room[-1] + 1e6], [*range(len(room) + 1), 1e6]
        )
        if not is_whole and (weight < _FINEST or values[ring].sum() <= 0):
            continue
        progress(_TASK, None)
        price = 0.0 if is_whole else float(values[ring].sum()) / weight
        net = as_integers(values[ring] - price * use[ring])
        mined = solver.solve(ring, net, _TASK, progress).mined
        pit = earned + float(values[ring[mined]].sum()), spent + float(use[ring[mined]].sum())
        np.minimum(ceilings, pit[0] + price * (room - pit[1]), out=ceilings)
        if is_whole or (mined.any() and not mined.all()):
            rings += [(ring[mined], earned, spent, False), (ring[~mined], *pit, False)]
    return Ranking(times, ceilings)
