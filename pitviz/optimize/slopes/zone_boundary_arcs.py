"""The arcs of a cell that has several slope zones above it.

On each level, a wall may run out as far as the zone that it is passing through allows. So a cell
needs another when the runs of the zones on the line between them add up to their horizontal
distance apart. Within one zone that is the rule of the search pattern itself.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Triple
from pitviz.model.settings.slopes import Slopes
from pitviz.model.zone_map import ZoneMap
from pitviz.optimize.slopes.pattern import SearchPattern, columns_around, minimum_search_pattern
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.jit import kernel
from pitviz.support.progress import Progress
from pitviz.support.size_limits import require_memory

# Near the apex every column of the cone is tried, and not just those of a pattern. That goes up to
# a height of this divided by the sum of the two tolerances.
_NEAR = 8  # levels × degrees
_SPLITS = 6  # how many ways of making an arc from two shorter ones are tried
_NONE = 1 << 14  # the level of an arc that is not there


class Columns(NamedTuple):
    """The columns that a cell may have an arc to, nearest first.

    A share is the part of the distance to a column that the wall runs out in one level of a zone.
    An arc is needed when the shares along its line add up to 1.
    """

    east: IntArray
    north: IntArray
    tried_by: BoolArray  # [zone, column]: whether a cell in that zone tries the column
    shares: FloatArray  # [column, level of the arc, zone]
    lowest: IntArray  # by column: the first level at which some mixture of zones needs it
    sure: IntArray  # by column: the first level at which all do; past the top if there is none


class Rule(NamedTuple):
    """The same as ``Columns``, but as steps between the places of a padded grid.

    A line runs from a cell to one column at one level. There is a line for each level from the
    column's ``lowest`` up to its ``sure``, since only there does the mixture of zones matter.
    """

    tried_by: BoolArray
    lowest: IntArray
    sure: IntArray
    first_line: IntArray  # by column: its line at the lowest level; the higher ones follow it
    shares: FloatArray  # [line, zone]
    paths: IntArray  # [line, level]: the step to the line's cell on that level
    across: IntArray  # by column: the step within a level
    splits: IntArray  # [column, way, 2]: two nearer columns that add up to it; -1 after the last
    plane: int  # places in one padded level
    levels: int


def choose_columns(
    zone_map: ZoneMap,
    patterns: Sequence[SearchPattern],
    size: Triple,
    levels: int,
    progress: Progress,
) -> Columns:
    """Choose the columns that each zone tries.

    They are those of its own pattern, those of the steepest dip's pattern, and all the nearest.
    """
    steepest, flattest = (
        replace(zone_map.roses[0], pairs=((0.0, dip),))
        for dip in (zone_map.steepest, zone_map.flattest)
    )
    band = flattest.steeper + flattest.flatter
    height = min(max(math.ceil(_NEAR / max(band, 1e-3)), 2), levels)
    near = columns_around(replace(flattest, levels=height), size)
    within = near.must_go(height)
    shared = {
        *zip(near.east[within].tolist(), near.north[within].tolist(), strict=True),
        *_columns_of(minimum_search_pattern(steepest, size, progress), levels),
    }
    tried = [shared | _columns_of(pattern, levels) for pattern in patterns]
    listed = np.array(sorted(set().union(*tried)), dtype=np.int64).reshape(-1, 2)
    listed = listed[np.argsort(np.hypot(*(listed * size[:2]).T), kind="stable")]
    require_memory(24 * len(listed) * levels * len(tried), f"Joining {len(tried)} slope zones")
    shares = np.stack([_shares(rose, size, listed, levels) for rose in zone_map.roses], axis=-1)
    reaches = shares * np.arange(levels + 1)[:, None] >= 1
    lowest, sure = (
        np.where(holds.any(axis=1), holds.argmax(axis=1), levels + 1)
        for holds in map(np.asarray, (reaches.any(axis=2), reaches.all(axis=2)))
    )
    tried_by = np.array([[(e, n) in own for e, n in listed.tolist()] for own in tried], np.bool_)
    kept = lowest <= levels
    east, north = listed[kept].T
    return Columns(east, north, tried_by[:, kept], shares[kept], lowest[kept], sure[kept])


def rule_on(columns: Columns, size: Triple, row: int, plane: int) -> Rule:
    """Lay the columns on a padded grid that has this many places in a row and in a level."""
    levels = columns.shares.shape[1] - 1
    counts = np.minimum(columns.sure, levels + 1) - columns.lowest
    first_line = counts.cumsum() - counts
    column = np.repeat(np.arange(len(counts)), counts)
    top = np.arange(len(column)) - first_line[column] + columns.lowest[column]
    level = np.minimum(np.arange(levels + 1), top[:, None])
    east, north = (
        np.rint(along[column, None] * level / top[:, None]).astype(np.int64)
        for along in (columns.east, columns.north)
    )
    return Rule(
        tried_by=np.ascontiguousarray(columns.tried_by),
        lowest=columns.lowest,
        sure=columns.sure,
        first_line=first_line,
        shares=np.ascontiguousarray(columns.shares[column, top]),
        paths=(level * plane + north * row + east).astype(np.uint32),
        across=columns.north * row + columns.east,
        splits=_splits(columns, size),
        plane=plane,
        levels=levels,
    )


def arcs_of(rule: Rule, zone_at: IntArray, places: IntArray) -> tuple[IntArray, IntArray]:
    """Return how many arcs each place has, and the steps of all those arcs."""
    counts = np.empty(len(places), dtype=np.int64)
    steps = np.empty(len(places) * (len(rule.across) + 1), dtype=np.int32)
    _list_arcs(rule, zone_at, places, np.empty(len(rule.across), dtype=np.int64), counts, steps)
    return counts, steps[: counts.sum()].copy()


def _columns_of(pattern: SearchPattern, levels: int) -> set[tuple[int, int]]:
    return {(east, north) for level, east, north in pattern.offsets[1:].tolist() if level <= levels}


def _shares(rose: Slopes, size: Triple, columns: IntArray, levels: int) -> FloatArray:
    around = columns_around(rose, size, columns)
    return np.stack(
        [around.rise / around.least_tangent(level) for level in range(levels + 1)], axis=1
    )


def _splits(columns: Columns, size: Triple) -> IntArray:
    """Return the straightest ways to reach each column by way of a nearer one.

    The middle column lies between the two ends, so it is inside the grid.
    """
    offsets = np.column_stack([columns.east, columns.north])
    reach = int(np.abs(offsets).max(initial=0))
    number = np.full((2 * reach + 1,) * 2, -1)
    number[tuple((offsets + reach).T)] = np.arange(len(offsets))
    length = np.hypot(*(offsets * size[:2]).T)
    splits = np.full((len(offsets), _SPLITS, 2), -1, dtype=np.int64)
    for at, whole in enumerate(offsets):
        first = np.flatnonzero((offsets[:at] * (whole - offsets[:at]) >= 0).all(axis=1))
        second = number[tuple((whole - offsets[first] + reach).T)]
        first, second = first[second >= 0], second[second >= 0]
        best = np.argsort(length[first] + length[second], kind="stable")[:_SPLITS]
        splits[at, : len(best)] = np.column_stack([first[best], second[best]])
    return splits


@kernel
def _list_arcs(
    rule: Rule,
    zone_at: IntArray,
    places: IntArray,
    needs: IntArray,
    counts: IntArray,
    steps: IntArray,
) -> None:
    """Write each place's arcs: one straight up, and one to the lowest needed cell of each column.

    An arc that two shorter ones imply is left out. ``needs`` is working space, which holds the
    level at which the current place needs each column.
    """
    count = 0
    for index, place in enumerate(places):
        start = count
        steps[count] = rule.plane
        count += 1
        tried = rule.tried_by[zone_at[place]]
        for column in range(len(needs)):
            needs[column] = _NONE
            if not tried[column]:
                continue
            level = rule.lowest[column]
            while level <= rule.levels and not _reaches(rule, zone_at, place, column, level):
                level += 1
            if level <= rule.levels:
                needs[column] = level
                if not _is_implied(rule, zone_at, place, column, needs):
                    steps[count] = level * rule.plane + rule.across[column]
                    count += 1
        counts[index] = count - start


@kernel
def _reaches(rule: Rule, zone_at: IntArray, place: int, column: int, level: int) -> bool:
    """Return whether the cell at this place needs the cell that many levels up in the column."""
    if level >= rule.sure[column]:
        return True
    line = np.uint32(rule.first_line[column] + level - rule.lowest[column])
    shares, path, start = rule.shares[line], rule.paths[line], np.uint32(place)
    total = (shares[zone_at[start]] + shares[zone_at[start + path[np.uint32(level)]]]) / 2
    for passed in range(1, level):
        total += shares[zone_at[start + path[np.uint32(passed)]]]
    return bool(total >= 1)


@kernel
def _is_implied(rule: Rule, zone_at: IntArray, place: int, column: int, needs: IntArray) -> bool:
    """Return whether a cell that this one needs is sure to need the head of the column's arc."""
    for way in range(rule.splits.shape[1]):
        first, second = rule.splits[column, way, 0], rule.splits[column, way, 1]
        if first < 0:
            break
        rest = needs[column] - needs[first]
        if rest >= rule.lowest[second]:
            middle = place + needs[first] * rule.plane + rule.across[first]
            if rule.tried_by[zone_at[middle], second] and _reaches(
                rule, zone_at, middle, second, rest
            ):
                return True
    return False
