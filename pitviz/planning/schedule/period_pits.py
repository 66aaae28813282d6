"""The pit at the end of each period of a schedule."""

import numpy as np

from pitviz.model.grid import Grid
from pitviz.optimize.nested_pits import pit_numbers
from pitviz.optimize.slopes.column_cones import depths_of
from pitviz.optimize.slopes.precedence import GraphPrecedence, SlopePrecedence
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.progress import Progress


def period_numbers(
    precedence: SlopePrecedence | GraphPrecedence,
    grid: Grid,
    rock: BoolArray,
    cells: IntArray,
    periods: IntArray,
    count: int,
    progress: Progress,
) -> IntArray:
    """Return by cell of the grid the period in which it is mined, from 1; 0 if it is left.

    ``cells`` are the scheduled rock, and their ``periods`` count from 0, with ``count`` for a
    block that is left. Air goes with the first rock that needs it.
    """
    held_by = np.zeros(grid.size, dtype=np.uint16)
    held_by[cells] = count - periods
    if not isinstance(precedence, GraphPrecedence):
        for pits in range(1, count + 1):  # from the last period's pit to the first
            depths = depths_of(held_by.reshape(precedence.shape) >= pits)
            depths = precedence.close(depths, None, lambda *_: progress("Scheduling", None))
            held_by[grid.dug_to(depths) & ~rock] = pits
    return pit_numbers(held_by, count)
