"""Several solvers on one study, with and without the bound (Giannini 1990, Tables 5.1 and 5.2)."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.settings.study import SolverName, Study
from pitviz.optimize.bound.bound import find_bound, johnson_sharp_pit
from pitviz.optimize.bound.bounded_precedence import BoundedPrecedence
from pitviz.optimize.integer_values import ScaledValues
from pitviz.optimize.pit import solve_pit
from pitviz.optimize.precompile import load_bound, load_method
from pitviz.optimize.slopes.precedence import GraphPrecedence, Precedence, SlopePrecedence
from pitviz.study.result import Bound
from pitviz.study.stages.pit import Stages
from pitviz.support.arrays import BoolArray
from pitviz.support.errors import InputError
from pitviz.support.peak_memory import peak_bytes
from pitviz.support.progress import Progress
from pitviz.valuation.pit_totals import measure_pit


class Run(NamedTuple):
    """What one solver found. The figures are None if it refused the problem."""

    solver: str
    with_bound: bool
    value: float | None = None
    blocks: int | None = None
    same_blocks: bool | None = None  # whether its pit is the one that pseudoflow found
    seconds: float | None = None
    bound_seconds: float | None = None
    reduction_percent: float | None = None
    tightness_percent: float | None = None
    refusal: str | None = None
    peak_bytes: int | None = None  # the most that it held at once, besides what it was given


def cross_check(
    model: BlockModel,
    study: Study,
    solvers: Sequence[SolverName],
    progress: Progress,
    with_memory: bool = True,
) -> Iterator[Run]:
    """Find the optimal pit with each solver, ignoring any tonnage or bottom width.

    The memory is measured in a second run of each.
    """
    stages, study = Stages(model), replace(study, solver="pseudoflow")
    stages.load(study, progress)
    values, scaled, (*_, whole), _, pit = stages.solved(study, progress)
    searches: dict[bool, tuple[Precedence, Run]] = {False: (whole, Run("", False))}
    if not isinstance(whole, GraphPrecedence):
        # With zones the arcs are listed once for all, so no one solver's figures include that.
        whole.arcs_among(whole.region(scaled.ore(1.0), progress).places, progress)
        load_bound(progress)
        start = time.perf_counter()
        depths = find_bound(whole, scaled, progress)
        seconds = time.perf_counter() - start
        *_, reduction, tightness = Bound.of(depths, model.grid.size, int(pit.mined.sum()))
        bounded = Run(
            "",
            True,
            bound_seconds=seconds,
            reduction_percent=reduction,
            tightness_percent=tightness,
        )
        searches = {True: (BoundedPrecedence(whole, depths, 1.0), bounded), **searches}
    for solver in solvers:
        for with_bound, (searched, run) in searches.items():
            if solver == "dp" and with_bound:
                continue

            def report(task: str, share: float | None, solver: str = solver) -> None:
                progress(f"Cross-checking with {solver}", share)

            find = partial(_pit_by, solver, model, searched, scaled)
            try:
                if solver != "dp":
                    load_method(solver, progress)
                start = time.perf_counter()
                mined = find(report)
                seconds = time.perf_counter() - start
                # Tracing would slow the timed run. By now, nothing is left to compile either.
                peak = peak_bytes(find, report) if with_memory else None
            except InputError as fault:
                yield Run(solver, with_bound, refusal=str(fault))
                continue
            found = measure_pit(model, values, mined)
            yield run._replace(
                solver=solver,
                value=found.value,
                blocks=found.blocks,
                same_blocks=bool(np.array_equal(mined, pit.mined)),
                seconds=seconds,
                peak_bytes=peak,
            )


def _pit_by(
    solver: str, model: BlockModel, searched: Precedence, scaled: ScaledValues, progress: Progress
) -> BoolArray:
    if solver != "dp":
        return solve_pit(searched, scaled, progress, solver).mined
    if isinstance(searched, GraphPrecedence):
        raise InputError("It needs slopes on a grid.")
    return model.grid.dug_to(johnson_sharp_pit(cast(SlopePrecedence, searched), scaled, progress))
