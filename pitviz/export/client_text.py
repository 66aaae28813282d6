"""What the report, the workbook and the web page all say about their pit."""

from dataclasses import replace

from pitviz.optimize.verify.sectors import SlopeCheck
from pitviz.study.pit_warnings import all_warnings
from pitviz.study.result import Result
from pitviz.views.text.controls import without_flags
from pitviz.views.text.pit_names import pit_name
from pitviz.views.text.plan_summary import npv_basis


def left_out(result: Result) -> dict[str, str]:
    """Return each chapter that was once run and is now missing, with the reason."""
    stale = "The {} is out of date, so it is left out. It was run for other settings."
    lost = "The {} that was saved with the study could not be read, so it is left out."
    reasons = dict.fromkeys(result.outdated, stale) | dict.fromkeys(result.lost, lost)
    return {chapter: reason.format(chapter) for chapter, reason in reasons.items()}


def listed_warnings(result: Result, shell: int | None, check: SlopeCheck | None) -> list[str]:
    """Return a pit's warnings, with the notes of its schedule and its risk, worst first."""
    return list(map(without_flags, all_warnings(result, shell, check)))


def npv_sentence(result: Result) -> str:
    """Say which pit and which order of mining the study's NPV is of. There must be a cash flow."""
    return (
        f"{pit_name(result, result.final_shell)}, by {npv_basis(result)}. "
        "It is after the capital and the fixed costs."
    )


def without_design_notes(result: Result) -> Result:
    """Return the result with only its pits' warnings. A document lists the design's beside it."""
    notes = result.design.notes if result.design else ()
    return replace(result, warnings=tuple(note for note in result.warnings if note not in notes))
