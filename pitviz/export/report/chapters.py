"""What the report says, in order."""

from dataclasses import replace
from datetime import date
from functools import partial
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

import numpy as np

from pitviz.export.media.logo import logo_png
from pitviz.export.media.offscreen import OffscreenRenderer, offscreen_renderer
from pitviz.export.options import ExportOptions
from pitviz.export.report import views_3d
from pitviz.export.report.assumptions import assumptions
from pitviz.export.report.pdf_pages import Pages
from pitviz.export.report.plan_chapters import add_plan
from pitviz.export.report.risk_chapter import add_risk
from pitviz.model.sections import Line
from pitviz.model.settings.presentation import SavedView
from pitviz.optimize.verify.sectors import SlopeCheck
from pitviz.study.file.linked_files import Digests, digests_of, linked_files
from pitviz.study.result import Result
from pitviz.support.progress import Progress
from pitviz.views.charts.rose_chart import draw_rose
from pitviz.views.charts.section_chart import SectionDrawing
from pitviz.views.scene.saved_views import ShotBuilder
from pitviz.views.tables import slope_tables
from pitviz.views.text import number_format, pit_names, risk_summary
from pitviz.views.text.key_figures import key_figures
from pitviz.views.text.plan_summary import pushback_sentence, schedule_facts

_PIT = SavedView(show=("ground", "pit", "blocks", "ore_only", "benches"))
_WORST = 10  # the most violations that are listed


