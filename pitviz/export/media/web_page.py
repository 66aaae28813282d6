"""One page that a client opens offline, to turn the pit and step through its shells."""

import base64
import json
from dataclasses import replace
from html import escape
from pathlib import Path
from string import Template

import numpy as np
from plotly.offline import get_plotlyjs

from pitviz.export.client_text import left_out, npv_sentence, without_design_notes
from pitviz.export.media.logo import logo_png
from pitviz.export.media.web_tour import web_tour
from pitviz.export.options import ExportOptions
from pitviz.model.caveats import remark
from pitviz.study.design_result import STUDY_LEVEL
from pitviz.study.pit_warnings import warnings_of
from pitviz.study.result import Result
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.progress import Progress
from pitviz.support.resources import read_resource
from pitviz.views.scene.meshes import sheets, vtk_meshes
from pitviz.views.scene.meshes.ground_and_pit import Relief
from pitviz.views.scene.saved_views import ShotBuilder
from pitviz.views.text import number_format, pit_names
from pitviz.views.text.controls import without_flags
from pitviz.views.text.design_summary import design_name
from pitviz.views.text.plan_summary import npv_facts
from pitviz.views.text.short_tons import short_ton_note

_POINTS = 160  # the most points on a side of the surface
_STOPS = 100  # the most shells on the slider, besides the final pit and the first on show
_STEPS = 65_535  # Each height is packed into 16 bits.


def write_web_page(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    shot_builder = ShotBuilder(result, progress)
    result, design_fault = shot_builder.with_design(without_design_notes(result))
    if design_fault:
        note = remark("No design", f"The study's design is left out. {design_fault}")
        result = replace(result, warnings=(*result.warnings, note))
    result = shot_builder.with_shells(result)
    grid, relief, shown = result.model.grid, Relief(result.model), result.study.presentation
    x, y = np.meshgrid(
        *(np.linspace(0, n, min(n + 1, _POINTS)).round().astype(int) for n in grid.shape[:2])
    )

    def packed(heights: FloatArray) -> str:
        steps = (heights[y, x] / grid.shape[2]).clip(0, 1) * _STEPS
        return base64.b64encode(np.rint(steps).astype("<u2").tobytes()).decode()

    count = len(result.factors)
    some = set(np.linspace(1, count, min(count, _STOPS)).round().astype(int).tolist())
    some |= {shell for shell in (options.shell, result.final_shell) if shell}
    shells = [shell for shell in sorted(some) if shell != result.own_shell]
    shells = sorted([*shells, None], key=lambda shell: result.figures_of(shell).cells)
    stops: list[dict[str, object]] = []
    for shell in shells:
        progress("Making the surfaces", len(stops) / len(shells))
        is_audited = shell == options.shell and result.slope_check is not None
        check = result.slope_check_of(shell, progress) if is_audited else None
        stops.append(
            {
                "name": pit_names.pit_name(result, shell),
                **_figures(result, shell),
                "warnings": list(map(without_flags, warnings_of(result, shell, check))),
                "heights": packed(relief.eased(result.floor_of(shell))),
            }
        )
    corners = grid.to_mine(np.stack([x, y, np.zeros(x.shape)], axis=-1)).round(2)
    data = {
        "x": corners[..., 0].tolist(),
        "y": corners[..., 1].tolist(),
        "base": corners[0, 0, 2],
        "step": grid.shape[2] * grid.block_size[2] / _STEPS * (-1 if grid.z_down else 1),
        "ground": packed(relief.smooth),
        "deepest": max(result.figures_of(shells[-1]).depth, grid.block_size[2]),
        "axes": number_format.axis_names(grid),
        "unit": grid.unit,
        "outlines": _outlines(result, relief),
        "stops": stops,
        "tour": web_tour(result, options.shell, lambda floor: packed(relief.eased(floor)), (y, x)),
        "first": shells.index(options.shell if options.shell in shells else None),
    }
    if result.design is not None:
        data["design"] = _design(result, relief.smooth[y, x], x[0], y[:, 0])
        data["opensOnDesign"] = "design" in options.show
    logo = shown.logo and base64.b64encode(logo_png(shown.logo)).decode()
    template = read_resource("viewer.html")
    page = Template(template).substitute(
        title=escape(shown.title or result.model.name),
        client=escape(f"Prepared for {shown.client}" if shown.client else ""),
        logo=f'<img alt="" src="data:image/png;base64,{logo}">' if logo else "",
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        plotly=get_plotlyjs(),
    )
    path.write_text(page, encoding="utf-8")


def _figures(result: Result, shell: int | None) -> dict[str, object]:
    """Return a pit's figures, and a note of what they are. Only the final pit has an NPV."""
    figures = pit_names.named_figures(result.figures_of(shell), result.names)
    note = "The value is before the capital and the fixed costs."
    if shell == result.final_shell and (reason := left_out(result).get("schedule")):
        note = f"{reason} {note}"
    if shell == result.final_shell and (cash_flow := result.cash_flow) is not None:
        figures.insert(0, npv_facts(cash_flow, result.currency)[0])
        note = f"The NPV is of: {npv_sentence(result)} {note}"
    return {"figures": figures, "note": f"{note} {short_ton_note(result)}".strip()}


def _design(result: Result, ground: FloatArray, xs: IntArray, ys: IntArray) -> dict[str, object]:
    """Return the design's meshes, with its own figures to stand in for those of its pit."""
    from pitviz.export.media.web_design import web_design

    design = result.design
    assert design is not None
    note = f"{STUDY_LEVEL} The value is before the capital and the fixed costs."
    return web_design(design.geometry, ground, xs, ys) | {
        "name": design_name(result),
        "figures": pit_names.named_figures(design.reconciliation.design, result.names),
        "note": f"{note} {short_ton_note(result)}".strip(),
        "warnings": list(map(without_flags, design.notes)),
    }


def _outlines(result: Result, relief: Relief) -> dict[str, list[list[float]]]:
    """Return the lease, the exclusions and the outer bound's crest, as the ends of segments."""
    grid = result.model.grid
    drawn = relief.outlines(result.study.limits, result.model.ground > 0)
    if result.outer_bound is not None:
        lattice = relief.lattice
        bowl, squares = lattice.bowl(result.outer_bound.floor), result.model.ground > 0
        crest = sheets.crest(lattice, bowl, lattice.squares(squares))
        drawn["outer bound"] = vtk_meshes.segments(grid, crest)
    return {
        kind.capitalize(): grid.to_mine(lines.points / grid.block_size).round(2).tolist()
        for kind, lines in drawn.items()
        if lines.n_points
    }
