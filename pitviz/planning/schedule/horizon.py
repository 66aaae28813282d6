"""Settling how many periods a schedule has, and whether the whole pit can be mined in them."""

from dataclasses import replace

import numpy as np

from pitviz.planning.schedule.problem import Problem


def with_horizon(problem: Problem, needed: int) -> Problem:
    """Return the problem as it is searched, given the periods that a first schedule ``needed``.

    That is more than the problem has if the first schedule left blocks. A pit that must be mined
    whole gets no spare periods, since the search would put off its losing blocks until the last.
    """
    fits = needed <= problem.periods
    problem = replace(problem, mines_all=problem.mines_all and fits)
    if (usual := problem.usual_periods) is None:
        return problem
    if not problem.mines_all:
        return problem.within(max(usual, needed) if fits else usual)
    if len(fed := np.flatnonzero((problem.lower > 0).any(axis=0))):
        needed = max(needed, int(fed[-1])) + 1  # A least feed may hold ore back for a period.
    return problem.within(needed)
