"""A pit that has both a tonnage and a bottom width.

Giving a pit its width changes its tonnage, so the tonnage is asked for again, corrected each time
by what the last try missed. Where that would overshoot an earlier try, the gap is halved instead.
"""

import math
from collections.abc import Callable

from pitviz.optimize.constrained.bottom_width import Widener
from pitviz.optimize.constrained.tonnage import SizedPit, Tonnage
from pitviz.support.arrays import BoolArray

_RETRIES = 6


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
    too_little, too_much = 0.0, math.inf
    tries = [widener.widened(first, may_grow=False)]
    for _ in range(_RETRIES):
        short = target - tonnage.held_by(tries[-1])
        if abs(short) <= tonnage.weights.max() / 2 or (short > 0 and asked == most):
            break
        too_little, too_much = (asked, too_much) if short > 0 else (too_little, asked)
        asked = min(asked + short, most)
        if not too_little < asked < too_much:
            asked = (too_little + too_much) / 2
        mined = pit_of(tonnage._replace(target=asked)).mined
        tries.append(widener.widened(mined, may_grow=False))
    return min(tries, key=lambda mined: abs(target - tonnage.held_by(mined)))
