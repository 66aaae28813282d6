"""Finding the gaps in a series of shells, and splitting them into parts of like tonnage.

A gap is a shell that adds far more than its share to the one before. Its ring is cut as a pit of
a given tonnage is, so each part obeys the slopes but need not be the optimum at any step.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Grid
from pitviz.optimize.constrained.tonnage import Cutter
from pitviz.optimize.nested_pits import pit_numbers
from pitviz.optimize.shells.parametrisations import Family
from pitviz.optimize.slopes.precedence import Precedence
from pitviz.optimize.solver_choice import SolverChoice
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.progress import Progress

_GAP = 0.2  # A ring is a gap if it holds over this share of the largest shell, and twice the mean.
_PART = 0.1  # Each part of a split gap holds at most about this share of the largest shell.


class SplitShells(NamedTuple):
    numbers: IntArray  # by cell: the first of the new shells that holds it, from 1; 0 for none
    parts: IntArray  # by old shell: how many shells it has become


def find_gaps(sizes: Sequence[float]) -> tuple[int, ...]:
    """Return the shells, counted from 1, that are gaps. A size includes the shells inside it."""
    least = sizes[-1] * max(_GAP, 2 / len(sizes))
    return tuple((np.flatnonzero(np.diff([0, *sizes]) > least) + 1).tolist())


def split_gaps(
    precedence: Precedence,
    grid: Grid,
    family: Family,
    steps: Sequence[float],
    numbers: IntArray,
    weights: FloatArray,
    gaps: Sequence[int],
    progress: Progress,
    choice: SolverChoice | None = None,
) -> SplitShells:
    """Cut each of the ``gaps`` into several shells, and number all the shells again.

    ``steps`` are by shell. ``numbers`` gives each cell's first shell, and ``weights`` its tonnes.
    """
    region = precedence.region(family.ore(steps[-1]), progress)
    solver = (choice or SolverChoice()).on(precedence, region.places, progress)
    cutter = Cutter(precedence, solver, grid, progress)
    sizes = np.bincount(numbers, weights, len(steps) + 1)[1:]
    parts = np.ones(len(sizes), dtype=np.int64)
    for shell in gaps:
        parts[shell - 1] = math.ceil(sizes[shell - 1] / (_PART * sizes.sum()))
    total = int(parts.sum())
    # Count the new shells that hold each cell, as if every gap were mined in its last part.
    held_by = np.zeros(len(numbers), dtype=np.uint16)
    held_by[region.cells] = np.append(0, total + 1 - parts.cumsum())[numbers[region.cells]]
    for shell in gaps:
        ring = region.where(numbers[region.cells] == shell)
        for left in range(int(parts[shell - 1]), 1, -1):
            values, tonnes = family.at(steps[shell - 1], ring.cells), weights[ring.cells]
            chosen = cutter.cut(ring, values, tonnes, tonnes.sum() / left, False).chosen
            held_by[ring.cells[chosen]] += left - 1
            ring = ring.where(~chosen)
    precedence.add_needed_air(held_by, progress)
    return SplitShells(pit_numbers(held_by, total), parts)
