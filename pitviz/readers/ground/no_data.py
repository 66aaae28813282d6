"""Leaving out of a topography the elevations that only stand for "no data".

A code is known by its value, and by standing apart from the rest of the ground. So a coast at 0
and a mine datum near 9,999 are kept.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import KDTree, QhullError

from pitviz.readers.geometry.surfaces import NO_TRIANGLES, Surface, is_on_a_map
from pitviz.readers.ground.raster import Heights, Raster
from pitviz.support.arrays import BoolArray, FloatArray
from pitviz.support.errors import InputError

# Lengths are in metres or feet alike.
_NEAR_CODES = (0.0, -1.0, -99.0)  # True ground often has these elevations too.
_LOWEST, _HIGHEST = -500, 30_000  # Beyond these, any value may be a code.
_NINES = (9999, 9999.9, 9999.99, 9999.999)
_FAR_CODES = (
    *(-999, -999.25, -999.9, -999.99, -999.999, -32767, -32768, 32767, 65535),
    *(sign * code for code in (*_NINES, 99999, 999999) for sign in (-1, 1)),
)
_NEVER_GROUND = 1e9
# These are gaps between a code and the rest of the ground.
_SMALL_GAP, _CLIFF, _WIDE_GAP, _GULF = 20, 50, 100, 500
_SHEER = 2.5  # a rise over a run, which at 68° is steeper than a hillside or a pit's whole wall
_NEIGHBOURS = 8
_LISTED = 4  # the most values in one message


class Cleaned(NamedTuple):
    surface: Surface  # Its raster, if any, has NaN in the empty cells.
    patches: FloatArray = NO_TRIANGLES  # triangles to use only where the surface has none


def without_no_data(name: str, surface: Surface, floor: float) -> Cleaned:
    """Return the surface with a warning of what was left out. ``floor`` is the model's lowest Z."""
    patches = NO_TRIANGLES
    if surface.raster is not None:
        raster, warnings = _clean_raster(name, surface.raster, floor)
        surface = surface._replace(raster=raster)
    elif len(surface.triangles):
        corners = surface.triangles.reshape(-1, 3)
        is_bad, warnings = _bad_points(name, corners, floor, are_shared=True)
        if is_bad.any():
            is_bad = is_bad.reshape(-1, 3)
            is_torn = is_bad.any(axis=1)
            patches = _patches(surface.triangles[is_torn], is_bad[is_torn])
            kept = surface.triangles[~is_torn]
            surface = surface._replace(triangles=kept, points=corners[~is_bad.ravel()])
    else:
        is_bad, warnings = _bad_points(name, surface.points, floor, are_shared=False)
        surface = surface._replace(points=surface.points[~is_bad])
    return Cleaned(surface._replace(warnings=(*surface.warnings, *warnings)), patches)


def _clean_raster(name: str, raster: Raster, floor: float) -> tuple[Raster, list[str]]:
    heights = raster.heights
    is_bad = _far_codes(heights, raster.no_data)
    cell = float(np.hypot(*raster.steps.T).min())

    def is_sheer(_: BoolArray, gap: float) -> bool:
        return gap > _SHEER * cell

    # A sea may end in a cliff, so zeros in a raster need a wider gap than zeros among points.
    warnings = _mark_near_codes(name, heights, is_bad, floor, _CLIFF, is_sheer)
    if is_bad.any():
        warnings.append(_left_out(name, heights[is_bad], heights.size, "cells"))
        heights[is_bad] = np.nan  # This is done in place, since a copy could take a gigabyte.
    return raster, warnings


def _bad_points(
    name: str, points: FloatArray, floor: float, are_shared: bool
) -> tuple[BoolArray, list[str]]:
    heights, is_lost = points[:, 2], ~is_on_a_map(points)
    is_bad = _far_codes(heights, None)
    if (is_lost & ~is_bad).any():
        raise InputError(
            f"{name} has a point whose easting or northing is not a number, or is far too large. "
            "Export the topography again."
        )

    def is_sheer(is_code: BoolArray, gap: float) -> bool:
        return bool(_spikes(points[is_code], points[~is_bad & ~is_code], _SMALL_GAP).any())

    warnings = _mark_near_codes(name, heights, is_bad, floor, _SMALL_GAP, is_sheer)
    # Where true ground comes down to 0 somewhere, a zero up in the hills is still no elevation.
    is_zero, is_other = ~is_bad & (heights == 0), ~is_bad & (heights != 0)
    if is_zero.any() and is_other.any():
        rise = max(_CLIFF, 3 * abs(heights[is_other]).min())
        is_bad[is_zero] = _spikes(points[is_zero], points[is_other], rise)
    if is_bad.any():
        bad, count = points[is_bad], len(points)
        if are_shared:
            bad, count = (_distinct(bad), len(_distinct(points)))
        warnings.append(_left_out(name, bad[:, 2], count, "points"))
    return is_bad, warnings


def _distinct(points: FloatArray) -> FloatArray:
    rows = np.ascontiguousarray(points + 0.0, np.float64).view("V24")
    return np.unique(rows).view(np.float64).reshape(-1, 3)


