"""Running a job, then writing its files and printing its result."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from pitviz.api.options import Options
from pitviz.api.recorded_design import check_has_design
from pitviz.api.solving import Analysis, Job, prepare
from pitviz.cli.consoles import progress_line
from pitviz.cli.options.shared import OutputOptions, StudyOptions
from pitviz.cli.streams import say
from pitviz.cli.tables import print_result
from pitviz.export import check_export, format_of
from pitviz.export.data.json_summary import summarize
from pitviz.export.options import ExportOptions, parse_export_options
from pitviz.model.caveats import caution
from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.plan import PUSHBACK_CHOICES, Plan
from pitviz.model.settings.study import parse_solvers
from pitviz.study.analyses.cross_check import cross_check
from pitviz.study.kept.runs import RUN_NOUNS
from pitviz.study.pit_warnings import followed_warnings, warnings_of
from pitviz.study.result import Result


def run_and_report(
    path: str,
    shared: StudyOptions,
    options: Options,
    output: OutputOptions,
    analysis: Analysis | None = None,
    solvers: str = "",
    search: bool | None = None,
) -> int:
    """Run a command. It designs the pit unless ``search`` is None."""
    job = prepare(path, shared.settings, options, shared.model, shared.scenario)
    had_layout = job.study.layout is not None
    job = job if search is None else job.designing(search)
    exporting = parse_export_options(output.surfaces, output.shell, output.smooth, output.outlines)
    shown = output.shown.over(job.study.presentation)
    naming = output.shown.naming_over(job.study.naming)
    job = job._replace(study=replace(job.study, presentation=shown, naming=naming))
    exporting = output.shown.exporting(exporting)
    if shown.views:  # The length of a tour is known only after the solve.
        exporting.check_view(len(shown.views))
    exporting.check(job.study.most_shells, job.study.bound, bool(job.study.ranges.stated))
    if not job.makes_design:
        check_has_design(job.study, exporting)
    others = parse_solvers(solvers)
    targets = [Path(name) for name in dict.fromkeys(output.out or ())]
    for target in targets:
        check_export(target, job.inputs, exporting)
    with progress_line() as progress:
        saves = any(format_of(target).group == "Study" for target in targets)
        finished = job.finish(progress, analysis, saves)
        # A report makes shells of its own, and their pit-by-pit cases do use the plan.
        if analysis is None and not any(target.suffix.lower() == ".pdf" for target in targets):
            finished = finished._replace(result=_warn_of_unused_plan(options, finished.result))
        result = _warn_of_other_shell(exporting, finished.result)
        runs = tuple(cross_check(result.model, result.study, others, progress)) if others else ()
        finished = finished.ready_for(targets, progress, exporting)
        unsaved = [finished.write(target, progress, exporting) for target in targets]
    faults = (caution("A file is not complete", fault) for fault in unsaved if fault)
    recorded = finished.recorded and finished.recorded.design
    notes = recorded.notes if recorded else ()
    result = replace(result, warnings=(*result.warnings, *notes, *faults))
    try:
        if output.as_json:
            print_json(summarize(result, runs))
        else:
            print_result(result, targets, runs)
    finally:  # Warnings come last, where a long table cannot push them off the screen.
        for warning in (warnings := followed_warnings(result)):
            say(f"Warning: {warning}")
        if (final := result.final_shell) is not None:
            for warning in warnings_of(result, final):
                if warning not in warnings:
                    say(f"Warning: Of the final pit, shell {final}: {warning}")
        if result.requested_plan and result.requested_plan.note:
            say(f"Note: {result.requested_plan.note}")
        for kind in finished.kept:
            say(f"Note: The {RUN_NOUNS[kind]} is the one that was saved with the study.")
        for stale in result.outdated:
            say(f"Note: The saved {RUN_NOUNS[stale]} is of other settings, so it was not used.")
        if job.makes_design and had_layout and not search:
            say(f"Note: {_layout_note(job)}")
    agree = all(run.same_blocks is not False or run.solver == "dp" for run in runs)
    return 0 if result.proven and agree else 1


def _layout_note(job: Job) -> str:
    if job.fits_layout:
        return "The design starts from the layout saved with the study. --search finds a new one."
    return "The saved layout is of other settings, so a new one was searched for."


def _warn_of_other_shell(exporting: ExportOptions, result: Result) -> Result:
    """Warn if --shell was most likely meant to choose the shell to design."""
    if result.design is None or exporting.shell is None:
        return result
    pits, shell = result.followed_pit
    if pits.series == "shells" and exporting.shell == (shell or result.own_shell):
        return result
    warning = caution(
        "Another pit is designed",
        f"--shell {exporting.shell} chooses only the pit that is exported beside the design. "
        f"To design that shell, give --design-shell {exporting.shell}.",
    )
    return replace(result, warnings=(*result.warnings, warning))


def _warn_of_unused_plan(options: Options, result: Result) -> Result:
    """Warn if plan options were given without shells.

    Without a schedule, only the pit-by-pit cases use the plan, and they need shells.
    """
    declared = settings_of(Plan)
    given = [name for name, value in options.plan.items() if value is not None]
    # The runner has its own warning for the final shell and the pushbacks.
    flags = [declared[name].flag for name in given if name not in PUSHBACK_CHOICES]
    if not flags or result.shells is not None or result.schedule is not None:
        return result
    warning = caution(
        "An option has no effect",
        f"{', '.join(flags)} had no effect, because there are no shells. Give --factors.",
    )
    return replace(result, warnings=(*result.warnings, warning))


def print_json(summary: dict[str, Any]) -> None:
    # The JSON is ASCII, so it is right in any code page.
    print(json.dumps(summary, allow_nan=False), flush=True)
