"""The bearing of a grid whose centres are in mine coordinates, and their places along it."""

import math

import numpy as np
import polars as pl

from pitviz.model.grid import axes_at
from pitviz.support.arrays import FloatArray, IntArray

_PROBES = 1500  # blocks whose neighbours are looked at
_SHORTEST = 3  # how many of the shortest distances between blocks are tried as the spacing
_ON_PLANE = 0.12  # share of a block; a centre this close to a plane is on it
_ON_GRID = 0.8  # the least share of centres that a true grid holds
_PRINT_STEPS = (1.0, 0.5, 0.25, 0.1, 0.01, 0.001)


def turn(points: FloatArray, degrees: float) -> FloatArray:
    """Return horizontal points, of shape (n, 2), along the axes of a grid of this bearing."""
    return np.asarray(points @ axes_at(degrees)[:2, :2].T)


def find_bearing(horizontal: FloatArray, spacing: float | None) -> float | None:
    """Return the grid's bearing, from -45° to 45°, or None if the centres lie on no grid.

    ``horizontal`` holds the x and y of the centres of blocks that are all of one size.
    """
    from scipy.spatial import KDTree

    points = pl.DataFrame(horizontal).unique(maintain_order=True).to_numpy()
    if len(points) < 3:
        return None
    probes = points[:: len(points) // _PROBES + 1]
    distances, found = KDTree(points).query(probes, min(len(points), 9))
    # In a sparse model most blocks do not touch, so the shortest distances are tried too.
    shortest = np.unique(distances[:, 1].round(1))[:_SHORTEST].tolist()
    spacings = [spacing] if spacing else [float(np.median(distances[:, 1])), *shortest]
    bearings = (_bearing_at(points, probes, distances, found, tried) for tried in spacings)
    return next((bearing for bearing in bearings if bearing is not None), None)


def _bearing_at(
    points: FloatArray, probes: FloatArray, distances: FloatArray, found: IntArray, spacing: float
) -> float | None:
    """Return the bearing shown by those neighbours of the probes that are ``spacing`` away."""
    probe, rank = np.nonzero(abs(distances - spacing) < 0.06 * spacing)
    if not len(probe):
        return None
    steps = points[found[probe, rank]] - probes[probe]
    directions = steps / np.linalg.norm(steps, axis=1, keepdims=True)
    few = directions[:: len(directions) // 500 + 1]
    usual = few[(few @ few.T > math.cos(0.06)).sum(axis=1).argmax()]
    alike = np.flatnonzero(directions @ usual > math.cos(0.06))
    step = steps[alike].mean(axis=0)

    offsets = points - probes[probe[alike[len(alike) // 2]]]
    wave, _, misses = _fit_planes(offsets, step / (step @ step))
    on = abs(misses) < _ON_PLANE
    if on.mean() < _ON_GRID:
        return None
    bearing = (math.degrees(math.atan2(*wave)) + 45) % 90 - 45
    noise = float(misses[on].std()) * spacing + 1e-7
    return _fewest_decimals(bearing, math.degrees(noise / float(np.ptp(points, axis=0).max())))


def rounding_step(horizontal: FloatArray) -> float:
    """Return the coarsest step to which the coordinates may have been rounded."""
    sample = horizontal[:: len(horizontal) // 2000 + 1]
    rounded = (s for s in _PRINT_STEPS if (abs(sample / s - np.rint(sample / s)) < 1e-4).all())
    return next(rounded, 1e-4)


def without_noise(along: FloatArray, printed: float) -> FloatArray:
    """Snap positions along a turned axis to their planes. A row that is off them stays off."""
    slack = 0.8 * printed
    counted = pl.Series("at", along.round(6)).value_counts().sort("at")
    at, rows = counted["at"].to_numpy(), counted["count"].to_numpy().astype(np.float64)
    starts = np.flatnonzero(np.diff(at, prepend=-np.inf) > 2 * slack)
    weights = np.add.reduceat(rows, starts)
    planes = np.add.reduceat(at * rows, starts) / weights
    if len(planes) == 1:
        return np.where(abs(along - planes[0]) <= 2 * slack, planes[0], along)
    shared = np.minimum(weights[1:], weights[:-1])
    usual = np.quantile(np.diff(planes), 0.5, weights=shared, method="inverted_cdf")
    gap = _block_within(np.diff(planes), float(usual))
    start = planes[weights.argmax()]
    wave, phase, misses = _fit_planes((at - start)[:, None], np.array([1 / gap]))
    fitted = 1 / float(wave[0])
    noise = float(misses[abs(misses) < _ON_PLANE].std()) + 1e-8
    size = _fewest_decimals(fitted, noise * fitted**2 / float(np.ptp(planes)))
    steps = np.rint((along - start) / fitted + phase)
    origins = along - steps * size
    on = abs(origins - np.median(origins)) <= max(1.5 * slack, 0.01 * size)
    return np.where(on, steps * size + origins[on].mean(), along) if on.any() else along


def _block_within(gaps: FloatArray, usual: float) -> float:
    """Return the usual gap between planes, or the least if a sparse model skips many planes."""
    least = float(gaps.min())
    by_usual, by_least = (
        abs(gaps / gap - np.rint(gaps / gap)) < _ON_PLANE for gap in (usual, least)
    )
    is_sparse = by_least.all() and not by_usual.all() and np.mean(gaps < 1.5 * least) >= 0.2
    return least if is_sparse else usual


def _fit_planes(offsets: FloatArray, wave: FloatArray) -> tuple[FloatArray, float, FloatArray]:
    """Fit evenly spaced planes to the points, so that ``offsets @ wave + phase`` is whole.

    Return the wave, the phase and how far each point misses its plane, in blocks. The fit grows
    outward from the origin, so that its error never adds up to half a block.
    """
    scale = float(np.linalg.norm(wave))
    blocks = np.column_stack([offsets * scale, np.ones(len(offsets))])
    distances = np.linalg.norm(blocks[:, :-1], axis=1)
    fit, reach = np.append(wave / scale, 0.0), 2.5
    while True:
        near = blocks[distances <= reach]
        misses = (near @ fit + 0.5) % 1 - 0.5
        on = abs(misses) < _ON_PLANE
        # The fit is damped, because one row of blocks says nothing of the direction across it.
        normal = near[on].T @ near[on] + 0.01 * np.eye(len(fit))
        fit -= np.linalg.solve(normal, near[on].T @ misses[on])
        if reach > 16 * distances.max():
            return fit[:-1] * scale, float(fit[-1]), (blocks @ fit + 0.5) % 1 - 0.5
        reach *= 2


def _fewest_decimals(number: float, slack: float) -> float:
    roundings = (round(number, decimals) for decimals in range(10))
    return next((plain for plain in roundings if abs(plain - number) <= slack), number)
