"""The minimum search pattern (Giannini 1990, §2.4): the offsets from a cell to those it needs.

The apex is the cell at the bottom of the cone. In the thesis's symbols, α is the dip, and a wall
may be ε₁ steeper or ε₂ flatter.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Triple, check_block_size
from pitviz.model.settings.slopes import Slopes
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.jit import kernel
from pitviz.support.progress import Progress, silent
from pitviz.support.size_limits import MAX_PATTERN_ARCS, MAX_PATTERN_REACH

# Tangents have this much slack, so that a block exactly on the cone is not lost to rounding.
_SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class SearchPattern:
    offsets: IntArray  # rows of (level, east, north), lowest level first; the first is (1, 0, 0)

    @property
    def arcs(self) -> int:
        return len(self.offsets)

    @property
    def max_level(self) -> int:
        return int(self.offsets[-1, 0])


class ColumnsAround(NamedTuple):
    """The columns around the apex, nearest first. Each array has an entry for each column."""

    east: IntArray
    north: IntArray
    rise: FloatArray  # tangent of the angle to the column's block one level up
    flat: FloatArray  # tan(α − ε₂)
    steep: FloatArray  # tan(α + ε₁)
    critical: FloatArray  # n_c, the highest level that is held to the flat tangent

    def must_go(self, level: int) -> IntArray:
        """Return the indices of the columns whose block at this level is mined before the apex."""
        return np.flatnonzero(level * self.rise >= self.least_tangent(level))

    def least_tangent(self, level: int) -> FloatArray:
        """Return the tangent from which each column's block at this level must be mined first."""
        far = level / (level + 1) * self.steep + _SLACK
        return np.where(level <= self.critical, self.flat - _SLACK, far)


def minimum_search_pattern(
    slopes: Slopes, block_size: Triple, progress: Progress = silent
) -> SearchPattern:
    """Return the fewest offsets whose sums reach every block that the slopes say must go first.

    Level by level, such a block becomes an offset unless a sum of lower offsets already reaches it.
    """
    check_block_size(block_size)
    reach_x, reach_y = _reach(slopes, block_size)
    around = columns_around(slopes, block_size)
    width = 2 * reach_x + 1
    apex = reach_y * width + reach_x
    steps = around.north * width + around.east

    reached = np.zeros(width * (2 * reach_y + 1), dtype=np.bool_)
    reached[apex] = True
    first_reached = [np.array([apex])]  # by level: the columns that it is the first to reach
    added: list[IntArray] = [np.zeros(0, dtype=np.int64)]  # by level: indices into ``around``
    offsets = [(1, 0, 0)]
    for level in range(1, slopes.levels + 1):
        before = reached.copy()
        for lower in range(1, level):
            progress("Building the pattern", level / slopes.levels)
            _mark_sums(reached, first_reached[level - lower], steps[added[lower]])
        needed = around.must_go(level)
        new = needed[~reached[apex + steps[needed]]]
        if len(offsets) + len(new) > MAX_PATTERN_ARCS:
            raise InputError(
                f"These slopes need a pattern of more than {MAX_PATTERN_ARCS:,} arcs, which is "
                "the limit. Raise the tolerance, or use fewer levels."
            )
        reached[apex + steps[new]] = True
        added.append(new)
        first_reached.append(np.flatnonzero(reached & ~before))
        offsets += [(level, around.east[column], around.north[column]) for column in new]
    return SearchPattern(np.array(offsets, dtype=np.int64))


def _reach(slopes: Slopes, block_size: Triple) -> tuple[int, int]:
    """Return the blocks east and north that hold the whole cone, and so every sum of offsets."""
    dx, dy, dz = block_size
    flattest = slopes.flattest - slopes.flatter
    radius = slopes.levels * dz / max(math.tan(math.radians(flattest)) - _SLACK, _SLACK)
    reach = radius / min(dx, dy)
    if reach > MAX_PATTERN_REACH:
        raise InputError(
            f"At {flattest:g}° over {slopes.levels} levels the pattern reaches {reach:,.0f} blocks "
            f"out, and the limit is {MAX_PATTERN_REACH}. Use fewer levels or a steeper dip."
        )
    return int(radius / dx) + 1, int(radius / dy) + 1


def columns_around(
    slopes: Slopes, block_size: Triple, columns: IntArray | None = None
) -> ColumnsAround:
    """Describe these rows of (east, north), or else every column within the pattern's reach."""
    dx, dy, dz = block_size
    if columns is None:
        reach_x, reach_y = _reach(slopes, block_size)
        north, east = np.mgrid[-reach_y : reach_y + 1, -reach_x : reach_x + 1].reshape(2, -1)
        nearest_first = np.argsort(np.hypot(east * dx, north * dy), kind="stable")[1:]
        east, north = east[nearest_first], north[nearest_first]
    else:
        east, north = columns.T
    dip = slopes.dip_at(np.degrees(np.arctan2(east * dx, north * dy)))
    flat = np.tan(np.radians(dip - slopes.flatter))
    steep = np.tan(np.radians(dip + slopes.steeper))
    with np.errstate(divide="ignore"):
        # The thesis prints n_c truncated, but its tables come from n_c rounded to nearest.
        critical = np.floor(flat / (steep - flat) + 0.5)
    return ColumnsAround(east, north, dz / np.hypot(east * dx, north * dy), flat, steep, critical)


@kernel
def _mark_sums(reached: np.ndarray, columns: IntArray, steps: IntArray) -> None:
    for step in steps:
        for column in columns:
            reached[column + step] = True
