"""Telling a void from a sea or a pit's floor, where a patch of ground lies at a code such as 0.

A patch is judged by the step at its rim. True ground runs on up from the rim, as a shore or a wall
does, while the ground around a void takes no notice of it.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, QhullError

from pitviz.readers.ground.raster import Raster
from pitviz.support.arrays import BoolArray, FloatArray, IntArray

# Heights are in metres or feet alike.
_LEAST_STEP, _LOW_STEP, _HIGH_STEP, CLIFF = 3, 10, 20, 50
_STEEP, _SHEER = 1, 5.67  # rises over runs, at 45° and 80°
_ABRUPT = 1.5  # A step is this many times as high as the next rise of the ground beyond it.
_WIDE = 3  # A floor's longest triangle is this many times as long as its wall is wide.
_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0))


class Verdict(NamedTuple):
    """Each of these has a value for each point or cell at the code, in their order."""

    is_void: BoolArray
    is_doubtful: BoolArray  # It is kept, though it lies at the foot of a step.


class _Rim(NamedTuple):
    """The pairs of a place at the code and the ground next to it."""

    rise: FloatArray
    run: FloatArray
    beyond: FloatArray  # the greatest rise or fall from that ground to the ground next to it

    def steps(self) -> FloatArray:
        """Return the height of each step, or 0 where the ground runs on."""
        is_step = (self.rise > _LEAST_STEP) & (self.rise > _ABRUPT * self.beyond)
        return np.where(is_step, self.rise, 0)


def judge_cells(raster: Raster, is_code: BoolArray, is_ground: BoolArray) -> Verdict:
    heights, shape = raster.heights, np.array(is_code.shape)
    cells = np.argwhere(is_code & _is_beside(is_ground))

    def ground_at(places: IntArray) -> FloatArray:
        at = tuple(places.clip(0, shape - 1).T)
        is_there = is_ground[at] & ((places >= 0) & (places < shape)).all(axis=1)
        return np.where(is_there, heights[at], np.nan)

    feet, parts = [], []
    for side in _SIDES:
        feet.append(foot := cells[np.isfinite(ground_at(cells + side))])
        top = ground_at(foot + side)
        beyond = np.fmax.reduce([abs(ground_at(foot + side + on) - top) for on in _SIDES])
        run = np.full(len(foot), np.hypot(*raster.steps[abs(side[0])]))
        parts.append((abs(top - heights[tuple(foot.T)]), run, np.nan_to_num(beyond)))
    rim = _Rim(*np.concatenate(parts, axis=1))
    if not rim.steps().any():
        return _all_ground(is_code)
    labels, count = ndimage.label(is_code)
    is_enclosed = np.ones(count + 1, bool)
    is_enclosed[np.concatenate([labels[0], labels[-1], labels[:, 0], labels[:, -1]])] = False
    is_void, is_doubtful = _judge(rim, labels[tuple(np.concatenate(feet).T)], is_enclosed)
    patches = labels[is_code]
    return Verdict(is_void[patches], is_doubtful[patches])


def judge_points(
    points: FloatArray, faces: IntArray | None, is_code: BoolArray, is_ground: BoolArray
) -> tuple[Verdict, BoolArray]:
    """Return the verdict, and whether each point at the code is part of a floor that was drawn.

    Without ``faces``, the points are joined as they will be for the ground.
    """
    is_tin, is_used = faces is not None, is_code | is_ground
    if faces is None:
        faces = np.flatnonzero(is_used)[_joined(points[is_used, :2])]
    sides = faces[is_used[faces].all(axis=1)][:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    start, end = np.concatenate([sides, sides[:, ::-1]]).T
    feet, rim = _rim_of_points(points, start, end, is_code)
    if not rim.steps().any():
        return _all_ground(is_code), np.zeros(np.count_nonzero(is_code), bool)
    inner = sides[is_code[sides].all(axis=1)]
    links = coo_array((np.ones(len(inner), bool), tuple(inner.T)), shape=(len(points),) * 2)
    count, labels = connected_components(links, directed=False)

    # A side on the edge of the surface belongs to only one triangle.
    near = np.sort(sides[is_code[sides].any(axis=1)], axis=1).astype(np.int64)
    keys, uses = np.unique(near @ (len(points), 1), return_counts=True)
    is_enclosed = np.ones(count, bool)
    is_enclosed[labels[np.concatenate(np.divmod(keys[uses == 1], len(points)))]] = False

    flat, span = faces[is_code[faces].all(axis=1)], np.zeros(count)
    lengths = np.linalg.norm(points[flat] - points[np.roll(flat, 1, axis=1)], axis=2)
    np.maximum.at(span, labels[flat[:, 0]], lengths.max(axis=1))
    is_floor = _mostly(span[labels[feet]] > _WIDE * rim.run, labels[feet], count)
    if not is_tin:  # Among loose points, a floor is given by its outline alone.
        is_floor &= np.bincount(labels[feet], minlength=count) == np.bincount(labels)

    is_void, is_doubtful = _judge(rim, labels[feet], is_enclosed)
    patches = labels[is_code]
    return Verdict(is_void[patches], is_doubtful[patches]), is_floor[patches]


def _judge(rim: _Rim, patches: IntArray, is_enclosed: BoolArray) -> tuple[BoolArray, BoolArray]:
    """Return whether each patch is a void, and whether it is in doubt."""
    steps, count = rim.steps(), len(is_enclosed)
    is_high = steps > np.where(is_enclosed[patches], _HIGH_STEP, CLIFF)
    is_break = (is_high & (steps > _STEEP * rim.run)) | (
        (steps > _LOW_STEP) & (steps > _SHEER * rim.run)
    )
    is_void = _mostly(is_break, patches, count)
    is_doubtful = _mostly(steps > 0, patches, count)
    is_doubtful[patches[is_break]] = True
    return is_void, is_doubtful & ~is_void


def _mostly(is_so: BoolArray, patches: IntArray, count: int) -> BoolArray:
    return np.asarray(np.bincount(patches, np.where(is_so, 1, -1), count) > 0)


def _all_ground(is_code: BoolArray) -> Verdict:
    return Verdict(*np.zeros((2, np.count_nonzero(is_code)), bool))


def _is_beside(cells: BoolArray) -> BoolArray:
    beside = np.zeros_like(cells)
    for near, given in ((beside, cells), (beside.T, cells.T)):
        near[1:] |= given[:-1]
        near[:-1] |= given[1:]
    return beside


def _joined(places: FloatArray) -> IntArray:
    try:
        return np.asarray(Delaunay(places - places.mean(axis=0)).simplices)
    except QhullError:
        return np.zeros((0, 3), np.int64)


def _rim_of_points(
    points: FloatArray, start: IntArray, end: IntArray, is_code: BoolArray
) -> tuple[IntArray, _Rim]:
    """Return the points at the code that are joined to ground, each paired with the nearest."""
    rises, beyond = abs(points[end, 2] - points[start, 2]), np.zeros(len(points))
    np.maximum.at(beyond, start, np.where(is_code[end], 0, rises))
    is_rim = is_code[start] & ~is_code[end]
    start, end, rises = start[is_rim], end[is_rim], rises[is_rim]
    runs = np.hypot(*(points[end, :2] - points[start, :2]).T)
    order = np.argsort(runs, kind="stable")
    feet, first = np.unique(start[order], return_index=True)
    nearest = order[first]
    return feet, _Rim(rises[nearest], runs[nearest], beyond[end[nearest]])
