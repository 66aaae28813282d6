"""The look and the name of every line in the 3D view. The legend is made from the same table."""

from collections.abc import Mapping
from typing import NamedTuple

import pyvista as pv

from pitviz.study.result import Result
from pitviz.study.risk_result import ODDS
from pitviz.views.scene.block_colours import Legend
from pitviz.views.style import palette
from pitviz.views.text import outer_summary

GUARANTEE = "At these prices and slopes, the optimal pit is sure to lie inside the bound."
PASSED = "What is dug here goes past it, since that is not the optimal pit."


class LineStyle(NamedTuple):
    name: str  # In it, {} stands for the line's spacing.
    colour: str
    opacity: float = 1.0
    width: float = 1.0  # points; also the size of a dot
    is_on_top: bool = False  # The rock never hides it.


LINES = {
    "crest": LineStyle("Pit crest", palette.CREST, width=1.8),
    "benches": LineStyle("Bench contours{}", palette.BENCH, 0.45),
    "toes and crests": LineStyle("Toes and crests", palette.BENCH, 0.45),
    "road edges": LineStyle("Ramp edges", palette.ROAD_LINE, 0.9, 1.1),
    "contours": LineStyle("Ground contours{}", palette.CONTOUR, 0.3),
    "grid": LineStyle("Coordinate grid", palette.GRID, 0.7),
    "lease": LineStyle("Lease", palette.LEASE, width=2.5),
    "exclusions": LineStyle("Exclusions", palette.FAULT, width=2.5),
    **{
        f"P{odds}": LineStyle(f"P{odds} crest", colour, width=2.5)
        for odds, colour in zip(ODDS, palette.CRESTS, strict=True)
    },
    "cone": LineStyle("Picked block's cone", palette.MARK, 0.9, 1.3, is_on_top=True),
    "ruler": LineStyle("Ruler", palette.MARK, width=2.0, is_on_top=True),
    "violations": LineStyle("Too steep (dots)", palette.FAULT, width=4.0, is_on_top=True),
    "bound outline": LineStyle("Bound", palette.BOUND, width=1.2),
}


def outer_legend(result: Result, is_passed: bool) -> Legend:
    """Return the outer bound's legend. ``is_passed`` says that the pit reaches outside it."""
    assert result.outer_bound is not None
    lines = outer_summary.range_lines(result.study.ranges) + outer_summary.limit_lines(result)
    if not result.outer_bound.blocks:
        lines.append("Nothing pays within these ranges.")
    if result.outer_bound.reaches_sides:
        lines.append("The model's edge cuts it short, so it may be larger.")
    elif result.outer_bound.reaches_floor:
        lines.append("It reaches the model's floor, and may be larger.")
    if is_passed:
        lines.append("What is dug here goes past it.")
    legend = Legend.of_names(outer_summary.NAME, {"Could ever be mined": palette.OUTER})
    return legend._replace(note="\n".join(lines))


def line_legend(
    meshes: Mapping[str, pv.PolyData], spacings: Mapping[str, str], is_passed: bool
) -> Legend | None:
    """Return the legend of the lines that are among the meshes, or None if there are none.

    ``is_passed`` says that the pit reaches outside the bound.
    """
    drawn = {name for name, mesh in meshes.items() if mesh.n_points}
    if "bound" in drawn:  # Its surface can be in sight without its outline.
        drawn.add("bound outline")
    colours = {
        style.name.format(f", {spacings[name]}" if name in spacings else ""): style.colour
        for name, style in LINES.items()
        if name in drawn
    }
    if not colours:
        return None
    note = ""
    if "bound outline" in drawn:
        note = f"{GUARANTEE} {PASSED}" if is_passed else GUARANTEE
    return Legend.of_names("Key", colours)._replace(is_of_lines=True, note=note)
