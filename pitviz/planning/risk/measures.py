"""Measures of a pit's values over equally likely outcomes."""

import math
from typing import NamedTuple

import numpy as np

from pitviz.support.arrays import FloatArray


class Spread(NamedTuple):
    mean: float
    var: float  # the best value in the tail, which is the worst 1 - confidence of the outcomes
    cvar: float  # the mean value in that tail
    chance_of_loss: float  # the share of the outcomes that do not repay the capital


def tail_size(count: int, confidence: float) -> float:
    """Return how many outcomes make up the worst tail. It need not be a whole number."""
    return max(round(count * (1 - confidence), 9), 1e-9)


def spread_of(outcomes: FloatArray, confidence: float, capital: float = 0.0) -> Spread:
    ranked, tail = np.sort(outcomes), tail_size(len(outcomes), confidence)
    shares = np.clip(tail - np.arange(len(ranked)), 0, 1)
    var, cvar = ranked[math.ceil(tail) - 1], shares @ ranked / tail
    is_loss = ranked < capital * (1 - 1e-12)  # A rounding error is no loss.
    return Spread(float(ranked.mean()), float(var), float(cvar), float(is_loss.mean()))


class Aim(NamedTuple):
    """What a pit is scored by: a blend of its mean and its CVaR, if its mean is high enough."""

    weight: float  # the share of CVaR in the blend
    confidence: float
    least_mean: float = -np.inf

    def score(self, outcomes: FloatArray) -> float:
        mean, _, cvar, _ = spread_of(outcomes, self.confidence)
        is_enough = mean >= self.least_mean - 1e-12 * abs(mean)
        return (1 - self.weight) * mean + self.weight * cvar if is_enough else -np.inf


def investment_aim(capital: float, required_return: float, confidence: float) -> Aim:
    """Return the aim of the best CVaR among pits whose mean covers the capital and its return."""
    return Aim(1.0, confidence, capital * (1 + required_return))
