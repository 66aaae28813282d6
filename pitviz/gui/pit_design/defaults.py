"""What each empty field of the Design tab stands for, in this study."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from pitviz.model.settings.design_kinds import LEVELS, PLACE
from pitviz.model.settings.pit_design import USUAL_DESIGN, Design
from pitviz.study.design_result import PitDesign
from pitviz.study.result import Result
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError
from pitviz.views.text.number_format import trimmed


def rule_defaults(settings: Design, result: Result) -> dict[str, str]:
    """Return the defaults of the benches and the road, by setting, as far as they can be known."""
    from pitviz.design.wall_rules import rules_of  # The window starts without this package.

    if result.zone_map is None:
        return {}
    given = result.model.grid, result.zone_map, result.study.limits.min_bottom_width
    texts = {}
    # The walls and the road are asked for apart, so that a fault in one leaves the other known.
    with suppress(InputError):
        walls = replace(USUAL_DESIGN, bench_height=settings.bench_height)
        rules = rules_of(replace(walls, face_angle=settings.face_angle), *given)
        texts["bench_height"] = _span(rules.height * rules.stacks.astype(float))
        texts["face_angle"] = _span(rules.faces)
        texts["berm"] = _span(np.maximum(rules.keeping_berms, 0))
    with suppress(InputError):
        rules = rules_of(replace(USUAL_DESIGN, ramp_width=settings.ramp_width), *given)
        texts["min_floor"] = trimmed(rules.min_floor)
        texts["ramp_width"] = trimmed(rules.road.width)
        texts["switchback_radius"] = trimmed(rules.road.radius)
        texts["single_lane_width"] = trimmed(rules.road.single_lane_width)
    return texts


def route_defaults(design: PitDesign) -> dict[str, str]:
    """Return what the search chose for each setting of the route."""
    geometry, texts = design.geometry, {"inset": trimmed(design.layout.inset)}
    if geometry.ramps:
        ramp = geometry.ramps[0]
        start, end = np.round(geometry.to_mine(ramp.centre[[0, -1]])[:, :2]).tolist()
        texts |= {"start": PLACE.write(start), "exit": PLACE.write(end)}
        texts["switchbacks"] = LEVELS.write(tuple(map(geometry.elevation, ramp.switchbacks)))
    return texts


def _span(numbers: FloatArray) -> str:
    least, most = trimmed(float(numbers.min())), trimmed(float(numbers.max()))
    return least if least == most else f"{least} to {most}"
