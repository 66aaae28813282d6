"""The investment question: which is the safest pit that is expected to repay its capital?"""

import numpy as np

from pitviz.planning.risk.cvar_pit import CvarSearch, ScoredPit
from pitviz.planning.risk.measures import Aim


def best_investment(search: CvarSearch, aim: Aim) -> ScoredPit | None:
    """Return the best pit for the aim, or None if even the pit of the best mean falls short."""
    outcomes = search.of_mean.outcomes
    if aim.score(outcomes) == -np.inf:
        return None
    # The score forgives a rounding error in the mean, but the search needs a mean that is reached.
    return search.best(aim._replace(least_mean=min(aim.least_mean, outcomes.mean())))
