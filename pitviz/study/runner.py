"""Running a study. The window, the command line and the API all come through here."""

import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from typing import Self, TypeVar

from pitviz.model.block_model import BlockModel
from pitviz.model.caveats import Caveat, GoTo, caution
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.optimize.bound.bound import find_bound
from pitviz.optimize.precompile import load_audit, load_bound
from pitviz.optimize.slopes.precedence import GraphPrecedence
from pitviz.optimize.verify.sectors import check_slopes
from pitviz.readers import read_model
from pitviz.study.renaming import named_warnings
from pitviz.study.result import Bound, Result
from pitviz.study.shell_choice import find_choice
from pitviz.study.stages.constrained_pit import constrain
from pitviz.study.stages.outer_bound import (
    find_outer_bound,
    limit_warnings,
    outer_warnings,
    ranges_by_column,
    unusable_range,
)
from pitviz.study.stages.pit import Solved, Stages
from pitviz.study.stages.pushbacks import Joins, factor_warnings, plan_pushbacks
from pitviz.study.stages.shells import Nested, nest_shells, shells_of, with_chosen_factors
from pitviz.study.stages.warnings import (
    NOT_PROVEN,
    gap_warnings,
    model_warnings,
    pit_warnings,
    shell_warnings,
    sides_cut,
    wall_warning,
)
from pitviz.support.progress import Progress, silent
from pitviz.valuation.cutoffs import cutoff_grades
from pitviz.valuation.pit_totals import measure_pit

Output = TypeVar("Output")


def run(study: Study, progress: Progress = silent) -> Result:
    runner = Runner.reading(study.source, progress, needs_value=study.economics is None)
    return runner.run(study, progress)


