"""The report's chapter on the pit design."""

from functools import partial

from matplotlib.figure import Figure

from pitviz.export.report.design_settings import setting_facts
from pitviz.export.report.pdf_pages import Pages
from pitviz.export.report.view_chapters import Pictures
from pitviz.study.design_result import STUDY_LEVEL
from pitviz.study.result import Result
from pitviz.views.charts.design_charts import draw_design_benches, draw_design_plan
from pitviz.views.charts.section_lines import PRINT_MARGINS
from pitviz.views.tables import design_tables
from pitviz.views.text import design_summary, pit_names
from pitviz.views.text.controls import without_flags

_NAME = "Pit design"
_PLAN_HEIGHT = 340  # points


def add_design(pages: Pages, pictures: Pictures, result: Result, fault: str) -> None:
    """``fault`` says why the study's design could not be laid, if it could not."""
    if (design := result.design) is None:
        if fault:
            pages.chapter(_NAME)
            pages.text(f"The study's design is left out. {fault}")
        return
    pages.chapter(_NAME, design_summary.followed_name(result))
    pages.text(
        f"{STUDY_LEVEL} It is not a design to build from. The figures of this chapter are the "
        "design's own, and those of every other chapter are of the pit without benches or a ramp.",
        leads=True,
    )
    pictures.add_design()
    pages.tiles(pit_names.named_figures(design.reconciliation.design, result.names))
    said = design_summary.design_sentences(result)
    pages.text(" ".join(sentence for sentence in said if sentence != STUDY_LEVEL))
    pages.section("The design in plan")
    pages.drawing(partial(_draw_plan, result=result), _PLAN_HEIGHT)
    pages.section("The design's settings")
    pages.facts(setting_facts(design))
    pages.titled_tables({"Against the shell": design_tables.reconciliation_table(result)})
    pages.caption(design_tables.RECONCILIATION_NOTE)
    pictures.add_design_sections()
    pages.section("Bench by bench")
    pages.charts([partial(draw_design_benches, result=result)], 190)
    pages.table(design_tables.design_bench_table(result))
    if (walls := design_tables.wall_angle_table(result)).rows:
        pages.titled_tables({"Wall angles": walls})
        pages.caption(design_tables.WALLS_NOTE)
    ramps, left_out = design_tables.ramp_table(result), design_tables.left_out_table(result)
    pages.titled_tables({"Ramps": ramps, "Floors left out": left_out})
    if design.notes:
        pages.section("Notes on the design")
        pages.items([without_flags(note) for note in design.notes])


def _draw_plan(figure: Figure, result: Result) -> None:
    (left, above, below), (width, height) = PRINT_MARGINS, figure.get_size_inches() * 72
    figure.subplots_adjust((left + 6) / width, below / height, top=1 - above / 3 / height)
    draw_design_plan(figure, result)
