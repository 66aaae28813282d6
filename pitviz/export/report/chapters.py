"""What the report says, in order."""

from datetime import date
from functools import partial
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

from pitviz.export.client_text import listed_warnings, without_design_notes
from pitviz.export.media.logo import logo_png
from pitviz.export.media.offscreen import offscreen_renderer
from pitviz.export.options import ExportOptions
from pitviz.export.report import views_3d
from pitviz.export.report.assumptions import assumptions, declared_facts
from pitviz.export.report.design_chapter import add_design
from pitviz.export.report.first_page import add_summary
from pitviz.export.report.pdf_pages import Pages
from pitviz.export.report.plan_chapters import add_plan
from pitviz.export.report.risk_chapter import add_risk
from pitviz.export.report.scenario_chapter import add_scenarios
from pitviz.export.report.view_chapters import Pictures
from pitviz.optimize.verify.sectors import SlopeCheck
from pitviz.study.file.linked_files import Digests, digests_of, linked_files
from pitviz.study.result import Result
from pitviz.support.progress import Progress
from pitviz.views.charts.rose_chart import draw_rose
from pitviz.views.scene.saved_views import ShotBuilder
from pitviz.views.tables import slope_tables
from pitviz.views.text import outer_summary, pit_names
from pitviz.views.tour import title_of

_WORST = 10  # the most violations that are listed


def write_report(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    shown, shell, as_run = result.study.presentation, options.shell, result
    shot_builder = ShotBuilder(result, progress, options.view_shell, options.runs, options.digests)
    pages, title = Pages(shown.paper, progress), title_of(result)
    logo = logo_png(shown.logo) if shown.logo else None
    result, design_fault = shot_builder.with_design(without_design_notes(result))
    result = shot_builder.with_shells(result)
    shell = None if result.is_own_pit(shell) else shell
    name, check = pit_names.pit_name(result, shell), result.slope_check_of(shell, progress)
    warnings = listed_warnings(result, shell, check)
    scenario = f"  ·  {result.study.name}" if result.study.others else ""
    lines = [f"Prepared for {shown.client}"] if shown.client else []
    pages.title(title, [*lines, f"{result.model.name}{scenario}  ·  {date.today():%d %B %Y}"], logo)
    with offscreen_renderer(views_3d.SIZE, options.painter, views_3d.LETTERING) as renderer:
        pictures = Pictures(pages, renderer, shot_builder, result, shell)
        pictures.add_cover()
        add_summary(pages, result, shell, check, len(warnings))
        pages.contents()
        _assumptions(pages, result)
        pictures.add_plan_and_sections()
        if result.outer_bound is not None:
            _outer_bound(pages, pictures, result)
        pictures.add_views()
        if check is not None:
            _slopes(pages, pictures, result, check, name)
        add_plan(pages, pictures, result, shell, as_run.shells is not None)
        add_design(pages, pictures, result, design_fault)
    add_risk(pages, result)
    add_scenarios(pages, as_run, progress, options)
    pages.chapter("Warnings", name)
    if warnings:
        pages.items(warnings)
    else:
        pages.text("There are none.")
    if result.design is not None and result.design.notes:
        pages.text("The notes on the pit design are in its own chapter.")
    _proof(pages, result, shell, options.digests or digests_of(result.study.source, progress))
    short_title = f"{title[:60]}…" if len(title) > 60 else title
    pages.save(path, title, f"{short_title}  ·  pitviz {version('pitviz')}")


def _assumptions(pages: Pages, result: Result) -> None:
    pages.chapter("Assumptions")
    for subject, facts in assumptions(result):
        if facts:
            pages.section(subject)
            pages.facts(facts)


def _outer_bound(pages: Pages, pictures: Pictures, result: Result) -> None:
    pages.chapter(outer_summary.NAME)
    meaning = " ".join([outer_summary.MEANING, *outer_summary.limit_lines(result)])
    pages.text(
        f"{meaning} It allows nothing for ramps, for a stand-off from the crest, or "
        "for ore that the model lacks.",
        leads=True,
    )
    ranges = declared_facts(result.study.ranges, {})
    pages.facts([*outer_summary.size_facts(result), *ranges])
    pictures.add_stop("outer")


def _slopes(pages: Pages, pictures: Pictures, result: Result, check: SlopeCheck, name: str) -> None:
    pages.chapter("Slopes and their audit")
    pages.text(f"{name}. {check.verdict}", leads=True)
    pictures.add_stop("zones")
    pages.charts([partial(draw_rose, result=result, check=check)], 190)
    if (sectors := slope_tables.sector_table(result, check)).rows:
        pages.section("Wall by wall")
        pages.table(sectors)
    if sectors.rows and result.study.slopes.is_zoned:
        pages.caption(
            "Each row is the line that is steepest against its design dip. "
            f"{slope_tables.ACROSS_ZONES}"
        )
    if check.violations:
        worst = slope_tables.violation_table(result, check)
        pages.section("The steepest places")
        pages.table(worst._replace(rows=worst.rows[:_WORST]))


def _proof(pages: Pages, result: Result, shell: int | None, digests: Digests) -> None:
    pages.chapter("Proof and provenance")
    if result.proven and not pit_names.doubt_of(result, shell):
        pages.text(
            "A check that shares no code with the solver has confirmed that the optimal pit and "
            "each shell keep to the search pattern, and that a flow of equal value exists, so no "
            "pit on these blocks is worth more at the same factor. It does not cover a cut from a "
            "gap or the NPV, and does not test the grades or the prices.",
            leads=True,
        )
    paths = linked_files(result.study.source)
    hashes = [(f"SHA-256 of {paths[link].name}", digest) for link, digest in digests.items()]
    facts = [(pit_names.pit_name(result, shell), pit_names.standing_of(result, shell))]
    facts += pit_names.compromise_facts(result) if shell is None else []
    if result.model.synthetic:  # A synthetic model has no file to hash.
        hashes.append(("SHA-256 of the block values", sha256(result.values.base.data).hexdigest()))
    pages.facts([*facts, *hashes, ("Made by", f"pitviz {version('pitviz')}")])
