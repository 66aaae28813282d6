"""The charts of a pit design: its plan, and its ore and waste by bench."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.markers import MarkerStyle
from matplotlib.patches import Patch, Polygon, Wedge
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D

from pitviz.model.polygons import rings_of
from pitviz.study.result import Result
from pitviz.support.arrays import FloatArray
from pitviz.views.charts import section_lines
from pitviz.views.charts.chart_style import add_legend, chart_style
from pitviz.views.charts.section_chart import RoundTicks, map_number
from pitviz.views.charts.section_lines import Pen, Sketch
from pitviz.views.style import palette
from pitviz.views.style.themes import theme
from pitviz.views.text import number_format
from pitviz.views.text.design_summary import design_of

_ROAD = palette.CATEGORIES[1]
_ARROWS = 5  # along the main ramp
_ARROW = Path([(1, 0), (-1, 0.7), (-0.5, 0), (-1, -0.7), (1, 0)], closed=True)


def draw_design_plan(figure: Figure, result: Result) -> Axes:
    """Draw the toes, the crests and the ramps from above, with north up and the legend beside.

    Return the axes, whose units are the mine's eastings and northings.
    """
    geometry, shown = design_of(result).geometry, theme()

    def in_plan(strings: Iterable[FloatArray]) -> list[FloatArray]:
        return [geometry.to_mine(string)[:, :2] for string in strings]

    with chart_style():
        axes = figure.add_subplot()
        sketch, rims = Sketch(axes), in_plan(geometry.rims)
        sketch.lines("Rim", rims, Pen(shown.ink, 1.1, layer=2.2))
        crests = in_plan(crest for bench in geometry.benches for crest in bench.crests)
        sketch.lines("Crest", crests, Pen(shown.faint, 0.55))
        toes = in_plan(toe for bench in geometry.benches for toe in bench.toes)
        sketch.lines("Toe", toes, Pen(shown.handle, 0.45, layer=1.9))
        for ramp in geometry.ramps:
            left, right = in_plan([ramp.left, ramp.right])
            axes.add_artist(Polygon(np.vstack([left, right[::-1]]), color=_ROAD, lw=0, zorder=2.1))
            sketch.swatch("Ramp, uphill", _ROAD)
        _draw_arrows(axes, in_plan(ramp.centre for ramp in geometry.ramps))
        _draw_limits(sketch, result)
        axes.update_datalim(geometry.to_mine(geometry.surface.points)[:, :2])
        axes.set_aspect("equal", adjustable="datalim")
        axes.margins(0.04)
        axes.autoscale_view()
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(RoundTicks(steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter(lambda x, _: f"E {map_number(x)}")
        axes.yaxis.set_major_formatter(lambda y, _: f"N {map_number(y)}")
        axes.grid(lw=0.5)
        axes.spines["bottom"].set_visible(False)
        sketch.legend_beside(figure)
    return axes


def _draw_arrows(axes: Axes, centres: list[FloatArray]) -> None:
    """Mark the way up each ramp, at even distances along it."""
    chainages = [np.append(0, np.hypot(*np.diff(line, axis=0).T).cumsum()) for line in centres]
    for line, along in zip(centres, chainages, strict=True):
        count = max(round(_ARROWS * along[-1] / chainages[0][-1]), 1)
        for at in np.searchsorted(along, (np.arange(count) + 0.5) * along[-1] / count):
            east, north = line[at] - line[at - 1]
            turn = Affine2D().rotate(np.arctan2(north, east))
            axes.plot(
                *line[at - 1 : at + 1].mean(axis=0),
                marker=MarkerStyle(_ARROW, transform=turn),
                markersize=5,
                markeredgewidth=0,
                color=palette.NIGHT,
                zorder=2.3,
            )


def _draw_limits(sketch: Sketch, result: Result) -> None:
    """Draw the lease, the exclusions and the sectors that the road keeps out of."""
    limits, design = result.study.limits, design_of(result)
    polygons = {section_lines.LEASE: limits.lease, section_lines.EXCLUSION: limits.exclusions}
    for name, own in polygons.items():
        sketch.lines(name, [np.array([*r, r[0]]) for polygon in own for r in rings_of(polygon)])
    geometry = design.geometry
    # Each ramp has the sectors of its own floor, which are drawn as far out as it goes.
    roads = [(ramp.middle, ramp.centre) for ramp in geometry.ramps]
    for middle, points in roads if roads[1:] else [(geometry.middle, geometry.surface.points)]:
        east, north, _ = geometry.to_mine(np.array([*middle, 0.0]))
        reach = np.hypot(*(points[:, :2] - middle).T).max()
        for first, last in design.settings.barred_sectors:
            look: dict[str, Any] = {"color": palette.FAULT, "alpha": 0.14, "lw": 0}
            sketch.axes.add_artist(Wedge((east, north), reach, 90 - last, 90 - first, **look))
            sketch.keys["Barred"] = Patch(**look)


def draw_design_benches(figure: Figure, result: Result) -> None:
    """Draw the design's ore and waste on each bench as bars, and the shell's as lines."""
    design, grid = design_of(result), result.model.grid
    benches, sign = design.reconciliation.benches[::-1], -1 if grid.z_down else 1
    with chart_style():
        axes = figure.add_subplot()
        # A bench that holds nothing has no row, so each bar is placed by its own floor.
        floors = np.array([bench.floor for bench in benches])
        lowest = design.geometry.benches[0]
        gaps = np.append(abs(np.diff(floors)), np.inf)
        heights = sign * np.minimum(gaps, lowest.top - lowest.floor)
        middles = floors + heights / 2
        ore, rock = np.array([(b.design.ore, max(b.design.size, b.design.ore)) for b in benches]).T
        axes.barh(middles, ore, 0.85 * abs(heights), color=palette.ORE, label="Ore")
        axes.barh(middles, rock - ore, 0.85 * abs(heights), ore, color=palette.WASTE, label="Waste")
        steps = np.column_stack([floors, floors + heights]).ravel()
        ore, rock = np.repeat([(b.shell.ore, b.shell.size) for b in benches], 2, axis=0).T
        axes.plot(ore, steps, color=theme().ink, lw=0.9, ls=(0, (2, 1)), label="Shell's ore")
        axes.plot(rock, steps, color=theme().ink, lw=0.9, label="Shell's rock")
        axes.set_ylim(steps[0], steps[-1])
        axes.grid(axis="x")
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        has_tonnes, up = result.pit.tonnes is not None, number_format.axis_names(grid)[2]
        axes.xaxis.set_major_formatter(
            lambda x, _: number_format.tonnes(x, False) if has_tonnes else f"{x:,.0f} blocks"
        )
        axes.yaxis.set_major_formatter(lambda y, _: f"{up} {map_number(y)}")
        add_legend(figure)
