"""A section at true scale: blocks, ground, limits, the ticked pits and the wall angles."""

import textwrap
from collections.abc import Sequence
from typing import Any

import contourpy
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, MaxNLocator

from pitviz.model.pit_series import SERIES
from pitviz.model.polygons import Polygon, rings_of
from pitviz.model.sections import Bench, Line, Section
from pitviz.model.settings.limits import Limits
from pitviz.study.analyses.section_optimum import SectionOptimum
from pitviz.study.result import Result
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.charts import section_lines
from pitviz.views.charts.chart_style import chart_style
from pitviz.views.charts.outline_labels import Outline, OutlineLabels
from pitviz.views.charts.section_design import design_profile
from pitviz.views.charts.section_limits import crossing
from pitviz.views.charts.section_lines import Sketch
from pitviz.views.charts.wall_angles import wall_angles
from pitviz.views.scene.block_colours import Legend
from pitviz.views.scene.design.on_show import is_followed
from pitviz.views.scene.frame import Frame
from pitviz.views.scene.ticked_pits import ticked_pits
from pitviz.views.style import palette
from pitviz.views.style.themes import theme
from pitviz.views.text import number_format, pit_names
from pitviz.views.text.picked_block import describe_ruler

_FADE = 0.25  # Grades fade by this share under the ticked pits, whose colours are as bright.
_NAMED_POSTS = 4  # the most crossings of the lease, or of the exclusions, that are labelled
_GREY = "#9a958e"


class RoundTicks(MaxNLocator):
    """Gives an axis as many round coordinates as it has room for, at any size and zoom."""

    def __call__(self) -> Sequence[float]:
        axis: Any = self.axis
        across, up = axis.axes.bbox.size * 72 / axis.axes.figure.dpi
        letters = max(len(map_number(round(end))) for end in axis.get_view_interval())
        count = across / (5 * letters + 24) if isinstance(axis, XAxis) else up / 24
        self.set_params(nbins=max(int(count), 2))
        return super().__call__()


