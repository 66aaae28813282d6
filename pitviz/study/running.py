"""Running a study. The window, the command line and the API all come through here."""

import time
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.block_values import BlockValues, value_cells
from pitviz.model.pricing import price_cells
from pitviz.model.progress import Progress, silent
from pitviz.model.source import Source
from pitviz.optimize import certificate
from pitviz.optimize.bound import find_bound
from pitviz.optimize.nest import Nest
from pitviz.optimize.pit import Pit, solve_pit
from pitviz.optimize.precedence import GraphPrecedence, SlopePrecedence
from pitviz.optimize.scaling import ScaledValues
from pitviz.optimize.shells import solve_shells
from pitviz.optimize.warm_up import load_audit, load_bound, load_solver, load_zones
from pitviz.readers import read_model
from pitviz.study.cautions import (
    NOT_PROVEN,
    pit_warnings,
    shell_warnings,
    sides_cut,
)
from pitviz.study.cutoffs import cutoff_grades
from pitviz.study.figures import Figures, measure_pits
from pitviz.study.result import Bound, Result, Shells
from pitviz.study.settings import Study
from pitviz.study.slope_check import check_slopes
from pitviz.study.walls import Walls, build_walls, rules_of

Output = TypeVar("Output")


class _Solved(NamedTuple):
    values: BlockValues
    scaled: ScaledValues
    walls: Walls
    pit: Pit


def run(study: Study, progress: Progress = silent) -> Result:
    runner = Runner.reading(study.source, progress, needs_value=study.economics is None)
    return runner.run(study, progress)


class Runner:
    """Runs studies of one model, on one thread at a time. Each stage keeps its last output."""

    def __init__(self, model: BlockModel, read_seconds: float) -> None:
        self.model = model
        self._read_seconds = read_seconds
        self._kept: dict[str, tuple[Hashable, Any]] = {}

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
        """The result after each stage, so that the pit can be shown before the rest is known."""
        load_solver(progress)
        if study.slopes.is_zoned:
            load_zones(progress)
        seconds = {"read": self._read_seconds}

        def stage(name: str, clock: str, inputs: Hashable, work: Callable[[], Output]) -> Output:
            start = time.perf_counter()
            output = self._keep(name, inputs, work)
            seconds[clock] = seconds.get(clock, 0.0) + time.perf_counter() - start
            return output

        design = (study.missing, study.economics, study.slopes, study.edges)
        solved = stage("pit", "solve", design, lambda: self._solve(study, progress))
        values, scaled, (zoning, patterns, precedence), pit = solved
        (figures,) = measure_pits(self.model, values, pit.mined.view(np.uint8), [1.0])
        model, economics = self.model, study.economics
        cut = sides_cut(study, model, zoning, values, pit.mined)
        warnings = tuple(pit_warnings(study, model, values, pit.mined, cut))
        warnings += zoning.warnings if zoning else ()
        cutoffs = self._keep(
            "cutoffs", economics, lambda: cutoff_grades(model, economics) if economics else ()
        )
        padding = None if cut is None else cut.padding
        result = Result(
            study,
            model,
            values,
            zoning,
            patterns,
            pit.mined,
            figures,
            dict(seconds),
            warnings,
            cutoffs,
            padding,
        )
        yield result

        nest, nesting = pit.as_nest(), (design, study.factors)
        if study.factors:
            nest = stage(
                "shells",
                "solve",
                nesting,
                lambda: solve_shells(precedence, scaled, pit, study.factors, progress),
            )
            result = replace(result, shells=_shells(result, nest), seconds=dict(seconds))
            result = replace(result, warnings=(*warnings, *shell_warnings(result)))
            yield result

        proven = stage(
            "proof", "proof", nesting, lambda: self._prove(study, solved, nest, progress)
        )
        warnings = result.warnings if proven else (NOT_PROVEN, *result.warnings)
        result = replace(result, proven=proven, warnings=warnings, seconds=dict(seconds))
        yield result

        if study.audit and zoning is not None:
            load_audit(progress)
            check = stage(
                "audit",
                "audit",
                design,
                lambda: check_slopes(model, zoning, pit.mined, values.rock, progress),
            )
            warnings = result.warnings + (check.verdict,) * (check.violations > 0)
            result = replace(result, slope_check=check, warnings=warnings, seconds=dict(seconds))
            yield result

        if study.bound and not isinstance(precedence, GraphPrecedence):
            load_bound(progress)
            bound = stage(
                "bound", "bound", design, lambda: _bound(precedence, scaled, figures, progress)
            )
            yield replace(result, bound=bound, seconds=dict(seconds))

    def _keep(self, name: str, inputs: Hashable, work: Callable[[], Output]) -> Output:
        if name not in self._kept or self._kept[name][0] != inputs:
            self._kept.pop(name, None)  # frees its memory for the new output
            self._kept[name] = (inputs, work())
        output: Output = self._kept[name][1]
        return output

    def _solve(self, study: Study, progress: Progress) -> _Solved:
        model = self.model

        def price() -> tuple[BlockValues, ScaledValues]:
            progress("Valuing the blocks", None)
            if study.economics is None:
                values = value_cells(model, study.missing)
            else:
                values = price_cells(model, study.economics, study.missing, progress)
            progress("Valuing the blocks", None)
            return values, ScaledValues(values)

        values, scaled = self._keep("values", (study.missing, study.economics), price)
        walls = self._keep(
            "walls",
            (study.slopes, study.edges),
            lambda: build_walls(model, study.slopes, study.edges == "closed", progress),
        )
        return _Solved(values, scaled, walls, solve_pit(walls.precedence, scaled, progress))

    def _prove(self, study: Study, solved: _Solved, nest: Nest, progress: Progress) -> bool:
        rules = rules_of(self.model, solved.walls, study.edges == "closed", progress)
        # The proof is of the nest, so the pit that is reported must be the nest's own.
        at_one = nest.pits >= len(nest.factors) - nest.factors.index(1.0)
        return np.array_equal(at_one, solved.pit.mined) and certificate.proves(
            nest, solved.scaled.at, rules, progress
        )


def _shells(result: Result, nest: Nest) -> Shells:
    """The nest without factor 1, unless that was asked for."""
    factors = result.study.factors
    # A cell in n pits is first in the one that is n from the end.
    numbers_by_count = np.searchsorted(factors, [np.inf, *reversed(nest.factors)]) + 1
    numbers_by_count[numbers_by_count > len(factors)] = 0
    numbers = numbers_by_count.astype(np.uint16)[nest.pits]
    figures = measure_pits(result.model, result.values, numbers, factors)
    # Summing by rings rounds differently, and one pit should have one value.
    same = (
        replace(result.pit, factor=shell.factor) if shell.cells == result.pit.cells else shell
        for shell in figures
    )
    return Shells(numbers, tuple(same))


def _bound(
    precedence: SlopePrecedence, scaled: ScaledValues, pit: Figures, progress: Progress
) -> Bound:
    depths = find_bound(precedence, scaled, progress)
    cells, size = int(depths.sum()), depths.size * precedence.shape[0]
    tightness = (cells - pit.cells) / max(size - pit.cells, 1)
    return Bound(depths, cells, 100 * (size - cells) / size, 100 * tightness)
