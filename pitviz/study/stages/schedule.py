"""The stage that schedules a result's final pit, or the problem of a MineLib .cpit."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import ScheduleTerms
from pitviz.model.caveats import Caveat, GoTo, caution, remark
from pitviz.model.settings.plan import CAPACITIES, Plan
from pitviz.optimize.slopes.build_precedence import AnyPrecedence, build_walls
from pitviz.optimize.slopes.precedence import Region
from pitviz.planning.schedule.build import (
    NeedsLowerBlockError,
    Resources,
    ScheduleGraph,
    bench_graph,
    block_graph,
    build_problem,
    levels_of,
    may_need_losing_blocks,
    pit_region,
    plan_resources,
)
from pitviz.planning.schedule.period_pits import period_numbers
from pitviz.planning.schedule.search import Found, find_schedules
from pitviz.study.plan_result import Schedule, ScheduleRun
from pitviz.study.result import Result
from pitviz.study.stages.pushbacks import with_capacity
from pitviz.study.stages.schedule_figures import measure_schedule, schedule_plan
from pitviz.study.stages.schedule_notes import is_chosen, schedule_notes
from pitviz.support.arrays import IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.valuation.ledger import Ledger
from pitviz.valuation.pit_totals import amounts_of

# These are the settings of a plan that a file's own terms replace.
_OVERRULED = ("discount_rate", "cash_at", *CAPACITIES, "min_feed", "periods")
_WRONG_BOUND = caution(
    "Schedule passes its bound",
    "The schedule is worth more than its upper bound, so one of them is wrong. Report the fault.",
)


class _Inputs(NamedTuple):
    """What is scheduled, and under which limits."""

    plan: Plan  # as it is used
    region: Region
    resources: Resources
    notes: tuple[Caveat, ...]


def schedules(result: Result, progress: Progress) -> Iterator[Schedule]:
    """Yield the best schedule so far, with its bound, as the search goes on.

    The result must be the last of its run.
    """
    model, study = result.model, result.study
    if model.schedule_fault is not None:
        raise InputError(model.schedule_fault)
    walls = build_walls(model, study.slopes, study.edges == "closed", progress, study.limits.ground)
    precedence = walls.precedence
    if model.schedule_terms is None:
        inputs = _from_plan(result, precedence, progress)
    else:
        inputs = _from_file(result, model.schedule_terms, precedence, progress)
    plan, region, resources, _ = inputs
    graph = _graph(result, precedence, inputs, progress)
    ledger = Ledger.of(result.values, region.cells, itemised=plan.reprices)
    problem = build_problem(graph, ledger, resources, plan, is_chosen(result))
    cells, periods = region.cells[graph.blocks], None
    for found in find_schedules(problem, plan.time_limit, plan.aggregate, progress):
        if found.periods is not periods:
            periods = found.periods
            run = _run(result, precedence, inputs, cells, found, progress)
            schedule = measure_schedule(result, run)
        notes = (*run.notes, _WRONG_BOUND) if found.npv > found.upper_bound else run.notes
        now = run._replace(upper_bound=found.upper_bound, is_converged=found.is_converged)
        yield replace(schedule, run=now._replace(notes=notes))


def scheduled(result: Result, progress: Progress) -> Result:
    """Return the result with its final schedule, or after Ctrl-C with the best one so far."""
    best: Schedule | None = None
    try:
        for found in schedules(result, progress):
            best = found
    except KeyboardInterrupt:
        if best is None:
            raise
        note = caution(
            "Search was stopped early",
            "The search was stopped early. This is the best schedule that it had found.",
        )
        best = replace(best, run=best.run._replace(notes=(*best.run.notes, note)))
    assert best is not None
    return replace(result, schedule=best, warnings=(*result.warnings, *best.notes))


def _final_region(result: Result, precedence: AnyPrecedence, progress: Progress) -> Region:
    final = result.cells_in(result.final_shell)
    return pit_region(precedence, final, result.values.rock, progress)


def _from_plan(result: Result, precedence: AnyPrecedence, progress: Progress) -> _Inputs:
    plan, note = with_capacity(result.plan, result)
    region = _final_region(result, precedence, progress)
    amounts = amounts_of(result.values, region.cells)
    resources = plan_resources(plan, amounts, levels_of(result.model.grid, region.cells))
    assumed = remark("A capacity was assumed", note, GoTo("plan.processing_capacity"))
    return _Inputs(plan, region, resources, (assumed,) if note else ())


def _from_file(
    result: Result, terms: ScheduleTerms, precedence: AnyPrecedence, progress: Progress
) -> _Inputs:
    given, plan, (_, uses, lower, upper) = result.plan, schedule_plan(result), terms
    if may_need_losing_blocks(uses, lower) and not (plan.follow_pushbacks or plan.final_shell):
        region = precedence.region(result.values.rock, progress)
    else:
        region = _final_region(result, precedence, progress)
    names = tuple(f"resource {at}" for at in range(len(uses)))
    # Such a file has its own precedence, whose places are the model's rows.
    resources = Resources(uses[:, region.places], lower, upper, names)
    is_overruled = any(getattr(given, name) != getattr(Plan(), name) for name in _OVERRULED)
    note = remark(
        "The file's own plan is used",
        f"{result.model.name} has its own periods, rate and limits, so the plan's were not used "
        "for the schedule.",
    )
    return _Inputs(plan, region, resources, (note,) if is_overruled else ())


def _graph(
    result: Result, precedence: AnyPrecedence, inputs: _Inputs, progress: Progress
) -> ScheduleGraph:
    model, plan, region = result.model, inputs.plan, inputs.region
    goes_by_bench = plan.follow_pushbacks or plan.max_benches is not None
    if not goes_by_bench or not len(region.cells):
        return block_graph(precedence, region, progress)
    if not model.located:
        raise InputError(f"{model.name} has no coordinates, so it has no benches to follow.")
    numbers = None
    if plan.follow_pushbacks and result.pushback_plan and result.pushback_plan.pushbacks:
        numbers = result.pushback_plan.pushbacks.numbers
    try:
        return bench_graph(
            precedence, model.grid, region, result.values.rock, numbers, plan.max_benches, progress
        )
    except NeedsLowerBlockError:
        raise InputError(
            f"In {model.name} a block needs a lower one, so it cannot be mined bench by bench."
        ) from None


def _run(
    result: Result,
    precedence: AnyPrecedence,
    inputs: _Inputs,
    cells: IntArray,
    found: Found,
    progress: Progress,
) -> ScheduleRun:
    """Return what was found, by cell. ``cells`` are those of the problem's block nodes."""
    grid, is_rock, problem = result.model.grid, result.values.rock, found.problem
    is_of_file = result.model.schedule_terms is not None
    count = problem.periods if is_of_file else inputs.plan.periods or problem.periods
    rock, during = cells[is_rock[cells]], found.periods[: len(cells)][is_rock[cells]]
    during = np.where(during < problem.periods, during, count)
    used = np.pad(problem.used(found.periods), ((0, 0), (0, count - problem.periods)))
    limits, amounts = (
        dict(zip(problem.names, map(tuple, by_period.tolist()), strict=True))
        for by_period in (inputs.resources.upper[:, :count], used)
    )
    numbers = period_numbers(precedence, grid, is_rock, rock, during, count, progress)
    notes = inputs.notes
    if not is_of_file:
        notes += tuple(schedule_notes(result, inputs.plan, problem, rock, during, count))
    return ScheduleRun(
        numbers, count, found.upper_bound, found.is_converged, limits, amounts, notes
    )
