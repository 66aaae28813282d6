"""The warnings of whichever pit is on show: the pit, a shell, a pushback or a period."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from pitviz.model.caveats import Caveat, Severity
from pitviz.optimize.verify.sectors import SlopeCheck
from pitviz.study.result import Result
from pitviz.study.stages.outer_bound import passing_warnings
from pitviz.study.stages.warnings import (
    NOT_PROVEN,
    model_warnings,
    pit_warnings,
    sides_cut,
    wall_warning,
)

DugWarnings: TypeAlias = tuple[Caveat, ...]
"""What follows from the cells that one pit digs, such as cutting the model's sides."""


def dug_warnings(result: Result, shell: int | None) -> DugWarnings:
    """Return a shell's own warnings, which takes a pass over the grid, or the pit's."""
    if result.is_own_pit(shell):
        return result.own_warnings
    study, model, values, mined = result.study, result.model, result.values, result.cells_in(shell)
    cut = sides_cut(study, model, result.zone_map, values, mined)
    general = set(model_warnings(study, model, values))
    warnings = [*pit_warnings(study, model, values, mined, False, cut)]
    if (result.series, shell) != ("shells", result.final_shell):  # The run warns of that one.
        warnings += passing_warnings(result, mined, "This pit")
    return tuple(warning for warning in warnings if warning not in general)


def warnings_of(
    result: Result,
    shell: int | None,
    check: SlopeCheck | None = None,
    dug: DugWarnings | None = None,
) -> list[Caveat]:
    """Return the warnings that hold for a shell, or for the pit, without those of any other.

    ``check`` and ``dug`` are its slope audit and its ``dug_warnings``, if the caller has them.
    """
    warnings = list(result.warnings)
    if not result.is_own_pit(shell):
        warnings = [text for text in warnings if text not in result.own_warnings]
        warnings += dug_warnings(result, shell) if dug is None else dug
    check = check or result.known_check_of(shell)
    if check is not None and check.violations and result.zone_map is not None:
        warnings.append(wall_warning(check, result.zone_map))
    return _worst_first(result, warnings)


def followed_warnings(result: Result) -> Sequence[Caveat]:
    """Return the result's warnings, or if its design follows another pit, those of that pit."""
    pits, shell = result.followed_pit
    return result.warnings if pits.is_own_pit(shell) else warnings_of(pits, shell)


def all_warnings(
    result: Result,
    shell: int | None,
    check: SlopeCheck | None = None,
    dug: DugWarnings | None = None,
) -> list[Caveat]:
    """Return ``warnings_of`` with the notes of the schedule and the risk, which go beside them."""
    notes = [note for run in (result.schedule, result.risk_result) if run for note in run.notes]
    return _worst_first(result, [*warnings_of(result, shell, check, dug), *notes])


def _worst_first(result: Result, warnings: Iterable[Caveat]) -> list[Caveat]:
    """Sort by severity. Of equals, the pit's and the plan's come first and the model's last."""
    plan = [
        text for part in (result.choice, result.pushback_plan) if part for text in part.warnings
    ]
    general = set(result.warnings).difference([NOT_PROVEN], result.own_warnings, plan)
    return sorted(
        dict.fromkeys(warnings),
        key=lambda warning: (
            warning.severity,
            warning in result.model.warnings,
            warning in general,
        ),
    )


def gravest(warnings: Iterable[Caveat]) -> Caveat | None:
    """Return the first warning that makes a pit unfit to rely on, if any does."""
    return next((warning for warning in warnings if warning.severity is Severity.GRAVE), None)
