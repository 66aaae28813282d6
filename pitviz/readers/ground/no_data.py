"""Leaving out of a topography the elevations that only stand for "no data".

A code is known by its value, and by standing apart from the rest of the ground. So a coast at 0
and a mine datum near 9,999 are kept.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import KDTree, QhullError

from pitviz.model.caveats import Caveat, caution, remark
from pitviz.readers.geometry.surfaces import NO_TRIANGLES, Surface, is_on_a_map
from pitviz.readers.ground.hollows import CLIFF, judge_cells, judge_points
from pitviz.readers.ground.raster import Heights, Raster
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError

# Lengths are in metres or feet alike.
ROUNDING = 0.002  # An elevation this near to 0 or its like is the same as it.
_NEAR_CODES = (0.0, -1.0, -99.0)  # True ground often has these elevations too.
_LOWEST, _HIGHEST = -500, 30_000  # Beyond these, any value may be a code.
_NINES = (9999, 9999.9, 9999.99, 9999.999)
_FAR_CODES = (
    *(-999, -999.25, -999.9, -999.99, -999.999, -32767, -32768, 32767, 65535),
    *(sign * code for code in (*_NINES, 99999, 999999) for sign in (-1, 1)),
)
_NEVER_GROUND = 1e9
# These are gaps between a code and the rest of the ground.
_WIDE_GAP, _GULF = 100, 500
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
        is_bad, warnings = _bad_points(name, surface, floor)
        if is_bad.any():
            is_bad = is_bad.reshape(-1, 3)
            is_torn = is_bad.any(axis=1)
            patches = _patches(surface.triangles[is_torn], is_bad[is_torn])
            kept = surface.triangles[~is_torn]
            surface = surface._replace(triangles=kept, points=corners[~is_bad.ravel()])
    else:
        is_bad, warnings = _bad_points(name, surface, floor)
        surface = surface._replace(points=surface.points[~is_bad])
    return Cleaned(surface._replace(warnings=(*surface.warnings, *warnings)), patches)


def place_of(point: FloatArray) -> str:
    return f"{point[0]:,.0f} E, {point[1]:,.0f} N"


def kept_in_doubt(name: str, code: float, count: int, noun: str, place: FloatArray) -> Caveat:
    return caution(
        "Ground may have a spike",
        f"{name}: the elevation {code:g} stands apart from the ground beside it, and was kept as "
        f"true ground at {count:,} of its {noun}. Look near {place_of(place)}. If it means no "
        "data, delete them.",
    )


def _clean_raster(name: str, raster: Raster, floor: float) -> tuple[Raster, list[Caveat]]:
    heights, warnings = raster.heights, []
    is_bad = _far_codes(heights, raster.no_data)

    def first_of(cells: BoolArray) -> FloatArray:
        row, column = divmod(int(cells.argmax()), cells.shape[1])
        return np.asarray(raster.first + np.array([column, row]) @ raster.steps)

    for code, is_code, is_ground in _near_codes(heights, is_bad, floor):
        verdict = judge_cells(raster, is_code, is_ground)
        is_bad[is_code] = verdict.is_void
        if count := np.count_nonzero(verdict.is_doubtful):
            is_doubtful = np.zeros_like(is_code)
            is_doubtful[is_code] = verdict.is_doubtful
            warnings.append(kept_in_doubt(name, code, int(count), "cells", first_of(is_doubtful)))
    if is_bad.any():
        warnings.append(_left_out(name, heights[is_bad], heights.size, "cells", first_of(is_bad)))
        heights[is_bad] = np.nan  # This is done in place, since a copy could take a gigabyte.
    return raster, warnings


def _bad_points(name: str, surface: Surface, floor: float) -> tuple[BoolArray, list[Caveat]]:
    """Return whether each corner of a triangle, or else each point, has no elevation."""
    is_tin, warnings = bool(len(surface.triangles)), []
    points = surface.triangles.reshape(-1, 3) if is_tin else surface.points
    is_bad = _far_codes(points[:, 2], None)
    if (~is_on_a_map(points) & ~is_bad).any():
        raise InputError(
            f"{name} has a point whose easting or northing is not a number, or is far too large. "
            "Export the topography again."
        )
    for code, is_code, is_ground in _near_codes(points[:, 2], is_bad, floor):
        if code == 0 and surface.has_true_zeros:
            continue
        distinct, first, which = _distinct_with_places(points)
        faces = which.reshape(-1, 3) if is_tin else None
        is_void, is_doubtful = _voids(distinct, faces, is_code[first], is_ground[first], floor)
        is_bad |= is_void[which]
        if len(doubtful := distinct[is_doubtful]):
            warnings.append(kept_in_doubt(name, code, len(doubtful), "points", doubtful[0]))
    if is_bad.any():
        bad, count = points[is_bad], len(points)
        if is_tin:
            bad, count = (_distinct(bad), len(_distinct(points)))
        warnings.append(_left_out(name, bad[:, 2], count, "points", bad[0]))
    return is_bad, warnings


def _voids(
    points: FloatArray,
    faces: IntArray | None,
    is_code: BoolArray,
    is_ground: BoolArray,
    floor: float,
) -> tuple[BoolArray, BoolArray]:
    """Return whether each point is a void, and whether it is kept in doubt."""
    verdict, is_floor = judge_points(points, faces, is_code, is_ground)
    # A void that touches the sea is one patch with it, so each point is also judged alone.
    is_out = verdict.is_void | _spikes(points[is_code], points[is_ground])
    is_spared = is_floor & (points[is_code, 2] >= floor)
    is_void, is_doubtful = np.zeros((2, len(points)), bool)
    is_void[is_code] = is_out & ~is_spared
    is_doubtful[is_code] = verdict.is_doubtful | is_out
    return is_void, is_doubtful & ~is_void


def _as_bytes(points: FloatArray) -> NDArray[np.void]:
    return np.ascontiguousarray(points + 0.0, np.float64).view("V24").ravel()


def _distinct(points: FloatArray) -> FloatArray:
    return np.unique(_as_bytes(points)).view(np.float64).reshape(-1, 3)


def _distinct_with_places(points: FloatArray) -> tuple[FloatArray, IntArray, IntArray]:
    """Return the distinct points, where each first comes, and which of them each point is."""
    _, first, which = np.unique(_as_bytes(points), return_index=True, return_inverse=True)
    return points[first], first, which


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


def _near_codes(
    heights: Heights, is_bad: BoolArray, floor: float
) -> Iterator[tuple[float, BoolArray, BoolArray]]:
    """Yield each of 0 and its like that may be true, with where it is and where the ground is.

    One that is far from all the ground is marked in ``is_bad`` instead.
    """

    def is_at(code: float) -> BoolArray:
        return (heights >= code - ROUNDING) & (heights <= code + ROUNDING) & ~is_bad

    is_ground = ~is_bad
    for code in _NEAR_CODES:
        is_ground &= ~is_at(code)
    others = np.count_nonzero(is_ground)
    for code in _NEAR_CODES if others else ():
        if not (count := np.count_nonzero(is_code := is_at(code))):
            continue
        is_near = is_ground & (heights >= code - _WIDE_GAP) & (heights <= code + _WIDE_GAP)
        is_lone = count < 3 and others > 4 * count  # too few to outline a floor or a shore
        if (code < floor or is_lone) and not is_near.any():
            is_bad |= is_code
        else:
            yield code, is_code, is_ground


def _spikes(suspects: FloatArray, ground: FloatArray) -> BoolArray:
    """Return whether each suspect is sheer under, or over, all the ground that is nearest to it."""
    ranks = range(1, min(_NEIGHBOURS, len(ground)) + 1)
    runs, nearest = KDTree(ground[:, :2], balanced_tree=False).query(suspects[:, :2], list(ranks))
    rise = abs(ground[nearest, 2] - suspects[:, 2:]).min(axis=1)
    return np.asarray((rise > CLIFF) & (rise > _SHEER * runs[:, 0]))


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


def _left_out(name: str, codes: Heights, total: int, noun: str, place: FloatArray) -> Caveat:
    """Return the warning, or raise ``InputError`` if too little is left."""
    values = np.unique(codes)
    shown = ["empty" if np.isnan(value) else f"{value:,.7g}" for value in values[:_LISTED].tolist()]
    listed = " or ".join(shown) + (" or the like" if len(values) > _LISTED else "")
    if total - len(codes) < (3 if noun == "points" else 1):
        raise InputError(
            f"{name} has no ground: the elevation of {len(codes):,} of its {total:,} {noun} is "
            f"{listed}, which means no data. Export the topography again, with its elevations."
        )
    return remark(
        "The ground has holes",
        f"{name}: {len(codes):,} of {total:,} {noun} {'was' if len(codes) == 1 else 'were'} left "
        f"out as no data, because the elevation is {listed}. The ground runs straight across any "
        "hole." + (f" Look near {place_of(place)}." if is_on_a_map(place) else ""),
    )
