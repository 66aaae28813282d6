"""The exact optimum of one section, with a different dip on each side (Giannini 1990, §4.2)."""

import math

import numpy as np

from pitviz.model.block_model import Graph
from pitviz.optimize.slopes.precedence import GraphPrecedence
from pitviz.optimize.solvers.pseudoflow import Pseudoflow
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.progress import Progress


def section_pit(
    values: IntArray,
    centres: FloatArray,
    bench: float,
    dips: tuple[float, float],
    progress: Progress,
) -> BoolArray:
    """Return the mined cells of the section. They and ``values`` are indexed by [level, column].

    ``centres`` are the distances of the columns along the section, and ``bench`` is the height of a
    level. The dips are those of the left wall and the right wall.
    """
    nz, count = values.shape
    runs = centres - centres[:, None]
    tangents = np.where(runs < 0, *(math.tan(math.radians(dip)) for dip in dips))
    # A cell in column a needs the cell that is ``levels[a, b]`` higher in column b.
    levels = np.maximum(np.ceil(abs(runs) * tangents / bench - 1e-9), 1).astype(np.int64)
    tails, heads = [], []
    for column, up in enumerate(levels):
        progress("Optimizing the section", None)
        near = np.flatnonzero(up < nz)
        # An arc is left out if two shorter ones already imply it.
        is_implied = (up[near, None] + levels[np.ix_(near, near)] <= up[near]).any(axis=0)
        near = near[~is_implied]
        level, which = np.nonzero(np.arange(nz)[:, None] + up[near] < nz)
        tails.append(level * count + column)
        heads.append((level + up[near[which]]) * count + near[which])
    order = np.argsort(np.concatenate(tails), kind="stable")
    first = np.searchsorted(np.concatenate(tails)[order], np.arange(values.size + 1))
    places = np.arange(values.size, dtype=np.uint32)
    arcs = GraphPrecedence(Graph(first, np.concatenate(heads)[order]), places).arcs
    closure = Pseudoflow(arcs).solve(places, values.ravel(), "Optimizing the section", progress)
    return closure.mined.reshape(values.shape)
