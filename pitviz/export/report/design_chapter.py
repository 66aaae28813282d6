"""The report's chapter on the pit design."""

from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from pitviz.export.report.assumptions import declared_facts
from pitviz.export.report.pdf_pages import Pages
from pitviz.export.report.view_chapters import Pictures
from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.pit_design import Design
from pitviz.study.design_result import STUDY_LEVEL, PitDesign
from pitviz.study.result import Result
from pitviz.support.arrays import FloatArray
from pitviz.views.charts.design_charts import draw_design_benches, draw_design_plan
from pitviz.views.charts.section_lines import PRINT_MARGINS
from pitviz.views.tables import design_tables
from pitviz.views.text import design_summary, pit_names
from pitviz.views.text.controls import without_flags
from pitviz.views.text.number_format import trimmed

NAME = "Pit design"
_PLAN_HEIGHT = 340  # points


def add_design(pages: Pages, pictures: Pictures, result: Result) -> None:
    design = design_summary.design_of(result)
    pages.chapter(NAME, design_summary.followed_name(result))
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
    pictures.add_design_sections()
    pages.section("The design's settings")
    pages.facts(setting_facts(design))
    pages.titled_tables({"Against the shell": design_tables.reconciliation_table(result)})
    pages.caption(design_tables.RECONCILIATION_NOTE)
    pictures.add_differences()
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


def setting_facts(design: PitDesign) -> list[tuple[str, str]]:
    """List the settings that were given, and what was taken for those that were left empty."""
    rules, unit, ramps = design.rules, design.rules.grid.unit, design.geometry.ramps
    taken = {
        "bench_height": f"{_span(rules.height * rules.stacks.astype(float))} {unit}",
        "face_angle": f"{_span(rules.faces)}°",
        "berm": f"What keeps the dip: {_span(np.maximum(rules.keeping_berms, 0))} {unit}",
        "min_floor": f"{trimmed(rules.min_floor)} {unit}",
        "inset": f"{trimmed(design.layout.inset)} {unit}, by the search",
    }
    if rules.catch_berm:
        taken["catch_berm_every"] = f"{rules.catch_berm_every} benches"
    if ramps:
        taken["ramp_width"] = f"{trimmed(rules.road.width)} {unit}"
        taken["switchback_radius"] = f"{trimmed(rules.road.radius)} {unit}"
        turn = "Clockwise" if ramps[0].is_clockwise else "Anticlockwise"
        taken["direction"] = f"{turn} from the floor, by the search"
    if ramps and rules.road.single_lane_benches:
        taken["single_lane_width"] = f"{trimmed(rules.road.single_lane_width)} {unit}"
    # The chapter's heading names the pit.
    own = replace(design.settings, shell=None, pushback=None)
    given = dict(declared_facts(own, {"length": unit}))
    facts = (
        (declared.label, given.get(declared.label, taken.get(name, "")))
        for name, declared in settings_of(Design).items()
    )
    return [(label, fact.replace(" °", "°").strip()) for label, fact in facts if fact]


def _span(numbers: FloatArray) -> str:
    least, most = (trimmed(round(float(end), 1)) for end in (numbers.min(), numbers.max()))
    return least if least == most else f"{least} to {most}"
