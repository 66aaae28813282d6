"""How each line of a section looks, and the legend that names them."""

import math
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pitviz.views.style import palette
from pitviz.views.style.themes import theme

GROUND, PIT, BOUND, OPTIMUM, CONE = "Ground", "Pit", "Bound", "2D optimum", "Cone"
OUTER, OUTER_CREST = "Outer bound", "Outer bound's crest"
LEASE, EXCLUSION, FLOOR = "Lease", "Exclusion", "Floor limit"
ANGLE, RULER, BARRED = "Wall angle", "Measure", "Out of bounds"
DESIGN, RAMP = "Design", "Ramp"

PRINT_MARGINS = 54, 15, 19  # points to the left of the axes, above them and under them
KEY_HEIGHT = 10.5  # points for each line of the legend

_LEGEND: dict[str, Any] = {
    "fontsize": 7,
    "handlelength": 1.9,
    "handletextpad": 0.6,
    "columnspacing": 1.2,
    "labelspacing": 0.35,
    "borderpad": 0,
}
_DASHES = (0, (4, 2))
_HALO = 1.0  # how much wider than its line a halo is, in points


class Pen(NamedTuple):
    colour: str
    width: float
    halo: str | None = None  # an edge, without which blocks of a like colour would hide the line
    dashes: Any = "solid"
    layer: float = 2.0  # Lines of higher layers lie on top.


def pen_of(line: str) -> Pen:
    shown = theme()
    return {
        GROUND: Pen(palette.GROUND[1], 1.4),
        PIT: Pen(shown.ink, 1.5, layer=2.1),
        DESIGN: Pen(palette.DESIGN, 1.2, palette.NIGHT, layer=2.35),
        RAMP: Pen(palette.ROAD_LINE, 2.6, palette.NIGHT, layer=2.38),
        BOUND: Pen(shown.accent, 1.3, shown.panel),
        OUTER: Pen(palette.OUTER, 1.8, shown.panel, (0, (3, 1)), 1.9),
        OUTER_CREST: Pen(palette.OUTER, 1.2, dashes=(0, (1, 1)), layer=1.9),
        OPTIMUM: Pen("#ff8fd0", 1.5, palette.NIGHT, layer=2.5),
        CONE: Pen(palette.MARK, 1.4, palette.NIGHT, layer=2.5),
        RULER: Pen(palette.MARK, 1.3, palette.NIGHT, layer=2.6),
        ANGLE: Pen(shown.ink, 0.8, dashes=(0, (1, 1.5)), layer=2.4),
        LEASE: Pen(palette.LEASE, 1.4, palette.NIGHT, _DASHES, 2.3),
        EXCLUSION: Pen(palette.FAULT, 1.4, palette.NIGHT, _DASHES, 2.3),
        FLOOR: Pen(shown.fault, 1.2, dashes=(0, (6, 2, 1, 2)), layer=2.3),
    }[line]


def nested_pen(colour: str) -> Pen:
    return Pen(colour, 1.3, palette.NIGHT, layer=2.2)


class Sketch:
    """Draws on a section's axes. Each line must be named, so the legend has them all."""

    def __init__(self, axes: Axes) -> None:
        self.axes = axes
        self.keys: dict[str, Any] = {}  # what the legend shows for each name

    def lines(self, name: str, paths: Any, pen: Pen | None = None) -> None:
        """Draw paths, each a row of points. They do not widen the view."""
        if not len(paths):
            return
        colour, width, halo, dashes, layer = pen or pen_of(name)
        look: dict[str, Any] = {"color": colour, "linewidth": width, "linestyle": dashes}
        edge: dict[str, Any] = {"color": halo, "linewidth": width + _HALO}
        # All the halos go first, or each would cut into the path before it.
        looks = [edge, look] if halo else [look]
        for own in looks:
            ends = "round" if own.get("linestyle", "solid") == "solid" else "butt"
            drawn = LineCollection(list(paths), capstyle=ends, zorder=layer, label=name, **own)
            self.axes.add_collection(drawn, autolim=False)
        self.keys[name] = tuple(Line2D([], [], **own) for own in looks)

    def barred(self, across: Any, low: float, high: Any) -> None:
        """Hatch the rock between two heights, where it may not be mined."""
        look: dict[str, Any] = {"hatch": "////", "fc": "none", "ec": theme().faint, "lw": 0}
        look |= {"alpha": 0.6, "hatch_linewidth": 0.5}
        self.axes.fill_between(across, low, high, step="post", zorder=1.5, **look)
        self.keys[BARRED] = Patch(**look)

    def swatch(self, name: str, colour: Any) -> None:
        self.keys[name] = Patch(fc=colour, ec=theme().faint, lw=0.3)

    def legend_beside(self, figure: Figure) -> None:
        """Put the legend on the right, in as many columns as the figure's height needs."""
        if self.keys:
            rows = max(int(figure.get_figheight() * 72 / KEY_HEIGHT), 1)
            lines = sum(name.count("\n") + 1 for name in self.keys)
            legend = self._legend(figure, "center right", math.ceil(lines / rows))
            taken = legend.get_window_extent().width / figure.bbox.width
            figure.subplots_adjust(right=max(0.98 - taken, figure.subplotpars.left + 0.2))

    def legend_below(self, figure: Figure) -> None:
        """Put the legend at the foot, in as many columns as fit, and give the axes the rest."""
        for columns in range(6, 0, -1):
            figure.legends.clear()
            box = self._legend(figure, "lower left", columns).get_window_extent()
            if box.x1 <= figure.bbox.width:
                break
        (left, above, below), (width, height) = PRINT_MARGINS, figure.get_size_inches() * 72
        bottom = below / height + box.y1 / figure.bbox.height
        figure.subplots_adjust(left / width, bottom, 1, 1 - above / height)

    def _legend(self, figure: Figure, place: Any, columns: int) -> Legend:
        handles, names = list(self.keys.values()), list(self.keys)
        edge = 0.5 if "right" in place else 0.1
        return figure.legend(
            handles, names, loc=place, ncols=columns, borderaxespad=edge, **_LEGEND
        )
