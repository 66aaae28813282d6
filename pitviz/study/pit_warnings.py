"""The warnings of whichever pit is on show: the pit, a shell, a pushback or a period."""

from typing import NamedTuple

from pitviz.optimize.verify.sectors import SlopeCheck
from pitviz.study.result import Result
from pitviz.study.stages.warnings import model_warnings, pit_warnings, sides_cut


class DugWarnings(NamedTuple):
    """What follows from the cells that one pit digs, such as cutting the model's sides."""

    texts: tuple[str, ...] = ()
    padding: int | None = None  # blocks a side that would hold that pit, if it cuts the sides


def dug_warnings(result: Result, shell: int | None) -> DugWarnings:
    """Return a shell's own warnings, which takes a pass over the grid, or the pit's."""
    if result.is_own_pit(shell):
        return DugWarnings(result.own_warnings, result.padding)
    study, model, values, mined = result.study, result.model, result.values, result.cells_in(shell)
    cut, general = (
        sides_cut(study, model, result.zone_map, values, mined),
        set(model_warnings(study, model, values)),
    )
    texts = pit_warnings(study, model, values, mined, False, cut)
    return DugWarnings(
        tuple(text for text in texts if text not in general), None if cut is None else cut.padding
    )


def warnings_of(
    result: Result,
    shell: int | None,
    check: SlopeCheck | None = None,
    dug: DugWarnings | None = None,
) -> list[str]:
    """Return the warnings that hold for a shell, or for the pit, without those of any other.

    ``check`` and ``dug`` are its slope audit and its ``dug_warnings``, if the caller has them.
    """
    warnings = list(result.warnings)
    if not result.is_own_pit(shell):
        warnings = [text for text in warnings if text not in result.own_warnings]
        warnings += (dug or dug_warnings(result, shell)).texts
    if (check := check or result.known_check_of(shell)) is not None and check.violations:
        warnings.append(check.verdict)
    return list(dict.fromkeys(warnings))
