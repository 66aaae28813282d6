"""A pit design in the JSON object. Every key is a promise to scripts."""

from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from pitviz.export.data.json_figures import summarize_rock
from pitviz.model.areas import Area, parts_of
from pitviz.study.design_result import PitDesign
from pitviz.study.file.toml_tables import layout_table

if TYPE_CHECKING:
    from pitviz.design.geometry import Geometry
    from pitviz.design.reconciliation import Reconciliation


def summarize_design(design: PitDesign) -> dict[str, Any]:
    geometry, check = design.geometry, design.check
    return {
        **summarize_rock(design.reconciliation.design),
        "shell": design.number if design.series == "shells" else None,
        "pushback": design.number if design.series == "pushbacks" else None,
        "ramps": [
            {
                "width": ramp.width,
                "widths": np.linalg.norm(ramp.left - ramp.right, axis=1).round(2).tolist(),
                "centre_line": geometry.to_mine(ramp.centre).tolist(),
                "clockwise": bool(ramp.is_clockwise),
                "switchbacks": [geometry.elevation(level) for level in ramp.switchbacks],
                "joins": None if ramp.joins is None else ramp.joins + 1,
            }
            for ramp in geometry.ramps
        ],
        "benches": [
            {
                "floor": geometry.elevation(bench.floor),
                "top": geometry.elevation(bench.top),
                "toes": _rings(geometry, bench.toe_area),
                "crests": _rings(geometry, bench.crest_area),
            }
            for bench in reversed(geometry.benches)
        ],
        "reconciliation": _reconciliation(design.reconciliation),
        "check": {
            "faults": list(check.faults),
            "walls": [_plain(wall._asdict()) for wall in check.walls],
            "ramps": [_plain(ramp._asdict()) for ramp in check.ramps],
        },
        "left_out": [_plain(floor._asdict()) for floor in design.left_out],
        "layout": layout_table(design.layout),
        "layouts_tried": design.layouts_tried,
    }


def _reconciliation(found: "Reconciliation") -> dict[str, Any]:
    return {
        **{
            name: {"ore": summarize_rock(part.ore), "waste": summarize_rock(part.waste)}
            for name, part in (("left_behind", found.left_behind), ("extra", found.extra))
        },
        "benches": [
            {"floor": floor, "design": summarize_rock(design), "shell": summarize_rock(shell)}
            for floor, design, shell in found.benches
        ],
    }


def _rings(geometry: "Geometry", area: Area) -> list[list[list[float]]]:
    """Return an area's closed rings as east and north. Only its holes run clockwise."""
    rings = shapely.get_rings([shapely.geometry.polygon.orient(part) for part in parts_of(area)])
    corners = (np.pad(shapely.get_coordinates(ring), [(0, 0), (0, 1)]) for ring in rings)
    return [geometry.to_mine(points)[:, :2].tolist() for points in corners]


def _plain(fields: dict[str, Any]) -> dict[str, Any]:
    """Return fields as JSON holds them. A straight road's radius is infinite, and becomes null."""
    values = {name: np.asarray(value).tolist() for name, value in fields.items()}
    return {name: None if value == np.inf else value for name, value in values.items()}
