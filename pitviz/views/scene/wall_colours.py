"""Colours for the slope check, the slope zones, and where two scenarios differ."""

import numpy as np
from matplotlib import colormaps
from matplotlib.ticker import MaxNLocator

from pitviz.model.block_model import BlockModel, Labels
from pitviz.model.settings.presentation import WallColouring
from pitviz.model.zone_map import ZoneMap
from pitviz.optimize.verify.slope_audit import Audit
from pitviz.support.arrays import BoolArray
from pitviz.valuation.rock_fractions import under_ground
from pitviz.views.scene.block_colours import Legend, Paint, categories
from pitviz.views.style import palette

_TONES = 255
_SPAN = 6  # degrees either side of the design dip


def paint_walls(model: BlockModel, zone_map: ZoneMap, audit: Audit, what: WallColouring) -> Paint:
    """Colour each column by the audit's line that is nearest to the limit there."""
    if what == "difference":
        title, colours, low, high = "Against design dip", palette.DIVERGING, -_SPAN, _SPAN
        degrees, form = audit.walls.excess, "+g"
    else:
        title, colours, degrees, form = "Achieved dip", palette.DIPS, audit.walls.dips, "g"
        low, high = (
            max(int(zone_map.flattest // 5) * 5 - 15, 0),
            min(int(zone_map.steepest // 5) * 5 + 5, 90),
        )
    tones = np.zeros(model.ground.size, dtype=np.uint8)
    shares = np.clip((degrees - low) / (high - low), 0, 1)
    tones[audit.wall_cells % len(tones)] = 1 + (shares * (_TONES - 1)).round()
    labels = (
        {0: "0°"}
        if what == "achieved"
        else {0: "as designed", low: f"−{high}° flatter", high: f"+{high}° steeper"}
    )
    ticks = MaxNLocator(4, steps=[1, 3, 5, 10]).tick_values(low, high)
    marks = tuple(
        ((tick - low) / (high - low), labels.get(int(tick), f"{tick:{form}}°".replace("-", "−")))
        for tick in ticks
        if low <= tick <= high
    )
    legend = Legend(title, colormaps[colours](np.linspace(0, 1, _TONES))[:, :3], marks)
    return Paint(np.tile(tones, model.grid.shape[2]), legend)


def paint_zones(model: BlockModel, zone_map: ZoneMap) -> Paint:
    def named(name: str, low: float, high: float) -> str:
        dips = f"{low:g}°" if low == high else f"{low:g}–{high:g}°"
        return name if name.endswith(dips) else f"{name[:16]}  {dips}"

    zones = zip(zone_map.names, zone_map.roses, strict=True)
    names = tuple(named(name, rose.flattest, rose.steepest) for name, rose in zones)
    tones, legend = categories("Slope zone", Labels(zone_map.numbers.ravel(), names))
    return Paint(tones * under_ground(model), legend)


def paint_differences(
    ours: BoolArray, theirs: BoolArray, rock: BoolArray, names: tuple[str, str]
) -> Paint:
    tones = ((ours & ~theirs) + 2 * (theirs & ~ours).view(np.uint8)) * rock
    # The colours follow the order of the names, so that a scenario has one colour in both views.
    colours = palette.RIVALS if names[0] < names[1] else palette.RIVALS[::-1]
    return Paint(tones, Legend.of_names("Mined only by", dict(zip(names, colours, strict=True))))