class SectionDrawing:
    """Draws on axes whose units are the model's, and turns points on them back into cells."""

    def __init__(self, frame: Frame, section: Section) -> None:
        self.frame, self.section, self._grid = frame, section, frame.model.grid
        self._left = 0.0  # the number on the horizontal axis at the line's start
        self._names = list(number_format.axis_names(self._grid)[:2])
        self.angles: list[float] = []
        result, layers = frame.result, frame.layers
        self._ticked = ticked_pits(result, layers.ticked, layers.shell) if result else {}
        if frame.design is not None and layers.ticked is None:  # The usual few would hide it.
            self._ticked = {}
        self._design = result.design if result and is_followed(result, layers.shell) else None
        self._limits = result.study.limits if result else Limits()
        if isinstance(section, Line):
            self._profile = section.profile(self._grid)
            axis = {90: 0, 0: 1}.get(round(section.azimuth(self._grid), 4))  # type: ignore[call-overload]
            start = self._grid.to_mine(np.array([*section.start, 0.0]))
            self._left = 0.0 if axis is None else float(start[axis])
            self._names = [
                "" if axis is None else self._names[axis],
                number_format.axis_names(self._grid)[2],
            ]

    @property
    def title(self) -> str:
        grid, section = self._grid, self.section
        east, north, up = number_format.axis_names(grid)
        if isinstance(section, Bench):
            floor = grid.to_mine(np.array([0.0, 0.0, section.level]))[2]
            return f"Bench at {up} {number_format.coordinate(floor)}"
        x, y, _ = map(number_format.coordinate, grid.to_mine(np.array([*section.start, 0.0])))
        if self._names[0]:
            return (
                f"{north} {y}, looking north"
                if self._names[0] == east
                else f"{east} {x}, looking west"
            )
        return f"From {east} {x}, {north} {y} towards {section.azimuth(grid):03.0f}°"

    def point_at(self, across: float, up: float) -> FloatArray:
        """Convert a point on the axes to a position in cells from the grid's corner."""
        grid, section = self._grid, self.section
        if isinstance(section, Bench):
            return np.append(grid.from_mine(np.array([across, up, 0.0]))[:2], section.level + 0.5)
        height = (up - grid.corner[2]) / grid.block_size[2]
        return np.append(section.point_at(grid, across - self._left), height)

    def printed_height(self, width: float) -> float:
        """Return the height at which a vertical section fills this width, with its legend."""
        (edges, y, x), (left, above, below) = self._profile, section_lines.PRINT_MARGINS
        rock = max(int(self.frame.model.ground[y, x].max()), 1) * self._grid.block_size[2]
        height = np.clip(1.1 * (width - left) * rock / np.ptp(edges), 50, 260)
        return float(height) + above + below + 3 * section_lines.KEY_HEIGHT

    @property
    def block_legend(self) -> Legend | None:
        """The legend of the blocks' colours, as they are drawn here."""
        if (paint := self.frame.paint) is None:
            return None
        return paint.legend._replace(colours=self._faded(paint.legend.colours))

    def draw(self, figure: Figure, name: str = "") -> None:
        """Draw the section with its legend beside it, or under it if it has a name, as in print."""
        with chart_style():
            sketch = Sketch(axes := figure.add_subplot())
            is_plan = isinstance(self.section, Bench)
            outlines = self._draw_bench(sketch) if is_plan else self._draw_line(sketch)
            self._draw_design(sketch)
            self._draw_marks(sketch)
            OutlineLabels(axes, outlines)
            axes.set_aspect("equal", adjustable="datalim")
            axes.margins(0.01, 0.03)
            signs = 1, -1 if self._grid.z_down and not is_plan else 1
            for axis, own, sign in zip((axes.xaxis, axes.yaxis), self._names, signs, strict=True):
                axis.set_major_locator(RoundTicks(steps=[1, 2, 5, 10]))
                axis.set_major_formatter(self._labeller(axis, own, sign))
            if is_plan:
                axes.set_axisbelow("line")
                axes.grid(color=theme().faint, lw=0.5, alpha=0.5)
            title = f"{name}:  {self.title}" if name else self.title
            axes.set_title(title, loc="left", fontsize=8.5, pad=5)
            if name:
                sketch.swatch("Mined waste", theme().mined)
                sketch.swatch("Waste that is left", theme().standing)
                sketch.legend_below(figure)
            else:
                sketch.legend_beside(figure)

    def _labeller(self, axis: Axis, name: str, sign: int) -> FuncFormatter:
        def label(at: float, _: object) -> str:
            low, high = axis.get_view_interval()
            if isinstance(axis, XAxis) and high - at < 0.05 * (high - low):
                return ""  # The figure's edge would cut this label off.
            text = map_number(sign * at)
            return f"{name} {text}" if name else f"{text} {self._grid.unit}"

        return FuncFormatter(label)

    def _colours(self, cells: IntArray) -> FloatArray:
        frame = self.frame
        level, column = np.divmod(cells, frame.model.ground.size)
        colours = np.zeros((*cells.shape, 4))
        colours[level < frame.model.ground.ravel()[column]] = (*to_rgb(theme().standing), 1)
        if frame.result is not None:
            colours[~frame.result.values.rock[cells]] = 0
            colours[frame.result.cells_in(frame.layers.shell)[cells], :3] = to_rgb(theme().mined)
        if frame.paint is not None:
            painted = frame.paint.tones[cells] > 0
            colours[painted, :3] = self._faded(frame.paint.colours(cells[painted]))
        return colours

    def _faded(self, colours: FloatArray) -> FloatArray:
        fade = _FADE if self._ticked else 0
        return np.asarray((1 - fade) * colours + fade * np.array(to_rgb(_GREY)))

    def _pits(self, cells: IntArray) -> dict[str, BoolArray]:
        """Return a mask over these cells for each smooth outline, but those of the ticked pits."""
        frame, result, pits = self.frame, self.frame.result, {}
        if result is not None and result.bound is not None:
            level, column = np.divmod(cells, result.bound.depths.size)
            depths = result.bound.depths.ravel()[column]
            pits[section_lines.BOUND] = level >= self._grid.shape[2] - depths
        if result is not None and result.outer_bound is not None:
            pits[section_lines.OUTER] = result.outer_bound.mined[cells]
        if frame.section_pit is not None:
            pits[section_lines.OPTIMUM] = frame.section_pit.mined[cells]
        if frame.cone is not None:
            pits[section_lines.CONE] = frame.cone[cells]
        return pits

    def _outline(self, sketch: Sketch, cells: IntArray, corners: FloatArray) -> list[Outline]:
        """Draw the cells and the outlines of the pits, and return those that are to be labelled.

        ``corners`` are points on the axes, with one more row and column than ``cells``.
        """
        sketch.axes.pcolormesh(*np.moveaxis(corners, -1, 0), self._colours(cells), rasterized=True)
        level, column = np.divmod(cells, self.frame.model.ground.size)
        under, outlines = level < self.frame.model.ground.ravel()[column], []
        if (result := self.frame.result) is not None:
            shell = self.frame.layers.shell
            steps = _borders(result.cells_in(shell)[cells], under, corners)
            own = shell or result.own_shell
            if own not in self._ticked:
                sketch.lines(section_lines.PIT, steps)
            for pit, colour in self._ticked.items():
                assert result.shells is not None
                first = result.shells.numbers[cells]
                label, key = _names_of(result, pit)
                if pit == own:  # It follows the blocks, and one line does for both.
                    segments, key = steps, f"{section_lines.PIT}: {key[0].lower()}{key[1:]}"
                else:
                    segments = _smooth_borders((first > 0) & (first <= pit), under, corners)
                sketch.lines(key, segments, section_lines.nested_pen(colour))
                if len(segments):
                    outlines.append(Outline(label, colour, segments))
        for name, inside in self._pits(cells).items():
            key = name
            if name == section_lines.OPTIMUM and self.frame.section_pit is not None:
                key = _optimum_key(self.frame.section_pit)
            sketch.lines(key, _smooth_borders(inside, under, corners), section_lines.pen_of(name))
        return outlines

    def _draw_bench(self, sketch: Sketch) -> list[Outline]:
        assert isinstance(self.section, Bench)
        nx, ny, _ = self._grid.shape
        y, x = np.indices((ny + 1, nx + 1))
        corners = self._grid.to_mine(np.stack([x, y, np.zeros(x.shape)], axis=-1))[..., :2]
        cells = np.arange(ny * nx).reshape(ny, nx) + self.section.level * ny * nx
        outlines = self._outline(sketch, cells, corners)
        if (result := self.frame.result) is not None and result.outer_bound is not None:
            is_dug = result.outer_bound.floor < result.model.ground
            sketch.lines(section_lines.OUTER_CREST, _borders(is_dug, np.ones_like(is_dug), corners))
        for name, polygons in self._polygons.items():
            rings = (ring for polygon in polygons for ring in rings_of(polygon))
            sketch.lines(name, [(*ring, ring[0]) for ring in rings])
        return outlines

    def _draw_line(self, sketch: Sketch) -> list[Outline]:
        (edges, y, x), frame, grid = self._profile, self.frame, self._grid
        if not len(x):
            return []
        ground, bench, base = frame.model.ground[y, x], grid.block_size[2], grid.corner[2]
        levels = np.arange(max(int(ground.max()), 1) + 1)
        cells = (levels[:-1, None] * grid.shape[1] + y) * grid.shape[0] + x
        across, tops = edges + self._left, base + ground * bench
        if (topography := frame.model.topography) is None:
            surface = np.column_stack([across.repeat(2)[1:-1], tops.repeat(2)])
        else:
            heights = base + topography.by_column((y, x)) * bench
            surface = np.column_stack([(across[1:] + across[:-1]) / 2, heights])
        sketch.lines(section_lines.GROUND, [surface])
        sketch.axes.update_datalim(surface)
        corners = np.stack(np.meshgrid(across, base + levels * bench), axis=-1)
        outlines = self._outline(sketch, cells, corners)
        floor = ground if frame.result is None else frame.result.floor_of(frame.layers.shell)[y, x]
        self.angles = []
        for toe, crest, dip in wall_angles(across, floor, ground, bench):
            self.angles.append(dip)
            ends = np.array([toe, crest]) * (1, bench) + (0, base)
            name = "Pit's wall angle" if self._design else section_lines.ANGLE
            sketch.lines(name, [ends], section_lines.pen_of(section_lines.ANGLE))
            side = 1 if crest[0] > toe[0] else -1
            _label(sketch.axes, f"{dip:.0f}°", ends.mean(axis=0), (side * 13, -11), theme().ink)
        return outlines + self._draw_limits(sketch, across, tops)

    @property
    def _polygons(self) -> dict[str, tuple[Polygon, ...]]:
        limits = self._limits
        return {section_lines.LEASE: limits.lease, section_lines.EXCLUSION: limits.exclusions}

    def _draw_limits(self, sketch: Sketch, across: FloatArray, tops: FloatArray) -> list[Outline]:
        """Mark the lease, the exclusions and the floor, and hatch the rock that they rule out."""
        assert isinstance(self.section, Line)
        grid, base = self._grid, self._grid.corner[2]
        top, outlines = tops.max() + 0.05 * (tops.max() - base), []
        for name, polygons in self._polygons.items():
            borders, barred = crossing(grid, self.section, polygons, name == section_lines.LEASE)
            posts = np.array([[(self._left + at, base), (self._left + at, top)] for at in borders])
            sketch.lines(name, posts)
            sketch.axes.update_datalim(posts.reshape(-1, 2))
            for post in posts[:_NAMED_POSTS]:
                places = np.linspace(post[0], post[1], 8)
                pieces = np.stack([places[:-1], places[1:]], axis=1)
                outlines.append(Outline(name, section_lines.pen_of(name).colour, pieces))
            for start, end in np.reshape(barred, (-1, 2)) + self._left:
                steps = np.unique(across.clip(start, end))
                columns = (across.searchsorted(steps, "right") - 1).clip(0, len(tops) - 1)
                sketch.barred(steps, base, tops[columns])
        if (floor := self._limits.floor) is not None:
            height = -floor if grid.z_down else floor
            if height > base:
                sketch.lines(section_lines.FLOOR, [[(across[0], height), (across[-1], height)]])
                sketch.barred(across, base, np.append(tops, tops[-1]).clip(max=height))
        return outlines

    def _draw_design(self, sketch: Sketch) -> None:
        if self._design is not None:
            profiles = design_profile(self._design.geometry, self.section)
            for name, ends in zip(
                (section_lines.DESIGN, section_lines.RAMP), profiles, strict=True
            ):
                sketch.lines(name, [[self._onto_axes(end) for end in pair] for pair in ends])

    def _draw_marks(self, sketch: Sketch) -> None:
        layers, grid, axes = self.frame.layers, self._grid, sketch.axes
        dot: dict[str, Any] = {"mec": palette.MARK, "zorder": 3, "scalex": False, "scaley": False}
        if layers.block is not None and (cell := np.unravel_index(layers.block, grid.array_shape)):
            z, y, x = map(int, cell)
            if self._cuts_block(z, y, x):
                at = self._onto_axes((x + 0.5, y + 0.5, z + 0.5))
                axes.plot(*at, "s", ms=5, mfc="none", mew=1.5, **dot)
        if layers.ruler:
            ends = np.array([self._onto_axes(point) for point in layers.ruler])
            axes.plot(*ends.T, "o", ms=4, mfc=palette.NIGHT, **dot)
            if len(ends) == 2:
                sketch.lines(section_lines.RULER, [ends])
                text = "  ".join(value for _, value in describe_ruler(grid, layers.ruler)[:3])
                _label(axes, text, ends.mean(axis=0), (0, 12), theme().mark)

    def _cuts_block(self, z: int, y: int, x: int) -> bool:
        if isinstance(self.section, Bench):
            return z == self.section.level
        return bool(((self._profile.y == y) & (self._profile.x == x)).any())

    def _onto_axes(self, point: tuple[float, float, float]) -> FloatArray:
        grid = self._grid
        if isinstance(self.section, Bench):
            return grid.to_mine(np.array(point))[:2]
        across = self._left + self.section.distance_to(grid, point[:2])
        return np.array([across, grid.corner[2] + point[2] * grid.block_size[2]])