def write_report(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    shown, shot_builder = result.study.presentation, ShotBuilder(result, progress)
    pages, title = Pages(shown.paper, progress), shown.title or "Open-pit study"
    logo = logo_png(shown.logo) if shown.logo else None
    result = shot_builder.with_shells(result)
    check = result.slope_check_of(None, progress)
    warnings = [*result.warnings, *([check.verdict] if check and check.violations else ())]
    warnings = list(dict.fromkeys([*warnings, *(result.schedule.notes if result.schedule else ())]))
    scenario = f"  ·  {result.study.name}" if result.study.others else ""
    lines = [f"Prepared for {shown.client}"] if shown.client else []
    pages.title(title, [*lines, f"{result.model.name}{scenario}  ·  {date.today():%d %B %Y}"], logo)
    with offscreen_renderer(views_3d.SIZE, options.painter) as renderer:
        views_3d.add_view(
            pages, renderer, shot_builder.shot(_PIT), pit_names.pit_name(result, None)
        )
        _summary(pages, result, check, len(warnings))
        pages.new_page()
        _assumptions(pages, result)
        _views(pages, renderer, shot_builder, result)
    _sections(pages, shot_builder, result)
    if check is not None:
        _slopes(pages, result, check)
    add_plan(pages, result, None)
    add_risk(pages, result)
    pages.heading("Warnings", 40)
    for warning in warnings or ["There are none."]:
        pages.text(warning)
    _proof(pages, result, options.digests or digests_of(result.study.source, progress))
    short_title = f"{title[:60]}…" if len(title) > 60 else title
    pages.save(path, title, f"{short_title}  ·  pitviz {version('pitviz')}")


def _standing(result: Result) -> str:
    return pit_names.standing(result) if result.proven else "NOT proven optimal"


def _summary(pages: Pages, result: Result, check: SlopeCheck | None, warnings: int) -> None:
    pit = result.pit
    size = [("Depth", f"{pit.depth:,.0f} {result.model.grid.unit}"), ("Blocks", f"{pit.blocks:,}")]
    pages.tiles([*key_figures(pit)[:6], *size])
    facts = [
        ("Undiscounted value", number_format.exact_money(pit.value)),
        ("Standing", _standing(result)),
    ]
    facts += pit_names.compromise_facts(result)[:2]
    if check is not None:
        facts.append(("Walls", check.verdict.partition(". ")[0]))
    if (final := result.study.plan.final_shell) not in (None, result.own_shell):
        size = key_figures(result.figures_of(final))[:3]
        said = (f"{name} {fact}" for name, fact in size)
        facts.append(
            ("Final pit of the plan", "  ·  ".join([pit_names.pit_name(result, final), *said]))
        )
    if sentence := pushback_sentence(result):
        facts.append(("Pushbacks", sentence))
    if result.schedule is not None:
        said = (f"{name} {fact}" for name, fact in schedule_facts(result.schedule))
        facts.append(("Schedule", "  ·  ".join(said)))
    if (found := result.risk_result) is not None:
        spread = risk_summary.spread_facts(found, found.cvar_pit.outcomes)
        if found.cvar_pit.figures.cells != pit.cells:
            spread = [("Another pit, of", f"{found.cvar_pit.figures.blocks:,} blocks"), *spread]
        facts.append(("CVaR pit", "  ·  ".join(f"{name} {fact}" for name, fact in spread)))
    pages.facts([*facts, ("Warnings", f"{warnings}, listed at the end" if warnings else "None")])


def _assumptions(pages: Pages, result: Result) -> None:
    for subject, facts in assumptions(result):
        pages.heading(f"Assumptions: {subject.lower()}", 50)
        pages.facts(facts)


def _views(
    pages: Pages, renderer: OffscreenRenderer, shot_builder: ShotBuilder, result: Result
) -> None:
    pages.heading("Views of the pit", 320)
    top = replace(_PIT, azimuth=0, plunge=90)
    views_3d.add_view(
        pages, renderer, shot_builder.shot(top), "Top view, with the benches and the crest"
    )
    other = replace(_PIT, azimuth=155, caption="From the north-west")
    for view in result.study.presentation.views or [other]:
        shot = shot_builder.slide(view)
        views_3d.add_view(pages, renderer, shot, "  ·  ".join(shot.frame.caption))


def _sections(pages: Pages, shot_builder: ShotBuilder, result: Result) -> None:
    frame, grid = shot_builder.shot(replace(_PIT, shell=result.own_shell)).frame, result.model.grid
    dug = result.model.ground - result.floor_of(None)
    deepest = np.argwhere(dug == dug.max())
    y, x = (deepest[np.hypot(*(deepest - deepest.mean(axis=0)).T).argmin()] + 0.5).tolist()
    pages.heading("Sections through the deepest point, at true scale", 360)
    for turn in (90, 0):
        line = Line.heading(grid, grid.bearing + turn, (x, y))
        pages.charts([SectionDrawing(replace(frame, result=result), line).draw], 180)


def _slopes(pages: Pages, result: Result, check: SlopeCheck) -> None:
    pages.heading("Slopes and their audit", 400)
    pages.text(check.verdict)
    pages.charts([partial(draw_rose, result=result, check=check)], 200)
    pages.table(slope_tables.sector_table(result, check))
    if result.study.slopes.is_zoned:
        pages.text(
            "Each row is the line that is steepest against its design dip. "
            f"{slope_tables.ACROSS_ZONES}"
        )
    if check.violations:
        worst = slope_tables.violation_table(result, check)
        pages.heading("The steepest places")
        pages.table(worst._replace(rows=worst.rows[:_WORST]))


def _proof(pages: Pages, result: Result, digests: Digests) -> None:
    pages.heading("Proof and provenance", 130)
    if result.proven:
        pages.text(
            "A check that shares no code with the solver has confirmed that the optimal pit and "
            "each shell keep to the search pattern, and that a flow of equal value exists, so no "
            "pit on these blocks is worth more. It does not test the grades or the prices."
        )
    paths = linked_files(result.study.source)
    hashes = [(f"SHA-256 of {paths[link].name}", digest) for link, digest in digests.items()]
    facts = [("This pit", _standing(result)), *pit_names.compromise_facts(result)]
    if result.model.synthetic:  # A synthetic model has no file to hash.
        hashes.append(("SHA-256 of the block values", sha256(result.values.base.data).hexdigest()))
    pages.facts([*facts, *hashes, ("Made by", f"pitviz {version('pitviz')}")])
