"""The exact two-dimensional optimum along a section line."""

from typing import NamedTuple

import numpy as np

from pitviz.model.sections import Line
from pitviz.optimize.bound.section_pit import section_pit
from pitviz.optimize.integer_values import ScaledValues
from pitviz.study.result import Result
from pitviz.support.arrays import BoolArray, FloatArray
from pitviz.support.progress import Progress
from pitviz.valuation.block_values import BlockValues


class SectionOptimum(NamedTuple):
    mined: BoolArray  # by cell of the grid
    zone: str | None  # whose dips it has; None if the slopes have no zones
    dips: tuple[float, float]  # of the left wall and the right wall


def section_optimum(result: Result, line: Line, progress: Progress) -> SectionOptimum | None:
    """Return the section's optimal pit, or None if the line misses the grid or it has no slopes.

    Each of the two walls takes the dip for its own azimuth. The dips are those of the zone that
    has the most rock in the study's pit on this section, or failing that in the cones of its ore.
    """
    grid, zone_map = result.model.grid, result.zone_map
    edges, y, x = line.profile(grid)
    if not len(x) or zone_map is None:
        return None
    base = result.values.base.reshape(grid.array_shape)[:, y, x]
    rock = result.values.rock.reshape(grid.array_shape)[:, y, x]
    pit = result.mined.reshape(grid.array_shape)[:, y, x]
    # A block counts for as much of the line as passes through it.
    shares = (np.diff(edges) / np.diff(edges).max()).round(9)
    centres, bench = (edges[1:] + edges[:-1]) / 2, grid.block_size[2]
    if not (pit & rock).any():
        pit = _ore_cones(base > 0, centres / bench, zone_map.steepest)
    counted = pit & rock if (pit & rock).any() else rock
    zone = int(np.bincount(zone_map.numbers[:, y, x].ravel(), (counted * shares).ravel()).argmax())
    azimuths = line.azimuth(grid) - grid.bearing + np.array([180.0, 0.0])
    left, right = zone_map.roses[zone].dip_at(azimuths).tolist()
    scaled = ScaledValues(BlockValues.of_rock((base * shares).ravel())).at(1.0).reshape(base.shape)
    mined = np.zeros(grid.array_shape, dtype=np.bool_)
    mined[:, y, x] = section_pit(scaled, centres, bench, (left, right), progress)
    name = zone_map.names[zone] if len(zone_map.names) > 1 else None
    return SectionOptimum(mined.ravel(), name, (left, right))


def _ore_cones(ore: BoolArray, centres: FloatArray, dip: float) -> BoolArray:
    """Return by [level, column] the cones of the ore. ``centres`` are in heights of a level."""
    lowest = np.where(ore.any(axis=0), ore.argmax(axis=0), np.inf)
    rises = abs(centres[:, None] - centres) * np.tan(np.radians(dip))
    return np.asarray(np.arange(len(ore))[:, None] >= (lowest + rises).min(axis=1) - 1e-9)
