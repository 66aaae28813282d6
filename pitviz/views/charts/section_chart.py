"""A section at true scale: blocks, ground, bound, every shell and the wall angles."""

from typing import Any

import contourpy
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, MaxNLocator

from pitviz.model.pit_series import SERIES
from pitviz.model.sections import Bench, Line, Section
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.charts.chart_style import chart_style
from pitviz.views.charts.wall_angles import wall_angles
from pitviz.views.scene.block_colours import shell_colours
from pitviz.views.scene.frame import Frame
from pitviz.views.style import palette
from pitviz.views.style.themes import theme
from pitviz.views.text import number_format
from pitviz.views.text.picked_block import describe_ruler

_LINE_STYLES = {  # colour (None for the theme's) and width
    "Ground": (palette.GROUND[1], 1.4),
    "Shells": ("#35b779", 0.7),
    "Bound": (None, 1.3),
    "Pit": (None, 1.8),
    "2D optimum": ("#ff8fd0", 1.5),
    "Cone": (palette.MARK, 1.4),
}
_FEW = 10  # Up to this many shells, each outline is drawn boldly.


class SectionDrawing:
    """Draws on axes whose units are the model's, and turns points on them back into cells."""

    def __init__(self, frame: Frame, section: Section) -> None:
        self.frame, self.section, self._grid = frame, section, frame.model.grid
        self._left = 0.0  # the number on the horizontal axis at the line's start
        self._names = list(number_format.axis_names(self._grid)[:2])
        self.angles: list[float] = []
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

    def draw(self, figure: Figure) -> None:
        with chart_style():
            axes = figure.add_subplot()
            shown = (
                self._draw_bench(axes) if isinstance(self.section, Bench) else self._draw_line(axes)
            )
            self._draw_marks(axes)
            axes.set_aspect("equal", adjustable="datalim")
            axes.margins(0.01, 0.03)
            signs = 1, -1 if self._grid.z_down and isinstance(self.section, Line) else 1
            for axis, name, sign in zip((axes.xaxis, axes.yaxis), self._names, signs, strict=True):
                axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
                axis.set_major_formatter(self._labeller(axis, name, sign))
            keys = [
                Line2D([], [], color=_colour(n), lw=_LINE_STYLES[n][1], label=self._label_of(n))
                for n in shown
            ]
            figure.legend(
                handles=keys,
                loc="upper right",
                ncols=6,
                borderaxespad=0,
                handlelength=1.2,
                columnspacing=1,
            )
            axes.set_title(self.title, loc="left", fontsize=8.5, pad=5)

    def _label_of(self, line: str) -> str:
        result = self.frame.result
        return SERIES[result.series].title if line == "Shells" and result else line

    def _labeller(self, axis: Axis, name: str, sign: int) -> FuncFormatter:
        def label(at: float, _: object) -> str:
            low, high = axis.get_view_interval()
            if isinstance(axis, XAxis) and high - at < 0.05 * (high - low):
                return ""  # The figure's edge would cut this label off.
            text = number_format.coordinate(round(sign * at, 6)).replace("\u202f", " ")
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
            colours[painted, :3] = frame.paint.colours(cells[painted])
        return colours

    def _pits(self, cells: IntArray) -> dict[str, list[BoolArray]]:
        """Return, for each kind of outline, a mask over these cells for each of its pits."""
        result, grid = self.frame.result, self._grid
        pits: dict[str, list[BoolArray]] = {}
        if result is not None and result.shells is not None:
            first = result.shells.numbers[cells]
            pits["Shells"] = [
                (first > 0) & (first <= n) for n in range(1, len(result.shells.figures) + 1)
            ]
        if result is not None and result.bound is not None:
            level, column = np.divmod(cells, result.bound.depths.size)
            pits["Bound"] = [level >= grid.shape[2] - result.bound.depths.ravel()[column]]
        if result is not None:
            pits["Pit"] = [result.cells_in(self.frame.layers.shell)[cells]]
        if self.frame.section_pit is not None:
            pits["2D optimum"] = [self.frame.section_pit[cells]]
        if self.frame.cone is not None:
            pits["Cone"] = [self.frame.cone[cells]]
        return pits

    def _outline(self, axes: Axes, cells: IntArray, corners: FloatArray) -> list[str]:
        """Draw the cells and the outlines of the pits, and return the names of the outlines.

        ``corners`` are points on the axes, with one more row and column than ``cells``.
        """
        colours = self._colours(cells)
        axes.pcolormesh(*np.moveaxis(corners, -1, 0), colours, rasterized=True)
        level, column = np.divmod(cells, self.frame.model.ground.size)
        under = level < self.frame.model.ground.ravel()[column]
        pits = self._pits(cells)
        for name, masks in pits.items():
            colour, width = _colour(name), _LINE_STYLES[name][1]
            tints: Any = shell_colours(len(masks)) if name == "Shells" else [colour]
            outline = _borders if name == "Pit" else _smooth_borders
            parts = [outline(mask & under, ~mask & under, corners) for mask in masks]
            by_part = [tint for tint, part in zip(tints, parts, strict=True) for _ in part]
            segments, looks = list(np.concatenate(parts)), [(by_part, width)]
            if name == "Shells" and len(masks) <= _FEW:
                # Each line gets an edge, or blocks of a similar colour would hide it.
                looks = [([theme().sky[0]], 2.8), (by_part, 1.4)]
            for colors, lw in looks:
                lines = LineCollection(segments, colors=colors, lw=lw, capstyle="round")
                axes.add_collection(lines, autolim=False)
        return list(pits)

    def _draw_bench(self, axes: Axes) -> list[str]:
        assert isinstance(self.section, Bench)
        nx, ny, _ = self._grid.shape
        y, x = np.indices((ny + 1, nx + 1))
        corners = self._grid.to_mine(np.stack([x, y, np.zeros(x.shape)], axis=-1))[..., :2]
        return self._outline(
            axes, np.arange(ny * nx).reshape(ny, nx) + self.section.level * ny * nx, corners
        )

    def _draw_line(self, axes: Axes) -> list[str]:
        (edges, y, x), frame, grid = self._profile, self.frame, self._grid
        if not len(x):
            return []
        ground, bench = frame.model.ground[y, x], grid.block_size[2]
        levels = np.arange(max(int(ground.max()), 1) + 1)
        cells = (levels[:-1, None] * grid.shape[1] + y) * grid.shape[0] + x
        across = edges + self._left
        corners = np.stack(np.meshgrid(across, grid.corner[2] + levels * bench), axis=-1)
        shown = self._outline(axes, cells, corners)
        colour, width = _LINE_STYLES["Ground"]
        if (topography := frame.model.topography) is None:
            axes.stairs(
                grid.corner[2] + ground * bench, across, baseline=None, color=colour, lw=width
            )
        else:
            heights = grid.corner[2] + topography.heights[y, x].mean(axis=1) * bench
            axes.plot((across[1:] + across[:-1]) / 2, heights, color=colour, lw=width)
        floor = ground if frame.result is None else frame.result.floor_of(frame.layers.shell)[y, x]
        self.angles = []
        for toe, crest, dip in wall_angles(across, floor, ground, bench):
            self.angles.append(dip)
            ends = np.array([toe, crest]) * (1, bench) + (0, grid.corner[2])
            axes.plot(*ends.T, color=palette.ORE, lw=1, ls=(0, (4, 2)))
            side = 1 if crest[0] > toe[0] else -1
            _label(axes, f"{dip:.0f}°", ends.mean(axis=0), (side * 13, -11), theme().ink)
        return ["Ground", *shown]

    def _draw_marks(self, axes: Axes) -> None:
        layers, grid = self.frame.layers, self._grid
        if layers.block is not None and (cell := np.unravel_index(layers.block, grid.array_shape)):
            z, y, x = map(int, cell)
            if self._cuts_block(z, y, x):
                axes.plot(
                    *self._onto_axes((x + 0.5, y + 0.5, z + 0.5)),
                    "s",
                    ms=5,
                    mfc="none",
                    mec=palette.MARK,
                    mew=1.5,
                )
        if layers.ruler:
            ends = np.array([self._onto_axes(point) for point in layers.ruler])
            axes.plot(*ends.T, "o-", color=palette.MARK, ms=4, lw=1.3, scalex=False, scaley=False)
            if len(ends) == 2:
                text = "  ".join(value for _, value in describe_ruler(grid, layers.ruler)[:3])
                _label(axes, text, ends.mean(axis=0), (0, 12), palette.MARK)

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


