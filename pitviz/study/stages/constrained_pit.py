"""The stage that gives up value for a tonnage, a bottom width or an approximate method."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeAlias

from pitviz.model.block_model import BlockModel
from pitviz.model.caveats import Caveat, GoTo, caution, grave
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.study import Study
from pitviz.optimize.bound.bound import johnson_sharp_pit
from pitviz.optimize.constrained.bottom_width import Widener
from pitviz.optimize.constrained.tonnage import SizedPit, Tonnage, pit_of_tonnage
from pitviz.optimize.constrained.tonnage_and_width import wide_pit_of_tonnage
from pitviz.optimize.slopes.precedence import GraphPrecedence, SlopePrecedence
from pitviz.optimize.solver_choice import SolverChoice
from pitviz.study.result import Compromise
from pitviz.study.stages.pit import Solved
from pitviz.study.stages.solver_notes import replaced_solver, unused_solver
from pitviz.support.arrays import BoolArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.valuation.block_values import BlockValues
from pitviz.valuation.pit_totals import amounts_of, measure_pit

_Sizer: TypeAlias = Callable[[Tonnage], SizedPit]  # It finds the pit of any tonnage.


class Constrained(NamedTuple):
    mined: BoolArray
    compromise: Compromise
    warnings: tuple[Caveat, ...]


def constrain(model: BlockModel, study: Study, solved: Solved, progress: Progress) -> Constrained:
    """Return the pit that meets the study's limits, and how it compares with the optimal pit."""
    values, tonnage = solved.values, _tonnage(study.limits, solved.values)
    optimum = measure_pit(model, values, solved.pit.mined)
    mined, warnings = solved.pit.mined, []
    compromise = Compromise(optimum, optimum.value, study.solver == "dp")
    choice = SolverChoice(study.exact_solver)
    pit_of = partial(
        pit_of_tonnage,
        solved.walls.precedence,
        model.grid,
        solved.scaled,
        solved.pit,
        progress=progress,
        choice=choice,
    )
    if study.solver == "dp":
        if tonnage is not None:
            raise InputError(
                "The approximate dp method cannot meet a tonnage. Choose an exact solver."
            )
        slopes = _on_slopes(model, solved, "The dp method")
        mined = model.grid.dug_to(johnson_sharp_pit(slopes, solved.scaled, progress))
    if tonnage is not None:
        mined, compromise = _sized(model, solved, pit_of, tonnage, compromise)
        if values.tonnes is None:
            warnings.append(
                caution(
                    "Tonnage counts blocks",
                    f"{model.name} has no tonnes, so the tonnage was taken as blocks.",
                    GoTo("limits.tonnage"),
                )
            )
        if tonnage.target > tonnage.held_by(solved.pit.mined) * (1 + 1e-9):
            warnings.append(
                caution(
                    "Rock is mined at a loss",
                    "The tonnage is more than the optimal pit holds, so the rest is mined at a "
                    "loss.",
                    GoTo("limits.tonnage"),
                )
            )
    if (width := study.limits.min_bottom_width) is not None:
        mined = _with_width(model, solved, pit_of, width, tonnage, mined, progress)
        if optimum.blocks and not mined.any():
            warnings.append(
                grave(
                    "No pit is wide enough",
                    f"No pit was found that pays for floors {width:g} {model.grid.unit} wide.",
                    GoTo("limits.min_bottom_width"),
                )
            )
        if tonnage is not None:
            held, target = tonnage.held_by(mined), tonnage.target
            if tonnage.is_missed_by(mined):
                share = abs(target - held) / target
                warnings.append(
                    caution(
                        "The tonnage is missed",
                        f"To keep its bottom width, the pit misses the tonnage by {share:.1%}.",
                        GoTo("limits.min_bottom_width"),
                    )
                )
            # The target's bound covers only the pits on its far side from the optimal pit. One
            # that has strayed to the near side is given the bound of its own tonnage.
            least, most = sorted((target, tonnage.held_by(solved.pit.mined)))
            if (own := min(max(held, least), most)) != target:
                strayed = tonnage._replace(target=own)
                _, compromise = _sized(model, solved, pit_of, strayed, compromise)
        warnings += unused_solver(study, "the bottom width")
    warnings += replaced_solver(study, choice, "the search for the tonnage")
    return Constrained(mined, compromise, tuple(warnings))


def _tonnage(limits: Limits, values: BlockValues) -> Tonnage | None:
    if limits.tonnage is None:
        return None
    weights = amounts_of(values, slice(None))[1 if limits.tonnage_of == "ore" else 0]
    unit = "blocks" if values.tonnes is None else "t"
    return Tonnage(limits.tonnage, weights, unit, limits.tonnage_of)


def _sized(
    model: BlockModel, solved: Solved, pit_of: _Sizer, tonnage: Tonnage, compromise: Compromise
) -> tuple[BoolArray, Compromise]:
    """Return the pit of this tonnage, and the compromise with that tonnage's upper bound."""
    sized = pit_of(tonnage)
    smaller, larger = (
        measure_pit(model, solved.values, pit) for pit in (sized.smaller, sized.larger)
    )
    return sized.mined, replace(
        compromise,
        upper_bound=sized.upper_bound(tonnage, smaller.value, larger.value),
        around=() if smaller.cells == larger.cells else (smaller, larger),
    )


def _with_width(
    model: BlockModel,
    solved: Solved,
    pit_of: _Sizer,
    width: float,
    tonnage: Tonnage | None,
    mined: BoolArray,
    progress: Progress,
) -> BoolArray:
    slopes, is_restricted = _on_slopes(model, solved, "A bottom width"), solved.walls.is_restricted
    widener = Widener(
        slopes, model.grid, model.ground, solved.scaled, width, is_restricted, progress
    )
    if tonnage is None:
        return widener.widened(mined, may_grow=True)
    return wide_pit_of_tonnage(widener, pit_of, tonnage, mined, solved.pit.mined)


def _on_slopes(model: BlockModel, solved: Solved, what: str) -> SlopePrecedence:
    """Return the precedence, or refuse ``what`` if the model has a graph in place of slopes."""
    if isinstance(solved.walls.precedence, GraphPrecedence):
        raise InputError(f"{what} needs slopes on a grid, and {model.name} has its own precedence.")
    return solved.walls.precedence
