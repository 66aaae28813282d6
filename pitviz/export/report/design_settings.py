"""A pit design's settings in words, for the report and the workbook."""

from dataclasses import replace

import numpy as np

from pitviz.export.report.assumptions import declared_facts
from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.pit_design import Design
from pitviz.study.design_result import PitDesign
from pitviz.support.arrays import FloatArray
from pitviz.views.text.number_format import trimmed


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
    # The caller names the pit.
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
