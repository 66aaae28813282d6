"""Telling contours and survey strings from lines that were drawn without an elevation."""

from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import Delaunay, QhullError

from pitviz.model.caveats import caution
from pitviz.readers.geometry.surfaces import NO_POINTS, Surface, is_on_a_map
from pitviz.readers.ground.hollows import CLIFF
from pitviz.readers.ground.no_data import ROUNDING, kept_in_doubt, place_of
from pitviz.support.arrays import BoolArray, FloatArray, IntArray

_INTERVALS = 3  # A true contour at 0 has ground within this many intervals of 0 beside it.
_LEAST_RISE = 2  # metres or feet; a line that is closer than this to the ground does no harm
_SHORE = 10  # Without contours, ground this near to 0 may run down to a shore.
_GENTLEST, _STEEPEST = 0.36, 11.4  # a wall's rise over its run, at 20° and 85°
_SHORTEST_TOE = 1 / 3  # of the length of its crest
_SHARES = (np.arange(9) + 0.5) / 9  # where along a line it is compared with the ground


class _Beside(NamedTuple):
    """The nearest ground to each sample of each suspect."""

    line: IntArray
    rise: FloatArray
    run: FloatArray


def surface_of_lines(name: str, lines: list[FloatArray]) -> Surface:
    """Return the points of these lines, without the 2D ones. A point is a line of one vertex."""
    lines = [line for line in lines if len(line)]
    points = np.concatenate([NO_POINTS, *lines])
    is_zero = abs(points[:, 2]) <= ROUNDING
    if not is_zero.any() or not is_on_a_map(points).all():
        return Surface(points=points)
    sizes = np.array([len(line) for line in lines])
    is_flat = np.logical_and.reduceat(is_zero, sizes.cumsum() - sizes)
    raised = [line[is_on_a_map(line[:, 2:])] for line in _chosen(lines, ~is_flat)]
    raised = [line for line in raised if len(line)]
    interval = _interval(raised)
    is_suspect = is_flat & ((sizes > 1) | (interval is not None))
    if not raised or not is_suspect.any():
        return Surface(points=points)
    is_stray, is_doubtful = np.zeros((2, len(lines)), bool)
    is_stray[is_suspect] = _cross(_chosen(lines, is_suspect), raised)
    if (is_open := is_suspect & ~is_stray).any():
        is_stray[is_open], is_doubtful[is_open] = _judge(_chosen(lines, is_open), raised, interval)
    warnings = []
    for noun, is_kind in (("line", sizes > 1), ("point", sizes == 1)):
        if strays := _chosen(lines, is_stray & is_kind):
            warnings.append(
                caution(
                    "Lines at zero left out",
                    f"{name}: {len(strays):,} {noun}{' was' if len(strays) == 1 else 's were'} "
                    "left out as 2D, because the elevation is 0 and the ground nearby is not. Look "
                    f"near {place_of(strays[0][0])}.",
                )
            )
    if len(doubtful := points[is_doubtful.repeat(sizes)]):
        warnings.append(kept_in_doubt(name, 0, len(doubtful), "points", doubtful[0]))
    return Surface(
        points=points[~is_stray.repeat(sizes)],
        warnings=tuple(warnings),
        has_true_zeros=bool(is_suspect.repeat(sizes)[is_zero].all()),
    )


def _chosen(lines: list[FloatArray], is_chosen: BoolArray) -> list[FloatArray]:
    return [lines[at] for at in np.flatnonzero(is_chosen)]


def _interval(raised: list[FloatArray]) -> float | None:
    """Return the usual rise between contours, or None if there are too few to tell."""
    levels = np.unique([line[0, 2] for line in raised if len(line) > 1 and not np.ptp(line[:, 2])])
    return float(np.median(np.diff(levels))) if len(levels) > 2 else None


def _drawn(lines: list[FloatArray]) -> Any:
    """Return the lines as seen from above, with each point as a line of no length."""
    lines = [line if len(line) > 1 else line[[0, 0]] for line in lines]
    owners = np.arange(len(lines)).repeat([len(line) for line in lines])
    return shapely.linestrings(np.concatenate(lines)[:, :2], indices=owners)