class Runner:
    """Runs studies of one model, on one thread at a time. Each stage keeps its last output."""

    def __init__(self, model: BlockModel, read_seconds: float) -> None:
        self.model, self._stages = model, Stages(model)
        self._read_seconds = read_seconds
        self._seconds: dict[str, float] = {}

    @classmethod
    def reading(cls, source: Source, progress: Progress = silent, needs_value: bool = True) -> Self:
        start = time.perf_counter()
        return cls(read_model(source, progress, needs_value), time.perf_counter() - start)

    @classmethod
    def holding(cls, model: BlockModel) -> Self:
        return cls(model, 0.0)

    def run(self, study: Study, progress: Progress = silent) -> Result:
        return deque(self.results(study, progress), maxlen=1)[0]

    def results(self, study: Study, progress: Progress = silent) -> Iterator[Result]:
        """Yield the result as it grows, so that the pit can be shown before the rest is known."""
        model, stages = self.model, self._stages
        stages.load(study, progress)
        self._seconds = {"read": self._read_seconds}
        solved = self._timed("solve", lambda: stages.solved(study, progress))
        result = self._pit_result(study, solved, progress)
        nested = Nested(solved.scaled, solved.pit.as_nest(), ())
        nest_inputs = (solved.pit, study.factors, study.shells_by, study.every_shell)
        pit_inputs = (solved.pit, study.limits, study.solver)

        def stage(
            name: str, clock: str, inputs: object, work: Callable[[], Output]
        ) -> Generator[Result, None, Output]:
            """Return a stage's output. If it must be worked out, first yield the result so far.

            ``name`` is its key in the cache, and ``inputs`` is all that it depends on. Its time is
            added to ``clock`` in the result's seconds.
            """
            if not stages.has(name, inputs):
                yield self._with_seconds(result)
            return self._kept(name, clock, inputs, work)

        if study.most_shells:
            nested = yield from stage(
                "nest", "solve", nest_inputs, lambda: nest_shells(model, study, solved, progress)
            )
            shell_inputs = (nest_inputs, study.split_gaps)
            shells, notes = self._kept(
                "shells",
                "shells",
                (shell_inputs, study.solver),
                lambda: shells_of(model, study, solved, nested, progress),
            )
            shells = with_chosen_factors(study, nested, shells).agreeing_with(result.optimum)
            result = replace(result, shells=shells, warnings=(*result.warnings, *notes))
            if study.chosen_shells:
                choice = find_choice(study, shells.figures)
                warnings = (*choice.warnings, *result.warnings)
                result = replace(result, choice=choice, warnings=warnings)
            result = replace(
                result, warnings=(*result.warnings, *nested.warnings, *shell_warnings(result))
            )
        if model.parcels is not None and not study.source.is_reblocked:
            other = yield from stage(
                "selectivity",
                "selectivity",
                solved.pit,
                lambda: stages.other_optimum(study, solved, progress),
            )
            own = float(solved.values.base[solved.pit.mined].sum())
            result = replace(result, by_selectivity=(own, other))
        if notes := tuple(named_warnings(result)):
            result = replace(result, warnings=(*notes, *result.warnings))
        proven = yield from stage(
            "proof",
            "proof",
            nest_inputs,
            lambda: stages.prove(study, solved, nested.family, nested.nest, progress),
        )
        result = replace(result, proven=proven)
        if not proven:
            result = replace(result, warnings=(NOT_PROVEN, *result.warnings))

        if study.audit and (zone_map := result.zone_map) is not None:
            load_audit(progress)
            mined, rock = result.mined, result.values.rock
            check = yield from stage(
                "audit",
                "audit",
                pit_inputs,
                lambda: check_slopes(model, zone_map, mined, rock, progress),
            )
            result = replace(result, slope_check=check)
            if check.violations:
                steep = wall_warning(check, zone_map)
                warnings, own_warnings = (*result.warnings, steep), (*result.own_warnings, steep)
                result = replace(result, warnings=warnings, own_warnings=own_warnings)
            if (final := result.final_shell) is not None:
                final_check = yield from stage(
                    "final audit",
                    "audit",
                    (shell_inputs, final),
                    lambda: result.slope_check_of(final, progress),
                )
                result = replace(result, final_check=final_check)
        if study.bound and not isinstance(whole := solved.walls.precedence, GraphPrecedence):
            load_bound(progress)
            depths = yield from stage(
                "bound", "bound", study.problem, lambda: find_bound(whole, solved.scaled, progress)
            )
            result = replace(result, bound=Bound.of(depths, model.grid.size, result.optimum.cells))
        if (fault := unusable_range(result)) is not None:
            result = replace(result, warnings=(*result.warnings, fault))
        elif study.ranges.stated:
            outer = yield from stage(
                "outer bound",
                "outer bound",
                (study.problem, ranges_by_column(result)),
                lambda: find_outer_bound(result, solved.walls.precedence, progress),
            )
            result = replace(result, outer_bound=outer)
            notes = tuple(limit_warnings(result))
            warnings = (*result.warnings, *notes, *outer_warnings(result))
            result = replace(result, warnings=warnings, own_warnings=(*result.own_warnings, *notes))
        result = replace(result, warnings=(*result.warnings, *factor_warnings(result)))
        if result.shells is not None:
            joins: Joins = stages.keep("joins", shell_inputs, dict)
            pushback_plan = yield from stage(
                "plan",
                "plan",
                (shell_inputs, pit_inputs, result.plan, result.own_shell),
                lambda: plan_pushbacks(result, solved.walls, progress, joins),
            )
            warnings = (*result.warnings, *pushback_plan.warnings, *gap_warnings(result))
            result = replace(result, pushback_plan=pushback_plan, warnings=warnings)
        elif study.plan.has_pushbacks:
            note = caution(
                "Pushbacks need shells",
                "The study makes no shells, so the final shell and the pushbacks were not used.",
                GoTo("factors"),
            )
            result = replace(result, warnings=(*result.warnings, note))
        yield self._with_seconds(result)

    def _pit_result(self, study: Study, solved: Solved, progress: Progress) -> Result:
        """Return the first result, which has only the pit, under any limits of the study."""
        model, limits, economics = self.model, study.limits, study.economics
        values, walls = solved.values, solved.walls
        mined, compromise = solved.pit.mined, None
        notes: tuple[Caveat, ...] = ()
        if limits.tonnage or limits.min_bottom_width or study.solver == "dp":
            mined, compromise, notes = self._kept(
                "limits",
                "solve",
                (solved.pit, limits, study.solver),
                lambda: constrain(model, study, solved, progress),
            )
        cut = sides_cut(study, model, walls.zone_map, values, mined)
        is_empty = not solved.pit.mined.any() and not mined.any()
        general = (*model_warnings(study, model, values), *walls.warnings)
        warnings = (
            *pit_warnings(study, model, values, mined, is_empty, cut),
            *walls.warnings,
            *notes,
        )
        return Result(
            study,
            model,
            values,
            walls.zone_map,
            walls.patterns,
            mined,
            measure_pit(model, values, mined),
            dict(self._seconds),
            warnings,
            self._stages.keep(
                "cutoffs", economics, lambda: cutoff_grades(model, economics) if economics else ()
            ),
            compromise=compromise,
            own_warnings=tuple(text for text in warnings if text not in general),
        )

    def _timed(self, clock: str, work: Callable[[], Output]) -> Output:
        start = time.perf_counter()
        output = work()
        self._seconds[clock] = self._seconds.get(clock, 0.0) + time.perf_counter() - start
        return output

    def _kept(self, name: str, clock: str, inputs: object, work: Callable[[], Output]) -> Output:
        return self._timed(clock, lambda: self._stages.keep(name, inputs, work))

    def _with_seconds(self, result: Result) -> Result:
        return replace(result, seconds=dict(self._seconds))
