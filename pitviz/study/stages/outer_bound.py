"""The outer bound: one pit that holds the optimal pit of every combination in the study's ranges.

It is the optimal pit of the blocks' best values (Giannini 1990, §4.10). Raising values never takes
a block out of the optimal pit, so no lower values can lead outside it.
"""

from collections.abc import Iterator

import numpy as np

from pitviz.model.caveats import Caveat, Cure, Edit, GoTo, caution, remark
from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.ranges import OF_ECONOMICS, OF_VALUES, Ranges, span_of
from pitviz.model.settings.study import Study
from pitviz.optimize.integer_values import ScaledValues
from pitviz.optimize.pit import solve_pit
from pitviz.optimize.slopes.build_precedence import build_walls
from pitviz.optimize.slopes.precedence import Precedence
from pitviz.study.result import OuterBound, Result
from pitviz.study.stages.solver_notes import unused_solver
from pitviz.study.stages.warnings import sides_cut
from pitviz.support.arrays import BoolArray
from pitviz.support.progress import Progress
from pitviz.valuation.best_values import best_of_column, best_of_economics
from pitviz.valuation.block_values import BlockValues
from pitviz.valuation.pit_totals import measure_pit

_TASK = "Finding the outer bound"


def unusable_range(study: Study) -> Caveat | None:
    """Return why a range does not fit the study, if one does not. No bound could then be sure."""
    declared, economics = settings_of(Ranges), study.economics
    form, reason = OF_ECONOMICS, "is for a model without economics. Give ranges of prices or costs"
    if economics is None:
        form = OF_VALUES
        reason = (
            "needs economics, since a block value does not tell its revenue from its costs. "
            "Use --ore-value-range or --waste-cost-range"
        )
    for name in study.ranges.stated:
        fault = "" if declared[name].form == form else f"{reason} in its place"
        if not fault and economics is not None and name in ("prices", "grades"):
            products = [product.column for product in economics.products]
            known = {"", *map(str.casefold, products)}
            if other := [n for n, _ in getattr(study.ranges, name) if n.casefold() not in known]:
                fault = f"names {other[0]}, which is not a product. Choose from "
                fault += ", ".join(products)
        if fault:
            text = f"There is no outer bound. The {declared[name].noun} {fault}."
            return caution("There is no outer bound", text, GoTo(f"ranges.{name}"))
    return None


def find_outer_bound(result: Result, precedence: Precedence, progress: Progress) -> OuterBound:
    study, model = result.study, result.model

    def report(_: str, share: float | None) -> None:
        progress(_TASK, share)

    report(_TASK, None)
    if study.economics is None:
        best = best_of_column(result.values, study.ranges)
    else:
        best = best_of_economics(
            model, study.economics, study.missing, study.fill, study.ranges, report
        )
    scaled = ScaledValues(BlockValues.of_rock(best))
    mined = solve_pit(precedence, scaled, report).mined
    reaches_sides = model.graph is None and _is_at_edge(result, mined)
    if model.graph is None and study.edges == "closed" and not reaches_sides:
        # Closed edges can bar a whole cone, and so stop a pit far short of a side.
        walls = build_walls(model, study.slopes, False, report, study.limits.ground)
        reaches_sides = bool((solve_pit(walls.precedence, scaled, report).mined & ~mined).any())
    floor, (dx, dy, _) = result.floor_under(mined), model.grid.block_size
    figures, is_dug = measure_pit(model, result.values, mined), floor < model.ground
    return OuterBound(
        mined=mined,
        floor=floor,
        blocks=figures.blocks,
        tonnes=figures.tonnes,
        area=float(is_dug.sum() * dx * dy) if model.located else None,
        depth=figures.depth if model.located else None,
        reaches_sides=reaches_sides,
        reaches_floor=model.graph is None
        and bool((mined & result.values.rock)[: is_dug.size].any()),
    )


def outer_warnings(result: Result) -> Iterator[Caveat]:
    """Say where the outer bound is less sure than it looks."""
    outer, study = result.outer_bound, result.study
    assert outer is not None
    if outer.reaches_sides:
        cut = sides_cut(study, result.model, result.zone_map, result.values, outer.mined)
        cure: Cure = GoTo("source.pad")
        if cut is not None:
            cure = Edit(f"Pad with {cut.padding} blocks of waste", "source.pad", cut.padding)
        yield caution(
            "Outer bound is cut short",
            "The outer bound is cut short by the edge of the model, so the real limit is unknown, "
            "and ground outside it may not be safe to build on. Extend the model, or pad it if "
            "the rock around it is barren.",
            cure,
        )
    if outer.reaches_floor:
        yield caution(
            "Outer bound hits the floor",
            "The outer bound reaches the model's floor. In a deeper model it might be deeper, "
            "and so wider.",
        )
    is_passed = outer.is_passed_by(result.floor_of(None))
    if study.limits.tonnage or study.limits.min_bottom_width or is_passed:
        text = (
            "The outer bound holds the optimal pits. A pit that is approximate, or is made to "
            "meet a tonnage or a bottom width, can pass it"
        )
        if is_passed:
            yield caution("Pit passes outer bound", f"{text}, and this one does.")
        else:
            yield remark("Limits are not bounded", f"{text}, though this one does not.")
    if (final := result.final_shell) and outer.is_passed_by(result.floor_of(final)):
        yield caution(
            "Final pit is out of range",
            f"The final pit, shell {final}, passes the outer bound, since it is not optimal "
            "anywhere in the ranges. Widen them, or choose a smaller shell.",
            GoTo("plan.final_shell"),
        )
    yield from unused_solver(study, "the outer bound")
    if columns := _recovery_columns(study):
        yield remark(
            "Recoveries are fixed",
            f"The outer bound keeps the recoveries of {', '.join(columns)} at every grade. If they "
            "rise with the grade, widen the range of the grades to allow for that.",
            GoTo("ranges.grades"),
        )


def _recovery_columns(study: Study) -> list[str]:
    """Return the columns that give the recovery of a product whose grade has a range."""
    processes = study.economics.processes if study.economics else ()
    return sorted(
        {
            share
            for process in processes
            for product, share in process.recovery
            if isinstance(share, str) and span_of(study.ranges.grades, product)
        }
    )


def _is_at_edge(result: Result, mined: BoolArray) -> bool:
    """Return whether a pit digs any column at a side of the grid, or beside empty ground."""
    from scipy.ndimage import minimum_filter  # It is slow to load.

    ground = result.model.ground
    # A model that is one block thick is a section, which has no sides across its thickness.
    window = [3 if count > 1 else 1 for count in ground.shape]
    is_inner = minimum_filter(ground > 0, window, mode="constant")
    return bool(np.any((result.floor_under(mined) < ground) & ~is_inner))
