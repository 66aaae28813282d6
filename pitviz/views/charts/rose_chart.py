"""The slope roses of a result, with the dips that its walls achieve."""

from itertools import cycle, product

import numpy as np
from matplotlib.figure import Figure

from pitviz.model.settings.slopes import MAIN_ZONE
from pitviz.optimize.verify.sectors import SECTORS, SlopeCheck
from pitviz.study.result import Result
from pitviz.views.charts.chart_style import chart_style
from pitviz.views.style import palette
from pitviz.views.style.themes import theme

_MOST_RINGS = 7  # A column with more dips than this is drawn as one band.
_MOST_NAMED = 10  # The legend has room for this many zones.


def draw_rose(figure: Figure, result: Result, check: SlopeCheck) -> None:
    zone_map = result.zone_map
    assert zone_map is not None
    slopes = result.study.slopes
    roses = dict(zip(zone_map.names, zone_map.roses, strict=True))
    named = {MAIN_ZONE, *(zone.name for zone in slopes.zones)}
    of_column = [name for name in roses if name not in named]
    banded = [roses.pop(name).flattest for name in of_column if len(of_column) > _MOST_RINGS]
    looks = cycle(product(("-", "--", ":"), palette.CATEGORIES))
    around = np.arange(361.0)
    with chart_style():
        axes = figure.add_subplot(projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
        if banded:
            low, high = min(banded), max(banded)
            label = f"{(slopes.column or '')[:20]} {low:g}° to {high:g}°"
            axes.fill_between(np.radians(around), low, high, color=theme().rule, label=label)
        for at, (name, rose) in enumerate(roses.items()):
            dips, (dashes, colour) = rose.dip_at(around - result.model.grid.bearing), next(looks)
            label = name[:30] if slopes.is_zoned else "Design dip"
            if at >= _MOST_NAMED:
                label = f"{len(roses) - at} more zones" if at == _MOST_NAMED else ""
                dashes, colour = "-", theme().faint
            axes.plot(np.radians(around), dips, dashes, color=colour, lw=1.6, label=label)
        walls = check.sectors
        places = [np.radians(45 * SECTORS.index(wall.sector)) for wall in walls]
        achieved = [wall.achieved for wall in walls]
        axes.plot(places, achieved, "o", color=theme().ink, ms=3, label="Steepest wall")
        axes.set_xticks(np.radians(np.arange(8) * 45), SECTORS)
        shown = [*achieved, zone_map.flattest, zone_map.steepest]
        flat, steep = max(10 * (min(shown) // 10) - 10, 0), min(10 * (max(shown) // 10) + 20, 95)
        rings = np.arange(flat + 10, steep, 10 if steep - flat <= 50 else 20)
        axes.set_yticks(rings, [])
        plate = {"facecolor": theme().panel, "edgecolor": "none", "pad": 0.5, "alpha": 0.85}
        for ring in rings:  # Tick labels would lie under the zones' curves.
            axes.text(np.pi / 8, ring, f"{ring:g}°", size=7, ha="center", va="center", bbox=plate)
        # Flatter dips lie further out, as a crest does. The window's rose is drawn the same way.
        axes.set_ylim(steep, flat)
        figure.legend(loc="center right")
