"""The optimized schedule of a result's final pit, or of a MineLib .cpit."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pitviz.model.settings.plan import Plan, by_period
from pitviz.optimize.slopes.build_precedence import AnyPrecedence, build_walls
from pitviz.optimize.slopes.column_cones import depths_of
from pitviz.optimize.slopes.explicit_arcs import write_out
from pitviz.optimize.slopes.precedence import GraphPrecedence, Region
from pitviz.planning.schedule.panels import panel_graph
from pitviz.planning.schedule.problem import Problem
from pitviz.planning.schedule.search import Found, find_schedules
from pitviz.study.result import Period, Result, Schedule
from pitviz.study.stages.pushbacks import with_capacity
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_PERIODS
from pitviz.valuation.pit_totals import amounts_of, measure_groups, measure_pits
from pitviz.valuation.shells import Shells

_TASK = "Preparing the schedule"
_SPARE = 2  # periods beyond what the capacities alone need
_NAMES = ("rock", "mill feed", "waste")


class _Terms(NamedTuple):
    plan: Plan
    region: Region
    uses: FloatArray
    lower: FloatArray
    upper: FloatArray
    names: tuple[str, ...]
    notes: tuple[str, ...]


def schedules(result: Result, progress: Progress) -> Iterator[Schedule]:
    """Ever better ones, or the same with a tighter bound. The result must be finished."""
    model, study = result.model, result.study
    walls = build_walls(model, study.slopes, study.edges == "closed", progress, study.limits.ground)
    is_cpit = Path(study.source.path).suffix.lower() == ".cpit"
    terms = (_of_file if is_cpit else _of_plan)(result, walls.precedence, progress)
    problem, cells = _problem(result, walls.precedence, terms, progress)
    last = None
    for found in find_schedules(problem, terms.plan.time_limit, terms.plan.aggregate, progress):
        if last is None or found.periods is not last[0]:
            last = (
                found.periods,
                _schedule(result, walls.precedence, terms, problem, cells, found, progress),
            )
        yield replace(last[1], upper_bound=found.upper_bound, is_converged=found.is_converged)


def scheduled(result: Result, progress: Progress) -> Result:
    """With the last schedule, or after Ctrl-C the best so far."""
    best: Schedule | None = None
    notes: tuple[str, ...] = ()
    try:
        for found in schedules(result, progress):
            best = found
    except KeyboardInterrupt:
        if best is None:
            raise
        notes = ("The search was stopped early. This is the best schedule that it had found.",)
    assert best is not None
    return replace(result, schedule=best, warnings=(*result.warnings, *best.notes, *notes))


def _final_region(result: Result, precedence: AnyPrecedence, progress: Progress) -> Region:
    final = result.cells_in(result.study.plan.final_shell)
    region = precedence.region(final & result.values.rock, progress)
    return region.where(final[region.cells])


def _of_plan(result: Result, precedence: AnyPrecedence, progress: Progress) -> _Terms:
    plan, note = with_capacity(result.study.plan, result)
    region = _final_region(result, precedence, progress)
    uses = amounts_of(result.values, region.cells)
    room, totals = plan.capacities(MAX_PERIODS).cumsum(axis=1), uses.sum(axis=1)[:, None]
    periods = plan.periods or int((room < totals).any(axis=0).sum()) + 1 + _SPARE
    if plan.max_benches and not plan.periods:
        benches = len(np.unique(region.cells // result.model.ground.size))
        periods += math.ceil(benches / plan.max_benches)
    if periods > MAX_PERIODS:
        raise InputError(
            f"At these capacities the pit takes over {MAX_PERIODS} periods, which is the limit. "
            "Raise them, or give the number of periods."
        )
    lower, upper = np.full((3, periods), -np.inf), plan.capacities(periods)
    lower[1] = by_period(plan.min_feed, periods, -np.inf)
    if not plan.periods:  # the mill may run down once the ore could have run out
        most = np.where(np.isfinite(upper[1]), upper[1], lower[1].clip(0))
        lower[1, (most.cumsum() > totals[1]) & (np.arange(periods) > 0)] = -np.inf
    kept = np.flatnonzero(np.isfinite(upper[:, 0]) | np.isfinite(lower[:, 0]))
    names = tuple(_NAMES[at] for at in kept)
    return _Terms(plan, region, uses[kept], lower[kept], upper[kept], names, (note,) * bool(note))


def _of_file(result: Result, precedence: AnyPrecedence, progress: Progress) -> _Terms:
    given = result.study.plan
    from pitviz.readers.formats.minelib.cpit import read_capacities  # it needs polars

    rate, uses, lower, upper = read_capacities(Path(result.study.source.path), progress)
    terms = (
        "discount_rate",
        "cash_at",
        "mining_capacity",
        "processing_capacity",
        "waste_capacity",
        "min_feed",
        "periods",
    )
    is_overruled = any(getattr(given, name) != getattr(Plan(), name) for name in terms)
    note = f"{result.model.name} has its own periods, rate and limits, so the plan's were not used."
    plan = replace(given, discount_rate=min(rate, 1), cash_at="start")
    # With upper limits alone, no block outside the optimal pit can help.
    region = _final_region(result, precedence, progress)
    if ((uses < 0).any() or (lower > 0).any()) and not (plan.follow_pushbacks or plan.final_shell):
        region = precedence.region(result.values.rock, progress)
    names = tuple(f"resource {at}" for at in range(len(uses)))
    return _Terms(plan, region, uses[:, region.places], lower, upper, names, (note,) * is_overruled)


def _problem(
    result: Result, precedence: AnyPrecedence, terms: _Terms, progress: Progress
) -> tuple[Problem, IntArray]:
    """And the cells of its first nodes."""
    plan, (cells, places), uses = terms.plan, terms.region, terms.uses
    is_panelled = (plan.follow_pushbacks or plan.max_benches is not None) and len(cells) > 0
    graph = None
    if not is_panelled or isinstance(precedence, GraphPrecedence):
        graph = write_out(precedence.arcs, places, 40, lambda: progress(_TASK, None))
    if is_panelled:
        if not result.model.located:
            raise InputError(
                f"{result.model.name} has no coordinates, so it has no benches to follow."
            )
        if graph is None:
            is_rock = result.values.rock[cells]
            cells, uses = cells[is_rock], uses[:, is_rock]
        levels = (cells // result.model.ground.size).astype(np.int64)
        if graph is not None and (levels[graph.tails] > levels[graph.heads]).any():
            raise InputError(
                f"In {result.model.name} a block needs a lower one, so it cannot be mined bench "
                "by bench."
            )
        phases = (
            result.pushback_plan.pushbacks
            if result.pushback_plan and plan.follow_pushbacks
            else None
        )
        numbers = np.ones_like(levels) if phases is None else phases.numbers[cells].astype(np.int64)
        graph, lags = panel_graph(numbers - 1, levels.max() - levels, plan.max_benches, graph)
    else:
        assert graph is not None
        lags = np.zeros(len(graph.heads), dtype=np.int8)
    more = len(graph.first) - 1 - len(cells)
    values, uses = np.pad(result.values.base[cells], (0, more)), np.pad(uses, ((0, 0), (0, more)))
    discounts = plan.discounts(terms.upper.shape[1])
    return Problem(
        values, graph, lags, uses, terms.lower, terms.upper, discounts, terms.names
    ), cells


def _schedule(
    result: Result,
    precedence: AnyPrecedence,
    terms: _Terms,
    problem: Problem,
    cells: IntArray,
    found: Found,
    progress: Progress,
) -> Schedule:
    plan, values, count = terms.plan, result.values, problem.periods
    held_by = np.zeros(len(values.base), dtype=np.uint16)
    is_rock = values.rock[cells]
    rock, during = cells[is_rock], found.periods[: len(cells)][is_rock]
    held_by[rock] = count - during
    if not isinstance(precedence, GraphPrecedence):  # air goes with the first rock that needs it
        for period in range(count - 1, -1, -1):
            depths = depths_of(held_by.reshape(precedence.shape) >= count - period)
            depths = precedence.close(depths, None, lambda *_: progress("Scheduling", None))
            is_air = result.model.grid.dug_to(depths) & ~values.rock
            held_by[is_air] = count - period
    numbers = np.where(held_by > 0, count + 1 - held_by, 0).astype(np.uint16)
    active = max(int(numbers.max()), 1)
    groups = measure_groups(values, rock, during, count + 1)
    used = problem.used(found.periods)
    periods = tuple(
        Period(
            groups[at],
            float(problem.discounts[at]),
            dict(zip(problem.names, used[:, at].tolist(), strict=True)),
        )
        for at in range(count)
    )
    overheads = plan.capital + plan.fixed_cost * float(problem.discounts[:active].sum())
    pits = measure_pits(result.model, values, numbers, range(1, active + 1))
    limits = dict(zip(problem.names, map(tuple, problem.upper.tolist()), strict=True))
    return Schedule(
        Shells(numbers, pits),
        periods,
        found.npv,
        found.upper_bound,
        False,
        overheads,
        plan,
        limits,
        terms.notes,
    )
