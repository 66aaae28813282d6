"""From a model and its slopes to the precedence that the solvers and the proof are given."""

from typing import NamedTuple

import numpy as np

from pitviz.model.arrays import BoolArray
from pitviz.model.block_model import BlockModel
from pitviz.model.progress import Progress, silent
from pitviz.model.slopes import Slopes
from pitviz.model.zoning import Zoning
from pitviz.optimize import certificate
from pitviz.optimize.pattern import Pattern, minimum_search_pattern
from pitviz.optimize.precedence import GraphPrecedence, GridPrecedence
from pitviz.optimize.zoned import ZonedPrecedence
from pitviz.study.zoning import lay_zones


class Walls(NamedTuple):
    zoning: Zoning | None  # None where the model has its own precedence
    patterns: tuple[Pattern, ...]  # by zone
    precedence: GridPrecedence | ZonedPrecedence | GraphPrecedence


def build_walls(model: BlockModel, slopes: Slopes, closed: bool, progress: Progress) -> Walls:
    if model.graph is not None:
        return Walls(None, (), GraphPrecedence(model.graph, model.cells))
    zoning, size = lay_zones(model, slopes, progress), model.grid.block_size
    patterns = tuple(minimum_search_pattern(rose, size, progress) for rose in zoning.roses)
    if zoning.is_uniform:
        levels = model.grid.shape[2]
        return Walls(
            zoning, patterns, GridPrecedence(patterns[0], model.ground, levels, closed, progress)
        )
    return Walls(
        zoning, patterns, ZonedPrecedence(zoning, patterns, size, model.ground, closed, progress)
    )


def rules_of(
    model: BlockModel, walls: Walls, closed: bool, progress: Progress
) -> certificate.Rules:
    """The same constraints, in the certificate's own terms."""
    if model.graph is not None:
        return certificate.GraphRules(model.graph, model.cells)
    if isinstance(zoned := walls.precedence, ZonedPrecedence):
        first, steps, groups, _ = zoned.arcs
        outside = model.ground if closed else np.zeros_like(model.ground)
        groups = groups.reshape(zoned.padded_shape)
        return certificate.ZonedRules(zoned.shape, first, steps, groups, outside)
    offsets, floor = walls.patterns[0].offsets, np.zeros_like(model.ground)
    if closed:
        floor = certificate.closed_edge_floor(model.ground, offsets, progress)
    return certificate.GridRules(model.grid.array_shape, offsets, floor)


def cone_of(model: BlockModel, slopes: Slopes, cell: int, progress: Progress = silent) -> BoolArray:
    """By cell: this one, and all that must be mined before it."""
    cone = np.zeros(model.grid.size, dtype=np.bool_)
    cone[cell] = True
    precedence = build_walls(model, slopes, False, progress).precedence
    if not isinstance(precedence, GraphPrecedence):
        nz = model.grid.shape[2]
        return (np.arange(nz)[:, None, None] >= nz - precedence.ore_cones(cone, progress)).ravel()
    assert model.graph is not None
    first, heads = model.graph
    rows = np.flatnonzero(model.cells == cell)
    while len(rows):
        progress("Finding the cone", None)
        rows = np.unique(np.concatenate([heads[first[row] : first[row + 1]] for row in rows]))
        rows = rows[~cone[model.cells[rows]]]
        cone[model.cells[rows]] = True
    return cone
