"""The best pit when each ore block pays only if one given square is mined with it."""

import numpy as np

from pitviz.optimize.constrained.square import Square
from pitviz.optimize.slopes.precedence import Arcs, SlopePrecedence
from pitviz.optimize.solvers.pseudoflow import Pseudoflow
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.progress import Progress

NO_SQUARE = -1


def closure_of_squares(
    precedence: SlopePrecedence,
    square: Square,
    places: IntArray,
    values: IntArray,
    corners: IntArray,
    progress: Progress,
) -> BoolArray:
    """Return whether the cell at each of these places is mined.

    ``corners`` has the place of the corner of each ore cell's square, and otherwise ``NO_SQUARE``.
    Each square is a node of its own, which earns the value of its ore and needs all of its cells.
    """
    has_square = corners != NO_SQUARE
    distinct, which = np.unique(corners[has_square], return_inverse=True)
    earnings = np.zeros(len(distinct), dtype=np.int64)
    np.add.at(earnings, which, values[has_square])

    # The squares have a second copy of the places, after the cells', and share one group of arcs.
    first, steps, group_at, size = precedence.arcs
    north, east = np.indices(square).reshape(2, -1)
    steps = np.append(steps, north * precedence.row + east - size).astype(np.int32)
    groups = np.zeros(2 * size, dtype=np.uint32)
    groups[: len(group_at)], groups[size + distinct] = group_at, len(first) - 1
    solver = Pseudoflow(Arcs(np.append(first, np.uint32(len(steps))), steps, groups, 2 * size))
    nodes = np.append(places, size + distinct).astype(np.uint32)
    found = solver.solve(nodes, np.append(values.clip(max=0), earnings), "", progress)
    return found.mined[: len(places)]
