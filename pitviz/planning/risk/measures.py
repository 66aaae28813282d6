"""What a pit's values across equally likely outcomes come to."""

import math
from typing import NamedTuple

import numpy as np

from pitviz.support.arrays import FloatArray


class Spread(NamedTuple):
    mean: float
    var: float  # the best of the worst 1 - confidence of the outcomes
    cvar: float  # their mean
    chance_of_loss: float


def tail_size(count: int, confidence: float) -> float:
    """In outcomes, and not always a whole number."""
    return max(round(count * (1 - confidence), 9), 1e-9)


def spread_of(outcomes: FloatArray, confidence: float) -> Spread:
    ranked, tail = np.sort(outcomes), tail_size(len(outcomes), confidence)
    shares = np.clip(tail - np.arange(len(ranked)), 0, 1)
    var, cvar = ranked[math.ceil(tail) - 1], shares @ ranked / tail
    return Spread(float(ranked.mean()), float(var), float(cvar), float((ranked < 0).mean()))
