"""The rule where slope zones meet, as tables that hold for any grid.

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
from pitviz.support.progress import Progress
from pitviz.support.size_limits import require_memory

# Near the apex every column of the cone is tried, and not just those of a pattern. That goes up to
# a height of this divided by the sum of the two tolerances.
_NEAR = 8  # levels × degrees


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

    @property
    def levels(self) -> int:
        return int(self.shares.shape[1] - 1)

    @property
    def reach(self) -> int:
        """The most columns that an arc spans along either axis."""
        return int(np.abs([*self.east, *self.north, 1]).max())

    def steepest_offsets(self) -> IntArray:
        """Return rows of (level, east, north) that every cell needs, whatever its zones."""
        kept = self.tried_by.all(axis=0) & (self.sure <= self.levels)
        return np.column_stack([self.sure, self.east, self.north])[kept]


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
    known = dict(zip(zone_map.roses, patterns, strict=True)).get(steepest)
    shared = {
        *zip(near.east[within].tolist(), near.north[within].tolist(), strict=True),
        *_columns_of(known or minimum_search_pattern(steepest, size, progress), levels),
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


def _columns_of(pattern: SearchPattern, levels: int) -> set[tuple[int, int]]:
    return {(east, north) for level, east, north in pattern.offsets[1:].tolist() if level <= levels}


def _shares(rose: Slopes, size: Triple, columns: IntArray, levels: int) -> FloatArray:
    around = columns_around(rose, size, columns)
    return np.stack(
        [around.rise / around.least_tangent(level) for level in range(levels + 1)], axis=1
    )