def _far_codes(heights: Heights, declared: float | None) -> BoolArray:
    is_bad = ~((heights > -_NEVER_GROUND) & (heights < _NEVER_GROUND))
    if declared is not None and abs(declared) < _NEVER_GROUND:
        is_bad |= heights == heights.dtype.type(declared)
    is_suspect = (heights <= _LOWEST) | (heights > _HIGHEST)
    for code in _NINES:
        is_suspect |= heights == code
    is_suspect &= ~is_bad
    if not is_suspect.any():
        return is_bad
    is_ground, suspects = ~(is_bad | is_suspect), heights[is_suspect]
    is_usual = np.isin(suspects, np.array(_FAR_CODES, heights.dtype))
    # Unusual values are true ground if they run on from the rest, or if there is no other.
    low = float(heights.min(where=is_ground, initial=np.inf))
    high = float(heights.max(where=is_ground, initial=-np.inf))
    is_odd, odd = np.zeros(len(suspects), bool), suspects[~is_usual]
    if low <= high and (low, high) != (0, 0):
        if odd.max(where=odd < low, initial=-np.inf) < low - _GULF:
            is_odd |= suspects < low
        if odd.min(where=odd > high, initial=np.inf) > high + _GULF:
            is_odd |= suspects > high
    kept = suspects[~(is_usual | is_odd)]
    low, high = min(low, kept.min(initial=np.inf)), max(high, kept.max(initial=-np.inf))
    is_apart = (suspects < low - _WIDE_GAP) | (suspects > high + _WIDE_GAP)
    is_bad[is_suspect] = (is_usual | is_odd) & is_apart
    return is_bad


def _mark_near_codes(
    name: str,
    heights: Heights,
    is_bad: BoolArray,
    floor: float,
    least_gap: float,
    is_sheer: Callable[[BoolArray, float], bool],
) -> list[str]:
    """Mark in ``is_bad`` each of 0 and its like that is no elevation, and warn if in doubt."""
    is_ground, warnings = ~is_bad, []
    for code in _NEAR_CODES:
        is_ground &= heights != code
    if not is_ground.any():
        return []
    for code in _NEAR_CODES:
        is_code = (heights == code) & ~is_bad
        if not (count := np.count_nonzero(is_code)):
            continue
        above = heights.min(where=is_ground & (heights > code), initial=np.inf)
        below = heights.max(where=is_ground & (heights < code), initial=-np.inf)
        gap, others = float(min(above - code, code - below)), np.count_nonzero(is_ground)
        is_lone = count < 3 and others > 4 * count  # too few to outline a floor or a shore
        if (gap > _WIDE_GAP and (code < floor or is_lone)) or (
            gap > least_gap and is_sheer(is_code, gap)
        ):
            is_bad |= is_code
        elif gap > _SMALL_GAP / 2 and 2 * count < others and gap > np.ptp(heights[is_ground]):
            warnings.append(
                f"{name}: the elevation {code:g} is {gap:,.0f} from all the others, and was kept "
                f"as true ground at {count:,} of its points. If it means no data, delete them."
            )
    return warnings


def _spikes(suspects: FloatArray, ground: FloatArray, least_rise: float) -> BoolArray:
    """Return whether each suspect is sheer under, or over, all the ground that is nearest to it."""
    ranks = range(1, min(_NEIGHBOURS, len(ground)) + 1)
    runs, nearest = KDTree(ground[:, :2], balanced_tree=False).query(suspects[:, :2], list(ranks))
    rise = abs(ground[nearest, 2] - suspects[:, 2:]).min(axis=1)
    return np.asarray((rise > least_rise) & (rise > _SHEER * runs[:, 0]))


def _patches(torn: FloatArray, is_bad: BoolArray) -> FloatArray:
    """Return the triangles that lost a corner, with its height taken from the corners around."""
    rim, mended = _distinct(torn[~is_bad]), torn.copy()
    if len(rim) < 3:
        return NO_TRIANGLES
    try:
        between = LinearNDInterpolator(rim[:, :2] - rim[0, :2], rim[:, 2])
    except QhullError:
        return NO_TRIANGLES
    mended[is_bad, 2] = between(torn[is_bad, :2] - rim[0, :2])
    return np.asarray(mended[np.isfinite(mended).all(axis=(1, 2))])


def _left_out(name: str, codes: Heights, total: int, noun: str) -> str:
    """Return the warning, or raise ``InputError`` if too little is left."""
    values = np.unique(codes)
    shown = ["empty" if np.isnan(value) else f"{value:,.7g}" for value in values[:_LISTED].tolist()]
    listed = " or ".join(shown) + (" or the like" if len(values) > _LISTED else "")
    if total - len(codes) < (3 if noun == "points" else 1):
        raise InputError(
            f"{name} has no ground: the elevation of {len(codes):,} of its {total:,} {noun} is "
            f"{listed}, which means no data. Export the topography again, with its elevations."
        )
    return (
        f"{name}: {len(codes):,} of {total:,} {noun} {'was' if len(codes) == 1 else 'were'} left "
        f"out as no data, because the elevation is {listed}. The ground runs straight across any "
        "hole."
    )
