"""The slope audit: a pit's walls against the design dips, from geometry alone.

A violation is a mined block with unmined rock above it, centre to centre, more steeply than the
design dip plus ε₁. Every such pair counts, however far apart. The pattern is not consulted.
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Grid
from pitviz.model.zone_map import ZoneMap
from pitviz.optimize.verify.bundle_search import BundleSearch, zoned_steepness
from pitviz.optimize.verify.dip_limits import DipLimits, limits_of
from pitviz.optimize.verify.sight_lines import (
    TOO_STEEP,
    Report,
    Search,
    SightLines,
    joined,
    tops_of,
)
from pitviz.optimize.verify.tile_search import TileSearch
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.progress import Progress, silent

_TASK = "Auditing the slopes"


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
    design_dips, limits = limits_of(zone_map, grid.block_size)
    above, below, too_steep = _sight_lines(limits, dug, standing, report)
    violations = _lines(grid, design_dips, too_steep, report)
    both = joined(above, below)
    steepest_first = np.argsort(-both.steepness, kind="stable")
    walls = _lines(grid, design_dips, both, report).where(steepest_first)
    cells = np.concatenate([above.feet, below.heads])[steepest_first]
    kept = np.unique(cells % dug[0].size, return_index=True)[1]
    return Audit(
        violations.where(np.argsort(-violations.excess, kind="stable")),
        walls.where(kept),
        cells[kept],
        walls.where(np.delete(np.arange(len(cells)), kept)),
    )


def _sight_lines(
    limits: DipLimits, dug: BoolArray, standing: BoolArray, report: Report
) -> tuple[SightLines, SightLines, SightLines]:
    """Return the steepest lines of three kinds.

    They are those up from each column's floor, those down from the top of the rock that is left in
    it, and those of the blocks that violate. To look down, the model is turned through its centre.
    """
    from scipy.ndimage import binary_dilation

    turned, last = np.flip(dug).copy(), dug.size - 1
    turned_tops, tops = tops_of(turned), tops_of(standing)
    columns = binary_dilation(np.flip(turned_tops) >= 0)
    crests, floors = _cells(tops, columns), last - _cells(turned_tops, np.flip(columns))[::-1]
    down = _search(limits.turned(), turned, turned_tops, report).steepest(last - crests[::-1], 0.0)
    upward = _search(limits, standing, tops, report)
    above = upward.steepest(floors, 0.0)
    failing = above.where(above.steepness > TOO_STEEP)
    too_steep = joined(failing, upward.too_steep_over(dug, floors, failing.feet))
    return above, SightLines(last - down.heads, last - down.feet, down.steepness), too_steep


def _search(limits: DipLimits, targets: BoolArray, tops: IntArray, report: Report) -> Search:
    if limits.is_zoned:
        return BundleSearch(limits, targets, tops, report)
    return TileSearch(limits, tops, report)


def _cells(levels: IntArray, columns: BoolArray) -> IntArray:
    """Return the cell at its level in each of these columns, unless that level is -1."""
    found = np.flatnonzero(columns & (levels >= 0))
    return np.asarray(levels.ravel()[found].astype(np.int64) * columns.size + found)


def _lines(grid: Grid, design_dips: DipLimits, lines: SightLines, report: Report) -> Lines:
    shape, (dx, dy, dz), (feet, heads, _) = grid.array_shape, grid.block_size, lines
    up, north, east = np.subtract(np.unravel_index(heads, shape), np.unravel_index(feet, shape))
    offset = north + shape[1] - 1, east + shape[2] - 1
    if design_dips.is_zoned:
        steepness = zoned_steepness(design_dips, feet, heads, report)
    else:
        steepness = up * design_dips.per_level[offset]
    return Lines(
        feet,
        heads,
        azimuths=(np.degrees(np.arctan2(east * dx, north * dy)) + grid.bearing) % 360,
        dips=np.degrees(np.arctan2(up * dz, np.hypot(east * dx, north * dy))),
        design_dips=np.degrees(np.arctan(up * design_dips.rise[offset] / steepness)),
        levels=up,
    )
