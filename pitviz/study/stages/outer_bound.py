"""The outer bound: one pit that holds the optimal pit of every combination in the study's ranges.

It is the optimal pit of the blocks' best values (Giannini 1990, §4.10). Raising values never takes
a block out of the optimal pit, so no lower values can lead outside it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pitviz.model.caveats import Caveat, Cure, Edit, GoTo, caution, remark
from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.ranges import OF_ECONOMICS, OF_VALUES, Ranges, SpanByProduct, span_of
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
from pitviz.valuation.best_values import best_of_columns, best_of_economics
from pitviz.valuation.block_values import BlockValues
from pitviz.valuation.pit_totals import measure_pit

_TASK = "Finding the outer bound"


def ranges_by_column(result: Result) -> Ranges:
    """Return the study's ranges, with the column of each product that they call by its name."""
    ranges, economics = result.study.ranges, result.study.economics
    products = [product.column for product in economics.products] if economics else []
    columns = {result.names.column(column).name.casefold(): column for column in products}

    def by_column(spans: SpanByProduct) -> SpanByProduct:
        # A name is left as it is if it is a column, or if its column has a range already.
        given, own = {name.casefold() for name, _ in spans}, set(map(str.casefold, products))
        free = {n: c for n, c in columns.items() if n not in own and c.casefold() not in given}
        return tuple((free.get(name.casefold(), name), span) for name, span in spans)

    return replace(ranges, prices=by_column(ranges.prices), grades=by_column(ranges.grades))


def unusable_range(result: Result) -> Caveat | None:
    """Return why a range does not fit the study, if one does not. No bound could then be sure."""
    study, ranges = result.study, ranges_by_column(result)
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
            if other := [n for n, _ in getattr(ranges, name) if n.casefold() not in known]:
                fault = f"names {other[0]}, which is not a product. Choose from "
                fault += ", ".join(products)
                if other[0].casefold() in (
                    result.names.column(c).name.casefold() for c in products
                ):
                    fault = f"names {other[0]} twice, by its name and by its column. Give it once"
        if fault:
            text = f"There is no outer bound. The {declared[name].noun} {fault}."
            return caution("There is no outer bound", text, GoTo(f"ranges.{name}"))
    return None


def find_outer_bound(result: Result, precedence: Precedence, progress: Progress) -> OuterBound:
    study, model, ranges = result.study, result.model, ranges_by_column(result)

    def report(_: str, share: float | None) -> None:
        progress(_TASK, share)

    report(_TASK, None)
    if study.economics is None:
        best = best_of_columns(model, study.missing, study.fill, ranges, report)
    else:
        best = best_of_economics(model, study.economics, study.missing, study.fill, ranges, report)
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
    if (final := result.final_shell) and outer.is_passed_by(result.floor_of(final)):
        yield caution(
            "Final pit is out of range",
            f"The final pit, shell {final}, passes the outer bound, since it is not optimal "
            "anywhere in the ranges. Widen them, or choose a smaller shell.",
            GoTo("plan.final_shell"),
        )
    if result.shells is not None:
        outside = result.shells.numbers[result.values.rock & ~outer.mined]
        if outside.any():
            yield remark(
                "Shells pass outer bound",
                f"The shells from shell {outside[outside > 0].min()} on pass the outer bound, "
                "since they are not optimal anywhere in the ranges.",
            )
    yield from unused_solver(study, "the outer bound")
    if columns := _recovery_columns(study, ranges_by_column(result)):
        yield remark(
            "Recoveries are fixed",
            f"The outer bound keeps the recoveries of {', '.join(columns)} at every grade. If they "
            "rise with the grade, widen the range of the grades to allow for that.",
            GoTo("ranges.grades"),
        )


def limit_warnings(result: Result) -> Iterator[Caveat]:
    """Say whether the study's own pit passes the outer bound, if it is of a kind that can."""
    outer, limits = result.outer_bound, result.study.limits
    assert outer is not None
    text = (
        "The outer bound holds the optimal pits. A pit that is approximate, or is made to "
        "meet a tonnage or a bottom width, can pass it"
    )
    if outer.is_passed_by(result.floor_of(None)):
        yield caution("Pit passes outer bound", f"{text}, and this one does.")
    elif limits.tonnage or limits.min_bottom_width:
        yield remark("Limits are not bounded", f"{text}, though this one does not.")


def passing_warnings(result: Result, mined: BoolArray, name: str) -> Iterator[Caveat]:
    """Warn if these cells pass the outer bound. ``name`` is such as "The CVaR pit"."""
    if (outer := result.outer_bound) and outer.is_passed_by(result.floor_under(mined)):
        yield caution(
            f"{name} is out of range",
            f"{name} passes the outer bound, which holds only the pits that are optimal within "
            "the ranges. Widen them before you build beside it.",
        )


def _recovery_columns(study: Study, ranges: Ranges) -> list[str]:
    """Return the columns that give the recovery of a product whose grade has a range."""
    processes = study.economics.processes if study.economics else ()
    return sorted(
        {
            share
            for process in processes
            for product, share in process.recovery
            if isinstance(share, str) and span_of(ranges.grades, product)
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
