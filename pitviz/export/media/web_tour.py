"""The tour as the web page plays it. The page holds no blocks, so it skips the ore body."""

from collections.abc import Callable

import numpy as np
from matplotlib.colors import to_hex

from pitviz.model.settings.presentation import FOUND_PIT
from pitviz.study.result import Result
from pitviz.support.arrays import IntArray
from pitviz.views.scene.ticked_pits import ticked_pits
from pitviz.views.scene.wall_colours import paint_zones
from pitviz.views.style import palette
from pitviz.views.text import outer_summary, pit_names
from pitviz.views.tour import tour_of


def web_tour(
    result: Result,
    shell: int | None,
    surface: Callable[[IntArray], str],
    points: tuple[IntArray, IntArray],
) -> list[dict[str, object]]:
    """Return the stops for the page's script.

    ``surface`` packs the heights over a pit's floor. ``points`` are the corners that the page's
    surface has, as (y, x).
    """
    stops = []
    for name, stop in tour_of(result, shell or FOUND_PIT).items():
        if name == "ore":
            continue
        view = stop.view
        own: dict[str, object] = {"name": name.capitalize(), "caption": view.caption}
        own |= {"facts": stop.facts, "azimuth": view.azimuth, "plunge": view.plunge}
        if name == "bound" or "shells" in view.show:
            pits = _bound(result, shell) if name == "bound" else _nested(result, view.series, shell)
            own["pits"] = [
                {"name": label, "colour": colour, "heights": surface(floor)}
                for label, colour, floor in pits
            ]
        elif name == "outer":  # Its crest is on the page at every stop.
            ranges = outer_summary.range_lines(result.study.ranges)
            facts = "  ·  ".join([stop.facts, *ranges, *outer_summary.limit_lines(result)])
            own |= {"name": outer_summary.NAME, "facts": facts}
        elif name == "zones":
            own |= _zones(result, shell, points)
        elif name == "design":
            own["isDesign"] = True
        stops.append(own)
    return stops


def _bound(result: Result, shell: int | None) -> list[tuple[str, str, IntArray]]:
    assert result.bound is not None
    floor = np.minimum(result.model.grid.shape[2] - result.bound.depths, result.model.ground)
    pit = pit_names.short_name(result, shell), palette.PIT_WALL[0], result.floor_of(shell)
    return [pit, ("Bound", palette.BOUND, floor)]


def _nested(result: Result, series: str, shell: int | None) -> list[tuple[str, str, IntArray]]:
    pits = result.with_series(series)
    ticked = ticked_pits(pits, None, shell if series == "shells" else None)
    return [
        (pit_names.short_name(pits, n), colour, pits.floor_of(n)) for n, colour in ticked.items()
    ]


def _zones(
    result: Result, shell: int | None, points: tuple[IntArray, IntArray]
) -> dict[str, object]:
    """Give the zones, and the one that lies bare at each point, counted from 0."""
    assert result.zone_map is not None
    model, floor = result.model, result.floor_of(shell)
    tones, legend = paint_zones(model, result.zone_map)
    y, x = (np.minimum(at, size - 1) for at, size in zip(points, floor.shape, strict=True))
    bared = tones.reshape(model.grid.array_shape)[(floor[y, x] - 1).clip(0), y, x]
    keys = zip(legend.marks, legend.colours.tolist(), strict=True)
    return {
        "zones": [{"name": name, "colour": to_hex(colour)} for (_, name), colour in keys],
        "zone": (bared.clip(1) - 1).tolist(),
    }
