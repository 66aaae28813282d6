"""The slope roses of a result, with the dips that its walls achieve."""

import numpy as np
from matplotlib.figure import Figure

from pitviz.optimize.verify.sectors import SECTORS, SlopeCheck
from pitviz.study.result import Result
from pitviz.views.charts.chart_style import chart_style
from pitviz.views.style import palette
from pitviz.views.style.themes import theme


def draw_rose(figure: Figure, result: Result, check: SlopeCheck) -> None:
    zone_map = result.zone_map
    assert zone_map is not None
    roses = list(zip(zone_map.names, zone_map.roses, palette.CATEGORIES, strict=False))
    around = np.arange(361.0)
    with chart_style():
        axes = figure.add_subplot(projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
        for name, rose, colour in roses:
            dips = rose.dip_at(around - result.model.grid.bearing)
            label = "Design dip" if zone_map.is_uniform else name[:30]
            axes.plot(np.radians(around), dips, color=colour, lw=1.6, label=label)
        walls = [sector for sector in check.sectors if sector.zone in {n for n, _, _ in roses}]
        places = [np.radians(45 * SECTORS.index(wall.sector)) for wall in walls]
        achieved = [wall.achieved for wall in walls]
        axes.plot(places, achieved, "o", color=theme().ink, ms=3, label="Steepest wall")
        axes.set_xticks(np.radians(np.arange(8) * 45), SECTORS)
        shown = [*achieved, *(dip for _, r, _ in roses for dip in (r.flattest, r.steepest))]
        flat, steep = max(10 * (min(shown) // 10) - 10, 0), min(10 * (max(shown) // 10) + 20, 95)
        rings = np.arange(flat + 10, steep, 10 if steep - flat <= 50 else 20)
        axes.set_yticks(rings, [f"{ring:g}°" for ring in rings])
        # Flatter dips lie further out, as a crest does. The window's rose is drawn the same way.
        axes.set_ylim(steep, flat)
        figure.legend(loc="center right")
