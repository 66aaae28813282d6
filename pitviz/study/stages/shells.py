"""The shells that a study asks for, their gaps, and the cuts that fill those."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.settings.study import Study
from pitviz.optimize.constrained.tonnage import Cutter
from pitviz.optimize.shells.breakpoints import find_breakpoints
from pitviz.optimize.shells.nested_pits import Nest
from pitviz.optimize.shells.parametrisations import ByBench, ByCost, ByRatio, Family
from pitviz.optimize.shells.solve import solve_shells
from pitviz.study.stages.pit import Solved
from pitviz.support.arrays import IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_FACTORS
from pitviz.valuation.pit_totals import Figures, amounts_of, measure_pits
from pitviz.valuation.shells import Shells

_GAP = 0.2  # of the largest shell: a ring that holds more, and over twice the mean, is a gap
_PART = 0.1  # of the largest shell: the most that each part of a split gap holds


class Nested(NamedTuple):
    family: Family
    nest: Nest
    steps: tuple[float, ...]  # of the shells; the nest also has the base
    warnings: tuple[str, ...] = ()


def nest_shells(model: BlockModel, study: Study, solved: Solved, progress: Progress) -> Nested:
    values, scaled, _, searched, pit = solved
    family: Family = scaled
    steps, warnings = sorted(f if study.shells_by == "revenue" else -f for f in study.factors), []
    if study.shells_by == "cost":
        family = ByCost(scaled, values.base, amounts_of(values, slice(None))[0])
    elif study.shells_by == "ratio":
        family = ByRatio(scaled, values.base)
    elif study.shells_by == "bench":
        if not model.located:
            raise InputError(f"{model.name} has no coordinates, so it has no benches.")
        family = ByBench(scaled, values.base, model.ground.size)
        levels = np.unique(pit.region.cells[values.rock[pit.region.cells]] // model.ground.size)
        steps = [-float(level) for level in levels[:MAX_FACTORS][::-1]] or [0.0]
    if study.every_shell and study.shells_by != "bench":
        steps, is_complete = find_breakpoints(
            searched, family, steps[0], steps[-1], MAX_FACTORS, progress
        )
        if not is_complete:
            warnings.append(
                f"There are more than {MAX_FACTORS:,} distinct shells, so the thinnest were "
                "joined. Narrow the range to see them all."
            )
    nest = solve_shells(searched, family, pit, steps, progress, study.exact_solver)
    return Nested(family, nest, tuple(steps), tuple(warnings))


def shells_of(
    model: BlockModel, study: Study, solved: Solved, nested: Nested, progress: Progress
) -> Shells:
    """The nest without its base, unless that was asked for."""
    steps, nest = nested.steps, nested.nest
    # A cell in n pits is first in the one that is n from the end.
    numbers_by_count = np.searchsorted(steps, [np.inf, *reversed(nest.factors)]) + 1
    numbers_by_count[numbers_by_count > len(steps)] = 0
    numbers: IntArray = numbers_by_count.astype(np.uint16)[nest.pits]
    factors = [abs(step) for step in steps]
    if study.shells_by == "bench":
        factors = model.grid.to_mine(np.outer(factors, (0.0, 0.0, 1.0)))[:, 2].tolist()
    figures = measure_pits(model, solved.values, numbers, factors)
    gaps = _gaps(figures) if study.shells_by != "bench" else ()
    if not (study.split_gaps and gaps):
        return Shells(numbers, figures, gaps)
    numbers, parts = _split(model, solved, nested, numbers, gaps, progress)
    figures = measure_pits(model, solved.values, numbers, np.repeat(factors, parts).tolist())
    whole = set(parts.cumsum().tolist())
    cuts = (replace(shell, is_cut=at not in whole) for at, shell in enumerate(figures, 1))
    return Shells(numbers, tuple(cuts), ())


def _gaps(shells: tuple[Figures, ...]) -> tuple[int, ...]:
    """The shells, from 1, that add far more than their share."""
    sizes = np.array([0, *(shell.size for shell in shells)])
    least = sizes[-1] * max(_GAP, 2 / len(shells))
    return tuple((np.flatnonzero(np.diff(sizes) > least) + 1).tolist())


def _split(
    model: BlockModel,
    solved: Solved,
    nested: Nested,
    numbers: IntArray,
    gaps: tuple[int, ...],
    progress: Progress,
) -> tuple[IntArray, IntArray]:
    """The new numbers, and by old shell how many it has become."""
    precedence, weights = solved.walls.precedence, amounts_of(solved.values, slice(None))[0]
    region = precedence.region(nested.family.ore(nested.steps[-1]), progress)
    cutter = Cutter(precedence.arcs, model.grid.array_shape, progress)
    sizes = np.bincount(numbers, weights, len(nested.steps) + 1)[1:]
    parts = np.ones(len(sizes), dtype=np.int64)
    for shell in gaps:
        parts[shell - 1] = math.ceil(sizes[shell - 1] / (_PART * sizes.sum()))
    total = int(parts.sum())
    held_by = np.append(0, total + 1 - parts.cumsum())  # by old number
    pits = np.zeros(len(numbers), dtype=np.uint16)
    pits[region.cells] = held_by[numbers[region.cells]]
    for shell in gaps:
        ring = region.where(numbers[region.cells] == shell)
        for left in range(int(parts[shell - 1]), 1, -1):
            values, tonnes = (
                nested.family.at(nested.steps[shell - 1], ring.cells),
                weights[ring.cells],
            )
            chosen = cutter.cut(ring, values, tonnes, tonnes.sum() / left, False).chosen
            pits[ring.cells[chosen]] += left - 1
            ring = ring.where(~chosen)
    precedence.open_air(pits, progress)
    return np.where(pits > 0, total + 1 - pits, 0).astype(np.uint16), parts
