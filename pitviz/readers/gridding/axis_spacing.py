"""The even spacing of block centres along one axis."""

from typing import NamedTuple

import numpy as np
import polars as pl

from pitviz.readers.gridding.single_precision import roundest
from pitviz.support.arrays import BoolArray, FloatArray, IntArray

_NOISE = 0.01  # share of a block; centres this close to their place are on the grid
_EXACT = 1e-6  # share of a block
_MAX_ROUNDING = 0.12  # share of a block; coarser printing cannot be told from an uneven grid
_FAR = 10  # blocks
_SAME_PLANE = 0.021  # metres or feet; no block is this small
# Halves and quarters are here because float32 rounds a UTM northing to one of them.
_PRINT_STEPS = (1.0, 0.5, 0.25, 0.1, 0.01)
_SIZE_STEPS = (1.0, 0.5, 0.25, 0.125, 0.1, 0.05, 0.01)
_NEIGHBOURING = 0.8  # the least share of rounded planes that are one block from the next
_FEWEST_ROUNDED = 4  # planes; fewer do not show a size through their rounding


class Planes(NamedTuple):
    """The distinct centres along an axis."""

    at: FloatArray  # ascending
    rows: IntArray  # how many rows lie in each plane


class Spacing(NamedTuple):
    origin: float  # centre of the first block
    size: float
    misfit: float = 0.0  # how far printing moved a centre from its place, as a share of a block

    def steps(self, centres: FloatArray) -> FloatArray:
        """Return each centre's distance from the origin, in blocks."""
        steps = centres - self.origin
        steps /= self.size
        return steps

    def is_off(self, centres: FloatArray) -> BoolArray:
        steps = self.steps(centres)
        return np.asarray(abs(steps - np.rint(steps)) > _NOISE + self.misfit)


def find_planes(centres: FloatArray) -> Planes:
    counted = pl.Series("at", centres).value_counts().sort("at")
    at, rows = counted["at"].to_numpy(), counted["count"].to_numpy().astype(np.int64)
    noise = max(min(_SAME_PLANE, 0.002 * (at[-1] - at[0])), 1e-6)
    starts = np.flatnonzero(np.diff(at, prepend=-np.inf) > noise)
    ends = np.append(starts[1:], len(at))
    return Planes(at[(starts + ends - 1) // 2], np.add.reduceat(rows, starts))


def usual_gap(planes: Planes) -> float:
    """Return the gap between neighbouring planes that most rows share, so strays count little."""
    gaps, which = np.unique(np.diff(planes.at).round(7), return_inverse=True)
    return float(gaps[np.bincount(which, np.minimum(planes.rows[1:], planes.rows[:-1])).argmax()])


def best_spacing(planes: Planes, size: float) -> Spacing:
    """Return the spacing of ``size`` that holds the most rows, though maybe not all."""
    phases = np.rint((planes.at - planes.at[0]) / size % 1 / _NOISE) % round(1 / _NOISE)
    usual = np.bincount(phases.astype(np.int64), planes.rows).argmax()
    return Spacing(float(planes.at[phases == usual][0]), size)


def infer_spacing(planes: Planes) -> Spacing | None:
    """Return the spacing that holds every plane, or None. There must be at least two planes."""
    gap = usual_gap(planes)
    off = best_spacing(planes, gap).is_off(planes.at)
    are_strays = off.any() and planes.rows[off].max() <= np.median(planes.rows[~off]) / 2
    if spacing := _fit_near(planes.at, gap):
        # One far row fits a slightly stretched grid, which would change every block's volume.
        is_far = np.diff(planes.at).max() > _FAR * gap
        return None if are_strays and is_far and spacing.size != gap and off.sum() == 1 else spacing
    # Missing planes can make the usual gap a multiple of the size. A few stray rows cannot.
    if are_strays:
        return None
    return _fit_near(planes.at, float(np.diff(planes.at).min()))


def fit_spacing(planes: Planes, size: float) -> Spacing | None:
    """Return the spacing of a stated size, or None if the planes do not fit it.

    The size may itself be rounded, such as 3.33 for a third of 10.
    """
    at = planes.at
    steps = np.append(0, np.rint(np.diff(at) / size).cumsum())
    if spacing := _fit(at, steps, size, _slack(at, size)):
        return spacing
    spacing = infer_spacing(planes) if len(at) > 1 else None
    return spacing if spacing and abs(spacing.size / size - 1) < _NOISE / 2 else None


def rounded_spacing(planes: Planes, size: float | None, error: float) -> Spacing | None:
    """Return the spacing of centres that single precision moved by up to ``error``, or None."""
    at, gaps = planes.at, np.diff(planes.at)
    if not error or not len(gaps) or (size is None and len(at) < _FEWEST_ROUNDED):
        return None
    sizes = [size] if size else _round_sizes(gaps[gaps <= gaps.min() + 4 * error], error)
    for tried in (tried for tried in sizes if tried > 2 * error):
        phase = np.angle(np.exp(2j * np.pi * (at - at[0]) / tried).sum()) / (2 * np.pi)
        steps = np.rint((at - at[0]) / tried - phase)
        corners = at - (steps - steps[0] + 0.5) * tried
        if size is None and np.mean(np.diff(steps) == 1) < _NEIGHBOURING:
            continue  # any centres fit a grid that is fine enough
        if np.ptp(corners) <= 2 * error + 1e-6 and (np.diff(steps) >= 1).all():
            corner = roundest(corners.max() - error, corners.min() + error)
            return Spacing(corner + tried / 2, tried, float(abs(corners - corner).max()) / tried)
    return None


def _round_sizes(gaps: FloatArray, error: float) -> list[float]:
    """Return the sizes that rounded gaps between neighbours could come from, roundest first."""
    mean = float(gaps.mean())
    sizes = (round(round(mean / step) * step, 6) for step in _SIZE_STEPS)
    return [size for size in (*sizes, mean) if abs(size - mean) <= 2 * error]


def _fit_near(at: FloatArray, gap: float) -> Spacing | None:
    """Return the spacing near ``gap`` whose size has the fewest decimals, or None if none fits."""
    gaps, slack = np.diff(at), _slack(at, gap)
    single = abs(gaps - gap) <= slack
    if not single.any():
        return None
    steps = np.append(0, np.rint(gaps / gaps[single].mean()).cumsum())
    centred = steps - steps.mean()
    size = float(centred @ (at - at[0]) / (centred @ centred))
    for allowed in (_EXACT * size, slack):
        for decimals in range(13):
            if spacing := _fit(at, steps, round(size, decimals), allowed):
                return spacing
    return None


def _fit(at: FloatArray, steps: FloatArray, size: float, slack: float) -> Spacing | None:
    origins = at - steps * size
    spread = float(np.ptp(origins))
    if size <= 0 or spread > slack or (np.diff(steps) < 1).any():
        return None
    if spread <= _EXACT * size:
        return Spacing(float(at[0]), size)
    return Spacing(round(float(origins.min() + spread / 2), 6), size, spread / 2 / size)


def _slack(at: FloatArray, size: float) -> float:
    """Return how much two centres' errors may differ, given the decimals that were printed."""
    printed = (step for step in _PRINT_STEPS if (abs(at / step - np.rint(at / step)) < 1e-4).all())
    return max(_NOISE * size, min(1.25 * next(printed, 0.0), _MAX_ROUNDING * size))
