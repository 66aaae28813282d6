"""Telling contours and survey strings from lines that were drawn without an elevation."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from pitviz.readers.geometry.surfaces import NO_POINTS, is_on_a_map
from pitviz.support.arrays import BoolArray, FloatArray

_INTERVALS = 3  # A true contour at 0 has ground within this many intervals of 0 beside it.
_LEAST_RISE = 2  # metres or feet; a line that is closer than this to the ground does no harm


def points_of_lines(name: str, lines: list[FloatArray]) -> tuple[FloatArray, tuple[str, ...]]:
    """Return the points of these lines, without the 2D ones, and a warning if there were any."""
    points = np.concatenate([NO_POINTS, *lines])
    flat = [at for at, line in enumerate(lines) if len(line) > 1 and not line[:, 2].any()]
    is_raised = np.isfinite(points[:, 2]) & (points[:, 2] != 0)
    if not flat or not is_raised.any() or not is_on_a_map(points).all():
        return points, ()
    suspects, ground = [lines[at] for at in flat], points[is_raised]
    raised = [line for line in lines if len(line) > 1 and line[:, 2].any()]
    is_stray = np.zeros(len(lines), bool)
    is_stray[flat] = _cross(suspects, raised) | _skip_contours(suspects, raised, ground)
    if not (count := int(is_stray.sum())):
        return points, ()
    warning = (
        f"{name}: {count:,} {'line was' if count == 1 else 'lines were'} left out as 2D, because "
        "the elevation is 0 and the ground nearby is not."
    )
    return points[~is_stray.repeat([len(line) for line in lines])], (warning,)


def _cross(suspects: list[FloatArray], raised: list[FloatArray]) -> BoolArray:
    """Return whether each suspect crosses a line that is clear of 0, as no contour at 0 can."""
    clear = [
        shapely.linestrings(line[:, :2])
        for line in raised
        if line[:, 2].min() > _LEAST_RISE or line[:, 2].max() < -_LEAST_RISE
    ]
    drawn = [shapely.linestrings(line[:, :2]) for line in suspects]
    crossing, _ = shapely.STRtree(clear).query(drawn, predicate="crosses")
    return np.isin(np.arange(len(suspects)), crossing)


def _skip_contours(
    suspects: list[FloatArray], raised: list[FloatArray], ground: FloatArray
) -> BoolArray:
    """Return whether several contours are missing between each suspect and the ground beside it."""
    levels = np.unique([line[0, 2] for line in raised if (line[:, 2] == line[0, 2]).all()])
    if len(levels) < 3:
        return np.zeros(len(suspects), bool)
    rise = max(_INTERVALS * float(np.median(np.diff(levels))), _LEAST_RISE)
    tree = KDTree(ground[:, :2], balanced_tree=False)
    beside = (abs(ground[tree.query(line[:, :2])[1], 2]) for line in suspects)
    return np.array([np.median(heights) > rise for heights in beside])