def _cross(suspects: list[FloatArray], raised: list[FloatArray]) -> BoolArray:
    """Return whether each suspect crosses a line that is clear of 0, as no contour at 0 can."""
    clear = [
        shapely.linestrings(line[:, :2])
        for line in raised
        if len(line) > 1 and (line[:, 2].min() > _LEAST_RISE or line[:, 2].max() < -_LEAST_RISE)
    ]
    crossing, _ = shapely.STRtree(clear).query(_drawn(suspects), predicate="crosses")
    return np.isin(np.arange(len(suspects)), crossing)


def _judge(
    suspects: list[FloatArray], raised: list[FloatArray], interval: float | None
) -> tuple[BoolArray, BoolArray]:
    """Return whether each suspect is 2D, and whether it is kept in doubt."""
    drawn = _drawn(suspects)
    along = shapely.line_interpolate_point(drawn[:, None], _SHARES, normalized=True)
    samples = shapely.get_coordinates(along).reshape(len(suspects), -1, 2)
    beside = _nearest_ground(samples, raised)
    rise = np.median(beside.rise, axis=1)
    low, high = _ground_around(samples, np.concatenate(raised))
    is_level = (rise <= _LEAST_RISE) | (np.mean((low <= 0) & (high >= 0), axis=1) > 0.5)
    is_on_slope = np.mean((low < high) & (low * high > 0), axis=1) > 0.5
    is_toe = _are_toes(drawn, raised, beside, is_on_slope)
    if interval is None:
        is_off = rise > np.where(is_on_slope, _SHORE, CLIFF)
        is_near = rise <= _LEAST_RISE
    else:
        is_toe &= rise <= CLIFF
        is_off = is_on_slope | (rise > _INTERVALS * interval)
        is_near = rise <= interval + ROUNDING
    is_stray = is_off & ~is_level & ~is_toe
    return is_stray, ~(is_stray | is_level | is_near)


def _nearest_ground(samples: FloatArray, raised: list[FloatArray]) -> _Beside:
    sizes, starts = np.array([len(line) for line in raised]), np.concatenate(raised)
    ends = np.roll(starts, -1, axis=0)
    ends[sizes.cumsum() - 1] = starts[sizes.cumsum() - 1]
    sides = shapely.STRtree(shapely.linestrings(np.stack([starts, ends], axis=1)[..., :2]))
    (_, side), run = sides.query_nearest(
        shapely.points(samples.reshape(-1, 2)), return_distance=True, all_matches=False
    )
    side, run = side.reshape(samples.shape[:2]), run.reshape(samples.shape[:2])
    rise = np.minimum(abs(starts[side, 2]), abs(ends[side, 2]))
    return _Beside(np.arange(len(raised)).repeat(sizes)[side], rise, run)


def _ground_around(samples: FloatArray, ground: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the lowest and highest corner of the triangle over each sample, or NaN if none."""
    corners, origin = np.full((*samples.shape[:2], 3), np.nan), ground[:, :2].mean(axis=0)
    try:
        mesh = Delaunay(ground[:, :2] - origin)
    except QhullError:
        return corners[..., 0], corners[..., 0]
    face = mesh.find_simplex(samples - origin)
    corners[face >= 0] = ground[mesh.simplices[face[face >= 0]], 2]
    return corners.min(axis=2), corners.max(axis=2)


def _are_toes(
    drawn: Any, raised: list[FloatArray], beside: _Beside, is_on_slope: BoolArray
) -> BoolArray:
    """Return whether each suspect follows one other line, as a toe follows its crest."""
    crest = np.median(beside.line, axis=1).astype(np.int64)
    is_wall = (beside.rise > _GENTLEST * beside.run) & (beside.rise < _STEEPEST * beside.run)
    follows = np.mean(is_wall & (beside.line == crest[:, None]), axis=1) > 0.75
    lengths = shapely.length(drawn)
    is_toe = np.zeros(len(drawn), bool)
    for at in np.flatnonzero(follows & (lengths > 0)):
        top = _drawn([raised[crest[at]]])[0]
        # A crest may rise and fall around its pit, but a slope on both sides rules out a toe.
        is_inside = drawn[at].is_closed and top.convex_hull.contains(drawn[at]) and top.is_closed
        is_long = lengths[at] > _SHORTEST_TOE * top.length
        is_toe[at] = is_long and (is_inside or not is_on_slope[at])
    return is_toe