def map_number(coordinate: float) -> str:
    """Format the coordinate of a grid line, with all its digits."""
    return number_format.trimmed(round(coordinate, 4), 12).replace(",", " ")


def _optimum_key(optimum: SectionOptimum) -> str:
    """Return the 2D optimum's name in the legend, with its zone and its dips."""
    left, right = (f"{round(dip, 1):g}°" for dip in optimum.dips)
    zone = textwrap.wrap(f"as in {optimum.zone}", 28, max_lines=2) if optimum.zone else []
    return "\n".join([f"{section_lines.OPTIMUM}:", f"{left} left, {right} right", *zone])


def _names_of(result: Result, pit: int) -> tuple[str, str]:
    """Return the label on a ticked pit's outline, and its name in the legend."""
    if result.series != "shells":
        label, series = pit_names.shell_label(result, pit), SERIES[result.series]
        return label, f"{series.noun} {label}"
    label = f"Cut {pit}" if result.figures_of(pit).is_cut else pit_names.factor_of(result, pit)
    return label, pit_names.short_name(result, pit).removesuffix(" from a gap")


def _borders(pit: BoolArray, under: BoolArray, corners: FloatArray) -> FloatArray:
    """Return the edges of a pit's cells that lie under the ground, as (n, 2 ends, 2)."""
    inside, outside = pit & under, ~pit & under
    between_rows = (inside[1:] & outside[:-1]) | (inside[:-1] & outside[1:])
    between_columns = (inside[:, 1:] & outside[:, :-1]) | (inside[:, :-1] & outside[:, 1:])
    level = np.stack([corners[1:-1, :-1][between_rows], corners[1:-1, 1:][between_rows]], axis=1)
    upright = [corners[:-1, 1:-1][between_columns], corners[1:, 1:-1][between_columns]]
    return np.concatenate([level, np.stack(upright, axis=1)])


def _smooth_borders(pit: BoolArray, under: BoolArray, corners: FloatArray) -> FloatArray:
    """Return borders through the middle of the steps, so that many outlines stay distinct."""
    if min(pit.shape) < 2:
        return _borders(pit, under, corners)
    x, y = np.moveaxis((corners[1:, 1:] + corners[:-1, :-1]) / 2, -1, 0)
    field = np.ma.array(pit.astype(np.float64), mask=~under)
    lines = contourpy.contour_generator(x, y, field, line_type="Separate").lines(0.5)
    ends = (np.stack([line[:-1], line[1:]], axis=1) for line in map(np.asarray, lines))
    return np.concatenate([np.zeros((0, 2, 2)), *ends])


def _label(axes: Axes, text: str, at: FloatArray, shift: tuple[int, int], colour: str) -> None:
    axes.annotate(
        text,
        (at[0], at[1]),
        shift,
        textcoords="offset points",
        ha="center",
        va="center",
        color=colour,
        fontsize=9,
        path_effects=[withStroke(linewidth=3, foreground=theme().panel)],
        zorder=5,
    )