def _colour(line: str) -> str:
    return _LINE_STYLES[line][0] or (theme().ink if line == "Pit" else theme().accent)


def _borders(inside: BoolArray, outside: BoolArray, corners: FloatArray) -> FloatArray:
    """Return the edges between a cell inside and a cell outside, as (n, 2 ends, 2)."""
    between_rows = (inside[1:] & outside[:-1]) | (inside[:-1] & outside[1:])
    between_columns = (inside[:, 1:] & outside[:, :-1]) | (inside[:, :-1] & outside[:, 1:])
    level = np.stack([corners[1:-1, :-1][between_rows], corners[1:-1, 1:][between_rows]], axis=1)
    upright = [corners[:-1, 1:-1][between_columns], corners[1:, 1:-1][between_columns]]
    return np.concatenate([level, np.stack(upright, axis=1)])


def _smooth_borders(inside: BoolArray, outside: BoolArray, corners: FloatArray) -> FloatArray:
    """Return borders through the middle of the steps, so that many outlines stay distinct."""
    if min(inside.shape) < 2:
        return _borders(inside, outside, corners)
    x, y = np.moveaxis((corners[1:, 1:] + corners[:-1, :-1]) / 2, -1, 0)
    field = np.ma.array(inside.astype(np.float64), mask=~(inside | outside))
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
        path_effects=[withStroke(linewidth=3, foreground=theme().sky[0])],
    )
