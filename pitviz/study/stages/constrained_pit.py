"""A pit that gives up value: to a tonnage, a bottom width or an approximate method."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.study import Study
from pitviz.optimize.bound.bound import johnson_sharp_pit
from pitviz.optimize.constrained.tonnage import Cutter
from pitviz.optimize.slopes.precedence import GraphPrecedence, SlopePrecedence
from pitviz.study.result import Compromise
from pitviz.study.stages.pit import Solved
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.valuation.pit_totals import Figures, amounts_of, measure_pit

_RETRIES = 3  # of a tonnage that the width has taken from


class Constrained(NamedTuple):
    mined: BoolArray
    compromise: Compromise
    warnings: tuple[str, ...]


class _Sized(NamedTuple):
    mined: BoolArray
    upper_bound: float
    around: tuple[Figures, ...]


def constrain(model: BlockModel, study: Study, solved: Solved, progress: Progress) -> Constrained:
    limits, values = study.limits, solved.values
    free = measure_pit(model, values, solved.pit.mined)
    mined, warnings = solved.pit.mined, []
    compromise = Compromise(free, free.value, study.solver == "dp")
    if study.solver == "dp":
        if limits.tonnage is not None:
            raise InputError(
                "The approximate dp method cannot meet a tonnage. Choose an exact solver."
            )
        slopes = _on_slopes(model, solved, "The dp method")
        mined = model.grid.dug_to(johnson_sharp_pit(slopes, solved.scaled, progress))
    if limits.tonnage is not None:
        mined, upper_bound, around = _of_tonnage(model, solved, limits, limits.tonnage, progress)
        compromise = replace(compromise, upper_bound=upper_bound, around=around)
        if values.tonnes is None:
            warnings.append(f"{model.name} has no tonnes, so the tonnage was taken as blocks.")
        if limits.tonnage > _weights(solved, limits)[solved.pit.mined].sum() * (1 + 1e-9):
            warnings.append(
                "The tonnage is more than the optimal pit holds, so the rest is mined at a loss."
            )
    if limits.min_bottom_width is not None:
        mined = _of_width(model, solved, limits, mined, progress)
        if free.blocks and not mined.any():
            warnings.append(
                f"No pit was found that pays for floors {limits.min_bottom_width:g} "
                f"{model.grid.unit} wide."
            )
        if limits.tonnage is not None:
            weights = _weights(solved, limits)
            if abs(short := limits.tonnage - weights[mined].sum()) > weights.max():
                warnings.append(
                    "To keep its bottom width, the pit misses the tonnage by "
                    f"{abs(short) / limits.tonnage:.1%}."
                )
            if abs(short) > weights.max() or values.base[mined].sum() > compromise.upper_bound:
                compromise = replace(compromise, upper_bound=free.value, around=())
    return Constrained(mined, compromise, tuple(warnings))


def _on_slopes(model: BlockModel, solved: Solved, what: str) -> SlopePrecedence:
    if isinstance(solved.walls.precedence, GraphPrecedence):
        raise InputError(f"{what} needs slopes on a grid, and {model.name} has its own precedence.")
    return solved.walls.precedence


def _weights(solved: Solved, limits: Limits) -> FloatArray:
    return np.asarray(amounts_of(solved.values, slice(None))[int(limits.tonnage_of == "ore")])


def _of_tonnage(
    model: BlockModel, solved: Solved, limits: Limits, target: float, progress: Progress
) -> _Sized:
    values, scaled, walls, _, pit = solved
    weights, precedence = _weights(solved, limits), walls.precedence
    inner, ring, held = pit.region.cells[:0], pit.region, float(weights[pit.mined].sum())
    if is_larger := target > held:
        is_minable = scaled.at(1.0) > scaled.forbidding
        region = precedence.region((weights > 0) & is_minable | scaled.ore(1.0), progress)
        inner, ring = pit.region.cells, region.where(~pit.mined[region.cells])
        if target > (most := held + weights[ring.cells].sum()) * (1 + 1e-9):
            unit = "blocks" if values.tonnes is None else "t"
            raise InputError(
                f"No pit holds {target:,.0f} {unit} of {limits.tonnage_of}: only {most:,.0f} "
                f"{unit} "
                "can be mined within the model and its limits. Lower the tonnage."
            )
    cutter = Cutter(precedence.arcs, model.grid.array_shape, progress)
    left = target - held * is_larger
    parts = cutter.cut(ring, scaled.at(1.0, ring.cells), weights[ring.cells], left, is_larger)
    pits = np.zeros(model.grid.size, dtype=np.uint16)
    pits[inner], pits[ring.cells] = 3, np.sum(parts, axis=0)
    precedence.open_air(pits, progress)
    smaller, larger = (measure_pit(model, values, pits >= count) for count in (3, 1))
    if smaller.cells == larger.cells:
        return _Sized(pits >= 2, smaller.value, ())
    bound = np.interp(
        target, [weights[pits >= count].sum() for count in (3, 1)], [smaller.value, larger.value]
    )
    return _Sized(pits >= 2, float(bound), (smaller, larger))


def _of_width(
    model: BlockModel, solved: Solved, limits: Limits, mined: BoolArray, progress: Progress
) -> BoolArray:
    from pitviz.optimize.constrained.bottom_width import Widener

    precedence, grid = _on_slopes(model, solved, "A bottom width"), model.grid
    width, (nx, ny, nz) = limits.min_bottom_width or 0, grid.shape
    # A model one block thick is a section, whose floors have only a length.
    columns, rows = (
        math.ceil(width / size - 1e-9) if count > 1 else 1
        for count, size in zip((nx, ny), grid.block_size, strict=False)
    )
    if columns > nx or rows > ny:
        raise InputError(
            f"No floor can be {width:g} {grid.unit} wide: the model is only "
            f"{nx * grid.block_size[0]:g} by {ny * grid.block_size[1]:g} {grid.unit}. "
            "Give a smaller width, or pad the model."
        )
    deepest: IntArray = np.full((ny, nx), nz, dtype=np.int32)
    if solved.walls.is_restricted:
        deepest = precedence.ore_cones(np.ones(grid.size, dtype=np.bool_), progress)
    widener = Widener(
        precedence, solved.scaled, model.ground, (max(rows, 1), max(columns, 1)), deepest, progress
    )

    def widened(cells: BoolArray) -> BoolArray:
        depths = cells.reshape(grid.array_shape).sum(axis=0, dtype=np.int32)
        return model.grid.dug_to(widener.best(depths, may_grow=limits.tonnage is None))

    tries = [widened(mined)]
    if (target := limits.tonnage) is None:
        return tries[0]
    weights, asked = _weights(solved, limits), target
    most = max(target, float(weights[solved.pit.mined].sum()))
    for _ in range(_RETRIES):
        asked = min(asked + target - float(weights[tries[-1]].sum()), most)
        if asked > 0:
            tries.append(widened(_of_tonnage(model, solved, limits, asked, progress).mined))
    return min(tries, key=lambda cells: abs(target - weights[cells].sum()))
