"""From a model and its slopes to the precedence that the solvers and the proof are given."""

from typing import NamedTuple, TypeAlias

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.caveats import Caveat
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.slopes import Slopes
from pitviz.model.zone_map import ZoneMap
from pitviz.optimize.slopes.assign_zones import lay_zones
from pitviz.optimize.slopes.out_of_bounds import barred_heights
from pitviz.optimize.slopes.pattern import SearchPattern, minimum_search_pattern
from pitviz.optimize.slopes.precedence import GraphPrecedence, GridPrecedence
from pitviz.optimize.verify import certificate
from pitviz.optimize.verify.zoned_rules import Tables, ZonedRules
from pitviz.optimize.zones.zoned_precedence import ZonedPrecedence
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.progress import Progress, silent

AnyPrecedence: TypeAlias = GridPrecedence | ZonedPrecedence | GraphPrecedence

_NO_LIMITS = Limits()


class Walls(NamedTuple):
    """The precedence of a model, and the zones, patterns and limits that it was built from."""

    zone_map: ZoneMap | None  # None where the model has its own precedence
    patterns: tuple[SearchPattern, ...]  # by zone
    barred: IntArray  # (ny, nx): the cells of each column, from the bottom, that are out of bounds
    is_restricted: bool  # whether any cell is out of bounds, or the edges are closed
    warnings: tuple[Caveat, ...]
    precedence: AnyPrecedence


def build_walls(
    model: BlockModel, slopes: Slopes, closed: bool, progress: Progress, limits: Limits = _NO_LIMITS
) -> Walls:
    """Build the precedence. With ``closed`` edges, no cell may need rock beyond the sides."""
    barred, warnings = barred_heights(model, limits)
    restriction = barred, closed or bool(barred.any())
    if model.graph is not None:
        rows = _under(model, barred)[model.cells] if barred.any() else None
        graph = GraphPrecedence(model.graph, model.cells, rows)
        return Walls(None, (), *restriction, tuple(warnings), graph)
    zone_map, size, ground = lay_zones(model, slopes, progress), model.grid.block_size, model.ground
    patterns = tuple(minimum_search_pattern(rose, size, progress) for rose in zone_map.roses)
    precedence = (
        GridPrecedence(patterns[0], ground, model.grid.shape[2], closed, progress, barred)
        if zone_map.is_uniform
        else ZonedPrecedence(zone_map, patterns, size, ground, closed, progress, barred)
    )
    return Walls(zone_map, patterns, *restriction, (*zone_map.warnings, *warnings), precedence)


def rules_of(
    model: BlockModel, walls: Walls, closed: bool, progress: Progress
) -> certificate.Rules:
    """Return the same constraints in the certificate's own terms."""
    if model.graph is not None:
        return certificate.GraphRules(model.graph, model.cells, _under(model, walls.barred))
    outside, floor = model.ground * closed, walls.barred
    if isinstance(zoned := walls.precedence, ZonedPrecedence):
        tables, numbers = Tables(*zoned.grid.columns), zoned.grid.numbers
        return ZonedRules(tables, numbers, outside, floor, zoned.forbidden)
    offsets = walls.patterns[0].offsets
    if walls.is_restricted:
        floor = certificate.lowest_allowed(outside, floor, offsets, progress)
    return certificate.GridRules(model.grid.array_shape, offsets, floor)


def _under(model: BlockModel, heights: IntArray) -> BoolArray:
    return ~model.grid.dug_to(model.grid.shape[2] - heights)


def cone_of(model: BlockModel, slopes: Slopes, cell: int, progress: Progress = silent) -> BoolArray:
    """Return a mask of this cell and of all the cells that must be mined before it."""
    cone = np.zeros(model.grid.size, dtype=np.bool_)
    cone[cell] = True
    precedence = build_walls(model, slopes, False, progress).precedence
    if not isinstance(precedence, GraphPrecedence):
        return model.grid.dug_to(precedence.ore_cones(cone, progress))
    assert model.graph is not None
    first, heads = model.graph
    rows = np.flatnonzero(model.cells == cell)
    while len(rows):
        progress("Finding the cone", None)
        rows = np.unique(np.concatenate([heads[first[row] : first[row + 1]] for row in rows]))
        rows = rows[~cone[model.cells[rows]]]
        cone[model.cells[rows]] = True
    return cone
