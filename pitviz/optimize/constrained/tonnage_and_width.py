"""A pit that has both a tonnage and a bottom width.

Giving a pit its width changes its tonnage, so the tonnage is asked for again, corrected each time
by what the last try missed.
"""

from collections.abc import Callable

from pitviz.optimize.constrained.bottom_width import Widener
from pitviz.optimize.constrained.tonnage import SizedPit, Tonnage
from pitviz.support.arrays import BoolArray

_RETRIES = 3


def wide_pit_of_tonnage(
    widener: Widener,
    pit_of: Callable[[Tonnage], SizedPit],
    tonnage: Tonnage,
    first: BoolArray,
    optimum: BoolArray,
) -> BoolArray:
    """Return the try that comes nearest to the tonnage once it has its width.

    ``first`` is the pit that ``pit_of`` gives for the tonnage itself. No retry asks for more than
    the target or the optimal pit holds, whichever is larger.
    """
    asked = target = tonnage.target
    most = max(target, tonnage.held_by(optimum))
    tries = [widener.widened(first, may_grow=False)]
    for _ in range(_RETRIES):
        asked = min(asked + target - tonnage.held_by(tries[-1]), most)
        if asked > 0:
            mined = pit_of(tonnage._replace(target=asked)).mined
            tries.append(widener.widened(mined, may_grow=False))
    return min(tries, key=lambda mined: abs(target - tonnage.held_by(mined)))
