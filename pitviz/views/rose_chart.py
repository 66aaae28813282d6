"""The slope roses of a result, with the dips that its walls achieve."""

import numpy as np
from matplotlib.figure import Figure

from pitviz.study.result import Result
from pitviz.study.slope_check import SECTORS, SlopeCheck
from pitviz.views import style
from pitviz.views.charts import chart_style
from pitviz.views.themes import theme


def draw_rose(figure: Figure, result: Result, check: SlopeCheck) -> None:
    zoning = result.zoning
    assert zoning is not None
    roses = list(zip(zoning.names, zoning.roses, style.CATEGORIES, strict=False))
    around = np.arange(361.0)
    with chart_style():
        axes = figure.add_subplot(projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
        for name, rose, colour in roses:
            dips = rose.dip_at(around - result.model.grid.bearing)
            label = "Design" if zoning.is_uniform else name[:30]
            axes.plot(np.radians(around), dips, color=colour, lw=1.6, label=label)
        walls = [sector for sector in check.sectors if sector.zone in {n for n, _, _ in roses}]
        places = [np.radians(45 * SECTORS.index(wall.sector)) for wall in walls]
        achieved = [wall.achieved for wall in walls]
        axes.plot(places, achieved, "o", color=theme().ink, ms=3, label="Steepest wall")
        axes.set_xticks(np.radians(np.arange(8) * 45), SECTORS)
        axes.set_yticks([30, 45, 60], ["30°", "45°", "60°"])
        axes.set_ylim(
            0, max(65, *(dip + 5 for dip in (*achieved, *(r.steepest for _, r, _ in roses))))
        )
        figure.legend(loc="center right")
