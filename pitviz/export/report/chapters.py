"""What the report says, in order."""

from dataclasses import replace
from datetime import date
from functools import partial
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

import numpy as np

from pitviz.export.client_text import left_out, listed_warnings
from pitviz.export.media.logo import logo_png
from pitviz.export.media.offscreen import OffscreenRenderer, offscreen_renderer
from pitviz.export.options import ExportOptions
from pitviz.export.report import views_3d
from pitviz.export.report.assumptions import assumptions
from pitviz.export.report.first_page import add_summary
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
from pitviz.views.text import pit_names

_PIT = SavedView(show=("ground", "pit", "blocks", "ore_only", "benches"))
_WORST = 10  # the most violations that are listed


def write_report(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    shown, shell = result.study.presentation, options.shell
    shot_builder = ShotBuilder(result, progress, options.view_shell, options.runs, options.digests)
    pages, title = Pages(shown.paper, progress), shown.title or "Open-pit study"
    logo = logo_png(shown.logo) if shown.logo else None
    had_shells, result = result.shells is not None, shot_builder.with_shells(result)
    shell = None if result.is_own_pit(shell) else shell
    name, check = pit_names.pit_name(result, shell), result.slope_check_of(shell, progress)
    warnings = listed_warnings(result, shell, check)
    scenario = f"  ·  {result.study.name}" if result.study.others else ""
    lines = [f"Prepared for {shown.client}"] if shown.client else []
    pages.title(title, [*lines, f"{result.model.name}{scenario}  ·  {date.today():%d %B %Y}"], logo)
    with offscreen_renderer(views_3d.COVER_SIZE, options.painter) as renderer:
        views_3d.add_view(pages, renderer, shot_builder.shot(_PIT), name)
    add_summary(pages, result, shell, check, len(warnings))
    pages.new_page()
    _assumptions(pages, result)
    with offscreen_renderer(views_3d.SIZE, options.painter) as renderer:
        _views(pages, renderer, shot_builder, result, name)
    _sections(pages, shot_builder, result, shell)
    if check is not None:
        _slopes(pages, result, check, name)
    add_plan(pages, result, shell, had_shells)
    _note_if_outdated(pages, result, "schedule")
    add_risk(pages, result)
    _note_if_outdated(pages, result, "risk")
    pages.heading(f"Warnings: {name}", 40)
    for warning in warnings or ["There are none."]:
        pages.text(warning)
    _proof(pages, result, shell, options.digests or digests_of(result.study.source, progress))
    short_title = f"{title[:60]}…" if len(title) > 60 else title
    pages.save(path, title, f"{short_title}  ·  pitviz {version('pitviz')}")


def _note_if_outdated(pages: Pages, result: Result, chapter: str) -> None:
    if reason := left_out(result).get(chapter):
        pages.heading(chapter.capitalize(), 20)
        pages.text(reason)


def _assumptions(pages: Pages, result: Result) -> None:
    for subject, facts in assumptions(result):
        pages.heading(f"Assumptions: {subject.lower()}", 50)
        pages.facts(facts)


def _views(
    pages: Pages, renderer: OffscreenRenderer, shot_builder: ShotBuilder, result: Result, name: str
) -> None:
    pages.heading("Views of the pit", 320)
    top = replace(_PIT, azimuth=0, plunge=90)
    views_3d.add_view(
        pages,
        renderer,
        shot_builder.shot(top),
        f"Top view, with the benches and the crest  ·  {name}",
    )
    other = replace(_PIT, azimuth=155, caption="From the north-west")
    for view in result.study.presentation.views or [other]:
        shot = shot_builder.slide(view)
        views_3d.add_view(pages, renderer, shot, "  ·  ".join(shot.frame.caption))


def _sections(pages: Pages, shot_builder: ShotBuilder, result: Result, shell: int | None) -> None:
    frame, grid = shot_builder.shot(_PIT).frame, result.model.grid
    dug = result.model.ground - result.floor_of(shell)
    deepest = np.argwhere(dug == dug.max())
    y, x = (deepest[np.hypot(*(deepest - deepest.mean(axis=0)).T).argmin()] + 0.5).tolist()
    pages.heading("Sections through the deepest point, at true scale", 380)
    pages.text(f"The pit is: {pit_names.pit_name(result, shell)}.")
    for turn in (90, 0):
        line = Line.heading(grid, grid.bearing + turn, (x, y))
        pages.charts([SectionDrawing(replace(frame, result=result), line).draw], 180)


def _slopes(pages: Pages, result: Result, check: SlopeCheck, name: str) -> None:
    pages.heading("Slopes and their audit", 400)
    pages.text(f"{name}. {check.verdict}")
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


def _proof(pages: Pages, result: Result, shell: int | None, digests: Digests) -> None:
    pages.heading("Proof and provenance", 130)
    if result.proven and not pit_names.doubt_of(result, shell):
        pages.text(
            "A check that shares no code with the solver has confirmed that the optimal pit and "
            "each shell keep to the search pattern, and that a flow of equal value exists, so no "
            "pit on these blocks is worth more at the same factor. It does not cover a cut from a "
            "gap or the NPV, and does not test the grades or the prices."
        )
    paths = linked_files(result.study.source)
    hashes = [(f"SHA-256 of {paths[link].name}", digest) for link, digest in digests.items()]
    facts = [(pit_names.pit_name(result, shell), pit_names.standing_of(result, shell))]
    facts += pit_names.compromise_facts(result) if shell is None else []
    if result.model.synthetic:  # A synthetic model has no file to hash.
        hashes.append(("SHA-256 of the block values", sha256(result.values.base.data).hexdigest()))
    pages.facts([*facts, *hashes, ("Made by", f"pitviz {version('pitviz')}")])
