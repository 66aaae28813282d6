"""Measures of a pit's values over equally likely outcomes."""

import math
from typing import NamedTuple

import numpy as np

from pitviz.support.arrays import FloatArray


class Spread(NamedTuple):
    mean: float
    var: float  # the best value in the tail, which is the worst 1 - confidence of the outcomes
    cvar: float  # the mean value in that tail
    chance_of_loss: float


def tail_size(count: int, confidence: float) -> float:
    """Return how many outcomes make up the worst tail. It need not be a whole number."""
    return max(round(count * (1 - confidence), 9), 1e-9)


def spread_of(outcomes: FloatArray, confidence: float) -> Spread:
    ranked, tail = np.sort(outcomes), tail_size(len(outcomes), confidence)
    shares = np.clip(tail - np.arange(len(ranked)), 0, 1)
    var, cvar = ranked[math.ceil(tail) - 1], shares @ ranked / tail
    return Spread(float(ranked.mean()), float(var), float(cvar), float((ranked < 0).mean()))
