"""The report's chapter that sets the scenarios side by side."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from pitviz.export.options import ExportOptions
from pitviz.export.report.assumptions import assumptions
from pitviz.export.report.pdf_pages import Pages
from pitviz.model.settings.presentation import Presentation
from pitviz.study.kept.runs import KeptRuns
from pitviz.study.result import Result
from pitviz.study.runner import Runner
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.views.tables.comparison_tables import Compared, scenario_table
from pitviz.views.tables.table_types import Heading, ResultTable
from pitviz.views.text.controls import without_flags


def add_scenarios(pages: Pages, result: Result, progress: Progress, options: ExportOptions) -> None:
    """Solve the other scenarios, as the Compare page does. One that fails is named."""
    if not result.study.others:
        return
    runner, runs = Runner.holding(result.model), options.runs or KeptRuns()
    compared, faults = [Compared.of(result)], []
    are_scheduled = {result.schedule is not None}
    settings = {result.study.name: _settings(result)}
    for other in result.study.others:
        study, found = replace(other, presentation=Presentation(), bound=False, audit=False), None
        try:
            for reached in runner.results(study, progress):
                found = reached
            assert found is not None
            found = runs.restore(found, options.digests or {}, progress).result
            compared.append(Compared.of(found))
            are_scheduled.add(found.schedule is not None)
            if found.lost:
                faults.append(runs.fault)
        except InputError as fault:
            compared.append(Compared.of_failed(study.name, found))
            faults.append(f"{study.name}: {fault}")
        if found is not None:
            settings[study.name] = _settings(found)
    pages.chapter("Scenarios")
    pages.text(
        "Each column is the final pit of one scenario. The rest of this report is about "
        f"{result.study.name}.",
        leads=True,
    )
    pages.table(scenario_table(compared, result.names))
    if len(compared) == 2:
        pages.caption(f"The difference is {compared[0].name} less {compared[1].name}.")
    if len(are_scheduled) > 1:
        pages.text(
            "Only some of these have a schedule, so their NPVs differ in the order of mining as "
            "well as in their assumptions."
        )
    for fault_text in dict.fromkeys(faults):
        pages.text(without_flags(fault_text))
    if doubts := [f"{own.name}: {without_flags(text)}" for own in compared for text in own.doubts]:
        pages.section("Why some are in doubt")
        pages.items(doubts)
    if (differences := _differences(settings)).rows:
        pages.section("Where their assumptions differ")
        pages.table(differences)
        if any(None in row for row in differences.rows):
            pages.caption("A dash means that the scenario has none, or keeps the default.")


def _settings(result: Result) -> dict[str, str]:
    """Return a result's assumptions by name. Those that share a name are joined."""
    named = defaultdict(list)
    # Whether a schedule or the risk has been run is no assumption.
    for _, facts in assumptions(replace(result, schedule=None, risk_result=None)):
        for name, fact in facts:
            named[name].append(fact.strip())
    return {name: "; ".join(facts) for name, facts in named.items()}


def _differences(settings: Mapping[str, Mapping[str, str]]) -> ResultTable:
    names = dict.fromkeys(name for own in settings.values() for name in own)
    rows = [[name, *(own.get(name) for own in settings.values())] for name in names]
    headings = [Heading(name, "text") for name in ("", *settings)]
    return ResultTable("Assumptions", headings, [row for row in rows if len({*row[1:]}) > 1])
