"""Building a scheduling problem: its blocks, its periods and their limits, and its graph."""

import math
from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Grid
from pitviz.model.settings.plan import Plan, by_period
from pitviz.optimize.slopes.explicit_arcs import Digraph, write_out
from pitviz.optimize.slopes.precedence import GraphPrecedence, Precedence, Region
from pitviz.planning.cash_flow import Rates
from pitviz.planning.schedule.bench_precedence import panel_graph
from pitviz.planning.schedule.problem import Problem
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_PERIODS
from pitviz.valuation.ledger import Ledger

_TASK = "Preparing the schedule"
_SPARE = 2  # periods beyond what the capacities alone need
_BYTES_AN_ARC = 40
_NAMES = ("rock", "mill feed", "waste")
_FEED = _NAMES.index("mill feed")


class Resources(NamedTuple):
    """What each block uses of the things that are limited, and the limits in each period."""

    uses: FloatArray  # [resource, cell of the region]
    lower: FloatArray  # [resource, period]; infinite where there is no limit
    upper: FloatArray
    names: tuple[str, ...]
    usual_periods: int | None = None  # It is given if the limits run on to the most periods.


class ScheduleGraph(NamedTuple):
    """The precedence of a schedule. Its first nodes are blocks, and any others weigh nothing."""

    blocks: BoolArray | slice  # picks the block nodes from the cells of the region
    arcs: Digraph
    lags: IntArray  # int8, by arc: 1 if its head must be mined a period before its tail


class NeedsLowerBlockError(InputError):
    """In the model's own precedence a block needs a lower one, so benches cannot be followed."""


def may_need_losing_blocks(uses: FloatArray, lower: FloatArray) -> bool:
    """Return whether a block outside the optimal pit can help. With upper limits alone none can."""
    return bool((uses < 0).any() or (lower > 0).any())


def pit_region(
    precedence: Precedence, pit: BoolArray, rock: BoolArray, progress: Progress
) -> Region:
    """Return the cells of this pit that a schedule must order: its rock, and the air between."""
    region = precedence.region(pit & rock, progress)
    return region.where(pit[region.cells])


def count_periods(plan: Plan, totals: FloatArray, benches: int) -> int:
    """Return the plan's number of periods, or else enough for this rock, ore and waste."""
    periods = plan.periods
    if not periods:
        is_short = plan.capacities(MAX_PERIODS).cumsum(axis=1) < totals[:, None]
        periods = int(is_short.any(axis=0).sum()) + 1 + _SPARE
        if plan.max_benches:
            periods += math.ceil(benches / plan.max_benches)
    if periods > MAX_PERIODS:
        raise InputError(
            f"At these capacities the pit takes over {MAX_PERIODS} periods, which is the limit. "
            "Raise them, or give the number of periods."
        )
    return periods


def plan_resources(plan: Plan, amounts: FloatArray, levels: IntArray) -> Resources:
    """Return those of rock, mill feed and waste that the plan limits.

    ``amounts`` is [rock, ore or waste, block], and ``levels`` gives each block's bench.
    """
    totals = amounts.sum(axis=1)
    usual, periods = (
        count_periods(plan, totals, len(np.unique(levels))),
        plan.periods or MAX_PERIODS,
    )
    lower, upper = np.full((3, periods), -np.inf), plan.capacities(periods)
    lower[_FEED] = by_period(plan.min_feed, periods, -np.inf)
    if not plan.periods:  # The mill may run down once the ore could have run out.
        most = np.where(np.isfinite(upper[_FEED]), upper[_FEED], lower[_FEED].clip(0))
        lower[_FEED, (most.cumsum() > totals[_FEED]) & (np.arange(periods) > 0)] = -np.inf
    kept = np.flatnonzero(np.isfinite(upper[:, 0]) | np.isfinite(lower[:, 0]))
    names = tuple(_NAMES[at] for at in kept)
    return Resources(
        amounts[kept], lower[kept], upper[kept], names, None if plan.periods else usual
    )


def block_graph(precedence: Precedence, region: Region, progress: Progress) -> ScheduleGraph:
    """Return the graph in which a block waits only for the blocks that it needs."""
    arcs = write_out(
        precedence.arcs_among(region.places, progress),
        region.places,
        _BYTES_AN_ARC,
        lambda: progress(_TASK, None),
    )
    return ScheduleGraph(slice(None), arcs, np.zeros(len(arcs.heads), dtype=np.int8))


def bench_graph(
    precedence: Precedence,
    grid: Grid,
    region: Region,
    rock: BoolArray,
    pushbacks: IntArray | None,
    max_benches: int | None,
    progress: Progress,
) -> ScheduleGraph:
    """Return the graph in which each pushback is mined bench by bench, from the top.

    ``rock`` and ``pushbacks`` are by cell of the grid. Pushbacks count from 1, and None makes
    the whole region one. The region must not be empty.
    """
    if isinstance(precedence, GraphPrecedence):
        blocks, own_arcs, _ = block_graph(precedence, region, progress)
    else:  # The order of the benches implies the slopes, so neither their arcs nor air are needed.
        blocks, own_arcs = rock[region.cells], None
    cells = region.cells[blocks]
    levels = levels_of(grid, cells)
    if own_arcs is not None and (levels[own_arcs.tails] > levels[own_arcs.heads]).any():
        raise NeedsLowerBlockError("A block needs a lower one.")
    numbers = np.ones_like(levels) if pushbacks is None else pushbacks[cells].astype(np.int64)
    arcs, lags = panel_graph(numbers - 1, levels.max() - levels, max_benches, own_arcs)
    return ScheduleGraph(blocks, arcs, lags)


def levels_of(grid: Grid, cells: IntArray) -> IntArray:
    """Return the level of each cell, from 0 at the bottom of the grid."""
    nx, ny, _ = grid.shape
    return (cells // (nx * ny)).astype(np.int64)


def build_problem(
    graph: ScheduleGraph, ledger: Ledger, resources: Resources, plan: Plan, mines_all: bool = False
) -> Problem:
    """Join the parts of a problem. The ledger is by cell of the region."""
    uses, lower, upper, names, usual = resources
    rates = Rates(plan, ledger.products, upper.shape[1])
    counts = rates.weights.any(axis=1)
    parts, uses = ledger.rows[counts][:, graph.blocks], uses[:, graph.blocks]
    weightless = (0, 0), (0, len(graph.arcs.first) - 1 - parts.shape[1])
    parts, uses = np.pad(parts, weightless), np.pad(uses, weightless)
    weights = rates.weights[counts] * rates.discounts
    return Problem(
        parts, weights, graph.arcs, graph.lags, uses, lower, upper, names, mines_all, usual
    )
