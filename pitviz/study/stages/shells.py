"""The stages that solve a study's shells, and then measure them and split their gaps."""

from bisect import bisect_right
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.caveats import Caveat, GoTo, remark
from pitviz.model.settings.study import Study
from pitviz.optimize.nested_pits import Nest
from pitviz.optimize.shells.breakpoints import find_breakpoints
from pitviz.optimize.shells.parametrisations import ByBench, ByCost, ByRatio, Family
from pitviz.optimize.shells.solve import solve_shells
from pitviz.optimize.shells.split_gaps import find_gaps, split_gaps
from pitviz.optimize.solver_choice import SolverChoice
from pitviz.study.stages.pit import Solved
from pitviz.study.stages.solver_notes import replaced_solver, shell_solver_notes
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_FACTORS
from pitviz.valuation.measured_pits import Shells
from pitviz.valuation.pit_totals import amounts_of, measure_pits


class Nested(NamedTuple):
    family: Family
    nest: Nest
    steps: tuple[float, ...]  # by shell; the nest has the base step as well
    warnings: tuple[Caveat, ...] = ()
    is_complete: bool = True  # whether no thin shells were joined


def nest_shells(model: BlockModel, study: Study, solved: Solved, progress: Progress) -> Nested:
    """Solve the nested pits of the family that the study chooses."""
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
    choice, is_complete = SolverChoice(study.exact_solver), True
    if study.every_shell and study.shells_by != "bench":
        steps, is_complete = find_breakpoints(
            searched, family, steps[0], steps[-1], MAX_FACTORS, progress, choice
        )
        if not is_complete:
            warnings.append(
                remark(
                    "Thin shells were joined",
                    f"There are more than {MAX_FACTORS:,} distinct shells, so the thinnest were "
                    "joined. Narrow the range to see them all.",
                    GoTo("factors"),
                )
            )
    nest = solve_shells(searched, family, pit, steps, progress, study.exact_solver)
    warnings += replaced_solver(study, choice, "the search for every shell")
    return Nested(family, nest, tuple(steps), tuple(warnings), is_complete)


def shells_of(
    model: BlockModel, study: Study, solved: Solved, nested: Nested, progress: Progress
) -> tuple[Shells, tuple[Caveat, ...]]:
    """Return the shells that the study asks for, measured, and with gaps split if it says so.

    The nest's base pit is left out unless it is one of them. With them come the remarks on which
    solver found them.
    """
    family, nest, steps, *_ = nested
    numbers = nest.shell_numbers(steps)
    factors = [abs(step) for step in steps]
    if study.shells_by == "bench":
        factors = model.grid.to_mine(np.outer(factors, (0.0, 0.0, 1.0)))[:, 2].tolist()
    figures = measure_pits(model, solved.values, numbers, factors)
    gaps = find_gaps([shell.size for shell in figures]) if study.shells_by != "bench" else ()
    notes = shell_solver_notes(study)
    if not (study.split_gaps and gaps):
        return Shells(numbers, figures, gaps), notes
    choice = SolverChoice(study.exact_solver)
    weights = amounts_of(solved.values, slice(None))[0]
    numbers, parts = split_gaps(
        solved.walls.precedence, model.grid, family, steps, numbers, weights, gaps, progress, choice
    )
    figures = measure_pits(model, solved.values, numbers, np.repeat(factors, parts).tolist())
    whole = set(parts.cumsum().tolist())
    cuts = (replace(shell, is_cut=at not in whole) for at, shell in enumerate(figures, 1))
    return Shells(numbers, tuple(cuts), ()), notes + replaced_solver(study, choice, "the gaps")


def with_chosen_factors(study: Study, nested: Nested, shells: Shells) -> Shells:
    """Among every distinct shell, give each chosen factor to the shell that is its optimal pit.

    Such a shell is optimal over a range of factors, and is otherwise named by one from its middle.
    """
    if not study.every_shell or study.shells_by == "bench" or not nested.is_complete:
        return shells
    factors, renamed = np.array([shell.factor for shell in shells.figures]), {}
    for chosen in sorted(study.chosen_shells, key=lambda chosen: chosen.is_final):
        is_in_range = study.factors[0] <= chosen.factor <= study.factors[-1]
        if chosen.shells_by != study.shells_by or not is_in_range:
            continue
        step = chosen.factor if study.shells_by == "revenue" else -chosen.factor
        reached = bisect_right(nested.steps, step)
        if reached < len(nested.steps):
            # No pit lies between two neighbours, so the next ring is mined whole or not at all.
            parts = np.flatnonzero(factors == abs(nested.steps[reached])) + 1
            ring = np.flatnonzero(np.isin(shells.numbers, parts))
            reached += int(nested.family.at(step, ring).sum(dtype=float) > 0)
        if reached:
            renamed[abs(nested.steps[reached - 1])] = chosen.factor
    figures = (replace(s, factor=renamed.get(s.factor, s.factor)) for s in shells.figures)
    return shells._replace(figures=tuple(figures))
