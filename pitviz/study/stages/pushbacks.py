"""The pit-by-pit cases of a result, and its pushbacks."""

from dataclasses import replace

import numpy as np

from pitviz.model.settings.plan import CAPACITIES, Plan
from pitviz.optimize.slopes.build_precedence import Walls
from pitviz.optimize.slopes.precedence import GraphPrecedence
from pitviz.planning.pushbacks.pit_by_pit import Benches
from pitviz.study.result import PushbackPlan, Result
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_PERIODS
from pitviz.valuation.pit_totals import amounts_of, measure_pits
from pitviz.valuation.shells import Shells

_LIFE = 10  # periods, where no capacity is given
_ADJUSTED = 4  # proposals that are given their mining width before the best is chosen


def with_capacity(plan: Plan, result: Result) -> tuple[Plan, str]:
    """And a sentence, if one had to be assumed."""
    if any(getattr(plan, name) for name in CAPACITIES):
        return plan, ""
    rate = max(result.free.ore / _LIFE * (1 + 1e-9), *plan.min_feed, 1.0)
    unit = "blocks" if result.pit.tonnes is None else "t"
    note = f"No capacity is given, so the mill is taken to treat {rate:,.0f} {unit} a period."
    return replace(plan, processing_capacity=(rate,)), note


def phase(result: Result, walls: Walls, progress: Progress) -> PushbackPlan:
    """The result must have shells."""
    assert result.shells is not None
    plan, note = with_capacity(result.study.plan, result)
    count = len(result.shells.figures)
    if (named := max((0, *plan.pushbacks, plan.final_shell or 0))) > count:
        raise InputError(
            f"The plan names shell {named}, and there are {count}. Choose its pushbacks again."
        )
    benches = Benches(_parcels(result, result.shells.numbers, count), plan)
    if not note and benches.npv([count])[1] > MAX_PERIODS:
        unit = "blocks" if result.pit.tonnes is None else "tonnes, such as 15 Mt"
        note = (
            f"Mining would last over {MAX_PERIODS} periods. "
            f"Check the capacities: they are in {unit}."
        )
    if not plan.has_pushbacks:
        return PushbackPlan(benches.cases(()), (), None, 0.0, note)
    # A constrained pit is no shell; the shells are cut off where they leave it.
    inside = result.cells_in(plan.final_shell)
    last = plan.final_shell or result.own_shell or count + 1
    numbers = (
        np.where(result.shells.numbers == 0, last, np.minimum(result.shells.numbers, last)) * inside
    )
    own = Benches(_parcels(result, numbers, last), plan)
    choices = [(*(end for end in plan.pushbacks if end < last), last)]
    if plan.pushback_count:
        choices = own.proposals(last, plan.pushback_count, plan.min_pushback_tonnage)
    ends, shells, npv = _best(result, walls, plan, numbers, choices, progress)
    ends = tuple(end for end in ends if end <= count)
    return PushbackPlan(benches.cases(ends), ends, shells, npv, note)


def _best(
    result: Result,
    walls: Walls,
    plan: Plan,
    numbers: IntArray,
    choices: list[tuple[int, ...]],
    progress: Progress,
) -> tuple[tuple[int, ...], Shells, float]:
    found: list[tuple[float, tuple[int, ...], IntArray, int]] = []
    # Choices next to each other in worth are much alike, so later ones are taken ever more thinly.
    for at in np.unique(np.geomspace(1, max(len(choices), 1), 4 * _ADJUSTED).astype(int)).tolist():
        if at > len(choices) or len(found) >= (_ADJUSTED if plan.min_mining_width else 1):
            break
        ends = choices[at - 1]
        phases = _with_width(result, walls, plan, np.searchsorted([0, *ends], numbers), progress)
        sizes = np.bincount(phases[result.values.rock], minlength=len(ends) + 1)[1:]
        phases = np.append(0, np.maximum((sizes > 0).cumsum(), 1))[phases].astype(np.uint16)
        count = max(int(np.count_nonzero(sizes)), 1)
        mined = Benches(_parcels(result, phases, count), plan)
        is_whole = count == len(ends) and np.diff(mined.sizes).min() >= plan.min_pushback_tonnage
        if is_whole or not plan.pushback_count:
            found.append((mined.npv(range(1, count + 1))[0], ends, phases, count))
    if not found:
        raise InputError(
            f"No {plan.pushback_count} pushbacks were found that each have the least tonnage and "
            "width. Ask for fewer, lower those limits, or make more shells."
        )
    npv, ends, phases, count = max(found, key=lambda choice: choice[0])
    figures = measure_pits(result.model, result.values, phases, range(1, count + 1))
    return ends, Shells(phases, figures), npv


def _with_width(
    result: Result, walls: Walls, plan: Plan, phases: IntArray, progress: Progress
) -> IntArray:
    if not plan.min_mining_width:
        return phases
    from pitviz.planning.pushbacks.mining_width import Slivers

    model, count = result.model, int(phases.max())
    if isinstance(walls.precedence, GraphPrecedence):
        raise InputError(
            f"A mining width needs slopes on a grid, and {model.name} has its own precedence."
        )
    by_cell = phases.reshape(model.grid.array_shape)
    pits = [
        ((by_cell > 0) & (by_cell <= n)).sum(axis=0, dtype=np.int32)
        for n in range(1, max(count, 1) + 1)
    ]
    slivers = Slivers(walls.precedence, model.grid, model.ground, plan.min_mining_width, progress)
    held_by = sum(model.grid.dug_to(pit).astype(np.int64) for pit in slivers.joined(pits))
    return np.where(np.asarray(held_by) > 0, len(pits) + 1 - held_by, 0)


def _parcels(result: Result, numbers: IntArray, count: int) -> FloatArray:
    cells, nz = np.flatnonzero((numbers > 0) & result.values.rock), result.model.grid.shape[2]
    parcel = (numbers[cells].astype(np.intp) - 1) * nz + nz - 1 - cells // result.model.ground.size
    rows = (result.values.base[cells], *amounts_of(result.values, cells))
    return (
        np.stack([np.bincount(parcel, row, count * nz) for row in rows], axis=-1)
        .reshape(count, nz, 4)
        .astype(np.float64)
    )
