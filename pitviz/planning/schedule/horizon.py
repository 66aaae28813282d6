"""Settling how many periods a schedule has, and whether the whole pit can be mined in them."""

from dataclasses import replace

import numpy as np

from pitviz.planning.schedule.problem import Problem
from pitviz.support.arrays import IntArray


def with_horizon(problem: Problem, first: IntArray) -> Problem:
    """Return the problem as it is searched, given each node's period in a first schedule.

    A pit that must be mined whole gets no spare periods, since the search would put off its losing
    blocks until the last of them.
    """
    needed, usual = int(first.max(initial=0)) + 1, problem.usual_periods
    fits = needed <= problem.periods
    if not (problem.mines_all and fits):
        periods = problem.periods if usual is None else max(usual, needed if fits else 0)
        return replace(problem, mines_all=False).within(periods)
    if (problem.used(first) < problem.lower).any():
        needed += 1  # To meet the least feed, some ore may have to be held back for a period.
    matters = np.asarray((problem.lower > 0).any(axis=0))
    if usual is None:  # Of the periods that the user gave, those with new prices matter too.
        matters[1:] |= (abs(np.diff(problem.weights / problem.discounts)) > 1e-9).any(axis=0)
    return problem.within(max(needed, int(np.flatnonzero(matters).max(initial=0)) + 1))
