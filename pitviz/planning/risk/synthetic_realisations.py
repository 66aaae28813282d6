"""Made-up uncertainty, for a model that has no realisations."""

import math

import numpy as np

from pitviz.model.grid import Grid
from pitviz.planning.risk.realisation import Singles

_KNOTS = 1.0  # White noise is drawn at knots that are this many kernel widths apart.


class Noise:
    """A lognormal multiplier of mean 1 on each block's revenue, smooth in space.

    Its logarithm has a Gaussian variogram, whose correlation falls to 5 % at ``reach``.
    """

    def __init__(self, grid: Grid, spread: float, reach: float, seed: int) -> None:
        self._seed = seed
        self._sigma = math.sqrt(math.log1p(spread**2))
        width = reach / math.sqrt(12)
        self._smoothings = [
            _smoothing(count, size / width)
            for count, size in zip(grid.shape, grid.block_size, strict=True)
        ]

    def logs(self, number: int) -> Singles:
        """Return the logarithm of each cell's multiplier in the realisation of this number."""
        east, north, up = self._smoothings
        shape = up.shape[1], north.shape[1], east.shape[1]
        field = np.random.default_rng([self._seed, 1, number]).standard_normal(shape, np.float32)
        field = north @ np.tensordot(up * np.float32(self._sigma), field, 1) @ east.T
        return np.asarray(field.ravel() - np.float32(self._sigma**2 / 2))


def _smoothing(count: int, step: float) -> Singles:
    """Return the Gaussian weights along one axis, as [block, knot].

    ``step`` is a block's size in kernel widths. The weights give each block a variance of 1.
    """
    if step >= _KNOTS:  # The blocks are far enough apart to be the knots.
        knots = np.arange(count) * step
    else:
        knots = np.arange(-3, (count - 1) * step + 3 + _KNOTS, _KNOTS)
    weights = np.exp(-((np.arange(count)[:, None] * step - knots) ** 2) / 2)
    return np.asarray(weights / np.linalg.norm(weights, axis=1, keepdims=True), dtype=np.float32)
