"""The slope audit: a pit's walls against the design dips, from geometry alone.

A violation is a mined block with unmined rock above it, centre to centre, more steeply than the
design dip plus ε₁. Every such pair counts, however far apart. The pattern is not consulted.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Grid
from pitviz.model.zone_map import ZoneMap
from pitviz.optimize.verify.sight_lines import (
    NO_LINE,
    DipLimits,
    limits_of,
    steepest_lines,
    steepness_of,
    targets_of,
)
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.progress import Progress, silent

_TASK = "Auditing the slopes"
_TOO_STEEP = 1 + 1e-9  # A block exactly on the limit is no violation.


class Lines(NamedTuple):
    """Lines from the centres of mined blocks up to those of unmined rock. Angles are degrees."""

    feet: IntArray  # cells
    heads: IntArray  # cells
    azimuths: FloatArray  # from true north
    dips: FloatArray
    design_dips: FloatArray  # the overall dip that the zones on the line allow, without tolerance
    levels: IntArray  # the height of each line

    @property
    def excess(self) -> FloatArray:
        """The degrees by which each line is steeper than its design dip."""
        return self.dips - self.design_dips

    def where(self, keep: BoolArray | IntArray) -> "Lines":
        return Lines._make(part[keep] for part in self)


@dataclass(frozen=True, eq=False)
class Audit:
    violations: Lines  # the worst line of each block that violates, the worst first
    walls: Lines  # for each column of the pit or its crest, the line nearest to the limit
    wall_cells: IntArray  # by wall line: its end that is in that column
    lesser_walls: Lines  # for a column with both a line up and a line down, the other of the two


def audit_slopes(
    grid: Grid, zone_map: ZoneMap, mined: BoolArray, rock: BoolArray, progress: Progress = silent
) -> Audit:
    """Audit a pit of any shape. ``mined`` and ``rock`` have an entry for each cell."""
    shape, report = grid.array_shape, partial(progress, _TASK, None)
    dug, standing = (mined & rock).reshape(shape), (~mined & rock).reshape(shape)
    limits = limits_of(zone_map, grid.block_size, zone_map.roses[0].steeper)
    design_dips = limits_of(zone_map, grid.block_size, 0.0)
    violations = _lines(grid, design_dips, *_violations(limits, dug, standing, report))
    feet, heads, cells = _walls(limits, dug, standing, report)
    walls = _lines(grid, design_dips, feet, heads)
    kept = np.unique(cells % dug[0].size, return_index=True)[1]
    return Audit(
        violations.where(np.argsort(-violations.excess, kind="stable")),
        walls.where(kept),
        cells[kept],
        walls.where(np.delete(np.arange(len(cells)), kept)),
    )


def _lowest(cells: BoolArray, columns: BoolArray) -> IntArray:
    """Return the lowest of these cells in each of these columns that has any."""
    found = np.flatnonzero(cells.any(axis=0) & columns)
    return np.asarray(cells.argmax(axis=0).ravel()[found] * columns.size + found)


def _violations(
    limits: DipLimits, dug: BoolArray, standing: BoolArray, report: Callable[[], object]
) -> tuple[IntArray, IntArray]:
    """Return the foot and the head of the steepest line from each block that violates.

    The search climbs each column from its floor, for as long as any line could be too steep.
    """
    targets, columns = targets_of(standing), np.asarray(dug.any(axis=0))
    feet = _lowest(dug, columns)
    found = [(feet[:0], feet[:0])]
    while len(feet):
        heads, could = steepest_lines(limits, targets, feet, _TOO_STEEP, report)
        violates = (heads != NO_LINE) & dug.ravel()[feet]
        found.append((feet[violates], heads[violates]))
        feet = feet[could] + columns.size
    feet, heads = map(np.concatenate, zip(*found, strict=True))
    return feet, heads


def _walls(
    limits: DipLimits, dug: BoolArray, standing: BoolArray, report: Callable[[], object]
) -> tuple[IntArray, IntArray, IntArray]:
    """Return the foot, the head and the column's own end of its lines, with the steepest first.

    Each column's lines are sought upward from its floor, and downward from the top of the rock that
    is left in it.
    """
    from scipy.ndimage import binary_dilation

    columns, last = binary_dilation(dug.any(axis=0)), dug.size - 1
    floors = _lowest(dug, columns)
    above, _ = steepest_lines(limits, targets_of(standing), floors, 0.0, report)
    tops = _lowest(np.flip(standing), np.flip(columns))
    below, _ = steepest_lines(limits.turned(), targets_of(np.flip(dug)), tops, 0.0, report)
    has_line = np.concatenate([above, below]) != NO_LINE
    feet, heads, cells = (
        np.concatenate(ends)[has_line]
        for ends in ((floors, last - below), (above, last - tops), (floors, last - tops))
    )
    steepest_first = np.argsort(-steepness_of(limits, dug.shape, feet, heads), kind="stable")
    return feet[steepest_first], heads[steepest_first], cells[steepest_first]


def _lines(grid: Grid, design_dips: DipLimits, feet: IntArray, heads: IntArray) -> Lines:
    shape, (dx, dy, dz) = grid.array_shape, grid.block_size
    up, north, east = np.subtract(np.unravel_index(heads, shape), np.unravel_index(feet, shape))
    rise = design_dips.rise[north + shape[1] - 1, east + shape[2] - 1]
    return Lines(
        feet,
        heads,
        azimuths=(np.degrees(np.arctan2(east * dx, north * dy)) + grid.bearing) % 360,
        dips=np.degrees(np.arctan2(up * dz, np.hypot(east * dx, north * dy))),
        design_dips=np.degrees(
            np.arctan(up * rise / steepness_of(design_dips, shape, feet, heads))
        ),
        levels=up,
    )
