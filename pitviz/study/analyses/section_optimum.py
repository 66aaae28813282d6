"""The exact two-dimensional optimum along a section line."""

import numpy as np

from pitviz.model.sections import Line
from pitviz.optimize.bound.section_pit import section_pit
from pitviz.optimize.integer_values import ScaledValues
from pitviz.study.result import Result
from pitviz.support.arrays import BoolArray
from pitviz.support.progress import Progress
from pitviz.valuation.block_values import BlockValues


def section_optimum(result: Result, line: Line, progress: Progress) -> BoolArray:
    """Return, for each cell of the grid, whether the section's optimal pit holds it.

    Each of the two walls takes the dip for its own azimuth, from the zone that the line cuts most.
    """
    grid, zone_map = result.model.grid, result.zone_map
    edges, y, x = line.profile(grid)
    mined = np.zeros(grid.array_shape, dtype=np.bool_)
    if len(x) and zone_map is not None:
        rose = zone_map.roses[int(np.bincount(zone_map.numbers[:, y, x].ravel()).argmax())]
        left, right = rose.dip_at(line.azimuth(grid) - grid.bearing + np.array([180.0, 0.0]))
        # A block counts for as much of the line as passes through it.
        values = result.values.base.reshape(grid.array_shape)[:, y, x] * (
            np.diff(edges) / np.diff(edges).max()
        ).round(9)
        scaled = ScaledValues(BlockValues.of_rock(values.ravel())).at(1.0).reshape(values.shape)
        centres = (edges[1:] + edges[:-1]) / 2
        mined[:, y, x] = section_pit(scaled, centres, grid.block_size[2], (left, right), progress)
    return mined.ravel()
